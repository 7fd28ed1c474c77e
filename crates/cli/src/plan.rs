//! `kinetempo plan`.

use std::time::Instant;

use anyhow::anyhow;
use kinetempo::Job;
use kinetempo::trajectory::Amount;

use crate::arguments::Plan;
use crate::failure::{Failure, print, warn};
use crate::outputs::Destinations;
use crate::summary;

pub(crate) fn run(arguments: &Plan) -> Result<(), Failure> {
    if let Some(threads) = arguments.threads {
        rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build_global()?;
    }
    let mut job = Job::read(&arguments.job)?;
    warn(job.warnings());
    job.options_mut().planner = arguments.planner.or(job.options().planner);
    let destinations = Destinations::new(&arguments.outputs.output, arguments.outputs.dt, job.files())?;

    let start = Instant::now();
    let motion = kinetempo::plan_job(&job).map_err(|error| {
        let message = anyhow!("{}: {error}", arguments.job.display());
        if error.is_bad_input() { Failure::BadInput(message) } else { Failure::Impossible(message) }
    })?;
    let seconds = start.elapsed().as_secs_f64();
    warn(motion.warnings());
    destinations.write(&motion)?;

    if arguments.json {
        let mut object = summary::object(&motion);
        object["planner"] = motion.planner().name().into();
        object["plan_seconds"] = seconds.into();
        object["proof_cells"] = motion.work().proof_cells.into();
        object["repairs"] = motion.work().repairs.into();
        return print(&format!("{object}\n"));
    }
    let (duration, planner, took) =
        (Amount::new(motion.duration(), "s"), motion.planner(), Amount::new(1e3 * seconds, "ms"));
    print(&format!(
        "duration  {duration:.5}\nplanner   {planner}, certified in {took:.3}\n\n{}",
        summary::table(&motion)
    ))
}
