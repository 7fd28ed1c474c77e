//! Which pairs of bodies are checked, and with what padding.

use kinetempo_geometry::{Against, Probe, Scene, Solid};
use kinetempo_kinematics::JointKind::Revolute;

use crate::support::{ORIGIN, X, Z, assert_bounds, ball, chain, nearest, pose, rail, scene};

/// Three joints a metre apart, with a ball on each of these links. Link 0 is the base.
fn arm(links: &[usize]) -> Scene {
    let with = |scene: Scene, &link: &usize| scene.with_link(&link.to_string(), link.checked_sub(1), ball(0.1, ORIGIN));
    links.iter().try_fold(Scene::new(&chain(&[(Revolute, X, Z); 3])), with).unwrap()
}

fn checked(scene: &Scene, against: Against) -> Vec<String> {
    let probe = Probe::deciding(scene, against);
    let mut names: Vec<_> = probe.pairs().iter().map(|pair| probe.names(pair).join("-")).collect();
    names.sort();
    names
}

#[test]
fn all_links_but_neighbours_are_checked() {
    assert_eq!(checked(&arm(&[0, 1, 2, 3]), Against::Itself), ["2-0", "3-0", "3-1"]);
    assert_eq!(checked(&arm(&[3, 2, 1, 0]), Against::Itself), ["2-0", "3-0", "3-1"]);
    assert_eq!(checked(&arm(&[0, 1, 2]).checking_neighbours(), Against::Itself), ["1-0", "2-0", "2-1"]);
}

#[test]
fn a_link_with_no_shape_does_not_part_neighbours() {
    assert_eq!(checked(&arm(&[0, 1, 3]), Against::Itself), ["3-0"]);
}

#[test]
fn a_carried_part_is_checked_against_all_but_the_link_that_holds_it() {
    let scene = arm(&[2, 3]).with_carried("part", ball(0.1, X)).unwrap().with_obstacle("post", ball(0.1, Z)).unwrap();
    assert_eq!(checked(&scene, Against::Itself), ["part-2"]);
    let scene = arm(&[3]).with_attached("hose", Some(1), ball(0.1, X)).unwrap();
    assert_eq!(checked(&scene, Against::Itself), ["3-hose"]);
    let scene = arm(&[]).with_attached("hose", None, ball(0.1, X)).unwrap().with_link("1", Some(0), ball(0.1, X));
    assert_eq!(checked(&scene.unwrap(), Against::Itself), ["1-hose"]);
}

#[test]
fn only_what_moves_is_checked_against_obstacles() {
    let scene = arm(&[0, 1, 2]).with_obstacle("post", ball(0.1, Z)).unwrap();
    assert_eq!(checked(&scene, Against::Obstacles), ["1-post", "2-post"]);
    let scene = arm(&[0]).with_obstacle("post", ball(0.1, Z)).unwrap();
    assert_eq!(scene.clearance_at(&[0.0; 3]).unwrap(), Default::default());
    assert!(!scene.has_moving_shape() && arm(&[1]).has_moving_shape());
}

#[test]
fn allowing_a_pair_leaves_all_others_checked() {
    let scene = arm(&[0, 1, 2, 3]).with_obstacle("post", ball(0.1, Z)).unwrap();
    let allowed = scene.clone().allowing("0", "3").unwrap().allowing("post", "2").unwrap();
    assert_eq!(checked(&allowed, Against::Itself), ["2-0", "3-1"]);
    assert_eq!(checked(&allowed, Against::Obstacles), ["1-post", "3-post"]);
    assert_eq!(checked(&scene, Against::Itself).len(), 3);
}

#[test]
fn a_scene_that_was_used_takes_in_later_changes() {
    let first = scene(&ball(0.0, ORIGIN), &ball(0.5, X));
    assert_bounds(nearest(&first).distance, 0.5);
    let second = first.clone().with_obstacle("nearer", ball(0.75, Z)).unwrap();
    assert_bounds(nearest(&second).distance, 0.25);
    assert!(first == first.clone() && first != second);
    assert_bounds(nearest(&second.allowing("link", "nearer").unwrap()).distance, 0.5);
}

#[test]
fn padding_keeps_only_the_obstacles_away() {
    let scene = arm(&[0, 2]).checking_neighbours().with_obstacle("post", ball(0.2, [2.0, 1.0, 0.0])).unwrap();
    let clearance = scene.with_padding("2", 0.25).unwrap().clearance_at(&[0.0; 3]).unwrap();
    assert_bounds(clearance.from_obstacles.unwrap().distance, 0.45);
    assert_bounds(clearance.from_itself.unwrap().distance, 1.8);
}

#[test]
fn the_nearest_of_many_obstacles_is_found_by_its_far_end() {
    // Each rod lies along y, and each ball is large, so neither is near where its middle is.
    let mut scene = Scene::new(&rail()).with_link("link", Some(0), ball(0.125, ORIGIN)).unwrap();
    for index in 0..8 {
        let x = 4.0 * f64::from(index);
        let rod =
            Solid::cuboid([0.2, 0.2, 6.0]).unwrap().at(pose([x, 4.0, 0.0], [std::f64::consts::FRAC_PI_2, 0.0, 0.0]));
        let solid = if index % 2 == 0 { rod.unwrap() } else { ball(2.0, [x, 3.0, 0.0]) };
        scene = scene.with_obstacle(&index.to_string(), solid).unwrap();
    }
    let scene = scene.with_obstacle("floor", Solid::plane(Z).unwrap().at([90.0, 0.0, -1.01]).unwrap()).unwrap();
    for index in 0..8 {
        let found = scene.clearance_at(&[4.0 * f64::from(index)]).unwrap().from_obstacles.unwrap();
        assert_bounds(found.distance, 0.875);
        assert_eq!(found.bodies[1], index.to_string());
    }
    assert_eq!(scene.clearance_at(&[-9.0]).unwrap().from_obstacles.unwrap().bodies[1], "floor");
}

#[test]
fn a_scene_lists_what_it_was_given() {
    let mut scene = arm(&[1, 2, 1]).with_clearance(0.25).unwrap();
    scene.warn("link 3 has no shape".to_owned());
    assert_eq!(scene.warnings(), ["link 3 has no shape"]);
    assert_eq!(Vec::from_iter(scene.names()), ["1", "2"]);
    assert_eq!(Vec::from_iter(scene.solids().map(|solid| solid.0)), ["1", "2", "1"]);
    assert_eq!((scene.has("2"), scene.has("3"), scene.clearances()), (true, false, [0.25, 0.0]));
}
