//! How few points the default grid has, and how little it loses.

use kinetempo_reach::{Limits, Path, Reach};
use kinetempo_testing::Draw;

/// What the default grid loses against a very fine one, and its spans.
fn loss_and_spans(limits: &Limits, path: &Path) -> (f64, usize) {
    let [usual, fine] = [2e-3, 2e-5].map(|tolerance| Reach::new(limits).with_tolerance(tolerance).plan(path).unwrap());
    (usual.duration() / fine.duration() - 1.0, usual.points().len() - 1)
}

#[test]
fn random_splines_lose_well_under_the_tolerance_with_few_spans() {
    let limits = Limits::new(6).with_velocity(3.0).unwrap().with_acceleration(8.0).unwrap();
    let plan = |seed: u64| {
        let scale = [0.3, 1.0, 3.0][seed as usize % 3];
        loss_and_spans(&limits, &Path::spline(&Draw::new(seed).waypoints(10, 6, scale)).unwrap())
    };
    let (mut losses, spans): (Vec<f64>, Vec<usize>) = (0..90).map(plan).unzip();
    losses.sort_by(f64::total_cmp);
    assert!(losses[0] > 0.0 && losses[80] < 1e-3 && losses[89] < 1.5e-3, "{losses:?}");
    assert!(spans.iter().sum::<usize>() < 90 * 400, "{spans:?}");
}

#[test]
fn a_stretch_that_cruises_gives_up_points_of_the_first_grid() {
    let path = Path::spline(&Draw::new(1).waypoints(10, 6, 3.0)).unwrap();
    let limits = Limits::new(6).with_velocity(1.0).unwrap().with_acceleration(100.0).unwrap();
    let longest = |tolerance: f64| {
        let points: Vec<_> = Reach::new(&limits).with_tolerance(tolerance).plan(&path).unwrap().points().collect();
        points.windows(2).map(|pair| pair[1].parameter - pair[0].parameter).fold(0.0, f64::max)
    };
    let ([first, last], (loss, _)) = ([f64::INFINITY, 2e-3].map(longest), loss_and_spans(&limits, &path));
    assert!(loss < 1e-3 && last > 2.0 * first, "spans of up to {first}, then {last}, lose {loss}");
}

/// A joint reverses just before the fifth waypoint, where the others leave s̈ little room.
#[test]
fn a_bow_at_a_singular_point_does_not_dent_the_profile() {
    let path = Path::spline(&[
        [-0.158, 0.289, 0.159, 0.330, -0.352, 0.286],
        [-0.509, -0.304, -0.523, 0.664, -0.248, 0.337],
        [0.558, 0.142, -0.004, -0.467, 0.054, 0.295],
        [-0.680, -0.442, -0.488, -0.171, -0.176, 0.195],
        [0.518, -0.558, -0.284, -0.466, -0.143, 0.815],
        [0.477, 0.422, -0.397, 0.027, 0.074, 0.425],
        [-0.076, 0.32, -0.460, 0.348, 0.278, 0.817],
        [-0.719, -0.564, 0.374, 0.447, -0.210, 0.858],
        [-0.246, 0.557, 0.483, 0.524, -0.151, 0.656],
        [0.244, 0.327, -0.286, -0.274, -0.163, 0.422],
    ])
    .unwrap();
    let limits =
        Limits::new(6).with_velocity([3.15, 3.15, 3.15, 3.2, 3.2, 3.2]).unwrap().with_acceleration(8.0).unwrap();
    let (loss, _) = loss_and_spans(&limits, &path);
    assert!(loss < 1e-3, "{loss}");
}

#[test]
fn a_waypoint_that_nearly_repeats_on_a_line_costs_no_more_than_the_tolerance() {
    let limits = Limits::new(3).with_acceleration(5.0).unwrap();
    for seed in 0..40 {
        let mut draw = Draw::new(seed);
        let (middle, step) = (draw.vector(3, 1.0), draw.vector(3, 1e-5));
        let again = middle.iter().zip(step).map(|(value, off)| value + off).collect();
        let last = middle.iter().map(|value| 2.0 * value).collect();
        let waypoints = [vec![0.0; 3], middle, again, last];
        let (loss, spans) = loss_and_spans(&limits, &Path::spline(&waypoints).unwrap());
        assert!(loss < 2e-3 && spans < 1000, "seed {seed}: {spans} spans lose {loss}");
    }
}
