//! `kinetempo check`.

use anyhow::anyhow;
use kinetempo::Job;
use kinetempo::certify::{Fault, Finding};
use kinetempo::trajectory::Amount;

use crate::arguments::Check;
use crate::failure::{Failure, about, print, warn};
use crate::outputs::{Destinations, Written};
use crate::summary;
use crate::verdict::Checked;

pub(crate) fn run(arguments: &Check) -> Result<(), Failure> {
    let (mut job, trajectory) = Job::read_for_check(&arguments.job, &arguments.trajectory)?;
    warn(job.warnings());
    warn(&crate::scale::apply(&arguments.scales, &mut job)?);
    let destinations = Destinations::new(&arguments.outputs, &job)?;
    warn(&destinations.idle_flags());
    let mut whole = arguments.path.then(|| Job::read(&arguments.job)).transpose()?;
    whole.iter_mut().try_for_each(|whole| crate::scale::apply(&arguments.scales, whole).map(drop))?;
    let (file, path) = (&arguments.trajectory, whole.as_ref().map(|whole| (whole, arguments.path_tolerance)));
    let checked = Checked::new(&job, path, trajectory, file)?;
    warn(&checked.warnings);

    let percent = Amount::new(100.0 * (checked.slow_down().unwrap_or(1.0) - 1.0), "").rounded_up(3);
    let written = match (&checked.outcome, &checked.cured) {
        (Ok(certified), _) => destinations.write(certified, None, &[])?,
        (_, Some(cured)) => {
            destinations.write(cured, None, &[format!("This is {} taking {percent:.3}% longer.", file.display())])?
        }
        _ => Written::default(),
    };
    warn(&written.warnings);
    if arguments.json {
        let mut object = checked.object();
        written.add_to(&mut object);
        print(&format!("{object}\n"))?;
    } else {
        let outputs = if checked.outcome.is_ok() { written.lines(checked.duration()) } else { String::new() };
        let (duration, verdict) = (summary::seconds(checked.duration()), checked.word());
        print(&format!(
            "duration  {duration}\n{outputs}verdict   {verdict}\n{}{}\n{}",
            summary::clearance_lines(checked.clearance()),
            unchecked_line(&checked, &job),
            table(&checked)
        ))?;
    }

    let Some(mut message) = checked.faults() else { return Ok(()) };
    if let Some(cured) = &checked.cured {
        let done = if arguments.outputs.output.is_empty() { "-o FILE writes that" } else { "that is written" };
        message +=
            &format!("\ntaking {percent:.3}% longer, {} in all, cures it; {done}", summary::seconds(cured.duration()));
        message.extend(written.lines(cured.duration()).lines().map(|line| format!("\nit takes {}", line.trim())));
    } else if job.options().at_rest() != [true; 2] && !checked.outcome.as_ref().is_err_and(|it| it.touches()) {
        message +=
            "\na uniform slow-down would change the state at a moving end, so it is no cure; plan the job instead";
    } else {
        message += "\nno uniform slow-down cures it";
    }
    Err(Failure::Impossible(anyhow!(about(file, message))))
}

fn unchecked_line(checked: &Checked, job: &Job) -> String {
    let why = |&key: &&str| match key {
        "path" => "the path (add --path)".to_owned(),
        "move_speeds" => "the tool's speed on each move (add --path)".to_owned(),
        summary::NO_SCENE => "clearance (no scene)".to_owned(),
        _ if job.unchecked().contains(&key) => format!("{key} (no tool)"),
        _ => format!("{key} (no limit)"),
    };
    let items: Vec<String> = checked.unchecked.iter().map(why).collect();
    if items.is_empty() { String::new() } else { format!("unchecked {}\n", items.join(", ")) }
}

fn table(checked: &Checked) -> String {
    let rejection = match &checked.outcome {
        Ok(certified) => return summary::certified_table(certified),
        Err(rejection) => rejection,
    };
    let peak = |quantity, joint| rejection.peak_share(quantity, joint);
    // A position may pass its limit by a tolerance, so there only a finding counts.
    let passed = |quantity, joint| {
        let is_its = |finding: &Finding| {
            (finding.quantity, finding.joint) == (quantity, joint)
                && !matches!(finding.fault, Fault::Jump | Fault::Missed)
        };
        rejection.findings().iter().any(is_its) || peak(quantity, joint).is_some_and(|share| share > 1.0 + 1e-6)
    };
    summary::table(&checked.limits, peak, passed) + &summary::of_the_arm(rejection.peaks(), |it| passed(it, 0))
}
