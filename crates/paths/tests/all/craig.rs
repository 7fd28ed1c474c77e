use kinetempo_paths::{CraigSpline, EndState};
use kinetempo_testing::{Draw, distance, seeded};
use proptest::prelude::*;

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_spline_meets_its_points_and_end_states_with_continuous_acceleration(seed: u64, count in 2usize..12) {
        let mut draw = Draw::new(seed);
        let points = draw.waypoints(count, 3, 2.0);
        let ends = [(); 2].map(|()| EndState { velocity: draw.vector(3, 1.0), acceleration: draw.vector(3, 4.0) });
        let intervals: Vec<f64> = (0..=count).map(|_| draw.between(0.05, 2.0)).collect();
        let path = CraigSpline::new(&points).unwrap().with_ends(&ends[0], &ends[1]).unwrap().path(&intervals).unwrap();
        let at = |index: usize, order: usize, share: f64| path.segment(index).derivative(order, share * intervals[index]).collect::<Vec<_>>();

        for (index, order) in (1..=count).flat_map(|index| (0..3).map(move |order| (index, order))) {
            prop_assert!(distance(&at(index - 1, order, 1.0), &at(index, order, 0.0)) < 1e-8);
        }
        for (end, (index, share)) in ends.iter().zip([(0, 0.0), (count, 1.0)]) {
            prop_assert!(distance(&at(index, 1, share), &end.velocity) < 1e-9);
            prop_assert!(distance(&at(index, 2, share), &end.acceleration) < 1e-8);
        }
        // The second knot and the last but one are free.
        let knots = [0].into_iter().chain(2..count).chain([count + 1]);
        for (knot, point) in knots.zip(&points) {
            prop_assert!(distance(&path.at(path.knots()[knot]), point) < 1e-9);
        }
    }
}

#[test]
fn intervals_must_be_positive_and_of_the_right_number() {
    let family = CraigSpline::new(&[[0.0], [1.0]]).unwrap();
    for intervals in [&[1.0, 1.0][..], &[1.0, 0.0, 1.0], &[1.0, f64::NAN, 1.0]] {
        assert!(family.path(intervals).is_err());
    }
}
