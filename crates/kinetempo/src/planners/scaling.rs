use crate::scaling::Synthesis;
use crate::task::Task;
use crate::{Certified, Error, Path};

pub(super) fn plan(task: &mut Task<'_>, path: &Path) -> Result<Certified, Error> {
    let options = task.options;
    let planner =
        Synthesis::new(task.limits).with_dynamics(task.dynamics).with_speeds(options.start_speed, options.end_speed);
    let smooth = task.limits.smoothness_limit().map(|_| path.with_smooth_blends());
    super::blended_or_sharp(task, smooth.as_ref().unwrap_or(path), |task, path, to_beat| {
        let trajectory = planner.plan(path)?;
        if trajectory.duration() >= to_beat {
            return Ok(None);
        }
        if task.at_rest() == [true; 2] {
            return task.prove_or_slow_down(trajectory).map(Some);
        }
        // Scaling would change the end speeds, so a wider margin takes its place.
        let widen = |&(margin, _): &(f64, _), _| Ok((3.0 * margin, planner.with_margin(3.0 * margin).plan(path)?));
        task.prove_with_repairs((1e-3, trajectory), |plan| Ok(plan.1.clone()), widen).map(Some)
    })
}
