use kinetempo_io::{Job, Urdf};

use crate::folder::{Folder, assert_refused, tree};

const ARM: [&str; 4] = ["a revolute base upper", "b revolute upper fore", "f fixed fore plate", "h fixed plate hand"];
const SLIDERS: [&str; 2] = ["left prismatic hand l", "right prismatic hand r left"];

fn with_hand(hand: &[&str]) -> Urdf {
    Urdf::parse(&tree(&[&ARM, hand].concat()), "arm.urdf").unwrap()
}

fn names(job: &Job) -> Vec<&str> {
    job.limits().axes().iter().map(|axis| axis.name()).collect()
}

#[test]
fn the_flange_is_known_where_fingers_are_plain() {
    let hands: [&[&str]; 4] = [
        &SLIDERS,
        &["jointGripper revolute hand mover"],
        &["k1 revolute hand left_knuckle", "k2 revolute left_knuckle left_finger", "k3 revolute hand thumb"],
        &["gripper continuous hand prop", "left_finger prismatic hand l"],
    ];
    for hand in hands {
        assert_eq!(with_hand(hand).flange(), Some("plate"), "{hand:?}");
    }
    assert_eq!(with_hand(&["t fixed hand tool0", "jaw revolute tool0 j"]).flange(), Some("tool0"));
    assert_eq!(with_hand(&["level revolute hand head b", "jaw revolute head j"]).flange(), Some("head"));
}

#[test]
fn a_wrist_or_a_linkage_is_not_taken_for_a_finger() {
    let ends: [&[&str]; 5] = [
        &[],
        &["gripper_roll revolute hand gripper_link"],
        &["quill prismatic hand q"],
        &["elbow revolute hand e", "rod revolute hand r elbow"],
        &["finger_slide prismatic hand s", "wrist revolute s w"],
    ];
    for end in ends {
        assert_eq!(with_hand(end).flange(), None, "{end:?}");
    }
}

#[test]
fn a_job_has_the_finger_only_if_its_data_do() {
    let message = "joint_names: [a, b, left]\npoints: [{positions: [0, 0, 0], time_from_start: 0},
        {positions: [0, 0, 1], time_from_start: 1}]";
    let urdf = tree(&[&ARM[..], &SLIDERS].concat());
    let folder = Folder::with(&[("arm.urdf", &urdf), ("named.csv", "left,b,a\n0,1,2\n"), ("m.yaml", message)]);
    let job = |rest: &str| folder.job(&format!("robot.file = 'arm.urdf'\n{rest}"));
    assert_eq!(names(&job("path.waypoints = [[0, 1]]").unwrap()), ["a", "b"]);
    assert_eq!(names(&job("path.waypoints = [[0, 1, 0.02]]").unwrap()), ["a", "b", "left"]);
    assert_eq!(names(&job("path.waypoints = 'named.csv'").unwrap()), ["a", "b", "left"]);
    assert_eq!(names(&folder.for_check("robot.file = 'arm.urdf'", "m.yaml").unwrap().0), ["a", "b", "left"]);
    folder.write("named.csv", "left,b,a\n0,1,2\n?,1,2\n");
    assert_refused(job("path.waypoints = 'named.csv'"), "not a finite number");
    assert_refused(job("robot.payload.mass = 1\npath.waypoints = [[0, 1]]"), "one of `fore`, `plate`, `hand`");
}

#[test]
fn two_arms_are_offered_by_their_flanges() {
    let two = with_hand(&[&SLIDERS[..], &["c revolute base other"]].concat());
    assert_eq!(two.flange(), None);
    assert_refused(two.robot(None), "2 chains, which end at `other`, `plate`");
}

#[test]
fn another_simulators_format_is_named() {
    assert_refused(Urdf::parse("<mujoco><worldbody/></mujoco>", "arm.xml"), "MJCF, MuJoCo's format");
    assert_refused(Urdf::parse("<sdf version='1.9'/>", "arm.sdf"), "SDFormat");
}
