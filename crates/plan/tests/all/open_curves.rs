use std::ops::ControlFlow;
use std::time::Duration;

use kinetempo_direct::Direct;
use kinetempo_plan::{Arm, Error, Path, Planner, Problem, solve_watched};
use kinetempo_testing::{distance, distance_to_polyline, judge};

use crate::support::{POINTS, assert_near, limits, planned, planned_for, samples, state};

#[test]
fn a_free_path_takes_no_longer_than_the_joint_that_decides_needs() {
    // The first joint goes 3 without turning, and the second has time to spare.
    let points = [[0.0, 0.0, 0.7], [1.0, 0.2, 0.7], [2.0, 0.2, 0.7], [3.0, 0.0, 0.7]];
    for (jerk, least) in [(f64::INFINITY, 3.5), (8.0, 3.75)] {
        let limits = limits(3, jerk);
        let motion = Direct::new(&limits).plan(&Path::free(&points).unwrap()).unwrap().trajectory().unwrap();
        assert!(judge(&motion, &limits, None, 200).is_safe(&limits));
        assert!((least..1.005 * least).contains(&motion.duration()), "{}", motion.duration());
        for (point, &time) in points.iter().zip(motion.waypoint_times()) {
            assert!(distance(point, &motion.at(time).position) < 1e-12);
        }
        assert!(samples(&motion, 0, 1).all(|at| (-1e-3..0.26).contains(&at)), "the second joint swings out");
        assert!(samples(&motion, 2, 1).all(|acceleration| acceleration.abs() < 1.2));
        assert!(samples(&motion, 0, 2).all(|at| at == 0.7) && motion.pieces() < 100);
    }
}

#[test]
fn a_key_of_via_still_chooses_it_and_a_spent_budget_still_gives_a_motion() {
    let (limits, path) = (limits(2, f64::INFINITY), Path::free(&POINTS).unwrap());
    assert_eq!(planned(&limits, path.clone(), |options| options.seed = 1).unwrap().planner(), Planner::Via);
    let spline = planned(&limits, Path::spline(&POINTS).unwrap(), |_| ()).unwrap().duration();
    let hurried =
        planned(&limits, path.clone(), |it| (it.planner, it.max_time) = (Some(Planner::Direct), Some(Duration::ZERO)));
    assert!(hurried.unwrap().duration() <= spline);

    let problem = Problem::new(Arm::with_joints(2), limits, path).unwrap();
    let cancelled =
        solve_watched(
            &problem,
            |it| if it.best.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) },
        );
    assert_eq!(cancelled.unwrap().duration(), spline);
}

#[test]
fn a_corridor_is_used_and_kept() {
    for jerk in [f64::INFINITY, 20.0] {
        let (limits, path) = (limits(2, jerk).with_velocity(3.0).unwrap(), Path::polyline(&POINTS, 0.1).unwrap());
        let motion = planned(&limits, path.clone(), |options| options.planner = Some(Planner::Direct)).unwrap();
        let fixed = planned(&limits, path, |_| ()).unwrap().duration();
        assert!(motion.duration() < 0.99 * fixed, "{} for {fixed}", motion.duration());
        let off = samples(&motion, 0, 0)
            .zip(samples(&motion, 0, 1))
            .map(|(x, y)| distance_to_polyline(&[x, y], &POINTS.map(Vec::from)));
        assert!((0.09..=0.1).contains(&off.fold(0.0, f64::max)));
        assert!(
            POINTS
                .iter()
                .zip(motion.waypoint_times())
                .all(|(point, &time)| distance(point, &motion.at(time).position) <= 0.1)
        );
    }
}

