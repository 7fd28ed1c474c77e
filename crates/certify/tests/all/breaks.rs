use kinetempo_certify::{Certifier, Dynamics, Fault, Limits, Mismatch, Quantity, Trajectory};
use kinetempo_dynamics::Inertia;
use kinetempo_dynamics::kinematics::{Chain, Dh, Joint, JointKind};
use kinetempo_testing::Draw;

/// Full acceleration for a second and full braking for another, with the second piece `shifted`.
fn bang_bang(shifted: [f64; 2]) -> Trajectory {
    Trajectory::new(1, vec![0.0, 1.0, 2.0], vec![0.0, 0.0, 0.5, 0.5 + shifted[0], 1.0 + shifted[1], -0.5]).unwrap()
}

fn faults(certifier: Certifier<'_>, trajectory: Trajectory) -> Vec<(Fault, Quantity, f64)> {
    let rejection = certifier.certify(trajectory).unwrap().proven().err();
    rejection
        .iter()
        .flat_map(|it| it.findings())
        .map(|finding| (finding.fault, finding.quantity, finding.time))
        .collect()
}

#[test]
fn a_jump_in_position_or_velocity_is_a_violation_without_any_limit() {
    let limits = Limits::new(1);
    let certifier = Certifier::new(&limits).with_rest_at(true, false);
    assert_eq!(faults(certifier, bang_bang([1e-10, 1e-8])), []);
    assert_eq!(faults(certifier, bang_bang([1e-8, 0.0])), [(Fault::Jump, Quantity::Position, 1.0)]);
    assert_eq!(faults(certifier, bang_bang([0.0, 1e-6])), [(Fault::Jump, Quantity::Velocity, 1.0)]);
}

#[test]
fn a_jump_in_acceleration_is_a_violation_under_a_jerk_or_torque_rate_limit() {
    let model = Draw::new(1).robot(1);
    assert_eq!(faults(Certifier::new(&Limits::new(1).with_acceleration(1.1).unwrap()), bang_bang([0.0; 2])), []);
    for limits in [Limits::new(1).with_jerk(1e9).unwrap(), Limits::new(1).with_torque_rate(1e9).unwrap()] {
        let certifier = Certifier::new(&limits).with_dynamics(&model);
        assert_eq!(
            faults(certifier.with_rest_at(false, false), bang_bang([0.0; 2])),
            [(Fault::Jump, Quantity::Acceleration, 1.0)]
        );
        assert_eq!(
            faults(certifier.with_rest_at(true, false), bang_bang([0.0; 2]))[0],
            (Fault::Jump, Quantity::Acceleration, 0.0)
        );
    }
}

#[test]
fn an_end_at_rest_must_be_at_rest() {
    let (limits, moving) = (Limits::new(1), Trajectory::new(1, vec![0.0, 1.0], vec![0.0, 0.0, 1.0]).unwrap());
    assert_eq!(faults(Certifier::new(&limits), moving.clone()), [(Fault::Jump, Quantity::Velocity, 1.0)]);
    assert_eq!(faults(Certifier::new(&limits).with_rest_at(true, false), moving), []);
}

#[test]
fn many_tolerated_jumps_cannot_add_up_to_a_real_one() {
    let staircase = |step: fn(u32) -> f64| {
        Trajectory::new(1, (0..=1000).map(|i| f64::from(i) * 1e-9).collect(), (0..1000).map(step).collect()).unwrap()
    };
    let limits = Limits::new(1);
    assert_eq!(faults(Certifier::new(&limits), staircase(|i| f64::from(i % 2) * 9e-10)), []);
    assert_eq!(faults(Certifier::new(&limits), staircase(|i| f64::from(i) * 9e-10))[0].0, Fault::Jump);
}

#[test]
fn a_position_on_its_limit_is_tolerated_and_no_more() {
    let within =
        |upper| faults(Certifier::new(&Limits::new(1).with_position(0.0, upper).unwrap()), bang_bang([0.0; 2]));
    assert_eq!(within(1.0), []);
    assert_eq!(within(1.0 - 1e-9), [(Fault::Exceeded, Quantity::Position, 2.0)]);
}

#[test]
fn the_arm_must_be_held_where_it_rests() {
    // A mass of 1 kg on a vertical slide sinks away at 2 m/s², which takes less than holding it.
    let slide = Chain::new(vec![Joint::standard_dh("lift", JointKind::Prismatic, Dh::default()).unwrap()]).unwrap();
    let model = Dynamics::new(slide, vec![Inertia::point_mass(1.0, [0.0; 3]).unwrap()]).unwrap();
    let (limits, sinking) =
        (Limits::new(1).with_torque(9.0).unwrap(), Trajectory::new(1, vec![0.0, 1.0], vec![0.0, 0.0, -1.0]).unwrap());
    let certifier = Certifier::new(&limits).with_dynamics(&model);
    assert_eq!(faults(certifier.with_rest_at(false, false), sinking.clone()), []);
    assert_eq!(
        faults(certifier.with_rest_at(true, false), sinking.clone()),
        [(Fault::CannotHold, Quantity::Torque, 0.0)]
    );
    assert_eq!(Certifier::new(&limits).certify(sinking).unwrap_err(), Mismatch::NoDynamics(Quantity::Torque));
}

#[test]
fn a_trajectory_cannot_widen_its_own_tolerances() {
    let limits = Limits::new(1).with_velocity(1.1).unwrap();
    // A last piece of one tick with a huge acceleration, which ends at full speed.
    let tick = f64::EPSILON;
    let coefficients = vec![0.0, 0.0, 0.5, 0.0, 0.5, 1.0, -0.25 / tick, 1.0 / (6.0 * tick * tick)];
    let never_stops = Trajectory::new(1, vec![0.0, 1.0, 1.0 + tick], coefficients).unwrap();
    let far_away = Trajectory::new(1, vec![0.0, 1.0, 2.0], vec![1e13, 1e13 + 0.9]).unwrap();
    assert!(
        [never_stops, far_away].into_iter().all(|trajectory| !faults(Certifier::new(&limits), trajectory).is_empty())
    );
}
