use kinetempo_io::{ErrorKind, LimitsFile, Robot, Urdf};
use kinetempo_trajectory::{Interval, Limits, Quantity};

const MASS: &str = r#"<inertial><mass value="2"/><origin rpy="0 0 1.5707963267948966"/>
    <inertia ixx="1" iyy="2" izz="2.5" ixy="0" ixz="0" iyz="0"/></inertial>"#;

/// An arm of two joints, with more text in its second link and its second joint.
pub(crate) fn urdf(link: &str, joint: &str) -> String {
    format!(
        r#"<robot name="arm"><link name="base"/><link name="upper">{MASS}</link><link name="fore">{link}</link>
<joint name="a" type="continuous"><parent link="base"/><child link="upper"/><axis xyz="0 0 1"/></joint>
<joint name="b" type="revolute"><parent link="upper"/><child link="fore"/><origin xyz="1 0 0"/>{joint}</joint>
</robot>"#
    )
}

fn robot(link: &str, joint: &str) -> Result<Robot, kinetempo_io::Error> {
    Urdf::parse(&urdf(link, joint), "arm.urdf")?.robot(None)
}

#[test]
fn limits_come_from_every_place_that_states_them_and_zero_is_unknown() {
    let joint = r#"<limit lower="-2" upper="2" effort="0" velocity="3" drake:acceleration="7" jerk="90"/>
        <safety_controller soft_lower_limit="-1.5" soft_upper_limit="2.5"/>"#;
    let limits = robot(MASS, joint).unwrap().limits();
    assert_eq!(limits.range(Quantity::Position, 1), Interval::new(-1.5, 2.0));
    let uppers = [Quantity::Velocity, Quantity::Acceleration, Quantity::Jerk, Quantity::Torque]
        .map(|it| limits.range(it, 1).upper());
    assert_eq!(uppers, [3.0, 7.0, 90.0, f64::INFINITY]);
}

#[test]
fn a_rotated_inertial_frame_turns_the_tensor() {
    let tensor = *robot(MASS, "").unwrap().dynamics().unwrap().links()[0].tensor();
    assert!((tensor.diagonal() - nalgebra::Vector3::new(2.0, 1.0, 2.5)).norm() < 1e-12);
}

#[test]
fn a_body_without_inertia_is_never_silently_massless() {
    assert!(robot("<visual/>", "").unwrap().missing_dynamics().unwrap().contains("`fore`"));
    assert!(robot("", "").unwrap().warnings().iter().any(|warning| warning.contains("mass of `fore`")));
    assert!(robot(MASS, r#"<mimic joint="a"/>"#).unwrap().missing_dynamics().unwrap().contains("mimics"));
}

#[test]
fn a_faulty_urdf_is_refused_with_its_line_and_cause() {
    let faults = [
        (r#"<limit velocity="NaN"/>"#, "not a number"),
        (r#"<limit velocty="1"/>"#, "did you mean `velocity`"),
        (r#"<axis xyz="0,0,1"/>"#, "spaces between numbers"),
    ];
    for (joint, message) in faults {
        let error = robot(MASS, joint).unwrap_err();
        assert!(error.to_string().contains(message) && error.line() == Some(5), "{error}");
    }
    assert_eq!(Urdf::parse(&"<a>".repeat(100_000), "deep.urdf").unwrap_err().kind(), ErrorKind::TooLarge);
}

pub(crate) const LIMITS: &str = "
/**:
  ros__parameters:
    default_velocity_scaling_factor: 0.1
    joint_limits:
      joint_1: {has_velocity_limits: true, max_velocity: !degrees 180, has_effort_limits: true, max_effort: 9}
      joint_2: {has_velocity_limits: false, max_velocity: 1, has_position_limits: true, min_position: -1, max_position: 2}
";

#[test]
fn a_limits_file_sets_and_removes_limits_and_scales_only_on_request() {
    let file = LimitsFile::parse(LIMITS, "limits.yaml").unwrap();
    let limits = file.apply(Limits::new(2).with_velocity(5.0).unwrap(), &mut Vec::new()).unwrap();
    assert_eq!(
        [0, 1].map(|joint| limits.range(Quantity::Velocity, joint).upper()),
        [std::f64::consts::PI, f64::INFINITY]
    );
    assert_eq!(
        (limits.range(Quantity::Torque, 0).upper(), limits.range(Quantity::Position, 1)),
        (9.0, Interval::new(-1.0, 2.0))
    );
    assert_eq!(file.scale(limits).unwrap().range(Quantity::Velocity, 0).upper(), 0.1 * std::f64::consts::PI);
    assert!(LimitsFile::parse(&"[".repeat(100_000), "deep.yaml").is_err());
}
