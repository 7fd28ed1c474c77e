//! A motion on a spline is held to that curve at every instant.

use kinetempo_certify::{Certified, Fault, Limits, Quantity, Rejection, Route, Trajectory};
use kinetempo_numeric::polynomial;
use kinetempo_paths::Path;
use kinetempo_testing::{Draw, seeded};
use proptest::prelude::*;

use crate::support::in_motion;

const TOLERANCE: f64 = 1e-6;

/// `path` at a steady rate of its parameter, in so many `parts` for each segment. `changed` may alter each piece's
/// polynomials, which are in the share of that piece.
fn along(path: &Path, parts: usize, mut changed: impl FnMut(usize, usize, &mut [f64; 7])) -> Trajectory {
    let (mut breaks, mut coefficients) = (vec![0.0], Vec::new());
    for (segment, part) in path.segments().flat_map(|segment| (0..parts).map(move |part| (segment, part))) {
        let width = segment.length / parts as f64;
        for (joint, cubic) in segment.cubics.iter().enumerate() {
            let mut terms = [0.0; 7];
            terms[..4].copy_from_slice(cubic);
            polynomial::substitute(&mut terms, part as f64 * width, width);
            changed(breaks.len() - 1, joint, &mut terms);
            polynomial::substitute(&mut terms, 0.0, 1.0 / width);
            coefficients.extend(terms);
        }
        breaks.push(segment.start + (part + 1) as f64 / parts as f64 * segment.length);
    }
    Trajectory::new(path.joints(), breaks, coefficients).unwrap().with_waypoint_times(path.knots().to_vec()).unwrap()
}

/// Adds 16x²(1 − x)², which peaks at 1, times `height`.
fn add_bump(terms: &mut [f64; 7], height: f64) {
    terms[2..5].iter_mut().zip([16.0, -32.0, 16.0]).for_each(|(term, bump)| *term += height * bump);
}

fn proof(path: &Path, motion: Trajectory) -> Result<Certified, Rejection> {
    let required = in_motion(&Limits::new(path.joints())).requirements().with_route(Route::along(path, TOLERANCE));
    required.prove(motion).unwrap().proven()
}

#[test]
fn a_timing_of_the_curve_takes_one_look_at_each_piece() {
    // The second curve turns back on itself.
    for waypoints in [[[0.0, 0.0], [1.0, 0.4], [0.6, 1.2]], [[0.0, 0.0], [1.0, 0.0], [-2.0, 0.0]]] {
        let path = Path::spline(&waypoints).unwrap();
        let certified = proof(&path, along(&path, 50, |_, _, _| ())).unwrap();
        assert!(certified.cells() < 200, "{} cells", certified.cells());
    }
}

#[test]
fn running_on_beyond_the_end_of_the_curve_is_leaving_it() {
    let path = Path::spline(&[[0.0], [1.0]]).unwrap();
    // x + c·x(1 − x) has its top at (1 + c)²/4c.
    let overshooting = |c: f64| Trajectory::new(1, vec![0.0, 1.0], vec![0.0, 1.0 + c, -c]).unwrap();
    assert!(proof(&path, overshooting(1.0018)).is_ok());
    assert_eq!(proof(&path, overshooting(1.0022)).unwrap_err().worst().fault, Fault::Exceeded);
    let undershooting = Trajectory::new(1, vec![0.0, 1.0], vec![0.0, -0.0022, 1.0022]).unwrap();
    assert_eq!(proof(&path, undershooting).unwrap_err().worst().fault, Fault::Exceeded);
}

#[test]
fn the_uncertainty_of_a_motion_counts_toward_its_distance() {
    let path = Path::spline(&[[0.0, 0.0], [1.0, 0.0]]).unwrap();
    let bulging = || along(&path, 1, |_, joint, terms| add_bump(terms, joint as f64 * 0.7 * TOLERANCE));
    let within = |off: f64| proof(&path, bulging().with_uncertainty(vec![[0.0; 4], [off, 0.0, 0.0, 0.0]]));
    assert!(within(0.1 * TOLERANCE).is_ok() && within(0.31 * TOLERANCE).is_err());
}

proptest! {
    #![proptest_config(seeded(24))]

    /// The last joint is not on the curve's plane, so all of its bump is a distance.
    #[test]
    fn a_bump_between_the_waypoints_is_found(seed: u64) {
        let mut draw = Draw::new(seed);
        let (count, parts) = (draw.count(2, 4), draw.count(1, 5));
        let waypoints: Vec<_> = draw.waypoints(count, 2, 0.3).iter().map(|it| [it[0], it[1], 0.5]).collect();
        let path = Path::spline(&waypoints).unwrap();
        let bumped = draw.count(0, path.segments().len() * parts - 1);
        let with_bump = |height: f64| {
            proof(&path, along(&path, parts, |piece, joint, terms| add_bump(terms, if (piece, joint) == (bumped, 2) { height } else { 0.0 })))
        };
        prop_assert!(with_bump(0.9 * TOLERANCE).unwrap().bounds(Quantity::Deviation, 0).unwrap().contains(0.9 * TOLERANCE));
        prop_assert!(with_bump(1.01 * TOLERANCE).is_err());
        prop_assert_eq!(with_bump(1.2 * TOLERANCE).unwrap_err().worst().fault, Fault::Exceeded);
    }
}
