//! Plans a pick-and-place move for an arm with a load, and prints it as a ROS 2 `JointTrajectory`.
//!
//! `cargo run -p kinetempo --example urdf_to_ros`

use kinetempo::io::LimitsFile;
use kinetempo::{ControllerMotion, Inertia, Path, Problem, Robot};

const ROBOTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../fixtures/robots");

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let part = Inertia::point_mass(1.5, [0.0, 0.0, 0.08])?;
    let robot = Robot::from_urdf(format!("{ROBOTS}/arm6.urdf"), "tool")?.with_payload(part);
    let mut warnings = Vec::new();
    let limits = LimitsFile::read(format!("{ROBOTS}/arm6_limits.yaml"))?.apply(robot.limits(), &mut warnings)?;

    let pick = [-0.8, -1.0, 1.4, -1.9, -1.57, 0.0];
    let above = [0.0, -1.5, 1.2, -1.3, -1.57, 0.0];
    let place = [0.9, -1.0, 1.4, -1.9, -1.57, 1.57];
    let motion = kinetempo::solve(&Problem::new(&robot, limits, Path::polyline(&[pick, above, place], 0.05)?)?)?;

    warnings.iter().chain(motion.warnings()).for_each(|warning| eprintln!("warning: {warning}"));
    eprintln!("{:.3} s by the {} planner", motion.duration(), motion.planner());
    ControllerMotion::new(&robot, &motion)?.message().write_yaml(&mut std::io::stdout())?;
    Ok(())
}
