use kinetempo_paths::Shape;
use kinetempo_plan::{Arm, Cause, Error, Limits, Options, Path, Planner, Problem, Quantity, solve};
use kinetempo_testing::Draw;
use kinetempo_trajectory::Axis;

fn limits(joints: usize) -> Limits {
    Limits::new(joints).with_velocity(1.0).unwrap().with_acceleration(2.0).unwrap()
}

fn named(names: [&str; 2]) -> Limits {
    Limits::for_axes(names.map(Axis::turning)).with_acceleration(2.0).unwrap()
}

#[test]
fn a_move_that_a_mimic_joint_cannot_make_is_refused() {
    let arm = Arm::with_joints(2).with_coupling(1, 0, -2.0, 0.5).unwrap();
    let problem = |end: f64| Problem::new(arm.clone(), limits(2), Path::free(&[[0.0, 0.5], [1.0, end]]).unwrap());
    assert!(
        problem(1.0)
            .unwrap_err()
            .to_string()
            .contains("is 1 at waypoint 2, but it mimics `joint_1`, which makes it -1.5")
    );
    let state = solve(&problem(-1.5).unwrap()).unwrap().at(0.7);
    assert!((state.position[1] + 2.0 * state.position[0] - 0.5).abs() < 1e-12);

    let mut options = Options::default();
    options.start.velocity = vec![0.1, 0.1];
    assert!(problem(-1.5).unwrap().with_options(options).unwrap_err().to_string().contains("velocity of `joint_2`"));
    let apart = Path::clamped_spline(&[0.0, 1.0], &[[0.0, 0.5], [1.0, -1.5]], &[1.0, 1.0], &[1.0, -2.0]).unwrap();
    assert!(Problem::new(arm.clone(), limits(2), apart).is_err());
    assert!(
        [(0, 1), (1, 0), (2, 0)]
            .iter()
            .all(|&(follower, leader)| arm.clone().with_coupling(follower, leader, 1.0, 0.0).is_err())
    );
}

#[test]
fn numbered_limits_take_the_arms_names_and_looser_ones_get_a_warning() {
    let arm = Arm::from(named(["base", "elbow"]).with_position(-3.0, 3.0).unwrap());
    let path = Path::spline(&[[0.0, 0.0], [9.0, 1.0]]).unwrap();
    let motion = solve(&Problem::new(arm.clone(), limits(2), path.clone()).unwrap()).unwrap();
    assert_eq!(motion.limits().axes()[1].name(), "elbow");
    assert!(motion.warnings()[0].contains("position limit of `base` from ±3 rad to none"), "{:?}", motion.warnings());
    assert!(Problem::new(arm, named(["elbow", "base"]), path).unwrap_err().to_string().contains("the arm's order"));
}

#[test]
fn an_arm_takes_only_a_path_of_its_own_joints() {
    let refusal =
        Problem::new(Arm::with_joints(3), limits(6), Path::spline(&[[0.0; 6], [1.0; 6]]).unwrap()).unwrap_err();
    assert!(refusal.to_string().contains("the robot has 3 joints") && Error::from(refusal).is_bad_input());
}

#[test]
fn a_motion_remembers_what_it_was_proven_against() {
    let (model, mut options) = (Draw::new(1).robot(2), Options::default());
    options.end_speed = 0.5;
    let problem = Problem::new(model.clone(), limits(2), Path::spline(&[[0.0, 0.0], [1.0, 1.0]]).unwrap()).unwrap();
    let motion = solve(&problem.with_options(options.clone()).unwrap()).unwrap();
    assert_eq!(
        (motion.dynamics(), motion.at_rest(), motion.problem().options()),
        (Some(&model), [true, false], &options)
    );
}

#[test]
fn an_option_that_the_planner_does_not_use_gets_a_warning() {
    let mut options = Options::default();
    (options.k, options.seed, options.tolerance) = (Some(0.2), 7, Some(0.01));
    let problem = Problem::new(Arm::with_joints(1), limits(1), Path::spline(&[[0.0], [1.0]]).unwrap()).unwrap();
    assert_eq!(
        solve(&problem.with_options(options).unwrap()).unwrap().warnings(),
        ["the reach planner does not use `seed` or `k`"]
    );
}

#[test]
fn a_start_that_is_too_fast_has_one_cause_in_every_planner() {
    for planner in [Planner::Reach, Planner::Smooth, Planner::Scaling, Planner::Proximate, Planner::Via] {
        let mut options = Options::default();
        (options.planner, options.start_speed) = (Some(planner), 1.5);
        let problem =
            Problem::new(Arm::with_joints(1), limits(1), Path::new(&[[0.0], [4.0]], Shape::Free).unwrap()).unwrap();
        let diagnosis = solve(&problem.with_options(options).unwrap()).unwrap_err().diagnosis();
        assert_eq!(
            (diagnosis.cause, diagnosis.place.map(|place| place.waypoint)),
            (Cause::TooFast, Some(0)),
            "{planner}"
        );
        assert!(
            diagnosis.limit == Some(Quantity::Velocity) || planner == Planner::Proximate,
            "{planner}: {diagnosis:?}"
        );
    }
}

#[test]
fn a_malformed_end_is_refused_before_any_planning() {
    let problem = Problem::new(Arm::with_joints(2), limits(2), Path::free(&[[0.0, 0.0], [1.0, 1.0]]).unwrap()).unwrap();
    for (velocity, message) in [
        (vec![0.1], "each of the 2 joints"),
        (vec![0.0, f64::NAN], "finite"),
        (vec![0.0, -1.2], "beyond its limit of -1 rad/s"),
    ] {
        let mut options = Options::default();
        options.end.velocity = velocity;
        assert!(problem.clone().with_options(options).unwrap_err().to_string().contains(message), "{message}");
    }
}
