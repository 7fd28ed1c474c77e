use std::fmt;

/// A way to plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Planner {
    /// Time-optimal along the path, by reachability analysis.
    Reach,
    /// Valášek's chained rectangles and time scaling.
    Scaling,
    /// Guarino Lo Bianco and Piazzi's via-point spline, for a free path.
    Via,
    /// Jeon and Oh's linear segments with quadratic transitions, for a polyline.
    Blend,
    /// Pardo-Castellote and Cannon's linear-time planner, for a long free path.
    Proximate,
    /// Near-time-optimal along the path with continuous acceleration, for jerk and torque-rate limits.
    Smooth,
    /// Lloyd's own timing, for a tool path.
    Pivot,
    /// The curve and its timing together, for a free path or a polyline's corridor.
    Direct,
    /// A [`Method`](crate::Method) of the caller's own. It is not in [`Self::ALL`].
    Outside,
}

impl Planner {
    /// Every planner.
    pub const ALL: &[Self] =
        &[Self::Reach, Self::Scaling, Self::Via, Self::Blend, Self::Proximate, Self::Smooth, Self::Pivot, Self::Direct];

    /// The name in job files and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Reach => "reach",
            Self::Pivot => "pivot",
            Self::Direct => "direct",
            Self::Outside => "outside",
            Self::Smooth => "smooth",
            Self::Proximate => "proximate",
            Self::Blend => "blend",
            Self::Via => "via",
            Self::Scaling => "scaling",
        }
    }

    /// Internal: the keys of [`Options`](crate::Options) that tune it.
    #[doc(hidden)]
    pub fn keys(self) -> &'static [&'static str] {
        match self {
            Self::Reach | Self::Smooth => &["tolerance"],
            Self::Via => &["seed", "min_interval", "max_interval", "max_evaluations", "max_seconds"],
            Self::Blend => &["k", "weight"],
            Self::Proximate => &["ellipsoid"],
            Self::Direct => &["max_seconds"],
            Self::Scaling | Self::Pivot | Self::Outside => &[],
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
