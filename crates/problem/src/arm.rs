use kinetempo_dynamics::Dynamics;
use kinetempo_geometry::Scene;
use kinetempo_kinematics::Chain;
use kinetempo_kinematics::nalgebra::Isometry3;
use kinetempo_paths::Place;
use kinetempo_trajectory::{Axis, Limits, Mismatch, Quantity};

use crate::Error;

/// How far a mimic joint may be from what its leader implies, in rad or m, and the same for its rates.
const COUPLING_TOLERANCE: f64 = 1e-4;

/// A robot arm: its joints, and as much of its geometry, masses, own limits and scene as is known.
#[derive(Clone, Debug, PartialEq)]
pub struct Arm {
    limits: Limits,
    chain: Option<Chain>,
    /// The model, or why there is none.
    dynamics: Result<Dynamics, String>,
    couplings: Vec<Coupling>,
    scene: Option<Scene>,
}

/// A mimic joint: `follower` = `factor`·`leader` + `offset`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Coupling {
    /// The mimic joint's index.
    pub follower: usize,
    /// The index of the joint that drives it.
    pub leader: usize,
    /// How far the follower moves as the leader moves by 1.
    pub factor: f64,
    /// Where the follower is when the leader is at 0.
    pub offset: f64,
}

impl Arm {
    /// An arm of which only the number of joints is known. That is enough for limits on position, velocity,
    /// acceleration and jerk.
    pub fn with_joints(joints: usize) -> Self {
        Limits::new(joints).into()
    }

    /// Sets the arm's own limits, as its maker states them. A problem whose limits are looser gets a warning.
    ///
    /// # Errors
    /// If they are for another number of joints.
    pub fn with_limits(self, limits: Limits) -> Result<Self, Error> {
        if limits.joints() != self.limits.joints() {
            return Err(Mismatch::joints("robot", &limits, self.limits.joints()).into());
        }
        Ok(Self { limits: limits.renamed(self.axes()), ..self })
    }

    /// Makes the joint `follower` mimic `leader`: it is at `factor` times that, plus `offset`. Torques through such a
    /// linkage are not modelled, so the arm has no dynamics afterwards.
    ///
    /// # Errors
    /// Unless both are joints of the arm, the leader is driven, and the follower is not yet coupled.
    pub fn with_coupling(mut self, follower: usize, leader: usize, factor: f64, offset: f64) -> Result<Self, Error> {
        let clashes = |other: &Coupling| [other.follower, other.leader].contains(&follower) || other.follower == leader;
        let are_joints = follower != leader && follower.max(leader) < self.limits.joints();
        if !(are_joints && factor.is_finite() && offset.is_finite()) || self.couplings.iter().any(clashes) {
            return Err(Error::BadCoupling);
        }
        self.couplings.push(Coupling { follower, leader, factor, offset });
        let name = self.axes()[self.couplings[0].follower].name();
        let why = format!("`{name}` mimics another joint, and torques through such a linkage are not modelled");
        Ok(Self { dynamics: Err(why), ..self })
    }

    /// Moves the tip by `offset`, given in the tip's frame, to where the tool works. Poses and limits on the tool then
    /// refer to that. The payload stays in the old frame.
    ///
    /// # Errors
    /// If the arm's geometry is not known, or the offset is not finite.
    pub fn with_tool_offset(self, offset: Isometry3<f64>) -> Result<Self, Error> {
        let chain = self.chain.ok_or(Error::NoGeometry)?;
        let tip = chain.tip() * offset;
        let chain = chain.with_tip(tip).map_err(|_| kinetempo_constraints::Error::BadOption("tool's offset"))?;
        Ok(Self { chain: Some(chain), ..self })
    }

    /// Puts the arm in `scene`. Each of its motions is then proven to keep the scene's clearance.
    ///
    /// # Errors
    /// If the scene is of another chain, or gives no moving link a shape.
    pub fn with_scene(self, scene: Scene) -> Result<Self, Error> {
        if self.chain.as_ref().map(Chain::joints) != Some(scene.chain().joints()) {
            Err(Error::OtherScene)
        } else if !scene.has_moving_shape() {
            Err(Error::NoShape)
        } else {
            Ok(Self { scene: Some(scene), ..self })
        }
    }

