//! Speeds and deviations that differ from one move of a route to the next.

use kinetempo_certify::{Certified, Corridor, Fault, Finding, Limits, Quantity, Trajectory};

use crate::support::{gantry, in_both_spaces, keeps_to, lift, on_route, polyline};

/// A slide brakes from 2 m/s to rest in 1 m. It passes the waypoint at 0.75 m after 0.5 s, at 1 m/s, and claims `times`.
fn braking(speeds: [f64; 2], times: &[f64]) -> Result<Certified, Finding> {
    let motion = Trajectory::new(1, vec![0.0, 1.0], vec![0.0, 2.0, -1.0]).unwrap();
    let limits = Limits::new(1).with_move_speeds(lift().chain(), &speeds).unwrap();
    let route = Corridor { tolerances: [1e-6; 2], ..polyline(&[[0.0], [0.75], [1.0]], &[0.0]) };
    let verdict = on_route(&motion.with_waypoint_times(times.to_vec()).unwrap(), &limits, route, false);
    verdict.proven().map_err(|it| it.worst().clone())
}

#[test]
fn false_waypoint_times_do_not_lend_a_move_the_speed_of_another() {
    for times in [&[0.0, 0.5, 1.0][..], &[0.0, 0.9, 1.0], &[0.0], &[0.0, 1.0], &[0.0, 0.9, 0.95, 1.0]] {
        let found = braking([3.0, 0.5], times).err().map(|it| (it.fault, it.quantity));
        assert_eq!(found, Some((Fault::Exceeded, Quantity::ToolSpeed)), "{times:?}");
        let kept = braking([3.0, 1.01], times).unwrap();
        assert!(
            (kept.waypoint_times()[1] - 0.5).abs() < 1e-5 && kept.peak_share(Quantity::ToolSpeed, 0).unwrap() > 0.99
        );
    }
}

#[test]
fn the_faster_move_gets_the_time_near_a_waypoint_and_only_passed_waypoints_get_times() {
    let steady = Trajectory::new(1, vec![0.0, 1.0], vec![0.0, 1.0]).unwrap();
    for (speeds, expected) in [([3.0, 2.0], 0.51), ([2.0, 3.0], 0.49)] {
        let limits = Limits::new(1).with_move_speeds(lift().chain(), &speeds).unwrap();
        for (end, count) in [(1.0, 3), (2.0, 2)] {
            let route = Corridor { tolerances: [0.01; 2], ..polyline(&[[0.0], [0.5], [end]], &[0.0]) };
            let motion = steady.clone().with_waypoint_times(vec![0.0, 0.9]).unwrap();
            let certified = on_route(&motion, &limits, route, end > 1.0).proven().unwrap();
            let times = certified.waypoint_times();
            assert!(times.len() == count && (times[1] - expected).abs() < 1e-9, "{times:?}");
        }
    }
}

/// A second that starts and ends at rest at zero, and has this `height` in the middle.
fn bulge(height: f64) -> [f64; 5] {
    [0.0, 0.0, 16.0 * height, -32.0 * height, 16.0 * height]
}

/// From (0, 0) to (1, 0) and back, with a bulge to the side on each way.
fn there_and_back(bulges: [f64; 2], deviations: [f64; 2]) -> Result<Certified, Finding> {
    let pieces = [[0.0, 2.0, -1.0, 0.0, 0.0], bulge(bulges[0]), [1.0, 0.0, -1.0, 0.0, 0.0], bulge(bulges[1])];
    let motion = Trajectory::new(2, vec![0.0, 1.0, 2.0], pieces.as_flattened().to_vec()).unwrap();
    keeps_to(&motion, polyline(&[[0.0, 0.0], [1.0, 0.0], [0.0, 0.0]], &deviations))
}

#[test]
fn a_move_does_not_borrow_the_deviation_of_one_beside_it() {
    assert!(there_and_back([0.04, 0.0009], [0.05, 0.001]).is_ok());
    assert!(there_and_back([0.0009, 0.04], [0.001, 0.05]).is_ok());
    for deviations in [[0.05, 0.001], [0.001, 0.05]] {
        assert_eq!(there_and_back([0.04; 2], deviations).err().map(|it| it.quantity), Some(Quantity::Deviation));
    }
}

/// The first joint goes steadily between `places`, which it has at the `breaks`, and the second has a bulge in each piece.
fn bulging(breaks: &[f64], places: &[f64], heights: &[f64]) -> Trajectory {
    let piece = |piece: usize| {
        let duration = breaks[piece + 1] - breaks[piece];
        let joints = [[places[piece], places[piece + 1] - places[piece], 0.0, 0.0, 0.0], bulge(heights[piece])];
        joints.map(|terms| (0..).zip(terms).map(move |(power, term)| term / duration.powi(power)))
    };
    Trajectory::new(2, breaks.to_vec(), (0..heights.len()).flat_map(piece).flatten().collect()).unwrap()
}

