use std::fmt;
use std::sync::Arc;

use kinetempo_dynamics::Dynamics;
use kinetempo_trajectory::{Amount, End, Interval, Limits, Quantity, Trajectory};

use crate::reuse::Memory;
use crate::{Certifier, Demands, Fault, Finding, tolerance};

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
    pub(crate) fn new(evidence: Evidence, mut findings: Vec<Finding>) -> Self {
        findings.sort_by(|a, b| a.time.total_cmp(&b.time));
        let worst =
            (0..findings.len()).reduce(|worst, i| if findings[i].is_worse_than(&findings[worst]) { i } else { worst });
        match worst {
            None => Self::Proven(Certified(Box::new(evidence))),
            Some(worst) => {
                let undecided = findings[worst].fault == Fault::Unproven;
                let rejection = Rejection { evidence: Box::new(evidence), findings, worst };
                if undecided { Self::Undecided(rejection) } else { Self::Violated(rejection) }
            }
        }
    }

    /// Internal: the verdict on the limits and on `demands` together. If the tool's speed differs by move and the motion
    /// does not pass the waypoints when it says, it gets the true times, and that speed is proven again.
    ///
    /// # Panics
    /// If the demands are for other joints.
    #[doc(hidden)]
    pub fn meeting(self, demands: Arc<Demands>) -> Self {
        let (mut evidence, mut findings) = match self {
            Self::Proven(certified) => (*certified.0, Vec::new()),
            Self::Violated(rejection) | Self::Undecided(rejection) => (*rejection.evidence, rejection.findings),
        };
        let Evidence { trajectory, limits, .. } = &evidence;
        let outcome = demands.prove(trajectory, limits, trajectory.waypoint_times());
        findings.extend(outcome.findings);
        if let Some(times) = outcome.true_times {
            evidence.trajectory = evidence
                .trajectory
                .with_waypoint_times(times)
                .expect("waypoints are passed in order, within the motion");
            if let Some(again) = Certifier::new(&evidence.limits).search_tool_speed(&evidence.trajectory) {
                for peak in evidence.peaks.iter_mut().filter(|peak| peak.quantity == Quantity::ToolSpeed) {
                    peak.value = peak.value.with_value(again.bounds[0].magnitude());
                }
                findings.extend(again.findings);
                evidence.cells += again.cells;
            }
        }
        evidence.peaks.retain(|peak| Quantity::OF_THE_TOOL.contains(&peak.quantity));
        evidence.peaks.extend(outcome.peaks);
        evidence.furthest = outcome.furthest;
        Self::new(Evidence { demands: Some(demands), cells: evidence.cells + outcome.cells, ..evidence }, findings)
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

/// Internal: a bound on the size of a quantity of the whole arm, where that uses most of its limit.
#[derive(Clone, Copy, Debug, PartialEq)]
#[doc(hidden)]
pub struct Peak {
    pub quantity: Quantity,
    pub value: Amount,
    pub limit: f64,
}

impl Peak {
    /// The value and the limit for showing. The value is rounded up, but not past a limit that it keeps.
    pub fn amounts(&self) -> (Amount, Amount) {
        let (shown, limit) = (self.value.rounded_up(4), self.value.with_value(self.limit));
        (if shown.value() > self.limit && self.share() <= 1.0 + tolerance::TOUCH { limit } else { shown }, limit)
    }

    /// The value as a share of the limit.
    pub fn share(&self) -> f64 {
        self.value.value() / self.limit
    }
}

#[derive(Clone)]
pub(crate) struct Evidence {
    pub(crate) trajectory: Trajectory,
    pub(crate) limits: Limits,
    pub(crate) dynamics: Option<Dynamics>,
    pub(crate) ends: [End; 2],
    pub(crate) bounds: Vec<((Quantity, usize), Interval)>,
    pub(crate) peaks: Vec<Peak>,
    /// Bounds on the distance and on the angle from the route. A peak is only of the move that uses most of its room.
    pub(crate) furthest: [f64; 2],
    pub(crate) demands: Option<Arc<Demands>>,
    pub(crate) cells: usize,
    /// Only a rejected draft has one.
    pub(crate) memory: Option<Memory>,
}

impl Evidence {
    fn bounds(&self, quantity: Quantity, joint: usize) -> Option<Interval> {
        self.bounds.iter().find(|(channel, _)| *channel == (quantity, joint)).map(|(_, bounds)| *bounds).or_else(|| {
            let size = self.peaks.iter().find(|peak| peak.quantity == quantity)?.value.value();
            Some(match quantity {
                Quantity::ToolAcceleration => Interval::new(-size, size),
                // The search bounds nothing on a move that has no limit.
                Quantity::ToolSpeed if self.limits.move_slowness().contains(&0.0) => Interval::new(0.0, f64::INFINITY),
                Quantity::Deviation => Interval::new(0.0, size.max(self.furthest[0])),
                Quantity::RotationDeviation => Interval::new(0.0, size.max(self.furthest[1])),
                _ => Interval::new(0.0, size),
            })
        })
    }

    fn peak_share(&self, quantity: Quantity, joint: usize) -> Option<f64> {
        if let Some(peak) = self.peaks.iter().find(|peak| peak.quantity == quantity) {
            return Some(peak.share());
        }
        let bounds = self.bounds(quantity, joint)?;
        let share =
            |value: f64| if value.is_finite() { self.limits.share(quantity, joint, value) } else { f64::INFINITY };
        Some(share(bounds.lower()).max(share(bounds.upper())))
    }
}

/// Leaves out the coefficients, which would bury the message of a failed `unwrap`.
impl fmt::Debug for Evidence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Evidence")
            .field("duration", &self.trajectory.duration())
            .field("pieces", &self.trajectory.pieces())
            .field("bounds", &self.bounds)
            .finish_non_exhaustive()
    }
}

