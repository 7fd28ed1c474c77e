use kinetempo_dynamics::Inertia;
use kinetempo_dynamics::kinematics::{Chain, Dh, Joint, JointKind};
use kinetempo_reach::{Dynamics, Error, Limits, Path, Reach};
use kinetempo_testing::judge;

/// A pendulum that takes 10·cos q N·m to hold.
fn pendulum() -> Dynamics {
    let rod =
        Chain::new(vec![Joint::standard_dh("pivot", JointKind::Revolute, Dh { a: 1.0, ..Dh::default() }).unwrap()])
            .unwrap();
    Dynamics::new(rod, vec![Inertia::point_mass(1.0, [0.0; 3]).unwrap()])
        .unwrap()
        .with_gravity([0.0, -10.0, 0.0])
        .unwrap()
}

fn refusal(planner: Reach<'_>, waypoints: &[[f64; 1]]) -> String {
    planner.plan(&Path::spline(waypoints).unwrap()).unwrap_err().to_string()
}

#[test]
fn momentum_carries_the_arm_where_it_cannot_stand_if_the_work_suffices() {
    // From hanging, a torque τ gets past the level if τ·(q + π/2) ≥ 10·(1 + sin q) all along: τ ≥ 7.246.
    let (model, swing) = (pendulum(), [[-std::f64::consts::FRAC_PI_2], [1.5]]);
    let (enough, too_little) = (Limits::new(1).with_torque(7.27).unwrap(), Limits::new(1).with_torque(7.22).unwrap());
    let path = Path::spline(&swing).unwrap();
    let trajectory = Reach::new(&enough).with_dynamics(&model).plan(&path).unwrap().trajectory().unwrap();
    assert!(judge(&trajectory, &enough, Some(&model), 5000).is_safe(&enough));
    assert_eq!(
        refusal(Reach::new(&too_little).with_dynamics(&model), &swing),
        "joint_1 needs 10 N·m to hold the arm 51% of the way from waypoint 1 to 2, but its torque limit is 7.22 N·m, \
         and no speed that it can reach carries it through"
    );
}

#[test]
fn an_end_that_cannot_be_held_is_named() {
    let (model, limits) = (pendulum(), Limits::new(1).with_torque(9.0).unwrap());
    let message = refusal(Reach::new(&limits).with_dynamics(&model), &[[1.5], [0.0]]);
    assert_eq!(message, "joint_1 needs 10 N·m to hold the arm at waypoint 2, but its torque limit is 9 N·m");
}

#[test]
fn a_curve_that_swings_out_of_range_between_waypoints_is_named() {
    let limits = Limits::new(1).with_acceleration(1.0).unwrap().with_position(-1.0, 1.0).unwrap();
    assert!(
        refusal(Reach::new(&limits), &[[0.0], [1.1]])
            .starts_with("joint_1 reaches 1.1 rad at waypoint 2, beyond its position limit of 1 rad")
    );
    assert!(refusal(Reach::new(&limits), &[[-1.0], [1.0], [0.9]]).contains("of the way from waypoint 1 to 2"));
}

#[test]
fn end_speeds_out_of_reach_name_the_limit() {
    let limits = Limits::new(1).with_velocity(3.0).unwrap().with_acceleration(2.0).unwrap();
    let message = |start, end, distance| refusal(Reach::new(&limits).with_speeds(start, end), &[[0.0], [distance]]);
    assert_eq!(
        message(2.5, 0.0, 1.0),
        "a speed of 2.5 at waypoint 1 is out of reach: the acceleration limit of joint_1 allows at most 1.999999"
    );
    assert!(message(0.0, 2.5, 1.0).contains("at waypoint 2 is out of reach: the acceleration limit"));
    assert!(message(3.5, 0.0, 100.0).contains("the velocity limit of joint_1"));
    assert!(message(f64::NAN, 0.0, 1.0).contains("speed at each end"));
}

#[test]
fn limits_that_this_planner_cannot_serve_are_refused() {
    let only_velocity = Limits::new(1).with_velocity(1.0).unwrap();
    assert!(
        refusal(Reach::new(&only_velocity), &[[0.0], [1.0]]).starts_with("nothing bounds the acceleration of joint_1")
    );
    let (smooth, path) = (only_velocity.with_jerk(1.0).unwrap(), Path::spline(&[[0.0], [1.0]]).unwrap());
    assert!(matches!(Reach::new(&smooth).plan(&path), Err(Error::NeedsSmoothness(_))));
}
