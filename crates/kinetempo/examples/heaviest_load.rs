//! How does the cycle time grow with the load, and which joint gives up first?
//!
//! `cargo run -p kinetempo --example heaviest_load`

use kinetempo::{Cause, Error, Inertia, Path, Robot};

fn main() -> Result<(), Error> {
    let path = Path::spline(&[[0.0, -0.6, 0.9, 0.0, 0.8, 0.0], [1.2, -0.2, 1.4, 0.3, 0.5, 1.0]])?;
    for mass in (0..20).map(f64::from) {
        let robot = Robot::puma560().with_payload(Inertia::point_mass(mass, [0.0, 0.0, 0.1])?);
        match kinetempo::plan(&robot, &robot.limits().with_velocity(3.0)?, &path) {
            Ok(motion) => println!("{mass:2} kg: {:.3} s", motion.duration()),
            Err(error) if error.diagnosis().cause == Cause::CannotHold => {
                println!("{mass:2} kg: {error}");
                break;
            }
            Err(error) => return Err(error),
        }
    }
    Ok(())
}
