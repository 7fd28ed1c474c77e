//! The proof of all requirements, part by part.

use kinetempo_dynamics::Dynamics;
use kinetempo_trajectory::{End, Limits, Mismatch, Trajectory};

use crate::finding::Fault;
use crate::ledger::digest;
use crate::limits::{Effort, LimitsProof};
use crate::record::Record;
use crate::requirements::Requirements;
use crate::reuse::Scope;
use crate::schedule::pieces_during;
use crate::verdict::{Evidence, Rejection, Verdict};
use crate::{clearance, continuity, mimic};

/// A motion of up to so many pieces is always proven as a whole, which keeps its bounds tight.
const FEW_PIECES: usize = 1024;

impl Requirements {
    /// Proves or refutes that `trajectory` meets all of the requirements.
    ///
    /// If the tool's speed differs from move to move, and the trajectory does not pass the waypoints at its
    /// [times](Trajectory::waypoint_times), the verdict's trajectory has the true ones.
    ///
    /// # Errors
    /// If it has another number of joints.
    pub fn prove(&self, trajectory: Trajectory) -> Result<Verdict, Mismatch> {
        self.prove_with(trajectory, Effort::default())
    }

    pub(crate) fn prove_with(&self, trajectory: Trajectory, effort: Effort) -> Result<Verdict, Mismatch> {
        self.check_fit(&trajectory)?;
        Ok(self.examine(trajectory, effort, None, false))
    }

    /// Internal: like [`Self::prove`], for a draft that is repaired if it fails. So the route and the clearance may be
    /// left out of a rejection. Of a long draft, only the pieces are searched that were not proven in the `earlier` one. The bounds may
    /// then include pieces that only an earlier draft had.
    ///
    /// # Errors
    /// As [`Self::prove`].
    #[doc(hidden)]
    pub fn prove_draft(
        &self,
        trajectory: Trajectory,
        effort: Effort,
        earlier: Option<Rejection>,
    ) -> Result<Verdict, Mismatch> {
        self.check_fit(&trajectory)?;
        let limits = self.schedule().loosest();
        // Otherwise a piece's proof rests on more than its coefficients.
        let are_alone = trajectory.uncertainty().is_empty()
            && limits.move_slowness().is_empty()
            && self.schedule().changes().next().is_none();
        let scope = (are_alone && trajectory.pieces() > FEW_PIECES)
            .then(|| Scope::after(&trajectory, earlier.as_ref().and_then(|it| it.memory(limits, self.dynamics()))));
        drop(earlier);
        Ok(self.examine(trajectory, effort, scope, true))
    }

    fn check_fit(&self, trajectory: &Trajectory) -> Result<(), Mismatch> {
        let model = self.dynamics().map(Dynamics::joints);
        let of_scene = self.scene().map(|scene| scene.chain().joints().len());
        if let Some(joints) = of_scene.filter(|&joints| joints != trajectory.joints()) {
            return Err(Mismatch::joints("scene", self.schedule().loosest(), joints));
        }
        self.schedule().all().try_for_each(|limits| limits.check_fit(trajectory.joints(), model))
    }

    fn examine(&self, mut trajectory: Trajectory, effort: Effort, mut scope: Option<Scope>, is_draft: bool) -> Verdict {
        let limits = self.schedule().loosest();
        // A speed for each move holds between the times at which the route's proof finds the waypoints.
        let by_move = self.schedule().all().find(|limits| !limits.move_slowness().is_empty());
        let mut of_route = None;
        if let Some(limits) = by_move.filter(|_| self.route().has_waypoints()) {
            let (record, times) = self.route().prove(&trajectory, limits);
            trajectory =
                trajectory.with_waypoint_times(times).expect("waypoints are passed in order, within the motion");
            of_route = Some(record);
        }
        let mut record = self.keep_limits(&trajectory, effort, scope.as_mut());
        self.keep_couplings(&trajectory, effort, &mut record);
        for (side, order) in [(0, 1), (0, 2), (1, 1), (1, 2)] {
            let in_force = self.in_force_at_end(side);
            record.findings.extend(self.states[side][order - 1].missed(&trajectory, in_force, side, order));
        }
        if of_route.is_none() && (record.findings.is_empty() || !is_draft) {
            of_route = Some(self.route().prove(&trajectory, limits).0);
        }
        record.add(of_route.unwrap_or_default());
        if record.findings.is_empty() || !is_draft {
            clearance::keep(self, &trajectory, effort, &mut record);
        }
        let memory = scope.and_then(|scope| scope.memory).filter(|_| !record.findings.is_empty());
        Verdict::new(Evidence {
            trajectory: trajectory.with_ends(self.ends()),
            requirements: self.clone(),
            record,
            memory,
            clearance: Default::default(),
        })
    }

    /// The joins, and each period's limits on every piece that reaches into it. A `scope` takes the place of those pieces.
    fn keep_limits(&self, trajectory: &Trajectory, effort: Effort, mut scope: Option<&mut Scope>) -> Record {
        let findings = continuity::jumps(trajectory, self.schedule(), self.ends());
        let mut record = Record { findings, ..Record::default() };
        for (index, (times, limits)) in self.schedule().periods().enumerate() {
            let reaches = [index == 0, times.end > trajectory.duration()];
            let rests = [0, 1].map(|side| reaches[side] && self.ends()[side] == End::Rest);
            let mut whole = Scope::of(pieces_during(trajectory, &times));
            let proof = LimitsProof { limits, dynamics: self.dynamics(), effort };
            let mut own = proof.examine(trajectory, scope.take().unwrap_or(&mut whole), rests);
            // A piece may pass these limits in a part of it that has others.
            let within = times.start.min(trajectory.duration())..=times.end;
            own.findings.iter_mut().filter(|it| !within.contains(&it.time)).for_each(|it| it.fault = Fault::Unproven);
            record.add(own);
        }
        Record { findings: digest(record.findings), ..record }
    }

    /// A mimic joint must be where its leader has it. That leaves its rates open, so the limits are also proven on what
    /// the leaders make the arm do.
    fn keep_couplings(&self, trajectory: &Trajectory, effort: Effort, record: &mut Record) {
        let (limits, [first, ..]) = (self.schedule().loosest(), self.mimics()) else { return };
        record.findings.extend(self.mimics().iter().filter_map(|mimic| mimic.broken(trajectory, limits)));
        match mimic::as_driven(trajectory, self.mimics()) {
            Ok(driven) => record.add(self.keep_limits(&driven, effort, None)),
            Err(_) => record.findings.push(first.doubt(limits)),
        }
    }

    fn in_force_at_end(&self, side: usize) -> &Limits {
        self.schedule().at([f64::NEG_INFINITY, f64::INFINITY][side])
    }
}
