//! The clearance at every instant, against closed forms.

use std::f64::consts::{PI, SQRT_2};

use kinetempo_certify::{Certified, Certifier, Contacts, Fault, Finding, Limits, Mimic, Quantity, Trajectory, Verdict};
use kinetempo_geometry::{Scene, Solid};
use kinetempo_kinematics::nalgebra::{Isometry3, Vector3};
use kinetempo_kinematics::{Chain, Joint, JointKind};

/// Two slides, so that the tool is at (q₁, q₂, 0).
fn table(tool: Solid) -> Scene {
    let slide = |name, axis| Joint::new(name, JointKind::Prismatic, Isometry3::identity(), axis).unwrap();
    let chain = Chain::new(vec![slide("x", Vector3::x()), slide("y", Vector3::y())]).unwrap();
    Scene::new(&chain).with_link("tool", Some(1), tool).unwrap()
}

/// So many joints that turn about z, a metre apart.
fn planar(joints: usize) -> Scene {
    let joint = |index: usize| {
        Joint::new(index.to_string(), JointKind::Revolute, [index.min(1) as f64, 0.0, 0.0].into(), Vector3::z())
            .unwrap()
    };
    Scene::new(&Chain::new((0..joints).map(joint).collect()).unwrap())
}

fn ball(radius: f64, x: f64, y: f64) -> Solid {
    Solid::sphere(radius).unwrap().at([x, y, 0.0]).unwrap()
}

fn block(size: [f64; 3], x: f64, y: f64) -> Solid {
    Solid::cuboid(size).unwrap().at([x, y, 0.0]).unwrap()
}

/// A point on the [`table`], and a wall beyond this `y`.
fn wall_at(y: f64) -> Scene {
    let wall = Solid::plane([0.0, -1.0, 0.0]).unwrap().at([0.0, y, 0.0]).unwrap();
    table(ball(0.0, 0.0, 0.0)).with_obstacle("wall", wall).unwrap()
}

/// Straight moves between `corners`, a second for each. A single one has a steady speed, and several stop at each corner.
fn through<const JOINTS: usize>(corners: &[[f64; JOINTS]]) -> Trajectory {
    let shape = if corners.len() == 2 { [1.0, 0.0, 0.0] } else { [0.0, 3.0, -2.0] };
    let polynomial = |from: f64, to: f64| [from].into_iter().chain(shape.map(|term| term * (to - from)));
    let terms = corners.windows(2).flat_map(|ends| (0..JOINTS).flat_map(|it| polynomial(ends[0][it], ends[1][it])));
    Trajectory::new(JOINTS, (0..corners.len()).map(|it| it as f64).collect(), terms.collect()).unwrap()
}

/// The tool goes along x at 1 m/s for this `duration`, with the polynomial `y`.
fn curve(duration: f64, y: &[f64]) -> Trajectory {
    let x = (0..y.len()).map(|power| f64::from(power == 1));
    Trajectory::new(2, vec![0.0, duration], x.chain(y.iter().copied()).collect()).unwrap()
}

fn verdict_within(budget: usize, scene: &Scene, motion: &Trajectory) -> Verdict {
    let limits = Limits::new(motion.joints());
    let certifier = Certifier::new(&limits).with_rest_at(false, false).with_budget(budget);
    certifier.with_scene(scene).certify(motion.clone()).unwrap()
}

fn verdict(scene: &Scene, motion: &Trajectory) -> Verdict {
    verdict_within(2000, scene, motion)
}

#[track_caller]
fn proven(scene: &Scene, motion: &Trajectory) -> Certified {
    verdict(scene, motion).proven().unwrap()
}

#[track_caller]
fn contact(scene: &Scene, motion: &Trajectory) -> Finding {
    let Verdict::Violated(rejection) = verdict(scene, motion) else { panic!("no contact is found") };
    assert_eq!((rejection.worst().fault, rejection.worst().quantity), (Fault::Contact, Quantity::Clearance));
    rejection.worst().clone()
}

/// A clearance that is a little less than the `truth` is proven, a little more is refuted near this `time`, and it is
/// measured within the slack.
#[track_caller]
fn assert_clears(scene: &Scene, motion: &Trajectory, truth: f64, time: f64) {
    let asking = |clearance: f64| scene.clone().with_clearance(clearance).unwrap();
    proven(&asking(truth - 1e-7), motion);
    let found = contact(&asking(truth + 1e-7), motion);
    assert!((found.time - time).abs() < 2e-3 * motion.duration(), "{found}");
    assert!((found.value - truth).abs() < 1e-7 && found.limit == truth + 1e-7, "{found:?}");
    let measured = proven(scene, motion).clearance().unwrap().from_obstacles.clone().unwrap().distance;
    assert!(0.98 * truth - 1.0001e-5 <= measured && measured <= truth, "{measured} for {truth}");
}

