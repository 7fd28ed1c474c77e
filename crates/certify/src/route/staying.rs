//! That the motion is near the route at every instant.

use std::ops::Range;

use super::stretch::Stretch;
use super::{ANY, Pair, Proof, share};
use crate::Fault;

/// A stretch is cut at most so deep, and only so deep for a tighter bound.
const DEEPEST: usize = 60;
const DEEPEST_FOR_TIGHTNESS: usize = 6;

/// How far a bound may lie beyond the distances that were seen, as a share of the room.
const TIGHTNESS: f64 = 0.05;

/// Where a leg does not hold a stretch, so many on each side are tried, and at every so many halvings all of them.
const NEIGHBOURS: usize = 4;
const HALVINGS_PER_SCAN: usize = 4;

/// A point is certainly off a leg only if it is so with this share more room, which covers the rounding of a square root.
const CERTAINLY: f64 = 1e-6;

struct March<'a, 'b> {
    proof: &'a mut Proof<'b>,
    /// For each move, its room.
    rooms: Vec<Pair>,
    /// The room of the move that the motion is on. No leg of another move gives it more.
    most: Pair,
    legs: usize,
    /// Whether a waypoint was missed. The proof has then failed, and no one knows the move after the last that was passed.
    has_missed: bool,
    /// The leg that held the last stretch.
    cursor: usize,
    /// The largest shares at the ends of the stretches so far.
    seen: Pair,
    /// The last piece that has a stretch which is neither proven nor refuted.
    doubted: Option<usize>,
}

/// How a stretch lies to a leg.
struct Fit {
    bounds: Pair,
    /// The larger distances of its two ends.
    at_ends: Pair,
    room: Pair,
}

/// The piece is refuted or the budget is spent, so the rest of it needs no look.
struct Reported;

impl Proof<'_> {
    /// The motion is on each move from the time of its first waypoint, until the next of the `times` if there is one.
    pub(super) fn stay_near(&mut self, times: &[f64]) {
        let (corridor, motion) = (self.corridor, self.motion);
        let mut march = March {
            rooms: corridor.deviations.iter().map(|&deviation| self.room(deviation)).collect(),
            most: [ANY; 2],
            legs: corridor.waypoints[corridor.waypoints.len() - 1].max(1),
            has_missed: !self.findings.is_empty(),
            cursor: 0,
            seen: [0.0; 2],
            doubted: None,
            proof: self,
        };
        for piece in 0..motion.pieces() {
            if march.cover_piece(piece, times).is_err() && march.proof.budget.get() == 0 {
                return;
            }
        }
    }
}

impl March<'_, '_> {
    /// Proves each part of `piece` on the move that it belongs to.
    ///
    /// The parts and their moves come from comparing times, which is exact. Shares are rounded, so they decide nothing:
    /// they only say what to enclose, and an enclosure allows for the rounding of its ends.
    fn cover_piece(&mut self, piece: usize, times: &[f64]) -> Result<(), Reported> {
        let breaks = self.proof.motion.breaks();
        let (mut from, end) = (breaks[piece], breaks[piece + 1]);
        loop {
            let passed = times.partition_point(|&time| time <= from);
            let to = times.get(passed).map_or(end, |time| time.min(end));
            let legs = self.enter_move(passed - 1, passed == times.len());
            let stretch = self.proof.enclose(piece, [from, to].map(|time| self.proof.share_of(piece, time)));
            self.cover(&stretch, legs, 0)?;
            if to == end {
                return Ok(());
            }
            from = to;
        }
    }

    /// Takes on the room of the move from this `waypoint`, and returns the legs on which the motion is expected.
    fn enter_move(&mut self, waypoint: usize, is_last_passed: bool) -> Range<usize> {
        let waypoints = &self.proof.corridor.waypoints;
        let first = waypoints[waypoint].min(self.legs - 1);
        if self.has_missed && is_last_passed {
            self.most = [ANY; 2];
            return first..self.legs;
        }
        self.most = self.rooms[waypoint.min(self.rooms.len() - 1)];
        first..waypoints.get(waypoint + 1).map_or(self.legs, |&last| last.max(first + 1))
    }

