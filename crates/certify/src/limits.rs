//! The proof that pieces of a motion, and the arm at rest beside them, keep one set of limits.

use kinetempo_dynamics::Dynamics;
use kinetempo_kinematics::linkage::Linkage;
use kinetempo_numeric::{Kernel, Lanes, dispatch};
use kinetempo_trajectory::{Interval, Limits, Trajectory};
use rayon::prelude::*;

use crate::channel::{Channel, Source};
use crate::continuity::{at_end_of, holding};
use crate::dynamic::{self, TaylorDynamics};
use crate::finding::{Fault, Finding};
use crate::kinematic::Bernstein;
use crate::ledger::{Ledger, Outcome, digest};
use crate::record::Record;
use crate::reuse::Scope;
use crate::search::search;
use crate::tool::TaylorTool;

/// Pieces are searched in runs of this many. The runs do not depend on the number of threads, so
/// neither does the result. One run is quicker than waking a second thread.
const RUN: usize = 4096;

/// The cells that each piece adds to the budget of its run.
const CELLS_PER_PIECE: usize = 32;

/// Internal: how hard a proof tries. It has no bearing on what is proven.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Effort {
    /// See [`Certifier::with_budget`](crate::Certifier::with_budget).
    pub budget: usize,
    /// See [`Certifier::with_tightness`](crate::Certifier::with_tightness).
    pub tightness: f64,
}

impl Default for Effort {
    fn default() -> Self {
        Self { budget: 400_000, tightness: 1e-3 }
    }
}

/// What a search encloses its channels with.
#[derive(Clone, Copy)]
enum Means<'a> {
    Polynomials,
    Dynamics(&'a Dynamics),
    Linkage(&'a Linkage),
}

/// The limits must fit the model and the motion.
pub(crate) struct LimitsProof<'a> {
    pub(crate) limits: &'a Limits,
    pub(crate) dynamics: Option<&'a Dynamics>,
    pub(crate) effort: Effort,
}

