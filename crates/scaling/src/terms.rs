//! Each limited quantity at one instant, as a cubic in the scale factor c.
//!
//! By (30), the derivative of order k gains the factor cᵏ. By (31), a torque becomes
//! c²·nₐ + c·viscous·q̇ + dry friction + g. Its rate is the derivative of each term times one more
//! c, which makes a voltage with inductance cubic (Appendix 1).

use kinetempo_dynamics::{Dynamics, NewtonEuler};
use kinetempo_numeric::Jet;
use kinetempo_trajectory::{DriveWeights, Limit, Limits, Measure, Quantity, Trajectory};

const SIZES_FIT: &str = "the number of joints has been checked";

/// One end of one limit.
#[derive(Clone, Copy)]
pub(crate) struct Side {
    pub(crate) quantity: Quantity,
    pub(crate) joint: usize,
    measure: Measure,
    /// 1 for the upper end and −1 for the lower.
    sign: f64,
    /// How far that end is from zero.
    pub(crate) limit: f64,
}

/// The finite ends of all limits that scaling can change.
pub(crate) fn sides(limits: &Limits) -> Vec<Side> {
    let both = |Limit { quantity, joint, range, measure }| {
        [(1.0, range.upper()), (-1.0, -range.lower())].map(|(sign, limit)| Side {
            quantity,
            joint,
            measure,
            sign,
            limit,
        })
    };
    limits
        .each_row()
        .filter(|limit| limit.measure != Measure::Position)
        .flat_map(both)
        .filter(|side| side.limit.is_finite())
        .collect()
}

pub(crate) struct Terms<'a> {
    trajectory: &'a Trajectory,
    sides: &'a [Side],
    model: Option<&'a Dynamics>,
    plain: Option<NewtonEuler<'a, f64>>,
    with_rate: Option<NewtonEuler<'a, Jet<f64>>>,
    state: [Vec<f64>; 4],
    jets: [Vec<Jet<f64>>; 3],
    limits: &'a Limits,
    /// For each joint, and each part of its torque: nₐ, g, and their rates.
    torques: Vec<Vec<[f64; 4]>>,
    /// For each side that is the tool's, its row.
    tool: Vec<[f64; 3]>,
    /// The factor at which an uncertain model's worst load is taken.
    expected: f64,
}

impl<'a> Terms<'a> {
    pub(crate) fn new(
        trajectory: &'a Trajectory,
        sides: &'a [Side],
        limits: &'a Limits,
        model: Option<&'a Dynamics>,
        expected: f64,
    ) -> Self {
        let weights = || sides.iter().filter_map(|side| side.measure.weights());
        let model = model.filter(|_| weights().next().is_some());
        let needs_rate = weights().any(|weights| weights.torque_rate != 0.0);
        Self {
            trajectory,
            sides,
            model,
            plain: model.filter(|_| !needs_rate).map(NewtonEuler::with_parts),
            with_rate: model.filter(|_| needs_rate).map(NewtonEuler::with_parts),
            state: Default::default(),
            jets: Default::default(),
            limits,
            torques: vec![Vec::new(); limits.joints()],
            tool: vec![[0.0; 3]; limits.linkage().map_or(0, |_| sides.len())],
            expected,
        }
    }

    pub(crate) fn needs_geometry(&self) -> bool {
        self.model.is_some() || self.limits.linkage().is_some()
    }

