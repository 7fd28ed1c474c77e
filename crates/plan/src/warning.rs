//! What the user should know of a motion.

use std::fmt;

use kinetempo_certify::Finding;
use kinetempo_problem::Planner;
use kinetempo_trajectory::Amount;

#[derive(Clone, Debug)]
pub(crate) enum Warning {
    /// Something about the joints' solution of a tool path.
    #[cfg(feature = "pivot")]
    OfTheTool(kinetempo_toolpath::Note),
    /// These keys are set, and the planner has no use for them.
    UnusedKeys(Planner, Vec<&'static str>),
    /// A planner from outside has kept the limits, and failed another requirement.
    OnlyLimits(Finding),
    /// With `k`, `blend` leaves the polyline by up to this much.
    ByFraction(Amount),
    /// Following dense points exactly takes this `duration`, most of it for their roughness.
    DensePoints { duration: f64, deviation: f64, is_spline: bool },
    /// New limits hold only from this time on, which is infinite if the arm stops before.
    LateLimits(f64),
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            #[cfg(feature = "pivot")]
            Self::OfTheTool(note) => note.fmt(f),
            Self::UnusedKeys(planner, keys) => {
                write!(f, "the {planner} planner does not use `{}`", keys.join("` or `"))
            }
            Self::OnlyLimits(finding) => write!(f, "only the limits are proven: {finding}"),
            Self::ByFraction(deviation) => write!(
                f,
                "with `k`, the motion leaves the polyline by up to {deviation}; to choose that, give `max_deviation` instead"
            ),
            Self::DensePoints { duration, deviation, is_spline } => write!(
                f,
                "the points are dense, and following them exactly takes {:.3}; {}max_deviation = {} is probably far faster",
                Amount::new(*duration, "s"),
                if *is_spline { "shape = \"polyline\" with " } else { "" },
                Amount::new(*deviation, "")
            ),
            Self::LateLimits(since) if since.is_finite() => {
                let since = Amount::new(*since, "s").rounded_up(5);
                write!(f, "the arm brakes first, and the new limits hold from {since:.5} on")
            }
            Self::LateLimits(_) => write!(f, "the arm stops before it can take on the new limits"),
        }
    }
}
