//! Which limits on the drives and on the tool get rows, and what each of them weighs.

use kinetempo_dynamics::Dynamics;
use kinetempo_trajectory::{LARGEST_LIMIT, Limit, Limits, Measure, Quantity, ToolKind};

use crate::probes::Probed;

#[derive(Clone, Debug)]
pub(crate) struct Drives {
    /// If a drive is limited, the model without its dry friction, which has no slope.
    pub(crate) smooth: Option<Dynamics>,
    pub(crate) channels: Vec<Channel>,
    /// The tool's values that are probed. A rate is taken from the quadratic of its speed.
    pub(crate) kinds: Vec<ToolKind>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Channel {
    pub(crate) limit: Limit,
    /// The value that it weighs.
    pub(crate) probed: Probed,
    /// The weights of that value, of its rate, and of the joint's velocity.
    pub(crate) of_value: f64,
    pub(crate) of_rate: f64,
    pub(crate) of_velocity: f64,
    pub(crate) dry_friction: f64,
}

impl Drives {
    /// `None` if neither a drive nor the tool is limited.
    pub(crate) fn new(limits: &Limits, model: Option<&Dynamics>) -> Option<Self> {
        let mut kinds = Vec::new();
        let channel = |limit: Limit| match limit.measure {
            Measure::Drive(weights) => Some(Channel {
                limit,
                probed: Probed::Torque(limit.joint),
                of_value: weights.torque,
                of_rate: weights.torque_rate,
                of_velocity: weights.velocity,
                dry_friction: weights.torque * model?.coulomb_friction()[limit.joint],
            }),
            Measure::Tool(kind) => {
                let (kind, of_rate) = kind.rate_of().map_or((kind, 0.0), |speed| (speed, 1.0));
                kinds.extend((!kinds.contains(&kind)).then_some(kind));
                let probed = Probed::Tool(kinds.iter().position(|&own| own == kind)?);
                Some(Channel { limit, probed, of_value: 1.0 - of_rate, of_rate, of_velocity: 0.0, dry_friction: 0.0 })
            }
            Measure::Position | Measure::Velocity | Measure::Acceleration | Measure::Jerk => None,
        };
        let is_real = |limit: &Limit| limit.range.upper().min(-limit.range.lower()) < LARGEST_LIMIT;
        let channels: Vec<Channel> = limits.each().filter(is_real).filter_map(channel).collect();
        let model = model.filter(|_| channels.iter().any(|channel| matches!(channel.probed, Probed::Torque(_))));
        let smooth = model.and_then(|model| model.clone().with_coulomb_friction(&vec![0.0; model.joints()]).ok());
        (!channels.is_empty()).then_some(Self { smooth, channels, kinds })
    }

    pub(crate) fn limits_a_torque(&self) -> bool {
        self.channels.iter().any(|channel| channel.limit.quantity == Quantity::Torque)
    }
}
