//! Mimic joints, and the states at the ends.

use kinetempo_certify::{Fault, Limits, Mimic, Quantity, Requirements, Trajectory, Wanted};
use kinetempo_trajectory::End;

use crate::support::in_motion;

fn finding(motion: &Trajectory, jerk: f64, more: impl FnOnce(Requirements) -> Requirements) -> Option<(Fault, String)> {
    let limits = Limits::new(2).with_jerk(jerk).unwrap();
    let verdict = more(in_motion(&limits).requirements()).prove(motion.clone()).unwrap();
    verdict.proven().err().map(|rejection| (rejection.worst().fault, rejection.to_string()))
}

#[test]
fn a_mimic_joint_that_strays_between_the_ends_is_found() {
    let strays = |by: f64| {
        let motion = Trajectory::new(2, vec![0.0, 1.0], vec![0.0, 1.0, 0.0, 0.5, 4.0 * by - 2.0, -4.0 * by]).unwrap();
        let mimics = vec![Mimic { follower: 1, leader: 0, factor: -2.0, offset: 0.5 }];
        finding(&motion, f64::INFINITY, |required| required.with_mimics(mimics))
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
                let mut state = <[Wanted; 2]>::default();
                state[order] = wanted;
                finding(&motion, jerk, |required| required.with_end(end, End::Moving, state)).map(|found| found.0)
            })
        };
        assert_eq!([asked(1.0, 0.9 * tolerance), asked(1.0, 1.1 * tolerance)], [[None; 2], [Some(Fault::Missed); 2]]);
        // With no jerk limit, the acceleration may leave its value at once.
        assert_eq!(asked(f64::INFINITY, 1.0) == [None; 2], order == 1);
    }
}

#[test]
fn a_mimic_joint_keeps_its_limits_as_its_leader_drives_it() {
    // The leader quivers by 1e-5 rad with an acceleration of up to 3.2 rad/s², and the follower is said to stand still.
    let quiver = [0.0, 0.0, 1.6, -3.2e2, 1.6e4];
    let motion = Trajectory::new(2, vec![0.0, 0.01], [quiver, [0.0; 5]].concat()).unwrap();
    let mimics = vec![Mimic { follower: 1, leader: 0, factor: -3.0, offset: 0.0 }];
    let under = |most: f64| {
        let limits = Limits::new(2).with_acceleration([100.0, most]).unwrap();
        in_motion(&limits).requirements().with_mimics(mimics.clone()).prove(motion.clone()).unwrap().proven()
    };
    assert!(under(9.61).unwrap().bounds(Quantity::Acceleration, 1).unwrap().contains(-9.6));
    let worst = under(9.59).unwrap_err().worst().clone();
    assert_eq!((worst.fault, worst.quantity, worst.joint), (Fault::Exceeded, Quantity::Acceleration, 1));
}
