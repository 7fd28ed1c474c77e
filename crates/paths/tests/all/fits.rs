use kinetempo_paths::Path;
use kinetempo_testing::{Draw, distance, distance_to_polyline, seeded};
use proptest::prelude::*;

fn fitted(points: &[Vec<f64>], deviation: f64, ranges: &[(f64, f64)]) -> Path {
    Path::polyline(points, deviation).unwrap().with_fitted_curve(ranges).unwrap()
}

fn samples(path: &Path) -> impl Iterator<Item = Vec<f64>> {
    path.segments().flat_map(|segment| {
        (0..=12).map(move |step| segment.derivative(0, segment.length * f64::from(step) / 12.0).collect())
    })
}

fn length(path: &Path) -> f64 {
    samples(path).collect::<Vec<_>>().windows(2).map(|ends| distance(&ends[0], &ends[1])).sum()
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn the_fit_keeps_the_tube_the_order_and_the_ranges(seed: u64, regular: bool) {
        let mut draw = Draw::new(seed);
        let (points, deviation) = if regular {
            let (figure, deviation) = (draw.figure(60), draw.magnitude(1e-4, 0.1));
            (draw.recorded(&figure.points, &[0.5 * deviation; 3]), deviation)
        } else {
            let (points, scale) = draw.polyline(3);
            (points, (scale * draw.magnitude(1e-4, 2.0)).max(1e-7))
        };
        let range = |joint: usize| points.iter().fold((f64::MAX, f64::MIN), |range, at| (range.0.min(at[joint]), range.1.max(at[joint])));
        let ranges = [0, 1, 2].map(range);
        let path = fitted(&points, deviation, &ranges);
        prop_assert!(path.runs(true).len() <= 1 && path.waypoint_locations().is_sorted());
        for (point, &(knot, offset)) in points.iter().zip(path.waypoint_locations()) {
            prop_assert!(distance(point, &path.at(path.knots()[knot] + offset)) <= deviation);
        }
        for at in samples(&path) {
            prop_assert!(distance_to_polyline(&at, &points) <= deviation);
            prop_assert!(at.iter().zip(ranges).all(|(&at, (lower, upper))| lower - 1e-11 <= at && at <= upper + 1e-11));
        }
        prop_assert!(distance(&path.at(0.0), &points[0]) < 1e-11 && distance(&path.at(path.length()), &points[points.len() - 1]) < 2e-9);
    }
}

#[test]
fn a_noisy_loop_with_pauses_becomes_the_circle_behind_it_in_few_pieces() {
    let mut draw = Draw::new(1);
    // Twice round, standing still for a third of the time.
    let angles =
        (0..=3000).map(|step| f64::from(step - step.clamp(1000, 2000) + 1000) * std::f64::consts::TAU / 1000.0);
    let points: Vec<Vec<f64>> =
        angles.map(|angle| [angle.cos(), angle.sin()].map(|at| at + draw.between(-2e-3, 2e-3)).to_vec()).collect();
    let path = fitted(&points, 0.01, &[]);
    assert!(path.segments().len() < 60, "{}", path.segments().len());
    assert!((length(&path) / (2.0 * std::f64::consts::TAU) - 0.995).abs() < 0.005, "{}", length(&path));
    assert!(path.segments().all(|segment| segment.turning() < 1.2));
}

#[test]
fn a_reversal_is_kept_and_noise_alone_is_a_straight_line() {
    let there_and_back = [0.0, 1.0, 0.0, 1.0].map(|x| vec![x, 5.0]);
    let path = fitted(&there_and_back, 0.01, &[]);
    assert!((2.96..2.97).contains(&length(&path)) && samples(&path).all(|at| at[1] == 5.0), "{}", length(&path));

    let noise = Draw::new(2).waypoints(500, 3, 1e-3);
    assert!((length(&fitted(&noise, 0.01, &[])) / distance(&noise[0], &noise[499]) - 1.0).abs() < 1e-6);
}

#[test]
fn only_a_polyline_with_room_has_a_fit() {
    let points = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0]];
    let paths = [Path::spline(&points), Path::polyline(&points, 0.0), Path::polyline(&points, 1e-13)];
    assert!(paths.into_iter().all(|path| path.unwrap().with_fitted_curve(&[]).is_none()));
}
