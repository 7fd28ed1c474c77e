use std::time::Duration;

use kinetempo_io::{JointTrajectory, Point, StagedFile, StoredTrajectory, write_csv, write_json};
use kinetempo_testing::{Draw, distance, seeded};
use kinetempo_trajectory::{Axis, Trajectory};
use proptest::prelude::*;

const AWKWARD: [&str; 6] = ["<script>", "=1+1", "no", "pi", "1e3", "a: \"b\",\\ #c"];

fn axes(names: &[&str]) -> Vec<Axis> {
    names.iter().map(|&name| Axis::turning(name)).collect()
}

fn written(write: impl FnOnce(&mut dyn std::io::Write) -> std::io::Result<()>) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

/// Points every half second on a polynomial of degree 2·`orders` − 1, and that polynomial.
fn sampled(draw: &mut Draw, orders: usize) -> (JointTrajectory, Trajectory) {
    let size = draw.magnitude(1e-9, 10.0);
    let exact = Trajectory::new(6, vec![0.0, 1.5], draw.vector(6 * 2 * orders, size)).unwrap();
    let point = |step: u32| {
        let (mut point, state) = (Point::default(), exact.at(0.5 * f64::from(step)));
        (point.time_from_start, point.positions) = (Duration::from_millis(500) * step, state.position);
        point.velocities = if orders > 1 { state.velocity } else { Vec::new() };
        point.accelerations = if orders > 2 { state.acceleration } else { Vec::new() };
        point
    };
    (JointTrajectory::new(axes(&AWKWARD), (0..4).map(point).collect()), exact)
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn interpolation_gives_back_a_line_a_cubic_or_a_quintic(seed: u64, orders in 1usize..=3) {
        let (message, exact) = sampled(&mut Draw::new(seed), orders);
        let rebuilt = message.interpolated().unwrap();
        for time in [0.1, 0.7, 1.45] {
            prop_assert!(distance(&rebuilt.at(time).position, &exact.at(time).position) < 1e-11);
        }
    }

    #[test]
    fn every_format_reads_back_its_numbers_and_awkward_names(seed: u64) {
        let (message, _) = sampled(&mut Draw::new(seed), 3);
        let (axes, rebuilt) = (&message.axes, message.interpolated().unwrap());
        for (file, text) in [("a.json", written(|out| write_json(out, axes, &rebuilt))), ("a.yaml", written(|out| message.write_yaml(out)))] {
            let stored = StoredTrajectory::parse(&text, file, None).unwrap();
            prop_assert_eq!((&stored.axes, &stored.trajectory), (axes, &rebuilt));
        }
        let table = written(|out| write_csv(out, axes, &rebuilt, 0.5));
        prop_assert!(table.starts_with("time,<script>,'=1+1,no,pi,'1e3,"));
        let stored = StoredTrajectory::parse(&table, "a.csv", Some(axes)).unwrap();
        prop_assert!(distance(&stored.trajectory.at(0.7).position, &rebuilt.at(0.7).position) < 1e-11);
    }
}

#[test]
fn floats_are_written_so_that_yaml_1_1_takes_them_for_numbers() {
    let mut point = Point::default();
    point.positions = vec![1e-7, 2e20, -0.0];
    let text = written(|out| JointTrajectory::new(axes(&["a", "b", "c"]), vec![point]).write_yaml(out));
    assert!(text.contains("positions: [1.0e-7, 2.0e+20, 0.0]") && !text.contains("effort"), "{text}");
}

pub(crate) const ROS_1: &str = "goal:
  trajectory:
    header: {seq: 1, stamp: {secs: 0, nsecs: 0}, frame_id: ''}
    joint_names: [b, a]
    points:
    - {positions: [0, 0], velocities: [0, 0], accelerations: [], effort: [], time_from_start: {secs: 1, nsecs: 0}}
    - {positions: [2, 1], velocities: [0, 0], accelerations: [], effort: [], time_from_start: {secs: 1, nsecs: 500000000}}
---
";

