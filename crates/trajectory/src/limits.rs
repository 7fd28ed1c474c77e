use std::sync::Arc;

use kinetempo_kinematics::{Chain, Joint};
use kinetempo_numeric::Interval;

use crate::motor::not_negative;
use crate::quantity::QUANTITIES;
use crate::tool_ranges::{SMALLEST_LIMIT, Tool};
use crate::{Axis, DcMotor, Error, Mismatch, Quantity};

/// One number for all joints, or one for each. It is made from an `f64`, an array, a slice or a
/// vector.
#[derive(Clone, Debug, PartialEq)]
pub struct PerJoint(Values);

#[derive(Clone, Debug, PartialEq)]
enum Values {
    All(f64),
    Each(Vec<f64>),
}

impl PerJoint {
    /// One value for each of `joints`. `what` names the values in the error.
    ///
    /// # Errors
    /// If it is a list of another length.
    pub fn expand(self, what: &'static str, joints: usize) -> Result<Vec<f64>, Error> {
        match self.0 {
            Values::All(value) => Ok(vec![value; joints]),
            Values::Each(values) if values.len() == joints => Ok(values),
            Values::Each(values) => Err(Error::WrongLength { what, expected: joints, found: values.len() }),
        }
    }
}

impl From<f64> for PerJoint {
    fn from(value: f64) -> Self {
        Self(Values::All(value))
    }
}

impl From<Vec<f64>> for PerJoint {
    fn from(values: Vec<f64>) -> Self {
        Self(Values::Each(values))
    }
}

impl From<&[f64]> for PerJoint {
    fn from(values: &[f64]) -> Self {
        values.to_vec().into()
    }
}

impl<const N: usize> From<[f64; N]> for PerJoint {
    fn from(values: [f64; N]) -> Self {
        values.to_vec().into()
    }
}

impl<const N: usize> From<&[f64; N]> for PerJoint {
    fn from(values: &[f64; N]) -> Self {
        values.to_vec().into()
    }
}

impl From<&Vec<f64>> for PerJoint {
    fn from(values: &Vec<f64>) -> Self {
        values.clone().into()
    }
}

/// The range that each [`Quantity`] must keep on each joint, with the joints' names, and any limits on the tool.
///
/// A range may be asymmetric, and an infinite end is no limit. All but position ranges hold zero
/// inside. Each `with_` method replaces what was set before.
#[derive(Clone, Debug, PartialEq)]
pub struct Limits {
    pub(crate) axes: Arc<[Axis]>,
    pub(crate) joints: Vec<JointLimits>,
    pub(crate) tool: Option<Tool>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct JointLimits {
    pub(crate) ranges: [Interval; QUANTITIES],
    pub(crate) back_emf: f64,
    pub(crate) motor: Option<DcMotor>,
}

impl Limits {
    /// No limits yet, on turning joints named `joint_1`, `joint_2` and so on.
    pub fn new(joints: usize) -> Self {
        Self::for_axes((1..=joints).map(|number| Axis::turning(format!("joint_{number}"))))
    }

    /// No limits yet, on these joints.
    pub fn for_axes(axes: impl IntoIterator<Item = Axis>) -> Self {
        let axes: Arc<[Axis]> = axes.into_iter().collect();
        let free = JointLimits { ranges: [Interval::ALL; QUANTITIES], back_emf: 0.0, motor: None };
        Self { joints: vec![free; axes.len()], axes, tool: None }
    }

    /// Internal: no limits yet, on the joints of `chain`.
    #[doc(hidden)]
    pub fn for_chain(chain: &Chain) -> Self {
        let axis = |it: &Joint| if it.slides() { Axis::sliding(it.name()) } else { Axis::turning(it.name()) };
        Self::for_axes(chain.joints().iter().map(axis))
    }

    /// Internal: the same limits on joints of other names.
    ///
    /// # Panics
    /// Unless there is an axis for each joint.
    #[doc(hidden)]
    #[must_use]
    pub fn renamed(self, axes: &[Axis]) -> Self {
        assert_eq!(axes.len(), self.joints(), "each joint needs an axis");
        Self { axes: axes.into(), ..self }
    }

    /// Adds one more joint, with no limits yet.
    #[must_use]
    pub fn with_axis(mut self, axis: Axis) -> Self {
        self.joints.extend(Self::for_axes([axis.clone()]).joints);
        Self { axes: self.axes.iter().cloned().chain([axis]).collect(), ..self }
    }

    /// Limits each joint's position to `lower..=upper`.
    ///
    /// # Errors
    /// If a list does not have a value for each joint, or a limit is NaN or admits no motion.
    pub fn with_position(self, lower: impl Into<PerJoint>, upper: impl Into<PerJoint>) -> Result<Self, Error> {
        self.with_range(Quantity::Position, lower, upper)
    }

    /// Limits each joint's velocity to ±`limit`.
    ///
    /// # Errors
    /// If a list does not have a value for each joint, or a limit is NaN or admits no motion.
    pub fn with_velocity(self, limit: impl Into<PerJoint>) -> Result<Self, Error> {
        self.with(Quantity::Velocity, limit)
    }

