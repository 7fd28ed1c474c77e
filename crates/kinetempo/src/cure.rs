//! Slowing a rejected motion down until it is proven.

use crate::certify::{Fault, Finding, Rejection};
use crate::scaling::Scaling;
use crate::task::Task;
use crate::{Certified, Error, Limits, Options, Quantity, Robot};

/// How far inside the admissible set each try goes, as a share of the factor. The wide ones are for dry
/// friction on a joint that barely moves, whose direction the set knows and the proof does not.
const MARGINS: [f64; 7] = [1e-7, 1e-5, 1e-3, 3e-2, 0.1, 0.25, 0.5];

/// The rejected motion at the highest uniform speed, up to its own, that is proven within `limits`.
///
/// It is `None` if no slower speed helps, as with a jump or a position out of range. The speed at a
/// moving end slows with the rest. Of `options`, only which ends are at rest counts.
///
/// ```
/// use kinetempo::{Certifier, Limits, Options, Robot, Trajectory};
///
/// // 3t² − 2t³ peaks at 1.5 rad/s.
/// let trajectory = Trajectory::new(1, vec![0.0, 1.0], vec![0.0, 0.0, 3.0, -2.0])?;
/// let limits = Limits::new(1).with_velocity(1.0)?;
/// let rejection = Certifier::new(&limits).certify(trajectory)?.proven().unwrap_err();
///
/// let cured = kinetempo::slow_down(&Robot::with_joints(1), &limits, &rejection, &Options::default())?;
/// assert!((cured.unwrap().duration() - 1.5).abs() < 1e-3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn slow_down(
    robot: &Robot,
    limits: &Limits,
    rejection: &Rejection,
    options: &Options,
) -> Result<Option<Certified>, Error> {
    Task::unwatched(robot, limits, options, |task| task.slowed(rejection))
}

impl Task<'_> {
    pub(crate) fn slowed(&mut self, rejection: &Rejection) -> Result<Option<Certified>, Error> {
        let speed_matters = |finding: &Finding| {
            matches!(finding.fault, Fault::Exceeded | Fault::Unproven) && finding.quantity != Quantity::Position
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
