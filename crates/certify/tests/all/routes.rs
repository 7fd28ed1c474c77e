//! The distance from a route.

use kinetempo_certify::{Corridor, Fault, Limits, Quantity, Space, Trajectory, Turning};
use kinetempo_dynamics::kinematics::linkage::Linkage;
use kinetempo_dynamics::kinematics::{Chain, Dh, Joint, JointKind};
use kinetempo_testing::{Draw, distance_to_polyline, seeded};
use proptest::prelude::*;

use crate::support::{bumped, in_both_spaces, keeps_to, on_route, polyline, wavy};

/// A slide along z, and a spin about it.
fn screw() -> Space {
    let joints = [("slide", JointKind::Prismatic), ("spin", JointKind::Revolute)];
    let joints = joints.map(|(name, kind)| Joint::standard_dh(name, kind, Dh::default()).unwrap());
    Space::Tool(Linkage::of(&Chain::new(joints.to_vec()).unwrap()), Turning::Whole)
}

/// The pose of the [`screw`].
fn screwed(slide: f64, spin: f64) -> [f64; 7] {
    [0.0, 0.0, slide, 0.0, 0.0, (0.5 * spin).sin(), (0.5 * spin).cos()]
}

#[test]
fn a_bump_of_two_microseconds_is_found() {
    let line = |deviation: f64| {
        keeps_to(&bumped(0.0, 1.0, 1e-7), polyline(&[[0.0, 0.0], [0.3, 0.0], [1.0, 0.0]], &[deviation]))
    };
    assert!(line(1.001e-7).unwrap().peak_share(Quantity::Deviation, 0).unwrap() > 0.998);
    let finding = line(0.999e-7).unwrap_err();
    assert!(
        (finding.fault, finding.quantity) == (Fault::Exceeded, Quantity::Deviation)
            && (finding.time - 0.600_001).abs() < 1e-7
    );
}

#[test]
fn a_waypoint_that_is_left_out_or_passed_out_of_turn_is_named() {
    let straight = bumped(0.0, 1.0, 0.0);
    let missed =
        |points: &[[f64; 2]]| keeps_to(&straight, polyline(points, &[0.01])).err().map(|it| (it.fault, it.to_string()));
    assert_eq!(missed(&[[0.0, 0.0], [0.5, 0.009], [0.49, 0.0], [1.0, 0.0]]), None);
    for (points, name) in [
        (&[[0.0, 0.0], [0.5, 0.0], [0.5, 0.011], [0.5, 0.0], [1.0, 0.0]][..], "waypoint 3"),
        (&[[0.0, 0.0], [0.7, 0.0], [0.3, 0.0], [1.0, 0.0]], "waypoint 3"),
        (&[[0.0, 0.001], [1.0, 0.0]], "waypoint 1"),
        (&[[0.0, 0.0], [1.001, 0.0]], "waypoint 2"),
    ] {
        let (fault, message) = missed(points).unwrap();
        assert!(fault == Fault::Missed && message.contains(name), "{message}");
    }
}

#[test]
fn an_end_has_no_deviation_and_any_other_waypoint_the_smaller_of_its_two() {
    for hints in [&[][..], &[0.0, 0.3, 0.7, 1.0]] {
        let straight = bumped(0.0, 1.0, 0.0).with_waypoint_times(hints.to_vec()).unwrap();
        for (moved, tight) in (0..4).flat_map(|moved| (0..3).map(move |tight| (moved, tight))) {
            let mut points = [[0.0, 0.0], [0.3, 0.0], [0.7, 0.0], [1.0, 0.0]];
            let mut deviations = [0.0101; 3];
            points[moved][1] = 0.01;
            deviations[tight] = 0.0099;
            let verdict = on_route(&straight, &Limits::new(2), polyline(&points, &deviations), false);
            let findings = verdict.proven().err().map_or(Vec::new(), |it| it.findings().to_vec());
            let name = format!("waypoint {}", moved + 1);
            let is_missed = findings.iter().any(|it| it.fault == Fault::Missed && it.to_string().contains(&name));
            let should_be = [0, 3, tight, tight + 1].contains(&moved);
            assert_eq!([is_missed, !findings.is_empty()], [should_be; 2], "{hints:?}, {moved}, {tight}");
        }
    }
}

