//! The rate at which a motion is played, and the motion that comes of it.

use kinetempo_numeric::polynomial::{self, MAX_COEFFICIENTS};
use kinetempo_trajectory::{Error, Trajectory, TrajectoryBuilder};

/// From `time` on, the played motion's own time is a cubic, until the next step.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub(super) time: f64,
    /// That own time σ, and its first three derivatives.
    pub(super) place: f64,
    pub(super) rate: f64,
    pub(super) change: f64,
    pub(super) bend: f64,
}

impl Step {
    pub(super) fn steady(time: f64, place: f64, rate: f64) -> Self {
        Self { time, place, rate, change: 0.0, bend: 0.0 }
    }

    #[inline]
    pub(super) fn after(&self, elapsed: f64) -> Self {
        Self {
            time: self.time + elapsed,
            place: self.place + elapsed * (self.rate + elapsed * (0.5 * self.change + elapsed * self.bend / 6.0)),
            rate: self.rate + elapsed * (self.change + 0.5 * elapsed * self.bend),
            change: self.change + elapsed * self.bend,
            bend: self.bend,
        }
    }

    /// How long it takes to `place`, which is reached within `longest`.
    #[inline]
    pub(super) fn time_to(&self, place: f64, longest: f64) -> f64 {
        let (way, from_zero) = (place - self.place, Self { place: 0.0, ..*self });
        let (mut range, mut elapsed) = ([0.0, longest], (way / self.rate).min(longest).max(0.0));
        for _ in 0..100 {
            let there = from_zero.after(elapsed);
            if (there.place - way).abs() <= 4.0 * f64::EPSILON * way {
                break;
            }
            range[usize::from(there.place > way)] = elapsed;
            let newton = elapsed + (way - there.place) / there.rate;
            elapsed = if range[0] < newton && newton < range[1] { newton } else { range[0].midpoint(range[1]) };
        }
        elapsed
    }
}

/// The state of `steps` at `time`, for a motion whose own time ends at `end`.
pub(super) fn at(steps: &[Step], time: f64, end: f64) -> Step {
    let step = steps[steps.partition_point(|step| step.time <= time).max(1) - 1];
    let there = step.after(time - step.time);
    Step { time, place: there.place.clamp(step.place.min(end), end), rate: there.rate.max(0.0), ..there }
}

/// When `steps` get to `place`, if ever.
pub(super) fn time_of(steps: &[Step], place: f64) -> Option<f64> {
    let index = steps.partition_point(|step| step.place < place);
    let Some(step) = index.checked_sub(1).map(|before| steps[before]) else { return Some(steps[0].time) };
    match steps.get(index) {
        Some(next) => Some(step.time + step.time_to(place, next.time - step.time)),
        None => (step.rate > 0.0).then(|| step.time + (place - step.place) / step.rate),
    }
}

/// `motion` played by `steps`, with the time counted from the first. Each but the last lies in one piece, and the last
/// is steady. It has the waypoints that it reaches, from the `first` on.
///
/// Powers of time above the highest that a trajectory holds are dropped. A proof finds it if they mattered.
pub(super) fn played(motion: &Trajectory, steps: &[Step], first: usize) -> Result<Trajectory, Error> {
    let order = steps.iter().map(|step| if step.bend != 0.0 { 3 } else { 1 + usize::from(step.change != 0.0) }).max();
    let (degree, start) = ((motion.degree() * order.unwrap_or(1)).min(MAX_COEFFICIENTS - 1), steps[0].time);
    let mut builder = TrajectoryBuilder::new(motion.joints(), degree, steps.len() + motion.pieces());
    let mut push = |step: &Step, end: f64| {
        let (piece, inner) = (motion.piece_at(step.place), [step.rate, 0.5 * step.change, step.bend / 6.0]);
        builder.push_until((end - start).max(builder.time()), |joint, into| {
            let mut outer = [0.0; MAX_COEFFICIENTS];
            let outer = &mut outer[..=motion.degree()];
            outer.copy_from_slice(motion.coefficients(piece, joint));
            polynomial::substitute(outer, step.place - motion.breaks()[piece], 1.0);
            for &term in outer.iter().rev() {
                for power in (1..=degree).rev() {
                    into[power] = inner.iter().zip(into[..power].iter().rev()).map(|(a, b)| a * b).sum();
                }
                into[0] = term;
            }
        });
    };
    steps.windows(2).for_each(|pair| push(&pair[0], pair[1].time));
    let last = steps[steps.len() - 1];
    let time_at = |place: f64| last.time + (place - last.place) / last.rate;
    if last.rate > 0.0 && last.place < motion.duration() {
        for ends in motion.breaks()[motion.piece_at(last.place)..].windows(2) {
            push(&Step { place: ends[0].max(last.place), ..last }, time_at(ends[1]));
        }
    } else {
        push(&Step { rate: 0.0, ..last }, last.time);
    }
    let (duration, mut latest) = (builder.time(), 0.0_f64);
    let times = motion.waypoint_times().iter().skip(first).map_while(|&place| {
        latest = (time_of(steps, place)? - start).max(latest).min(duration);
        Some(latest)
    });
    builder.finish()?.with_waypoint_times(times.collect())
}
