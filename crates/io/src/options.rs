//! The choices that a job or a caller makes about planning.

use std::fmt;

/// A way to plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Planner {
    /// Time-optimal along the path, by reachability analysis.
    Reach,
    /// Valášek's chained rectangles and time scaling.
    Scaling,
}

impl Planner {
    /// Every planner.
    pub const ALL: &[Self] = &[Self::Reach, Self::Scaling];

    /// The name in job files and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Reach => "reach",
            Self::Scaling => "scaling",
        }
    }

    /// The planner of this name.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|planner| planner.name() == name)
    }
}

impl fmt::Display for Planner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// How to plan. The default goes from rest to rest, and lets the path and the limits choose the
/// planner. Start from it, and set fields.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The planner to use.
    pub planner: Option<Planner>,
    /// The speed along the path at its start, as the Euclidean norm of the joint velocity.
    pub start_speed: f64,
    /// The same at its end.
    pub end_speed: f64,
    /// The share of the duration that a planner's grid may cost.
    pub tolerance: Option<f64>,
}
