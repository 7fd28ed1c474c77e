//! Finding one candidate's motion.

use kinetempo_problem::{Follows, Path, Planner, Watch};

use crate::attempt::{Curve, Outcome, Way};
use crate::curves::Drawn;
use crate::error::Error;
use crate::planners::{self, Timer};
use crate::repair::{Proof, Prover};
use crate::standing::{Planned, Standing};
use crate::task::Task;

pub(crate) enum Found {
    Motion(Planned),
    None(Outcome),
}

impl Found {
    /// What comes of a `proof` of a motion that follows this `curve`, if it was given one.
    pub(crate) fn of(proof: Proof, curve: Option<&Path>) -> Self {
        match proof {
            Proof::Made(motion) => Self::Motion(Planned { motion, curve: curve.cloned(), warnings: Vec::new() }),
            Proof::Needless(duration) => Self::None(Outcome::Beaten(duration)),
        }
    }
}

/// The planner that does the work of a `way`.
pub(crate) fn planner(task: &Task<'_>, way: Way) -> Planner {
    match way {
        Way::Timed | Way::Finer | Way::Spare => task.timer().map_or(task.planner, Timer::planner),
        Way::Followed => planners::along_a_curve(task.problem),
        Way::Exact | Way::Search | Way::Calm | Way::Lasting => Planner::Direct,
        Way::Global => Planner::Via,
    }
}

/// The motion of a `way` on the joints' `curve`.
pub(crate) fn of_joints(
    standing: &Standing<'_>,
    (curve, way): (Curve, Way),
    prover: &mut Prover<'_>,
    watch: Watch<'_>,
) -> Result<Found, Error> {
    let task = standing.task;
    let path = match standing.curves.get(curve) {
        Some(Drawn::Joints(path)) => path,
        _ => task.problem.path().expect("the route is of joints"),
    };
    match way {
        Way::Timed | Way::Finer | Way::Spare => timed(task, task.timer()?, path, prover, watch),
        #[cfg(feature = "direct")]
        Way::Exact | Way::Lasting => {
            let duration = task.options.duration.filter(|_| way == Way::Lasting);
            let exact = kinetempo_realtime::Exact { duration, couplings: task.problem.arm().couplings() };
            Ok(Found::of(prover.as_it_is(exact.plan(task.request(path, watch))?)?, None))
        }
        #[cfg(feature = "direct")]
        Way::Search | Way::Calm => {
            // A motion that stops at each waypoint would lead the search astray.
            let is_guide = way == Way::Calm || standing.leader().is_some_and(|leader| leader.way == Way::Timed);
            let search = kinetempo_direct::Plugin {
                guess: standing.best.as_ref().filter(|_| is_guide).map(|best| best.1.motion.trajectory()),
                duration: task.options.duration.filter(|_| way == Way::Calm),
                deadline: task.deadline,
                couplings: task.problem.arm().couplings(),
            };
            Ok(Found::of(search.time(task.request(path, watch), prover)?, None))
        }
        _ => timed(task, planners::timer(planner(task, way))?, path, prover, watch),
    }
}

pub(crate) fn timed(
    task: &Task<'_>,
    timer: &dyn Timer,
    path: &Path,
    prover: &mut Prover<'_>,
    watch: Watch<'_>,
) -> Result<Found, Error> {
    let request = task.request(path, watch);
    if let Some(reason) = timer.objection(&request) {
        return Err(Error::unsuitable(timer.planner(), reason));
    }
    let keeps_to_it = timer.follows(task.limits) != Follows::Waypoints;
    Ok(Found::of(timer.time(request, prover)?, keeps_to_it.then_some(path)))
}