#[test]
fn a_motion_that_may_stop_passes_the_waypoints_that_it_has_times_for() {
    let is_proven = |hints: &[f64], moved: usize, may_stop: bool| {
        let mut points = [[0.0, 0.0], [0.3, 0.0], [0.7, 0.0], [1.0, 0.0]];
        points[moved][1] = 0.01;
        let corridor = Corridor { tolerances: [1e-3; 2], ..polyline(&points, &[]) };
        let straight = bumped(0.0, 1.0, 0.0).with_waypoint_times(hints.to_vec()).unwrap();
        on_route(&straight, &Limits::new(2), corridor, may_stop).proven().is_ok()
    };
    for hints in [[0.0, 0.3, 0.7, 1.0, 1.0], [0.0, 0.1, 0.2, 0.9, 1.0]] {
        for (count, moved) in (0..=5).flat_map(|count| (0..4).map(move |moved| (count, moved))) {
            let verdicts = [true, false].map(|may_stop| is_proven(&hints[..count], moved, may_stop));
            assert_eq!(verdicts, [moved >= count.max(1), false], "{hints:?}, {count}, {moved}");
        }
    }
}

#[test]
fn a_motion_that_goes_on_after_the_time_of_its_last_waypoint_misses_it() {
    let overshooting = bumped(0.0, 1.0, 0.0).with_waypoint_times(vec![0.0, 0.5]).unwrap();
    let finding = keeps_to(&overshooting, polyline(&[[0.0, 0.0], [0.5, 0.0]], &[1.0])).unwrap_err();
    assert_eq!((finding.fault, finding.time), (Fault::Missed, 1.0));
}

#[test]
fn a_motion_of_no_duration_keeps_to_a_route_of_no_length() {
    let still = Trajectory::stationary(&[1.0, 2.0]).unwrap();
    for corridor in in_both_spaces(polyline(&[[1.0, 2.0]; 3], &[0.0])) {
        assert_eq!(keeps_to(&still, corridor).err(), None);
    }
}

#[test]
fn a_curve_that_is_free_between_its_waypoints_gets_no_bound() {
    let certified = keeps_to(&swerving(0.1), polyline(&[[0.0, 0.0], [0.5, 0.0], [1.0, 0.0]], &[])).unwrap();
    assert_eq!(certified.bounds(Quantity::Deviation, 0), None);
}

#[test]
fn a_piece_is_cut_at_the_vertices_without_being_enclosed_again() {
    // The 64 chords of the parabola (t, t²) are up to 1/(4·64²) from it, which is 6.1·10⁻⁵.
    let parabola = Trajectory::new(2, vec![0.0, 1.0], vec![0.0, 1.0, 0.0, 0.0, 0.0, 1.0]).unwrap();
    let points: Vec<_> = (0..=64).map(|step| f64::from(step) / 64.0).map(|at| [at, at * at]).collect();
    let route = |deviation: f64| in_both_spaces(Corridor { waypoints: vec![0, 64], ..polyline(&points, &[deviation]) });
    for (wide, narrow) in route(3e-3).into_iter().zip(route(6e-5)) {
        let certified = keeps_to(&parabola, wide).unwrap();
        assert!(certified.cells() < 8, "{} cells", certified.cells());
        assert!(certified.bounds(Quantity::Deviation, 0).unwrap().contains(6.1e-5));
        assert_eq!(keeps_to(&parabola, narrow).unwrap_err().fault, Fault::Exceeded);
    }
}

#[test]
fn a_turn_of_the_tool_counts_at_the_same_place_as_its_position() {
    // 1 m with a turn of 1 rad, where the spin lags by up to 0.01 rad.
    let lagging = Trajectory::new(2, vec![0.0, 1.0], vec![0.0, 1.0, 0.0, 0.0, 0.96, 0.04]).unwrap();
    let within = |deviations: [f64; 2]| {
        let corridor = Corridor {
            space: screw(),
            vertices: (0..=500).map(|step| f64::from(step) / 500.0).flat_map(|at| screwed(at, at)).collect(),
            waypoints: vec![0, 500],
            sags: [0.0, 2e-7],
            tolerances: [1e-6; 2],
            deviations: vec![deviations],
        };
        keeps_to(&lagging, corridor).err().map(|finding| finding.fault)
    };
    assert_eq!([within([0.0, 0.0101]), within([0.0101, 0.0]), within([0.0051, 0.005])], [None; 3]);
    assert_eq!([within([0.0, 0.0099]), within([0.0099, 0.0]), within([0.0049, 0.005])], [Some(Fault::Exceeded); 3]);
}

