//! A primal-dual interior-point method for the rows.
//!
//! Each end of each row has a slack s and a multiplier λ, and Newton's method follows s·λ = μ toward zero. The start
//! need not keep the rows. The Newton matrix is exact in θ, which is where the problem is not convex, and leaves out
//! the dynamics' own curvature. Where it is not positive definite, the θ nearby are damped until it is. Each iteration
//! takes time linear in the number of pieces.
//!
//! The rows are not linear, so this is not the convex loop of `kinetempo-optimise`, though it is built of the same parts.

use std::time::Instant;

use kinetempo_constraints::Error as PathError;
use kinetempo_optimise::{Pair, Skyline, Slopes};
use kinetempo_problem::Watch;

use crate::model::{Goal, Model};
use crate::rows::{Row, Rows};
use crate::tube;

/// The objective is scaled to 1 for each piece. On that scale, μ starts at one of these, and ends at the last.
pub(crate) const COLD: f64 = 0.05;
pub(crate) const WARM: f64 = 1e-3;
const FINAL: f64 = 1e-4;

/// The most iterations, and after how many any motion that keeps the rows ends the search.
const MOST_ITERATIONS: usize = 200;
const ENOUGH_ITERATIONS: usize = 80;

/// A search whose objective has grown this many times is looking for a way between the places that the rows are at.
const RUNAWAY: f64 = 8.0;

/// The search ends once μ is final, the rows hold, and a step changes the objective by less than this share.
const SETTLED: f64 = 1e-4;

/// The solver aims this far inside each end, so that the rows themselves hold before it has quite converged.
const INSET: f64 = 2e-5;

/// How near a step may go to a boundary.
const TO_BOUNDARY: f64 = 0.99;

/// The most that one step changes a θ by.
const LONGEST_STEP: f64 = 0.35;

/// A step is halved, at most so often, while it takes a row this far from where its slope said.
const MOST_HALVINGS: usize = 5;
const SURPRISE: f64 = 0.5;

/// No leg gets shorter than this share of its nominal duration.
const SHORTEST_LEG: f64 = 0.01;

const SIGNS: [f64; 2] = [-1.0, 1.0];

/// What a search ended with.
pub(crate) struct Outcome {
    /// The best unknowns that keep every row, or else the row that was passed most at the end.
    pub(crate) best: Result<Vec<f64>, Row>,
    pub(crate) iterations: usize,
}

struct Search<'a> {
    model: &'a Model<'a>,
    unknowns: Vec<f64>,
    rows: Rows,
    /// For each row, its lower and its upper end. One that is not kept has no multiplier.
    sides: Vec<[Pair; 2]>,
    matrix: Skyline,
    /// For each leg, what is added to the diagonal of its θ.
    damping: Vec<f64>,
    /// For each leg, how many times over the effort's curvature is added, and by how much the last step passed a row
    /// that its slope had not foreseen.
    stiffness: Vec<(f64, f64)>,
    /// What the objective is multiplied by.
    scale: f64,
    /// The objective's slopes, negated.
    descent: Vec<f64>,
    /// Under a given duration: the matrix's solution for the slopes of that, and its multiplier.
    along_duration: Vec<f64>,
    price: f64,
}

/// Minimises from `unknowns`, with μ starting at `barrier`, until the `deadline` at the latest.
pub(crate) fn minimise(
    model: &Model<'_>,
    unknowns: Vec<f64>,
    mut barrier: f64,
    watch: Watch<'_>,
    deadline: Option<Instant>,
) -> Result<Outcome, PathError> {
    let mut search = Search::new(model, unknowns, barrier);
    let (mut best, mut before, mut iterations) = (None::<(f64, Vec<f64>)>, f64::INFINITY, 0);
    while iterations < MOST_ITERATIONS {
        let (objective, holds) = (search.objective(), search.worst().is_none());
        if holds && best.as_ref().is_none_or(|best| objective < best.0) {
            best = Some((objective, search.unknowns.clone()));
        }
        let is_settled =
            barrier <= FINAL && search.mean_gap() < 2.0 * FINAL && (objective - before).abs() < SETTLED * objective;
        let cancelled = watch.tick((COLD / barrier).ln() / (COLD / FINAL).ln());
        if (holds && (is_settled || iterations >= ENOUGH_ITERATIONS))
            || deadline.is_some_and(|deadline| Instant::now() > deadline)
            || (cancelled.is_err() && best.is_some())
        {
            break;
        }
        cancelled?;
        if model.goal == Goal::Time && objective > RUNAWAY * model.mesh.pieces.len() as f64 {
            break;
        }
        (before, iterations) = (objective, iterations + 1);
        let Some(next) = search.step(barrier) else { break };
        barrier = next;
    }
    let best = best.map(|best| best.1).ok_or_else(|| search.worst().unwrap_or(search.rows.rows[0]));
    Ok(Outcome { best, iterations })
}

