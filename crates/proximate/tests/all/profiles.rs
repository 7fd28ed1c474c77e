use kinetempo_proximate::{Error, Limits, Path, Proximate};
use kinetempo_testing::{canonical_path, distance, judge, seeded, worst_case_path};
use proptest::prelude::*;

fn limits(joints: usize) -> Limits {
    Limits::new(joints).with_velocity(2.0).unwrap().with_acceleration(4.0).unwrap()
}

#[test]
fn a_straight_move_is_near_the_trapezoid() {
    let (limits, path) = (limits(1), Path::free(&[[0.0], [6.0]]).unwrap());
    let duration = Proximate::new(&limits).plan(&path).unwrap().duration();
    assert!((3.5..3.55).contains(&duration), "{duration}");
}

#[test]
fn the_worst_case_takes_one_step_for_each_point() {
    let (limits, path) = (limits(2), Path::free(&worst_case_path(50_000)).unwrap());
    let profile = Proximate::new(&limits).plan(&path).unwrap();
    assert!(profile.steps() <= profile.points().len() + 2);
}

#[test]
fn a_repair_slows_only_its_own_neighbourhood() {
    let (limits, path) = (limits(3), Path::free(&canonical_path(2, 2000, 3)).unwrap());
    let profile = Proximate::new(&limits).plan(&path).unwrap();
    let repaired = profile.tightened([(0.5 * profile.duration(), 0.2)]).unwrap();
    let changed =
        profile.points().zip(repaired.points()).filter(|(old, new)| (old.speed - new.speed).abs() > 1e-9).count();
    assert!((1..100).contains(&changed) && repaired.duration() > profile.duration(), "{changed}");
}

#[test]
fn a_start_that_is_too_fast_to_stop_from_is_refused() {
    let (limits, path) = (limits(1), Path::free(&[[0.0], [0.1]]).unwrap());
    assert!(matches!(Proximate::new(&limits).with_speeds(1.9, 0.0).plan(&path), Err(Error::TooFast(_))));
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn the_spline_passes_its_points_under_the_ceiling_with_continuous_acceleration(seed: u64, joints in 2usize..7, ellipsoid: bool) {
        let (points, limits) = (canonical_path(seed, 150, joints), limits(joints));
        let path = Path::free(&points).unwrap();
        let profile = Proximate::new(&limits).with_ellipsoid(ellipsoid).plan(&path).unwrap();
        prop_assert!(profile.points().all(|point| point.speed <= point.ceiling * (1.0 + 1e-9)));

        let motion = profile.trajectory().unwrap();
        let judgement = judge(&motion, &limits, None, 100);
        // Before any repair, the last fit may pass the limits a little.
        prop_assert!(judgement.jumps.iter().all(|&jump| jump < 1e-8) && judgement.peak < 1.25, "{judgement:?}");
        for (point, &time) in points.iter().zip(motion.waypoint_times()) {
            prop_assert!(distance(point, &motion.at(time).position) < 1e-9);
        }
    }
}
