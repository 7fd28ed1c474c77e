//! Paths that are solved in windows, and repaired in patches.

use kinetempo_smooth::{Limits, Path, Smooth, Trajectory};
use kinetempo_testing::{canonical_path, distance, judge};

fn limits(joints: usize, acceleration: f64) -> Limits {
    Limits::new(joints).with_velocity(2.0).unwrap().with_acceleration(acceleration).unwrap().with_jerk(60.0).unwrap()
}

fn planned(points: &[Vec<f64>], limits: &Limits) -> Trajectory {
    let motion = Smooth::new(limits).plan(&Path::spline(points).unwrap()).unwrap().trajectory().unwrap();
    let judgement = judge(&motion, limits, None, 500);
    assert!(judgement.jumps.iter().all(|&jump| jump < 1e-6) && judgement.peak < 1.03, "{judgement:?}");
    assert!(
        points.iter().zip(motion.waypoint_times()).all(|(at, &time)| distance(at, &motion.at(time).position) < 1e-9)
    );
    motion
}

#[test]
fn the_seams_of_windows_cost_no_time() {
    let (points, limits) = (canonical_path(3, 1500, 3), limits(3, 8.0));
    let (long, short) = (planned(&points, &limits), planned(&points[..900], &limits));
    // The short path is solved as one, and the long one has a seam at every 240th point.
    for seam in [240, 480, 720] {
        let [own, whole] = [&long, &short].map(|it| it.waypoint_times()[seam + 10] - it.waypoint_times()[seam - 10]);
        assert!((own / whole - 1.0).abs() < 3e-3, "{own} s for {whole} s around {seam}");
    }
}

#[test]
fn a_line_takes_the_time_of_its_s_curve_however_far_the_arm_needs_to_get_up_to_speed() {
    let points: Vec<Vec<f64>> = (0..=2000).map(|point| vec![0.02 * f64::from(point)]).collect();
    for acceleration in [0.2, 2.0, 8.0, 10.9] {
        let expected = 40.0 / 2.0 + 2.0 / acceleration + acceleration / 60.0;
        let ratio = planned(&points, &limits(1, acceleration)).duration() / expected;
        assert!((0.9999..1.006).contains(&ratio), "{ratio} at {acceleration}");
    }
}

#[test]
fn a_repair_slows_the_place_and_leaves_the_pieces_elsewhere_as_they_were() {
    let (path, limits) = (Path::spline(&canonical_path(3, 1500, 3)).unwrap(), limits(3, 8.0));
    let profile = Smooth::new(&limits).plan(&path).unwrap();
    let repaired = profile.tightened([(0.4 * profile.duration(), 0.009)]).unwrap();
    let [before, after] = [&profile, &repaired].map(|it| it.trajectory().unwrap());
    let changed = (0..before.pieces()).filter(|&piece| before.coefficients(piece, 0) != after.coefficients(piece, 0));
    assert!((1..60).contains(&changed.count()) && after.duration() > before.duration());
    assert!(repaired.work() - profile.work() < profile.work() / 100);
    let judgement = judge(&after, &limits, None, 500);
    assert!(judgement.jumps.iter().all(|&jump| jump < 1e-6) && judgement.peak < 1.03, "{judgement:?}");
}
