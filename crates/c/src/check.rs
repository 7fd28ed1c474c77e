//! Checking any tool's trajectory.

use kinetempo::io::StoredTrajectory;
use kinetempo::requirements;

use crate::boundary::{Fault, Status, bad_input, given, guarded, numbers};
use crate::{Limits, Options, Robot};

/// Proves that the curve which a controller puts through some points keeps `limits` at every instant, and the
/// clearance if the robot is in a scene. It must start and end at rest, or in the states of `options`.
/// KINETEMPO_IMPOSSIBLE says that it does not, or that no proof was found,
/// and the message then names the joint, the limit and the time.
///
/// There are so many `points` as `times`, in seconds, and `count` positions and velocities. With an
/// `acceleration_count` of 0 the curve is cubic, and `accelerations` may be null; with `count` of them it is quintic.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kinetempo_check(
    robot: Option<&Robot>,
    limits: Option<&Limits>,
    options: Option<&Options>,
    times: *const f64,
    points: usize,
    positions: *const f64,
    velocities: *const f64,
    count: usize,
    accelerations: *const f64,
    acceleration_count: usize,
) -> Status {
    guarded(|| {
        let (robot, Limits(limits), options) =
            (&given(robot, "robot")?.robot, given(limits, "limits")?, &given(options, "options")?.options);
        // SAFETY: the crate's contract.
        let (times, values) = unsafe {
            let accelerations = if acceleration_count == 0 {
                &[]
            } else {
                numbers(accelerations, acceleration_count, "accelerations")?
            };
            let rates =
                [numbers(positions, count, "positions")?, numbers(velocities, count, "velocities")?, accelerations];
            (numbers(times, points, "times")?, rates)
        };
        if points < 2 || (limits.each().next().is_none() && robot.scene().is_none()) {
            return Err(bad_input("a check needs at least two points, and a limit or a scene"));
        }
        let trajectory = StoredTrajectory::of_arrays(Some(robot.axes()), times, values)?.trajectory;
        // The problem of staying at the first point has the rules on what belongs together.
        let first = kinetempo::Path::free(&[&values[0][..robot.axes().len()]])?;
        let problem = kinetempo::Problem::new(robot, limits.clone(), first)?.with_options(options.clone())?;
        let required = requirements::on_any_route(problem.arm(), problem.limits(), options);
        let verdict = required.prove(trajectory).map_err(bad_input)?;
        verdict
            .proven()
            .map(drop)
            .map_err(|rejection| Fault(Status::KINETEMPO_IMPOSSIBLE, rejection.worst().to_string()))
    })
}