    fn ends(&self, leg: usize) -> [&[f64]; 2] {
        let last = self.proof.corridor.waypoints[self.proof.corridor.waypoints.len() - 1];
        [self.proof.vertex(leg), self.proof.vertex((leg + 1).min(last))]
    }

    /// The room that `leg` gives the motion on its present move.
    fn room(&self, leg: usize) -> Pair {
        let own = self.own_room(leg);
        [0, 1].map(|group| own[group].min(self.most[group]))
    }

    /// The room of the move that `leg` is part of. Only this can refute, since other times may fit the waypoints too.
    fn own_room(&self, leg: usize) -> Pair {
        if let [room] = self.rooms[..] {
            return room;
        }
        self.rooms
            [(self.proof.corridor.waypoints.partition_point(|&vertex| vertex <= leg) - 1).min(self.rooms.len() - 1)]
    }

    /// The distances of `point` from one place of `leg`: that of the least sum of squared shares of the `room`, or if that
    /// is near the edge, about that of the least larger share.
    fn distances(&self, point: &[f64], sign: f64, leg: usize, room: Pair) -> Pair {
        let (ends @ [from, to], proof) = (self.ends(leg), &*self.proof);
        let of_group = |group: usize, sign: f64| {
            let terms =
                proof.groups[group].clone().map(|index| (to[index] - from[index], sign * point[index] - from[index]));
            let (square, product) =
                terms.fold((0.0, 0.0), |sums, (step, off)| (sums.0 + step * step, sums.1 + step * off));
            [square, product].map(|sum| sum / (room[group] * room[group]))
        };
        let sums = [of_group(0, 1.0), of_group(1, sign)];
        let inside = |along: f64| if along > 0.0 { along.min(1.0) } else { 0.0 };
        let distances =
            proof.distances(point, sign, ends, inside((sums[0][1] + sums[1][1]) / (sums[0][0] + sums[1][0])));
        if share(distances, room) <= 0.9 || proof.groups[1].is_empty() {
            return distances;
        }
        // The larger of two convex shares is least where they cross, or at the low point of one.
        let lows = sums.map(|[square, product]| inside(product / square));
        let (mut for_position, mut for_rotation) = (lows[0], lows[1]);
        let mut best = distances;
        for _ in 0..if share(distances, room) > 2.0 { 0 } else { 30 } {
            let along = for_position.midpoint(for_rotation);
            let here = proof.distances(point, sign, ends, along);
            best = if share(here, room) < share(best, room) { here } else { best };
            *(if here[0] / room[0] > here[1] / room[1] { &mut for_rotation } else { &mut for_position }) = along;
            if (for_position - for_rotation).powi(2) * (sums[0][0] + sums[1][0])
                < 0.01 * (1.0 - share(best, room)).powi(2)
            {
                break;
            }
        }
        best
    }

    fn share_on(&self, point: &[f64], leg: usize) -> f64 {
        let room = self.room(leg);
        share(self.distances(point, self.proof.sign(point, self.ends(leg)[0]), leg, room), room)
    }

    /// The one of `legs` at which the distance of `point` stops falling, on the way from `start`.
    fn descend(&self, point: &[f64], start: usize, legs: &Range<usize>) -> usize {
        let mut best = start.clamp(legs.start, legs.end - 1);
        let mut least = if legs.len() > 1 { self.share_on(point, best) } else { return best };
        for step in [1, -1] {
            while let Some(leg) = best.checked_add_signed(step).filter(|leg| legs.contains(leg)) {
                match self.share_on(point, leg) {
                    share if share < least => (least, best) = (share, leg),
                    _ => break,
                }
            }
        }
        best
    }