#[test]
fn a_contact_of_a_microsecond_is_found_and_its_near_miss_is_proven() {
    // At 1000 m/s, a chord of 1 mm through a ball of 10 cm takes a microsecond.
    let motion = through(&[[-371.3, 0.0], [628.7, 0.0]]);
    let passing = |y: f64| table(ball(0.05, 0.0, 0.0)).with_obstacle("post", ball(0.05, 0.0, y)).unwrap();
    let found = contact(&passing((0.1_f64.powi(2) - 0.0005_f64.powi(2)).sqrt()), &motion);
    assert!((found.time - 0.3713).abs() <= 0.501e-6, "{}", found.time);
    assert_clears(&passing(0.1 + 1e-6), &motion, 1e-6, 0.3713);
}

#[test]
fn a_piece_of_a_microsecond_among_long_ones_is_not_passed_over() {
    for place in 0..7 {
        let (start, length) = (f64::from(place), 0.5_f64.powi(20));
        let breaks = (0..8).map(|it| f64::from(it) - f64::from(it > place) * (1.0 - length)).collect();
        let bump =
            [0.0, 0.0, 16.0 / length.powi(2), -32.0 / length.powi(3), 16.0 / length.powi(4)].map(|it| it / 1024.0);
        let terms = (0..7).flat_map(|piece| [[0.0; 5], if piece == place { bump } else { [0.0; 5] }].concat());
        let motion = Trajectory::new(2, breaks, terms.collect()).unwrap();
        let found = contact(&wall_at(1.0 / 1024.0 - 1e-7), &motion);
        assert!((found.time - start - 0.5 * length).abs() < 1e-8 && found.piece == place as usize, "{found:?}");
        proven(&wall_at(1.0 / 1024.0 + 1e-7), &motion);
    }
}

#[test]
fn a_thin_plate_is_not_jumped() {
    let corners = [[0.3, -1.0, -1.0], [0.3, 0.0, 0.0], [0.3, -1.0, 1.0]];
    for plate in [block([1e-6, 1.0, 1.0], 0.3, -0.5), Solid::mesh(&corners, &[[0, 1, 2]]).unwrap()] {
        let scene = table(ball(0.0, 0.0, 0.0)).with_obstacle("plate", plate).unwrap();
        assert!((contact(&scene, &through(&[[0.0, -1e-6], [1.0, -1e-6]])).time - 0.3).abs() < 1e-6);
        assert_clears(&scene, &through(&[[0.0, 1e-6], [1.0, 1e-6]]), 1e-6, 0.3);
    }
}

#[test]
fn an_edge_that_swings_past_an_edge_is_found() {
    // The bar's far edges are upright, on a circle about the joint. The blade's edge is level, and square to the radius.
    let (radius, tilted) = (1.0_f64.hypot(0.1), Isometry3::rotation(Vector3::y() * 0.25 * PI));
    let swinging = |gap: f64| {
        let blade = block([0.2, 0.5, 0.2], 0.0, 0.0).at(tilted).unwrap().at([radius + gap + 0.1 * SQRT_2, 0.0, 0.0]);
        let scene = planar(1).with_link("bar", Some(0), block([1.0, 0.2, 0.2], 0.5, 0.0)).unwrap();
        scene.with_obstacle("blade", blade.unwrap()).unwrap()
    };
    let (motion, time) = (through(&[[-1.0], [1.0]]), 0.5 * (1.0 - 0.1_f64.atan()));
    assert!((contact(&swinging(-1e-7), &motion).time - time).abs() < 1e-3);
    assert_clears(&swinging(1e-3), &motion, 1e-3, time);
}

/// A box of ±1 whose side toward −x is dented in to a point at x = `tip`.
fn dented(tip: f64) -> Solid {
    let mut vertices: Vec<[f64; 3]> =
        (0..8).map(|it| [1, 2, 4].map(|bit| if it & bit == 0 { -1.0 } else { 1.0 })).collect();
    vertices.push([tip, 0.0, 0.0]);
    let faces = [[1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]];
    let dent = [[0, 4, 8], [4, 6, 8], [6, 2, 8], [2, 0, 8]];
    let triangles: Vec<_> = faces.into_iter().flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]]).chain(dent).collect();
    Solid::mesh(&vertices, &triangles).unwrap()
}

