//! No limit vanishes in silence.

use std::f64::consts::{PI, TAU};

use kinetempo_io::{Job, Route};
use kinetempo_trajectory::{Interval, Quantity};

/// A job on one joint with this `kind` and `<limit>`, and `more` elements beside it.
fn job(kind: &str, limit: &str, more: &str, limits_file: &str, keys: &str) -> Job {
    let folder = tempfile::tempdir().unwrap();
    let urdf = format!(
        r#"<robot name="r"><link name="a"/><link name="b"/><joint name="j" type="{kind}"><parent link="a"/>
        <child link="b"/><limit lower="-1" upper="1" {limit}/></joint>{more}</robot>"#
    );
    std::fs::write(folder.path().join("r.urdf"), urdf).unwrap();
    std::fs::write(folder.path().join("l.yaml"), format!("joint_limits: {{j: {{{limits_file}}}}}")).unwrap();
    let path = if keys.contains("path.") { "" } else { "path.waypoints = [[0]]" };
    Job::parse(
        &format!("robot.file = 'r.urdf'\nlimits.file = 'l.yaml'\n{path}\n{keys}"),
        folder.path().join("job.toml"),
    )
    .unwrap()
}

fn revolute(limits_file: &str, keys: &str) -> Job {
    job("revolute", r#"velocity="2""#, "", limits_file, keys)
}

const VENDOR: &str = "has_acceleration_limits: true, max_acceleration: 0.314";

#[test]
fn loosening_or_removing_a_limit_is_told_with_both_values() {
    let changes = [
        (VENDOR, "limits.acceleration = [1.0]", "`j` from ±0.314 rad/s² to ±1 rad/s²"),
        ("", "limits.velocity = inf", "`j` from ±2 rad/s to none"),
        ("", "limits.velocity = 2.00001", "from ±2 rad/s to ±2.00001 rad/s"),
        ("", "limits.position.min = -3", "from ±1 rad to -3…1 rad"),
        ("has_velocity_limits: false", "", "l.yaml: it loosens the velocity limit of `j` from ±2 rad/s to none"),
        ("has_velocity_limits: true, max_velocity: 3", "", "from ±2 rad/s to ±3 rad/s"),
    ];
    for (file, keys, message) in changes {
        let warnings = revolute(file, keys).warnings().concat();
        assert!(warnings.contains(message), "{warnings}");
    }
    assert!(
        revolute(VENDOR, "limits.acceleration = 0.314\nlimits.velocity = 1\nlimits.jerk = 9").warnings().is_empty()
    );
}

#[test]
fn a_placeholder_yields_to_any_real_limit_and_warns_while_it_is_in_use() {
    let [alone, with_file] = ["", VENDOR].map(|file| revolute(file, "limits.placeholder_acceleration = 1"));
    assert_eq!([&alone, &with_file].map(|job| job.limits().range(Quantity::Acceleration, 0).upper()), [1.0, 0.314]);
    assert!(alone.warnings()[0].contains("made-up") && with_file.warnings().is_empty());
}

#[test]
fn a_false_position_switch_keeps_the_descriptions_range() {
    assert_eq!(
        revolute("has_position_limits: false", "").limits().range(Quantity::Position, 0),
        Interval::new(-1.0, 1.0)
    );
}

#[test]
fn a_negative_velocity_is_its_size_and_a_negative_effort_is_told() {
    let job = job("revolute", r#"velocity="-0.5" effort="-1""#, "", "", "");
    assert_eq!(job.limits().range(Quantity::Velocity, 0), Interval::new(-0.5, 0.5));
    assert!(job.warnings()[0].contains("taken as ±0.5") && job.warnings()[1].contains("taken as no limit"));
}

#[test]
fn ros2_control_clamps_are_kept_or_told() {
    let clamped = |interface: &str, max: &str, extra: &str| {
        let control = format!(
            r#"<ros2_control name="c"><joint name="j"><command_interface name="{interface}">{extra}
            <param name="min">-0.75</param><param name="max"> {max} </param></command_interface></joint></ros2_control>"#
        );
        let job = job("revolute", r#"velocity="2""#, &control, "", "");
        (job.limits().range(Quantity::Velocity, 0).upper(), job.warnings().concat())
    };
    assert_eq!(clamped("velocity", "0.5", "").0, 0.5);
    assert_eq!(clamped("velocity", "0.5", r#"<limits enable="false"/>"#), (2.0, String::new()));
    assert!(clamped("position", "0.5", "").1.contains("clamps the position of `j` to -0.75…0.5 rad"));
    assert!(clamped("velocity", "{2*pi}", "").1.contains("not a number"));
}

#[test]
fn a_wrapped_angle_gets_a_warning_and_a_key_unwraps_it() {
    let rows = format!("path.waypoints = [[3.0], [{}], [{}]]", 3.2 - TAU, 3.4 - TAU);
    let last = |kind: &str, key: &str| {
        let job = job(kind, "", "", "", &format!("{rows}\n{key}"));
        let Some(Route::Joints { waypoints, .. }) = job.route() else { panic!("the job has waypoints") };
        (
            (waypoints[2][0] - 3.4).abs() < 1e-12,
            job.warnings().concat().contains("`j` by -6.083 rad on the way to waypoint 2"),
        )
    };
    assert_eq!(last("continuous", ""), (false, true));
    assert_eq!(last("continuous", "path.unwrap = false"), (false, false));
    assert_eq!(last("continuous", "path.unwrap = true"), (true, false));
    assert_eq!(last("revolute", "path.unwrap = ['j']"), (true, false));
    assert!(job("continuous", "", "", "", &format!("path.waypoints = [[0], [{PI}]]")).warnings().is_empty());
}

#[test]
fn a_tables_angle_unit_also_converts_its_limits_on_motion() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let joint = "[[joint]]\nposition = [-90, 180]\nvelocity = 180\ntorque = 180";
    std::fs::write(&file, format!("convention = 'modified'\nangle_unit = 'deg'\n{joint}")).unwrap();
    let limits = kinetempo_io::Robot::from_dh_table(&file).unwrap().limits();
    assert_eq!(
        [Quantity::Position, Quantity::Velocity, Quantity::Torque].map(|it| limits.range(it, 0).upper()),
        [PI, PI, 180.0]
    );
}
