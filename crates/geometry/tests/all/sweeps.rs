//! What one sweep between two positions proves, against closed forms.

use kinetempo_geometry::{Against, Follower, Probe, Scene, Solid, TOUCH};
use kinetempo_kinematics::JointKind::{Prismatic, Revolute};
use kinetempo_kinematics::{Chain, Dh, Joint};

use crate::support::{ORIGIN, Soup, X, Y, Z, ball, chain, pose, rail, scene};

/// The two ends of a sweep, and how far each joint strays from the line between them.
type Motion<'a> = [&'a [f64]; 3];

/// Whether the sweep leaves no pair open, and whether it finds a contact in its middle.
fn sifted(scene: &Scene, against: Against, [from, to, strays]: Motion<'_>) -> (bool, bool) {
    let mut probe = Probe::deciding(scene, against);
    let middle: Vec<f64> = from.iter().zip(to).map(|(from, to)| from.midpoint(*to)).collect();
    let [from, middle, to] = [from, &middle, to].map(|position| probe.posture(position).unwrap());
    let ends = [&from, &to];
    let open = probe.sift(&probe.pairs(), &probe.sweep(&ends, strays), (&middle, 0.5));
    (open.is_empty(), probe.contact() == Some(0.5))
}

/// The sweep proves a gap of `within` less than this one, and none of as much more.
#[track_caller]
fn assert_proves(scene: &Scene, against: Against, motion: Motion<'_>, gap: f64, within: f64) {
    let proves = |gap: f64| {
        let scene = match against {
            Against::Obstacles => scene.clone().with_clearance(gap + TOUCH),
            Against::Itself => scene.clone().with_self_clearance(gap + TOUCH),
        };
        sifted(&scene.unwrap(), against, motion).0
    };
    assert_eq!([proves(gap - within), proves(gap + within)], [true, false]);
}

/// Against a flat face, all that is lost of the distance at the nearer end is the bound on the `stray`.
#[track_caller]
fn assert_loses(scene: &Scene, against: Against, motion: Motion<'_>, stray: f64) {
    let at = |position: &[f64]| {
        let clearance = scene.clearance_at(position).unwrap();
        [clearance.from_obstacles, clearance.from_itself][against as usize].as_ref().unwrap().distance + TOUCH
    };
    assert_proves(scene, against, motion, at(motion[0]).min(at(motion[1])) - stray, 1e-10);
}

/// The `scene` with a plane that has this unit `normal`, 10 m from the root.
fn facing(scene: Scene, normal: [f64; 3]) -> Scene {
    scene.with_obstacle("plane", Solid::plane(normal).unwrap().at(normal.map(|it| -10.0 * it)).unwrap()).unwrap()
}

/// For an arm that turns about z and slides along x, so that all of its `stray` counts toward a wall across x.
#[track_caller]
fn assert_strays(scene: Scene, motion: Motion<'_>, stray: f64) {
    assert_loses(&facing(scene, X), Against::Obstacles, motion, stray);
}

fn with_point(arm: &Chain, point: [f64; 3]) -> Scene {
    Scene::new(arm).with_link("point", Some(arm.joints().len() - 1), ball(0.0, point)).unwrap()
}

#[test]
fn an_arc_is_never_proven_further_from_a_wall_than_it_is() {
    let wall = Solid::plane([-1.0, 0.0, 0.0]).unwrap().at([3.0, 0.0, 0.0]).unwrap();
    let scene = with_point(&chain(&[(Revolute, ORIGIN, Z)]), [2.0, 0.0, 0.0]).with_obstacle("wall", wall).unwrap();
    // The bound on the bulge is above the true one by r·Δ⁴/384.
    let spare = 2.0 * 0.2_f64.powi(4) / 384.0;
    assert_proves(&scene, Against::Obstacles, [&[-0.1], &[0.1], &[0.0]], 1.0 - spare, 0.01 * spare);
}