#[test]
fn a_range_that_the_spline_leaves_and_mimic_joints_are_kept() {
    let points = [0.0, 0.3, 0.3, 0.1]
        .into_iter()
        .zip([0.0, 0.5, 1.5, 2.0])
        .map(|(x, y)| [x, y, 1.0 - 2.0 * y])
        .collect::<Vec<_>>();
    let arm = Arm::with_joints(3).with_coupling(2, 1, -2.0, 1.0).unwrap();
    let limits = limits(3, 20.0).with_position([0.0, -9.0, -9.0], [0.3, 9.0, 9.0]).unwrap();
    for points in [&points[..], &points[2..]] {
        let motion = planned_for(arm.clone(), &limits, Path::free(points).unwrap(), |_| ()).unwrap();
        assert!(
            samples(&motion, 0, 1)
                .zip(samples(&motion, 0, 2))
                .all(|(leader, own)| (1.0 - 2.0 * leader - own).abs() < 1e-12)
        );
        // The mimic joint decides: its way at a speed of 1, and 0.6 s for starting and stopping.
        assert_near(motion.duration(), points[0][2] + 3.0 + 0.6, 0.01);
    }
}

#[test]
fn a_duration_is_met_exactly_and_with_the_least_effort() {
    let (limits, line) = (limits(1, f64::INFINITY), [[0.0], [1.0]]);
    let timed = |path: Path, seconds: f64| planned(&limits, path, |options| options.duration = Some(seconds));
    // The least ∫q̈² is a cubic's, 12/T³.
    let free = timed(Path::free(&line).unwrap(), 4.0).unwrap();
    assert_near(samples(&free, 2, 0).map(|it| it * it).sum::<f64>() / 100.0, 12.0 / 64.0, 0.02);
    let fixed = timed(Path::spline(&line).unwrap(), 4.0).unwrap();
    assert_near(fixed.at(2.0).velocity[0], 1.5 / 4.0, 0.01);
    let still = timed(Path::spline(&line[..1]).unwrap(), 4.0).unwrap();
    assert_eq!([free, fixed, still].map(|motion| motion.duration()), [4.0; 3]);

    let error = timed(Path::free(&line).unwrap(), 1.4).unwrap_err();
    assert!(matches!(error, Error::TooShort { shortest, .. } if (shortest - 1.5).abs() < 1e-9), "{error}");
    assert_eq!(timed(Path::free(&line).unwrap(), 1.50001).unwrap().duration(), 1.50001);
    assert!(timed(Path::free(&line).unwrap(), 0.0).unwrap_err().is_bad_input());
}

#[test]
fn a_conveyor_is_met_at_its_time_and_speed() {
    let meet =
        |path| planned(&limits(2, 20.0), path, |it| (it.duration, it.end) = (Some(6.0), state(&[0.3, 0.0], &[])));
    let motion = meet(Path::free(&POINTS).unwrap()).unwrap();
    assert!(motion.duration() == 6.0 && distance(&motion.at(6.0).velocity, &[0.3, 0.0]) < 1e-9);
    assert!(meet(Path::spline(&[[0.0; 2], [1.0, 0.0]]).unwrap()).unwrap_err().to_string().contains("moving end"));
}

#[test]
fn a_long_path_takes_work_in_proportion_and_loses_nothing_between_its_windows() {
    // The first joint goes to and fro, which takes 1.75 s for each leg from rest to rest.
    let limits = limits(2, 8.0);
    let [short, long] = [40, 160].map(|legs: u32| {
        let points: Vec<[f64; 2]> = (0..=legs).map(|leg| [f64::from(leg % 2), 0.3 * f64::from(leg).sin()]).collect();
        let solution = Direct::new(&limits).plan(&Path::free(&points).unwrap()).unwrap();
        let motion = solution.trajectory().unwrap();
        assert!(judge(&motion, &limits, None, 200).is_safe(&limits));
        // It turns without taking its acceleration back, which saves about a quarter of a second at each inner waypoint.
        assert_near(motion.duration(), 1.5 * f64::from(legs) + 0.25, 0.015);
        solution.iterations()
    });
    assert!(long < 5 * short, "{short} and {long}");
}