    /// Internal: replaces the model of the same chain, or says why there is none.
    #[doc(hidden)]
    #[must_use]
    pub fn with_model(self, dynamics: Result<Dynamics, String>) -> Self {
        if self.couplings.is_empty() { Self { dynamics, ..self } } else { self }
    }

    /// The arm's own limits.
    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    /// The joints' names and kinds.
    pub fn axes(&self) -> &[Axis] {
        self.limits.axes()
    }

    /// The geometry, if it is known.
    pub fn chain(&self) -> Option<&Chain> {
        self.chain.as_ref()
    }

    /// The model for torques, if there is one.
    pub fn dynamics(&self) -> Option<&Dynamics> {
        self.dynamics.as_ref().ok()
    }

    /// Why [`Self::dynamics`] is `None`.
    pub fn missing_dynamics(&self) -> Option<&str> {
        self.dynamics.as_ref().err().map(String::as_str)
    }

    /// The scene that it is in, if it was given one.
    pub fn scene(&self) -> Option<&Scene> {
        self.scene.as_ref()
    }

    /// The mimic joints.
    pub fn couplings(&self) -> &[Coupling] {
        &self.couplings
    }

    /// Internal: checks that `values`, the joints' derivatives of this `order`, keep every coupling.
    #[doc(hidden)]
    pub fn check_coupled(&self, order: usize, values: &[f64], place: impl FnOnce() -> Place) -> Result<(), Error> {
        let implied = |it: &Coupling| it.factor * values[it.leader] + if order == 0 { it.offset } else { 0.0 };
        let Some(broken) =
            self.couplings.iter().find(|it| !((values[it.follower] - implied(it)).abs() <= COUPLING_TOLERANCE))
        else {
            return Ok(());
        };
        let [follower, leader] = [broken.follower, broken.leader].map(|joint| self.axes()[joint].name().to_owned());
        let what = ["position", "velocity", "acceleration"][order];
        Err(Error::Uncoupled {
            what,
            follower,
            leader,
            place: place(),
            given: values[broken.follower],
            implied: implied(broken),
        })
    }

    /// Internal: each joint's range of positions under `limits`. That of a leader is narrowed to where the joints that
    /// mimic it keep theirs.
    #[doc(hidden)]
    pub fn usable_ranges(&self, limits: &Limits) -> Vec<(f64, f64)> {
        let own = (0..limits.joints()).map(|joint| limits.range(Quantity::Position, joint));
        let mut ranges: Vec<(f64, f64)> = own.map(|range| (range.lower(), range.upper())).collect();
        for coupling in self.couplings.iter().filter(|coupling| coupling.factor != 0.0) {
            let ((lower, upper), leader) = (ranges[coupling.follower], &mut ranges[coupling.leader]);
            let [from, to] = [lower, upper].map(|end| (end - coupling.offset) / coupling.factor);
            *leader = (leader.0.max(from.min(to)), leader.1.min(from.max(to)));
        }
        ranges
    }

    /// Internal: puts each mimic joint of `positions` where its leader has it.
    #[doc(hidden)]
    pub fn couple(&self, positions: &mut [f64]) {
        self.couplings.iter().for_each(|it| positions[it.follower] = it.factor * positions[it.leader] + it.offset);
    }
}

/// An arm of which only the joints and their limits are known.
impl From<Limits> for Arm {
    fn from(limits: Limits) -> Self {
        Self {
            limits,
            chain: None,
            dynamics: Err("no robot is described".to_owned()),
            couplings: Vec::new(),
            scene: None,
        }
    }
}

/// An arm of known geometry, without masses or limits.
impl From<Chain> for Arm {
    fn from(chain: Chain) -> Self {
        let arm = Self::from(Limits::for_chain(&chain));
        Self { chain: Some(chain), dynamics: Err("the robot has no masses".to_owned()), ..arm }
    }
}

/// An arm of known geometry and masses, without limits.
impl From<Dynamics> for Arm {
    fn from(dynamics: Dynamics) -> Self {
        Self::from(dynamics.chain().clone()).with_model(Ok(dynamics))
    }
}
