//! Limits on the tool's speed and acceleration.
//!
//! As in Lloyd's (2), the distance along the path becomes one more coordinate: here a sliding joint
//! with no mass. Every planner then keeps its limits, and the certificate proves them.

use kinetempo_dynamics::Inertia;
use kinetempo_kinematics::{Chain, Joint, JointKind};
use kinetempo_trajectory::{Axis, TrajectoryBuilder};
use nalgebra::{Isometry3, Vector3};

use crate::task::Task;
use crate::{Certified, Dynamics, Error, Limits, Planner, Quantity, ToolRoute};

/// The share of the tool's limits that is left for the tip not being exactly on the path.
const MARGIN: f64 = 2e-3;

const NAME: &str = "the tool along its path";

/// The limits and the model with that joint.
pub(super) struct Extended {
    limits: Limits,
    dynamics: Option<Dynamics>,
}

impl Extended {
    /// `None` if the route has no limits of its own.
    pub(super) fn new(task: &Task<'_>, route: &ToolRoute) -> Result<Option<Self>, Error> {
        if route.tool_speed == f64::INFINITY && route.tool_acceleration == f64::INFINITY {
            return Ok(None);
        }
        let (mut limits, joint) = (task.limits.clone().with_axis(Axis::sliding(NAME)), task.limits.joints());
        for (quantity, limit) in
            [(Quantity::Velocity, route.tool_speed), (Quantity::Acceleration, route.tool_acceleration)]
        {
            limits = limits.with_joint_range(quantity, joint, -limit * (1.0 - MARGIN), limit * (1.0 - MARGIN))?;
        }
        Ok(Some(Self { limits, dynamics: task.dynamics.and_then(with_idle_joint) }))
    }

    /// Runs `plan` with the extra joint, takes it away again, and proves what is left.
    pub(super) fn plan(
        &self,
        task: &mut Task<'_>,
        plan: impl FnOnce(&mut Task<'_>) -> Result<(Planner, Certified), Error>,
    ) -> Result<(Planner, Certified), Error> {
        let warnings = std::mem::take(&mut task.warnings);
        let mut extended =
            Task { dynamics: self.dynamics.as_ref(), limits: &self.limits, warnings, followed: Vec::new(), ..*task };
        let (planner, longer) = plan(&mut extended)?;
        (task.work, task.warnings) = (extended.work, extended.warnings);
        let mut builder = TrajectoryBuilder::new(task.limits.joints(), longer.degree(), longer.pieces());
        for piece in 0..longer.pieces() {
            builder.push_until(longer.breaks()[piece + 1], |joint, into| {
                into.copy_from_slice(longer.coefficients(piece, joint))
            });
        }
        let certified = task.prove(builder.finish()?.with_waypoint_times(longer.waypoint_times().to_vec())?)??;
        Ok((planner, certified))
    }
}

/// `model` with a last joint that moves nothing.
fn with_idle_joint(model: &Dynamics) -> Option<Dynamics> {
    let idle = Joint::new(NAME, JointKind::Prismatic, Isometry3::identity(), Vector3::z()).ok()?;
    let chain = Chain::new([model.chain().joints(), &[idle]].concat()).ok()?;
    let mut links = model.links().to_vec();
    *links.last_mut()? = *links.last()? + model.payload().transformed(model.chain().tip());
    links.push(Inertia::default());
    let longer = |values: &[f64]| [values, &[0.0]].concat();
    let extended = Dynamics::new(chain, links).and_then(|extended| {
        let extended = extended.with_gravity(*model.gravity())?.with_rotor_inertia(&longer(model.rotor_inertia()))?;
        extended
            .with_viscous_friction(&longer(model.viscous_friction()))?
            .with_coulomb_friction(&longer(model.coulomb_friction()))
    });
    extended.ok()
}
