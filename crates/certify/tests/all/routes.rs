//! The distance from a route.

use std::sync::Arc;

use kinetempo_certify::{Certified, Corridor, Demands, Fault, Finding, Limits, Quantity, Space, Trajectory, Turning};
use kinetempo_dynamics::kinematics::linkage::Linkage;
use kinetempo_dynamics::kinematics::{Chain, Dh, Joint, JointKind};
use kinetempo_testing::{Draw, distance_to_polyline, seeded};
use proptest::prelude::*;

use crate::support::{bumped, in_motion, wavy};

fn polyline(points: &[impl AsRef<[f64]>], deviation: f64) -> Corridor {
    Corridor {
        space: Space::Joints,
        vertices: points.iter().flat_map(AsRef::as_ref).copied().collect(),
        waypoints: (0..points.len()).collect(),
        sags: [0.0; 2],
        tolerances: [1e-12; 2],
        deviations: vec![[deviation, 0.0]],
    }
}

fn proof(motion: &Trajectory, corridor: Corridor) -> Result<Certified, Finding> {
    let limits = Limits::new(motion.joints());
    let demands = Arc::new(Demands { corridor: Some(Arc::new(corridor)), ..Demands::default() });
    in_motion(&limits).certify(motion.clone()).unwrap().meeting(demands).proven().map_err(|it| it.worst().clone())
}

#[test]
fn a_bump_of_two_microseconds_is_found() {
    let line =
        |deviation: f64| proof(&bumped(0.0, 1.0, 1e-7), polyline(&[[0.0, 0.0], [0.3, 0.0], [1.0, 0.0]], deviation));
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
        |points: &[[f64; 2]]| proof(&straight, polyline(points, 0.01)).err().map(|it| (it.fault, it.to_string()));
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
fn a_turn_of_the_tool_counts_at_the_same_place_as_its_position() {
    // A slide along z, and a spin about it: 1 m with a turn of 1 rad, where the spin lags by up to 0.01 rad.
    let joints = [("slide", JointKind::Prismatic), ("spin", JointKind::Revolute)];
    let chain =
        Chain::new(joints.map(|(name, kind)| Joint::standard_dh(name, kind, Dh::default()).unwrap()).to_vec()).unwrap();
    let lagging = Trajectory::new(2, vec![0.0, 1.0], vec![0.0, 1.0, 0.0, 0.0, 0.96, 0.04]).unwrap();
    let within = |deviations: [f64; 2]| {
        let pose = |step: u32| {
            Some(f64::from(step) / 500.0).map(|at| [0.0, 0.0, at, 0.0, 0.0, (0.5 * at).sin(), (0.5 * at).cos()])
        };
        let corridor = Corridor {
            space: Space::Tool(Linkage::of(&chain), Turning::Whole),
            vertices: (0..=500).filter_map(pose).flatten().collect(),
            waypoints: vec![0, 500],
            sags: [0.0, 2e-7],
            tolerances: [1e-6; 2],
            deviations: vec![deviations],
        };
        proof(&lagging, corridor).err().map(|finding| finding.fault)
    };
    assert_eq!([within([0.0, 0.0101]), within([0.0101, 0.0]), within([0.0051, 0.005])], [None; 3]);
    assert_eq!([within([0.0, 0.0099]), within([0.0099, 0.0]), within([0.0049, 0.005])], [Some(Fault::Exceeded); 3]);
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn the_verdict_turns_at_the_sampled_distance(seed: u64, joints in 2usize..=7, legs in 1usize..30) {
        let motion = wavy(&mut Draw::new(seed), joints);
        let at = |time: f64| motion.derivative(0, time).collect::<Vec<_>>();
        let points: Vec<_> = (0..=legs).map(|step| at(step as f64 / legs as f64)).collect();
        let sampled = (0..=3000).map(|step| distance_to_polyline(&at(f64::from(step) / 3000.0), &points)).fold(0.0, f64::max);
        let proven = proof(&motion, polyline(&points, 1.01 * sampled)).unwrap().bounds(Quantity::Deviation, 0).unwrap();
        prop_assert!(proven.contains(sampled));
        prop_assert_eq!(proof(&motion, polyline(&points, 0.999 * sampled)).unwrap_err().fault, Fault::Exceeded);
    }
}
