//! `kinetempo check`.

use anyhow::anyhow;
use kinetempo::certify::{Fault, Finding, Rejection};
use kinetempo::trajectory::Amount;
use kinetempo::{Certifier, Job};
use serde_json::json;

use crate::arguments::Check;
use crate::failure::{Failure, print, warn};
use crate::outputs::Destinations;
use crate::summary;

pub(crate) fn run(arguments: &Check) -> Result<(), Failure> {
    let (job, trajectory) = Job::read_for_check(&arguments.job, &arguments.trajectory)?;
    warn(job.warnings());
    if job.limits().iter().next().is_none() {
        return Err(anyhow!("{}: the job has no limits to check; add a [limits] table", arguments.job.display()).into());
    }
    let destinations = Destinations::new(&arguments.outputs, &job)?;
    let [start, end] = job.options().at_rest();
    let certifier = Certifier::new(job.limits()).with_dynamics(job.robot().dynamics()).with_rest_at(start, end);
    let verdict = certifier.certify(trajectory).map_err(|error| anyhow!("{}: {error}", arguments.job.display()))?;
    let certified = match verdict.proven() {
        Ok(certified) => certified,
        Err(rejection) => return Err(refute(arguments, &job, &destinations, &rejection).unwrap_or_else(|it| it)),
    };
    destinations.write(&certified, &[])?;
    print(&match arguments.json {
        true => format!("{}\n", summary::certified_object(&certified)),
        false => {
            let duration = Amount::new(certified.duration(), "s");
            format!("duration  {duration:.5}\nverdict   certified\n\n{}", summary::certified_table(&certified))
        }
    })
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
    if let (Some(cured), Some(factor)) = (&cured, factor) {
        let (percent, longer) = (Amount::new(100.0 * (factor - 1.0), ""), Amount::new(cured.duration(), "s"));
        destinations.write(cured, &[format!("This is {} taking {percent:.3}% longer.", file.display())])?;
        let written = if arguments.outputs.output.is_empty() { "-o FILE writes that" } else { "that is written" };
        message += &format!("\ntaking {percent:.3}% longer, {longer:.5} in all, cures it; {written}");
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
        print(&format!("{object}\n"))?;
    } else {
        let duration = Amount::new(duration, "s");
        print(&format!("duration  {duration:.5}\nverdict   {verdict}\n\n{}", summary::table(limits, peak)))?;
    }
    Ok(Failure::Impossible(anyhow!(message)))
}
