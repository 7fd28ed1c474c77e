//! Slowing a rejected motion down until it is proven.

use kinetempo_certify::{Certified, Fault, Finding, Quantity, Rejection, Requirements};
use kinetempo_scaling::Scaling;

use crate::error::Error;

/// How far inside the admissible set each try goes, as a share of the factor. The wide ones are for dry
/// friction on a joint that barely moves, whose direction the set knows and the proof does not.
const MARGINS: [f64; 7] = [1e-7, 1e-5, 1e-3, 3e-2, 0.1, 0.25, 0.5];

/// Internal: the rejected motion at the highest uniform speed, up to its own, that is proven to meet all that is
/// `required`. So there is none if an end has a speed to keep.
///
/// # Errors
/// If the motion, the limits and the model do not belong together.
pub fn slowed(required: &Requirements, rejection: &Rejection) -> Result<Option<Certified>, Error> {
    let speed_matters = |finding: &Finding| {
        let is_of_the_curve = matches!(
            finding.quantity,
            Quantity::Position | Quantity::Deviation | Quantity::RotationDeviation | Quantity::Clearance
        );
        matches!(finding.fault, Fault::Exceeded | Fault::Unproven) && !is_of_the_curve
    };
    if !rejection.findings().iter().all(speed_matters) {
        return Ok(None);
    }
    let motion = rejection.trajectory();
    let scaling = Scaling::new(required.schedule().loosest()).with_dynamics(required.dynamics());
    let Some(edge) = scaling.admissible(motion)?.at_most(1.0) else { return Ok(None) };
    for factor in MARGINS.map(|margin| edge.factor * (1.0 - margin)) {
        let Ok(slower) = motion.sped_up(factor) else { break };
        let required = required.clone().blurred(motion.waypoint_times(), &|time| [time / factor; 2]);
        if let Ok(certified) = required.prove(slower)?.proven() {
            return Ok(Some(certified));
        }
    }
    Ok(None)
}
