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
