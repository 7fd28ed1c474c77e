//! Distances at one position, against closed forms.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, SQRT_2};

use kinetempo_geometry::{Follower, Scene, Solid};
use kinetempo_kinematics::{Chain, Dh, Joint, JointKind};
use nalgebra::{Point3, Vector3};

use crate::support::{ORIGIN, Soup, X, Y, Z, assert_bounds, ball, nearest, pose, scene};

/// The distance is the `truth` whichever of the two moves, and wherever both are put.
#[track_caller]
fn assert_apart(first: &Solid, second: &Solid, truth: f64) {
    for place in [pose(ORIGIN, ORIGIN), pose([0.7, -1.1, 0.4], [0.4, -0.9, 1.3])] {
        let [first, second] = [first, second].map(|solid| solid.clone().at(place).unwrap());
        let is_plane = second.to_string() == "plane";
        for [link, obstacle] in [[&first, &second], [&second, &first]].into_iter().take(2 - usize::from(is_plane)) {
            let found = nearest(&scene(link, obstacle));
            assert_bounds(found.distance, truth);
            let between = (Vector3::from(found.points[0]) - Vector3::from(found.points[1])).norm();
            assert!(truth == 0.0 || (between - truth).abs() < 1e-8, "the points are {between} apart");
        }
    }
}

#[test]
fn a_ball_is_as_far_from_each_primitive_as_its_closed_form_says() {
    let (block, rod) = (Solid::cuboid([0.6, 1.0, 3.0]).unwrap(), Solid::cylinder(0.5, 3.0).unwrap());
    let (cone, capsule) = (Solid::cone(3.0, 4.0).unwrap(), Solid::capsule(0.5, 3.0).unwrap());
    for (solid, center, truth) in [
        (&block, [1.3, 0.1, 0.2], 1.0),
        (&block, [-0.6, -0.9, 1.0], 0.5),
        (&block, [1.3, -2.5, 3.5], 3.0),
        (&rod, [-0.9, 1.2, 1.0], 1.0),
        (&rod, [0.1, 0.2, -2.5], 1.0),
        (&rod, [0.0, 0.8, 1.9], 0.5),
        (&cone, [0.0, 0.0, 3.0], 1.0),
        (&cone, [0.0, -2.3, 0.6], 1.0),
        (&cone, [3.3, 0.0, -2.4], 0.5),
        (&capsule, [0.6, 0.0, -2.3], 0.5),
        (&ball(0.25, X), [1.0, 3.0, 4.0], 4.75),
    ] {
        assert_apart(&ball(0.125, center), solid, truth - 0.125);
    }
}

#[test]
fn parallel_faces_edges_and_rims_keep_their_gap_down_to_touching() {
    let (cube, rod) = (Solid::cuboid([1.0; 3]).unwrap(), Solid::cylinder(0.5, 1.0).unwrap());
    for gap in [0.25, 1e-7, 0.0] {
        for (first, second, shift, turn) in [
            (&cube, &cube, [0.25, 0.0, 1.0 + gap], ORIGIN),
            (&cube, &cube, [0.0, 0.1, 0.5 + 0.5 * SQRT_2 + gap], [FRAC_PI_4, 0.0, 0.0]),
            (&rod, &rod, [0.25, 0.0, 1.0 + gap], ORIGIN),
            (&rod, &rod, [1.0 + gap, 0.0, 0.25], ORIGIN),
            (&rod, &rod, [1.0 + gap, 0.1, 0.25], [FRAC_PI_2, 0.0, 0.0]),
            (&cube, &rod, [0.1, 1.0 + gap, 0.25], ORIGIN),
        ] {
            assert_apart(first, &second.clone().at(pose(shift, turn)).unwrap(), gap);
        }
    }
}

#[test]
fn a_plane_is_solid_behind_and_a_sheet_is_not() {
    let normal = [0.0, 3.0, 4.0];
    let (plane, sheet) = (Solid::plane(normal).unwrap(), Solid::sheet(normal).unwrap());
    for solid in [Solid::cuboid([1.0; 3]).unwrap(), Soup::cube(0.5, 1).solid()] {
        for (z, from_plane, from_sheet) in [(2.0, 0.9, 0.9), (0.5, 0.0, 0.0), (-0.25, 0.0, 0.0), (-3.0, 0.0, 1.7)] {
            let solid = solid.clone().at([7.0, 0.0, z]).unwrap();
            assert_apart(&solid, &plane, from_plane);
            assert_apart(&solid, &sheet, from_sheet);
        }
    }
}

