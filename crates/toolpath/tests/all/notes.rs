use std::f64::consts::{FRAC_PI_2, PI};

use kinetempo_problem::{Limits, ToolPath, ToolRoute, Watch};
use kinetempo_toolpath::{Misreading, Note, Solution};
use nalgebra::{Isometry3, Quaternion, UnitQuaternion, Vector3};

use crate::arms::six_joints;

/// The tool points nearly straight down. Its quaternion is then half a turn about z from itself read in the other order.
const START: [f64; 6] = [-2.56, -1.98, -1.65, -1.11, 1.56, -0.99];

/// The note on `START`, for the pose that `change` makes of its own.
fn note_after(change: impl Fn(Isometry3<f64>) -> Isometry3<f64>) -> Option<Note> {
    let chain = six_joints();
    let pose = change(chain.forward(&START).unwrap());
    let route = ToolRoute::new(ToolPath::lines(&[pose]).unwrap(), START.to_vec());
    Solution::new(&chain, &Limits::new(6), &route, Watch::default()).unwrap().notes().pop()
}

fn turned(angle: f64) -> impl Fn(Isometry3<f64>) -> Isometry3<f64> {
    move |pose| Isometry3::rotation(Vector3::z() * angle) * pose
}

fn scalar_first(pose: Isometry3<f64>) -> Isometry3<f64> {
    let [x, y, z, w] = pose.rotation.coords.into();
    Isometry3::from_parts(pose.translation, UnitQuaternion::new_normalize(Quaternion::new(z, w, x, y)))
}

#[test]
fn a_start_on_the_first_pose_needs_no_note() {
    assert_eq!(note_after(|pose| pose), None);
}

#[test]
fn a_turned_frame_is_told_with_its_angle() {
    for angle in [PI, FRAC_PI_2, -FRAC_PI_2, 0.8] {
        let note = note_after(turned(angle)).unwrap();
        let Note::NotAtStart { hint: Some(Misreading::TurnedFrame(back)), .. } = note else { panic!("{note}") };
        assert!((0.5 * (back + angle)).sin().abs() < 1e-9, "{back} for {angle}");
        assert!(note.to_string().contains("`frame`") && !note.to_string().contains("qw"), "{note}");
    }
}

#[test]
fn a_scalar_first_quaternion_is_told_if_the_position_fits() {
    let note = note_after(scalar_first).unwrap();
    assert!(matches!(note, Note::NotAtStart { hint: Some(Misreading::ScalarFirst), .. }), "{note}");
    assert!(note.to_string().contains("qw, qx, qy, qz"));

    let lower = note_after(|pose| Isometry3::translation(0.0, 0.0, -0.3) * scalar_first(pose));
    assert!(matches!(lower, Some(Note::NotAtStart { hint: None, .. })), "{lower:?}");
}

#[test]
fn a_rough_first_joint_is_named_and_blamed_on_no_frame() {
    let Some(Note::NotAtStart { axis, is, asked, hint }) = note_after(turned(0.1)) else { panic!() };
    assert_eq!((&axis, asked, hint), (&Limits::new(6).axes()[0], START[0], None));
    assert!((is - asked - 0.1).abs() < 1e-5);
}
