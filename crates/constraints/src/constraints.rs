use kinetempo_dynamics::{Dynamics, NewtonEuler};
use kinetempo_paths::Path;
use kinetempo_trajectory::{Interval, Limits, Mismatch, Quantity};

/// Descriptions write "no limit" as anything up to 10³⁰⁸. Planning with at most this much keeps
/// squares and products finite, and costs no measurable time.
const LARGEST_LIMIT: f64 = 1e15;

pub(crate) const SIZES_FIT: &str = "the number of joints has been checked";

/// A path together with the limits on a motion along it.
///
/// Jerk, torque rate and a motor's inductance depend on the path jerk, and are not in these rows.
#[derive(Clone, Debug)]
pub struct Constraints<'a> {
    pub(crate) path: &'a Path,
    pub(crate) limits: &'a Limits,
    /// `None` unless a row needs it.
    pub(crate) dynamics: Option<&'a Dynamics>,
    pub(crate) velocities: Vec<Bound>,
    /// The accelerations, then the limits on the drives.
    pub(crate) efforts: Vec<Bound>,
}

/// One limit on one joint.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bound {
    pub(crate) quantity: Quantity,
    pub(crate) joint: usize,
    pub(crate) lower: f64,
    pub(crate) upper: f64,
    /// The weights of the frictionless torque, of q̇ and of the sign of q̇.
    pub(crate) torque: f64,
    pub(crate) viscous: f64,
    pub(crate) coulomb: f64,
}

/// One limit at one point: `lower` ≤ `acceleration`·s̈ + `speed_squared`·ṡ² + `speed`·ṡ ≤ `upper`.
///
/// Gravity and dry friction have been moved into the two ends.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// What is limited.
    pub quantity: Quantity,
    /// The joint's index.
    pub joint: usize,
    /// The factor of s̈.
    pub acceleration: f64,
    /// The factor of ṡ².
    pub speed_squared: f64,
    /// The factor of ṡ.
    pub speed: f64,
    /// The lower end.
    pub lower: f64,
    /// The upper end.
    pub upper: f64,
}

impl Row {
    /// The row's middle term at this ṡ and s̈.
    pub fn value(&self, speed: f64, acceleration: f64) -> f64 {
        self.acceleration * acceleration + (self.speed_squared * speed + self.speed) * speed
    }

    /// The range of s̈ that the row allows at every ṡ from `slowest` to `fastest`. If it allows
    /// none, the lower end is above the upper.
    pub fn accelerations(&self, slowest: f64, fastest: f64) -> (f64, f64) {
        let turning = (-0.5 * self.speed / self.speed_squared).max(slowest).min(fastest);
        let [a, b, c] = [slowest, turning, fastest].map(|speed| self.value(speed, 0.0));
        let (below, above) = (self.lower - a.min(b).min(c), self.upper - a.max(b).max(c));
        match self.acceleration {
            factor if factor > 0.0 => (below / factor, above / factor),
            factor if factor < 0.0 => (above / factor, below / factor),
            _ if below <= 0.0 && 0.0 <= above => (f64::NEG_INFINITY, f64::INFINITY),
            _ => (f64::INFINITY, f64::NEG_INFINITY),
        }
    }

    /// The highest ṡ up to which the row allows a steady speed. It is 0 if not even standstill is
    /// allowed, and may be infinite.
    #[inline]
    pub fn steady_speed(&self) -> f64 {
        // The first positive root of curve·ṡ² + slope·ṡ = room, in a form without cancellation.
        let reach = |curve: f64, slope: f64, room: f64| match slope + (slope * slope + 4.0 * curve * room).sqrt() {
            _ if room <= 0.0 => 0.0,
            divisor if divisor > 0.0 => 2.0 * room / divisor,
            _ => f64::INFINITY,
        };
        reach(self.speed_squared, self.speed, self.upper).min(reach(-self.speed_squared, -self.speed, -self.lower))
    }

