use kinetempo_constraints::Error;
use kinetempo_kinematics::Chain;
use kinetempo_kinematics::nalgebra::{Isometry3, Unit, Vector3};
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
    /// An axis of the tip about which the tool may spin: only that axis's direction is followed.
    pub free_axis: Option<Unit<Vector3<f64>>>,
    /// What spare freedom is used for.
    pub redundancy: Redundancy,
    /// For each move from a pose to the next, a limit on the tip's speed besides `tool_speed`; or empty.
    pub move_speeds: Vec<f64>,
    /// For each move from a pose to the next, the deviation in place of `max_deviation`; or empty. A pose is passed
    /// within the smaller of its two.
    pub move_deviations: Vec<f64>,
}

/// What an arm does with the freedom that a tool path leaves it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Redundancy {
    /// It moves its joints as little as it can, and keeps them away from their limits.
    #[default]
    Centered,
    /// It saves time, and gets round limits and singularities. This is never slower.
    Fastest,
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
            free_axis: None,
            redundancy: Redundancy::default(),
            move_speeds: Vec::new(),
            move_deviations: Vec::new(),
        }
    }

    /// Internal: the largest deviations in position and in rotation.
    #[doc(hidden)]
    pub fn deviations(&self) -> [f64; 2] {
        self.with_rotation(self.move_deviations.iter().copied().reduce(f64::max).unwrap_or(self.max_deviation))
    }

    /// Internal: the same for each move, or one pair for all.
    #[doc(hidden)]
    pub fn deviations_by_move(&self) -> Vec<[f64; 2]> {
        let all = if self.move_deviations.is_empty() {
            std::slice::from_ref(&self.max_deviation)
        } else {
            &self.move_deviations
        };
        all.iter().map(|&position| self.with_rotation(position)).collect()
    }

    fn with_rotation(&self, position: f64) -> [f64; 2] {
        [position, self.max_rotation_deviation.unwrap_or(position / ToolPath::LEVER)]
    }

    /// Internal: the angle between two poses, as far as it counts.
    #[doc(hidden)]
    pub fn angle_between(&self, a: &Isometry3<f64>, b: &Isometry3<f64>) -> f64 {
        match self.free_axis {
            _ if !self.with_orientation => 0.0,
            Some(axis) => 2.0 * (0.5 * ((a * axis).into_inner() - (b * axis).into_inner()).norm()).min(1.0).asin(),
            None => a.rotation.angle_to(&b.rotation),
        }
    }

    /// Internal: whether the route has a part in choosing among the joints' solutions.
    #[doc(hidden)]
    pub fn steers_joints(&self) -> bool {
        !self.prescribed.is_empty() || !self.branch_changes.is_empty() || self.project
    }

    /// Internal: the route's own limit on `quantity`, if it has a field for that.
    #[doc(hidden)]
    pub fn limit_mut(&mut self, quantity: Quantity) -> Option<&mut f64> {
        match quantity {
            Quantity::ToolSpeed => Some(&mut self.tool_speed),
            Quantity::ToolAcceleration => Some(&mut self.tool_acceleration),
            _ => None,
        }
    }

    /// `limits`, with the route's own where those are lower.
    pub(crate) fn added_to(&self, mut limits: Limits, chain: &Chain) -> Result<Limits, Error> {
        let bad = |_| Error::BadOption("limit on the tool");
        let lowest = |(index, &speed): (usize, &f64)| match limits.move_speed(index).min(self.tool_speed) {
            highest if speed > highest => highest,
            _ => speed,
        };
        let speeds: Vec<f64> = self.move_speeds.iter().enumerate().map(lowest).collect();
        for (quantity, limit) in
            [(Quantity::ToolSpeed, self.tool_speed), (Quantity::ToolAcceleration, self.tool_acceleration)]
        {
            if !(limit >= limits.range(quantity, 0).upper()) {
                limits = limits.with_tool_limit(chain, quantity, limit).map_err(bad)?;
            }
        }
        if speeds.is_empty() { Ok(limits) } else { limits.with_move_speeds(chain, &speeds).map_err(bad) }
    }

    pub(crate) fn check(&self, joints: usize) -> Result<(), Error> {
        let poses = self.path.poses().len();
        let tolerances = [self.position_tolerance, self.rotation_tolerance];
        let mut deviations = self.deviations().into_iter().chain(self.move_deviations.iter().copied());
        let is_by_move = |values: &[f64]| values.is_empty() || values.len() + 1 == poses;
        let is_prescribed = |(joint, values): &(usize, Vec<f64>)| *joint < joints && values.len() == poses;
        let options = [
            ("tolerance of the tool path", tolerances.iter().all(|tolerance| TOLERANCES.contains(tolerance))),
            ("deviation", deviations.all(|deviation| (0.0..=f64::MAX).contains(&deviation))),
            ("list of the moves' speeds", is_by_move(&self.move_speeds)),
            ("list of the moves' deviations", is_by_move(&self.move_deviations)),
            ("free axis", self.free_axis.is_none_or(|axis| self.with_orientation && (axis.norm() - 1.0).abs() < 1e-12)),
            ("start of the tool path", self.start.len() == joints && self.start.iter().all(|value| value.is_finite())),
            ("list of prescribed joints", self.prescribed.iter().all(is_prescribed)),
            ("list of branch changes", self.branch_changes.iter().all(|&pose| pose < poses)),
        ];
        options.into_iter().find(|(_, valid)| !valid).map_or(Ok(()), |(name, _)| Err(Error::BadOption(name)))
    }
}
