use kinetempo_constraints::Excess;
use kinetempo_paths::Place;
use kinetempo_trajectory::{Amount, Axis, Quantity};

/// Why a path could not be timed.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No timing of this path can keep the limits.
    #[error(transparent)]
    Path(#[from] kinetempo_constraints::Error),
    /// An option is out of range, or the motion is.
    #[error(transparent)]
    Trajectory(#[from] kinetempo_trajectory::Error),
    /// This planner's acceleration jumps, which a limit on this quantity forbids.
    #[error("the reach planner lets the acceleration jump, so it cannot keep a {0} limit")]
    NeedsSmoothness(Quantity),
    /// The arm cannot stand still on some stretch, and momentum does not carry it through.
    #[error("{0}, and no speed that it can reach carries it through")]
    Impassable(Excess),
    /// The arm cannot have the speed asked for at an end.
    #[error("a speed of {asked} {place} is out of reach: the {quantity} limit of {} allows at most {:.7}", .axis.name(), Amount::new(*.possible, ""))]
    #[non_exhaustive]
    TooFast {
        /// Which end.
        place: Place,
        /// The speed asked for.
        asked: f64,
        /// The highest speed found.
        possible: f64,
        /// The limit that decides.
        quantity: Quantity,
        /// Its joint.
        axis: Axis,
    },
}