    /// About where `stretch` goes over from the leg that ends at `vertex` to the one that starts there.
    fn crossing(&self, stretch: &Stretch, vertex: usize) -> Option<f64> {
        let ([before, at], [_, after], room) = (self.ends(vertex - 1), self.ends(vertex), self.room(vertex));
        let sign = self.proof.sign(stretch.first(), at);
        let inner = |a: [&[f64]; 2], sign: f64, b: [&[f64]; 2]| {
            let of_group = |(group, sign): (usize, f64)| {
                let terms =
                    self.proof.groups[group].clone().map(|it| (sign * a[1][it] - a[0][it]) * (b[1][it] - b[0][it]));
                terms.sum::<f64>() / (room[group] * room[group])
            };
            of_group((0, 1.0)) + of_group((1, sign))
        };
        let legs = [[before, at], [at, after]].map(|leg| (leg, inner(leg, 1.0, leg).sqrt()));
        let beyond =
            |control: &[f64]| legs.iter().map(|&(leg, length)| inner([at, control], sign, leg) / length).sum::<f64>();
        let heights: Vec<f64> = stretch.controls().map(beyond).collect();
        let height = |at: f64| {
            let mut values = [0.0; 16];
            values[..heights.len()].copy_from_slice(&heights);
            for left in (1..heights.len()).rev() {
                (0..left).for_each(|index| values[index] += at * (values[index + 1] - values[index]));
            }
            values[0]
        };
        let (mut low, mut high) = ((0.0, heights[0]), (1.0, heights[heights.len() - 1]));
        (low.1 < 0.0 && high.1 > 0.0).then_some(())?;
        for _ in 0..12 {
            let at = low.0 - low.1 * (high.0 - low.0) / (high.1 - low.1);
            match height(at) {
                value if value.abs() < 0.02 => return Some(at),
                value if value < 0.0 => low = (at, value),
                value => high = (at, value),
            }
        }
        Some(low.0.midpoint(high.0))
    }

    fn fit(&self, stretch: &Stretch, leg: usize) -> Fit {
        let (room, sign) = (self.room(leg), self.proof.sign(stretch.first(), self.ends(leg)[0]));
        let margins = self.proof.at_most([0.0; 2], stretch.radii);
        let left = [0, 1].map(|group| (room[group] - margins[group]).max(0.1 * room[group]));
        let larger =
            |a: Pair, b: Pair| [0, 1].map(|it| if (a[it] + b[it]).is_nan() { f64::INFINITY } else { a[it].max(b[it]) });
        let mut each = stretch.controls().map(|control| self.distances(control, sign, leg, left));
        let at_ends = [each.next(), each.next_back()].into_iter().flatten().fold([0.0; 2], larger);
        Fit { bounds: self.proof.at_most(each.fold(at_ends, larger), stretch.radii), at_ends, room }
    }

    /// Proves `stretch`, which is expected on `legs`.
    fn cover(&mut self, stretch: &Stretch, legs: Range<usize>, depth: usize) -> Result<(), Reported> {
        let mut leg = self.descend(stretch.first(), self.cursor, &legs);
        let last = self.descend(stretch.last(), leg, &legs);
        let vertex = (leg + last).div_ceil(2);
        if let Some(at) =
            (leg < last).then(|| self.crossing(stretch, vertex)).flatten().filter(|at| (0.0..=1.0).contains(at))
        {
            let [before, after] = stretch.split(at);
            self.cover(&before, leg..vertex, depth)?;
            return self.cover(&after, vertex..last + 1, depth);
        }

        let mut fit = self.fit(stretch, leg);
        if share(fit.bounds, fit.room) > 1.0 && (last != leg || share(fit.at_ends, fit.room) > 0.9) {
            let Some(nearest) = self.nearest_leg(stretch, leg, depth)? else { return self.doubt(stretch, &fit) };
            leg = nearest;
            fit = self.fit(stretch, leg);
        }
        let Fit { bounds, at_ends, room } = fit;
        let (holds, is_last_try) = (share(bounds, room) <= 1.0, depth == DEEPEST || self.proof.budget.get() == 0);
        if holds {
            self.seen = [0, 1].map(|group| self.seen[group].max(at_ends[group] / room[group]));
            let is_tight = (0..2)
                .all(|group| (bounds[group] - self.proof.sags[group]) / room[group] <= self.seen[group] + TIGHTNESS);
            if is_tight || depth >= DEEPEST_FOR_TIGHTNESS || is_last_try {
                self.proof.note(bounds, room);
                self.proof.furthest = [0, 1].map(|group| self.proof.furthest[group].max(bounds[group]));
                self.cursor = leg;
                return Ok(());
            }
        } else if is_last_try {
            return self.doubt(stretch, &fit);
        }
        let legs =
            if legs.contains(&leg) { legs } else { leg.saturating_sub(NEIGHBOURS)..self.legs.min(leg + NEIGHBOURS) };
        self.proof.halves(stretch).iter().try_for_each(|half| self.cover(half, legs.clone(), depth + 1))
    }