impl LimitsProof<'_> {
    /// Examines the pieces in `scope`, and the standstill before the start and after the end where it `rests` there.
    pub(crate) fn examine(&self, trajectory: &Trajectory, scope: &mut Scope, rests: [bool; 2]) -> Record {
        let mut channels: Vec<_> = self.limits.each().map(|limit| Channel::new(limit, self.effort.tightness)).collect();
        channels.sort_by_key(|channel| channel.joint);
        let mut sorted: [Vec<Channel>; 3] = Default::default();
        for channel in channels {
            let kind = match channel.source {
                Source::Derivative(_) => 0,
                Source::Drive(_) => 1,
                Source::Tool(_) => 2,
            };
            sorted[kind].push(channel);
        }
        let means =
            [Some(Means::Polynomials), self.dynamics.map(Means::Dynamics), self.limits.linkage().map(Means::Linkage)];

        let mut record = Record::default();
        for (kind, channels) in sorted.iter().enumerate().filter(|(_, channels)| !channels.is_empty()) {
            let means = means[kind].expect("the limits fit the model");
            if !scope.pieces.is_empty() {
                let outcome = self.search_scope(trajectory, scope, (kind, channels), means);
                channels.iter().zip(outcome.bounds).for_each(|(it, bounds)| record.note(self.limits, it, bounds));
                record.findings.extend(outcome.findings);
                record.cells += outcome.cells;
            }
            for at_end in [false, true].into_iter().filter(|&at_end| rests[usize::from(at_end)]) {
                match means {
                    Means::Dynamics(model) => self.hold(trajectory, at_end, channels, model, &mut record),
                    _ => self.stand(trajectory, at_end, channels, scope.pieces.is_empty(), &mut record),
                }
            }
        }
        record.findings = digest(record.findings);
        if let Some(model) = self.dynamics {
            record.findings.iter_mut().for_each(|finding| dynamic::name_load(finding, trajectory, self.limits, model));
        }
        record
    }

    /// Searches the pieces of `scope` for one `kind` of channels, and takes in what it remembers of the others.
    fn search_scope(
        &self,
        trajectory: &Trajectory,
        scope: &mut Scope,
        (kind, channels): (usize, &[Channel]),
        means: Means<'_>,
    ) -> Outcome {
        let mut outcome = self.search_all(trajectory, (&scope.pieces, scope.spare), channels, means);
        if let Some(memory) = &mut scope.memory {
            // What was found may lie in the time that was added, so those pieces are searched as they are.
            let doubted = memory.forget(&outcome.findings);
            if !doubted.is_empty() {
                let first =
                    std::mem::replace(&mut outcome, self.search_all(trajectory, (&doubted, 0.0), channels, means));
                outcome.include(&first.cleared);
                outcome.cells += first.cells;
            }
            outcome.include(&memory.cleared[kind]);
            memory.cleared[kind].clone_from(&outcome.cleared);
        }
        outcome
    }

    /// Searches `all` these pieces, each for up to `spare` seconds longer than it lasts.
    fn search_all(
        &self,
        trajectory: &Trajectory,
        (all, spare): (&[usize], f64),
        channels: &[Channel],
        means: Means<'_>,
    ) -> Outcome {
        let runs = all.len().div_ceil(RUN);
        let search_run = |pieces: &[usize]| {
            let budget = (self.effort.budget / runs).saturating_add(CELLS_PER_PIECE * pieces.len());
            let mut ledger = Ledger::new(trajectory, self.limits, channels, budget);
            ledger.spare = spare;
            match means {
                Means::Polynomials => dispatch(KinematicSearch { pieces, ledger: &mut ledger }),
                Means::Dynamics(model) => dispatch(DynamicSearch { pieces, ledger: &mut ledger, model }),
                Means::Linkage(linkage) => dispatch(ToolSearch { pieces, ledger: &mut ledger, linkage }),
            }
            ledger.finish()
        };
        if runs == 1 {
            return search_run(all);
        }
        all.par_chunks(RUN).map(search_run).reduce_with(Outcome::join).expect("a scope has a piece")
    }

    /// At rest, every rate is zero. Each limit allows that, but the bounds must hold it too. The position is that of a
    /// piece's end, so it needs a look only if these limits hold in the standstill `alone`.
    fn stand(&self, trajectory: &Trajectory, at_end: bool, channels: &[Channel], alone: bool, record: &mut Record) {
        for channel in channels {
            if !matches!(channel.source, Source::Derivative(0)) {
                record.note(self.limits, channel, Interval::point(0.0));
            } else if alone {
                let position = at_end_of(trajectory, 0, at_end)[channel.joint];
                let is_beyond =
                    position.lower() > channel.allowed.upper() || position.upper() < channel.allowed.lower();
                self.note_at_rest(trajectory, at_end, channel, position, is_beyond.then_some(Fault::Exceeded), record);
            }
        }
    }

    fn hold(&self, trajectory: &Trajectory, at_end: bool, channels: &[Channel], model: &Dynamics, record: &mut Record) {
        for (channel, (needed, [up_to, down_to])) in channels.iter().zip(holding(trajectory, model, channels, at_end)) {
            // Dry friction might hold what the motor cannot, but no proof relies on it.
            let help = model.coulomb_friction()[channel.joint] * channel.weights().torque;
            let is_beyond = up_to - help > channel.allowed.upper() || down_to + help < channel.allowed.lower();
            self.note_at_rest(trajectory, at_end, channel, needed, is_beyond.then_some(Fault::CannotHold), record);
        }
    }

    /// Takes in the `value` at an end. Unless that is within the limit, it is a `certain` fault, or a doubt.
    fn note_at_rest(
        &self,
        trajectory: &Trajectory,
        at_end: bool,
        channel: &Channel,
        value: Interval,
        certain: Option<Fault>,
        record: &mut Record,
    ) {
        record.note(self.limits, channel, value);
        if !channel.holds(value) {
            let place = if at_end { (trajectory.pieces() - 1, trajectory.duration()) } else { (0, 0.0) };
            let (fault, limit) = (certain.unwrap_or(Fault::Unproven), (channel.quantity, channel.joint));
            record.findings.push(Finding::beyond(fault, self.limits, limit, place, channel.worse_end(value)));
        }
    }
}

struct KinematicSearch<'a, 'b> {
    pieces: &'b [usize],
    ledger: &'b mut Ledger<'a>,
}

impl Kernel for KinematicSearch<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) {
        search(zero, Bernstein::new(zero), self.pieces, self.ledger);
    }
}

struct DynamicSearch<'a, 'b> {
    pieces: &'b [usize],
    ledger: &'b mut Ledger<'a>,
    model: &'a Dynamics,
}

impl Kernel for DynamicSearch<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) {
        let encloser = TaylorDynamics::new(zero, self.model, self.ledger.channels);
        search(zero, encloser, self.pieces, self.ledger);
    }
}

struct ToolSearch<'a, 'b> {
    pieces: &'b [usize],
    ledger: &'b mut Ledger<'a>,
    linkage: &'a Linkage,
}

impl Kernel for ToolSearch<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) {
        let encloser = TaylorTool::new(zero, self.linkage, self.ledger.limits, self.ledger.channels);
        search(zero, encloser, self.pieces, self.ledger);
    }
}
