use kinetempo::paths::Shape;
use kinetempo::{Error, Job, Limits, Motion, Options, Path, Planner, Quantity, Robot};
use kinetempo_testing::{Draw, canonical_path, close, distance, distance_to_polyline, judge, seeded};
use proptest::prelude::*;

pub(crate) fn limits(joints: usize) -> Limits {
    Limits::new(joints).with_velocity(1.5).unwrap().with_acceleration(4.0).unwrap()
}

fn plan(limits: &Limits, path: &Path) -> Motion {
    kinetempo::plan(&Robot::with_joints(limits.joints()), limits, path).unwrap()
}

pub(crate) fn with(planner: Planner) -> Options {
    let mut options = Options::default();
    options.planner = Some(planner);
    options
}

/// A shape that `planner` takes.
pub(crate) fn shape_for(planner: Planner) -> Shape {
    if planner == Planner::Blend { Shape::polyline(0.05) } else { Shape::Free }
}

pub(crate) fn joint_planners() -> impl Iterator<Item = Planner> {
    Planner::ALL.iter().copied().filter(|&planner| planner != Planner::Pivot)
}

pub(crate) const POINTS: [[f64; 2]; 4] = [[0.0, 0.0], [1.0, 0.4], [0.6, 1.2], [1.5, 1.0]];

#[test]
fn the_shape_and_the_limits_choose_the_planner() {
    let (plain, smooth) = (limits(2), limits(2).with_jerk(30.0).unwrap());
    let choices = [
        (&plain, Path::spline(&POINTS), Planner::Reach),
        (&plain, Path::polyline(&POINTS, 0.1), Planner::Reach),
        (&smooth, Path::polyline(&POINTS, 0.1), Planner::Smooth),
        (&plain, Path::free(&POINTS), Planner::Direct),
        (&plain, Path::free(&canonical_path(1, 1001, 2)), Planner::Proximate),
    ];
    for (limits, path, planner) in choices {
        assert_eq!(plan(limits, &path.unwrap()).planner(), planner);
    }
}

#[test]
fn going_nowhere_takes_no_time_with_every_planner() {
    for planner in joint_planners() {
        let path = Path::new(&[[0.3, 0.1]; 3], shape_for(planner)).unwrap();
        let motion = kinetempo::plan_with(&Robot::with_joints(2), &limits(2), &path, &with(planner)).unwrap();
        assert_eq!((motion.waypoint_times(), motion.at(1.0).position), (&[0.0; 3][..], vec![0.3, 0.1]), "{planner}");
    }
}

#[test]
fn a_planner_that_cannot_keep_the_shape_or_the_limits_refuses() {
    let (robot, path, smooth) =
        (Robot::with_joints(2), Path::spline(&POINTS).unwrap(), limits(2).with_jerk(9.0).unwrap());
    for planner in [Planner::Reach, Planner::Via, Planner::Blend, Planner::Pivot] {
        assert!(kinetempo::plan_with(&robot, &smooth, &path, &with(planner)).unwrap_err().is_bad_input(), "{planner}");
    }
}

#[test]
fn a_weak_motor_is_named_with_its_limit_and_the_place() {
    let robot = Robot::two_link();
    let error =
        kinetempo::plan(&robot, &robot.limits(), &Path::spline(&[[1.5, 0.0], [0.0, 0.0]]).unwrap()).unwrap_err();
    assert!(matches!(error, Error::Constraints(_)) && !error.is_bad_input());
    assert!(["joint_", "at waypoint 2", "torque limit"].iter().all(|part| error.to_string().contains(part)), "{error}");
}

#[test]
fn a_growing_jerk_limit_approaches_the_time_without_one() {
    let path = Path::spline(&POINTS).unwrap();
    let ratios = [20.0, 200.0, 1e5]
        .map(|jerk| plan(&limits(2).with_jerk(jerk).unwrap(), &path).duration() / plan(&limits(2), &path).duration());
    assert!(ratios[0] > ratios[1] && ratios[1] > ratios[2] && close(ratios[2], 1.0, 0.005), "{ratios:?}");
}

