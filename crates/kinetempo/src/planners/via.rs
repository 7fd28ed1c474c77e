use crate::paths::{EndState, Shape};
use crate::task::Task;
use crate::via::Via;
use crate::{Certified, Error, Path, Planner, Progress, constraints};

pub(super) fn plan(task: &mut Task<'_>, path: &Path) -> Result<Certified, Error> {
    if path.shape() != Shape::Free {
        return Err(Error::unsuitable(
            Planner::Via,
            "chooses the curve between the waypoints, so it needs shape = \"free\"",
        ));
    }
    let options = task.options;
    let planner = Via::new(task.limits)
        .with_dynamics(task.dynamics)
        .with_ends(
            end_state(path, 0.0, options.start_speed, &options.start)?,
            end_state(path, path.length(), options.end_speed, &options.end)?,
        )
        .with_intervals(options.min_interval, options.max_interval)
        .with_seed(options.seed)
        .with_evaluation_budget(options.max_evaluations)
        .with_time_budget(options.max_time);
    let motion = planner
        .plan_watched(path, |progress| (task.watch)(Progress { fraction: progress.fraction, best: progress.best }))?
        .into_motion();
    task.work.proof_cells += motion.cells();
    Ok(motion)
}

/// The `stated` state, with a `speed` taken along the natural spline at `parameter`.
fn end_state(path: &Path, parameter: f64, speed: f64, stated: &EndState) -> Result<EndState, constraints::Error> {
    if speed == 0.0 {
        return Ok(stated.clone());
    }
    if !(speed > 0.0 && stated.velocity.is_empty()) {
        return Err(constraints::Error::BadOption("speed at each end"));
    }
    let (segment, offset) = path.locate(parameter).ok_or(constraints::Error::NoDirection(path.place(parameter)))?;
    let segment = path.segment(segment);
    let velocity = segment.derivative(1, offset).map(|slope| speed * slope / segment.tangent_norm(offset)).collect();
    Ok(EndState { velocity, ..stated.clone() })
}