#[test]
fn a_waypoint_within_a_few_digits_of_a_break_leaves_each_piece_its_own_room() {
    for (start, digits) in [0.1, 0.3, 0.7].into_iter().flat_map(|start| (-2..=2).map(move |digits| (start, digits))) {
        let time = f64::from_bits(1.0_f64.to_bits().wrapping_add_signed(digits));
        for (heights, deviations) in [([0.0, 0.01, 0.1], [0.01, 0.2]), ([0.0, 0.1, 0.01], [0.2, 0.01])] {
            let motion = bulging(&[0.0, start, 1.0, 2.0], &[0.0, start, 1.0, 0.0], &heights);
            let motion = motion.with_waypoint_times(vec![0.0, time, 2.0]).unwrap();
            // The route turns back, so the legs of both moves are as near.
            let route =
                |factor: f64| polyline(&[[0.0, 0.0], [1.0, 0.0], [0.0, 0.0]], &deviations.map(|it| it * factor));
            let verdicts = [1.1, 0.9].map(|factor| in_both_spaces(route(factor)).map(|it| strays(&motion, it, false)));
            assert_eq!(verdicts, [[false; 2], [true; 2]], "{start}, {time}, {deviations:?}");
        }
    }
}

/// Whether the proof has a finding on the deviation.
fn strays(motion: &Trajectory, corridor: Corridor, may_stop: bool) -> bool {
    let rejection = on_route(motion, &Limits::new(motion.joints()), corridor, may_stop).proven().err();
    rejection.is_some_and(|it| it.findings().iter().any(|finding| finding.quantity == Quantity::Deviation))
}

#[test]
fn a_motion_that_stops_early_has_only_the_room_of_the_move_that_it_is_on() {
    let there_and_back = polyline(&[[0.0, 0.0], [1.0, 0.0], [3.0, 0.0], [0.0, 0.0]], &[0.2, 0.01, 0.2]);
    for (height, is_proven) in [(0.0099, true), (0.0101, false)] {
        let motion = bulging(&[0.0, 1.0, 2.0], &[0.0, 1.0, 2.0], &[0.1, height]);
        let motion = motion.with_waypoint_times(vec![0.0, 1.0]).unwrap();
        assert_eq!(strays(&motion, there_and_back.clone(), true), !is_proven);
        assert!(strays(&motion, there_and_back.clone(), false));
    }
}

#[test]
fn the_speeds_and_the_deviations_hold_for_the_same_times() {
    // The motion passes the waypoint at 1 s, strays by 0.1, is back on it at 2 s, and leaves it for good. The first move
    // is the faster, so it may be given the time until then, but only the second has room to stray.
    let still = [1.0, 0.0, 0.0, 0.0, 0.0];
    let pieces = [[0.0, 2.0, -1.0, 0.0, 0.0], [0.0; 5], still, bulge(0.1), [1.0, 0.0, 1.0, 0.0, 0.0], [0.0; 5]];
    let motion = Trajectory::new(2, vec![0.0, 1.0, 2.0, 3.0], pieces.as_flattened().to_vec()).unwrap();
    let limits = Limits::new(2).with_move_speeds(&gantry(), &[3.0, 2.1]).unwrap();
    let route = polyline(&[[0.0, 0.0], [1.0, 0.0], [2.0, 0.0]], &[0.01, 0.2]);
    let claiming = |times: &[f64]| {
        on_route(&motion.clone().with_waypoint_times(times.to_vec()).unwrap(), &limits, route.clone(), false).proven()
    };
    assert!(claiming(&[0.0, 1.0, 3.0]).is_ok());
    if let Ok(certified) = claiming(&[0.0, 0.1, 3.0]) {
        assert!(certified.waypoint_times()[1] < 1.1, "{:?}", certified.waypoint_times());
    }
}

#[test]
fn the_bounds_on_the_deviation_hold_on_every_move() {
    // The first move is 0.02 off in the middle, and the second uses more of its room.
    let pieces = [[0.0, 1.0, 0.0, 0.0, 0.0], bulge(0.02), [1.0, 1.0, 0.0, 0.0, 0.0], bulge(0.0009)];
    let motion = Trajectory::new(2, vec![0.0, 1.0, 2.0], pieces.as_flattened().to_vec()).unwrap();
    let route = polyline(&[[0.0, 0.0], [1.0, 0.0], [2.0, 0.0]], &[0.05, 0.001]);
    let certified = keeps_to(&motion, route).unwrap();
    let bounds = certified.bounds(Quantity::Deviation, 0).unwrap();
    assert!(bounds.contains(0.02) && bounds.upper() < 0.051, "{bounds:?}");
    assert!(certified.peak_share(Quantity::Deviation, 0).unwrap() > 0.89);
}

#[test]
fn the_bounds_on_the_speed_hold_on_a_move_with_no_limit() {
    let bounds = braking([f64::INFINITY, 1.01], &[0.0, 0.5, 1.0]).unwrap().bounds(Quantity::ToolSpeed, 0).unwrap();
    assert!(bounds.contains(2.0), "{bounds:?}");
}

#[test]
fn a_room_that_is_negative_or_no_number_holds_nothing() {
    for tolerance in [-1.0, f64::NAN] {
        let route = Corridor { tolerances: [tolerance; 2], ..polyline(&[[5.0], [6.0]], &[0.0]) };
        assert!(keeps_to(&Trajectory::stationary(&[0.0]).unwrap(), route).is_err(), "{tolerance}");
    }
}
