use kinetempo_io::{Error, LimitsFile};
use kinetempo_trajectory::{Axis, Interval, Limits, Quantity};

use crate::folder::{Folder, assert_refused, tree};

fn applied(text: &str, joints: &[&str]) -> Result<(Limits, String), Error> {
    let (limits, mut warnings) = (Limits::for_axes(joints.iter().map(|&name| Axis::turning(name))), Vec::new());
    let limits = LimitsFile::parse(text, "limits.yaml")?.apply(limits, &mut warnings)?;
    Ok((limits, warnings.join("\n")))
}

fn with_keys(keys: &str) -> Result<(Limits, String), Error> {
    applied(&format!("joint_limits: {{j: {{has_velocity_limits: true, max_velocity: 2, {keys}}}}}"), &["j"])
}

#[test]
fn a_key_that_loses_no_limit_is_only_a_warning() {
    let harmless = [
        ("has_jerk: false", f64::INFINITY),
        ("has_jerk: ~", f64::INFINITY),
        ("has_jerk: true, max_jerk: 7", 7.0),
        ("has_jerk_limit: true, max_jerk: 7", 7.0),
        ("has_jerk_limits: false, max_jerks: 7", f64::INFINITY),
        ("angle_wrap_around: true", f64::INFINITY),
    ];
    for (keys, jerk) in harmless {
        let (limits, warnings) = with_keys(keys).unwrap();
        assert_eq!([Quantity::Velocity, Quantity::Jerk].map(|it| limits.range(it, 0).upper()), [2.0, jerk]);
        assert!(warnings.contains("is ignored"), "{keys}: {warnings}");
    }
}

#[test]
fn a_slip_that_would_lose_a_limit_is_refused() {
    let slips = [
        ("max_jerks: 7", "max_jerk"),
        ("max_accel: 1", "max_acceleration"),
        ("min_positon: -1", "min_position"),
        ("has_soft_limit: true, soft_upper_limit: 1", "has_soft_limits"),
        ("has_deceleration_limit: true, max_deceleration: 1", "has_deceleration_limits"),
    ];
    for (keys, meant) in slips {
        assert_refused(with_keys(keys), &format!("did you mean `{meant}`"));
    }
}

#[test]
fn a_cause_that_cannot_be_seen_is_named() {
    assert_refused(applied("joint_limits:\n  j:\u{a0}1\n  k: 2", &["j"]), "no-break space");
    assert_refused(applied("# \u{8f}\njoint_limits: {j: {}}", &["j"]), "UTF-8");
}

const FRANKA: &str = "
joint1:
  limit: {lower: -1, upper: 2, velocity: 3, effort: 40}
  position_based_velocity_limits: {velocity_offset: 0.3, deceleration_limit: 6}
joint2:
  limit: {lower: 0, upper: 1, velocity: 0, effort: 50}
";

#[test]
fn frankas_names_match_after_the_arms_prefix() {
    let (limits, warnings) = applied(FRANKA, &["arm_joint1", "arm_joint2", "arm_finger_joint1"]).unwrap();
    let uppers = |quantity| [0, 1, 2].map(|joint| limits.range(quantity, joint).upper());
    assert_eq!(uppers(Quantity::Velocity), [3.0, f64::INFINITY, f64::INFINITY]);
    assert_eq!(uppers(Quantity::Torque), [40.0, 50.0, f64::INFINITY]);
    assert_eq!(limits.range(Quantity::Position, 0), Interval::new(-1.0, 2.0));
    assert!(warnings.contains("`position_based_velocity_limits` are not applied"), "{warnings}");
    assert_refused(applied(FRANKA, &["rail_joint1", "arm_joint1"]), "`arm_`, `rail_`");
    assert_refused(applied(&FRANKA.replace("velocity: 3", "velocty: 3"), &["joint1"]), "did you mean `velocity`");
    assert_refused(applied(&FRANKA.replacen("limit:", "limits:", 1), &["joint1"]), "`limit` of `joint1`");
}

#[test]
fn frankas_efforts_get_a_warning_on_a_robot_without_masses() {
    let folder = Folder::with(&[("arm.urdf", &tree(&["joint1 revolute base a"])), ("limits.yaml", FRANKA)]);
    let job = folder.job("robot.file = 'arm.urdf'\nlimits.file = 'limits.yaml'\npath.waypoints = [[0]]").unwrap();
    assert_eq!(job.limits().range(Quantity::Velocity, 0).upper(), 3.0);
    assert!(job.warnings().iter().any(|warning| warning.contains("`effort` limits are not applied")));
}
