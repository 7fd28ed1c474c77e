//! Proving or refuting a trajectory against a job.

use std::path::Path;

use anyhow::anyhow;
use kinetempo::certify::{Clearance, Fault, Finding, Rejection, Schedule};
use kinetempo::trajectory::Amount;
use kinetempo::{Arm, Certified, Job, Limits, Quantity, Requirements, Trajectory, requirements};
use serde_json::{Value, json};

use crate::failure::{Failure, about};
use crate::summary;

/// What a check has found.
pub struct Checked {
    /// The proof, or why there is none.
    pub outcome: Result<Certified, Rejection>,
    /// A rejected trajectory, slowed down until it is proven.
    pub cured: Option<Certified>,
    /// For showing to the user.
    pub warnings: Vec<String>,
    pub(crate) limits: Limits,
    /// The keys of what is not proven: what the job states and was left out, and the usual limits that it lacks.
    pub(crate) unchecked: Vec<&'static str>,
}

impl Checked {
    /// Checks the `trajectory` of this `file` against a `job` that was read for it. With a `path`, which is the same job
    /// read whole and a distance to add to its tolerances, the route is checked too.
    ///
    /// # Errors
    /// If there is nothing to check, or the parts do not belong together.
    pub fn new(job: &Job, path: Option<(&Job, f64)>, trajectory: Trajectory, file: &Path) -> Result<Self, Failure> {
        let job_file = &job.files()[0];
        let has_scene = job.robot().scene().is_some();
        if job.limits().each().next().is_none() && path.is_none() && !has_scene {
            return Err(anyhow!(about(job_file, "the job has no limits to check; add a [limits] table")).into());
        }
        let required = required_by(job, path)?;
        let limits = required.schedule().loosest().clone();
        let outcome = required.prove(trajectory).map_err(|error| anyhow!(about(job_file, error)))?.proven();
        let (mut cured, mut warnings) = (None, Vec::new());
        match &outcome {
            Ok(certified) if !certified.uncertainty().is_empty() => {
                let doubt = required.prove(certified.trajectory().clone().with_controller_rounding())?.proven().err();
                warnings.extend(doubt.map(|doubt| about(file, on_rounding(doubt.worst()))));
            }
            Ok(_) => {}
            Err(rejection) => {
                let slowed = kinetempo::slow_down(job.robot(), &limits, rejection, job.options());
                cured = slowed.map_err(|error| Failure::of(file, &error))?;
            }
        }
        let usual = [Quantity::Position, Quantity::Velocity, Quantity::Acceleration, Quantity::Jerk, Quantity::Torque];
        let lacking = usual.into_iter().filter(|&quantity| !job.limits().is_limited(quantity)).map(Quantity::key);
        let left_out = job.unchecked().iter().filter(|key| !(path.is_some() && ["path", "move_speeds"].contains(key)));
        let unchecked = left_out.copied().chain(lacking).chain((!has_scene).then_some(summary::NO_SCENE)).collect();
        Ok(Self { outcome, cured, warnings, limits, unchecked })
    }

    pub(crate) fn duration(&self) -> f64 {
        self.outcome.as_ref().map_or_else(Rejection::trajectory, Certified::trajectory).duration()
    }

    pub(crate) fn clearance(&self) -> Option<&Clearance> {
        self.outcome.as_ref().map_or_else(Rejection::clearance, Certified::clearance)
    }

    /// The factor on the duration that cures it.
    pub(crate) fn slow_down(&self) -> Option<f64> {
        self.cured.as_ref().map(|cured| (cured.duration() / self.duration()).max(1.0))
    }

    pub(crate) fn word(&self) -> &'static str {
        match &self.outcome {
            Ok(_) => "certified",
            Err(rejection) if rejection.worst().fault == Fault::Unproven => "undecided",
            Err(_) => "violated",
        }
    }

    /// What is wrong, if anything is.
    pub fn faults(&self) -> Option<String> {
        let rejection = self.outcome.as_ref().err()?;
        // A contact or a jump outranks an excess, but the user needs to know of both.
        let excesses = rejection.findings().iter().filter(|finding| finding.fault == Fault::Exceeded);
        Some(match (rejection.worst(), excesses.max_by(|a, b| a.share.total_cmp(&b.share))) {
            (worst, Some(excess)) if worst.fault != Fault::Exceeded => format!("{worst}\nalso, {excess}"),
            (worst, _) => worst.to_string(),
        })
    }

    /// What `check --json` says of it.
    pub fn object(&self) -> Value {
        let mut object = match &self.outcome {
            Ok(certified) => summary::certified_object(certified),
            Err(rejection) => {
                let Finding { fault, quantity, axis, time, value, limit, load, bodies, .. } = rejection.worst();
                let peak = |quantity, joint| rejection.peak_share(quantity, joint);
                let mut object = summary::peaks(&self.limits, rejection.peaks(), peak);
                object["certified"] = false.into();
                object["duration"] = self.duration().into();
                object["verdict"] = self.word().into();
                object["clearance"] = summary::clearance_object(self.clearance());
                object["slow_down"] = self.slow_down().into();
                object["worst"] = json!({
                    "joint": axis.name(), "quantity": quantity.key(), "jump": *fault == Fault::Jump,
                    "time": time, "value": value, "limit": limit, "load": load, "bodies": bodies,
                });
                object
            }
        };
        object["unchecked"] = self.unchecked.clone().into();
        object
    }
}

fn on_rounding(Finding { quantity, axis, time, .. }: &Finding) -> String {
    format!(
        "the proof is of the exact curve; near {:.6} the points are so close that a controller's own rounding could take \
         the {quantity} of {} past its limit; -o FILE.yaml writes points that leave room for it",
        Amount::new(*time, "s"),
        axis.name()
    )
}

/// What the job requires. The tool's speed on each move can be told only on the path.
fn required_by(job: &Job, path: Option<(&Job, f64)>) -> Result<Requirements, Failure> {
    let (file, joints) = (&job.files()[0], job.limits().joints());
    let Some((problem, tolerance)) = path.and_then(|(whole, tolerance)| Some((whole.problem()?, tolerance))) else {
        return Ok(requirements::on_any_route(&Arm::from(job.robot()), job.limits(), job.options()));
    };
    let problem = problem.map_err(|error| Failure::of(file, &error.into()))?;
    if problem.limits().joints() != joints {
        let own = problem.limits().joints();
        return Err(anyhow!(about(file, format!("the path has {own} joints, but the trajectory has {joints}"))).into());
    }
    if problem.tool_route().is_some_and(|route| route.project) {
        return Err(anyhow!(about(file, "--path cannot judge a path that is projected onto the workspace")).into());
    }
    // Without a robot, the joints have the trajectory's names.
    let limits = problem.limits().clone().renamed(job.limits().axes());
    Ok(requirements::of(&problem, tolerance).with_schedule(Schedule::new(limits)))
}