#[test]
fn a_concave_mesh_is_measured_to_its_triangles() {
    let bin = Soup::faces([1.0; 3], [3.0; 3], &[0, 1, 2, 3, 4], 2).solid();
    assert_apart(&ball(0.25, [2.25, 2.0, 2.5]), &bin, 0.5);
    assert_apart(&Soup::block([1.5, 1.5, 1.125], [2.5, 2.5, 5.0]).solid(), &bin, 0.125);
}

#[test]
fn no_triangle_of_a_large_mesh_is_lost() {
    let solid = Soup::faces([1.0; 3], [3.0; 3], &[0, 1, 2, 3, 4], 8).solid();
    for point in [[0.9, 1.1, 2.9], [2.9, 2.0, 2.5], [1.3, 3.1, 1.2], [2.8, 2.7, 0.9], [2.0, 1.1, 2.0]] {
        assert_bounds(nearest(&scene(&ball(0.0, point), &solid)).distance, 0.1);
    }
}

#[test]
fn triangles_of_no_area_are_segments_and_points() {
    assert_apart(&ball(0.5, [0.5, 2.0, 0.0]), &Soup(vec![[ORIGIN, X, [2.0, 0.0, 0.0]]]).solid(), 1.5);
    assert_apart(&ball(0.5, [0.0, 3.0, 0.0]), &Soup(vec![[Y; 3]; 3]).solid(), 1.5);
    assert_apart(&Solid::cuboid(ORIGIN).unwrap(), &Solid::cylinder(0.0, 1.0).unwrap().at(X).unwrap(), 1.0);
}

#[test]
fn a_distance_is_not_overstated_where_rounding_is_large() {
    let floor = Solid::cuboid([1e6, 1e6, 2.0]).unwrap().at([0.0, 0.0, -1.0]).unwrap();
    let distance = nearest(&scene(&ball(0.25, Z), &floor)).distance;
    assert!((0.75 - 1e-5..0.75 - 1e-7).contains(&distance), "{distance}");
}

#[test]
fn links_carried_parts_and_followers_are_where_the_chain_puts_them() {
    let row = Dh { a: 0.4, alpha: 0.7, d: 0.2, theta: -0.5 };
    let joints = vec![
        Joint::standard_dh("first", JointKind::Revolute, row).unwrap(),
        Joint::standard_dh("second", JointKind::Prismatic, row).unwrap(),
        Joint::new("third", JointKind::Revolute, pose([0.1, 0.2, 0.3], [0.5, 0.1, 0.9]), [1.0, 2.0, 3.0].into())
            .unwrap(),
    ];
    let chain = Chain::new(joints).unwrap().with_tip(pose([0.3, 0.0, 0.1], [0.2, 0.4, 0.0])).unwrap();
    let (position, center) = ([0.8, 0.3, -2.1], [0.1, -0.2, 0.3]);
    let links: Vec<_> = chain.link_poses(&position).unwrap().collect();
    let empty = Scene::new(&chain).with_obstacle("mark", ball(0.0, [3.0; 3])).unwrap();
    let on = |scene: &Scene, joint: usize| scene.clone().with_link("link", Some(joint), ball(0.0, center)).unwrap();

    let mut cases: Vec<_> = (0..3).map(|joint| (on(&empty, joint), links[joint])).collect();
    cases.push((empty.clone().with_carried("part", ball(0.0, center)).unwrap(), chain.forward(&position).unwrap()));
    for (slides, moved) in [(true, pose([0.0, -0.35, 0.0], ORIGIN)), (false, pose(ORIGIN, [0.0, -0.35, 0.0]))] {
        let (mut scene, origin, axis) = (empty.clone(), pose(Y, [0.3, 0.0, 0.2]), Vector3::y() * 2.0);
        let follower = Follower { parent: Some(0), origin, axis, slides, leader: 1, factor: -2.0, offset: 0.25 };
        let frame = scene.add_follower(&follower);
        cases.push((on(&scene, frame), links[0] * origin * moved));
    }
    for (scene, frame) in cases {
        let (found, expected) =
            (scene.clearance_at(&position).unwrap().from_obstacles.unwrap(), frame * Point3::from(center));
        assert!((Point3::from(found.points[0]) - expected).norm() < 1e-12);
        assert_bounds(found.distance, (expected - Point3::from([3.0; 3])).norm());
    }
}