#[test]
fn a_stretched_arm_strays_by_an_eighth_of_its_centripetal_acceleration() {
    let arm = chain(&[(Revolute, Y, Z), (Revolute, [0.7, 0.0, 0.0], Z), (Revolute, [0.4, 0.0, 0.0], Z)]);
    let motion: Motion<'_> = [&[0.1, 0.2, 0.3], &[0.4, 0.7, 0.5], &[0.0; 3]];
    assert_strays(with_point(&arm, [0.3, 0.0, 0.0]), motion, (0.7 * 0.09 + 0.4 * 0.64 + 0.3 * 1.0) / 8.0);
}

#[test]
fn a_joint_off_its_line_adds_that_times_its_lever() {
    let arm = chain(&[(Prismatic, Y, X), (Revolute, Y, Z), (Revolute, [0.7, 0.0, 0.0], Z)]);
    let motion: Motion<'_> = [&[0.0; 3], &[5.0, 0.0, 0.0], &[0.01, 0.02, 0.04]];
    assert_strays(with_point(&arm, [0.4, 0.0, 0.0]), motion, 0.01 + 0.02 * 1.1 + 0.04 * 0.4);
}

#[test]
fn a_slide_on_a_turntable_adds_its_extension_and_the_coriolis_term() {
    let arm = chain(&[(Revolute, ORIGIN, Z), (Prismatic, [0.2, 0.0, 0.0], X)]);
    let lever = 0.3 + 0.2 + 1.5 + 0.01;
    let stray = (0.16 * lever + 2.0 * 0.4 * 0.6) / 8.0 + 0.01;
    for [from, to] in [[0.9, 1.5], [-1.5, -0.9]] {
        assert_strays(with_point(&arm, [0.3, 0.0, 0.0]), [&[0.0, from], &[0.4, to], &[0.0, 0.01]], stray);
    }
}

#[test]
fn the_far_end_of_a_link_in_a_standard_table_counts_toward_the_lever() {
    let joint = |a: f64| Joint::standard_dh(a.to_string(), Revolute, Dh { a, ..Dh::default() }).unwrap();
    let arm = Chain::new(vec![joint(0.7), joint(0.4)]).unwrap();
    assert_strays(with_point(&arm, ORIGIN), [&[0.0; 2], &[0.3, 0.5], &[0.0; 2]], (0.7 * 0.09 + 0.4 * 0.64) / 8.0);
}

#[test]
fn the_lever_reaches_the_furthest_point_of_a_solid() {
    let empty = Scene::new(&chain(&[(Revolute, ORIGIN, Z)]));
    let plate = Soup(vec![[[2.0, 0.0, 0.0], [2.6, 0.0, 0.0], [2.0, 0.8, 0.0]]]).solid().at([0.7, 3.6, 0.0]).unwrap();
    assert_strays(empty.clone().with_link("plate", Some(0), plate).unwrap(), [&[0.0], &[0.0], &[0.1]], 0.55);
    let scene = empty.with_link("ball", Some(0), ball(0.25, [2.0, 0.0, 0.25])).unwrap();
    assert_strays(scene, [&[0.0], &[0.0], &[0.1]], 0.1 * (2.0_f64.hypot(0.25) + 0.25));
}

#[test]
fn between_two_branches_only_the_joints_after_the_fork_count() {
    let mut scene =
        Scene::new(&chain(&[(Revolute, X, Z), (Revolute, [0.5, 0.0, 0.0], Z), (Revolute, [0.7, 0.0, 0.0], Z)]));
    let (origin, axis) = (pose([0.0, 0.3, 0.0], ORIGIN), Z.into());
    let follower = Follower { parent: Some(0), origin, axis, slides: false, leader: 1, factor: -3.0, offset: 1.0 };
    let frame = scene.add_follower(&follower);
    let slab = Solid::cuboid([2.0, 20.0, 20.0]).unwrap().at([11.0, 0.0, 0.0]).unwrap();
    let scene =
        scene.with_link("slab", Some(2), slab).unwrap().with_link("weight", Some(frame), ball(0.0, [0.4, 0.0, 0.0]));

    // From the weight, the way leads through its own joint to the fork, and out along the second and the third.
    let (levers, steps) = ([0.4, 0.4 + 0.3 + 0.5, 0.4 + 0.3 + 0.5 + 0.7], [0.6, 0.2, 0.1]);
    let bend: f64 = (0..9).map(|it| steps[it / 3] * steps[it % 3] * levers[(it / 3).min(it % 3)]).sum();
    let stray = bend / 8.0 + 0.03 * levers[0] + 0.01 * levers[1] + 0.02 * levers[2];
    let motion: Motion<'_> = [&[0.0; 3], &[2.0, 0.2, 0.1], &[0.5, 0.01, 0.02]];
    assert_loses(&scene.unwrap(), Against::Itself, motion, stray);
}