#[test]
fn a_tool_may_reach_into_a_concave_part_until_it_touches() {
    let scene = table(ball(0.1, 0.0, 0.0)).with_obstacle("die", dented(0.0)).unwrap();
    let reaching = |gap: f64| through(&[[-3.0, 0.0], [-(0.1 + gap) * SQRT_2, 0.0], [-2.0, 0.0]]);
    assert_clears(&scene, &reaching(0.01), 0.01, 1.0);
    assert!((contact(&scene, &reaching(-1e-7)).time - 1.0).abs() < 2e-4);
}

#[test]
fn a_motion_wholly_inside_a_mesh_is_a_contact_from_its_start() {
    let motion = through(&[[0.4, 0.0], [0.6, 0.1]]);
    let tool_inside = table(ball(0.1, 0.0, 0.0)).with_obstacle("die", dented(0.0)).unwrap();
    let tool_around = table(dented(0.0)).with_obstacle("chip", ball(0.01, 1.0, 0.0)).unwrap();
    for scene in [tool_inside, tool_around] {
        assert_eq!((contact(&scene, &motion).time, contact(&scene, &motion).value), (0.0, 0.0));
        assert_eq!(Contacts::of(&motion, &scene).first_after(f64::NEG_INFINITY), Some(0.0));
    }
}

#[test]
fn the_arm_is_checked_against_itself_with_its_own_clearance() {
    let scene = planar(2).with_link("base", None, ball(0.2, 0.0, 0.0)).unwrap();
    let scene = scene.with_link("upper", Some(0), ball(0.1, 0.5, 0.0)).unwrap();
    let scene = scene.with_link("hand", Some(1), ball(0.1, 0.6, 0.0)).unwrap().with_clearance(5.0).unwrap();
    // Folded, the hand is 0.4 from the base's middle, however the first joint turns.
    let (motion, asking) =
        (through(&[[0.0, 2.0], [1.0, 4.0]]), |it: f64| scene.clone().with_self_clearance(it).unwrap());
    let found = contact(&asking(0.1 + 1e-7), &motion);
    assert_eq!(found.bodies.as_deref().unwrap(), &["hand", "base"]);
    assert!((found.time - (0.5 * PI - 1.0)).abs() < 1e-3);
    let proof = proven(&asking(0.1 - 1e-7), &motion);
    let clearance = proof.clearance().unwrap();
    assert!((0.1 - 1.1e-7..0.1 - 1.005e-7).contains(&clearance.from_itself.as_ref().unwrap().distance));
    assert_eq!(clearance.from_obstacles, None);
    proven(&asking(0.2).allowing("base", "hand").unwrap(), &motion);
}

#[test]
fn the_finding_names_the_first_contact_and_its_time() {
    let mut scene = table(ball(0.1, 0.0, 0.0));
    for (name, x) in [("last", 8.0), ("first", 1.5), ("middle", 5.0)] {
        scene = scene.with_obstacle(name, block([0.2; 3], x, 0.0)).unwrap();
    }
    let terms = [0.0, 1.0, 5.0].map(|start| [start, 1.0, 0.0, 0.0]).concat();
    let motion = Trajectory::new(2, vec![0.0, 1.0, 5.0, 10.0], terms).unwrap();
    let found = contact(&scene, &motion);
    assert!((1.3 - 1e-9..1.301).contains(&found.time) && found.piece == 1, "{found:?}");
    assert!(found.to_string().starts_with("`tool` touches `first` at 1.30"), "{found}");
    let too_near = contact(&scene.clone().with_clearance(1.5).unwrap(), &motion);
    assert!(
        too_near.time == 0.0 && too_near.to_string().contains("nearer to `first` than the clearance"),
        "{too_near}"
    );

    let contacts = Contacts::of(&motion, &scene);
    for (from, next) in [(0.1, 1.3), (1.4, 1.4), (2.0, 4.8), (5.3, 7.8)] {
        assert!((0.0..1.1e-3).contains(&(contacts.first_after(from).unwrap() - next + 1e-9)), "after {from}");
    }
    assert_eq!(contacts.first_after(8.3), None);
}

#[test]
fn a_search_from_a_time_between_the_finest_cells_finds_nothing_on_a_clear_motion() {
    let (motion, scene) = (through(&[[0.0, 0.0], [1.0, 0.0]]), wall_at(1.0));
    assert_eq!(Contacts::of(&motion, &scene).first_after(0.1), None);
}

