//! Slowing a rejected motion down until it is proven.

use kinetempo_certify::{Fault, Finding, Rejection};
use kinetempo_scaling::Scaling;

use crate::task::Task;
use crate::{Certified, Dynamics, Error, Limits, Options, Quantity};

/// How far inside the admissible set each try goes, as a share of the factor. The wide ones are for dry
/// friction on a joint that barely moves, whose direction the set knows and the proof does not.
const MARGINS: [f64; 7] = [1e-7, 1e-5, 1e-3, 3e-2, 0.1, 0.25, 0.5];

/// Internal: the rejected motion at the highest uniform speed, up to its own, that is proven within `limits`.
///
/// # Errors
/// If the motion, the limits and the model do not belong together.
pub fn slow_down(
    dynamics: Option<&Dynamics>,
    limits: &Limits,
    rejection: &Rejection,
    options: &Options,
) -> Result<Option<Certified>, Error> {
    Task::new(dynamics, limits, options).slowed(rejection)
}

impl Task<'_> {
    pub(crate) fn slowed(&mut self, rejection: &Rejection) -> Result<Option<Certified>, Error> {
        let speed_matters = |finding: &Finding| {
            let is_of_the_curve =
                matches!(finding.quantity, Quantity::Position | Quantity::Deviation | Quantity::RotationDeviation);
            matches!(finding.fault, Fault::Exceeded | Fault::Unproven) && !is_of_the_curve
        };
        if !rejection.findings().iter().all(speed_matters) {
            return Ok(None);
        }
        let admissible = Scaling::new(self.limits).with_dynamics(self.dynamics).admissible(rejection.trajectory())?;
        let Some(edge) = admissible.at_most(1.0) else { return Ok(None) };
        for margin in MARGINS {
            let Ok(slower) = rejection.trajectory().sped_up(edge.factor * (1.0 - margin)) else { break };
            if let Ok(certified) = self.prove(slower)? {
                return Ok(Some(certified));
            }
        }
        Ok(None)
    }
}
