//! `kinetempo check`.

use anyhow::anyhow;
use kinetempo::trajectory::{Amount, Axis};
use kinetempo::{Certifier, Job, io};
use serde_json::json;

use crate::arguments::Check;
use crate::failure::{Failure, print, warn};
use crate::summary;

pub(crate) fn run(arguments: &Check) -> Result<(), Failure> {
    let file = arguments.trajectory.display();
    let (names, trajectory) = io::read_json(&arguments.trajectory)?;
    let job = Job::read_for_check(&arguments.job, &names.iter().map(Axis::turning).collect::<Vec<_>>())?;
    warn(job.warnings());
    let wanted: Vec<&str> = job.limits().axes().iter().map(Axis::name).collect();
    if names != wanted {
        return Err(anyhow!("{file}: its joints are {names:?}, but the robot's are {wanted:?}").into());
    }
    let certifier = Certifier::new(job.limits())
        .with_dynamics(job.robot().dynamics())
        .with_rest_at(job.options().at_rest()[0], job.options().at_rest()[1]);
    match certifier.certify(trajectory)?.proven() {
        Ok(certified) if arguments.json => print(&format!("{}\n", summary::object(&certified))),
        Ok(certified) => print(&format!(
            "duration  {:.5}\ncertified\n\n{}",
            Amount::new(certified.duration(), "s"),
            summary::table(&certified)
        )),
        Err(rejection) => {
            if arguments.json {
                print(&format!("{}\n", json!({"certified": false, "duration": rejection.trajectory().duration()})))?;
            }
            Err(Failure::Impossible(anyhow!("{file}: {rejection}")))
        }
    }
}