#[test]
fn rounding_is_allowed_for_in_proportion_to_all_lengths() {
    let arm = chain(&[(Prismatic, [1000.0, 0.0, 0.0], X), (Prismatic, [0.0, 700.0, 0.0], X)]);
    let scene = with_point(&arm, [300.0, 0.0, 0.0]);
    let motion: Motion<'_> = [&[500.0, 0.0], &[500.0, 0.0], &[0.0; 2]];
    let per_metre = 256.0 * f64::EPSILON * 6.0;
    // A solid counts with its reach, and twice with how far it was moved.
    let of_the_arm = 1000.0 + 700.0 + 500.0 + 3.0 * 300.0;
    let floor = Solid::plane(Z).unwrap().at([0.0, 0.0, -200.0]).unwrap();
    let alone = scene.clone().with_obstacle("floor", floor).unwrap();
    assert_proves(&alone, Against::Obstacles, motion, 200.0 - per_metre * (of_the_arm + 3.0 * 200.0), 2e-12);

    // The second slide strays toward a wall, and that bound has its own rounding.
    let walled = scene.with_obstacle("wall", Solid::plane(X).unwrap()).unwrap();
    let lost = 1000.0 * (1.0 + 1e-12) + per_metre * (of_the_arm + 1000.0);
    assert_proves(&walled, Against::Obstacles, [motion[0], motion[1], &[0.0, 1000.0]], 1800.0 - lost, 5e-12);
}

#[test]
fn a_box_of_obstacles_is_dropped_whole_only_beyond_its_rounding() {
    // The box is 600 × 800 × 2400 m, and its middle is 2000 m above the root.
    let block = Solid::cuboid([600.0, 800.0, 2400.0]).unwrap().at([0.0, 0.0, 2000.0]).unwrap();
    let scene = scene(&ball(0.0, ORIGIN), &block).with_obstacle("other", block).unwrap();
    let lost = 1e-12 * (3.0 * 2000.0 + 1300.0) + 256.0 * f64::EPSILON * 5.0 * (2000.0 + 1300.0);
    for (gap, work) in [(800.0 - lost - 1e-11, 1), (800.0 - lost + 1e-11, 3)] {
        let scene = scene.clone().with_clearance(gap + TOUCH).unwrap();
        let mut probe = Probe::deciding(&scene, Against::Obstacles);
        probe.look(&probe.pairs(), (&probe.posture(&[0.0]).unwrap(), 0.0));
        assert_eq!(probe.work, work);
    }
}

#[test]
fn an_arm_that_moves_level_loses_nothing_toward_the_floor() {
    let arm = chain(&[(Revolute, Y, Z), (Prismatic, X, Y), (Revolute, X, Z)]);
    let motion: Motion<'_> = [&[0.1, 0.2, 0.3], &[0.4, 0.7, 0.9], &[0.1; 3]];
    assert_loses(&facing(with_point(&arm, X), Z), Against::Obstacles, motion, 0.0);
}

