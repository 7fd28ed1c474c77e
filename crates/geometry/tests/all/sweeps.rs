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

/// The arm keeps to the plane z = 0, so all that is lost of the 10 m to a floor is the bound on its `stray`.
#[track_caller]
fn assert_strays(scene: Scene, motion: Motion<'_>, stray: f64) {
    let floor = Solid::plane(Z).unwrap().at([0.0, 0.0, -10.0]).unwrap();
    assert_proves(&scene.with_obstacle("floor", floor).unwrap(), Against::Obstacles, motion, 10.0 - stray, 1e-10);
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
    let arm = chain(&[(Prismatic, X, Y), (Revolute, Y, Z), (Revolute, [0.7, 0.0, 0.0], Z)]);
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
    let slab = Solid::cuboid([20.0, 20.0, 2.0]).unwrap().at([0.0, 0.0, -11.0]).unwrap();
    let scene =
        scene.with_link("slab", Some(2), slab).unwrap().with_link("weight", Some(frame), ball(0.0, [0.4, 0.0, 0.0]));

    // From the weight, the way leads through its own joint to the fork, and out along the second and the third.
    let (levers, steps) = ([0.4, 0.4 + 0.3 + 0.5, 0.4 + 0.3 + 0.5 + 0.7], [0.6, 0.2, 0.1]);
    let bend: f64 = (0..9).map(|it| steps[it / 3] * steps[it % 3] * levers[(it / 3).min(it % 3)]).sum();
    let stray = bend / 8.0 + 0.03 * levers[0] + 0.01 * levers[1] + 0.02 * levers[2];
    let motion: Motion<'_> = [&[0.0; 3], &[2.0, 0.2, 0.1], &[0.5, 0.01, 0.02]];
    assert_proves(&scene.unwrap(), Against::Itself, motion, 10.0 - stray, 1e-9);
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
    assert_strays(scene, [&[-2.0], &[-2.0], &[0.0]], 5.0 * 4.0 * f64::EPSILON * (5e5 + 3e5));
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
        assert_proves(&scene, Against::Obstacles, [&[0.0], &[2.0], &[0.01]], 1.115, 1e-10);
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
    // The sweep itself is too loose to prove anything here.
    for (excess, is_contact) in [(0.4, false), (0.6, true)] {
        let scene = scene.clone().with_clearance(0.5 + excess * TOUCH).unwrap();
        assert_eq!(sifted(&scene, Against::Obstacles, [&[-1.0], &[1.0], &[0.1]]), (false, is_contact));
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
