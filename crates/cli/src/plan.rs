//! `kinetempo plan`.

use std::collections::HashSet;
use std::ops::ControlFlow;
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::anyhow;
use indicatif::{ProgressBar, ProgressStyle};
use kinetempo::trajectory::Amount;
use kinetempo::{Job, Motion, Progress};
use rayon::prelude::*;
use serde_json::json;

use crate::arguments::Plan;
use crate::failure::{Failure, print, printable, warn};
use crate::outputs::{self, Destinations};
use crate::summary;

/// Planning gets a progress bar once it has taken this long.
const PATIENCE: Duration = Duration::from_millis(100);

pub(crate) fn run(arguments: &Plan) -> Result<(), Failure> {
    if let Some(threads) = arguments.threads {
        rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build_global()?;
    }
    match &arguments.jobs[..] {
        [job] => print(&one(arguments, job)?),
        _ => several(arguments),
    }
}

/// Plans all jobs at once, and reports on each in the order given.
fn several(arguments: &Plan) -> Result<(), Failure> {
    let mut taken = HashSet::new();
    let mut files = arguments.jobs.iter().flat_map(|job| outputs::names(&arguments.outputs, job));
    if let Some(file) = files.find(|file| !taken.insert(file.clone())) {
        let remedy = "put {job} in the output's name, and give each job file a name of its own";
        return Err(anyhow!("{}: several jobs would write this file; {remedy}", file.display()).into());
    }
    let bar = ProgressBar::new(arguments.jobs.len() as u64);
    let outcomes: Vec<_> = arguments.jobs.par_iter().map(|job| one(arguments, job)).inspect(|_| bar.inc(1)).collect();
    bar.finish_and_clear();

    let mut statuses = Vec::new();
    for (job, outcome) in arguments.jobs.iter().zip(outcomes) {
        let job = job.to_string_lossy();
        match outcome {
            Ok(text) if arguments.json => print(&text)?,
            Ok(text) => print(&format!("job       {}\n{text}\n", printable(&job)))?,
            Err(failure) => {
                if arguments.json {
                    print(&format!("{}\n", json!({"job": job, "certified": false, "error": failure.message()})))?;
                }
                statuses.push(failure.report());
            }
        }
    }
    let summary = anyhow!("{} of {} jobs failed", statuses.len(), arguments.jobs.len());
    match statuses.iter().max() {
        None => Ok(()),
        Some(1) => Err(Failure::Impossible(summary)),
        Some(_) => Err(Failure::BadInput(summary)),
    }
}

/// Plans a job, writes its files, and returns what goes to stdout.
fn one(arguments: &Plan, file: &Path) -> Result<String, Failure> {
    let alone = arguments.jobs.len() == 1;
    let tell = |warnings: &[String]| match alone {
        true => warn(warnings),
        false => warn(&warnings.iter().map(|it| format!("for {}: {it}", file.display())).collect::<Vec<_>>()),
    };
    let mut job = Job::read(file)?;
    tell(job.warnings());
    tell(&crate::scale::apply(&arguments.scales, &mut job)?);
    job.options_mut().planner = arguments.planner.or(job.options().planner);
    let destinations = Destinations::new(&arguments.outputs, &job)?;
    tell(&destinations.idle_flags());

    let start = Instant::now();
    let motion = watched(&job, alone).map_err(|error| refusal(file, &job, &error))?;
    let seconds = start.elapsed().as_secs_f64();
    tell(motion.warnings());
    let written = destinations.write(&motion, Some(&motion), motion.warnings())?;
    tell(&written.warnings);

    if arguments.json {
        let mut object = summary::planned_object(&motion);
        object["job"] = file.to_string_lossy().into();
        object["plan_seconds"] = seconds.into();
        if arguments.explain {
            object["explanation"] = motion.explanation().lines().collect();
        }
        written.add_to(&mut object);
        return Ok(format!("{object}\n"));
    }
    let (duration, planner, took) =
        (summary::seconds(motion.duration()), motion.planner(), Amount::new(1e3 * seconds, "ms"));
    let clearance = match motion.clearance() {
        None => "unchecked clearance (no scene)\n".to_owned(),
        clearance => summary::clearance_lines(clearance),
    };
    Ok(format!(
        "duration  {duration}\n{}planner   {planner}, certified in {took:.3}\n{clearance}{}\n{}{}",
        written.lines(motion.duration()),
        summary::hint(&motion),
        summary::certified_table(&motion),
        if arguments.explain { format!("\n{}", printable(&motion.explanation())) } else { String::new() }
    ))
}

fn refusal(file: &Path, job: &Job, error: &kinetempo::Error) -> Failure {
    match job.problem().and_then(Result::ok).and_then(|problem| kinetempo::suggestion(&problem, error)) {
        Some(suggestion) => Failure::Impossible(anyhow!("{}: {error}; {suggestion}", file.display())),
        None => Failure::of(file, error),
    }
}

fn watched(job: &Job, with_bar: bool) -> Result<Motion, kinetempo::Error> {
    let (start, mut bar) = (Instant::now(), None);
    let problem = job.problem().ok_or(kinetempo::Error::NoRoute)??;
    let motion = kinetempo::solve_watched(&problem, |progress: Progress| {
        if with_bar && start.elapsed() > PATIENCE {
            let style = || ProgressStyle::with_template("{bar:40} {msg}").expect("the template is valid");
            let bar = bar.get_or_insert_with(|| ProgressBar::new(100).with_style(style()));
            bar.set_position((100.0 * progress.fraction) as u64);
            bar.set_message(progress.best.map_or(String::new(), |best| format!("best so far {best:.4} s")));
        }
        ControlFlow::Continue(())
    });
    bar.iter().for_each(ProgressBar::finish_and_clear);
    motion
}
