//! `kinetempo check`.

use std::sync::Arc;

use anyhow::anyhow;
use kinetempo::certify::{Fault, Finding, Rejection};
use kinetempo::demands::{self, Demands};
use kinetempo::trajectory::Amount;
use kinetempo::{Arm, Certifier, Job, Limits, Quantity, Verdict};
use serde_json::json;

use crate::arguments::Check;
use crate::failure::{Failure, print, warn};
use crate::outputs::{Destinations, Slower};
use crate::summary;

pub(crate) fn run(arguments: &Check) -> Result<(), Failure> {
    let (mut job, trajectory) = Job::read_for_check(&arguments.job, &arguments.trajectory)?;
    warn(job.warnings());
    warn(&crate::scale::apply(&arguments.scales, &mut job)?);
    if job.limits().each().next().is_none() && !arguments.path {
        return Err(anyhow!("{}: the job has no limits to check; add a [limits] table", arguments.job.display()).into());
    }
    let destinations = Destinations::new(&arguments.outputs, &job)?;
    warn(&destinations.idle_flags());
    let (demands, limits) = asked_of(arguments, &job)?;
    let (demands, mut trajectory) = (Arc::new(demands), trajectory);
    if !limits.move_slowness().is_empty() {
        let times = demands.waypoint_times(&trajectory, &limits);
        trajectory = trajectory.with_waypoint_times(times)?;
    }
    let certifier = Certifier::new(&limits).with_dynamics(job.robot().dynamics()).with_ends(job.options().ends());
    let verdict = certifier.certify(trajectory).map_err(|error| anyhow!("{}: {error}", arguments.job.display()))?;
    let certified = match verdict.meeting(demands.clone()).proven() {
        Ok(certified) => certified,
        Err(rejection) => {
            return Err(refute(arguments, &job, &destinations, (&limits, &demands), &rejection).unwrap_or_else(|it| it));
        }
    };
    if !certified.uncertainty().is_empty()
        && let Err(doubt) = certifier.certify(certified.trajectory().clone().with_controller_rounding())?.proven()
    {
        let Finding { quantity, axis, time, .. } = doubt.worst();
        warn(&[format!(
            "{}: the proof is of the exact curve; near {:.6} the points are so close that a controller's own rounding \
             could take the {quantity} of {} past its limit; -o FILE.yaml writes points that leave room for it",
            arguments.trajectory.display(),
            Amount::new(*time, "s"),
            axis.name()
        )]);
    }
    let slower = destinations.write(&certified, None, &[])?;
    if arguments.json {
        let mut object = summary::certified_object(&certified);
        object["unchecked"] = unchecked(arguments, &job).into();
        slower.add_to(&mut object);
        return print(&format!("{object}\n"));
    }
    let (duration, outputs) = (summary::seconds(certified.duration()), slower.lines(certified.duration()));
    let (unchecked, table) = (unchecked_line(arguments, &job), summary::certified_table(&certified));
    print(&format!("duration  {duration}\n{outputs}verdict   certified\n{unchecked}\n{table}"))
}

/// What the job asks besides its limits, and those. The tool's speed on each move can be told only on the path.
fn asked_of(arguments: &Check, job: &Job) -> Result<(Demands, Limits), Failure> {
    let (file, joints) = (&arguments.job, job.limits().joints());
    if !arguments.path {
        return Ok((
            demands::without_route(Arm::from(job.robot()).couplings(), job.options(), joints),
            job.limits().clone(),
        ));
    }
    let mut whole = Job::read(file)?;
    crate::scale::apply(&arguments.scales, &mut whole)?;
    let problem = whole.problem().expect("a job that is read whole has a path");
    let problem = problem.map_err(|error| Failure::of(file, &error.into()))?;
    if problem.limits().joints() != joints {
        let own = problem.limits().joints();
        return Err(anyhow!("{}: the path has {own} joints, but the trajectory has {joints}", file.display()).into());
    }
    let projected = || anyhow!("{}: --path cannot judge a path that is projected onto the workspace", file.display());
    let limits = if problem.tool_route().is_some() { problem.limits() } else { job.limits() };
    Ok((demands::of(&problem, arguments.path_tolerance).ok_or_else(projected)?, limits.clone()))
}

/// The keys of what is not proven: what the job states and was left out, and the usual limits that it lacks.
fn unchecked(arguments: &Check, job: &Job) -> Vec<&'static str> {
    let usual = [Quantity::Position, Quantity::Velocity, Quantity::Acceleration, Quantity::Jerk, Quantity::Torque];
    let lacking = usual.into_iter().filter(|&quantity| !job.limits().is_limited(quantity)).map(Quantity::key);
    job.unchecked()
        .iter()
        .copied()
        .filter(|key| !(arguments.path && ["path", "move_speeds"].contains(key)))
        .chain(lacking)
        .collect()
}

