//! Torques and the tool's values at three places of each piece, with their slopes by differences.

use kinetempo_dynamics::Dynamics;
use kinetempo_kinematics::linkage::Linkage;
use kinetempo_numeric::{Kernel, LANES, Lanes, dispatch};
use kinetempo_trajectory::{Tip, ToolKind};

use crate::mesh::{Mesh, Piece, WINDOW};
use crate::rows::Timed;

/// The step of the differences, as a share of the value or of 1.
const DIFFERENCE: f64 = 1e-7;

/// A torque, a velocity or a value of the tool at one place of a piece.
#[derive(Clone, Default)]
pub(crate) struct Sample {
    /// The value, and its first two derivatives by θ.
    pub(crate) value: [f64; 3],
    /// By block and then joint: the slope, and its derivative by θ.
    pub(crate) slopes: Vec<[f64; 2]>,
}

impl Sample {
    pub(crate) fn reset(&mut self, unknowns: usize) {
        self.value = [0.0; 3];
        self.slopes.clear();
        self.slopes.resize(unknowns, [0.0; 2]);
    }

    /// Adds `other` times `weight`·e^(`rate`·θ).
    #[inline]
    pub(crate) fn add(&mut self, other: &Self, weight: f64, rate: f64) {
        let [value, first, second] = other.value;
        let change = [value, first + rate * value, second + 2.0 * rate * first + rate * rate * value];
        (0..3).for_each(|order| self.value[order] += weight * change[order]);
        for (own, &[slope, twist]) in self.slopes.iter_mut().zip(&other.slopes) {
            *own = [own[0] + weight * slope, own[1] + weight * (twist + rate * slope)];
        }
    }

    /// Adds `times` the slopes of `form` on a joint that moves as `factor` times `joint`.
    #[inline]
    fn add_form(&mut self, form: &Timed, (joint, factor): (usize, f64), joints: usize, times: f64) {
        for (slot, own) in (0..WINDOW).zip(self.slopes[joint..].iter_mut().step_by(joints)) {
            let slope = times * factor * form.factors[slot];
            *own = [own[0] + slope, own[1] + slope * form.rates[slot]];
        }
    }
}

/// The torque of the joint with this index, or the value of the tool's kind with this index.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Probed {
    Torque(usize),
    Tool(usize),
}

/// For each place of some pieces, its probes: the state, and then the same with each of its numbers moved a little.
#[derive(Default)]
pub(crate) struct Probes {
    joints: usize,
    /// By place: the forms of the position, the velocity and the acceleration.
    forms: Vec<[Timed; 3]>,
    /// By place and joint: those three, each with its first two derivatives by θ.
    values: Vec<[[f64; 3]; 3]>,
    /// By order, then probe and joint.
    states: [Vec<f64>; 3],
    /// By probe, joint and part.
    torques: Vec<f64>,
    stride: usize,
    /// By kind and probe.
    tool: Vec<Vec<f64>>,
}

impl Probes {
    pub(crate) fn take(
        &mut self,
        mesh: &Mesh,
        pieces: &[Piece],
        unknowns: &[f64],
        model: Option<&Dynamics>,
        tool: Option<&Linkage>,
        kinds: &[ToolKind],
    ) {
        let joints = mesh.joints;
        self.joints = joints;
        self.states.iter_mut().for_each(Vec::clear);
        self.forms.clear();
        self.values.clear();
        for (piece, place) in pieces.iter().flat_map(|piece| (0..3).map(move |place| (piece, place))) {
            let duration = unknowns[mesh.clocks[piece.leg]].exp();
            let own = [0, 1, 2].map(|order| Timed::new(&piece.at(order, place), piece, duration));
            self.forms.push(own);
            let blocks = (0..joints).map(|joint| mesh.gather(piece, joint, unknowns));
            self.values.extend(blocks.map(|blocks| own.map(|form| form.of(&blocks))));
            for (order, states) in self.states.iter_mut().enumerate() {
                let (start, here) = (states.len(), &self.values[self.values.len() - joints..]);
                let origin = |joint: usize| if order == 0 { mesh.points[piece.leg][joint] } else { 0.0 };
                states.extend((0..joints).map(|joint| here[joint][order][0] + origin(joint)));
                (0..3 * joints).for_each(|_| states.extend_from_within(start..start + joints));
                for joint in 0..joints {
                    let moved = &mut states[start + (1 + order * joints + joint) * joints + joint];
                    *moved += DIFFERENCE * moved.abs().max(1.0);
                }
            }
        }
        let states = self.states.each_ref().map(|values| &values[..]);
        if let Some(model) = model {
            self.stride = model.parts(0);
            self.torques.resize(states[0].len() * self.stride, 0.0);
            model.torques_in_parts(states, &mut self.torques).expect("the model has the mesh's joints");
        }
        if let Some(linkage) = tool {
            self.tool.resize(kinds.len(), Vec::new());
            self.tool.iter_mut().for_each(Vec::clear);
            dispatch(ToolValues { linkage, kinds, states, into: &mut self.tool });
        }
    }

