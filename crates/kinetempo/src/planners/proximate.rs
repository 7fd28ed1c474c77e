use crate::paths::Shape;
use crate::proximate::Proximate;
use crate::task::Task;
use crate::{Certified, Error, Path, Planner};

pub(super) fn plan(task: &mut Task<'_>, path: &Path) -> Result<Certified, Error> {
    if path.shape() != Shape::Free {
        return Err(Error::unsuitable(
            Planner::Proximate,
            "fits a curve of its own through the waypoints, so it needs shape = \"free\"",
        ));
    }
    let options = task.options;
    let planner =
        Proximate::new(task.limits).with_dynamics(task.dynamics).with_speeds(options.start_speed, options.end_speed);
    let profile = planner.with_ellipsoid(options.ellipsoid).plan(path)?;
    task.prove_with_repairs(
        profile,
        |profile| Ok(profile.trajectory()?),
        |profile, excesses| Ok(profile.tightened(excesses)?),
    )
}
