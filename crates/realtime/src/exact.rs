//! Joining the joints' courses into one trajectory.

use kinetempo_constraints::Error as PathError;
use kinetempo_paths::{EndState, Path, Place};
use kinetempo_problem::{Coupling, Request};
use kinetempo_trajectory::{Limits, Trajectory};

use crate::Error;
use crate::joint::{Course, Joint};
use crate::moves::Moves;

/// The time-optimal motion between two states, in closed form but for one root, with all joints arriving together.
#[derive(Clone, Copy, Debug, Default)]
pub struct Exact<'a> {
    /// The duration that the motion must have, if any. The last move takes what is left of it, or else the next longer
    /// time that it can.
    pub duration: Option<f64>,
    /// The arm's mimic joints.
    pub couplings: &'a [Coupling],
}

impl Exact<'_> {
    /// The motion for a `request`. It keeps the kinematic limits by construction, so there is nothing to repair.
    ///
    /// # Errors
    /// As [`Self::between`].
    pub fn plan(&self, request: Request<'_>) -> Result<Trajectory, Error> {
        self.between(request.limits, request.path, &request.end_states()?)
    }

    /// The motion from the first waypoint of `path` to the last, with these states at its `ends`. It stops at any between.
    ///
    /// # Errors
    /// If a joint that moves has neither an acceleration nor a jerk limit, or an end is beyond a limit or cannot avoid
    /// passing one.
    pub fn between(&self, limits: &Limits, path: &Path, ends: &[EndState; 2]) -> Result<Trajectory, Error> {
        let moves = Moves::new(limits, path, ends, self.couplings)?;
        let degree = 2 + usize::from(moves.ranges.iter().flat_map(|ranges| ranges[3]).any(f64::is_finite));
        let (count, terms) = (path.joints(), degree + 1);
        let (mut times, mut breaks, mut coefficients) = (vec![0.0], vec![0.0], Vec::new());
        // The times at which a move's pieces start, on its own clock.
        let mut starts = Vec::with_capacity(14 * count + 1);
        for index in 0..moves.count() {
            let (joints, departure) = (moves.joints(index)?, times[index]);
            if let Some(joint) = joints.iter().position(Joint::is_unbounded) {
                return Err(PathError::unbounded(limits.axes()[joint].clone(), Place::at_waypoint(index)).into());
            }
            let arrival = self.duration.filter(|&asked| index + 1 == moves.count() && asked > departure);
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
                let coupling = self.couplings.iter().find(|coupling| coupling.follower == joint);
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
