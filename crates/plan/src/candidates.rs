//! The one list of candidates: each a curve, a way to find a motion on it, and the rule that admits it.
//!
//! They are tried in this order, and none twice. Each can only shorten the motion, so more freedom is never slower.

use kinetempo_paths::Shape;
use kinetempo_problem::Planner;
use kinetempo_trajectory::{Interval, Quantity};

use crate::attempt::Curve::{self, Best, Fitted, Given, Open, Sharp, Straightened};
use crate::attempt::Outcome;
use crate::attempt::Way::{self, Calm, Exact, Finer, Followed, Global, Lasting, Search, Spare, Timed};
use crate::curves::Drawn;
use crate::error::Error;
use crate::planners::{self, MOST_VIA_POINTS};
use crate::standing::Standing;

pub(crate) const CANDIDATES: &[(Curve, Way, Rule)] = &[
    (Open, Exact, TWO_ENDS),
    // The route's own curve, and what a deviation allows besides.
    (Given, Timed, THE_ROUTE),
    (Fitted(0), Timed, ROOM_FOR_A_FIT),
    (Sharp, Timed, FEW_STOPS),
    (Straightened, Timed, HIDDEN_CORNERS),
    (Fitted(1), Timed, JERK_AT_THE_WALL),
    (Given, Timed, LEFT_OUT),
    (Fitted(0), Timed, LEFT_OUT),
    (Sharp, Timed, LEFT_OUT),
    // Tool paths.
    (Fitted(2), Timed, CLOSER_GAINED),
    (Fitted(3), Timed, CLOSER_GAINED),
    (Fitted(4), Timed, CLOSER_GAINED),
    (Best, Finer, WAVERING),
    (Best, Spare, SPARE_FREEDOM),
    (Given, Spare, A_WAY_ROUND),
    (Fitted(0), Spare, A_WAY_ROUND),
    (Sharp, Spare, A_WAY_ROUND),
    (Straightened, Spare, A_WAY_ROUND),
    // Open curves. A first motion comes before the search, in case that is cancelled.
    (Open, Exact, NO_FIRST_MOTION),
    (Sharp, Followed, NO_FIRST_MOTION),
    (Open, Search, OPEN_CURVE),
    (Open, Exact, STOPS_MAY_WIN),
    (Sharp, Followed, STOPS_MAY_WIN),
    (Sharp, Followed, CURVES_TOUCH),
    (Open, Calm, TIME_TO_SPARE),
    (Open, Lasting, MOVING_IN_A_DURATION),
    // A free path on which the planner of our choice has failed.
    (Open, Global, LOCAL_SEARCH_FAILED),
    (Sharp, Followed, SWUNG_OUT),
];

