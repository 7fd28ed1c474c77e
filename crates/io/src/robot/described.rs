//! An arm as its description states it.

use std::sync::Arc;

use kinetempo_dynamics::{Dynamics, Inertia, Uncertainty};
use kinetempo_kinematics::Chain;
use kinetempo_problem::{Arm, Scene};
use kinetempo_trajectory::{Axis, Error, Limits, Quantity};
use nalgebra::Vector3;

use super::Drive;
use super::urdf::Urdf;

/// An [`Arm`] as a description states it, with what of that is used only on request.
#[derive(Clone, Debug)]
pub struct Robot {
    pub(crate) arm: Arm,
    pub(crate) drives: Vec<Drive>,
    /// The frames that the tip could be, if it was not named and there are several.
    pub(crate) possible_tips: Vec<String>,
    pub(crate) warnings: Vec<String>,
    /// The chain without any offset of the tool.
    pub(crate) described: Option<Chain>,
    /// What has its shapes.
    pub(crate) urdf: Option<Arc<Urdf>>,
}

impl Robot {
    /// A robot of which only the number of joints is known. That is enough for limits on position,
    /// velocity, acceleration and jerk.
    pub fn with_joints(joints: usize) -> Self {
        Self::unmodelled(Limits::new(joints))
    }

    pub(crate) fn unmodelled(limits: Limits) -> Self {
        Arm::from(limits).into()
    }

    /// Replaces the description's limits with others for the same joints.
    pub(crate) fn set_limits(&mut self, limits: Limits) {
        self.arm =
            std::mem::replace(&mut self.arm, Arm::with_joints(0)).with_limits(limits).expect("the joints are the same");
    }

    /// Sets one of those limits.
    pub(crate) fn set_range(&mut self, quantity: Quantity, joint: usize, lower: f64, upper: f64) -> Result<(), Error> {
        self.limits().with_joint_range(quantity, joint, lower, upper).map(|limits| self.set_limits(limits))
    }

    /// The limits that the description states.
    pub fn limits(&self) -> Limits {
        self.arm.limits().clone()
    }

    /// The joints' names and kinds.
    pub fn axes(&self) -> &[Axis] {
        self.arm.axes()
    }

    /// The geometry, if it is known.
    pub fn chain(&self) -> Option<&Chain> {
        self.arm.chain()
    }

    /// The model for torques, if the description has all that it needs.
    pub fn dynamics(&self) -> Option<&Dynamics> {
        self.arm.dynamics()
    }

    /// Why [`Self::dynamics`] is `None`.
    pub fn missing_dynamics(&self) -> Option<&str> {
        self.arm.missing_dynamics()
    }

    /// What was doubtful in the description, for showing to the user.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The scene that it is in, if it was given one.
    pub fn scene(&self) -> Option<&Scene> {
        self.arm.scene()
    }

    /// Puts the robot in `scene`. Each of its motions is then proven to keep the scene's clearance.
    ///
    /// # Errors
    /// If the scene is of another chain, or gives no moving link a shape.
    pub fn with_scene(self, scene: Scene) -> Result<Self, kinetempo_problem::Error> {
        Ok(Self { arm: self.arm.with_scene(scene)?, ..self })
    }

    /// Sets the load at the tip, in the tip's frame. Like the three methods below, it changes
    /// nothing on a robot without [`dynamics`](Self::dynamics).
    #[must_use]
    pub fn with_payload(self, payload: Inertia) -> Self {
        let Ok(loaded) = self.with_model(|model| Ok::<_, std::convert::Infallible>(model.with_payload(payload)));
        loaded
    }

    /// Makes motions hold for every arm within `uncertainty` of the model, if there is one.
    ///
    /// # Errors
    /// Unless each of its numbers is from 0 to 1.
    pub fn with_uncertainty(self, uncertainty: Uncertainty) -> Result<Self, kinetempo_dynamics::Error> {
        self.with_model(|model| model.with_uncertainty(uncertainty))
    }

    /// Sets the acceleration of free fall, in m/s² in the root link's frame.
    ///
    /// # Errors
    /// If it is not finite.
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
        let Some(model) = self.dynamics().cloned().map(change).transpose()? else { return Ok(self) };
        Ok(Self { arm: self.arm.with_model(Ok(model)), ..self })
    }
}

const CHECKED: &str = "the readers keep only finite values that are not negative";

impl From<Arm> for Robot {
    fn from(arm: Arm) -> Self {
        let drive = |joint: usize| match arm.dynamics() {
            Some(model) => Drive {
                viscous: model.viscous_friction()[joint],
                coulomb: model.coulomb_friction()[joint],
                rotor_inertia: 0.0,
            },
            None => Drive::default(),
        };
        Self {
            drives: (0..arm.axes().len()).map(drive).collect(),
            described: arm.chain().cloned(),
            urdf: None,
            arm,
            possible_tips: Vec::new(),
            warnings: Vec::new(),
        }
    }
}

impl From<Robot> for Arm {
    fn from(robot: Robot) -> Self {
        robot.arm
    }
}

impl From<&Robot> for Arm {
    fn from(robot: &Robot) -> Self {
        robot.arm.clone()
    }
}

/// A robot of known geometry, without masses or limits.
impl From<Chain> for Robot {
    fn from(chain: Chain) -> Self {
        Arm::from(chain).into()
    }
}

/// A robot of known geometry and masses, without limits.
impl From<Dynamics> for Robot {
    fn from(dynamics: Dynamics) -> Self {
        Arm::from(dynamics).into()
    }
}