    /// Limits each joint's acceleration to ±`limit`.
    ///
    /// # Errors
    /// If a list does not have a value for each joint, or a limit is NaN or admits no motion.
    pub fn with_acceleration(self, limit: impl Into<PerJoint>) -> Result<Self, Error> {
        self.with(Quantity::Acceleration, limit)
    }

    /// Limits each joint's jerk to ±`limit`.
    ///
    /// # Errors
    /// If a list does not have a value for each joint, or a limit is NaN or admits no motion.
    pub fn with_jerk(self, limit: impl Into<PerJoint>) -> Result<Self, Error> {
        self.with(Quantity::Jerk, limit)
    }

    /// Limits each joint's torque to ±`limit`.
    ///
    /// # Errors
    /// If a list does not have a value for each joint, or a limit is NaN or admits no motion.
    pub fn with_torque(self, limit: impl Into<PerJoint>) -> Result<Self, Error> {
        self.with(Quantity::Torque, limit)
    }

    /// Limits each joint's torque rate to ±`limit`.
    ///
    /// # Errors
    /// If a list does not have a value for each joint, or a limit is NaN or admits no motion.
    pub fn with_torque_rate(self, limit: impl Into<PerJoint>) -> Result<Self, Error> {
        self.with(Quantity::TorqueRate, limit)
    }

    /// Limits `quantity` on each joint to ±`limit`.
    ///
    /// # Errors
    /// If a list does not have a value for each joint, or a limit is NaN or admits no motion.
    pub fn with(self, quantity: Quantity, limit: impl Into<PerJoint>) -> Result<Self, Error> {
        let upper = limit.into().expand(quantity.key(), self.joints())?;
        let lower: Vec<f64> = upper.iter().map(|limit| -limit).collect();
        self.with_range(quantity, lower, upper)
    }

    /// Limits `quantity` on each joint to `lower..=upper`.
    ///
    /// # Errors
    /// If a list does not have a value for each joint, or a limit is NaN or admits no motion.
    pub fn with_range(
        self,
        quantity: Quantity,
        lower: impl Into<PerJoint>,
        upper: impl Into<PerJoint>,
    ) -> Result<Self, Error> {
        let lower = lower.into().expand(quantity.key(), self.joints())?;
        let upper = upper.into().expand(quantity.key(), self.joints())?;
        (0..self.joints()).try_fold(self, |limits, j| limits.with_joint_range(quantity, j, lower[j], upper[j]))
    }

    /// Limits `quantity` on the joint with this index to `lower..=upper`.
    ///
    /// # Errors
    /// If there is no such joint, the range admits no motion, or a voltage has no motor.
    pub fn with_joint_range(mut self, quantity: Quantity, joint: usize, lower: f64, upper: f64) -> Result<Self, Error> {
        let name = self.axes.get(joint).ok_or(Error::NoSuchJoint(joint))?.name();
        if quantity as usize >= QUANTITIES {
            return Err(Error::NotOfAJoint(quantity));
        }
        let admits_motion = match quantity {
            Quantity::Position => lower <= upper && lower < f64::INFINITY && upper > f64::NEG_INFINITY,
            _ => lower <= -SMALLEST_LIMIT && upper >= SMALLEST_LIMIT,
        };
        if !admits_motion {
            return Err(Error::BadLimit { quantity, joint: name.to_owned(), lower, upper });
        }
        let range = Interval::new(lower, upper);
        if quantity == Quantity::Voltage && range != Interval::ALL && self.joints[joint].motor.is_none() {
            return Err(Error::NoMotor(name.to_owned()));
        }
        self.joints[joint].ranges[quantity as usize] = range;
        Ok(self)
    }

    /// Sets F in [`Quantity::StallTorque`]: the torque that each motor loses per unit of speed.
    ///
    /// # Errors
    /// Unless each joint has a slope that is finite and not negative.
    pub fn with_back_emf(mut self, slope: impl Into<PerJoint>) -> Result<Self, Error> {
        let slopes = slope.into().expand("back_emf", self.joints())?;
        for (joint, slope) in self.joints.iter_mut().zip(slopes) {
            joint.back_emf = not_negative("back-EMF slope", slope)?;
        }
        Ok(self)
    }

    /// Sets each joint's motor, which a limit on [`Quantity::Voltage`] needs.
    ///
    /// # Errors
    /// Unless there is a motor for each joint.
    pub fn with_motors(mut self, motors: &[DcMotor]) -> Result<Self, Error> {
        if motors.len() != self.joints() {
            return Err(Error::WrongLength { what: "motors", expected: self.joints(), found: motors.len() });
        }
        for (joint, motor) in self.joints.iter_mut().zip(motors) {
            joint.motor = Some(*motor);
        }
        Ok(self)
    }

    /// Removes all limits on `quantity`.
    #[must_use]
    pub fn without(mut self, quantity: Quantity) -> Self {
        for range in self.joints.iter_mut().filter_map(|joint| joint.ranges.get_mut(quantity as usize)) {
            *range = Interval::ALL;
        }
        self.tool = self.tool.and_then(|tool| tool.without(quantity));
        self
    }

