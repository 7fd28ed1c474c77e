use kinetempo_paths::Path;
use kinetempo_trajectory::{Error, Trajectory, TrajectoryBuilder};

use crate::leg::Leg;
use crate::transition::Transition;

/// A motion of straight legs and transitions, with the times of the paper's Table 2.
#[derive(Clone, Debug, PartialEq)]
pub struct Schedule {
    trajectory: Trajectory,
    subtravelling_times: Vec<f64>,
    least_subtravelling_times: Vec<f64>,
    transition_times: Vec<f64>,
}

impl Schedule {
    /// `corners` holds the one or two transitions at each corner of `path`, its ends included.
    pub(crate) fn new(path: &Path, legs: &[Leg], corners: &[Vec<Transition>]) -> Result<Self, Error> {
        let mut builder = TrajectoryBuilder::new(path.joints(), 2, 5 * legs.len());
        let (mut subtravelling_times, mut waypoint_times) = (Vec::new(), Vec::new());
        let mut locations = path.waypoint_locations().iter().peekable();
        let push = |builder: &mut TrajectoryBuilder, transition: &Transition| {
            for part in 0..2 {
                builder.push(transition.time, |joint, into| into.copy_from_slice(&transition.quadratic(part, joint)));
            }
        };
        for (index, leg) in legs.iter().enumerate() {
            let (entry, exit) = (&corners[index][corners[index].len() - 1], &corners[index + 1][0]);
            push(&mut builder, entry);
            let (from, to, entered) = (entry.reaches[1], leg.length - exit.reaches[0], builder.time());
            let (start, velocity, time) = (leg.at(from), leg.velocity(), (to - from).max(0.0) / leg.speed);
            builder.push(time, |joint, into| into[..2].copy_from_slice(&[start[joint], velocity[joint]]));
            subtravelling_times.push(time);

            // How long before a transition ends, or after it starts, it is this share from its corner.
            let within = |transition: &Transition, share: f64| match transition.rests() {
                [false, false] => transition.time * (1.0 - share),
                _ => 2.0 * transition.time * (1.0 - share.sqrt()),
            };
            while let Some(&(_, along)) = locations.next_if(|location| location.0 == index) {
                waypoint_times.push(match along {
                    _ if along < from => entered - within(entry, along / from),
                    _ if along > to => entered + time + within(exit, (leg.length - along) / exit.reaches[0]),
                    _ => entered + (along - from) / leg.speed,
                });
            }
            if exit.rests()[1] {
                push(&mut builder, exit);
            }
        }
        let trajectory = if legs.is_empty() { Trajectory::stationary(&path.at(0.0)) } else { builder.finish() }?;
        waypoint_times.resize(path.waypoints().len(), trajectory.duration());
        let transition_times = corners.iter().flatten().map(|transition| transition.time).collect();
        let least_subtravelling_times =
            legs.iter().zip(&subtravelling_times).map(|(leg, time)| time * leg.speed / leg.top_speed).collect();
        let trajectory = trajectory.with_waypoint_times(waypoint_times)?;
        Ok(Self { trajectory, subtravelling_times, least_subtravelling_times, transition_times })
    }

    /// The motion.
    pub fn trajectory(&self) -> &Trajectory {
        &self.trajectory
    }

    /// The motion alone.
    pub fn into_trajectory(self) -> Trajectory {
        self.trajectory
    }

    /// t: for each leg, the time at constant speed.
    pub fn subtravelling_times(&self) -> &[f64] {
        &self.subtravelling_times
    }

    /// t*: the same by Algorithm 1 alone. A leg takes longer where a transition beside it needs that.
    pub fn least_subtravelling_times(&self) -> &[f64] {
        &self.least_subtravelling_times
    }

    /// τ: for each transition, the time of each of its two parts. A stop has two transitions.
    pub fn transition_times(&self) -> &[f64] {
        &self.transition_times
    }
}
