//! Mimic joints, and the states at the ends.

use std::sync::Arc;

use kinetempo_certify::{Demands, Fault, Limits, Mimic, Trajectory, Wanted};

use crate::support::in_motion;

fn finding(motion: &Trajectory, jerk: f64, demands: Demands) -> Option<(Fault, String)> {
    let limits = Limits::new(2).with_jerk(jerk).unwrap();
    let verdict = in_motion(&limits).certify(motion.clone()).unwrap().meeting(Arc::new(demands));
    verdict.proven().err().map(|rejection| (rejection.worst().fault, rejection.to_string()))
}

#[test]
fn a_mimic_joint_that_strays_between_the_ends_is_found() {
    let strays = |by: f64| {
        let motion = Trajectory::new(2, vec![0.0, 1.0], vec![0.0, 1.0, 0.0, 0.5, 4.0 * by - 2.0, -4.0 * by]).unwrap();
        let mimics = vec![Mimic { follower: 1, leader: 0, factor: -2.0, offset: 0.5 }];
        finding(&motion, f64::INFINITY, Demands { mimics, ..Demands::default() })
    };
    assert_eq!(strays(1.99e-4), None);
    let (fault, message) = strays(2.01e-4).unwrap();
    assert!(
        fault == Fault::Missed && message.contains("joint_2 is 0.000201 rad from where joint_1 has it at 0.5 s"),
        "{message}"
    );
}

#[test]
fn each_end_must_have_its_state() {
    // The velocity goes from (3, 4) to (6, 8), at a steady acceleration.
    let motion = Trajectory::new(2, vec![0.0, 1.0], vec![0.0, 3.0, 1.5, 0.0, 4.0, 2.0]).unwrap();
    let each = |values: [f64; 2], off: f64| Wanted::Each(vec![values[0], values[1] + off]);
    for (end, order) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        let (size, tolerance) = (if (end, order) == (1, 0) { 2.0 } else { 1.0 }, [1e-6, 1e-5][order]);
        let asked = |jerk: f64, off: f64| {
            [each([3.0 * size, 4.0 * size], off), Wanted::Along(5.0 * size + off)].map(|wanted| {
                let mut demands = Demands::default();
                demands.ends[end][order] = wanted;
                finding(&motion, jerk, demands).map(|found| found.0)
            })
        };
        assert_eq!([asked(1.0, 0.9 * tolerance), asked(1.0, 1.1 * tolerance)], [[None; 2], [Some(Fault::Missed); 2]]);
        // With no jerk limit, the acceleration may leave its value at once.
        assert_eq!(asked(f64::INFINITY, 1.0) == [None; 2], order == 1);
    }
}
