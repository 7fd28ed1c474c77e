//! A grid over the path, with the dynamics sampled on it.

use kinetempo_dynamics::{Dynamics, NewtonEuler};
use kinetempo_numeric::{Kernel, LANES, Lanes, dispatch};
use kinetempo_paths::Path;
use rayon::prelude::*;

use crate::Constraints;
use crate::constraints::SIZES_FIT;

/// How many blocks of spans one thread samples at a time. Fewer take less time than waking a thread.
const BLOCKS_PER_TASK: usize = 512;

/// A stretch of one segment, over which s̈ is constant and so ṡ² is linear in s.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Span {
    /// The segment's index.
    pub segment: usize,
    /// The offset into the segment at which it starts.
    pub start: f64,
    /// How far the parameter runs in it.
    pub length: f64,
    /// The share of each limit to leave unused here, beyond the usual margins.
    pub margin: f64,
    /// ṡ² at the two ends, as far as it is known. Terms in ṡ are linearised about it.
    pub expected: [f64; 2],
    /// Whether the arm is at rest at its start, and at its end. Dry friction may act either way
    /// there.
    pub at_rest: [bool; 2],
}

impl Span {
    /// A span with no extra margin, of which no speed is known yet.
    pub fn new(segment: usize, start: f64, length: f64) -> Self {
        Self { segment, start, length, margin: 0.0, expected: [f64::INFINITY; 2], at_rest: [false; 2] }
    }
}

/// The constraints on a list of spans, which it hands out in blocks of [`Self::BLOCK`].
#[derive(Clone, Debug)]
pub struct Table<'a> {
    pub(crate) constraints: &'a Constraints<'a>,
    spans: Vec<Span>,
    /// By block, then start, middle and end of the span, then joint: the inertial, centrifugal and
    /// gravity torque in each lane.
    torques: Vec<[[f64; LANES]; 3]>,
}

impl<'a> Table<'a> {
    /// How many spans are evaluated at once, one in each SIMD lane.
    pub const BLOCK: usize = LANES;

    /// Samples the dynamics on `spans`, if any drive is limited.
    ///
    /// # Panics
    /// If a span names a segment that the path does not have.
    pub fn new(constraints: &'a Constraints<'a>, spans: Vec<Span>) -> Self {
        let mut torques = Vec::new();
        if let Some(model) = constraints.dynamics {
            let per_block = 3 * model.joints();
            torques.resize(spans.len().div_ceil(LANES) * per_block, [[0.0; LANES]; 3]);
            let sample = |(spans, torques)| dispatch(Sampling { path: constraints.path, model, spans, torques });
            if spans.len() <= BLOCKS_PER_TASK * LANES {
                sample((&spans, &mut torques));
            } else {
                spans
                    .par_chunks(BLOCKS_PER_TASK * LANES)
                    .zip(torques.par_chunks_mut(BLOCKS_PER_TASK * per_block))
                    .for_each(sample);
            }
        }
        Self { constraints, spans, torques }
    }

    /// The spans.
    pub fn spans(&self) -> &[Span] {
        &self.spans
    }

    /// Takes back the spans.
    pub fn into_spans(self) -> Vec<Span> {
        self.spans
    }

    /// Sets each span's expected ṡ² from the values at the ends of all spans.
    pub fn expect(&mut self, speeds_squared: &[f64]) {
        for (span, ends) in self.spans.iter_mut().zip(speeds_squared.windows(2)) {
            span.expected = [ends[0], ends[1]];
        }
    }

    #[inline(always)]
    pub(crate) fn block<L: Lanes>(&self, zero: L, index: usize) -> Block<'_, L> {
        let per_block = self.constraints.dynamics.map_or(0, |model| 3 * model.joints());
        let spans = &self.spans[index * LANES..self.spans.len().min((index + 1) * LANES)];
        Block::new(zero, self.constraints.path, spans, &self.torques[index * per_block..][..per_block])
    }
}

/// Up to [`LANES`] spans, one in each lane. Spare lanes repeat the last span.
pub(crate) struct Block<'a, L> {
    path: &'a Path,
    spans: &'a [Span],
    pub(crate) torques: &'a [[[f64; LANES]; 3]],
    pub(crate) start: L,
    pub(crate) length: L,
    pub(crate) margin: L,
}

impl<'a, L: Lanes> Block<'a, L> {
    #[inline(always)]
    fn new(zero: L, path: &'a Path, spans: &'a [Span], torques: &'a [[[f64; LANES]; 3]]) -> Self {
        let mut block = Self { path, spans, torques, start: zero, length: zero, margin: zero };
        block.start = block.lanes(|span| span.start);
        block.length = block.lanes(|span| span.length);
        block.margin = block.lanes(|span| span.margin);
        block
    }

    #[inline(always)]
    pub(crate) fn lanes(&self, value: impl Fn(&Span) -> f64) -> L {
        let mut values = [0.0; LANES];
        for lane in 0..LANES {
            values[lane] = value(&self.spans[lane.min(self.spans.len() - 1)]);
        }
        self.start.load(&values)
    }

    /// A joint's cubic in the offset from the point `offset` into each segment.
    #[inline(always)]
    pub(crate) fn cubic(&self, joint: usize, offset: L) -> [L; 4] {
        let mut cubic = [offset; 4];
        let first = self.spans[0].segment;
        if self.spans.iter().all(|span| span.segment == first) {
            let shared = &self.path.segment(first).cubics[joint];
            for power in 0..4 {
                cubic[power] = offset.constant(shared[power]);
            }
        } else {
            let mut gathered = [[0.0; LANES]; 4];
            for lane in 0..LANES {
                let own = &self.path.segment(self.spans[lane.min(self.spans.len() - 1)].segment).cubics[joint];
                for power in 0..4 {
                    gathered[power][lane] = own[power];
                }
            }
            for power in 0..4 {
                cubic[power] = offset.load(&gathered[power]);
            }
        }
        let [c0, c1, c2, c3] = cubic;
        let lifted = c3 * offset;
        [((lifted + c2) * offset + c1) * offset + c0, (lifted * 3.0 + c2 * 2.0) * offset + c1, lifted * 3.0 + c2, c3]
    }
}

struct Sampling<'a> {
    path: &'a Path,
    model: &'a Dynamics,
    spans: &'a [Span],
    torques: &'a mut [[[f64; LANES]; 3]],
}

impl Kernel for Sampling<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) {
        let joints = self.model.joints();
        let mut newton_euler = NewtonEuler::new(self.model);
        let (mut position, mut tangent, mut curvature) = (vec![zero; joints], vec![zero; joints], vec![zero; joints]);
        for (spans, torques) in self.spans.chunks(LANES).zip(self.torques.chunks_mut(3 * joints)) {
            let block = Block::new(zero, self.path, spans, &[]);
            for (sample, torques) in torques.chunks_mut(joints).enumerate() {
                let offset = block.start + block.length * (0.5 * sample as f64);
                for joint in 0..joints {
                    let cubic = block.cubic(joint, offset);
                    (position[joint], tangent[joint], curvature[joint]) = (cubic[0], cubic[1], cubic[2] * 2.0);
                }
                let terms = newton_euler.along_path(&position, &tangent, &curvature).expect(SIZES_FIT);
                for (stored, terms) in torques.iter_mut().zip(terms) {
                    *stored = [terms.inertial.to_array(), terms.centrifugal.to_array(), terms.gravity.to_array()];
                }
            }
        }
    }
}
