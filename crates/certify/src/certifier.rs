use kinetempo_dynamics::Dynamics;
use kinetempo_kinematics::linkage::Linkage;
use kinetempo_numeric::{Kernel, Lanes, dispatch};
use kinetempo_trajectory::{Amount, End, Interval, Limits, Mismatch, Quantity, Trajectory};
use rayon::prelude::*;

use crate::channel::{Channel, Source};
use crate::dynamic::{self, TaylorDynamics};
use crate::kinematic::Bernstein;
use crate::ledger::{Ledger, Outcome, digest};
use crate::reuse::Scope;
use crate::search::search;
use crate::tool::TaylorTool;
use crate::verdict::Evidence;
use crate::{Fault, Finding, Peak, Rejection, Verdict, continuity};

/// Pieces are searched in runs of this many. The runs do not depend on the number of threads, so
/// neither does the result. One run is quicker than waking a second thread.
const RUN: usize = 4096;

/// The cells that each piece adds to the budget of its run.
const CELLS_PER_PIECE: usize = 32;

/// A motion of up to so many pieces is always proven as a whole, which keeps its bounds tight.
const FEW_PIECES: usize = 1024;

/// What a search encloses its channels with.
#[derive(Clone, Copy)]
enum Means<'a> {
    Polynomials,
    Dynamics(&'a Dynamics),
    Linkage(&'a Linkage),
}

/// Proves trajectories within a set of limits.
#[derive(Clone, Copy, Debug)]
pub struct Certifier<'a> {
    limits: &'a Limits,
    dynamics: Option<&'a Dynamics>,
    ends: [End; 2],
    budget: usize,
    tightness: f64,
}

impl<'a> Certifier<'a> {
    /// A certifier for motions from rest to rest within `limits`.
    pub fn new(limits: &'a Limits) -> Self {
        Self { limits, dynamics: None, ends: [End::Rest; 2], budget: 400_000, tightness: 1e-3 }
    }

    /// Sets the model, which limits on torque, torque rate and voltage need.
    #[must_use]
    pub fn with_dynamics(self, dynamics: impl Into<Option<&'a Dynamics>>) -> Self {
        Self { dynamics: dynamics.into(), ..self }
    }

    /// Says whether the arm stands still before the start and after the end; it does unless told
    /// otherwise. Such an end must join the standstill like any break, and the motors must be able
    /// to hold the arm there. Nothing is claimed beyond any other end.
    #[must_use]
    pub fn with_rest_at(self, start: bool, end: bool) -> Self {
        self.with_ends([start, end].map(|rests| if rests { End::Rest } else { End::Moving }))
    }

    /// Internal: like [`Self::with_rest_at`], where an end may also have an acceleration and no velocity.
    #[doc(hidden)]
    #[must_use]
    pub fn with_ends(self, ends: [End; 2]) -> Self {
        Self { ends, ..self }
    }

    /// Sets how many time cells a search may enclose before it gives up, beyond 32 for each piece.
    /// The default is 400,000, which takes under a second on a six-joint arm.
    #[must_use]
    pub fn with_budget(self, cells: usize) -> Self {
        Self { budget: cells, ..self }
    }

    /// Sets how far bounds may lie beyond the true extremes, as a share of the limit, while the
    /// budget lasts. The default is 0.001. It has no bearing on what is proven.
    #[must_use]
    pub fn with_tightness(self, share: f64) -> Self {
        Self { tightness: share.max(0.0), ..self }
    }

    /// Proves or refutes that `trajectory` keeps the limits.
    ///
    /// # Errors
    /// If the trajectory, the limits and the model differ in their number of joints, or a limit needs a model and
    /// there is none.
    pub fn certify(&self, trajectory: Trajectory) -> Result<Verdict, Mismatch> {
        self.limits.check_fit(trajectory.joints(), self.dynamics.map(Dynamics::joints))?;
        Ok(self.examine(Scope::whole(&trajectory), trajectory))
    }

    /// Internal: like [`Self::certify`], for a draft that may be repaired. Of a long one, it searches only the pieces that
    /// were not proven in the `earlier` draft. The bounds may then include pieces that only an earlier draft had.
    ///
    /// # Errors
    /// As [`Self::certify`].
    #[doc(hidden)]
    pub fn certify_draft(&self, trajectory: Trajectory, earlier: Option<Rejection>) -> Result<Verdict, Mismatch> {
        // Otherwise a piece's proof rests on more than its coefficients.
        let are_alone = trajectory.uncertainty().is_empty() && self.limits.move_slowness().is_empty();
        if trajectory.pieces() <= FEW_PIECES || !are_alone {
            return self.certify(trajectory);
        }
        self.limits.check_fit(trajectory.joints(), self.dynamics.map(Dynamics::joints))?;
        let scope = Scope::after(&trajectory, earlier.as_ref().and_then(|it| it.memory(self.limits, self.dynamics)));
        drop(earlier);
        Ok(self.examine(scope, trajectory))
    }

