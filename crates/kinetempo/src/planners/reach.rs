use crate::reach::{self, Reach};
use crate::task::Task;
use crate::{Certified, Error, Path};

pub(super) fn plan(task: &mut Task<'_>, path: &Path) -> Result<Certified, Error> {
    let options = task.options;
    let planner =
        Reach::new(task.limits).with_dynamics(task.dynamics).with_speeds(options.start_speed, options.end_speed);
    let profile = options.tolerance.into_iter().fold(planner, Reach::with_tolerance).plan(path)?;
    task.prove_with_repairs(
        profile,
        |profile| Ok(profile.trajectory()?),
        |profile, excesses| Ok(profile.tightened(excesses)?),
    )
}

impl From<reach::Error> for Error {
    fn from(error: reach::Error) -> Self {
        match error {
            reach::Error::Path(error) => error.into(),
            reach::Error::Trajectory(error) => error.into(),
            error => Self::Reach(error),
        }
    }
}