#[test]
fn a_touch_at_either_end_or_at_a_standstill_is_a_contact() {
    assert_eq!(contact(&wall_at(1.0), &through(&[[0.0, 1.0], [0.0, 0.0]])).time, 0.0);
    assert!(contact(&wall_at(1.0), &through(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0]])).time > 2.0 - 2e-5);
    let still = Trajectory::stationary(&[0.0, 1.0]).unwrap();
    assert_eq!(contact(&wall_at(1.0), &still).time, 0.0);
    proven(&wall_at(1.0 + 1e-8), &still);
}

#[test]
fn sliding_exactly_on_the_clearance_is_proven() {
    for tool in [block([0.2; 3], 0.0, 0.0), Solid::cylinder(0.1, 0.2).unwrap(), ball(0.1, 0.0, 0.0)] {
        let scene = table(tool).with_obstacle("rail", block([1.0, 0.2, 0.1], 0.0, 0.205)).unwrap();
        proven(&scene.with_clearance(0.005).unwrap(), &through(&[[-1.0, 0.0], [1.0, 0.0]]));
    }
}

#[test]
fn turning_level_over_a_table_exactly_on_the_clearance_takes_little_work() {
    let scene = planar(3).with_link("hand", Some(2), block([0.2; 3], 0.5, 0.0)).unwrap();
    let top = Solid::cuboid([9.0, 9.0, 0.1]).unwrap().at([0.0, 0.0, -0.155]).unwrap();
    let scene = scene.with_obstacle("table", top).unwrap().with_clearance(0.005).unwrap();
    assert!(proven(&scene, &through(&[[0.0; 3], [2.0, -1.0, 3.0], [-1.0, 2.0, 0.0]])).cells() < 50);
}

#[test]
fn each_power_of_time_bulges_from_its_chord() {
    // t − tᵏ/k·p^(1−k) peaks at p, off the middle of any cell.
    for power in [2, 3, 4, 7] {
        for (duration, peak) in [(0.5, 0.35), (3.0, 2.1)] {
            let mut y = vec![0.0; power + 1];
            (y[0], y[1], y[power]) = (-3.0, 1.0, -f64::powi(peak, 1 - power as i32) / power as f64);
            assert_clears(&wall_at(0.0), &curve(duration, &y), 3.0 - peak * (1.0 - 1.0 / power as f64), peak);
        }
    }
    // An odd power has its ends and its middle on the chord.
    assert_clears(
        &wall_at(1.0),
        &curve(2.0, &[0.0, -2.0, 3.0, -1.0]),
        1.0 - 2.0 / 27.0_f64.sqrt(),
        1.0 + 3.0_f64.powf(-0.5),
    );
}

#[test]
fn each_corner_of_a_run_of_pieces_counts() {
    for corner in 1..6 {
        // The tool goes forward, goes back, or returns to its start.
        for along in [[1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0], [3.0, 9.0, -4.0, 8.0, 1.0, 2.0, 2.5], [0.0; 7]] {
            let corners: [_; 7] = std::array::from_fn(|it| [along[it], if it == corner { -1.0 } else { -2.0 }]);
            assert_clears(&wall_at(0.0), &through(&corners), 1.0, corner as f64);
        }
    }
    // A corner that is on the line of its run, but beyond its end.
    assert_clears(&wall_at(9.0), &through(&[[0.0, 1.0], [0.0, 5.0], [0.0, 2.0]]), 4.0, 1.0);
    // The bulge of a piece adds to the corner beside it.
    let terms = [[0.0, 1.0, 0.0], [0.0, 3.0, -2.0], [1.0, 1.0, 0.0], [1.0, -1.0, 0.0]].concat();
    assert_clears(&wall_at(2.0), &Trajectory::new(2, vec![0.0, 1.0, 2.0], terms).unwrap(), 0.875, 0.75);
}

#[test]
fn a_jump_does_not_carry_the_tool_through_a_sheet() {
    let scene = table(ball(0.0, 0.0, 0.0)).with_obstacle("foil", Solid::sheet([0.0, 1.0, 0.0]).unwrap()).unwrap();
    for side in [1.0, -1.0] {
        let motion = Trajectory::new(2, vec![0.0, 1.0, 2.0], vec![0.0, side, 0.0, -side]).unwrap();
        let rejection = verdict(&scene, &motion).proven().unwrap_err();
        assert!(
            rejection.findings().iter().any(|it| it.quantity == Quantity::Clearance && it.fault == Fault::Unproven)
        );
        assert_eq!(rejection.clearance().unwrap().from_obstacles.as_ref().unwrap().distance, 0.0);
    }
}

