//! A robot as its description states it.

mod dh;

use std::path::Path;

use kinetempo_dynamics::{Dynamics, Inertia};
use kinetempo_kinematics::Chain;
use kinetempo_trajectory::{Axis, Limits};
use nalgebra::Vector3;

pub(crate) use dh::read_inertia;

use crate::{Error, Urdf, XacroOptions, size, text};

const BUILT_IN: [(&str, &str); 2] =
    [("puma560", include_str!("../../models/puma560.toml")), ("two_link", include_str!("../../models/two_link.toml"))];

/// A robot arm: its joints, and as much of its geometry, masses and limits as is known.
#[derive(Clone, Debug)]
pub struct Robot {
    pub(crate) limits: Limits,
    pub(crate) chain: Option<Chain>,
    /// The model, or why there is none.
    pub(crate) dynamics: Result<Dynamics, String>,
    pub(crate) drives: Vec<Drive>,
    pub(crate) couplings: Vec<Coupling>,
    /// The frames that the tip could be, if it was not named and there are several.
    pub(crate) possible_tips: Vec<String>,
    pub(crate) warnings: Vec<String>,
}

/// What a description says of a drive that is used only on request.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Drive {
    pub(crate) viscous: f64,
    pub(crate) coulomb: f64,
    pub(crate) rotor_inertia: f64,
}

/// A mimic joint whose leader is in the chain too: `follower` = `factor`·`leader` + `offset`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Coupling {
    pub(crate) follower: usize,
    pub(crate) leader: usize,
    pub(crate) factor: f64,
    pub(crate) offset: f64,
}

impl Robot {
    /// The names that [`Self::built_in`] takes.
    pub const BUILT_IN: &[&str] = &[BUILT_IN[0].0, BUILT_IN[1].0];

    /// The chain of a URDF or xacro file up to the link `tip`. [`Urdf`] has the details.
    pub fn from_urdf<'a>(file: impl AsRef<Path>, tip: impl Into<Option<&'a str>>) -> Result<Self, Error> {
        Urdf::read(file, &XacroOptions::default())?.robot(tip)
    }

    /// The robot of a Denavit-Hartenberg table in TOML.
    pub fn from_dh_table(file: impl AsRef<Path>) -> Result<Self, Error> {
        let file = file.as_ref();
        dh::parse(&text::read(file, size::TOML_BYTES)?, file)
    }

    /// The PUMA 560, with the masses and torque limits that Guarino Lo Bianco and Piazzi use.
    pub fn puma560() -> Self {
        Self::built_in("puma560").expect("the model is built in")
    }

    /// Valášek's planar arm of two 0.5 m links, with gravity along −y.
    pub fn two_link() -> Self {
        Self::built_in("two_link").expect("the model is built in")
    }

    /// The built-in model of this name.
    pub fn built_in(name: &str) -> Option<Self> {
        let (name, table) = BUILT_IN.into_iter().find(|model| model.0 == name)?;
        Some(dh::parse(table, Path::new(name)).expect("the built-in tables are valid"))
    }

    /// A robot of which only the number of joints is known. That is enough for limits on position,
    /// velocity, acceleration and jerk.
    pub fn with_joints(joints: usize) -> Self {
        Self::unmodelled(Limits::new(joints))
    }

    pub(crate) fn unmodelled(limits: Limits) -> Self {
        Self {
            drives: vec![Drive::default(); limits.joints()],
            limits,
            chain: None,
            dynamics: Err("no robot is described".to_owned()),
            couplings: Vec::new(),
            possible_tips: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// The limits that the description states.
    pub fn limits(&self) -> Limits {
        self.limits.clone()
    }

    /// The joints' names and kinds.
    pub fn axes(&self) -> &[Axis] {
        self.limits.axes()
    }

    /// The geometry, if it is known.
    pub fn chain(&self) -> Option<&Chain> {
        self.chain.as_ref()
    }

    /// The model for torques, if the description has all that it needs.
    pub fn dynamics(&self) -> Option<&Dynamics> {
        self.dynamics.as_ref().ok()
    }

    /// Why [`Self::dynamics`] is `None`.
    pub fn missing_dynamics(&self) -> Option<&str> {
        self.dynamics.as_ref().err().map(String::as_str)
    }

    /// What was doubtful in the description, for showing to the user.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Sets the load at the tip, in the tip's frame. Like the three methods below, it changes
    /// nothing on a robot without [`dynamics`](Self::dynamics).
    #[must_use]
    pub fn with_payload(self, payload: Inertia) -> Self {
        Self { dynamics: self.dynamics.map(|model| model.with_payload(payload)), ..self }
    }

    /// Sets the acceleration of free fall, in m/s² in the root link's frame.
    pub fn with_gravity(self, gravity: impl Into<Vector3<f64>>) -> Result<Self, kinetempo_dynamics::Error> {
        self.with_model(|model| model.with_gravity(gravity))
    }

    /// Takes the description's damping and friction into the model.
    #[must_use]
    pub fn with_stated_friction(self) -> Self {
        let (viscous, coulomb): (Vec<f64>, Vec<f64>) =
            self.drives.iter().map(|drive| (drive.viscous, drive.coulomb)).unzip();
        self.with_model(|model| model.with_viscous_friction(&viscous)?.with_coulomb_friction(&coulomb)).expect(CHECKED)
    }

    /// Adds the rotor inertias of the description's extension tags to the model.
    #[must_use]
    pub fn with_stated_rotor_inertia(mut self) -> Self {
        let stated: Vec<f64> = self.drives.iter_mut().map(|drive| std::mem::take(&mut drive.rotor_inertia)).collect();
        self.with_model(|model| {
            let sum: Vec<f64> = model.rotor_inertia().iter().zip(stated).map(|(own, stated)| own + stated).collect();
            model.with_rotor_inertia(&sum)
        })
        .expect(CHECKED)
    }

    fn with_model<E>(self, change: impl FnOnce(Dynamics) -> Result<Dynamics, E>) -> Result<Self, E> {
        match self.dynamics {
            Ok(model) => Ok(Self { dynamics: Ok(change(model)?), ..self }),
            Err(_) => Ok(self),
        }
    }
}

const CHECKED: &str = "the readers keep only finite values that are not negative";

/// A robot of known geometry, without masses or limits.
impl From<Chain> for Robot {
    fn from(chain: Chain) -> Self {
        let axes = chain
            .joints()
            .iter()
            .map(|joint| if joint.slides() { Axis::sliding(joint.name()) } else { Axis::turning(joint.name()) });
        let robot = Self::unmodelled(Limits::for_axes(axes));
        Self { chain: Some(chain), dynamics: Err("the robot has no masses".to_owned()), ..robot }
    }
}

/// A robot of known geometry and masses, without limits.
impl From<Dynamics> for Robot {
    fn from(dynamics: Dynamics) -> Self {
        let robot = Self::from(dynamics.chain().clone());
        let friction = dynamics.viscous_friction().iter().zip(dynamics.coulomb_friction());
        let drives = friction.map(|(&viscous, &coulomb)| Drive { viscous, coulomb, rotor_inertia: 0.0 }).collect();
        Self { dynamics: Ok(dynamics), drives, ..robot }
    }
}