impl<'a> Search<'a> {
    fn new(model: &'a Model<'a>, mut unknowns: Vec<f64>, barrier: f64) -> Self {
        let mut rows = Rows::default();
        keep_duration(model, &mut unknowns);
        model.evaluate(&unknowns, &mut rows);
        let sides = rows.iter().map(|(row, entries)| {
            [0, 1].map(|end| match room(row, end) {
                room if room > 1e9 || (row.limit.is_some() && entries.is_fixed()) => {
                    Pair { slack: 1.0, ..Pair::default() }
                }
                room => {
                    let slack = if room > 0.0 { room.max(barrier.min(1e-2)) } else { (-room).max(barrier) };
                    Pair { slack, dual: barrier / slack, ..Pair::default() }
                }
            })
        });
        let (sides, count) = (sides.collect(), unknowns.len());
        let mut search = Self {
            model,
            unknowns,
            rows,
            sides,
            matrix: Skyline::new(model.mesh.first_neighbours()),
            damping: vec![0.0; model.mesh.clocks.len()],
            stiffness: vec![(0.0, f64::INFINITY); model.mesh.clocks.len()],
            scale: 1.0,
            descent: vec![0.0; count],
            along_duration: vec![0.0; count],
            price: 0.0,
        };
        search.scale = model.mesh.pieces.len() as f64 / search.objective().max(f64::MIN_POSITIVE);
        search
    }

    fn objective(&self) -> f64 {
        let durations: Vec<f64> = self.model.mesh.durations(&self.unknowns).collect();
        let effort =
            |row: &Row| row.effort * row.value * row.value * durations[self.model.mesh.pieces[row.piece as usize].leg];
        let time = if self.model.goal == Goal::Time { durations.iter().sum() } else { 0.0 };
        self.scale * (time + self.rows.rows.iter().map(effort).sum::<f64>())
    }

    /// The row that is passed most, if any is.
    fn worst(&self) -> Option<Row> {
        let kept = self.rows.rows.iter().zip(&self.sides).filter(|(_, sides)| sides[0].dual + sides[1].dual > 0.0);
        kept.map(|(row, _)| row)
            .filter(|row| row.excess() > 0.0)
            .max_by(|a, b| a.excess().total_cmp(&b.excess()))
            .copied()
    }

    fn kept_sides(&self) -> impl Iterator<Item = &Pair> {
        self.sides.as_flattened().iter().filter(|side| side.dual > 0.0)
    }

    fn mean_gap(&self) -> f64 {
        let (sum, count) =
            self.kept_sides().fold((0.0, 0.0), |sums, side| (sums.0 + side.slack * side.dual, sums.1 + 1.0));
        sum / f64::max(count, 1.0)
    }

