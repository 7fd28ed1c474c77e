//! Internal: what a problem asks of a motion besides its limits, as the certifier takes it.

use std::sync::Arc;

pub use kinetempo_certify::Demands;
use kinetempo_certify::{Corridor, Mimic, Space, Turning, Wanted, tolerance};
use kinetempo_kinematics::Chain;
use kinetempo_kinematics::linkage::Linkage;
use kinetempo_paths::{EndState, Shape};
use kinetempo_problem::{Coupling, Course};
use kinetempo_trajectory::End;
use nalgebra::{UnitQuaternion, Vector4};

use crate::{Options, Path, Problem, ToolRoute};

/// A curve's chords may be off by this share of the tolerance, or by the second of the deviation.
const SAG: f64 = 0.04;
const SAG_OF_DEVIATION: f64 = 1e-3;

/// The mimic joints, and the states at the ends.
pub fn without_route(couplings: &[Coupling], options: &Options, joints: usize) -> Demands {
    let mimic =
        |&Coupling { follower, leader, factor, offset, .. }: &Coupling| Mimic { follower, leader, factor, offset };
    let at_end = |end: End, speed: f64, gain: Option<f64>, state: &EndState| {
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
    let [start, end] = options.ends();
    let ends = [
        at_end(start, options.start_speed, options.start_acceleration, &options.start),
        at_end(end, options.end_speed, options.end_acceleration, &options.end),
    ];
    Demands { mimics: couplings.iter().map(mimic).collect(), ends, ..Demands::default() }
}

/// All that `problem` asks, with so much `slack` added to each distance and angle from its route. `None` if the route
/// is projected onto the workspace, and so is no curve that was given.
pub fn of(problem: &Problem, slack: f64) -> Option<Demands> {
    let corridor = match problem.course() {
        Course::Path(path) if path.shape() == Shape::Spline => along_curve(path, tolerance::PATH + slack),
        Course::Path(path) => through_waypoints(path, tolerance::PATH + slack),
        Course::Tool(route) => of_tool(problem.arm().chain()?, route, slack)?,
    };
    let demands = without_route(problem.arm().couplings(), problem.options(), problem.limits().joints());
    Some(Demands { corridor: Some(Arc::new(corridor)), ..demands })
}

/// The waypoints, and for a polyline the segments between them.
pub(crate) fn through_waypoints(path: &Path, tolerance: f64) -> Corridor {
    let count = path.waypoints().len();
    Corridor {
        space: Space::Joints,
        vertices: path.waypoints().flatten().copied().collect(),
        waypoints: (0..count.max(2)).map(|index| index.min(count - 1)).collect(),
        sags: [0.0; 2],
        tolerances: [tolerance, 0.0],
        deviations: match path.shape() {
            Shape::Polyline { max_deviation, .. } => vec![[max_deviation, 0.0]],
            _ => Vec::new(),
        },
    }
}

fn along_curve(path: &Path, tolerance: f64) -> Corridor {
    let (vertices, mut waypoints, sag) = path.as_polyline(SAG * tolerance);
    waypoints.resize(waypoints.len().max(2), vertices.len() / path.joints() - 1);
    let (sags, tolerances) = ([sag, 0.0], [tolerance, 0.0]);
    Corridor { space: Space::Joints, vertices, waypoints, sags, tolerances, deviations: vec![[0.0; 2]] }
}

pub(crate) fn of_tool(chain: &Chain, route: &ToolRoute, slack: f64) -> Option<Corridor> {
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
    let (turning, vertices, sags) = match (route.with_orientation, route.free_axis) {
        (true, None) => (Turning::Whole, vertices, sags),
        (true, Some(axis)) => {
            let row = |pose: &[f64]| {
                let axis = UnitQuaternion::new_normalize(Vector4::from_column_slice(&pose[3..]).into()) * axis;
                [pose[0], pose[1], pose[2], axis.x, axis.y, axis.z]
            };
            (
                Turning::Axis(axis.into_inner().into()),
                vertices.chunks(7).flat_map(row).collect(),
                [sags[0], gear * sags[1]],
            )
        }
        (false, _) => {
            (Turning::Free, vertices.chunks(7).flat_map(|pose| &pose[..3]).copied().collect(), [sags[0], 0.0])
        }
    };
    let space = Space::Tool(Linkage::of(chain), turning);
    Some(Corridor { space, vertices, waypoints, sags, tolerances, deviations })
}
