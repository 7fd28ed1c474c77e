use crate::blend::Blend;
use crate::paths::Shape;
use crate::task::Task;
use crate::{Certified, Error, Path, Planner};

/// The margin of the first try, and the most that repairs widen it to.
const MARGIN: (f64, f64) = (5e-4, 0.5);

pub(super) fn plan(task: &mut Task<'_>, path: &Path) -> Result<Certified, Error> {
    let options = task.options;
    let refuse = |reason: &str| Err(Error::unsuitable(Planner::Blend, reason));
    match path.shape() {
        Shape::Polyline { max_deviation, .. } if max_deviation > 0.0 && options.k.is_some() => {
            return refuse("cannot keep `max_deviation` with a given `k`; leave out one of them");
        }
        Shape::Polyline { .. } if task.at_rest() == [true; 2] => {}
        Shape::Polyline { .. } => return refuse("plans only from rest to rest"),
        _ => return refuse("moves on straight segments, so it needs shape = \"polyline\""),
    }
    let planner = Blend::new(task.limits)
        .with_dynamics(task.dynamics)
        .with_fraction(options.k)
        .with_weight(options.weight.unwrap_or(1.0));
    super::blended_or_sharp(task, path, |task, path, to_beat| {
        let with_margin = |margin: f64| Ok((margin, planner.with_margin(margin).plan(path)?.into_trajectory()));
        let first = with_margin(MARGIN.0)?;
        if first.1.duration() >= to_beat {
            return Ok(None);
        }
        task.prove_with_repairs(first, |plan| Ok(plan.1.clone()), |plan, _| with_margin((3.0 * plan.0).min(MARGIN.1)))
            .map(Some)
    })
}
