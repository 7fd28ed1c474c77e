//! Problem (15) to (17).

use kinetempo_certify::Certifier;
use kinetempo_constraints::Timing;
use kinetempo_dynamics::Dynamics;
use kinetempo_paths::CraigSpline;
use kinetempo_trajectory::{Limits, Trajectory};

use crate::Error;

pub(crate) struct Problem<'a> {
    pub(crate) family: CraigSpline,
    pub(crate) limits: &'a Limits,
    pub(crate) dynamics: Option<&'a Dynamics>,
    /// The same without dry friction, whose steps would spoil the local search's gradients.
    pub(crate) smooth_dynamics: Option<Dynamics>,
    pub(crate) at_rest: [bool; 2],
    /// The box B: the shortest and the longest interval.
    pub(crate) bounds: (f64, f64),
}

impl<'a> Problem<'a> {
    pub(crate) fn trajectory(&self, intervals: &[f64]) -> Result<Trajectory, Error> {
        let path = self.family.path(intervals)?;
        let mut timing = Timing::new(&path, intervals.len());
        for (segment, &interval) in intervals.iter().enumerate() {
            timing.push(segment, 0.0, [1.0], interval);
        }
        Ok(timing.finish()?)
    }

    pub(crate) fn certifier(&self) -> Certifier<'a> {
        Certifier::new(self.limits).with_dynamics(self.dynamics).with_rest_at(self.at_rest[0], self.at_rest[1])
    }

    /// Multiplies all intervals by `factor`, as far as the box allows.
    pub(crate) fn stretch(&self, intervals: &mut [f64], factor: f64) {
        for interval in intervals {
            *interval = (*interval * factor).max(self.bounds.0).min(self.bounds.1);
        }
    }
}