pub(crate) struct Rule {
    /// The end of a sentence that starts with "since".
    pub(crate) reason: &'static str,
    pub(crate) admits: fn(&Standing<'_>, Curve) -> bool,
}

/// A curve of more than so many pieces is left untimed if another has this many times fewer. The fit has fewer where
/// it has smoothed most corners away, and is then the faster. It has more where all corners are real, and then gains
/// little on a path that long.
const MANY_PIECES: usize = 250;
const FEWER: usize = 4;
const VERY_MANY_PIECES: usize = 50_000;

/// A tool's curve needs its inverse kinematics before a draft can lose, so one with more stops is not worth timing.
const MOST_TOOL_STOPS: usize = 50;

/// A second fit doubles the work for a few percent, so it is left out beyond so many pieces.
const MOST_PIECES_FOR_CLOSER: usize = 2_000;

/// A closer fit must shorten the motion by this factor, which is more than the timing's own tolerance, for one that is
/// closer still to be timed.
const WORTH_CLOSER: f64 = 1.003;

/// Finer joints cost several times the knots, and gain nothing while the tool cruises. So they are for up to so many
/// knots, and a tool that cruises for under this share of the time.
const MOST_KNOTS_FOR_FINER: usize = 500;
const CRUISING: f64 = 0.85;

const TWO_ENDS: Rule = Rule {
    reason: "the path has only its two ends",
    admits: |it, _| {
        let moves = |length: f64| length > 0.0 || !it.task.is_from_rest_to_rest();
        it.task.free_path().is_some_and(|path| path.waypoints().len() <= 2 && moves(path.length())) && can_be_exact(it)
    },
};

const THE_ROUTE: Rule = Rule {
    reason: "the route allows it",
    admits: |it, curve| {
        // The states at the ends of a free path need not lie along its spline.
        let is_askew = it.task.is_direct() && it.task.free_path().is_some() && it.task.options.has_end_states();
        !is_askew && (!it.task.has_room() || is_among_the_fewest(it, curve))
    },
};

const ROOM_FOR_A_FIT: Rule = Rule {
    reason: "the route has a deviation",
    admits: |it, curve| has_at_most(it, curve, it.curves.pieces(Given).unwrap_or(0).max(VERY_MANY_PIECES)),
};

const FEW_STOPS: Rule = Rule {
    reason: "a deviation must never make a motion slower",
    admits: |it, curve| it.task.has_room() && is_among_the_fewest(it, curve) && has_at_most(it, curve, most_stops(it)),
};

const HIDDEN_CORNERS: Rule = Rule {
    reason: "noise hides a few real corners",
    admits: |it, curve| {
        let fewest = || [Given, Fitted(0), Sharp].into_iter().filter_map(|other| it.curves.pieces(other)).min();
        it.task.has_room() && has_at_most(it, curve, most_stops(it).min(fewest().unwrap_or(0) / 2))
    },
};

const JERK_AT_THE_WALL: Rule = Rule {
    reason: "the calmest curve may bend abruptly where it touches the deviation, and the jerk is limited",
    admits: |it, _| it.task.limits.smoothness_limit().is_some() && has_at_most(it, Fitted(0), MOST_PIECES_FOR_CLOSER),
};

const LEFT_OUT: Rule =
    Rule { reason: "no other curve has a motion", admits: |it, _| it.task.has_room() && it.has_no_motion() };

const CLOSER_GAINED: Rule = Rule {
    reason: "the last closer fit has gained",
    admits: |it, curve| {
        let is_next = |last: Curve| matches!(last, Fitted(halvings) if Fitted(halvings + 1) == curve);
        it.curves.route.is_some() && it.gain > WORTH_CLOSER && it.leader().is_some_and(|leader| is_next(leader.curve))
    },
};

const WAVERING: Rule = Rule {
    reason: "joints that only just keep the tolerances waver, and the jerk is limited",
    admits: |it, curve| {
        let Some(Drawn::Tool(path)) = it.curves.get(curve) else { return false };
        let cruising = || path.travelled(path.length()) / it.task.limits.travel_limit(1);
        it.task.limits.smoothness_limit().is_some()
            && path.knots().len() <= MOST_KNOTS_FOR_FINER
            && cruising() < CRUISING * it.duration()
    },
};

const SPARE_FREEDOM: Rule =
    Rule { reason: "redundancy = \"fastest\"", admits: |it, _| it.task.uses_spare_freedom() && it.duration() > 0.0 };

const A_WAY_ROUND: Rule = Rule {
    reason: "spare freedom may find a way round",
    admits: |it, _| {
        let has_freedom = it.attempts.iter().all(|attempt| attempt.outcome != Outcome::NoFreedom);
        it.task.uses_spare_freedom() && has_freedom && has_failed_on_good_input(it)
    },
};

const NO_FIRST_MOTION: Rule =
    Rule { reason: "there is no motion yet", admits: |it, curve| it.has_no_motion() && may_stop_at_each(it, curve) };

const OPEN_CURVE: Rule = Rule { reason: "the curve is open", admits: |it, _| is_open(it) && it.duration() > 0.0 };

const STOPS_MAY_WIN: Rule = Rule {
    reason: "a free path must never be slower than stopping",
    admits: |it, curve| it.duration() > 0.0 && may_stop_at_each(it, curve),
};

const CURVES_TOUCH: Rule = Rule {
    reason: "the straight lines may be clear where the curves are not",
    admits: |it, _| it.task.is_direct() && it.has_no_motion() && it.error().is_some_and(Error::touches),
};

const TIME_TO_SPARE: Rule = Rule {
    reason: "the duration leaves time to spare",
    admits: |it, _| is_open(it) && it.task.options.duration.is_some_and(|duration| duration > it.duration()),
};

const MOVING_IN_A_DURATION: Rule = Rule {
    reason: "a motion with a moving end cannot be slowed down",
    admits: |it, curve| {
        let is_moving = it.task.free_path().is_some() && !it.task.is_from_rest_to_rest();
        (TIME_TO_SPARE.admits)(it, curve) && is_moving && can_be_exact(it)
    },
};

const LOCAL_SEARCH_FAILED: Rule = Rule {
    reason: "a global search may find a way where a local one has not",
    admits: |it, _| {
        let is_small = it.task.free_path().is_some_and(|path| path.waypoints().len() <= MOST_VIA_POINTS);
        let is_hopeless = |error: &Error| matches!(error, Error::Constraints(_)) || error.touches();
        let may_exist = it.has_no_motion() && !it.error().is_some_and(is_hopeless);
        it.task.may_choose() && it.task.is_direct() && is_small && may_exist && planners::timer(Planner::Via).is_ok()
    },
};

const SWUNG_OUT: Rule = Rule {
    reason: "a smooth curve may swing out of range, or to where the arm cannot be held",
    admits: |it, _| {
        it.task.may_choose() && !it.task.is_direct() && it.task.free_path().is_some() && has_failed_on_good_input(it)
    },
};

fn has_at_most(it: &Standing<'_>, curve: Curve, pieces: usize) -> bool {
    it.curves.pieces(curve).is_some_and(|own| own <= pieces)
}

fn is_among_the_fewest(it: &Standing<'_>, curve: Curve) -> bool {
    let fewest = [Given, Fitted(0)].into_iter().filter_map(|other| it.curves.pieces(other)).min().unwrap_or(0);
    has_at_most(it, curve, MANY_PIECES.max(FEWER * fewest))
}

fn most_stops(it: &Standing<'_>) -> usize {
    if it.curves.route.is_some() { MOST_TOOL_STOPS } else { usize::MAX }
}

fn has_failed_on_good_input(it: &Standing<'_>) -> bool {
    it.has_no_motion() && !it.error().is_some_and(Error::is_bad_input)
}

fn is_open(it: &Standing<'_>) -> bool {
    it.task.is_direct() && it.task.problem.path().is_some_and(|path| path.shape() != Shape::polyline(0.0))
}

/// Whether the exact profiles have the accelerations that are given at the ends. A joint with no jerk limit would
/// leave its own at once.
fn can_be_exact(it: &Standing<'_>) -> bool {
    let (task, Some(path)) = (it.task, it.task.free_path().filter(|_| it.task.is_direct())) else { return false };
    let has_jerk_limit = |joint| task.limits.range(Quantity::Jerk, joint) != Interval::ALL;
    let is_kept = |(joint, &acceleration): (usize, &f64)| acceleration == 0.0 || has_jerk_limit(joint);
    let ends = || task.request(path, Default::default()).end_states().into_iter().flatten();
    (0..task.limits.joints()).all(has_jerk_limit) || ends().all(|end| end.acceleration.iter().enumerate().all(is_kept))
}

/// Whether a stop at each waypoint of a free path is worth trying: exactly, or along the [`Sharp`] lines. Those can only
/// gain where the exact motion has failed, or where they run through a waypoint that is no corner.
fn may_stop_at_each(it: &Standing<'_>, curve: Curve) -> bool {
    let Some(path) = it.task.free_path().filter(|path| it.task.is_direct() && path.waypoints().len() > 2) else {
        return false;
    };
    let Some(Drawn::Joints(sharp)) = it.curves.get(curve) else { return can_be_exact(it) };
    let has_exact = matches!(it.outcome(Open, Exact), Some(Outcome::Proven(_) | Outcome::Beaten(_)));
    it.task.is_from_rest_to_rest() && !(has_exact && sharp.corners().len() + 2 >= path.waypoints().len())
}
