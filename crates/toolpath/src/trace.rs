//! The solution by continuation, and what it means where that ends early.

use kinetempo_kinematics::{self as kinematics, Chain, Trace};
use kinetempo_paths::{Path, ToolFault};
use kinetempo_problem::{ToolRoute, Watch};
use kinetempo_trajectory::{Limits, Quantity};

use crate::Error;
use crate::pulse::pulse;
use crate::route::follower;

/// The share of the tolerance that continuation may use. The rest is for pivot's cubics.
const TRACING: f64 = 0.1;

/// So many steps take a few milliseconds.
const STEPS_PER_TICK: usize = 128;

pub(crate) fn trace(chain: &Chain, limits: &Limits, route: &ToolRoute, watch: Watch<'_>) -> Result<Trace, Error> {
    let path = &route.path;
    // The prescribed joints follow a spline over the path's parameter, so they add no corner.
    let mut poses: Vec<usize> = (0..path.poses().len()).collect();
    poses.dedup_by_key(|pose| path.pose_knots()[*pose]);
    let knots: Vec<f64> = poses.iter().map(|&pose| path.knots()[path.pose_knots()[pose]]).collect();
    let values: Vec<Vec<f64>> =
        poses.iter().map(|&pose| route.prescribed.iter().map(|(_, values)| values[pose]).collect()).collect();
    let prescribed = if route.prescribed.is_empty() { None } else { Some(Path::natural_spline(&knots, &values)?) };
    let target = |leg: usize, parameter: f64, joints: &mut [f64]| {
        if let Some(spline) = &prescribed {
            let values: Vec<f64> = match spline.locate(parameter).map(|(segment, _)| spline.segment(segment)) {
                Some(segment) => segment.derivative(0, parameter - segment.start).collect(),
                None => spline.at(0.0),
            };
            route.prescribed.iter().zip(values).for_each(|((joint, _), value)| joints[*joint] = value);
        }
        path.pose_on(leg, parameter)
    };

    let follower = follower(chain, route);
    let tolerance =
        route.position_tolerance.min(route.rotation_tolerance * follower.size()).min(1e-3 * follower.size());
    let ranges = (0..limits.joints())
        .map(|joint| limits.range(Quantity::Position, joint))
        .map(|range| (range.lower(), range.upper()));
    let follower = follower
        .with_tolerance(TRACING * tolerance)
        .with_ranges(ranges.collect())
        .with_prescribed(route.prescribed.iter().map(|(joint, _)| *joint).collect())
        .with_branch_changes(route.branch_changes.iter().map(|&pose| path.pose_knots()[pose]).collect());
    let mut pulse = pulse(watch, path.length(), STEPS_PER_TICK);
    let mut follow = |knots: &[f64]| follower.follow_while(&route.start, knots, target, |at| pulse(at).is_ok());
    let (at, fault) = match follow(path.knots()) {
        Ok(trace) => return Ok(trace),
        Err(kinematics::Error::LeavesReach(at)) => (at, ToolFault::OutOfReach),
        Err(kinematics::Error::CurvedSelfMotion(at)) => (at, ToolFault::CurvedSelfMotion),
        Err(kinematics::Error::Stuck(at)) => {
            let short = 0.99 * at;
            let knots: Vec<f64> =
                path.knots().iter().copied().take_while(|&knot| knot < short).chain([short]).collect();
            let mut joints = route.start.clone();
            if let Ok(before) = follow(&knots) {
                before.at(before.length(), &mut joints);
            }
            (at, why_stuck(chain, route, at, &joints))
        }
        Err(kinematics::Error::Cancelled) => return Err(Error::Cancelled),
        Err(error) => return Err(error.into()),
    };
    Err(Error::Fault { place: path.place(at), fault })
}

/// Why there is no way on from `parameter`. The path is out of reach if no joints near `joints` put the tip on it a little
/// further on, although the chain has the freedom for such poses.
pub(crate) fn why_stuck(chain: &Chain, route: &ToolRoute, parameter: f64, joints: &[f64]) -> ToolFault {
    let follower = follower(chain, route).with_tolerance(route.position_tolerance);
    let is_missed = |share: f64| {
        let pose = route.path.pose(parameter + share * follower.size());
        follower.follow(joints, &[0.0], |_, _, _| pose).is_err()
    };
    let needed = if route.with_orientation { 6 - usize::from(route.free_axis.is_some()) } else { 3 };
    let is_out_of_reach = chain.joints().len() >= needed && [0.01, 0.1].into_iter().any(is_missed);
    if is_out_of_reach { ToolFault::OutOfReach } else { ToolFault::Singular }
}