    /// The row with this share of the room at each end left unused.
    #[must_use]
    pub fn with_margin(self, share: f64) -> Self {
        Self { lower: self.lower + share * self.lower.abs(), upper: self.upper - share * self.upper.abs(), ..self }
    }
}

impl<'a> Constraints<'a> {
    /// The constraints on `path`. Limits on the drives need `dynamics`.
    pub fn new(path: &'a Path, limits: &'a Limits, dynamics: Option<&'a Dynamics>) -> Result<Self, Mismatch> {
        limits.check_fit(path.joints(), dynamics.map(Dynamics::joints))?;
        let (mut velocities, mut efforts) = (Vec::new(), Vec::new());
        for (quantity, joint, range) in limits.iter() {
            let plain = Bound::new(quantity, joint, range);
            match (quantity, limits.drive_weights(quantity, joint).zip(dynamics)) {
                (Quantity::Velocity, _) => velocities.push(plain),
                (Quantity::Acceleration, _) => efforts.push(plain),
                (_, Some((weights, model))) if weights.torque > 0.0 => efforts.push(Bound {
                    torque: weights.torque,
                    viscous: weights.torque * model.viscous_friction()[joint] + weights.velocity,
                    coulomb: weights.torque * model.coulomb_friction()[joint],
                    ..plain
                }),
                _ => {}
            }
        }
        let dynamics = dynamics.filter(|_| efforts.iter().any(Bound::is_drive));
        Ok(Self { path, limits, dynamics, velocities, efforts })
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

    /// Whether any row has a term in ṡ that is not a plain velocity limit.
    pub fn is_viscous(&self) -> bool {
        self.efforts.iter().any(|bound| bound.viscous != 0.0)
    }

    /// Every row at this value of the path parameter, with no margin.
    pub fn rows_at(&self, parameter: f64) -> Vec<Row> {
        self.path.locate(parameter).map_or_else(Vec::new, |(segment, offset)| self.rows_in(segment, offset))
    }

    /// Every row at `offset` into `segment`. This reaches both sides of a knot.
    ///
    /// # Panics
    /// If there is no such segment.
    pub fn rows_in(&self, segment: usize, offset: f64) -> Vec<Row> {
        let segment = self.path.segment(segment);
        let [position, tangent, curvature] =
            [0, 1, 2].map(|order| segment.derivative(order, offset).collect::<Vec<_>>());
        let mut newton_euler = self.dynamics.map(NewtonEuler::new);
        let torques = newton_euler.as_mut().map(|it| it.along_path(&position, &tangent, &curvature).expect(SIZES_FIT));

        let row = |bound: &Bound| {
            let Bound { quantity, joint, lower, upper, .. } = *bound;
            let blank = Row { quantity, joint, acceleration: 0.0, speed_squared: 0.0, speed: 0.0, lower, upper };
            let slope = tangent[joint];
            match torques.filter(|_| bound.is_drive()) {
                Some(torques) => {
                    let held = bound.torque * torques[joint].gravity;
                    Row {
                        acceleration: bound.torque * torques[joint].inertial,
                        speed_squared: bound.torque * torques[joint].centrifugal,
                        speed: bound.viscous * slope,
                        lower: lower - held + if slope > 0.0 { -bound.coulomb } else { bound.coulomb },
                        upper: upper - held + if slope < 0.0 { bound.coulomb } else { -bound.coulomb },
                        ..blank
                    }
                }
                None if quantity == Quantity::Velocity => Row { speed: slope, ..blank },
                None => Row { acceleration: slope, speed_squared: curvature[joint], ..blank },
            }
        };
        self.velocities.iter().chain(&self.efforts).map(row).collect()
    }
}

impl Bound {
    fn new(quantity: Quantity, joint: usize, range: Interval) -> Self {
        let (lower, upper) = (range.lower().max(-LARGEST_LIMIT), range.upper().min(LARGEST_LIMIT));
        Self { quantity, joint, lower, upper, torque: 0.0, viscous: 0.0, coulomb: 0.0 }
    }

    pub(crate) fn is_drive(&self) -> bool {
        self.torque > 0.0
    }
}