#[test]
fn a_joint_counts_by_the_angle_of_its_axis_which_the_joints_before_it_change() {
    // The first joint starts with a quarter turn, which takes y to −x.
    let arm = chain(&[(Revolute, ORIGIN, Z), (Prismatic, ORIGIN, Y), (Revolute, ORIGIN, Z), (Revolute, ORIGIN, X)]);
    let (start, normal) = (std::f64::consts::FRAC_PI_2, [0.28, 0.0, 0.96]);
    let motion: Motion<'_> = [&[start, 0.0, 0.0, 0.0], &[start + 0.2, 0.5, 0.3, 0.1], &[0.05, 0.1, 0.02, 0.01]];
    // The normal is at a sine of 0.28 from z, at a cosine of 0.28 from the slide, and square to the last axis.
    let (first, next) = (0.28, 0.28 + 0.28 * (0.2 + 0.05));
    let lever = 1.0 + 0.5 + 0.1;
    let bend = 0.1 * 0.1 + next * 0.3 * (0.3 + 2.0 * 0.1) + first * 0.2 * (0.2 * lever + 2.0 * (0.1 + 0.3 + 0.5));
    let stray = bend / 8.0 + 0.01 + next * (0.02 + 0.1) + first * 0.05 * lever;
    assert_loses(&facing(with_point(&arm, Y), normal), Against::Obstacles, motion, stray);
}

#[test]
fn the_direction_is_turned_with_the_link_that_it_is_seen_from() {
    // The first joint has turned the slab's z onto −y, and the second axis with it. The third is square to both.
    let arm = chain(&[(Revolute, ORIGIN, X), (Revolute, ORIGIN, Z), (Revolute, ORIGIN, Y)]);
    let slab = Solid::cuboid([20.0, 20.0, 2.0]).unwrap().at([0.0, 0.0, -11.0]).unwrap();
    let scene = with_point(&arm, X).with_link("slab", Some(0), slab).unwrap().checking_neighbours();
    let start = std::f64::consts::FRAC_PI_2;
    assert_loses(&scene, Against::Itself, [&[start, 0.0, 0.0], &[0.0, 0.5, 0.0], &[0.3, 0.2, 0.1]], 0.1);
}

#[test]
fn rounding_of_a_large_angle_is_allowed_for() {
    let mut scene = Scene::new(&rail());
    let (origin, axis) = (pose(ORIGIN, ORIGIN), Z.into());
    let frame = scene.add_follower(&Follower {
        parent: None,
        origin,
        axis,
        slides: false,
        leader: 0,
        factor: 1e5,
        offset: -3e5,
    });
    let scene = scene.with_link("point", Some(frame), ball(0.0, [5.0, 0.0, 0.0])).unwrap();
    let gap = 10.0 + 5.0 * 5e5_f64.cos() - 5.0 * 4.0 * f64::EPSILON * (5e5 + 3e5);
    assert_proves(&facing(scene, X), Against::Obstacles, [&[-2.0], &[-2.0], &[0.0]], gap, 3e-10);
}

#[test]
fn a_slide_is_proven_as_far_from_an_obstacle_as_its_nearest_point() {
    let (cube, mesh) =
        (Solid::cuboid([1.0; 3]).unwrap(), Soup::block([4.5; 3], [5.5; 3]).solid().at([-5.0; 3]).unwrap());
    for (link, obstacle) in [(&cube, &mesh), (&mesh, &cube)] {
        for (place, gap) in [([2.0, 1.5, 0.0], 0.5), ([5.3, 0.0, -1.4], 0.5), ([-2.25, 0.0, 0.0], 0.25)] {
            let scene = scene(link, &obstacle.clone().at(place).unwrap());
            assert_proves(&scene, Against::Obstacles, [&[-1.0], &[4.0], &[0.0]], gap, 1e-10);
        }
    }
}

#[test]
fn thickness_and_padding_come_off_the_gap_in_a_cluster_too() {
    let scene = scene(&ball(0.25, ORIGIN), &ball(0.5, [1.0, 2.0, 0.0])).with_padding("link", 0.125).unwrap();
    let among_others = scene.clone().with_obstacle("other", ball(0.5, [1.0, 3.0, 0.0])).unwrap();
    for scene in [scene, among_others] {
        assert_proves(&scene, Against::Obstacles, [&[0.0], &[2.0], &[0.01]], 1.125, 1e-10);
    }
}

