//! What a candidate is made of, and the record of trying it.

use std::fmt;

use kinetempo_problem::Planner;
use kinetempo_trajectory::Amount;

/// The curve that a candidate's motion follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Curve {
    /// The route's own. A deviation rounds its corners.
    Given,
    /// The straight lines, with a stop at each corner.
    Sharp,
    /// The same through the real corners alone, where noise hides those.
    Straightened,
    /// The calmest one within the deviation, halved so many times.
    Fitted(u8),
    /// One that the method chooses.
    Open,
    /// That of the best motion so far.
    Best,
}

/// How a candidate's motion is found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Way {
    /// The task's planner times the curve.
    Timed,
    /// The planner that suits a given curve does, whichever the task has.
    Followed,
    /// Like [`Self::Timed`], with joints that keep a tool's path far more closely than they must.
    Finer,
    /// The same, with the spare freedom spent on speed.
    Spare,
    /// The exact optimum under the kinematic limits, from each waypoint to the next.
    Exact,
    /// A local search for the curve and its timing together.
    Search,
    /// A global search among cubic splines.
    Global,
    /// [`Self::Search`] for the least effort, in the duration that is asked for.
    Calm,
    /// [`Self::Exact`] in that duration.
    Lasting,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Outcome {
    /// A certified motion of this duration.
    Proven(f64),
    /// A draft of this duration, which could not win and so was not proven.
    Beaten(f64),
    /// Why there is no motion.
    Failed(String),
    /// The search found nothing to time.
    Nothing,
    /// The path leaves the arm no spare freedom.
    NoFreedom,
}

#[derive(Clone, Debug)]
pub(crate) struct Attempt {
    pub(crate) curve: Curve,
    pub(crate) way: Way,
    pub(crate) planner: Planner,
    /// Why it was made, as the end of a sentence that starts with "since".
    pub(crate) reason: &'static str,
    pub(crate) outcome: Outcome,
    pub(crate) repairs: usize,
}

impl Way {
    /// Whether it aims at the duration that is asked for, and not at the shortest.
    pub(crate) fn fills_the_duration(self) -> bool {
        matches!(self, Self::Calm | Self::Lasting)
    }
}

impl fmt::Display for Attempt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let curve = match self.curve {
            Curve::Given => "the route's own curve".to_owned(),
            Curve::Sharp => "straight lines with a stop at each corner".to_owned(),
            Curve::Straightened => "straight lines between the real corners".to_owned(),
            Curve::Fitted(0) => "the calmest curve within the deviation".to_owned(),
            Curve::Fitted(halvings) => format!("the calmest curve within 1/{} of the deviation", 1 << halvings),
            Curve::Open | Curve::Best => "a curve of its choice".to_owned(),
        };
        let way = match self.way {
            Way::Timed | Way::Followed | Way::Search | Way::Global => "",
            Way::Finer => ", with finer joints",
            Way::Spare => ", with the fastest spare motion",
            Way::Exact => ", exactly from each waypoint to the next",
            Way::Calm => ", for the least effort",
            Way::Lasting => ", exactly in the duration",
        };
        write!(f, "{} on {curve}{way}, since {}: ", self.planner, self.reason)?;
        match &self.outcome {
            Outcome::Proven(duration) => write!(f, "{:.6}, proven", Amount::new(*duration, "s")),
            Outcome::Beaten(duration) => write!(f, "{:.6}, too long to need a proof", Amount::new(*duration, "s")),
            Outcome::Failed(why) => write!(f, "{why}"),
            Outcome::Nothing => write!(f, "nothing was found"),
            Outcome::NoFreedom => write!(f, "there is no spare freedom"),
        }?;
        match self.repairs {
            0 => Ok(()),
            1 => write!(f, ", after 1 repair"),
            repairs => write!(f, ", after {repairs} repairs"),
        }
    }
}

/// A line for each of the `attempts`, and one on why that with the index `winner` has won.
pub(crate) fn explained(attempts: &[Attempt], winner: usize) -> String {
    let won = &attempts[winner];
    let rivals = attempts.iter().filter(|it| matches!(it.outcome, Outcome::Proven(_) | Outcome::Beaten(_))).count();
    let why = match won.way {
        Way::Calm | Way::Lasting => "it has the duration that is asked for",
        Way::Exact if winner == 0 => "no motion is faster",
        _ if rivals > 1 => "it is the shortest",
        _ => "it is the only motion",
    };
    let lines = attempts.iter().zip(1..).map(|(attempt, number)| format!("{number}. {attempt}\n"));
    lines.collect::<String>() + &format!("Number {} wins, since {why}.\n", winner + 1)
}
