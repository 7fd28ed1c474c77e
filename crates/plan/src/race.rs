//! The one loop over the candidates.

use kinetempo_problem::Watch;

use crate::attempt::{Attempt, Curve, Outcome, Way};
use crate::candidates::CANDIDATES;
use crate::curves::Curves;
use crate::repair::{Prover, Work};
use crate::standing::Standing;
use crate::task::Task;
use crate::ways::{self, Found};

/// For the progress alone: about the share of the work that goes to fitting curves, and the shares of what is left that
/// go to a search and to one of several timings.
const FITTING: f64 = 0.2;
const SEARCHING: f64 = 0.85;
const TIMING: f64 = 0.4;

/// Tries each candidate that its rule admits, until the caller cancels.
pub(crate) fn run<'a>(task: &'a Task<'a>, watch: Watch<'a>, work: &mut Work) -> Standing<'a> {
    let mut done = if task.has_room() { FITTING } else { 0.0 };
    let curves = Curves::new(task, watch.part(0.0, done));
    let mut standing = Standing { task, curves, attempts: Vec::new(), best: None, gain: 1.0, error: None };
    for (curve, way, rule) in CANDIDATES {
        let curve = if *curve == Curve::Best { standing.leader().map(|leader| leader.curve) } else { Some(*curve) };
        let Some(curve) = curve.filter(|&curve| is_new(&standing, curve, *way) && (rule.admits)(&standing, curve))
        else {
            continue;
        };
        if curve != Curve::Open && standing.curves.get(curve).is_none() {
            continue;
        }
        let best = Some(standing.duration()).filter(|duration| duration.is_finite());
        if !standing.attempts.is_empty() && watch.tick_with_best(done, best).is_err() {
            break;
        }
        let next = done + (1.0 - done) * share_of_the_rest(task, *way);
        attempt(&mut standing, (curve, *way), rule.reason, watch.part(done, next), work);
        done = next;
    }
    standing
}

/// Whether a candidate could tell anything that is not known.
fn is_new(standing: &Standing<'_>, curve: Curve, way: Way) -> bool {
    standing.outcome(curve, way).is_none() && (way.fills_the_duration() || !standing.is_settled())
}

fn attempt(
    standing: &mut Standing<'_>,
    (curve, way): (Curve, Way),
    reason: &'static str,
    watch: Watch<'_>,
    work: &mut Work,
) {
    let (task, before) = (standing.task, work.repairs);
    let to_beat = if way.fills_the_duration() { f64::INFINITY } else { standing.duration() };
    let mut prover = Prover { required: &task.required, to_beat, work };
    let found = match task.problem.tool_route() {
        #[cfg(feature = "pivot")]
        Some(_) => crate::tool::of_tool(standing, (curve, way), &mut prover, watch),
        _ => ways::of_joints(standing, (curve, way), &mut prover, watch),
    };
    let outcome = match &found {
        Ok(Found::Motion(planned)) => Outcome::Proven(planned.motion.duration()),
        Ok(Found::None(outcome)) => outcome.clone(),
        Err(error) => Outcome::Failed(error.to_string()),
    };
    let planner = ways::planner(task, way);
    standing.attempts.push(Attempt { curve, way, planner, reason, outcome, repairs: work.repairs - before });
    match found {
        Ok(Found::Motion(planned)) => standing.offer(planned),
        Ok(Found::None(_)) => {}
        Err(error) => standing.fail((curve, way), error),
    }
}

fn share_of_the_rest(task: &Task<'_>, way: Way) -> f64 {
    match way {
        Way::Exact | Way::Lasting => 0.0,
        Way::Search | Way::Calm | Way::Spare | Way::Global => SEARCHING,
        _ if task.has_room() || task.is_direct() || task.uses_spare_freedom() => TIMING,
        _ => 1.0,
    }
}