#[test]
fn a_sweep_through_a_sheet_stays_open_though_its_ends_and_middle_are_clear() {
    for obstacle in [Solid::sheet(X).unwrap(), Soup::faces([0.0, -1.0, -1.0], [1.0; 3], &[0], 1).solid()] {
        let scene = scene(&ball(0.1, ORIGIN), &obstacle);
        for [from, to] in [[-1.0, 3.0], [3.0, -1.0], [-3.0, 1.0]] {
            assert_eq!(sifted(&scene, Against::Obstacles, [&[from], &[to], &[0.0]]), (false, false));
        }
        assert_eq!(sifted(&scene, Against::Obstacles, [&[-3.0], &[-1.0], &[0.0]]), (true, false));
    }
}

#[test]
fn a_body_deep_behind_a_plane_or_across_a_sheet_touches_it() {
    for (obstacle, middle) in [(Solid::plane(X), -5.0), (Solid::sheet(X), 0.125), (Solid::sheet(X), -0.375)] {
        let scene = scene(&Solid::cuboid([1.5; 3]).unwrap(), &obstacle.unwrap());
        assert_eq!(sifted(&scene, Against::Obstacles, [&[middle - 1.0], &[middle + 1.0], &[0.0]]), (false, true));
    }
}

#[test]
fn each_kind_of_pair_has_its_own_clearance() {
    let scene = Scene::new(&rail()).with_clearance(0.25).unwrap().with_self_clearance(0.5).unwrap();
    assert_eq!([Against::Obstacles, Against::Itself].map(|it| Probe::deciding(&scene, it).clearance()), [0.25, 0.5]);
}

#[test]
fn a_stray_that_is_no_number_proves_nothing() {
    for stray in [f64::NAN, f64::INFINITY] {
        let scene = scene(&ball(0.1, ORIGIN), &ball(0.1, [0.0, 9.0, 0.0]));
        assert_eq!(sifted(&scene, Against::Obstacles, [&[0.0], &[1.0], &[stray]]), (false, false));
    }
}

#[test]
fn a_contact_is_a_miss_of_the_clearance_by_half_the_tolerance() {
    let scene = scene(&ball(0.25, ORIGIN), &ball(0.25, Y));
    for (excess, found) in [(0.0, (true, false)), (0.9, (true, false)), (1.1, (false, true))] {
        let scene = scene.clone().with_clearance(0.5 + excess * TOUCH).unwrap();
        assert_eq!(sifted(&scene, Against::Obstacles, [&[-1.0], &[1.0], &[0.0]]), found);
    }
    // A swing is too loose to prove anything by itself.
    let scene =
        with_point(&chain(&[(Revolute, ORIGIN, Z)]), X).with_obstacle("post", ball(0.5, [2.0, 0.0, 0.0])).unwrap();
    for (excess, is_contact) in [(0.4, false), (0.6, true)] {
        let scene = scene.clone().with_clearance(0.5 + excess * TOUCH).unwrap();
        assert_eq!(sifted(&scene, Against::Obstacles, [&[-1.0], &[1.0], &[0.0]]), (false, is_contact));
    }
}

#[test]
fn a_contact_with_a_hull_of_no_size_is_found() {
    let scene = scene(&ball(0.1, ORIGIN), &Soup(vec![[ORIGIN; 3]; 2]).solid());
    assert_eq!(sifted(&scene, Against::Obstacles, [&[-1.0], &[1.0], &[0.0]]), (false, true));
}

#[test]
fn the_bound_lies_below_the_nearest_by_the_slack() {
    let scene = scene(&ball(0.0, ORIGIN), &ball(0.0, [3.0, 0.0, 0.0]));
    for (slack, bound) in [([0.25, 0.125], 2.125), ([0.5, 2.0], 0.0), ([1.0, 0.0], 0.0)] {
        let mut probe = Probe::measuring(&scene, Against::Obstacles, slack);
        probe.look(&probe.pairs(), (&probe.posture(&[0.0]).unwrap(), 0.0));
        assert_eq!((probe.bound(), probe.work), (bound, 1));
    }
}
