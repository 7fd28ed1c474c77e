use std::fmt;
use std::sync::{Arc, OnceLock};

use kinetempo_dynamics::Dynamics;
use kinetempo_geometry::Clearance;
use kinetempo_trajectory::{End, Interval, Limits, Quantity, Trajectory};

use crate::finding::{Fault, Finding};
use crate::record::{Peak, Record};
use crate::requirements::Requirements;
use crate::reuse::Memory;

/// The three ways that a proof can end.
#[derive(Clone, Debug)]
#[must_use]
pub enum Verdict {
    /// Every limit holds at every instant.
    Proven(Certified),
    /// A limit is certainly broken.
    Violated(Rejection),
    /// No violation was found, but no proof either: the budget ran out, or the trajectory comes
    /// within rounding of a limit.
    Undecided(Rejection),
}

impl Verdict {
    pub(crate) fn new(mut evidence: Evidence) -> Self {
        let mut findings = std::mem::take(&mut evidence.record.findings);
        findings.sort_by(|a, b| a.time.total_cmp(&b.time));
        let worst =
            (0..findings.len()).reduce(|worst, i| if findings[i].is_worse_than(&findings[worst]) { i } else { worst });
        match worst {
            None => Self::Proven(Certified(Arc::new(evidence))),
            Some(worst) => {
                let undecided = findings[worst].fault == Fault::Unproven;
                let rejection = Rejection { evidence: Box::new(evidence), findings, worst };
                if undecided { Self::Undecided(rejection) } else { Self::Violated(rejection) }
            }
        }
    }

    /// The certified trajectory.
    ///
    /// # Errors
    /// Why there is none.
    pub fn proven(self) -> Result<Certified, Rejection> {
        match self {
            Self::Proven(certified) => Ok(certified),
            Self::Violated(rejection) | Self::Undecided(rejection) => Err(rejection),
        }
    }
}

#[derive(Clone)]
pub(crate) struct Evidence {
    pub(crate) trajectory: Trajectory,
    pub(crate) requirements: Requirements,
    pub(crate) record: Record,
    /// Only a rejected draft has one.
    pub(crate) memory: Option<Memory>,
    /// It is measured when it is first asked for.
    pub(crate) clearance: OnceLock<Option<Box<Clearance>>>,
}

impl Evidence {
    fn clearance(&self, is_proven: bool) -> Option<&Clearance> {
        let measure = || crate::clearance::measure(&self.requirements, &self.trajectory, is_proven).map(Box::new);
        self.clearance.get_or_init(measure).as_deref()
    }

    fn bounds(&self, quantity: Quantity, joint: usize) -> Option<Interval> {
        let range = self.record.bound(quantity, joint)?.range;
        let is_of_the_route = matches!(quantity, Quantity::Deviation | Quantity::RotationDeviation);
        // Nothing is known of a quantity while it has no limit.
        let is_limited = |limits: &Limits| limits.range(quantity, joint) != Interval::ALL;
        (is_of_the_route || self.requirements.schedule().all().all(is_limited)).then_some(range)
    }

    fn peak_share(&self, quantity: Quantity, joint: usize) -> Option<f64> {
        Some(self.record.bound(quantity, joint)?.share)
    }
}

/// Leaves out the coefficients, which would bury the message of a failed `unwrap`.
impl fmt::Debug for Evidence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Evidence")
            .field("duration", &self.trajectory.duration())
            .field("pieces", &self.trajectory.pieces())
            .field("bounds", &self.record.bounds)
            .finish_non_exhaustive()
    }
}

/// A trajectory that is proven to meet its [`Requirements`]. Only a proof makes one,
/// and it cannot be changed. It dereferences to the [`Trajectory`].
#[derive(Clone, Debug)]
pub struct Certified(Arc<Evidence>);

impl Certified {
    /// The trajectory.
    pub fn trajectory(&self) -> &Trajectory {
        &self.0.trajectory
    }

    /// The trajectory, without its certificate.
    pub fn into_trajectory(self) -> Trajectory {
        Arc::unwrap_or_clone(self.0).trajectory
    }

    /// All that it is proven to meet.
    pub fn requirements(&self) -> &Requirements {
        &self.0.requirements
    }

    /// The limits that it is proven within. If they change under way, these are the loosest of them.
    pub fn limits(&self) -> &Limits {
        self.requirements().schedule().loosest()
    }

    /// The model that it is proven with, if one was given.
    pub fn dynamics(&self) -> Option<&Dynamics> {
        self.requirements().dynamics()
    }

