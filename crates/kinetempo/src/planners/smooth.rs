use crate::smooth::Smooth;
use crate::task::Task;
use crate::{Certified, Error, Path};

pub(super) fn plan(task: &mut Task<'_>, path: &Path) -> Result<Certified, Error> {
    let options = task.options;
    let planner =
        Smooth::new(task.limits).with_dynamics(task.dynamics).with_speeds(options.start_speed, options.end_speed);
    let planner = options.tolerance.into_iter().fold(planner, Smooth::with_tolerance);
    super::blended_or_sharp(task, &path.with_smooth_blends(), |task, path, to_beat| {
        let profile = planner.plan(path)?;
        if profile.duration() >= to_beat {
            return Ok(None);
        }
        task.prove_with_repairs(
            profile,
            |profile| Ok(profile.trajectory()?),
            |profile, excesses| Ok(profile.tightened(excesses)?),
        )
        .map(Some)
    })
}
