//! A 1 kHz loop whose target changes while the arm moves. Each new motion starts from the state that the arm is in, and
//! is proven before it is used.

use std::time::{Duration, Instant};

use kinetempo_plan::{Arm, EndState, Error, Limits, Options, Path, Problem, solve};

const PERIOD: f64 = 1e-3;

/// Stands for a camera that sees a new target every 0.3 s, five times.
fn new_target(tick: u32) -> Option<[f64; 7]> {
    (tick.is_multiple_of(300) && tick < 1500).then(|| std::array::from_fn(|joint| f64::from(tick + joint as u32).sin()))
}

fn main() -> Result<(), Error> {
    let limits =
        Limits::new(7).with_position(-2.8, 2.8)?.with_velocity(2.0)?.with_acceleration(10.0)?.with_jerk(300.0)?;
    let problem = Problem::new(Arm::with_joints(7), limits, Path::free(&[[0.0; 7]])?)?;
    let (mut motion, mut started, mut slowest) = (solve(&problem)?, 0, Duration::ZERO);
    for tick in 0.. {
        let time = f64::from(tick - started) * PERIOD;
        let state = motion.at(time);
        // Here `state` would go to the drives, and the loop would wait for the next tick.
        if let Some(target) = new_target(tick) {
            let (clock, mut options) = (Instant::now(), Options::default());
            options.start = EndState { velocity: state.velocity, acceleration: state.acceleration };
            let path = Path::free(&[&state.position[..], &target])?;
            match solve(&problem.with_route(path)?.with_options(options)?) {
                Ok(next) => (motion, started) = (next, tick),
                // The old motion is still proven, and ends at rest.
                Err(error) => eprintln!("keeping the old target: {error}"),
            }
            slowest = slowest.max(clock.elapsed());
        } else if tick >= 1500 && time >= motion.duration() {
            println!("at rest after {tick} ticks; the slowest plan took {slowest:?}");
            break;
        }
    }
    Ok(())
}
