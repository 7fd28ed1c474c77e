//! `kinetempo check`.

use anyhow::anyhow;
use kinetempo::certify::{Fault, Finding, Rejection};
use kinetempo::trajectory::Amount;
use kinetempo::{Certifier, Job};
use serde_json::json;

use crate::arguments::Check;
use crate::failure::{Failure, print, warn};
use crate::outputs::{Destinations, Slower};
use crate::summary;

pub(crate) fn run(arguments: &Check) -> Result<(), Failure> {
    let (job, trajectory) = Job::read_for_check(&arguments.job, &arguments.trajectory)?;
    warn(job.warnings());
    if job.limits().iter().next().is_none() {
        return Err(anyhow!("{}: the job has no limits to check; add a [limits] table", arguments.job.display()).into());
    }
    let destinations = Destinations::new(&arguments.outputs, &job)?;
    let certifier = Certifier::new(job.limits()).with_dynamics(job.robot().dynamics()).with_ends(job.options().ends());
    let verdict = certifier.certify(trajectory).map_err(|error| anyhow!("{}: {error}", arguments.job.display()))?;
    let certified = match verdict.proven() {
        Ok(certified) => certified,
        Err(rejection) => return Err(refute(arguments, &job, &destinations, &rejection).unwrap_or_else(|it| it)),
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
        slower.add_to(&mut object);
        return print(&format!("{object}\n"));
    }
    let (duration, outputs) = (summary::seconds(certified.duration()), slower.lines(certified.duration()));
    print(&format!("duration  {duration}\n{outputs}verdict   certified\n\n{}", summary::certified_table(&certified)))
}

/// Reports the rejection, writes the cured trajectory if there is one, and returns the failure to end with.
fn refute(
    arguments: &Check,
    job: &Job,
    destinations: &Destinations<'_>,
    rejection: &Rejection,
) -> Result<Failure, Failure> {
    let (file, limits, worst) = (&arguments.trajectory, job.limits(), rejection.worst());
    let duration = rejection.trajectory().duration();
    let cured = kinetempo::slow_down(job.robot(), limits, rejection, job.options());
    let cured = cured.map_err(|error| Failure::of(file, &error))?;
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
        let Finding { quantity, axis, time, value, limit, .. } = worst;
        let mut object = summary::peaks(limits, peak);
        object["certified"] = false.into();
        object["duration"] = duration.into();
        object["verdict"] = verdict.into();
        object["slow_down"] = factor.into();
        object["worst"] = json!({
            "joint": axis.name(), "quantity": quantity.key(), "jump": worst.fault == Fault::Jump,
            "time": time, "value": value, "limit": limit,
        });
        slower.add_to(&mut object);
        print(&format!("{object}\n"))?;
    } else {
        // A position may pass its limit by a tolerance, so there only a finding counts.
        let passed = |quantity, joint| {
            let is_its = |finding: &Finding| {
                (finding.quantity, finding.joint) == (quantity, joint) && finding.fault != Fault::Jump
            };
            rejection.findings().iter().any(is_its) || peak(quantity, joint).is_some_and(|share| share > 1.0 + 1e-6)
        };
        let (duration, table) = (summary::seconds(duration), summary::table(limits, peak, passed));
        print(&format!("duration  {duration}\nverdict   {verdict}\n\n{table}"))?;
    }
    Ok(Failure::Impossible(anyhow!(message)))
}
