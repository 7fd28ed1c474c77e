//! Valášek, "Dynamic time parametrization of manipulator trajectories", Appendix 2.

use anyhow::{Context, Result};
use kinetempo::{Cause, Job, Motion, Quantity, Redundancy};
use kinetempo_plot::{Figure, Panel};

use super::comparison::Comparison;
use super::curves;
use crate::project;

/// The limits under which the prescribed motion is realisable too, as a multiple of the job's.
const STRONGER: f64 = 1.5;

pub(super) fn reproduce(out: &mut Comparison) -> Result<()> {
    let job = Job::read(project::path("fixtures/papers/valasek/appendix_2.toml"))?;
    let problem = job.problem().context("the job has a path")??;
    let (model, free) =
        (job.robot().dynamics().context("the arm has masses")?, problem.tool_route().context("it has poses")?);
    // The appendix's second way: the spare joint is a given function of the path's parameter, here a constant.
    let mut prescribed = free.clone();
    (prescribed.redundancy, prescribed.prescribed) = (Redundancy::Centered, vec![(2, vec![free.start[2]; 2])]);
    let plan = |limits, route| kinetempo::plan_tool_path(job.robot(), limits, route, job.options());

    let diagnosis = plan(job.limits(), &prescribed).err().map(|error| error.diagnosis());
    let is_too_weak = diagnosis.is_some_and(|it| (it.cause, it.limit) == (Cause::CannotHold, Some(Quantity::Torque)));
    let ours = if is_too_weak { "unrealisable" } else { "realisable" };
    out.claim("A2 with the third joint held", "may be unrealisable", ours, is_too_weak);
    let optimised = plan(job.limits(), free)?;
    let is_safe = kinetempo_testing::judge(&optimised, job.limits(), Some(model), 2000).is_safe(job.limits());
    out.claim(
        "  with its motion optimised",
        "may be realisable",
        &format!("{:.4} s, certified", optimised.duration()),
        is_safe,
    );

    let torques: Vec<f64> =
        (0..3).map(|joint| STRONGER * job.limits().range(Quantity::Torque, joint).upper()).collect();
    let stronger = job.limits().clone().with_torque(torques)?;
    let (held, faster) = (plan(&stronger, &prescribed)?, plan(&stronger, free)?);
    out.shown("  half as much torque again, held (s)", "-", &format!("{:.4}", held.duration()));
    out.claim(
        "  the same, optimised (s)",
        "no slower",
        &format!("{:.4}", faster.duration()),
        faster.duration() < held.duration(),
    );

    let holding = |motion: &Motion| {
        let mut dynamics = kinetempo::dynamics::NewtonEuler::new(model);
        let sample = |time: f64| {
            let position = motion.at(time).position;
            Ok((model.chain().forward(&position)?.translation.y, dynamics.holding_torque(&position)?[0]))
        };
        curves::evenly(0.0, motion.duration(), 200).map(sample).collect::<Result<Vec<_>>>()
    };
    let limit = job.limits().range(Quantity::Torque, 0).upper();
    let panel = Panel::new("Appendix 2: what holds the arm at joint 1", "height of the tip (m)", "N·m")
        .line("third joint held", holding(&held)?)
        .line("optimised", holding(&optimised)?)
        .dashed("limit", [(-0.5, limit), (0.0, limit)]);
    out.figure("appendix-2", Figure::new(1, [panel]));
    Ok(())
}