    /// Goes to `elapsed` seconds into `piece`.
    pub(crate) fn move_to(&mut self, piece: usize, elapsed: f64) {
        for (order, values) in self.state.iter_mut().enumerate() {
            values.clear();
            values.extend(self.trajectory.derivative_in(piece, order, elapsed));
        }
        if let Some(tip) = self.limits.tip([&self.state[0], &self.state[1], &self.state[2]]) {
            let time = self.trajectory.breaks()[piece] + elapsed;
            let tip = tip.on_move(self.limits.slowness_during(self.trajectory.waypoint_times(), [time; 2])[1]);
            for (row, side) in self.tool.iter_mut().zip(self.sides) {
                *row = side.measure.kind().map_or([0.0; 3], |kind| kind.row(&tip));
            }
        }
        self.torques.iter_mut().for_each(Vec::clear);
        if let Some(newton_euler) = &mut self.plain {
            newton_euler.along_path(&self.state[0], &self.state[1], &self.state[2]).expect(SIZES_FIT);
            for (joint, torques) in self.torques.iter_mut().enumerate() {
                let parts = newton_euler.parts(2, joint).iter().zip(newton_euler.parts(0, joint));
                torques.extend(parts.map(|(&moving, &held)| [moving, held, 0.0, 0.0]));
            }
        }
        if let Some(newton_euler) = &mut self.with_rate {
            for (order, jets) in self.jets.iter_mut().enumerate() {
                jets.clear();
                jets.extend(
                    self.state[order].iter().zip(&self.state[order + 1]).map(|(&value, &rate)| Jet::new(value, rate)),
                );
            }
            newton_euler.along_path(&self.jets[0], &self.jets[1], &self.jets[2]).expect(SIZES_FIT);
            for (joint, torques) in self.torques.iter_mut().enumerate() {
                let parts = newton_euler.parts(2, joint).iter().zip(newton_euler.parts(0, joint));
                torques.extend(
                    parts.map(|(moving, held)| [moving.value(), held.value(), moving.derivative(), held.derivative()]),
                );
            }
        }
    }

    /// A joint's nₐ, g and their rates, on the load that takes a drive with these `weights` furthest toward `sign`.
    fn worst(&self, model: &Dynamics, joint: usize, weights: DriveWeights, sign: f64) -> [f64; 4] {
        let (parts, c) = (&self.torques[joint], self.expected);
        if let [only] = parts[..] {
            return only;
        }
        let value = |&[moving, held, moving_rate, held_rate]: &[f64; 4]| {
            weights.torque * (c * c * moving + held) + weights.torque_rate * c * (c * c * moving_rate + held_rate)
        };
        let mut load = vec![0.0; parts.len()];
        model.worst_load(&parts.iter().map(value).collect::<Vec<_>>(), sign, &mut load);
        std::array::from_fn(|term| parts.iter().zip(&load).map(|(part, weight)| weight * part[term]).sum())
    }

    /// The room that is left here to the side with this index, as a cubic in c.
    pub(crate) fn room(&self, side: usize) -> [f64; 4] {
        let Side { joint, measure, sign, limit, .. } = self.sides[side];
        let mut value = [0.0; 4];
        match measure {
            Measure::Position | Measure::Velocity | Measure::Acceleration | Measure::Jerk => {
                value[measure.order()] = self.state[measure.order()][joint];
            }
            Measure::Tool(kind) if kind.order() == 1 => value[1] = self.tool[side][0],
            Measure::Tool(_) => (value[2], value[0]) = (self.tool[side][1], self.tool[side][2]),
            Measure::Drive(_) => {}
        }
        if let Some((weights, model)) = measure.weights().zip(self.model) {
            let ([moving, held, moving_rate, held_rate], velocity) =
                (self.worst(model, joint, weights, sign), self.state[1][joint]);
            let viscous = model.viscous_friction()[joint];
            // At rest, dry friction may act either way.
            let dry = model.coulomb_friction()[joint] * if velocity * sign < 0.0 { -sign } else { sign };
            value = [
                weights.torque * (held + dry),
                (weights.torque * viscous + weights.velocity) * velocity + weights.torque_rate * held_rate,
                weights.torque * moving + weights.torque_rate * viscous * self.state[2][joint],
                weights.torque_rate * moving_rate,
            ];
        }
        [limit - sign * value[0], -sign * value[1], -sign * value[2], -sign * value[3]]
    }
}
