//! The search beside closed forms and an independent judge.

use kinetempo_direct::{Direct, Limits, Path, Trajectory};
use kinetempo_problem::Draft;
use kinetempo_testing::{Draw, distance_to_polyline, judge, turntable};

fn limits(joints: usize) -> Limits {
    Limits::new(joints).with_velocity(1.0).unwrap().with_acceleration(2.0).unwrap()
}

fn planned(planner: Direct<'_>, path: Path) -> Trajectory {
    planner.plan(&path).unwrap().trajectory().unwrap()
}

fn furthest_from(points: &[Vec<f64>], motion: &Trajectory) -> f64 {
    let times = (0..=1000).map(|step| motion.duration() * f64::from(step) / 1000.0);
    times.map(|time| distance_to_polyline(&motion.at(time).position, points)).fold(0.0, f64::max)
}

#[test]
fn a_torque_limit_on_a_turntable_gives_the_time_of_bang_bang() {
    // 8 N·m on 2 kg·m² for 1 rad: 2·√(d/a).
    let limits = Limits::new(1).with_torque(8.0).unwrap();
    let model = turntable(2.0);
    let motion = planned(Direct::new(&limits).with_dynamics(&model), Path::free(&[[0.0], [1.0]]).unwrap());
    assert!(judge(&motion, &limits, Some(&model), 20).is_safe(&limits));
    assert!((1.0..1.005).contains(&motion.duration()), "{}", motion.duration());
}

#[test]
fn the_least_effort_in_a_given_time_is_the_cubic() {
    let motion = planned(Direct::new(&limits(1)).with_duration(4.0), Path::free(&[[0.0], [1.0]]).unwrap());
    assert_eq!(motion.duration(), 4.0);
    for share in [0.1_f64, 0.25, 0.5, 0.8] {
        assert!((motion.at(4.0 * share).position[0] - share.powi(2) * (3.0 - 2.0 * share)).abs() < 1e-3);
    }
}

#[test]
fn random_corridors_are_kept_however_thin() {
    for seed in 0..24 {
        let mut draw = Draw::new(seed);
        let mut points: Vec<Vec<f64>> = (0..draw.count(2, 5)).map(|_| draw.vector(3, 1.0)).collect();
        points.insert(1, points[seed as usize % 2].clone());
        let deviation = draw.magnitude(1e-4, 0.3);
        let limits = limits(3).with_jerk(if draw.chance(0.5) { 20.0 } else { f64::INFINITY }).unwrap();
        let motion = planned(Direct::new(&limits), Path::polyline(&points, deviation).unwrap());
        assert!(judge(&motion, &limits, None, 20).is_safe(&limits), "seed {seed}");
        assert!(furthest_from(&points, &motion) <= deviation, "seed {seed}");
    }
}

#[test]
fn a_corner_uses_its_deviation_and_a_repair_takes_some_back() {
    let points = [vec![0.0, 0.0], vec![1.0, 0.0], vec![1.0, 1.0]];
    let limits = limits(2);
    let solution = Direct::new(&limits).plan(&Path::polyline(&points, 0.05).unwrap()).unwrap();
    let miss = |motion: Trajectory| {
        let at = motion.at(motion.waypoint_times()[1]).position;
        (at[0] - 1.0).hypot(at[1])
    };
    assert!((0.049..=0.05).contains(&miss(solution.trajectory().unwrap())));

    let repaired = solution.with_margins(&vec![Some(0.1); solution.spans().count()]).unwrap().unwrap();
    assert!(miss(repaired.trajectory().unwrap()) <= 0.05 / 1.1);
}