/// A trajectory that is proven within its limits. Only a [`Certifier`](crate::Certifier) makes one,
/// and it cannot be changed. It dereferences to the [`Trajectory`].
#[derive(Clone, Debug)]
pub struct Certified(Box<Evidence>);

impl Certified {
    /// The trajectory.
    pub fn trajectory(&self) -> &Trajectory {
        &self.0.trajectory
    }

    /// The trajectory, without its certificate.
    pub fn into_trajectory(self) -> Trajectory {
        self.0.trajectory
    }

    /// The limits that it is proven within.
    pub fn limits(&self) -> &Limits {
        &self.0.limits
    }

    /// The model that it is proven with, if one was given.
    pub fn dynamics(&self) -> Option<&Dynamics> {
        self.0.dynamics.as_ref()
    }

    /// Whether it is proven to start at rest, and to end at rest.
    pub fn at_rest(&self) -> [bool; 2] {
        self.0.ends.map(|end| end == End::Rest)
    }

    /// Internal: what is proven of each end.
    #[doc(hidden)]
    pub fn ends(&self) -> [End; 2] {
        self.0.ends
    }

    /// A range that `quantity` never leaves on this joint; `None` where it has no limit.
    pub fn bounds(&self, quantity: Quantity, joint: usize) -> Option<Interval> {
        self.0.bounds(quantity, joint)
    }

    /// The largest [`Limits::share`] within [`Self::bounds`].
    pub fn peak_share(&self, quantity: Quantity, joint: usize) -> Option<f64> {
        self.0.peak_share(quantity, joint)
    }

    /// Internal: the bounds on the tool's rates and on the deviations.
    #[doc(hidden)]
    pub fn peaks(&self) -> &[Peak] {
        &self.0.peaks
    }

    /// Internal: what it is proven to meet besides its limits.
    #[doc(hidden)]
    pub fn demands(&self) -> Option<&Arc<Demands>> {
        self.0.demands.as_ref()
    }

    /// How many time cells the proof enclosed: a measure of work that needs no clock.
    pub fn cells(&self) -> usize {
        self.0.cells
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
        &self.evidence.peaks
    }

    /// How many time cells the search enclosed.
    pub fn cells(&self) -> usize {
        self.evidence.cells
    }

    /// The trajectory that was examined.
    pub fn trajectory(&self) -> &Trajectory {
        &self.evidence.trajectory
    }

    /// The trajectory and what is proven of its pieces, if that is kept, and is for these limits and this model.
    pub(crate) fn memory(&self, limits: &Limits, dynamics: Option<&Dynamics>) -> Option<(&Trajectory, &Memory)> {
        let is_same = self.evidence.limits == *limits && self.evidence.dynamics.as_ref() == dynamics;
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
