//! What a problem requires of a motion, as the proof takes it.

use kinetempo_certify::{Corridor, Mimic, Requirements, Route, Space, Turning, Wanted, tolerance};
use kinetempo_kinematics::Chain;
use kinetempo_kinematics::linkage::Linkage;
use kinetempo_paths::{EndState, Shape};
use kinetempo_problem::{Arm, Coupling, Course, Limits, Options, Planner, Problem, ToolRoute};
use kinetempo_trajectory::End;
use nalgebra::{UnitQuaternion, Vector4};

/// A curve's chords may be off by this share of the tolerance, or by the second of the deviation. Less would take more of
/// them, and more would leave less room.
const SAG: f64 = 0.04;
const SAG_OF_DEVIATION: f64 = 1e-3;

/// With `k`, a transition of `blend` strays by a few times that share of its legs at most.
const STRAYING: f64 = 4.0;

/// What the drafts of `planner` are proven against. One from outside need keep only the limits and the clearance, and is then warned of.
/// With `k`, the transitions of `blend` take a share of their legs, however far that is from the corners.
pub(crate) fn for_planner(problem: &Problem, planner: Planner) -> Requirements {
    let options = problem.options();
    match (planner, problem.path().zip(options.k)) {
        (Planner::Outside, _) => {
            Requirements::new(problem.limits().clone(), problem.arm().dynamics().cloned(), options.ends())
                .with_scene(problem.arm().scene().cloned())
        }
        (Planner::Blend, Some((path, k))) => {
            let sharp = path.with_sharp_corners();
            let longest = sharp.segments().map(|leg| leg.length * leg.tangent_norm(0.0)).fold(0.0, f64::max);
            let corridor = Corridor::of_joints(path.waypoints(), tolerance::PATH, Some(STRAYING * k * longest));
            of(problem, 0.0).with_route(corridor.into())
        }
        _ => of(problem, 0.0),
    }
}

/// All that `problem` requires, with so much `slack` added to each distance and angle from its route. A route that is
/// projected onto the workspace is no curve that was given, so the motion is not held to it.
pub fn of(problem: &Problem, slack: f64) -> Requirements {
    let route = match problem.course() {
        Course::Path(path) => match (path.shape(), tolerance::PATH + slack) {
            (Shape::Spline, tolerance) => Route::along(path, tolerance),
            (Shape::Polyline { max_deviation, .. }, tolerance) => {
                Corridor::of_joints(path.waypoints(), tolerance, Some(max_deviation)).into()
            }
            (_, tolerance) => Corridor::of_joints(path.waypoints(), tolerance, None).into(),
        },
        Course::Tool(route) => {
            problem.arm().chain().and_then(|chain| of_tool(chain, route, slack)).map(Route::from).unwrap_or_default()
        }
    };
    on_any_route(problem.arm(), problem.limits(), problem.options()).with_route(route)
}

/// The same for a job whose route is not known.
pub fn on_any_route(arm: &Arm, limits: &Limits, options: &Options) -> Requirements {
    let joints = limits.joints();
    let mimic =
        |&Coupling { follower, leader, factor, offset, .. }: &Coupling| Mimic { follower, leader, factor, offset };
    let at_end = |end: End, (speed, gain, state): (f64, Option<f64>, &EndState)| {
        // The limits' own proof covers an end at rest.
        let velocity = match end {
            End::Rest | End::Reversal => Wanted::Any,
            End::Moving if speed > 0.0 => Wanted::Along(speed),
            End::Moving => Wanted::Each(state.velocity.clone()),
        };
        let acceleration = match gain {
            _ if end == End::Rest => Wanted::Any,
            Some(gain) => Wanted::Along(gain),
            None if state.acceleration.len() == joints => Wanted::Each(state.acceleration.clone()),
            None => Wanted::Any,
        };
        [velocity, acceleration]
    };
    let ([start, end], [at_first, at_last]) = (options.ends(), options.at_the_ends());
    Requirements::new(limits.clone(), arm.dynamics().cloned(), [start, end])
        .with_end(0, start, at_end(start, at_first))
        .with_end(1, end, at_end(end, at_last))
        .with_mimics(arm.couplings().iter().map(mimic).collect())
        .with_scene(arm.scene().cloned())
}

fn of_tool(chain: &Chain, route: &ToolRoute, slack: f64) -> Option<Corridor> {
    let (deviations, tolerances) =
        (route.deviations(), [route.position_tolerance + slack, route.rotation_tolerance + slack]);
    if route.project {
        return None;
    }
    let path = if deviations == [0.0; 2] { route.path.clone() } else { route.path.rounded_within(&[[0.0; 2]]).ok()? };
    let deviations = route.deviations_by_move();
    let least = |part: usize| deviations.iter().map(|own| own[part]).fold(f64::INFINITY, f64::min);
    let [position, rotation] = [0, 1].map(|part| (SAG * tolerances[part]).max(SAG_OF_DEVIATION * least(part)));
    // A quaternion moves by half of the angle. An axis bends at most four times as much as the quaternion.
    let gear = if route.free_axis.is_some() { 4.0 } else { 2.0 };
    let (vertices, mut waypoints, sags) =
        path.as_polyline([position, if route.with_orientation { rotation / gear } else { f64::INFINITY }]);
    waypoints.resize(waypoints.len().max(2), 0);
    let (turning, vertices, turning_sag) = match (route.with_orientation, route.free_axis) {
        (true, None) => (Turning::Whole, vertices, sags[1]),
        (true, Some(axis)) => {
            let row = |pose: &[f64]| {
                let axis = UnitQuaternion::new_normalize(Vector4::from_column_slice(&pose[3..]).into()) * axis;
                [pose[0], pose[1], pose[2], axis.x, axis.y, axis.z]
            };
            (Turning::Axis(axis.into_inner().into()), vertices.chunks(7).flat_map(row).collect(), gear * sags[1])
        }
        (false, _) => (Turning::Free, vertices.chunks(7).flat_map(|pose| &pose[..3]).copied().collect(), 0.0),
    };
    let space = Space::Tool(Linkage::of(chain), turning);
    Some(Corridor { space, vertices, waypoints, sags: [sags[0], turning_sag], tolerances, deviations })
}
