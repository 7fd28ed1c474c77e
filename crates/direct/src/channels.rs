//! Which limits on the drives and on the tool get rows, and what each of them weighs.

use kinetempo_dynamics::Dynamics;
use kinetempo_realtime::LARGEST_LIMIT;
use kinetempo_trajectory::{Limit, Limits, Measure, Quantity};

#[derive(Clone, Debug)]
pub(crate) struct Drives {
    /// If a drive is limited, the model without its dry friction, which has no slope.
    pub(crate) smooth: Option<Dynamics>,
    pub(crate) channels: Vec<Channel>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Channel {
    pub(crate) limit: Limit,
    /// The joint whose torque it weighs, or `None` for the tool's speed.
    pub(crate) joint: Option<usize>,
    /// The weights of that value, of its rate, and of the joint's velocity.
    pub(crate) of_value: f64,
    pub(crate) of_rate: f64,
    pub(crate) of_velocity: f64,
    pub(crate) dry_friction: f64,
}

impl Drives {
    /// `None` if neither a drive nor the tool is limited.
    pub(crate) fn new(limits: &Limits, model: Option<&Dynamics>) -> Option<Self> {
        let channel = |limit: Limit| {
            let blank =
                Channel { limit, joint: None, of_value: 0.0, of_rate: 0.0, of_velocity: 0.0, dry_friction: 0.0 };
            match limit.measure {
                Measure::Drive(weights) => Some(Channel {
                    joint: Some(limit.joint),
                    of_value: weights.torque,
                    of_rate: weights.torque_rate,
                    of_velocity: weights.velocity,
                    dry_friction: weights.torque * model?.coulomb_friction()[limit.joint],
                    ..blank
                }),
                Measure::ToolSpeed => Some(Channel { of_value: 1.0, ..blank }),
                Measure::ToolAcceleration => Some(Channel { of_rate: 1.0, ..blank }),
                Measure::Position | Measure::Velocity | Measure::Acceleration | Measure::Jerk => None,
            }
        };
        let is_real = |channel: &Channel| channel.limit.range.upper().min(-channel.limit.range.lower()) < LARGEST_LIMIT;
        let channels: Vec<Channel> = limits.each().filter_map(channel).filter(is_real).collect();
        let model = model.filter(|_| channels.iter().any(|channel| channel.joint.is_some()));
        let smooth = model.and_then(|model| model.clone().with_coulomb_friction(&vec![0.0; model.joints()]).ok());
        (!channels.is_empty()).then_some(Self { smooth, channels })
    }

    pub(crate) fn limits_a_torque(&self) -> bool {
        self.channels.iter().any(|channel| channel.limit.quantity == Quantity::Torque)
    }
}