#[test]
fn what_the_chords_may_be_off_by_is_taken_from_the_room() {
    for corridor in in_both_spaces(polyline(&[[0.0, 0.0], [1.0, 0.0]], &[0.01])) {
        let fault = |sag: f64, height: f64| {
            let corridor = Corridor { sags: [sag, 0.0], ..corridor.clone() };
            keeps_to(&swerving(height), corridor).err().map(|finding| finding.fault)
        };
        // The route may lie to either side of its chords, so a violation must pass the room by as much.
        let faults = [0.00959, 0.00961, 0.01039, 0.02].map(|height| fault(0.0004, height));
        assert_eq!(faults, [None, Some(Fault::Unproven), Some(Fault::Unproven), Some(Fault::Exceeded)]);
    }
}

/// The first joint goes from 0 to 1 in a second. With x = 2t − 1, the second is at a multiple of x³ − x⁵, which peaks
/// at this `height`. It is zero at the ends, and so is its quadratic about the middle.
fn swerving(height: f64) -> Trajectory {
    let peak = 0.4 * 0.6_f64.powf(1.5);
    let swerve = [0.0, -4.0, 28.0, -72.0, 80.0, -32.0].map(|term| term * height / peak);
    Trajectory::new(2, vec![0.0, 1.0], [[0.0, 1.0, 0.0, 0.0, 0.0, 0.0], swerve].concat()).unwrap()
}

#[test]
fn a_swerve_that_no_quadratic_shows_is_found() {
    let [joints, position] = in_both_spaces(polyline(&[[0.0, 0.0], [1.0, 0.0]], &[0.01]));
    let upright = polyline(&[screwed(0.0, 0.0), screwed(1.0, 0.0)], &[]);
    let orientation = Corridor { space: screw(), deviations: vec![[0.001, 0.01]], ..upright };
    for (corridor, quantity) in
        [(joints, Quantity::Deviation), (position, Quantity::Deviation), (orientation, Quantity::RotationDeviation)]
    {
        assert!(keeps_to(&swerving(0.00999), corridor.clone()).unwrap().bounds(quantity, 0).unwrap().contains(0.00999));
        let finding = keeps_to(&swerving(0.01001), corridor).unwrap_err();
        assert_eq!((finding.fault, finding.quantity), (Fault::Exceeded, quantity));
    }
}

#[test]
fn every_motion_within_an_uncertainty_must_keep_to_the_route() {
    let route = Corridor { tolerances: [0.01; 2], ..polyline(&[[0.0, 0.0], [1.0, 0.0]], &[0.0]) };
    for corridor in in_both_spaces(route) {
        for (uncertainty, is_proven) in [(0.00039, true), (0.00041, false), (-0.00041, false)] {
            let motion = swerving(0.0096).with_uncertainty(vec![[0.0; 4], [uncertainty, 0.0, 0.0, 0.0]]);
            assert_eq!(keeps_to(&motion, corridor.clone()).is_ok(), is_proven, "{uncertainty}");
        }
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn the_verdict_turns_at_the_sampled_distance(seed: u64, joints in 2usize..=7, legs in 1usize..30) {
        let motion = wavy(&mut Draw::new(seed), joints);
        let at = |time: f64| motion.derivative(0, time).collect::<Vec<_>>();
        let points: Vec<_> = (0..=legs).map(|step| at(step as f64 / legs as f64)).collect();
        let sampled = (0..=3000).map(|step| distance_to_polyline(&at(f64::from(step) / 3000.0), &points)).fold(0.0, f64::max);
        let proven = keeps_to(&motion, polyline(&points, &[1.01 * sampled])).unwrap().bounds(Quantity::Deviation, 0).unwrap();
        prop_assert!(proven.contains(sampled));
        prop_assert_eq!(keeps_to(&motion, polyline(&points, &[0.999 * sampled])).unwrap_err().fault, Fault::Exceeded);
    }
}
