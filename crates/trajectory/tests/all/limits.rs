use kinetempo_trajectory::{Amount, DcMotor, Error, Interval, Limits, Mismatch, Quantity};

#[test]
fn limits_may_be_shared_asymmetric_or_removed() {
    let limits =
        Limits::new(2).with_velocity(2.0).unwrap().with_range(Quantity::Acceleration, [-1.0, -2.0], 4.0).unwrap();
    assert_eq!(limits.range(Quantity::Acceleration, 1), Interval::new(-2.0, 4.0));
    assert_eq!(limits.share(Quantity::Acceleration, 1, -1.0), 0.5);
    assert_eq!(limits.share(Quantity::Acceleration, 1, 1.0), 0.25);
    assert!(!limits.with_velocity(f64::INFINITY).unwrap().is_limited(Quantity::Velocity));
}

#[test]
fn a_limit_that_admits_no_motion_names_its_joint() {
    for bad in [0.0, -1.0, f64::NAN] {
        let message = Limits::new(2).with_torque([1.0, bad]).unwrap_err().to_string();
        assert!(message.starts_with("the torque limit of joint_2"), "{message}");
    }
    assert!(matches!(Limits::new(2).with_jerk([1.0]), Err(Error::WrongLength { .. })));
    assert_eq!(Limits::new(1).with(Quantity::Voltage, 24.0), Err(Error::NoMotor("joint_1".into())));
}

#[test]
fn drive_limits_need_a_model_and_inductance_needs_smoothness() {
    let with_motor =
        |inductance| Limits::new(1).with_motors(&[DcMotor::new(2.0, inductance, 4.0)?])?.with(Quantity::Voltage, 24.0);
    assert_eq!(with_motor(0.0).unwrap().check_fit(1, None), Err(Mismatch::NoDynamics(Quantity::Voltage)));
    assert_eq!(with_motor(0.0).unwrap().smoothness_limit(), None);
    assert_eq!(with_motor(0.1).unwrap().smoothness_limit(), Some((Quantity::Voltage, 0)));
}

#[test]
fn amounts_show_enough_digits_to_differ() {
    let (value, limit) = (Amount::new(20.000_03, "N"), Amount::new(20.0, "N"));
    assert_eq!(format!("{value} {value:.0$}", value.digits_beside(limit)), "20 N 20.00003 N");
}

#[test]
fn a_joint_that_does_not_exist_is_not_taken_for_one_without_limits() {
    let (list, array) = (vec![1.0, 2.0], [3.0, 4.0]);
    let (list, array): (&Vec<f64>, &[f64; 2]) = (&list, &array);
    let limits = Limits::new(2).with_velocity(list).unwrap().with_acceleration(array).unwrap();
    assert_eq!(limits.try_range(Quantity::Acceleration, 1).unwrap().upper(), 4.0);
    assert!(limits.try_range(Quantity::Velocity, 2).is_err() && !limits.range(Quantity::Velocity, 2).contains(0.1));
}