    /// Whether it is proven to start at rest, and to end at rest.
    pub fn at_rest(&self) -> [bool; 2] {
        self.ends().map(|end| end == End::Rest)
    }

    /// Internal: what is proven of each end.
    #[doc(hidden)]
    pub fn ends(&self) -> [End; 2] {
        self.requirements().ends()
    }

    /// A range that `quantity` never leaves on this joint; `None` where it has no limit.
    pub fn bounds(&self, quantity: Quantity, joint: usize) -> Option<Interval> {
        self.0.bounds(quantity, joint)
    }

    /// The largest [`Limits::share`] within [`Self::bounds`], of the limit that is in force at the time.
    pub fn peak_share(&self, quantity: Quantity, joint: usize) -> Option<f64> {
        self.0.peak_share(quantity, joint)
    }

    /// The least clearance throughout the motion, if it has a scene. Each distance is proven. It lies at most 2% and 10 µm
    /// below the true one, unless that would take long to show. The first call takes a few times as long as the proof.
    pub fn clearance(&self) -> Option<&Clearance> {
        self.0.clearance(true)
    }

    /// Internal: the bounds on the tool's rates and on the deviations.
    #[doc(hidden)]
    pub fn peaks(&self) -> &[Peak] {
        &self.0.record.peaks
    }

    /// How many time cells the proof enclosed: a measure of work that needs no clock.
    pub fn cells(&self) -> usize {
        self.0.record.cells
    }
}

impl std::ops::Deref for Certified {
    type Target = Trajectory;

    fn deref(&self) -> &Trajectory {
        self.trajectory()
    }
}

/// A trajectory that got no certificate, and why. It prints as its worst finding.
#[derive(Clone)]
pub struct Rejection {
    evidence: Box<Evidence>,
    findings: Vec<Finding>,
    worst: usize,
}

impl Rejection {
    /// The most serious finding.
    pub fn worst(&self) -> &Finding {
        &self.findings[self.worst]
    }

    /// In order of time, the worst finding of each failing piece and of each failing limit.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// A range that `quantity` never leaves on this joint between breaks; `None` where it has no
    /// limit.
    pub fn bounds(&self, quantity: Quantity, joint: usize) -> Option<Interval> {
        self.evidence.bounds(quantity, joint)
    }

    /// The largest [`Limits::share`] within [`Self::bounds`].
    pub fn peak_share(&self, quantity: Quantity, joint: usize) -> Option<f64> {
        self.evidence.peak_share(quantity, joint)
    }

    /// Internal: as [`Certified::peaks`].
    #[doc(hidden)]
    pub fn peaks(&self) -> &[Peak] {
        &self.evidence.record.peaks
    }

    /// Internal: as [`Certified::clearance`].
    #[doc(hidden)]
    pub fn clearance(&self) -> Option<&Clearance> {
        self.evidence.clearance(false)
    }

    /// How many time cells the search enclosed.
    pub fn cells(&self) -> usize {
        self.evidence.record.cells
    }

    /// The trajectory that was examined.
    pub fn trajectory(&self) -> &Trajectory {
        &self.evidence.trajectory
    }

    /// Internal: whether the worst finding is a distance from the route.
    #[doc(hidden)]
    pub fn leaves_route(&self) -> bool {
        matches!(self.worst().quantity, Quantity::Deviation | Quantity::RotationDeviation)
    }

    /// Internal: whether the worst finding concerns the clearance.
    #[doc(hidden)]
    pub fn touches(&self) -> bool {
        self.worst().quantity == Quantity::Clearance
    }

    /// What it was examined against.
    pub fn requirements(&self) -> &Requirements {
        &self.evidence.requirements
    }

    /// The trajectory and what is proven of its pieces, if that is kept, and is for these limits and this model.
    pub(crate) fn memory(&self, limits: &Limits, dynamics: Option<&Dynamics>) -> Option<(&Trajectory, &Memory)> {
        let is_same = self.requirements().schedule().loosest() == limits && self.requirements().dynamics() == dynamics;
        Some((&self.evidence.trajectory, self.evidence.memory.as_ref().filter(|_| is_same)?))
    }

    /// Takes back the trajectory that was examined.
    pub fn into_trajectory(self) -> Trajectory {
        self.evidence.trajectory
    }
}

impl fmt::Debug for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Rejection")
            .field("worst", self.worst())
            .field("findings", &self.findings.len())
            .finish_non_exhaustive()
    }
}

impl fmt::Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.worst().fmt(f)
    }
}

impl std::error::Error for Rejection {}
