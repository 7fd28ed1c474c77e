//! A planner from outside gets the proof and the repairs.

use kinetempo_plan::{Arm, Draft, Error, Limits, Method, Path, Planner, Problem, Request, Trajectory, solve_with};

/// 3t² − 2t³ from 0 to 1 on one joint, over a duration that is a guess. It lengthens that where it may.
#[derive(Clone, Copy)]
struct Guess {
    duration: f64,
    repairs: bool,
}

impl Method for Guess {
    type Error = Error;
    type Draft<'a> = Self;

    fn draft(&self, _: Request<'_>) -> Result<Self, Error> {
        Ok(*self)
    }
}

impl Draft for Guess {
    type Error = Error;

    fn trajectory(&self) -> Result<Trajectory, Error> {
        Ok(Trajectory::new(1, vec![0.0, 1.0], vec![0.0, 0.0, 3.0, -2.0])?.sped_up(1.0 / self.duration)?)
    }

    fn spans(&self) -> impl Iterator<Item = f64> {
        std::iter::once(self.duration)
    }

    fn with_margins(&self, excesses: &[Option<f64>]) -> Option<Result<Self, Error>> {
        self.repairs.then(|| Ok(Self { duration: self.duration * (1.1 + excesses[0].unwrap()), ..*self }))
    }
}

#[test]
fn a_draft_that_is_too_fast_is_repaired_or_else_slowed_down() {
    let limits = Limits::new(1).with_velocity(1.0).unwrap();
    let problem = Problem::new(Arm::with_joints(1), limits, Path::spline(&[[0.0], [1.0]]).unwrap()).unwrap();
    // Over one second the velocity peaks at 1.5.
    for (repairs, duration) in [(true, 1.6), (false, 1.5)] {
        let motion = solve_with(&problem, &Guess { duration: 1.0, repairs }).unwrap();
        assert!((motion.duration() - duration).abs() < 1e-3, "{}", motion.duration());
        assert_eq!((motion.planner(), motion.work().slowed_down), (Planner::Outside, !repairs));
    }
}