#[test]
fn the_same_cubic_is_read_from_every_layout_in_the_robots_order() {
    let layouts = [
        ("a.yaml", ROS_1),
        (
            "a.json",
            r#"{"format": 1, "joints": ["b", "a"], "breaks": [0, 0.5], "coefficients": [[[0, 0, 24, -32], [0, 0, 12, -16]]]}"#,
        ),
        ("a.csv", "Time (ms);vel_b;vel_a;B;A;Remarks\n100;0;0;0;0;ok\n600;0;0;2;1;ok\n"),
        ("a.csv", "t,q1,q2,qd1,qd2,tau1,tau2\n0,0,0,0,0,5,5\n0.5,1,2,0,0,5,5\n"),
        ("a.csv", "stamp,time_from_start,a,b,a_vel_rad_s,b_vel_rad/s\n100,0,0,0,0,0\n600,0.5,1,2,0,0\n"),
        ("a.csv", "time,a,b,a_velocity,b_velocity\nms,rad,rad,rad/s,rad/s\n0,0,0,0,0\n500,1,2,0,0\n"),
        ("a.csv", "0 0 0 0 0\n0.5 1 2 0 0\n"),
    ];
    for (file, text) in layouts {
        let motion = StoredTrajectory::parse(text, file, Some(&axes(&["a", "b"]))).unwrap().trajectory;
        assert_eq!((motion.duration(), motion.at(0.25).velocity), (0.5, vec![3.0, 6.0]), "{text}");
    }
}

#[test]
fn velocities_take_the_unit_of_their_positions() {
    let stored = StoredTrajectory::parse("time,a (deg),a_velocity\n0,0,180\n1,180,180\n", "a.csv", None).unwrap();
    assert_eq!(stored.trajectory.at(0.5).velocity, [std::f64::consts::PI]);
}

#[test]
fn a_faulty_trajectory_is_refused_with_its_cause() {
    let faults = [
        ("a.yaml", ROS_1.replace("500000000", "0"), "point 2 is not later"),
        ("a.yaml", ROS_1.replace("[2, 1]", "[2]"), "point 2 needs a list of 2"),
        ("a.yaml", ROS_1.replace("[2, 1]", "[2, .nan]"), "no finite number"),
        ("a.yaml", ROS_1.replace("velocities", "velocites"), "did you mean `velocities`"),
        ("a.yaml", ROS_1.replace("---", "    - '...'"), "--full-length"),
        ("a.yaml", ROS_1.replace("[b, a]", "[b, c]"), "the names must be the same"),
        ("a.csv", "a,b\n0,0\n1,1\n".to_owned(), "column headed `time`"),
        ("a.csv", "t,stamp,a,b\n0,0,0,0\n1,9,1,1\n".to_owned(), "just one column"),
        ("a.csv", "%time,a,b\n1.7e18,0,0\n1.8e18,1,1\n".to_owned(), "`time (ms)`"),
        ("a.csv", "t,a,b,a_vel (rad/ms),b_vel\n0,0,0,0,0\n".to_owned(), "`a_vel (rad/ms)` is taken for velocities"),
        (
            "a.csv",
            (0..20).fold("t,a,b,v1,v2\n".to_owned(), |text, ms| text + &format!("{ms},{ms}e-3,0,1,0\n")),
            "far too large",
        ),
        ("a.json", r#"{"format": 2}"#.to_owned(), "upgrade"),
    ];
    for (file, text, message) in faults {
        let error = StoredTrajectory::parse(&text, file, Some(&axes(&["a", "b"]))).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn a_failed_write_leaves_the_old_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("motion.json");
    std::fs::write(&file, "old").unwrap();
    assert!(StagedFile::write(&file, |out| out.write_all(b"half").and(Err(std::io::Error::other("full")))).is_err());
    assert_eq!(
        (std::fs::read_to_string(&file).unwrap().as_str(), folder.path().read_dir().unwrap().count()),
        ("old", 1)
    );
}

#[test]
fn no_file_is_written_that_could_not_be_read_back() {
    let (message, trajectory) = sampled(&mut Draw::new(1), 2);
    for names in [&AWKWARD[..5], &["a", "b", "c", "d", "e", "a"]] {
        let (axes, mut out) = (axes(names), Vec::new());
        assert!(
            write_json(&mut out, &axes, &trajectory).is_err() && write_csv(&mut out, &axes, &trajectory, 0.1).is_err()
        );
        assert!(JointTrajectory::new(axes, message.points.clone()).write_yaml(&mut out).is_err() && out.is_empty());
    }
}

#[test]
fn serde_keeps_a_trajectory_whole_and_checks_what_it_reads() {
    let rebuilt = sampled(&mut Draw::new(1), 3).0.interpolated().unwrap();
    let read: Trajectory = serde_json::from_str(&serde_json::to_string(&rebuilt).unwrap()).unwrap();
    assert_eq!((&read, read.uncertainty()), (&rebuilt, rebuilt.uncertainty()));
    let backward = serde_json::from_str::<Trajectory>(r#"{"joints": 1, "breaks": [0, -1], "coefficients": [0]}"#);
    assert!(backward.unwrap_err().to_string().contains("breaks must start at 0 and increase"));
}
