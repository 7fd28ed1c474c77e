//! A planner of your own, with kinetempo's proof and repair behind it.
//!
//! This one makes a minimum-jerk move from each waypoint to the next, and knows nothing of the limits. It starts far
//! too fast, and lengthens each move in which the proof finds a limit passed.
//!
//! `cargo run -p kinetempo-plan --example own_planner`

use kinetempo_plan::{Arm, Draft, Error, Follows, Limits, Method, Path, Problem, Request, Trajectory};
use kinetempo_trajectory::TrajectoryBuilder;

struct MinimumJerk;

struct Moves<'a> {
    path: &'a Path,
    durations: Vec<f64>,
}

impl Method for MinimumJerk {
    type Error = Error;
    type Draft<'a> = Moves<'a>;

    fn follows(&self, _: &Limits) -> Follows {
        Follows::Waypoints
    }

    fn draft<'a>(&self, request: Request<'a>) -> Result<Moves<'a>, Error> {
        Ok(Moves { path: request.path, durations: vec![0.5; request.path.waypoints().len() - 1] })
    }
}

impl Draft for Moves<'_> {
    type Error = Error;

    fn trajectory(&self) -> Result<Trajectory, Error> {
        let mut builder = TrajectoryBuilder::new(self.path.joints(), 5, self.durations.len());
        for ((from, to), &time) in self.path.waypoints().zip(self.path.waypoints().skip(1)).zip(&self.durations) {
            builder.push(time, |joint, coefficients| {
                let scale = (to[joint] - from[joint]) / time.powi(3);
                coefficients.copy_from_slice(&[
                    from[joint],
                    0.0,
                    0.0,
                    10.0 * scale,
                    -15.0 * scale / time,
                    6.0 * scale / (time * time),
                ]);
            });
        }
        Ok(builder.finish()?)
    }

    fn spans(&self) -> impl Iterator<Item = f64> {
        self.durations.iter().copied()
    }

    fn with_margins(&self, excesses: &[Option<f64>]) -> Option<Result<Self, Error>> {
        let longer = |(time, excess): (&f64, &Option<f64>)| time * excess.map_or(1.0, |excess| (1.02 + excess).sqrt());
        Some(Ok(Self { path: self.path, durations: self.durations.iter().zip(excesses).map(longer).collect() }))
    }
}

fn main() -> Result<(), Error> {
    let limits = Limits::new(2).with_velocity(1.0)?.with_acceleration(3.0)?;
    let problem = Problem::new(Arm::with_joints(2), limits, Path::free(&[[0.0, 0.0], [0.2, 0.1], [1.5, -0.5]])?)?;
    let (own, built_in) = (kinetempo_plan::solve_with(&problem, &MinimumJerk)?, kinetempo_plan::solve(&problem)?);
    println!(
        "{:.3} s after {} repairs; the default takes {:.3} s",
        own.duration(),
        own.work().repairs,
        built_in.duration()
    );
    Ok(())
}
