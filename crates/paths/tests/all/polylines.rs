use kinetempo_paths::Path;
use kinetempo_testing::{Draw, distance, distance_to_polyline, seeded};
use proptest::prelude::*;

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_rounded_polyline_is_connected_and_within_its_deviation(seed: u64, joints in 1usize..=4, smooth: bool) {
        let mut draw = Draw::new(seed);
        let (waypoints, scale) = draw.polyline(joints);
        let deviation = if draw.chance(0.2) { 0.0 } else { scale * draw.magnitude(1e-6, 3.0) };
        let path = Path::polyline(&waypoints, deviation).unwrap();
        let (path, allowed) = (if smooth { path.with_smooth_blends() } else { path }, deviation + 2e-9);

        for (index, segment) in path.segments().enumerate() {
            for step in 0..=8 {
                let point: Vec<f64> = segment.derivative(0, segment.length * f64::from(step) / 8.0).collect();
                prop_assert!(distance_to_polyline(&point, &waypoints) <= allowed);
            }
            let Some(next) = path.segments().nth(index + 1) else { continue };
            let jump = |order| distance(&segment.derivative(order, segment.length).collect::<Vec<_>>(), &next.derivative(order, 0.0).collect::<Vec<_>>());
            prop_assert!(jump(0) < 1e-11 && (jump(1) < 1e-14 || path.corners().contains(&(index + 1))));
        }
        prop_assert!(!smooth || path.runs(true) == path.runs(false));
        prop_assert!(path.waypoint_locations().is_sorted());
        for (waypoint, &(knot, offset)) in waypoints.iter().zip(path.waypoint_locations()) {
            prop_assert!(distance(waypoint, &path.at(path.knots()[knot] + offset)) <= allowed);
        }
        prop_assert!(distance(&path.at(f64::INFINITY), &waypoints[waypoints.len() - 1]) <= 1e-9);
    }
}

#[test]
fn collinear_points_are_no_corner_and_a_reversal_is_a_stop_on_the_waypoint() {
    let along = |t: f64| [0.3 * t, -0.7 * t + 1.0];
    assert_eq!(Path::polyline(&[0.0, 0.1, 0.1, 0.35, 1.0].map(along), 0.0).unwrap().segments().len(), 1);
    let back = Path::polyline(&[0.0, 1.0, 0.2].map(along), 0.1).unwrap();
    assert_eq!((back.corners(), back.at(back.knots()[1])), (&[1][..], along(1.0).to_vec()));
}

#[test]
fn a_blend_uses_all_of_its_deviation_even_beside_a_near_repeat() {
    let path = Path::polyline(&[[0.0, 0.0], [1.0, 0.0], [1.0 + 1e-7, 1e-7], [1.0, 1.0]], 0.05).unwrap();
    for path in [path.with_smooth_blends(), path] {
        assert!((distance(&path.at(0.5 * path.length()), &[1.0, 0.0]) - 0.05).abs() < 1e-5);
    }
}