    /// Takes a step, and returns the μ that it aimed at. `None` if there is no step to take.
    fn step(&mut self, barrier: f64) -> Option<f64> {
        self.assemble(barrier);
        self.factor()?;
        // A step toward μ = 0 tells how far μ can fall, and what the products of the steps will add.
        let (_, reach) = self.direction(|_| 0.0);
        let (gap, trust) = (self.mean_gap(), reach[0].min(reach[1]));
        let barrier = (gap * (1.0 - trust).powi(2).clamp(0.1, 0.8)).clamp(FINAL, COLD);
        let (direction, reach) = self.direction(|side| {
            (barrier - trust * side.d_slack * side.d_dual).clamp(0.1 * barrier, 10.0 * gap.max(barrier))
        });
        let longest = self.model.mesh.clocks.iter().fold(0.0, |most, &clock| direction[clock].abs().max(most));
        let mut length = reach[0].min(LONGEST_STEP / longest);
        if !(length > 1e-8 && direction.iter().all(|step| step.is_finite())) {
            return None;
        }

        let (from, values): (_, Vec<(f64, f64)>) = (
            self.unknowns.clone(),
            self.rows.iter().map(|(row, entries)| (row.value, entries.sparse().dot(&direction))).collect(),
        );
        for halvings in 0.. {
            (0..from.len()).for_each(|index| self.unknowns[index] = from[index] + length * direction[index]);
            keep_duration(self.model, &mut self.unknowns);
            self.model.evaluate(&self.unknowns, &mut self.rows);
            let is_as_said = |(row, &(value, slope)): (&Row, &(f64, f64))| {
                row.excess() <= 0.0 || (row.value - value - length * slope).abs() <= SURPRISE * value.abs().max(1.0)
            };
            if halvings == MOST_HALVINGS || self.rows.rows.iter().zip(&values).all(is_as_said) {
                break;
            }
            length *= 0.5;
        }
        if barrier <= WARM && self.model.drives.is_some() {
            self.stiffen(values.iter().map(|(value, slope)| value + length * slope));
        }
        let dual_length = reach[1].min((4.0 * length).max(0.1));
        for (row, sides) in self.rows.rows.iter().zip(&mut self.sides) {
            for (end, side) in sides.iter_mut().enumerate().filter(|(_, side)| side.dual > 0.0) {
                let (slack, room) = (side.slack + length * side.d_slack, room(row, end));
                // Where the row has about the room that was foreseen, or more, that is its slack.
                side.slack = if room > 0.5 * slack { room } else { slack };
                side.dual = (side.dual + dual_length * side.d_dual).max(1e-3 * barrier / side.slack);
            }
        }
        Some(barrier)
    }

    /// Shortens the steps on each leg where they keep passing rows that were `foreseen` to hold. That stands in for the
    /// dynamics' curvature, without which the search can circle round the optimum.
    fn stiffen(&mut self, foreseen: impl Iterator<Item = f64>) {
        let mut surprises = vec![0.0_f64; self.stiffness.len()];
        for (row, foreseen) in self.rows.rows.iter().zip(foreseen) {
            let surprise = &mut surprises[self.model.mesh.pieces[row.piece as usize].leg];
            *surprise = surprise.max(row.excess().min((row.value - foreseen).abs()));
        }
        for ((stiffness, before), surprise) in self.stiffness.iter_mut().zip(surprises) {
            let factor = if surprise > 0.0 { 0.8 } else { 0.6 };
            *stiffness =
                if surprise > 0.6 * *before { (3.0 * *stiffness).clamp(1.0, 1e6) } else { factor * *stiffness };
            *before = surprise;
        }
    }

    fn assemble(&mut self, barrier: f64) {
        let (model, mesh) = (self.model, &self.model.mesh);
        let durations: Vec<f64> = mesh.durations(&self.unknowns).collect();
        self.matrix.clear();
        self.descent.fill(0.0);
        for ((row, entries), sides) in self.rows.iter().zip(&mut self.sides) {
            let (mut weight, mut multiplier) = (0.0, 0.0);
            for (end, side) in sides.iter_mut().enumerate().filter(|(_, side)| side.dual > 0.0) {
                side.residual = side.slack - room(row, end);
                weight += side.dual / side.slack;
                multiplier += SIGNS[end] * side.dual;
            }
            // The effort e·T·y² has the slope 2eTy·∇y, and eTy² more by θ.
            let (leg, clock) = (mesh.pieces[row.piece as usize].leg, entries.clock());
            let effort = self.scale * row.effort * durations[leg];
            let pull = 2.0 * effort * row.value;
            entries.sparse().add_outer(&mut self.matrix, weight + 2.0 * effort * (1.0 + self.stiffness[leg].0));
            for ((&column, slope), twist) in entries.columns.iter().zip(entries.slopes).zip(entries.twists) {
                self.matrix.row(clock)[column as usize] += (multiplier + pull) * twist + pull * slope;
                self.descent[column as usize] -= pull * slope;
            }
            self.matrix.row(clock)[clock] += pull * (entries.slopes[entries.slopes.len() - 1] + 0.5 * row.value);
            self.descent[clock] -= 0.5 * pull * row.value;
        }
        if model.deviation > 0.0 {
            tube::add_curvature(model, &self.unknowns, self.sides.iter().map(|sides| sides[1].dual), &mut self.matrix);
        }
        for (leg, (&clock, duration)) in mesh.clocks.iter().zip(durations).enumerate() {
            let price = if model.goal == Goal::Time { self.scale } else { self.price.max(0.0) };
            // A plain barrier keeps a leg from vanishing.
            let above = (duration / (SHORTEST_LEG * model.nominal[leg])).ln().max(1e-3);
            let floor = barrier.max(self.scale * duration * 0.1 * f64::from(above < 0.5 && model.goal == Goal::Time));
            self.damping[leg] *= 0.3;
            self.matrix.row(clock)[clock] += price * duration + floor / (above * above) + self.damping[leg];
            self.descent[clock] += floor / above - if model.goal == Goal::Time { self.scale * duration } else { 0.0 };
        }
        (0..self.unknowns.len())
            .filter(|&index| model.held[index])
            .for_each(|index| self.matrix.row(index)[index] = 1.0);
    }

