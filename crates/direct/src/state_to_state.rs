use kinetempo_paths::{EndState, Path};
use kinetempo_realtime::Exact;
use kinetempo_trajectory::{Limits, Trajectory};

use crate::Error;

/// The time-optimal motion between two states, in closed form but for one root, with all joints arriving together.
///
/// It keeps the limits on velocity, acceleration and jerk, and an end may lie exactly on them. It also keeps a joint's
/// range if that joint ends at rest. It does not look at the drives. A joint with no jerk limit takes no account of the
/// accelerations at the ends. It starts no threads.
///
/// ```
/// use kinetempo_direct::{EndState, Limits, Path, StateToState};
///
/// let limits = Limits::new(1).with_velocity(1.0)?.with_acceleration(2.0)?.with_jerk(8.0)?;
/// let cruising = EndState { velocity: vec![1.0], acceleration: vec![0.0] };
/// let motion = StateToState::new(&limits).with_ends(cruising, EndState::default()).plan(&Path::free(&[[0.0], [2.0]])?)?;
/// // Braking takes 0.75 s, and covers 0.375.
/// assert!((motion.duration() - 2.375).abs() < 1e-9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct StateToState<'a> {
    limits: &'a Limits,
    ends: [EndState; 2],
}

impl<'a> StateToState<'a> {
    /// A planner for motions from rest to rest within `limits`.
    pub fn new(limits: &'a Limits) -> Self {
        Self { limits, ends: Default::default() }
    }

    /// Sets the states at the two ends.
    #[must_use]
    pub fn with_ends(self, start: EndState, end: EndState) -> Self {
        Self { ends: [start, end], ..self }
    }

    /// The motion from the first waypoint of `path` to the last, which may be the same. It stops at any between.
    ///
    /// # Errors
    /// If a joint that moves has neither an acceleration nor a jerk limit, or an end is beyond a limit or cannot avoid
    /// passing one.
    pub fn plan(&self, path: &Path) -> Result<Trajectory, Error> {
        Ok(Exact::default().between(self.limits, path, &self.ends)?)
    }
}