    fn examine(&self, mut scope: Scope, trajectory: Trajectory) -> Verdict {
        let mut channels: Vec<Channel> = self.limits.each().map(|limit| Channel::new(limit, self.tightness)).collect();
        channels.sort_by_key(|channel| channel.joint);
        let mut sorted: [Vec<Channel>; 3] = Default::default();
        for channel in channels {
            let kind = match channel.source {
                Source::Derivative(_) => 0,
                Source::Drive(_) => 1,
                Source::ToolSpeed | Source::ToolAcceleration => 2,
            };
            sorted[kind].push(channel);
        }
        let means =
            [Some(Means::Polynomials), self.dynamics.map(Means::Dynamics), self.limits.linkage().map(Means::Linkage)];

        let mut findings = continuity::jumps(&trajectory, self.limits, self.ends);
        let (mut bounds, mut peaks, mut cells) = (Vec::new(), Vec::new(), 0);
        for (kind, channels) in sorted.iter().enumerate().filter(|(_, channels)| !channels.is_empty()) {
            let means = means[kind].expect("the limits fit the model");
            let mut outcome = self.search_all(&trajectory, (&scope.pieces, scope.spare), channels, means);
            if let Some(memory) = &mut scope.memory {
                // What was found may lie in the time that was added, so those pieces are searched as they are.
                let doubted = memory.forget(&outcome.findings);
                if !doubted.is_empty() {
                    let (cleared, cells) = (outcome.cleared, outcome.cells);
                    outcome = self.search_all(&trajectory, (&doubted, 0.0), channels, means);
                    outcome.include(&cleared);
                    outcome.cells += cells;
                }
                outcome.include(&memory.cleared[kind]);
                memory.cleared[kind].clone_from(&outcome.cleared);
            }
            match means {
                Means::Polynomials => self.stand_at_rest(channels, &mut outcome),
                Means::Dynamics(model) => self.hold_at_rest(&trajectory, channels, model, &mut outcome),
                Means::Linkage(_) => {
                    let peak = |(&Channel { quantity, scale, .. }, bounds): (&Channel, Interval)| Peak {
                        quantity,
                        value: Amount::new(bounds.magnitude(), self.limits.axes()[0].unit(quantity)),
                        limit: scale,
                    };
                    peaks.extend(channels.iter().zip(outcome.bounds.drain(..)).map(peak));
                }
            }
            bounds.extend(channels.iter().map(|channel| (channel.quantity, channel.joint)).zip(outcome.bounds));
            findings.extend(outcome.findings);
            cells += outcome.cells;
        }
        let mut findings = digest(findings);
        if let Some(model) = self.dynamics {
            findings.iter_mut().for_each(|finding| dynamic::name_load(finding, &trajectory, self.limits, model));
        }
        let (trajectory, limits) = (trajectory.with_ends(self.ends), self.limits.clone());
        let evidence = Evidence {
            trajectory,
            limits,
            dynamics: self.dynamics.cloned(),
            ends: self.ends,
            bounds,
            cells,
            demands: None,
            peaks,
            furthest: [0.0; 2],
            memory: scope.memory.filter(|_| !findings.is_empty()),
        };
        Verdict::new(evidence, findings)
    }

    /// The search for the tool's speed alone, if that has a limit.
    pub(crate) fn search_tool_speed(&self, trajectory: &Trajectory) -> Option<Outcome> {
        let limit = self.limits.each().find(|limit| limit.quantity == Quantity::ToolSpeed)?;
        let means = Means::Linkage(self.limits.linkage()?);
        Some(self.search_all(
            trajectory,
            (&Scope::whole(trajectory).pieces, 0.0),
            &[Channel::new(limit, self.tightness)],
            means,
        ))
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
            let budget = (self.budget / runs).saturating_add(CELLS_PER_PIECE * pieces.len());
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

    /// At rest, each derivative of the position is zero. Every limit allows that, but the bounds must hold it too.
    fn stand_at_rest(&self, channels: &[Channel], outcome: &mut Outcome) {
        for (channel, bounds) in channels.iter().zip(&mut outcome.bounds) {
            if self.ends.contains(&End::Rest) && matches!(channel.source, Source::Derivative(1..)) {
                *bounds = bounds.hull(Interval::point(0.0));
            }
        }
    }

    fn hold_at_rest(&self, trajectory: &Trajectory, channels: &[Channel], model: &Dynamics, outcome: &mut Outcome) {
        let ends = [(0, 0.0), (trajectory.pieces() - 1, trajectory.duration())];
        for end in (0..2).filter(|&end| self.ends[end] == End::Rest) {
            let needed = continuity::holding(trajectory, model, channels, end == 1);
            for ((channel, (needed, [up_to, down_to])), bounds) in channels.iter().zip(needed).zip(&mut outcome.bounds)
            {
                *bounds = bounds.hull(needed);
                if !channel.holds(needed) {
                    // Dry friction might hold what the motor cannot, but no proof relies on it.
                    let help = model.coulomb_friction()[channel.joint] * channel.weights().torque;
                    let certain = up_to - help > channel.allowed.upper() || down_to + help < channel.allowed.lower();
                    let fault = if certain { Fault::CannotHold } else { Fault::Unproven };
                    let limit = (channel.quantity, channel.joint);
                    outcome.findings.push(Finding::beyond(
                        fault,
                        self.limits,
                        limit,
                        ends[end],
                        channel.worse_end(needed),
                    ));
                }
            }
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
