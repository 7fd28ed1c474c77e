//! Speeds and deviations that differ from one move of a route to the next.

use std::sync::Arc;

use kinetempo_certify::{Certified, Corridor, Demands, Fault, Finding, Limits, Quantity, Space, Trajectory};

use crate::support::{in_motion, lift};

fn polyline<const N: usize>(points: &[[f64; N]], deviations: &[f64]) -> Corridor {
    Corridor {
        space: Space::Joints,
        vertices: points.as_flattened().to_vec(),
        waypoints: (0..points.len()).collect(),
        sags: [0.0; 2],
        tolerances: [1e-6; 2],
        deviations: deviations.iter().map(|&deviation| [deviation, 0.0]).collect(),
    }
}

fn proof(motion: Trajectory, limits: &Limits, corridor: Corridor) -> Result<Certified, Finding> {
    let demands = Arc::new(Demands { corridor: Some(Arc::new(corridor)), ..Demands::default() });
    in_motion(limits).certify(motion).unwrap().meeting(demands).proven().map_err(|it| it.worst().clone())
}

/// A slide brakes from 2 m/s to rest in 1 m. It passes the waypoint at 0.75 m after 0.5 s, at 1 m/s, and claims `times`.
fn braking(speeds: [f64; 2], times: &[f64]) -> Result<Certified, Finding> {
    let motion = Trajectory::new(1, vec![0.0, 1.0], vec![0.0, 2.0, -1.0]).unwrap();
    let limits = Limits::new(1).with_move_speeds(lift().chain(), &speeds).unwrap();
    proof(motion.with_waypoint_times(times.to_vec()).unwrap(), &limits, polyline(&[[0.0], [0.75], [1.0]], &[0.0]))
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

/// A second that starts and ends at rest at zero, and has this `height` in the middle.
fn bulge(height: f64) -> [f64; 5] {
    [0.0, 0.0, 16.0 * height, -32.0 * height, 16.0 * height]
}

/// From (0, 0) to (1, 0) and back, with a bulge to the side on each way.
fn there_and_back(bulges: [f64; 2], deviations: [f64; 2]) -> Result<Certified, Finding> {
    let pieces = [[0.0, 2.0, -1.0, 0.0, 0.0], bulge(bulges[0]), [1.0, 0.0, -1.0, 0.0, 0.0], bulge(bulges[1])];
    let motion = Trajectory::new(2, vec![0.0, 1.0, 2.0], pieces.as_flattened().to_vec()).unwrap();
    proof(motion, &Limits::new(2), polyline(&[[0.0, 0.0], [1.0, 0.0], [0.0, 0.0]], &deviations))
}

#[test]
fn a_move_does_not_borrow_the_deviation_of_one_beside_it() {
    assert!(there_and_back([0.04, 0.0009], [0.05, 0.001]).is_ok());
    assert!(there_and_back([0.0009, 0.04], [0.001, 0.05]).is_ok());
    for deviations in [[0.05, 0.001], [0.001, 0.05]] {
        assert_eq!(there_and_back([0.04; 2], deviations).err().map(|it| it.quantity), Some(Quantity::Deviation));
    }
}

#[test]
fn the_bounds_on_the_deviation_hold_on_every_move() {
    // The first move is 0.02 off in the middle, and the second uses more of its room.
    let pieces = [[0.0, 1.0, 0.0, 0.0, 0.0], bulge(0.02), [1.0, 1.0, 0.0, 0.0, 0.0], bulge(0.0009)];
    let motion = Trajectory::new(2, vec![0.0, 1.0, 2.0], pieces.as_flattened().to_vec()).unwrap();
    let route = polyline(&[[0.0, 0.0], [1.0, 0.0], [2.0, 0.0]], &[0.05, 0.001]);
    let certified = proof(motion, &Limits::new(2), route).unwrap();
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
        assert!(proof(Trajectory::stationary(&[0.0]).unwrap(), &Limits::new(1), route).is_err(), "{tolerance}");
    }
}
