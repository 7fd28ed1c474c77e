//! The intersection (40) over all of a motion's time.

use std::ops::Range;

use kinetempo_dynamics::Dynamics;
use kinetempo_numeric::polynomial::evaluate;
use kinetempo_trajectory::{Limits, Mismatch, Trajectory};
use rayon::prelude::*;

use crate::terms::{self, Side, Terms};
use crate::{Admissible, Cause};

/// Pieces are examined in runs of this many, whatever the number of threads.
const RUN: usize = 256;

/// Each piece gets at least the first number of samples, and the whole motion the second.
const LEAST_SAMPLES: (usize, usize) = (8, 256);

/// The most that a joint moves between samples where dynamics count, and the most samples that a
/// run may take for that.
const SWEEP: f64 = 0.05;
const MOST_SAMPLES: usize = 16_384;

/// A peak is pinned down by so many golden-section steps, to 10⁻⁶ of the space between samples.
const SEARCH_STEPS: usize = 30;

/// Peaks are looked for again, with the new edges, at most so many times.
const MOST_ROUNDS: usize = 8;

/// Factors within this share of each other have the same worst loads.
const SAME_FACTOR: f64 = 1e-6;

/// A peak that passes a limit by less than this share of it is rounding.
const ROUNDING: f64 = 1e-12;

/// Finds the factors by which a motion may be sped up or slowed down.
///
/// The paper intersects the sets of sampled instants. Here each peak between samples that could move
/// an edge is also searched for, which gives the edges to about nine digits. Position limits, and
/// jumps at breaks, do not change with the factor and are not looked at.
#[derive(Clone, Copy, Debug)]
pub struct Scaling<'a> {
    limits: &'a Limits,
    dynamics: Option<&'a Dynamics>,
}

impl<'a> Scaling<'a> {
    /// Scaling within `limits`.
    pub fn new(limits: &'a Limits) -> Self {
        Self { limits, dynamics: None }
    }

    /// Sets the model, which limits on the drives need.
    #[must_use]
    pub fn with_dynamics(self, dynamics: impl Into<Option<&'a Dynamics>>) -> Self {
        Self { dynamics: dynamics.into(), ..self }
    }

    /// The factors c for which `trajectory.sped_up(c)` keeps the limits.
    ///
    /// # Errors
    /// If the motion, the limits and the model do not belong together.
    pub fn admissible(&self, trajectory: &Trajectory) -> Result<Admissible, Mismatch> {
        self.limits.check_fit(trajectory.joints(), self.dynamics.map(Dynamics::joints))?;
        let mut set = self.on_loads_for(trajectory, 1.0);
        if !self.dynamics.is_some_and(Dynamics::is_uncertain) {
            return Ok(set);
        }
        // Which load is worst depends on the factor, and each load's set holds the true one.
        let mut tried = vec![1.0];
        for _ in 0..MOST_ROUNDS {
            let is_new = |edge: &f64| tried.iter().all(|old: &f64| (edge - old).abs() > SAME_FACTOR * old);
            let Some(edge) = set.edges().into_iter().filter(|_| !set.is_empty()).rfind(is_new) else { break };
            set.intersect(&self.on_loads_for(trajectory, edge));
            tried.push(edge);
        }
        Ok(set)
    }

    /// The same, on the loads that are worst at the `expected` factor.
    fn on_loads_for(&self, trajectory: &Trajectory, expected: f64) -> Admissible {
        let (sides, pieces) = (terms::sides(self.limits), trajectory.pieces());
        let of_run = |run: usize| {
            let terms = Terms::new(trajectory, &sides, self.limits, self.dynamics, expected);
            Samples::new(trajectory, &sides, terms, run * RUN..pieces.min((run + 1) * RUN)).admissible()
        };
        let sets: Vec<Admissible> = if pieces <= RUN {
            vec![of_run(0)]
        } else {
            (0..pieces.div_ceil(RUN)).into_par_iter().map(of_run).collect()
        };
        let mut all = Admissible::all();
        sets.iter().for_each(|set| all.intersect(set));
        all
    }
}

/// The one pass of dynamics over a run of pieces.
struct Samples<'a> {
    trajectory: &'a Trajectory,
    sides: &'a [Side],
    terms: Terms<'a>,
    /// Each piece's index, the index of its first sample, and its number of steps.
    pieces: Vec<(usize, usize, usize)>,
    /// By sample, then side.
    rooms: Vec<[f64; 4]>,
}