    /// Multiplies every limit on `quantity` by `factor`, to run a new motion slowly or to keep a reserve.
    ///
    /// # Errors
    /// Unless the factor is above 0 and at most 1, and the quantity is not the position.
    pub fn scaled(mut self, quantity: Quantity, factor: f64) -> Result<Self, Error> {
        if !(factor > 0.0 && factor <= 1.0) || quantity == Quantity::Position {
            let rule = "above 0 and at most 1, on any limit but the position's";
            return Err(Error::BadNumber { what: "scale", value: factor, rule });
        }
        self.tool = self.tool.map(|tool| tool.scaled(quantity, factor)).transpose()?;
        let own: Vec<_> = self.iter().filter(|limit| limit.0 == quantity).collect();
        own.into_iter().try_fold(self, |limits, (_, joint, range)| {
            limits.with_joint_range(quantity, joint, factor * range.lower(), factor * range.upper())
        })
    }

    /// The number of joints.
    pub fn joints(&self) -> usize {
        self.joints.len()
    }

    /// The joints' names and kinds.
    pub fn axes(&self) -> &[Axis] {
        &self.axes
    }

    /// The range of `quantity` on a joint; [`Interval::ALL`] if it has no limit. A joint that does not exist is
    /// allowed nothing but zero; [`Self::try_range`] tells of that.
    #[inline]
    pub fn range(&self, quantity: Quantity, joint: usize) -> Interval {
        if quantity as usize >= QUANTITIES {
            return self.tool.as_ref().map_or(Interval::ALL, |tool| tool.range(quantity));
        }
        self.joints.get(joint).map_or(Interval::point(0.0), |joint| joint.ranges[quantity as usize])
    }

    /// Like [`Self::range`], for an index that may be wrong.
    ///
    /// # Errors
    /// If there is no such joint.
    pub fn try_range(&self, quantity: Quantity, joint: usize) -> Result<Interval, Error> {
        if joint < self.joints() { Ok(self.range(quantity, joint)) } else { Err(Error::NoSuchJoint(joint)) }
    }

    /// Whether any joint has a limit on `quantity`.
    pub fn is_limited(&self, quantity: Quantity) -> bool {
        (0..self.joints()).any(|joint| self.range(quantity, joint) != Interval::ALL)
    }

    /// Every limit on a joint as its quantity, joint index and range, in that order.
    pub fn iter(&self) -> impl Iterator<Item = (Quantity, usize, Interval)> + Clone {
        let all = Quantity::ALL.iter().flat_map(|&quantity| (0..self.joints()).map(move |joint| (quantity, joint)));
        all.map(|(quantity, joint)| (quantity, joint, self.range(quantity, joint)))
            .filter(|limit| limit.2 != Interval::ALL)
    }

    /// How much of its limit `value` uses: 1 on the limit, and 0 at zero or, for a position, in
    /// the middle of the range. A position with an open-ended range counts its distance past the
    /// limit instead, plus 1.
    pub fn share(&self, quantity: Quantity, joint: usize, value: f64) -> f64 {
        let range = self.range(quantity, joint);
        if quantity != Quantity::Position {
            return (value / range.upper()).max(value / range.lower());
        }
        let half_width = 0.5 * (range.upper() - range.lower());
        let scale = if half_width.is_normal() { half_width } else { 1.0 };
        (1.0 + (value - range.upper()).max(range.lower() - value) / scale).max(0.0)
    }

    /// Internal: the resistance, inductance and torque constant of a joint's motor, if it has one.
    #[doc(hidden)]
    pub fn motor_constants(&self, joint: usize) -> Option<[f64; 3]> {
        Some(self.joints.get(joint)?.motor?.constants)
    }

    /// Internal: what [`Self::with_back_emf`] set for a joint, or zero.
    #[doc(hidden)]
    pub fn back_emf_slope(&self, joint: usize) -> f64 {
        self.joints.get(joint).map_or(0.0, |joint| joint.back_emf)
    }

    /// Checks that these limits can be applied to a motion of `motion_joints` joints, given a model
    /// with `model_joints`, or none.
    ///
    /// # Errors
    /// If the numbers of joints differ, or a limit needs a model and there is none.
    pub fn check_fit(&self, motion_joints: usize, model_joints: Option<usize>) -> Result<(), Mismatch> {
        let tool = self.linkage().map(|linkage| linkage.frames.len());
        for (what, found) in [("motion", Some(motion_joints)), ("robot model", model_joints), ("tool's chain", tool)] {
            if let Some(found) = found.filter(|&found| found != self.joints()) {
                return Err(Mismatch::Joints { what, expected: self.joints(), found });
            }
        }
        match self.iter().find(|limit| limit.0.derivative_order().is_none()) {
            Some((quantity, ..)) if model_joints.is_none() => Err(Mismatch::NoDynamics(quantity)),
            _ => Ok(()),
        }
    }
}

impl Mismatch {
    /// Internal: `what` has so many joints, which `limits` do not.
    #[doc(hidden)]
    pub fn joints(what: &'static str, limits: &Limits, found: usize) -> Self {
        Self::Joints { what, expected: limits.joints(), found }
    }
}
