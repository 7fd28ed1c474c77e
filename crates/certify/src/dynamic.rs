//! Enclosures of torque, torque rate and voltage, from Newton-Euler on Taylor models.

use kinetempo_dynamics::{Dynamics, Extremes, WorstCase};
use kinetempo_numeric::{Lanes, Scalar, Taylor};
use kinetempo_trajectory::{Limits, Trajectory};

use crate::cell::Block;
use crate::channel::Channel;
use crate::enclosure::{Encloser, Enclosure};
use crate::expansion::{Expansion, ROUNDING};
use crate::{Fault, Finding};

const SIZES_FIT: &str = "the certifier has checked the number of joints";

/// The search gives up within four times an enclosure's rounding. This share of a gap makes that just over the gap.
const OF_A_GAP: f64 = 0.26;

pub(crate) struct TaylorDynamics<'a, L> {
    model: &'a Dynamics,
    drives: WorstCase<'a, Taylor<L>>,
    motion: Expansion<L>,
}

impl<'a, L: Lanes> TaylorDynamics<'a, L> {
    #[inline(always)]
    pub(crate) fn new(zero: L, model: &'a Dynamics, channels: &[Channel]) -> Self {
        let needs_rate = channels.iter().any(|channel| channel.weights().torque_rate != 0.0);
        let motion = Expansion::new(zero, model.joints(), 2 + usize::from(needs_rate));
        Self { model, drives: WorstCase::new(model, needs_rate), motion }
    }
}

impl<L: Lanes> Encloser<L> for TaylorDynamics<'_, L> {
    #[inline(always)]
    fn enclose(&mut self, block: &Block<'_, L>, channels: &[Channel], into: &mut [Enclosure<L>]) {
        for &only_middle in Expansion::passes(block) {
            self.motion.expand(block, only_middle);
            self.drives.move_to(&self.motion.state).expect(SIZES_FIT);
            for (channel, enclosure) in channels.iter().zip(into.iter_mut()) {
                let (joint, weights) = (channel.joint, channel.weights());
                let Extremes { bounds, gaps } = self.drives.extremes(joint, weights.torque, weights.torque_rate);
                let velocity = self.motion.state[1][joint];
                let (highest, direction) = (bounds[1] + velocity * weights.velocity, velocity.sign().range());
                let friction = (direction.1 - direction.0) * (self.model.coulomb_friction()[joint] * weights.torque);
                let (range, at_start) = (highest.range(), highest.at(-1.0));
                if only_middle {
                    enclosure.rounding = enclosure.rounding.max((range.1 - range.0 - friction) * 0.5);
                    continue;
                }
                let rounding = (at_start.0 + at_start.1).abs() * (0.5 * ROUNDING);
                *enclosure = Enclosure { range, at_start, at_end: highest.at(1.0), rounding, friction };
                if self.model.is_uncertain() {
                    let lowest = bounds[0] + velocity * weights.velocity;
                    let (high, low) = (highest - gaps[1], lowest + gaps[0]);
                    enclosure.range.0 = lowest.range().0;
                    enclosure.at_start = (high.at(-1.0).0, low.at(-1.0).1);
                    enclosure.at_end = (high.at(1.0).0, low.at(1.0).1);
                    enclosure.rounding = rounding + gaps[0].range().0.max(gaps[1].range().0).max(rounding) * OF_A_GAP;
                }
            }
        }
    }
}

/// Says in `finding` on which load of `model` it is worst, if it is a drive's and the model has several.
pub(crate) fn name_load(finding: &mut Finding, motion: &Trajectory, limits: &Limits, model: &Dynamics) {
    let Some(weights) = limits.drive_weights(finding.quantity, finding.joint).filter(|_| model.is_uncertain()) else {
        return;
    };
    let (piece, moves) = (finding.piece, finding.fault != Fault::CannotHold);
    let state = std::array::from_fn(|order| {
        let values = motion.derivative_in(piece, order, finding.time - motion.breaks()[piece]);
        values.map(|value| if order == 0 || moves { value } else { 0.0 }).collect()
    });
    let (mut drives, mut load) = (WorstCase::new(model, true), vec![0.0; model.parts(finding.joint)]);
    drives.move_to(&state).expect(SIZES_FIT);
    model.worst_load(
        drives.parts(finding.joint, weights.torque, weights.torque_rate),
        finding.limit.signum(),
        &mut load,
    );
    finding.load = Some(model.describe_load(finding.joint, &load)).filter(|words| !words.is_empty());
}
