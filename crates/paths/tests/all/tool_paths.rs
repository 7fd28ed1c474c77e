use std::f64::consts::{FRAC_PI_2, PI};

use kinetempo_paths::nalgebra::{Isometry3, Vector3};
use kinetempo_paths::{Move, ToolPath};
use kinetempo_testing::{Draw, close, seeded};
use proptest::prelude::*;

fn pose(x: f64, y: f64, turn: f64) -> Isometry3<f64> {
    Isometry3::new(Vector3::new(x, y, 0.0), Vector3::z() * turn)
}

fn steps(path: &ToolPath) -> impl Iterator<Item = f64> {
    (0..=200).map(|step| path.length() * f64::from(step) / 200.0)
}

#[test]
fn a_line_turns_the_tool_in_step() {
    let path = ToolPath::lines(&[pose(0.0, 0.0, 0.0), pose(2.0, 0.0, 1.0)]).unwrap();
    assert!(close(path.pose(0.5).rotation.angle(), 0.25, 1e-12));
}

#[test]
fn an_arc_is_a_circle_at_unit_speed() {
    let path = ToolPath::new(&[pose(1.0, 0.0, 0.0), pose(0.0, 1.0, 0.5), pose(0.0, -1.0, 1.5)], &[Move::Arc]).unwrap();
    assert!(close(path.length(), 1.5 * PI, 1e-12));
    for s in steps(&path) {
        assert!((path.pose(s).translation.vector - Vector3::new(s.cos(), s.sin(), 0.0)).norm() < 1e-12);
    }
    assert!(close(path.pose(FRAC_PI_2).rotation.angle(), 0.5, 1e-12));
}

#[test]
fn a_parabola_has_its_closed_form_length() {
    let path =
        ToolPath::new(&[pose(-1.0, 1.0, 0.0), pose(0.0, 0.0, 0.0), pose(1.0, 1.0, 0.0)], &[Move::Parabola]).unwrap();
    assert!(close(path.length(), 5.0_f64.sqrt() + 0.5 * 2.0_f64.asinh(), 1e-12));
    for at in steps(&path).map(|s| path.pose(s).translation) {
        assert!(close(at.y, at.x * at.x, 1e-12));
    }
}

#[test]
fn an_arc_needs_three_poses_off_one_line() {
    let poses = [pose(0.0, 0.0, 0.0), pose(1.0, 0.0, 0.0), pose(2.0, 0.0, 0.0)];
    assert!(ToolPath::new(&poses, &[Move::Arc]).is_err());
    assert!(ToolPath::new(&poses[..2], &[Move::Arc]).is_err());
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn rounded_corners_are_smooth_and_within_the_deviation(seed: u64) {
        let mut draw = Draw::new(seed);
        let poses: Vec<_> = (0..4).map(|_| pose(draw.between(-1.0, 1.0), draw.between(-1.0, 1.0), draw.between(-1.0, 1.0))).collect();
        let deviation = draw.magnitude(1e-3, 0.5);
        let path = ToolPath::lines(&poses).unwrap().with_rounded_corners(deviation).unwrap();
        for (pose, &knot) in poses.iter().zip(path.pose_knots()) {
            let nearest = path.pose(path.knots()[knot]);
            prop_assert!((nearest.translation.vector - pose.translation.vector).norm() <= deviation * (1.0 + 1e-9));
        }
        for &knot in &path.knots()[1..path.knots().len() - 1] {
            let [before, at, after] = [-1e-7, 0.0, 1e-7].map(|off| path.pose(knot + off).translation.vector);
            prop_assert!((before + after - 2.0 * at).norm() < 1e-10);
        }
    }
}