impl<'a> Samples<'a> {
    fn new(trajectory: &'a Trajectory, sides: &'a [Side], terms: Terms<'a>, run: Range<usize>) -> Self {
        let least = LEAST_SAMPLES.0.max(trajectory.degree()).max(LEAST_SAMPLES.1 / trajectory.pieces());
        let most = (MOST_SAMPLES / run.len()).max(least);
        let mut samples = Self { trajectory, sides, terms, pieces: Vec::new(), rooms: Vec::new() };
        let mut count = 0;
        for piece in run {
            let duration = samples.duration(piece);
            let speeds =
                (0..=4).flat_map(|quarter| trajectory.derivative_in(piece, 1, 0.25 * f64::from(quarter) * duration));
            let sweep = if samples.terms.needs_geometry() {
                duration * speeds.fold(0.0, |most, speed| speed.abs().max(most))
            } else {
                0.0
            };
            let steps = ((sweep / SWEEP) as usize).clamp(least, most);
            samples.pieces.push((piece, count, steps));
            for step in 0..=steps {
                samples.terms.move_to(piece, duration * step as f64 / steps as f64);
                samples.rooms.extend((0..sides.len()).map(|side| samples.terms.room(side)));
            }
            count += steps + 1;
        }
        samples
    }

    fn duration(&self, piece: usize) -> f64 {
        self.trajectory.breaks()[piece + 1] - self.trajectory.breaks()[piece]
    }

    fn cause(&self, side: usize, piece: usize, elapsed: f64) -> Cause {
        Cause {
            quantity: self.sides[side].quantity,
            joint: self.sides[side].joint,
            time: self.trajectory.breaks()[piece] + elapsed,
        }
    }

    fn admissible(mut self) -> Admissible {
        let (mut set, width) = (Admissible::all(), self.sides.len());
        for &(piece, first, steps) in &self.pieces {
            for (index, room) in self.rooms[first * width..(first + steps + 1) * width].iter().enumerate() {
                set.require(
                    room,
                    self.cause(index % width, piece, self.duration(piece) * (index / width) as f64 / steps as f64),
                );
            }
        }
        for _ in 0..MOST_ROUNDS {
            let before = set.edges();
            for &factor in &before {
                self.require_peaks(factor, &mut set);
            }
            if set.edges() == before {
                break;
            }
        }
        set
    }

    /// Adds the instants between samples at which a limit is passed at this `factor`.
    fn require_peaks(&mut self, factor: f64, set: &mut Admissible) {
        let (width, mut rooms) = (self.sides.len(), Vec::new());
        for index in 0..self.pieces.len() {
            let (piece, first, steps) = self.pieces[index];
            let spacing = self.duration(piece) / steps as f64;
            for side in 0..width {
                rooms.clear();
                rooms.extend(
                    (first..=first + steps).map(|sample| evaluate(&self.rooms[sample * width + side], 0, factor)),
                );
                let rounding = ROUNDING * self.sides[side].limit;
                for step in (0..=steps).filter(|&step| may_dip_below(&rooms, step, -rounding)) {
                    let bracket = (step.saturating_sub(1) as f64 * spacing, (step + 1).min(steps) as f64 * spacing);
                    let (elapsed, room) = self.tightest(side, piece, factor, bracket);
                    if evaluate(&room, 0, factor) < -rounding {
                        set.require(&room, self.cause(side, piece, elapsed));
                    }
                }
            }
        }
    }

    /// Golden-section search for the least room.
    fn tightest(&mut self, side: usize, piece: usize, factor: f64, (mut low, mut high): (f64, f64)) -> (f64, [f64; 4]) {
        const SMALLER_PART: f64 = 0.381_966_011_250_105_1;
        let mut probe = |elapsed: f64| {
            self.terms.move_to(piece, elapsed);
            (elapsed, self.terms.room(side))
        };
        let mut best = probe(low + SMALLER_PART * (high - low));
        for _ in 0..SEARCH_STEPS {
            let far = if best.0 - low > high - best.0 { low } else { high };
            let mut other = probe(best.0 + SMALLER_PART * (far - best.0));
            if evaluate(&other.1, 0, factor) < evaluate(&best.1, 0, factor) {
                std::mem::swap(&mut best, &mut other);
            }
            *(if other.0 < best.0 { &mut low } else { &mut high }) = other.0;
        }
        best
    }
}

/// Whether `rooms` has a low point at `step` that may be below `floor` between the samples. A
/// parabola dips by an eighth of its second difference; this allows the whole.
fn may_dip_below(rooms: &[f64], step: usize, floor: f64) -> bool {
    let (last, middle) = (rooms.len() - 1, step.clamp(1, rooms.len() - 2));
    let lowest = (step == 0 || rooms[step] < rooms[step - 1]) && (step == last || rooms[step] <= rooms[step + 1]);
    lowest && rooms[step] - (rooms[middle - 1] - 2.0 * rooms[middle] + rooms[middle + 1]).abs() < floor
}
