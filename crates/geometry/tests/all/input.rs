//! Bad input gets an error that says what is wrong.

use kinetempo_geometry::{Error, MOST_TRIANGLES, Scene, Solid};
use kinetempo_kinematics::JointKind::Revolute;
use nalgebra::{Isometry3, Quaternion, UnitQuaternion};

use crate::support::{ORIGIN, Soup, X, Y, Z, ball, chain, rail, scene};

#[test]
fn a_length_must_be_a_number_from_zero_to_a_million() {
    let scene = scene(&ball(0.1, ORIGIN), &ball(1e6, X));
    for bad in [-1e-9, 1.1e6, f64::NAN, f64::INFINITY] {
        assert_eq!(Solid::cuboid([1.0, 1.0, bad]).err(), Some(Error::BadLength("size of a box")));
        assert_eq!(Solid::sphere(bad).err(), Some(Error::BadLength("radius")));
        assert_eq!(Solid::cylinder(1.0, bad).err(), Some(Error::BadLength("length")));
        assert_eq!(scene.clone().with_clearance(bad).err(), Some(Error::BadLength("clearance")));
        assert_eq!(scene.clone().with_self_clearance(bad).err(), Some(Error::BadLength("clearance")));
        assert_eq!(scene.clone().with_padding("link", bad).err(), Some(Error::BadLength("padding")));
    }
}

#[test]
fn a_pose_must_be_finite_and_near() {
    let no_turn = UnitQuaternion::new_unchecked(Quaternion::new(0.0, 0.0, 0.0, 0.0));
    for bad in [[f64::NAN, 0.0, 0.0].into(), [0.0, -2e6, 0.0].into(), Isometry3::from_parts(ORIGIN.into(), no_turn)] {
        assert_eq!(ball(0.1, ORIGIN).at(bad).err(), Some(Error::BadPose("pose")));
    }
    for bad in [ORIGIN, [f64::NAN, 1.0, 0.0], [1e200; 3]] {
        assert_eq!(Solid::plane(bad).err(), Some(Error::BadPose("normal")));
    }
}

#[test]
fn a_mesh_needs_triangles_whose_corners_are_numbers() {
    let vertices = [X, Y, Z, [0.0, f64::NAN, 0.0], [0.0, 0.0, -2e6]];
    assert_eq!(Solid::mesh(&vertices, &[]).err(), Some(Error::EmptyMesh));
    assert!(Solid::mesh(&vertices, &[[0, 1, 2]]).is_ok());
    for bad in 3..6 {
        assert_eq!(Solid::mesh(&vertices, &[[0, 1, 2], [0, 1, bad]]).err(), Some(Error::BadTriangle(1)));
    }
    assert_eq!(Solid::mesh(&[], &vec![[0; 3]; MOST_TRIANGLES + 1]).err(), Some(Error::LargeMesh));
    assert_eq!(Solid::mesh(&[], &vec![[0; 3]; MOST_TRIANGLES]).err(), Some(Error::BadTriangle(0)));
}

#[test]
fn bodies_and_joints_must_exist_and_fit() {
    let (scene, solid) = (|| scene(&ball(0.1, ORIGIN), &ball(0.1, X)), || ball(0.1, Y));
    assert_eq!(scene().with_link("arm", Some(1), solid()).err(), Some(Error::NoSuchJoint(1)));
    assert_eq!(scene().with_obstacle("link", solid()).err(), Some(Error::SameName("link".into())));
    assert_eq!(scene().allowing("link", "ghost").err(), Some(Error::NoSuchBody("ghost".into())));
    assert_eq!(scene().with_carried("tray", Solid::plane(Z).unwrap()).err(), Some(Error::MovingPlane("tray".into())));
}

#[test]
fn a_position_needs_a_usable_number_for_each_joint() {
    for bad in [&[][..], &[0.0, 0.0], &[f64::NAN], &[-2e6]] {
        assert_eq!(Scene::new(&rail()).clearance_at(bad), Err(Error::BadPosition(1)));
    }
}

#[test]
fn an_arm_too_long_for_its_digits_is_refused() {
    for length in [1e20, 1e308] {
        let arm = chain(&[(Revolute, [length, 0.0, 0.0], Z), (Revolute, X, Z), (Revolute, [-length, 0.0, 0.0], Z)]);
        let scene = Scene::new(&arm).with_link("link", Some(2), ball(0.1, ORIGIN)).unwrap();
        assert_eq!(
            scene.with_obstacle("post", ball(0.1, ORIGIN)).unwrap().clearance_at(&[0.0; 3]),
            Err(Error::BadPosition(3))
        );
    }
}

#[test]
fn a_solid_says_its_kind_and_size() {
    for (solid, words) in [
        (Solid::cuboid([0.1, 0.2, 0.3]), "box of 0.1 × 0.2 × 0.3 m"),
        (Solid::sphere(0.123_456), "sphere of radius 0.1235 m"),
        (Solid::capsule(0.1, 0.3), "capsule of radius 0.1 m and length 0.3 m"),
        (Solid::cylinder(0.1, 0.3), "cylinder of radius 0.1 m and length 0.3 m"),
        (Ok(Soup::cube(0.5, 1).solid()), "mesh of 12 triangles, 1 × 1 × 1 m"),
    ] {
        assert_eq!(solid.unwrap().to_string(), words);
    }
}
