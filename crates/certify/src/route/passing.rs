//! That the motion starts and ends where the route does, and comes near each waypoint in order.

use super::stretch::Stretch;
use super::{Earliest, Pair, Proof, share};
use crate::Fault;

/// A search does not look inside a stretch that is smaller than this share of the room, or of its distance.
const FINEST: f64 = 1e-3;

/// The steps of the search for the instant that is nearest to a waypoint.
const NEARING_STEPS: usize = 24;

/// How near the motion has come to a waypoint that it has not reached.
struct Approach {
    time: f64,
    /// Bounds from above at that time, and the same from below.
    nearest: [Pair; 2],
    /// Whether all the time that was searched is certainly too far.
    is_certain: bool,
}

impl Proof<'_> {
    /// When each waypoint is passed, as far as they are. The `hints` are tried first. If the motion `may_stop` early, they
    /// also tell how far it gets.
    pub(super) fn pass_waypoints(&mut self, hints: &[f64], may_stop: bool, from: Earliest<'_>) -> Vec<f64> {
        let (all, duration) = (self.corridor.waypoints.len(), self.motion.duration());
        let count = if may_stop { hints.len().clamp(1, all) } else { all };
        let at_end =
            |index: usize| [(0, 0.0), (all - 1, duration)].into_iter().find(|end| end.0 == index).map(|end| end.1);
        let hinted = (0..count).map(|index| {
            at_end(index).or(hints.get(index).map(|hint| hint.max(from(index))).filter(|_| hints.len() == count))
        });
        let times = hinted.collect::<Option<Vec<f64>>>().filter(|times| times.is_sorted());
        let peaks = self.peaks;
        if let Some(times) = times.filter(|times| (0..count).all(|index| self.passes(index, times[index]))) {
            return times;
        }

        self.peaks = peaks;
        for (index, time) in [(0, 0.0), (all - 1, duration)].into_iter().filter(|end| end.0 < count) {
            if !self.passes(index, time) {
                let (room, [most, least]) = (self.room_at(index), self.bounds_at(index, &self.instant(time)));
                let (fault, distances) = if share(least, room) > 1.0 && share(most, room).is_finite() {
                    (Fault::Missed, least)
                } else {
                    (Fault::Unproven, most)
                };
                self.report(fault, time, distances, room, Some(index));
            }
        }
        // Taking each waypoint as early as can be leaves the most time for the others.
        let mut times = vec![0.0];
        for index in 1..count.min(all - 1) {
            match self.earliest(index, from(index).max(times[index - 1])) {
                Ok(time) => times.push(time),
                Err(Approach { time, nearest, is_certain }) => {
                    let fault = if is_certain { Fault::Missed } else { Fault::Unproven };
                    self.report(fault, time, nearest[usize::from(is_certain)], self.room_at(index), Some(index));
                    return times;
                }
            }
        }
        let mut latest = duration;
        for index in (1..times.len()).rev() {
            let nearest = self.nearest_instant(index, times[index], latest);
            match [nearest, times[index]].into_iter().find(|&time| self.passes(index, time)) {
                Some(time) => (times[index], latest) = (time, time),
                None => {
                    self.report(Fault::Unproven, times[index], [f64::INFINITY, 0.0], self.room_at(index), Some(index))
                }
            }
        }
        times.extend((count == all && all > 1).then_some(duration));
        times
    }

    /// The `times` at which waypoints are passed, moved so that of two neighbouring speeds, the higher gets all the time
    /// in which the motion is near enough to the waypoint between them. The moves of the lower speed shrink toward the
    /// instant at which the motion is slowest on them.
    pub(super) fn favouring_faster_moves(&self, mut times: Vec<f64>) -> Vec<f64> {
        let slowness = self.limits.move_slowness();
        let last = times.len().min(self.corridor.waypoints.len() - 1).min(slowness.len());
        let changes: Vec<usize> = (1..last).filter(|&index| slowness[index - 1] != slowness[index]).collect();
        let is_braking = |&change: &usize| slowness[changes[change] - 1] < slowness[changes[change]];
        // In this order, a slower move has made room before the next faster one takes it.
        for change in (0..changes.len()).rev().filter(is_braking) {
            let slower = changes[change]..changes.get(change + 1).map_or(last, |&next| next);
            let window = [times[slower.start], times.get(slower.end).copied().unwrap_or(self.motion.duration())];
            self.push(&mut times, &slower.collect::<Vec<_>>(), self.slowest_instant(window));
        }
        for change in (0..changes.len()).filter(|change| !is_braking(change)) {
            let first = change.checked_sub(1).map_or(0, |before| changes[before]);
            let window = [times[first], times[changes[change]]];
            self.push(
                &mut times,
                &(first + 1..=changes[change]).rev().collect::<Vec<_>>(),
                self.slowest_instant(window),
            );
        }
        times
    }

    /// Moves the time of the first of `waypoints` toward a `far` one, along with those of the others that it overtakes,
    /// about as far as the motion is near enough to all of them.
    fn push(&self, times: &mut [f64], waypoints: &[usize], mut far: f64) {
        let mut near = times[waypoints[0]];
        let sign = if far < near { -1.0 } else { 1.0 };
        let is_overtaken = |own: f64, time: f64| sign * own < sign * time;
        for _ in 0..2 * NEARING_STEPS {
            let middle = near.midpoint(far);
            let mut overtaken = waypoints.iter().take_while(|&&index| is_overtaken(times[index], middle));
            *(if overtaken.all(|&index| self.share_at(index, middle) <= 1.0) { &mut near } else { &mut far }) = middle;
        }
        for &index in waypoints {
            times[index] = if is_overtaken(times[index], near) { near } else { times[index] };
        }
    }

    /// About when the motion is slowest in a `window` of time.
    fn slowest_instant(&self, [from, to]: [f64; 2]) -> f64 {
        let time = |step: f64| (from + (to - from) * step / NEARING_STEPS as f64).min(to);
        let places: Vec<Stretch> = (0..=NEARING_STEPS).map(|step| self.instant(time(step as f64))).collect();
        let way = |step: &usize| self.distances(places[*step].first(), 1.0, [places[step + 1].first(); 2], 0.0)[0];
        time((0..NEARING_STEPS).min_by(|a, b| way(a).total_cmp(&way(b))).unwrap_or(0) as f64 + 0.5)
    }

    /// An end has no deviation, and any other waypoint the smaller of its two moves'.
    fn room_at(&self, index: usize) -> Pair {
        if index == 0 || index + 1 == self.corridor.waypoints.len() {
            return self.room([0.0; 2]);
        }
        let (before, after) = (self.deviation(index - 1), self.deviation(index));
        self.room([before[0].min(after[0]), before[1].min(after[1])])
    }

    /// Bounds from above and from below on the distances of a waypoint from the start of `stretch`.
    fn bounds_at(&self, index: usize, stretch: &Stretch) -> [Pair; 2] {
        let vertex = self.vertex(self.corridor.waypoints[index]);
        let distances = self.distances(stretch.first(), self.sign(stretch.first(), vertex), [vertex; 2], 0.0);
        // A waypoint is on the route itself, so only rounding is left of the sags.
        let radii = [0, 1].map(|group| stretch.radii[group] - self.corridor.sags[group]);
        [self.at_most(distances, radii), self.at_least(distances, radii)]
    }

    fn share_at(&self, index: usize, time: f64) -> f64 {
        share(self.bounds_at(index, &self.instant(time))[0], self.room_at(index))
    }

    fn passes(&mut self, index: usize, time: f64) -> bool {
        let (bounds, room) = (self.bounds_at(index, &self.instant(time))[0], self.room_at(index));
        let is_inner = index > 0 && index + 1 < self.corridor.waypoints.len();
        if is_inner && share(bounds, room) <= 1.0 {
            self.note(bounds, room);
        }
        share(bounds, room) <= 1.0
    }

    /// About the first time from `after` on at which the motion is near enough to a waypoint.
    fn earliest(&self, index: usize, after: f64) -> Result<f64, Approach> {
        let (room, first) = (self.room_at(index), self.motion.piece_at(after));
        let mut approach = Approach { time: after, nearest: [[f64::INFINITY; 2]; 2], is_certain: true };
        for piece in first..self.motion.pieces() {
            let mut open = vec![self.enclose(piece, [self.share_of(piece, after), 1.0])];
            while let Some(stretch) = open.pop() {
                let (bounds, time) = (self.bounds_at(index, &stretch), self.time(piece, stretch.shares[0]).max(after));
                if share(bounds[0], room) <= 1.0 && self.share_at(index, time) <= 1.0 {
                    return Ok(time);
                }
                if share(bounds[0], room) < share(approach.nearest[0], room) {
                    (approach.time, approach.nearest) = (time, bounds);
                }
                let spans = stretch.controls().map(|control| self.distances(control, 1.0, [stretch.first(); 2], 0.0));
                let extent = self.at_most(
                    spans.fold([0.0; 2], |most: Pair, span| [most[0].max(span[0]), most[1].max(span[1])]),
                    stretch.radii,
                );
                let least =
                    share([0, 1].map(|group| bounds[1][group] - extent[group] + self.corridor.sags[group]), room);
                // Beyond the room, the search goes on only to tell how near the motion comes.
                if least.is_finite() && least > share(approach.nearest[0], room).mul_add(0.9, 0.1).max(1.0) {
                    continue;
                }
                let size = share([0, 1].map(|group| extent[group] - self.corridor.sags[group]), room);
                if self.budget.get() == 0 {
                    return Err(Approach { is_certain: false, ..approach });
                } else if size < FINEST * least.max(1.0)
                    || stretch.shares[1] - stretch.shares[0] < 1e-12
                    || !least.is_finite()
                {
                    approach.is_certain &= least > 1.0 && least.is_finite();
                } else {
                    open.extend(self.halves(&stretch).into_iter().rev());
                }
            }
        }
        Err(approach)
    }

    /// A time from `first` to `last` at which the distance from a waypoint has a low point, so that the peak is no higher
    /// than it must be.
    fn nearest_instant(&self, index: usize, first: f64, last: f64) -> f64 {
        let (mut best, mut step) = ((self.share_at(index, first), first), (last - first) / 64.0);
        step = step.min(self.time(self.motion.piece_at(first), 1.0) - self.time(self.motion.piece_at(first), 0.5));
        for _ in 0..NEARING_STEPS {
            let time = (best.1 + step).clamp(first, last.max(first));
            match self.share_at(index, time) {
                share if share < best.0 => (best, step) = ((share, time), 2.0 * step),
                _ => step *= -0.4,
            }
        }
        best.1
    }
}

#[cfg(test)]
mod tests {
    use kinetempo_trajectory::{Limits, Trajectory};

    use crate::Fault;
    use crate::route::tests::polyline;

    /// A trajectory's own times are in order, so only a direct call can give others.
    #[test]
    fn hints_that_are_out_of_order_prove_nothing() {
        let (motion, limits) = (Trajectory::new(1, vec![0.0, 1.0], vec![0.0, 1.0]).unwrap(), Limits::new(1));
        let corridor = polyline(&[[0.0], [0.7], [0.3], [1.0]]);
        let mut proof = corridor.proof(&motion, &limits);
        assert_eq!(proof.pass_waypoints(&corridor.vertices, false, &|_| 0.0).len(), 2);
        assert_eq!(proof.findings[0].fault, Fault::Missed);
    }
}