    /// Factors the matrix, and damps the last few θ before each place where that fails.
    fn factor(&mut self) -> Option<()> {
        const MOST_TRIES: usize = 24;
        let (clocks, mut first, mut tries, mut furthest) = (&self.model.mesh.clocks, 0, 0, 0);
        let per_leg = self.model.mesh.pieces.len() as f64 / clocks.len() as f64;
        while let Err(row) = self.matrix.factor_from(first) {
            let last = clocks.partition_point(|&clock| clock <= row).checked_sub(1)?;
            (tries, furthest) = (if last > furthest { 1 } else { tries + 1 }, furthest.max(last));
            if tries > MOST_TRIES {
                return None;
            }
            let legs = last.saturating_sub(tries / 2)..=last;
            first = clocks[*legs.start()];
            for leg in legs {
                let more = 2.0 * self.damping[leg] + 0.3 * per_leg;
                self.damping[leg] += more;
                self.matrix.row(clocks[leg])[clocks[leg]] += more;
            }
        }
        if self.model.goal != Goal::Time {
            self.along_duration.fill(0.0);
            clocks.iter().for_each(|&clock| self.along_duration[clock] = self.unknowns[clock].exp());
            self.matrix.solve(&mut self.along_duration);
        }
        Some(())
    }

    /// The Newton step toward s·λ = `target`, and how much of it keeps the slacks and the multipliers above zero.
    fn direction(&mut self, target: impl Fn(&Pair) -> f64) -> (Vec<f64>, [f64; 2]) {
        let mut step = self.descent.clone();
        for ((_, entries), sides) in self.rows.iter().zip(&self.sides) {
            let push = |side: &Pair| if side.dual > 0.0 { side.push(target(side)) } else { 0.0 };
            entries.sparse().add_to(&mut step, push(&sides[0]) - push(&sides[1]));
        }
        self.matrix.solve(&mut step);
        if self.model.goal != Goal::Time {
            let lengthening = |step: &[f64]| {
                self.model.mesh.clocks.iter().map(|&clock| self.unknowns[clock].exp() * step[clock]).sum::<f64>()
            };
            self.price = lengthening(&step) / lengthening(&self.along_duration);
            step.iter_mut().zip(&self.along_duration).for_each(|(step, along)| *step -= self.price * along);
        }
        let mut reach = [1.0 / TO_BOUNDARY; 2];
        for ((_, entries), sides) in self.rows.iter().zip(&mut self.sides) {
            let change = entries.sparse().dot(&step);
            for (end, side) in sides.iter_mut().enumerate().filter(|(_, side)| side.dual > 0.0) {
                side.follow(SIGNS[end] * change, target(side), &mut reach);
            }
        }
        (step, reach.map(|reach| TO_BOUNDARY * reach))
    }
}

/// How far a row is inside this `end`, as the solver aims at it. A position may lie on its limit, and has no inset.
#[inline]
fn room(row: &Row, end: usize) -> f64 {
    SIGNS[end] * (row.ends[end] - row.value) - if row.degree == 0 && row.limit.is_some() { 0.0 } else { INSET }
}

/// Under a given duration, scales the legs to add up to it.
fn keep_duration(model: &Model<'_>, unknowns: &mut [f64]) {
    if let Goal::Effort(duration) = model.goal {
        let shift = (duration / model.mesh.durations(unknowns).sum::<f64>()).ln();
        model.mesh.clocks.iter().for_each(|&clock| unknowns[clock] += shift);
    }
}
