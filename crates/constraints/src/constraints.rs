use std::sync::Arc;

use kinetempo_dynamics::Dynamics;
use kinetempo_paths::{Path, Segment};
use kinetempo_trajectory::{LARGEST_LIMIT, Limit, Limits, Measure, Mismatch, Quantity, ToolKind};

use crate::{JerkRow, Row};

pub(crate) const SIZES_FIT: &str = "the number of joints has been checked";

/// A path together with the limits on a motion along it.
///
/// Jerk, torque rate and a motor's inductance depend on s⃛. They have no [`Row`].
#[derive(Clone, Debug)]
pub struct Constraints<'a> {
    pub(crate) path: &'a Path,
    pub(crate) limits: &'a Limits,
    /// `None` unless a row needs it.
    pub(crate) dynamics: Option<&'a Dynamics>,
    /// The joints' velocities, and the tool's speeds.
    pub(crate) velocities: Vec<Bound>,
    /// The accelerations, then the limits on the drives, and the tool's other rows.
    pub(crate) efforts: Vec<Bound>,
    /// The jerks and the torque rates.
    pub(crate) rates: Vec<Bound>,
    /// If the model is uncertain, the limits on the drives. Each is in the lists above twice, with a slot for each.
    pub(crate) uncertain: Vec<Bound>,
    /// How many sets of [`Torques`] a point of the path has. The last are for the rows in `tool`.
    pub(crate) slots: usize,
    pub(crate) tool: Vec<ToolKind>,
    /// For each segment, the factor on the tool's speed; empty if all moves have the same limit.
    slowness: Arc<[f64]>,
}

/// Internal: how dense a planner wants its first grid.
pub struct GridRule {
    /// How many spans it spends on a change of the tangent by its own length.
    pub spans_per_turn: f64,
    /// The most that a joint turns in one span, in radians, if a drive is limited.
    pub sweep: f64,
    /// The fewest spans in all.
    pub fewest: f64,
}

/// One limit on one joint.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bound {
    pub(crate) quantity: Quantity,
    pub(crate) measure: Measure,
    pub(crate) joint: usize,
    /// Which of a point's [`Torques`] are its own.
    pub(crate) slot: usize,
    pub(crate) lower: f64,
    pub(crate) upper: f64,
    /// The weights of the frictionless torque, of its rate, of q̇, of q̈ and of the sign of q̇.
    pub(crate) torque: f64,
    pub(crate) torque_rate: f64,
    pub(crate) viscous: f64,
    pub(crate) viscous_rate: f64,
    pub(crate) coulomb: f64,
}

/// A joint's inertial, centrifugal and gravity torque along the path, or their derivatives by s. For the
/// tool, they are a [row](ToolKind::row).
pub(crate) type Torques = [f64; 3];

impl<'a> Constraints<'a> {
    /// The constraints on `path`. Limits on the drives need `dynamics`.
    ///
    /// # Errors
    /// If the path, the limits and the model do not belong together.
    pub fn new(path: &'a Path, limits: &'a Limits, dynamics: Option<&'a Dynamics>) -> Result<Self, Mismatch> {
        limits.check_fit(path.joints(), dynamics.map(Dynamics::joints))?;
        let dynamics = dynamics.filter(|_| limits.iter().any(|limit| limit.0.derivative_order().is_none()));
        let is_uncertain = dynamics.is_some_and(Dynamics::is_uncertain);
        let [mut velocities, mut efforts, mut rates, mut uncertain] = [const { Vec::new() }; 4];
        let mut slots = if is_uncertain { 0 } else { dynamics.map_or(0, Dynamics::joints) };
        let mut tool = Vec::new();
        for limit in limits.each_row() {
            let bound = Bound::new(limit, dynamics);
            match limit.measure {
                Measure::Position => {}
                Measure::Velocity => velocities.push(bound),
                Measure::Acceleration => efforts.push(bound),
                Measure::Jerk => rates.push(bound),
                Measure::Drive(_) => {
                    let list = if bound.is_drive() { &mut efforts } else { &mut rates };
                    if is_uncertain {
                        uncertain.push(Bound { slot: slots, ..bound });
                        list.extend([slots, slots + 1].map(|slot| Bound { slot, ..bound }));
                        slots += 2;
                    } else {
                        list.push(bound);
                    }
                }
                // These come last.
                Measure::Tool(kind) => {
                    let list = if kind.order() == 1 { &mut velocities } else { &mut efforts };
                    list.push(Bound { slot: slots, ..bound });
                    tool.push(kind);
                    slots += 1;
                }
            }
        }
        Ok(Self {
            path,
            limits,
            dynamics,
            velocities,
            efforts,
            rates,
            uncertain,
            slots,
            tool,
            slowness: slowness(path, limits),
        })
    }