fn unchecked_line(arguments: &Check, job: &Job) -> String {
    let why = |key: &str| match key {
        "path" => "the path (add --path)".to_owned(),
        "move_speeds" => "the tool's speed on each move (add --path)".to_owned(),
        _ if job.unchecked().contains(&key) => format!("{key} (no tool)"),
        _ => format!("{key} (no limit)"),
    };
    let items: Vec<String> = unchecked(arguments, job).into_iter().map(why).collect();
    if items.is_empty() { String::new() } else { format!("unchecked {}\n", items.join(", ")) }
}

/// Reports the rejection, writes the cured trajectory if there is one, and returns the failure to end with.
fn refute(
    arguments: &Check,
    job: &Job,
    destinations: &Destinations<'_>,
    (limits, demands): (&Limits, &Demands),
    rejection: &Rejection,
) -> Result<Failure, Failure> {
    let (file, worst) = (&arguments.trajectory, rejection.worst());
    let duration = rejection.trajectory().duration();
    let cured = kinetempo::slow_down(job.robot(), limits, rejection, job.options());
    let cured = cured.map_err(|error| Failure::of(file, &error))?;
    let cured = cured.and_then(|cured| Verdict::Proven(cured).meeting(Arc::new(demands.retimed())).proven().ok());
    let factor = cured.as_ref().map(|cured| (cured.duration() / duration).max(1.0));

    let mut message = format!("{}: {worst}", file.display());
    // A jump outranks an excess, but the user needs to know of both.
    let excesses = rejection.findings().iter().filter(|finding| finding.fault == Fault::Exceeded);
    if let Some(excess) = excesses.max_by(|a, b| a.share.total_cmp(&b.share)).filter(|_| worst.fault != Fault::Exceeded)
    {
        message += &format!("\nalso, {excess}");
    }
    let mut slower = Slower::default();
    if let (Some(cured), Some(factor)) = (&cured, factor) {
        let (percent, longer) =
            (Amount::new(100.0 * (factor - 1.0), "").rounded_up(3), summary::seconds(cured.duration()));
        slower =
            destinations.write(cured, None, &[format!("This is {} taking {percent:.3}% longer.", file.display())])?;
        let written = if arguments.outputs.output.is_empty() { "-o FILE writes that" } else { "that is written" };
        message += &format!("\ntaking {percent:.3}% longer, {longer} in all, cures it; {written}");
        message.extend(slower.lines(cured.duration()).lines().map(|line| format!("\nit takes {}", line.trim())));
    } else {
        message += "\nno uniform slow-down cures it";
    }

    let verdict = if worst.fault == Fault::Unproven { "undecided" } else { "violated" };
    let peak = |quantity, joint| rejection.peak_share(quantity, joint);
    if arguments.json {
        let Finding { quantity, axis, time, value, limit, load, .. } = worst;
        let mut object = summary::peaks(limits, rejection.peaks(), peak);
        object["unchecked"] = unchecked(arguments, job).into();
        object["certified"] = false.into();
        object["duration"] = duration.into();
        object["verdict"] = verdict.into();
        object["slow_down"] = factor.into();
        object["worst"] = json!({
            "joint": axis.name(), "quantity": quantity.key(), "jump": worst.fault == Fault::Jump,
            "time": time, "value": value, "limit": limit, "load": load,
        });
        slower.add_to(&mut object);
        print(&format!("{object}\n"))?;
    } else {
        // A position may pass its limit by a tolerance, so there only a finding counts.
        let passed = |quantity, joint| {
            let is_its = |finding: &Finding| {
                (finding.quantity, finding.joint) == (quantity, joint)
                    && !matches!(finding.fault, Fault::Jump | Fault::Missed)
            };
            rejection.findings().iter().any(is_its) || peak(quantity, joint).is_some_and(|share| share > 1.0 + 1e-6)
        };
        let (duration, table) = (summary::seconds(duration), summary::table(limits, peak, passed));
        let (unchecked, of_the_arm) =
            (unchecked_line(arguments, job), summary::of_the_arm(rejection.peaks(), |it| passed(it, 0)));
        print(&format!("duration  {duration}\nverdict   {verdict}\n{unchecked}\n{table}{of_the_arm}"))?;
    }
    Ok(Failure::Impossible(anyhow!(message)))
}
