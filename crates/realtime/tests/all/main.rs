//! Moves from state to state, beside closed forms and an independent judge.

use kinetempo_constraints::Error as PathError;
use kinetempo_paths::{EndState, Path};
use kinetempo_realtime::{Error, Exact};
use kinetempo_testing::{Draw, close, judge};
use kinetempo_trajectory::{Limits, Trajectory};

const REST: [EndState; 2] = [const { EndState { velocity: Vec::new(), acceleration: Vec::new() } }; 2];

/// A velocity of 1, an acceleration of 2, and this `jerk`.
fn limits(joints: usize, jerk: f64) -> Limits {
    Limits::new(joints).with_velocity(1.0).unwrap().with_acceleration(2.0).unwrap().with_jerk(jerk).unwrap()
}

fn one_joint(limits: &Limits, way: f64, velocities: [f64; 2]) -> Result<Trajectory, Error> {
    let ends = velocities.map(|velocity| EndState { velocity: vec![velocity], acceleration: Vec::new() });
    Exact::default().between(limits, &Path::free(&[[0.0], [way]]).unwrap(), &ends)
}

#[test]
fn rest_to_rest_takes_the_time_of_the_textbook_profiles() {
    let cases = [
        // A triangle of velocity, 2·√(d/a), and a trapezoid, d/v + v/a.
        (f64::INFINITY, 0.125, 0.5),
        (f64::INFINITY, 3.0, 3.5),
        // Jerk alone, ∛(32·d/j), and all seven phases, d/v + v/a + a/j.
        (8.0, 0.016, 0.4),
        (8.0, -3.0, 3.75),
    ];
    for (jerk, way, least) in cases {
        let duration = one_joint(&limits(1, jerk), way, [0.0; 2]).unwrap().duration();
        assert!(close(duration, least, 1e-9), "{duration} for {least}");
    }
}

#[test]
fn a_joint_that_cannot_stop_in_time_goes_past_and_comes_back() {
    // Braking takes 0.5 s and ends 0.125 too far, and the way back takes another 0.5 s.
    let duration = one_joint(&limits(1, f64::INFINITY), 0.125, [1.0, 0.0]).unwrap().duration();
    assert!(close(duration, 1.0, 1e-9), "{duration}");
}

#[test]
fn a_duration_that_is_asked_for_is_met_unless_it_is_too_short() {
    let path = Path::free(&[[0.0], [3.0]]).unwrap();
    let lasting = |seconds: f64| {
        Exact { duration: Some(seconds), couplings: &[] }.between(&limits(1, 8.0), &path, &REST).unwrap().duration()
    };
    assert_eq!(lasting(5.0), 5.0);
    assert!(close(lasting(1.0), 3.75, 1e-9));
}

#[test]
fn an_end_that_rules_out_every_motion_is_refused_with_its_cause() {
    let too_fast = one_joint(&limits(1, 8.0), 1.0, [1.5, 0.0]);
    assert!(matches!(too_fast, Err(Error::Path(PathError::BeyondLimit(_)))), "{too_fast:?}");
    let overruns = one_joint(&limits(1, 8.0).with_position(-1.0, 0.2).unwrap(), 0.1, [1.0, 0.0]);
    assert!(matches!(overruns, Err(Error::Path(PathError::Unavoidable(_)))), "{overruns:?}");
    let unbounded = one_joint(&Limits::new(1).with_velocity(1.0).unwrap(), 1.0, [0.0; 2]);
    assert!(matches!(unbounded, Err(Error::Path(PathError::Unbounded { .. }))), "{unbounded:?}");
}

#[test]
fn random_moves_keep_their_limits_and_meet_their_ends() {
    for seed in 0..200 {
        let mut draw = Draw::new(seed);
        let joints = draw.count(1, 6);
        let limits = limits(joints, draw.magnitude(4.0, 400.0));
        let points = [draw.vector(joints, 2.0), draw.vector(joints, 2.0)];
        let ends =
            [0, 1].map(|_| EndState { velocity: draw.vector(joints, 0.8), acceleration: draw.vector(joints, 1.0) });
        let motion = Exact::default().between(&limits, &Path::free(&points).unwrap(), &ends).unwrap();

        let found = judge(&motion, &limits, None, 20);
        assert!(found.peak <= 1.0 + 1e-9 && found.jumps.iter().all(|&jump| jump < 1e-8), "seed {seed}: {found:?}");
        for (end, time) in [0.0, motion.duration()].into_iter().enumerate() {
            for (order, wanted) in [&points[end], &ends[end].velocity, &ends[end].acceleration].into_iter().enumerate()
            {
                assert!(
                    motion.derivative(order, time).zip(wanted).all(|(is, wanted)| (is - wanted).abs() < 1e-8),
                    "seed {seed}"
                );
            }
        }
    }
}