#[test]
fn a_voltage_limit_with_inductance_is_planned_for_and_reached() {
    let text = "robot = { model = 'two_link', gravity = [0, 0, -9.8] }
        limits = { voltage = 6, motor = { resistance = 1, inductance = 0.01, torque_constant = 1 } }
        path.waypoints = [[0, 0], [1, 0.5], [2, -1]]";
    let job = Job::parse(text, "job.toml").unwrap();
    let motion = kinetempo::plan_job(&job).unwrap();
    assert!(judge(&motion, job.limits(), job.robot().dynamics(), 2000).is_safe(job.limits()));
    assert!(motion.peak_share(Quantity::Voltage, 0).unwrap() > 0.99);
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let jobs = [
        (Planner::Via, 6),
        (Planner::Reach, 3000),
        (Planner::Proximate, 40_000),
        (Planner::Smooth, 100),
        (Planner::Direct, 60),
    ];
    for (planner, count) in jobs {
        let (robot, path) = (Robot::two_link(), Path::free(&canonical_path(5, count, 2)).unwrap());
        let limits = limits(2).with_torque([14.0, 4.0]).unwrap();
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| kinetempo::plan_with(&robot, &limits, &path, &with(planner)).unwrap())
        });
        assert!(one.trajectory() == three.trajectory() && one.work() == three.work(), "{planner}");
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn any_polyline_is_certified_within_its_deviation_and_no_slower_than_with_stops(seed: u64, joints in 1usize..7, blend: bool) {
        let mut draw = Draw::new(seed);
        let ((points, scale), limits) = (draw.polyline(joints), limits(joints));
        let (deviation, options) = (scale * draw.magnitude(1e-5, 2.0), with(if blend { Planner::Blend } else { Planner::Reach }));
        let [rounded, sharp] = [deviation, 0.0].map(|deviation| {
            kinetempo::plan_with(&Robot::with_joints(joints), &limits, &Path::polyline(&points, deviation).unwrap(), &options).unwrap()
        });
        prop_assert!(rounded.duration() <= sharp.duration() * (1.0 + 1e-9));
        prop_assert!(distance(&rounded.at(f64::MAX).position, &points[points.len() - 1]) < 1e-8);
        for step in 0..100 {
            let at = rounded.at(rounded.duration() * f64::from(step) / 100.0).position;
            prop_assert!(distance_to_polyline(&at, &points) <= deviation + 1e-8);
        }
    }
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn jerk_and_torque_rate_limits_on_any_robot_end_certified(seed: u64, joints in 1usize..7) {
        let mut draw = Draw::new(seed);
        let (model, path) = (draw.robot(joints), Path::spline(&draw.waypoints(4, joints, 1.0)).unwrap());
        let limits = draw.torque_limits(&model, (0..=100).map(|step| path.at(path.length() * f64::from(step) / 100.0)));
        let limits = draw.limit(limits, Quantity::TorqueRate, 500.0);
        let limits = draw.limit(limits, Quantity::Jerk, 200.0);
        let motion = kinetempo::plan(&Robot::from(model.clone()), &limits, &path).unwrap();
        prop_assert!(judge(&motion, &limits, Some(&model), 300).is_safe(&limits));
    }
}

#[test]
fn the_short_forms_have_the_rules_of_a_problem() {
    let robot = Robot::puma560();
    let path = Path::spline(&[[0.0; 6], [0.1; 6]]).unwrap();
    let motion = kinetempo::plan(&robot, &limits(6), &path).unwrap();
    assert!(motion.limits().axes() == robot.axes() && motion.warnings()[0].contains("loosens the torque limit"));
    assert!(kinetempo::plan(&Robot::with_joints(3), &limits(6), &path).unwrap_err().is_bad_input());
}

#[test]
fn every_crates_error_converts_to_the_umbrellas() {
    let attempts: [fn() -> Result<(), kinetempo::Error>; 4] = [
        || Ok(kinetempo::Job::parse("[", "job.toml").map(drop)?),
        || Ok(kinetempo::kinematics::Chain::new(Vec::new()).map(drop)?),
        || Ok(kinetempo::Inertia::point_mass(-1.0, [0.0; 3]).map(drop)?),
        || Ok(kinetempo::Arm::with_joints(1).with_coupling(0, 0, 1.0, 0.0).map(drop)?),
    ];
    assert!(attempts.iter().all(|attempt| attempt().unwrap_err().is_bad_input()));
}

#[test]
fn a_curve_is_found_where_the_arm_cannot_be_held_on_the_spline() {
    // From below to above, the arm passes the level, slowly. It can be held there only with its elbow bent.
    let robot = Robot::two_link();
    let mut weights = [0.0; 2];
    robot.dynamics().unwrap().torques(&[0.0; 2], &[0.0; 2], &[0.0; 2], &mut weights).unwrap();
    let limits = Limits::new(2).with_velocity([0.2, 2.0]).unwrap().with_torque([0.95 * weights[0], 1e3]).unwrap();
    let points = [[-1.2, 0.1], [1.2, 0.2]];
    assert!(kinetempo::plan(&robot, &limits, &Path::spline(&points).unwrap()).is_err());
    let motion = kinetempo::plan(&robot, &limits, &Path::free(&points).unwrap()).unwrap();
    assert!(judge(&motion, &limits, robot.dynamics(), 200).is_safe(&limits) && motion.duration() < 12.5);
}