    /// Internal: the factor on the tool's speed in a segment.
    #[doc(hidden)]
    #[inline]
    pub fn slowness(&self, segment: usize) -> f64 {
        self.slowness.get(segment).copied().unwrap_or(1.0)
    }

    /// The path.
    pub fn path(&self) -> &'a Path {
        self.path
    }

    /// The limits.
    pub fn limits(&self) -> &'a Limits {
        self.limits
    }

    /// Whether any row comes from the robot's dynamics.
    pub fn limits_drives(&self) -> bool {
        self.dynamics.is_some()
    }

    /// Internal: whether any row comes from the robot's dynamics or from its tool, and so changes along a straight line.
    #[doc(hidden)]
    pub fn is_sampled(&self) -> bool {
        self.slots > 0
    }

    /// Internal: whether the rows stand for only some loads of an uncertain model, which depend on the timing.
    #[doc(hidden)]
    pub fn is_uncertain(&self) -> bool {
        !self.uncertain.is_empty()
    }

    /// Whether any row has a term in ṡ that is not a plain velocity limit.
    pub fn is_viscous(&self) -> bool {
        self.efforts.iter().any(|bound| bound.viscous != 0.0)
    }

    /// About the most that a turning joint moves per unit of the parameter on `segment`, if a drive
    /// or the tool is limited, and else zero. The torques change over a fraction of a radian of that.
    pub fn sweep(&self, segment: Segment<'_>) -> f64 {
        if !self.is_sampled() {
            return 0.0;
        }
        let slides = |joint: usize| match (self.dynamics, self.limits.linkage()) {
            (Some(model), _) => model.chain().joints()[joint].slides(),
            (None, linkage) => linkage.is_some_and(|linkage| linkage.frames[joint].slides),
        };
        let slopes = [0.0, 0.5, 1.0].into_iter().flat_map(|at| segment.derivative(1, at * segment.length).zip(0..));
        slopes.filter(|(_, joint)| !slides(*joint)).fold(0.0, |most, (slope, _)| slope.abs().max(most))
    }

    /// Internal: how many spans of a first grid `segment` needs for each unit of the parameter, by `rule`, where the
    /// stretch that is planned has this `total` length.
    #[doc(hidden)]
    pub fn density(&self, segment: Segment<'_>, rule: &GridRule, total: f64) -> f64 {
        (rule.spans_per_turn * segment.turning()).max(self.sweep(segment) / rule.sweep).max(rule.fewest / total)
    }
}

/// For each segment, the greatest factor on the tool's speed of the moves that it is part of.
fn slowness(path: &Path, limits: &Limits) -> Arc<[f64]> {
    /// A waypoint within this share of a segment's end is on that end.
    const SLIVER: f64 = 1e-7;
    if limits.move_slowness().is_empty() {
        return Arc::default();
    }
    let places: Vec<f64> =
        path.waypoint_locations().iter().map(|&(knot, offset)| path.knots()[knot] + offset).collect();
    let inside = |segment: Segment<'_>| [SLIVER, 1.0 - SLIVER].map(|share| segment.start + share * segment.length);
    path.segments().map(|segment| limits.slowness_during(&places, inside(segment))[1]).collect()
}