#[test]
fn what_lies_before_a_jump_is_checked() {
    for side in [1.0, -1.0] {
        // The first piece ends at y = 1, and the second stays at 0.
        let motion = Trajectory::new(2, vec![0.0, 1.0, 2.0], vec![0.0, 0.0, 0.0, side, 0.0, 0.0, 0.0, 0.0]).unwrap();
        let scene = table(ball(0.0, 0.0, 0.0)).with_obstacle("post", ball(0.01, 0.0, 0.9 * side)).unwrap();
        assert!((contact(&scene, &motion).time - 0.89).abs() < 1e-3);
    }
}

#[test]
fn an_uncertain_motion_is_proven_only_with_room_for_its_uncertainty() {
    let motion = through(&[[0.0; 2]; 4]);
    for piece in 0..3 {
        let mut bounds = vec![[0.0; 4]; 6];
        bounds[2 * piece + 1][0] = 1e-10;
        let keeps = |room: f64, bounds: &[[f64; 4]]| {
            let scene = wall_at(1.0).with_clearance(1.0 + 1e-9 - room).unwrap();
            let motion = motion.clone().with_uncertainty(bounds.to_vec());
            verdict_within(0, &scene, &motion).proven().is_ok()
        };
        assert!(keeps(1.1e-10, &bounds) && !keeps(0.9e-10, &bounds) && keeps(0.1e-10, &[[0.0; 4]; 6]));
    }
    let unknown = through(&[[0.0, 0.0], [1.0, 0.0]]).with_uncertainty(vec![[f64::NAN; 4]; 2]);
    assert!(
        verdict_within(0, &wall_at(1.0), &unknown)
            .proven()
            .unwrap_err()
            .findings()
            .iter()
            .any(|it| it.bodies.is_some())
    );
}

#[test]
fn a_mimic_joint_is_also_checked_where_its_leader_has_it() {
    let (limits, motion) = (Limits::new(2), through(&[[0.0, -1e-4], [1.0, 1.0 - 1e-4]]));
    let prove = |scene: &Scene| {
        let required = Certifier::new(&limits).with_rest_at(false, false).with_scene(scene).requirements();
        required
            .with_mimics(vec![Mimic { follower: 1, leader: 0, factor: 1.0, offset: 0.0 }])
            .prove(motion.clone())
            .unwrap()
    };
    assert_eq!(prove(&wall_at(1.0 - 5e-5)).proven().unwrap_err().worst().fault, Fault::Contact);
    let proof = prove(&wall_at(1.0 + 5e-5)).proven().unwrap();
    assert!((3e-5..=5e-5).contains(&proof.clearance().unwrap().from_obstacles.as_ref().unwrap().distance));
}

#[test]
fn a_proof_that_runs_out_of_work_or_range_is_undecided() {
    let scene = planar(1).with_link("moon", Some(0), ball(0.1, 1.0, 0.0)).unwrap();
    let scene = scene.with_obstacle("hub", ball(0.9 - 1e-8, 0.0, 0.0)).unwrap();
    for motion in [through(&[[0.0], [6.0]]), through(&[[0.0], [2e6]]), through(&[[1e100], [0.0]])] {
        let Verdict::Undecided(rejection) = verdict_within(100, &scene, &motion) else { panic!("it is decided") };
        assert_eq!(rejection.worst().bodies.as_deref().unwrap(), &["moon", "hub"]);
        assert!(rejection.cells() < 2100, "{}", rejection.cells());
    }
}

#[test]
fn a_scene_for_another_arm_is_refused() {
    let (limits, scene) = (Limits::new(1), wall_at(1.0));
    assert!(Certifier::new(&limits).with_scene(&scene).certify(through(&[[0.0], [1.0]])).is_err());
}

#[test]
fn ten_thousand_faraway_obstacles_add_little_work() {
    let scene = planar(2).with_link("hand", Some(1), ball(0.1, 1.0, 0.0)).unwrap();
    let mut scene = scene.with_obstacle("post", ball(0.1, 2.21, 0.0)).unwrap();
    let motion = through(&[[-1.0, 0.5], [1.0, -0.5], [2.5, 1.0]]);
    let alone = proven(&scene, &motion).cells();
    for index in 0..10_000 {
        let (radius, angle) = (5.0 + 0.002 * f64::from(index), f64::from(index));
        scene = scene.with_obstacle("stock", ball(0.1, radius * angle.cos(), radius * angle.sin())).unwrap();
    }
    let among_many = proven(&scene, &motion).cells();
    assert!(alone > 5 && among_many < alone + 300, "{alone} and {among_many}");
}
