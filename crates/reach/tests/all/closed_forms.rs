use kinetempo_dynamics::Inertia;
use kinetempo_dynamics::kinematics::{Chain, Dh, Joint, JointKind};
use kinetempo_reach::{Dynamics, Limits, Path, Reach};
use kinetempo_testing::{Draw, judge, seeded};
use kinetempo_trajectory::Quantity;
use proptest::prelude::*;

/// A mass of 2 kg on a vertical slide.
fn lift() -> Dynamics {
    let slide = Chain::new(vec![Joint::standard_dh("lift", JointKind::Prismatic, Dh::default()).unwrap()]).unwrap();
    Dynamics::new(slide, vec![Inertia::point_mass(2.0, [0.0; 3]).unwrap()]).unwrap()
}

/// The time of the fastest move from rest to rest.
fn trapezoid(distance: f64, velocity: f64, acceleration: f64, braking: f64) -> f64 {
    let ramps = 0.5 / acceleration + 0.5 / braking;
    let peak = velocity.min((distance / ramps).sqrt());
    distance / peak + peak * ramps
}

fn assert_near_optimum(found: f64, optimum: f64, share: f64) {
    assert!((optimum..=optimum * (1.0 + share)).contains(&found), "{found} s, but the optimum is {optimum} s");
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn a_straight_move_is_the_trapezoid_at_any_scale(seed: u64) {
        let mut draw = Draw::new(seed);
        let [distance, velocity, acceleration, braking] = [(1e-8, 1e3), (1e-3, 1e2), (1e-3, 1e4), (1e-3, 1e4)].map(|(low, high)| draw.magnitude(low, high));
        let limits = Limits::new(1).with_velocity(velocity).unwrap().with_range(Quantity::Acceleration, -braking, acceleration).unwrap();
        let path = Path::spline(&[[0.0], [distance]]).unwrap();
        let profile = Reach::new(&limits).plan(&path).unwrap();
        assert_near_optimum(profile.duration(), trapezoid(distance, velocity, acceleration, braking), 2e-4);
        prop_assert!(profile.points().len() <= 12);
    }
}

#[test]
fn gravity_and_dry_friction_shift_the_accelerations() {
    let (model, path) = (lift().with_coulomb_friction(&[3.0]).unwrap(), Path::spline(&[[0.0], [1.0]]).unwrap());
    let limits = Limits::new(1).with_velocity(1.5).unwrap().with_torque(40.0).unwrap();
    let found = Reach::new(&limits).with_dynamics(&model).plan(&path).unwrap().duration();
    assert_near_optimum(found, trapezoid(1.0, 1.5, 37.0 / 2.0 - 9.81, 43.0 / 2.0 + 9.81), 3e-3);
}

#[test]
fn viscous_friction_and_back_emf_give_the_exponential_approach() {
    // With drag d, full force for t₁ and full braking for t₂ cover v∞·(t₁ − t₂), and
    // exp(t₂·d/m) = 2 − exp(−t₁·d/m).
    let (first, rate) = (1.0_f64, 4.0 / 2.0);
    let second = (2.0 - (-first * rate).exp()).ln() / rate;
    let path = Path::spline(&[[0.0], [10.0 / 4.0 * (first - second)]]).unwrap();
    let level = lift().with_gravity([0.0; 3]).unwrap();
    let viscous = (level.clone().with_viscous_friction(&[4.0]).unwrap(), Limits::new(1).with_torque(10.0).unwrap());
    let back_emf = (level, Limits::new(1).with_back_emf(4.0).unwrap().with(Quantity::StallTorque, 10.0).unwrap());
    for (model, limits) in [viscous, back_emf] {
        let trajectory = Reach::new(&limits).with_dynamics(&model).plan(&path).unwrap().trajectory().unwrap();
        assert_near_optimum(trajectory.duration(), first + second, 3e-3);
        assert!(judge(&trajectory, &limits, Some(&model), 2000).is_safe(&limits));
    }
}

#[test]
fn a_reversal_where_the_tangent_vanishes_is_two_trapezoids() {
    let (limits, path) = (
        Limits::new(1).with_velocity(1.0).unwrap().with_acceleration(2.0).unwrap(),
        Path::spline(&[[0.0], [1.0], [0.0]]).unwrap(),
    );
    let trajectory = Reach::new(&limits).plan(&path).unwrap().trajectory().unwrap();
    assert_near_optimum(trajectory.duration(), 3.0, 3e-3);
    assert!((trajectory.waypoint_times()[1] - 1.5).abs() < 5e-3);
}

#[test]
fn end_speeds_are_met() {
    let (limits, path) =
        (Limits::new(2).with_acceleration(0.8).unwrap(), Path::spline(&[[0.0, 0.0], [3.0, 4.0]]).unwrap());
    let trajectory = Reach::new(&limits).with_speeds(1.0, 2.0).plan(&path).unwrap().trajectory().unwrap();
    // s̈ = ±1, so the peak has ṡ² = (1 + 4 + 2·5)/2.
    assert_near_optimum(trajectory.duration(), 2.0 * 7.5_f64.sqrt() - 3.0, 1e-4);
    assert!(
        (trajectory.at(0.0).velocity[0] - 0.6).abs() < 1e-12 && (trajectory.at(9.0).velocity[1] - 1.6).abs() < 1e-12
    );
}

#[test]
fn tightening_slows_only_the_place_named() {
    let (limits, path) = (
        Limits::new(1).with_velocity(1.0).unwrap().with_acceleration(1.0).unwrap(),
        Path::spline(&[[0.0], [4.0]]).unwrap(),
    );
    let profile = Reach::new(&limits).plan(&path).unwrap();
    let tightened = profile.tightened([(0.5, 0.4)]).unwrap().trajectory().unwrap();
    assert!((tightened.at(0.5).acceleration[0] - 0.9).abs() < 1e-4);
    assert!((tightened.at(tightened.duration() - 1e-9).acceleration[0] + 1.0).abs() < 1e-4);
}

#[test]
fn the_path_acceleration_follows_a_limit_without_steps() {
    // Without a bow, each span's acceleration would fall short by about 1% at one end, and jump back at the next.
    let limits = Limits::new(2).with_acceleration([1.0, 100.0]).unwrap();
    let path = Path::spline(&[[0.0, 0.0], [1.0, 0.3], [2.0, 1.5], [3.0, 1.2]]).unwrap();
    let trajectory = Reach::new(&limits).plan(&path).unwrap().trajectory().unwrap();
    // The first joint alone decides, so it accelerates for half of its way, and brakes for the rest.
    assert!((1.0..1.001).contains(&(trajectory.duration() / (2.0 * 3f64.sqrt()))), "{}", trajectory.duration());
    let is_near_switch = |time: f64| (time / trajectory.duration() - 0.5).abs() < 0.02;
    for state in
        trajectory.samples(0.002).unwrap().filter(|it| !is_near_switch(it.time) && it.time < trajectory.duration())
    {
        assert!((0.99..=1.0).contains(&state.acceleration[0].abs()), "{state:?}");
    }
    assert!(trajectory.pieces() < 190, "{}", trajectory.pieces());
}