impl Bound {
    fn new(Limit { quantity, joint, range, measure }: Limit, dynamics: Option<&Dynamics>) -> Self {
        let (lower, upper) = (range.lower().max(-LARGEST_LIMIT), range.upper().min(LARGEST_LIMIT));
        let (torque, torque_rate, velocity) = match measure {
            Measure::Drive(weights) => (weights.torque, weights.torque_rate, weights.velocity),
            Measure::Tool(kind) if kind.order() == 2 => (1.0, 0.0, 0.0),
            _ => (0.0, 0.0, 0.0),
        };
        let (viscous, coulomb) = dynamics
            .filter(|_| matches!(measure, Measure::Drive(_)))
            .map_or((0.0, 0.0), |model| (model.viscous_friction()[joint], model.coulomb_friction()[joint]));
        Self {
            quantity,
            measure,
            joint,
            slot: joint,
            lower,
            upper,
            torque,
            torque_rate,
            viscous: torque * viscous + velocity,
            viscous_rate: torque_rate * viscous,
            coulomb: torque * coulomb,
        }
    }

    pub(crate) fn is_drive(&self) -> bool {
        self.torque > 0.0 && self.measure.kind().is_none()
    }

    /// The row where the joint has these q′ and q″.
    #[inline(always)]
    pub(crate) fn row(&self, slope: f64, curvature: f64, [inertial, centrifugal, gravity]: Torques) -> Row {
        let Self { quantity, joint, lower, upper, .. } = *self;
        let blank = Row { quantity, joint, acceleration: 0.0, speed_squared: 0.0, speed: 0.0, lower, upper };
        match self.measure {
            Measure::Position | Measure::Jerk => blank,
            Measure::Velocity => Row { speed: slope, ..blank },
            Measure::Acceleration => Row { acceleration: slope, speed_squared: curvature, ..blank },
            Measure::Tool(kind) if kind.order() == 1 => Row { speed: inertial, ..blank },
            Measure::Drive(_) | Measure::Tool(_) => Row {
                acceleration: self.torque * inertial,
                speed_squared: self.torque * centrifugal,
                speed: self.viscous * slope,
                lower: lower - self.torque * gravity + if slope > 0.0 { -self.coulomb } else { self.coulomb },
                upper: upper - self.torque * gravity + if slope < 0.0 { self.coulomb } else { -self.coulomb },
                ..blank
            },
        }
    }

    /// The same with q‴. With τ = a·s̈ + b·ṡ² + g, the rate is a·s⃛ + (a′ + 2b)·ṡ·s̈ + b′·ṡ³ + g′·ṡ, and
    /// the jerk is that for a = q′ and b = q″.
    #[inline(always)]
    pub(crate) fn jerk_row(&self, [slope, curvature, third]: [f64; 3], torques: Torques, slopes: Torques) -> JerkRow {
        let mut row = self.row(slope, curvature, torques);
        let (weight, [a, b, _], [da, db, dg]) = match self.measure {
            Measure::Position | Measure::Velocity | Measure::Acceleration | Measure::Tool(_) => {
                (0.0, [0.0; 3], [0.0; 3])
            }
            Measure::Jerk => (1.0, [slope, curvature, 0.0], [curvature, third, 0.0]),
            Measure::Drive(_) => (self.torque_rate, torques, slopes),
        };
        row.acceleration += self.viscous_rate * slope;
        row.speed_squared += self.viscous_rate * curvature;
        row.speed += weight * dg;
        let held = self.torque * torques[2];
        JerkRow {
            row,
            jerk: weight * a,
            cross: weight * (da + 2.0 * b),
            speed_cubed: weight * db,
            direction: if slope == 0.0 { 0.0 } else { slope.signum() },
            either_way: (self.lower - held + self.coulomb, self.upper - held - self.coulomb),
        }
    }
}