    /// Gives `stretch` up. The rest of its piece may still have a violation.
    fn doubt(&mut self, stretch: &Stretch, fit: &Fit) -> Result<(), Reported> {
        if self.doubted.replace(stretch.piece) != Some(stretch.piece) {
            self.proof.report(
                Fault::Unproven,
                self.proof.time(stretch.piece, stretch.shares[0]),
                fit.bounds,
                fit.room,
                None,
            );
        }
        if self.proof.budget.get() == 0 { Err(Reported) } else { Ok(()) }
    }

    /// A leg that is near the middle of `stretch`: one beside `leg` or the last one used, or else any. `None` if the middle
    /// is neither proven near one, nor far from all.
    fn nearest_leg(&mut self, stretch: &Stretch, leg: usize, depth: usize) -> Result<Option<usize>, Reported> {
        let middle = self.proof.enclose(stretch.piece, [stretch.shares[0].midpoint(stretch.shares[1]); 2]);
        let least = |legs: &mut dyn Iterator<Item = usize>| {
            legs.map(|leg| (self.fit(&middle, leg), leg))
                .map(|(fit, leg)| (share(fit.bounds, fit.room), leg))
                .min_by(|a, b| a.0.total_cmp(&b.0))
                .unwrap_or((0.0, leg))
        };
        let around = |leg: usize| leg.saturating_sub(NEIGHBOURS)..self.legs.min(leg + NEIGHBOURS + 1);
        let near = least(&mut around(leg).chain(around(self.cursor).filter(|other| !around(leg).contains(other))));
        if near.0 <= 1.0 || depth % HALVINGS_PER_SCAN != HALVINGS_PER_SCAN - 1 {
            return Ok(Some(near.1));
        }
        let (least, nearest) = least(&mut (0..self.legs));
        if (0..self.legs).all(|leg| self.is_off(&middle, leg)) {
            let (room, sign) = (self.own_room(nearest), self.proof.sign(middle.first(), self.ends(nearest)[0]));
            let distances = self.proof.at_least(self.distances(middle.first(), sign, nearest, room), middle.radii);
            self.proof.report(Fault::Exceeded, self.proof.time(middle.piece, middle.shares[0]), distances, room, None);
            return Err(Reported);
        }
        self.cursor = nearest;
        Ok((least <= 1.0).then_some(nearest))
    }

    /// Whether `instant` is certainly too far from every place of `leg`: where it is near in position, it is not so in
    /// orientation.
    fn is_off(&self, instant: &Stretch, leg: usize) -> bool {
        let (point, ends @ [from, to]) = (instant.first(), self.ends(leg));
        let reach = self.proof.at_most(self.own_room(leg).map(|room| room * (1.0 + CERTAINLY)), instant.radii);
        let signs = if self.proof.groups[1].len() == 4 { &[1.0, -1.0][..] } else { &[1.0] };
        signs.iter().all(|&sign| {
            let [position, rotation] = [(0, 1.0), (1, sign)].map(|(group, own)| {
                let terms = self.proof.groups[group]
                    .clone()
                    .map(|index| (to[index] - from[index], own * point[index] - from[index]));
                let (square, product) =
                    terms.fold((1e-200, 0.0), |sums, (step, off)| (sums.0 + step * step, sums.1 + step * off));
                let along = (product / square).clamp(-1e100, 1e100);
                let spare = reach[group].powi(2) - self.proof.distances(point, sign, ends, along)[group].powi(2);
                let half = if spare < 0.0 { f64::NEG_INFINITY } else { spare.sqrt() / square.sqrt() };
                [along - half, along + half]
            });
            !(position[0].is_nan() || rotation[0].is_nan())
                && position[0].max(rotation[0]).max(0.0) > position[1].min(rotation[1]).min(1.0)
        })
    }
}