    /// The parts of a joint's torque at a `probe` of a `place`.
    #[inline]
    pub(crate) fn parts(&self, place: usize, probe: usize, joint: usize) -> &[f64] {
        &self.torques[((place * (1 + 3 * self.joints) + probe) * self.joints + joint) * self.stride..][..self.stride]
    }

    #[inline(always)]
    fn probe(&self, place: usize, probe: usize, probed: Probed, load: &[f64]) -> f64 {
        match probed {
            Probed::Torque(joint) => {
                self.parts(place, probe, joint).iter().zip(load).map(|(part, weight)| part * weight).sum()
            }
            Probed::Tool(kind) => self.tool[kind][place * (1 + 3 * self.joints) + probe],
        }
    }

    /// What is `probed`; a torque is that on this `load`.
    pub(crate) fn value(
        &self,
        mesh: &Mesh,
        piece: &Piece,
        place: usize,
        probed: Probed,
        load: &[f64],
        into: &mut Sample,
    ) {
        let (joints, first) = (self.joints, place * (1 + 3 * self.joints));
        into.reset(piece.blocks.len() * joints);
        into.value[0] = self.probe(place, 0, probed, load);
        for (order, joint) in (0..3).flat_map(|order| (0..joints).map(move |joint| (order, joint))) {
            let (probe, states) = (1 + order * joints + joint, &self.states[order]);
            let slope = (self.probe(place, probe, probed, load) - into.value[0])
                / (states[(first + probe) * joints + joint] - states[first * joints + joint]);
            (1..3).for_each(|by_clock| {
                into.value[by_clock] += slope * self.values[place * joints + joint][order][by_clock]
            });
            into.add_form(&self.forms[place][order], mesh.leaders[joint], joints, slope);
        }
    }

    pub(crate) fn velocity(&self, mesh: &Mesh, piece: &Piece, place: usize, joint: usize, into: &mut Sample) {
        into.reset(piece.blocks.len() * self.joints);
        into.value = self.values[place * self.joints + joint][1];
        into.add_form(&self.forms[place][1], mesh.leaders[joint], self.joints, 1.0);
    }
}

struct ToolValues<'a> {
    linkage: &'a Linkage,
    kinds: &'a [ToolKind],
    states: [&'a [f64]; 3],
    into: &'a mut [Vec<f64>],
}

impl Kernel for ToolValues<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) {
        let joints = self.linkage.frames.len();
        let order = self.kinds.iter().map(|kind| kind.order()).max().unwrap_or(1);
        let count = self.states[0].len() / joints;
        let mut state: [Vec<L>; 3] = std::array::from_fn(|_| vec![zero; joints]);
        for first in (0..count).step_by(LANES) {
            for (values, rows) in state[..=order].iter_mut().zip(self.states) {
                for (joint, value) in values.iter_mut().enumerate() {
                    *value =
                        zero.load(&std::array::from_fn(|lane| rows[(first + lane).min(count - 1) * joints + joint]));
                }
            }
            let tip = Tip::new(self.linkage, [&state[0], &state[1], &state[2]], order);
            for (kind, into) in self.kinds.iter().zip(&mut *self.into) {
                into.extend(kind.value(&tip).to_array());
            }
        }
    }
}
