use kinetempo_constraints::Error;
use kinetempo_kinematics::Chain;
use kinetempo_paths::ToolPath;
use kinetempo_trajectory::{Limits, Quantity};

/// The tolerances that can be met, in metres and in radians.
const TOLERANCES: std::ops::RangeInclusive<f64> = 1e-9..=f64::INFINITY;

/// A path of the tip, and all that decides how the joints follow it. Start from [`Self::new`], and set
/// fields.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ToolRoute {
    /// The tip's poses in the root link's frame.
    pub path: ToolPath,
    /// Joint values at or near the first pose, which pick the branch.
    pub start: Vec<f64>,
    /// Whether the orientation is followed as well as the position. It is by default.
    pub with_orientation: bool,
    /// How far the tip may be from the path, in metres. The default is 10⁻⁵.
    pub position_tolerance: f64,
    /// How far it may be turned from it, in radians. The default is 10⁻³.
    pub rotation_tolerance: f64,
    /// How far the tip may leave the lines and arcs between the poses for a faster motion, in metres, besides its
    /// tolerance. Above zero, the planner chooses the curve, and any rounded corners of `path` do not count.
    pub max_deviation: f64,
    /// How far it may then turn from them, in radians. The default is `max_deviation`/[`ToolPath::LEVER`].
    pub max_rotation_deviation: Option<f64>,
    /// The limit on the tip's speed, in m/s, besides any that the limits have.
    pub tool_speed: f64,
    /// The limit on the rate at which that speed changes, in m/s².
    pub tool_acceleration: f64,
    /// Joints that are not solved for: each one's index, and its value at each pose.
    pub prescribed: Vec<(usize, Vec<f64>)>,
    /// The indices of singular poses at which the arm is to go on into the other branch.
    pub branch_changes: Vec<usize>,
    /// Whether a part of the path that is out of reach is replaced by the nearest poses within it. This
    /// needs a closed form, so a PUMA or a planar two-link arm.
    pub project: bool,
}

impl ToolRoute {
    /// `path` on the branch of `start`, with no limits of its own.
    pub fn new(path: ToolPath, start: Vec<f64>) -> Self {
        Self {
            path,
            start,
            with_orientation: true,
            position_tolerance: 1e-5,
            rotation_tolerance: 1e-3,
            max_deviation: 0.0,
            max_rotation_deviation: None,
            tool_speed: f64::INFINITY,
            tool_acceleration: f64::INFINITY,
            prescribed: Vec::new(),
            branch_changes: Vec::new(),
            project: false,
        }
    }

    /// Internal: the deviations in position and in rotation.
    #[doc(hidden)]
    pub fn deviations(&self) -> [f64; 2] {
        [self.max_deviation, self.max_rotation_deviation.unwrap_or(self.max_deviation / ToolPath::LEVER)]
    }

    /// `limits`, with the route's own where those are lower.
    pub(crate) fn added_to(&self, limits: Limits, chain: &Chain) -> Result<Limits, Error> {
        let own = [(Quantity::ToolSpeed, self.tool_speed), (Quantity::ToolAcceleration, self.tool_acceleration)];
        own.into_iter().try_fold(limits, |limits, (quantity, limit)| match limit >= limits.range(quantity, 0).upper() {
            true => Ok(limits),
            false => limits.with_tool_limit(chain, quantity, limit).map_err(|_| Error::BadOption("limit on the tool")),
        })
    }

    pub(crate) fn check(&self, joints: usize) -> Result<(), Error> {
        let poses = self.path.poses().len();
        let options = [
            (
                "tolerance of the tool path",
                TOLERANCES.contains(&self.position_tolerance) && TOLERANCES.contains(&self.rotation_tolerance),
            ),
            ("deviation", self.deviations().iter().all(|deviation| (0.0..=f64::MAX).contains(deviation))),
            ("start of the tool path", self.start.len() == joints && self.start.iter().all(|value| value.is_finite())),
            (
                "list of prescribed joints",
                self.prescribed.iter().all(|(joint, values)| *joint < joints && values.len() == poses),
            ),
            ("list of branch changes", self.branch_changes.iter().all(|&pose| pose < poses)),
        ];
        options.into_iter().find(|(_, valid)| !valid).map_or(Ok(()), |(name, _)| Err(Error::BadOption(name)))
    }
}
