//! The fastest motion from one state to another under limits on velocity, acceleration and jerk.
//!
//! For a given duration the limits are convex. So the places at which a joint can arrive, with the velocity and
//! acceleration that are asked for, form an interval. Its ends are reached by the [`profile`]s that go furthest forward
//! and furthest back, and any place between by a weighted mean of those two. The duration is the first at which every
//! joint's target is in its interval. That need not be the longest of the joints' own least times: a joint that is to
//! arrive moving may have to choose between being there at once and going round.

mod joint;
mod moves;
mod profile;

use kinetempo_constraints::Error as PathError;
use kinetempo_paths::{EndState, Path, Place};
use kinetempo_trajectory::{Limits, Trajectory};

use crate::{Error, Exact};
use joint::{Course, Joint};
use moves::Moves;
pub(crate) use moves::check_ends;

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
        self.plan_as(path, &Exact { duration: None, couplings: &[] })
    }

    /// If a duration is given, the last move takes what is left of it, or else the next longer time that it can.
    pub(crate) fn plan_as(&self, path: &Path, exact: &Exact<'_>) -> Result<Trajectory, Error> {
        let moves = Moves::new(self.limits, path, &self.ends, exact.couplings)?;
        let degree = 2 + usize::from(moves.ranges.iter().flat_map(|ranges| ranges[3]).any(f64::is_finite));
        let (count, terms) = (path.joints(), degree + 1);
        let (mut times, mut breaks, mut coefficients) = (vec![0.0], vec![0.0], Vec::new());
        // The times at which a move's pieces start, on its own clock.
        let mut starts = Vec::with_capacity(14 * count + 1);
        for index in 0..moves.count() {
            let (joints, departure) = (moves.joints(index)?, times[index]);
            if let Some(joint) = joints.iter().position(Joint::is_unbounded) {
                return Err(PathError::unbounded(self.limits.axes()[joint].clone(), Place::at_waypoint(index)).into());
            }
            let arrival = exact.duration.filter(|&asked| index + 1 == moves.count() && asked > departure);
            let least = arrival.map_or(0.0, |arrival| arrival - departure);
            let duration = common_duration(&joints, least);
            let courses: Vec<Course> = joints.iter().map(|joint| joint.course(duration)).collect();
            let arrival = arrival.filter(|_| duration == least).unwrap_or(departure + duration);
            starts.clear();
            starts.push(0.0);
            courses
                .iter()
                .for_each(|course| course.switches().filter(|&time| 0.0 < time).for_each(|time| starts.push(time)));
            // Times above zero are in the order of their bits.
            starts.sort_unstable_by_key(|time: &f64| time.to_bits());
            starts.dedup_by(|later, earlier| {
                (departure + *later == departure + *earlier).then(|| *earlier = *later).is_some()
            });
            // A motion of no duration still has a piece.
            let is_idle = arrival == 0.0 && index + 1 == moves.count();
            starts.truncate(starts.partition_point(|&time| departure + time < arrival).max(usize::from(is_idle)));
            let first = breaks.len() - 1;
            breaks.extend(starts.iter().skip(1).map(|time| departure + time).chain(starts.first().map(|_| arrival)));
            coefficients.resize((breaks.len() - 1) * count * terms, 0.0);
            for joint in 0..count {
                let coupling = exact.couplings.iter().find(|coupling| coupling.follower == joint);
                let (leader, factor, offset) =
                    coupling.map_or((joint, 1.0, 0.0), |it| (it.leader, it.factor, it.offset));
                let (mut reader, pieces) =
                    (courses[leader].reader(), coefficients[first * count * terms..].chunks_exact_mut(count * terms));
                for ((piece, &start), ends) in pieces.zip(&starts).zip(breaks[first..].windows(2)) {
                    let [position, velocity, half, sixth] = reader(start, ends[1] - ends[0]).map(|own| factor * own);
                    let into = &mut piece[joint * terms..][..terms];
                    into[..3].copy_from_slice(&[position + offset, velocity, half]);
                    into[3..].iter_mut().for_each(|into| *into = sixth);
                }
            }
            times.push(arrival);
        }
        times.truncate(path.waypoints().len());
        Ok(Trajectory::new(count, breaks, coefficients)?.with_waypoint_times(times)?)
    }
}

/// Each joint in turn moves the `duration` on to the next that suits it, until all agree.
fn common_duration(joints: &[Joint], mut duration: f64) -> f64 {
    let mut agreed = 0;
    for joint in joints.iter().cycle().take(64 * joints.len()) {
        let next = joint.next_duration(duration);
        (duration, agreed) = (next, if next > duration { 1 } else { agreed + 1 });
        if agreed == joints.len() {
            break;
        }
    }
    duration
}
