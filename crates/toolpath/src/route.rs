//! What a route asks of the tip, and what it leaves free.

use kinetempo_kinematics::{Chain, Follower};
use kinetempo_problem::ToolRoute;

/// Where a deviation is zero and the other is not, the fit gets this share of the tolerance, which inverse kinematics
/// leaves over.
const SPARE_TOLERANCE: f64 = 0.1;

/// A spin that nothing follows would only bend the curves, so it is taken out where that hardly moves the free axis.
pub fn without_spin(route: &ToolRoute) -> ToolRoute {
    let mut route = route.clone();
    let deviation = route.deviations_by_move().into_iter().map(|own| own[1]).fold(f64::INFINITY, f64::min);
    // Rounded corners that are given as the path must stay.
    let is_sharp = route.deviations() != [0.0; 2] || route.path.knots().len() <= route.path.poses().len();
    let spinless =
        route.free_axis.filter(|_| is_sharp && !route.steers_joints()).and_then(|axis| route.path.without_spin(axis));
    if let Some((path, off)) =
        spinless.filter(|&(_, off)| off <= SPARE_TOLERANCE * (route.rotation_tolerance + deviation))
    {
        route.path = path;
        if off > SPARE_TOLERANCE * route.rotation_tolerance {
            route.max_rotation_deviation = Some((deviation - 1.1 * off).max(0.0));
        }
    }
    route
}

/// For each move, how far a curve may be from the route, in position and in rotation; and the same for a fit.
pub fn rooms(route: &ToolRoute) -> [Vec<[f64; 2]>; 2] {
    let mut deviations = route.deviations_by_move();
    deviations.iter_mut().filter(|_| !route.with_orientation).for_each(|own| own[1] = f64::MAX);
    let least = [route.position_tolerance, route.rotation_tolerance].map(|tolerance| SPARE_TOLERANCE * tolerance);
    let for_fit = deviations.iter().map(|own| [own[0].max(least[0]), own[1].max(least[1])]).collect();
    [deviations, for_fit]
}

/// A follower of as much of each pose as `route` asks for.
pub(crate) fn follower<'a>(chain: &'a Chain, route: &ToolRoute) -> Follower<'a> {
    Follower::new(chain).with_orientation(route.with_orientation).with_free_axis(route.free_axis)
}
