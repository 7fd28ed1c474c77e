use kinetempo_paths::{Error, Path};
use kinetempo_testing::{Draw, close, seeded};
use proptest::prelude::*;

pub(crate) fn largest_jump(path: &Path, order: usize) -> f64 {
    let pairs = path.segments().zip(path.segments().skip(1));
    let jumps = pairs.map(|(a, b)| {
        a.derivative(order, a.length).zip(b.derivative(order, 0.0)).fold(0.0, |most, (x, y)| (x - y).abs().max(most))
    });
    jumps.fold(0.0, f64::max)
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_natural_spline_interpolates_smoothly_with_straight_ends(seed: u64, count in 2usize..30) {
        let waypoints = Draw::new(seed).waypoints(count, 3, 2.0);
        let path = Path::spline(&waypoints).unwrap();
        for (waypoint, &knot) in waypoints.iter().zip(path.knots()) {
            prop_assert!(path.at(knot).iter().zip(waypoint).all(|(a, b)| close(*a, *b, 1e-12)));
        }
        prop_assert!((0..3).all(|order| largest_jump(&path, order) < 1e-10));
        let (first, last) = (path.segment(0), path.segment(count - 2));
        prop_assert!(first.derivative(2, 0.0).chain(last.derivative(2, last.length)).all(|value| value.abs() < 1e-10));
    }
}

#[test]
fn clamped_and_hermite_splines_reproduce_a_cubic() {
    let (cubic, slope) = (|s: f64| [s * s * s - 2.0 * s], |s: f64| [3.0 * s * s - 2.0]);
    let knots = [1.0, 1.3, 2.5, 3.0];
    let clamped = Path::clamped_spline(&knots, &knots.map(cubic), &slope(1.0), &slope(3.0)).unwrap();
    let hermite = Path::hermite_spline(&knots, &knots.map(cubic), &knots.map(slope)).unwrap();
    for s in [1.1, 1.9, 2.99] {
        assert!(close(clamped.at(s - 1.0)[0], cubic(s)[0], 1e-13) && close(hermite.at(s - 1.0)[0], cubic(s)[0], 1e-13));
    }
}

#[test]
fn the_natural_spline_of_a_tent_has_the_textbook_value() {
    let path = Path::natural_spline(&[0.0, 1.0, 2.0], &[[0.0], [1.0], [0.0]]).unwrap();
    assert_eq!(path.at(0.5), [0.6875]);
}

#[test]
fn repeats_merge_and_never_move_the_end() {
    let path = Path::spline(&[[0.0], [0.0], [1.0], [1.0 + 5e-10]]).unwrap();
    assert_eq!(path.waypoint_locations(), [(0, 0.0), (0, 0.0), (1, 0.0), (1, 0.0)]);
    assert_eq!(path.at(path.length()), [1.0 + 5e-10]);
    assert_eq!(Path::spline(&[[2.0], [2.0]]).unwrap().segments().len(), 0);
}

#[test]
fn places_are_told_by_waypoint() {
    let path = Path::spline(&[[0.0], [1.0], [1.0], [3.0]]).unwrap();
    assert_eq!(path.place(0.0).to_string(), "at waypoint 1");
    assert_eq!(path.place(1.5).to_string(), "25% of the way from waypoint 3 to 4");
    assert_eq!(path.place(3.0).to_string(), "at waypoint 4");
}

#[test]
fn bad_waypoints_are_named() {
    assert_eq!(Path::spline(&[[0.0; 0]; 0]), Err(Error::Empty));
    let message = |rows: &[Vec<f64>]| Path::spline(rows).unwrap_err().to_string();
    assert_eq!(message(&[vec![0.0, 0.0], vec![1.0]]), "waypoint 2 has 1 values, but waypoint 1 has 2");
    assert!(message(&[vec![0.0], vec![f64::NAN]]).starts_with("value 1 of waypoint 2 is NaN"));
    assert_eq!(Path::natural_spline(&[0.0, 0.0], &[[0.0], [1.0]]), Err(Error::BadKnot(1)));
}
