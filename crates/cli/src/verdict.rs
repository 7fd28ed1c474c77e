//! Proving or refuting a trajectory against a job.

use std::path::Path;
use std::sync::Arc;

use anyhow::anyhow;
use kinetempo::certify::{Fault, Finding, Rejection};
use kinetempo::demands::{self, Demands};
use kinetempo::trajectory::Amount;
use kinetempo::{Arm, Certified, Certifier, Job, Limits, Quantity, Trajectory, Verdict};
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
        if job.limits().each().next().is_none() && path.is_none() {
            return Err(anyhow!(about(job_file, "the job has no limits to check; add a [limits] table")).into());
        }
        let ((demands, limits), mut trajectory) = (asked_of(job, path)?, trajectory);
        if !limits.move_slowness().is_empty() {
            let times = demands.waypoint_times(&trajectory, &limits);
            trajectory = trajectory.with_waypoint_times(times)?;
        }
        let certifier = Certifier::new(&limits).with_dynamics(job.robot().dynamics()).with_ends(job.options().ends());
        let verdict = certifier.certify(trajectory).map_err(|error| anyhow!(about(job_file, error)))?;
        let (retimed, mut cured, mut warnings) = (Arc::new(demands.retimed()), None, Vec::new());
        let outcome = verdict.meeting(Arc::new(demands)).proven();
        match &outcome {
            Ok(certified) if !certified.uncertainty().is_empty() => {
                let doubt =
                    certifier.certify(certified.trajectory().clone().with_controller_rounding())?.proven().err();
                warnings.extend(doubt.map(|doubt| about(file, on_rounding(doubt.worst()))));
            }
            Ok(_) => {}
            Err(rejection) => {
                let slowed = kinetempo::slow_down(job.robot(), &limits, rejection, job.options());
                let slowed = slowed.map_err(|error| Failure::of(file, &error))?;
                cured = slowed.and_then(|slowed| Verdict::Proven(slowed).meeting(retimed).proven().ok());
            }
        }
        let usual = [Quantity::Position, Quantity::Velocity, Quantity::Acceleration, Quantity::Jerk, Quantity::Torque];
        let lacking = usual.into_iter().filter(|&quantity| !job.limits().is_limited(quantity)).map(Quantity::key);
        let left_out = job.unchecked().iter().filter(|key| !(path.is_some() && ["path", "move_speeds"].contains(key)));
        Ok(Self { outcome, cured, warnings, limits, unchecked: left_out.copied().chain(lacking).collect() })
    }

    pub(crate) fn duration(&self) -> f64 {
        self.outcome.as_ref().map_or_else(Rejection::trajectory, Certified::trajectory).duration()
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
        // A jump outranks an excess, but the user needs to know of both.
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
                let Finding { fault, quantity, axis, time, value, limit, load, .. } = rejection.worst();
                let peak = |quantity, joint| rejection.peak_share(quantity, joint);
                let mut object = summary::peaks(&self.limits, rejection.peaks(), peak);
                object["certified"] = false.into();
                object["duration"] = self.duration().into();
                object["verdict"] = self.word().into();
                object["slow_down"] = self.slow_down().into();
                object["worst"] = json!({
                    "joint": axis.name(), "quantity": quantity.key(), "jump": *fault == Fault::Jump,
                    "time": time, "value": value, "limit": limit, "load": load,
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

/// What the job asks besides its limits, and those. The tool's speed on each move can be told only on the path.
fn asked_of(job: &Job, path: Option<(&Job, f64)>) -> Result<(Demands, Limits), Failure> {
    let (file, joints) = (&job.files()[0], job.limits().joints());
    let Some((problem, tolerance)) = path.and_then(|(whole, tolerance)| Some((whole.problem()?, tolerance))) else {
        return Ok((
            demands::without_route(Arm::from(job.robot()).couplings(), job.options(), joints),
            job.limits().clone(),
        ));
    };
    let problem = problem.map_err(|error| Failure::of(file, &error.into()))?;
    if problem.limits().joints() != joints {
        let own = problem.limits().joints();
        return Err(anyhow!(about(file, format!("the path has {own} joints, but the trajectory has {joints}"))).into());
    }
    let projected = || anyhow!(about(file, "--path cannot judge a path that is projected onto the workspace"));
    let limits = if problem.tool_route().is_some() { problem.limits() } else { job.limits() };
    Ok((demands::of(&problem, tolerance).ok_or_else(projected)?, limits.clone()))
}
