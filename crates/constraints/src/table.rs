//! A grid over the path, with the dynamics sampled on it.

use kinetempo_numeric::{Kernel, LANES, Lanes, dispatch};
use kinetempo_paths::Path;
use rayon::prelude::*;

use crate::Constraints;
use crate::sampler::{Pace, Sampler};

/// How many blocks of spans one thread samples at a time. Fewer take less time than waking a thread.
const BLOCKS_PER_TASK: usize = 512;

/// A span keeps its loads while its ṡ² and s̈ stay within this share of what they were chosen for.
const SAME_TIMING: f64 = 3e-4;

/// The motion in time is a quartic with the parabola's s̈ at both ends. In between, s̈ is off by up to this factor on
/// Δs̈²·T²/h, where T is the span's duration.
const QUARTIC: f64 = 0.012;

/// A stretch of one segment, over which ṡ² is a parabola in s. Without a bow it is a line, and s̈ is constant.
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
    /// ṡ² at the two ends, as far as it is known. Terms in ṡ are linearised about it, and an uncertain
    /// model's loads are chosen for it.
    pub expected: [f64; 2],
    /// By how much the middle Bernstein control of ṡ² is above the mean of its ends. See [`Table::bow`].
    pub bow: f64,
    /// Whether the arm is at rest at its start, and at its end. Dry friction may act either way
    /// there.
    pub at_rest: [bool; 2],
}

impl Span {
    /// A span with no extra margin, of which no speed is known yet.
    pub fn new(segment: usize, start: f64, length: f64) -> Self {
        Self { segment, start, length, margin: 0.0, expected: [f64::INFINITY; 2], bow: 0.0, at_rest: [false; 2] }
    }
}

/// The constraints on a list of spans, which it hands out in blocks of [`Self::BLOCK`].
#[derive(Clone, Debug)]
pub struct Table<'a> {
    pub(crate) constraints: &'a Constraints<'a>,
    pub(crate) spans: Vec<Span>,
    pub(crate) is_bowed: bool,
    /// By block, then start, middle and end of the span, then slot: the inertial, centrifugal and
    /// gravity torque in each lane.
    torques: Vec<[[f64; LANES]; 3]>,
}

impl<'a> Table<'a> {
    /// How many spans are evaluated at once, one in each SIMD lane.
    pub const BLOCK: usize = LANES;

    /// Samples the dynamics and the tool on `spans`, if those are limited.
    ///
    /// # Panics
    /// If a span names a segment that the path does not have.
    pub fn new(constraints: &'a Constraints<'a>, spans: Vec<Span>) -> Self {
        let torques = vec![[[0.0; LANES]; 3]; spans.len().div_ceil(LANES) * 3 * constraints.slots];
        let mut table = Self { constraints, is_bowed: spans.iter().any(|span| span.bow != 0.0), spans, torques };
        if constraints.is_sampled() {
            table.sample(None);
        }
        table
    }

    /// Samples every block, or else those that are `stale`. Says whether the timing that is expected passes a new load.
    fn sample(&mut self, stale: Option<&[bool]>) -> bool {
        let (constraints, per_task) = (self.constraints, BLOCKS_PER_TASK * 3 * self.constraints.slots);
        let sample = |(task, (spans, torques)): (usize, _)| {
            dispatch(Sampling { constraints, spans, torques, stale: stale.map(|all| &all[task * BLOCKS_PER_TASK..]) })
        };
        if self.spans.len() <= BLOCKS_PER_TASK * LANES {
            return sample((0, (&self.spans[..], &mut self.torques[..])));
        }
        let tasks = self.spans.par_chunks(BLOCKS_PER_TASK * LANES).zip(self.torques.par_chunks_mut(per_task));
        tasks.enumerate().map(sample).reduce(|| false, |a, b| a || b)
    }

    /// The spans.
    pub fn spans(&self) -> &[Span] {
        &self.spans
    }

    /// Takes back the spans.
    pub fn into_spans(self) -> Vec<Span> {
        self.spans
    }

    /// Sets each span's expected ṡ² from the values at the ends of all spans. For an uncertain model, says whether that
    /// timing passes a load which had no row before.
    pub fn expect(&mut self, speeds_squared: &[f64]) -> bool {
        let (is_uncertain, mut stale) = (self.constraints.is_uncertain(), Vec::new());
        let is_near = |old: f64, new: f64| (new - old).abs() <= SAME_TIMING * new.abs();
        for (block, spans) in self.spans.chunks_mut(LANES).enumerate() {
            let ends = || speeds_squared[block * LANES..].windows(2);
            let is_same = |(&Span { expected: [start, end], .. }, new): (&Span, &[f64])| {
                is_near(start, new[0]) && is_near(end - start + 1e-6 * end, new[1] - new[0] + 1e-6 * new[1])
            };
            stale.push(!(is_uncertain && spans.iter().zip(ends()).all(is_same)));
            if stale[block] {
                spans.iter_mut().zip(ends()).for_each(|(span, ends)| span.expected = [ends[0], ends[1]]);
            }
        }
        is_uncertain && self.sample(Some(&stale))
    }

    #[inline(always)]
    pub(crate) fn block<L: Lanes>(&self, zero: L, index: usize) -> Block<'_, L> {
        let per_block = 3 * self.constraints.slots;
        let spans = &self.spans[index * LANES..self.spans.len().min((index + 1) * LANES)];
        let mut block = Block::new(zero, self.constraints.path, spans, &self.torques[index * per_block..][..per_block]);
        if self.is_bowed {
            block.bow = Some(Bow::of(&block));
        }
        block
    }
}

/// Up to [`LANES`] spans, one in each lane. Spare lanes repeat the last span.
pub(crate) struct Block<'a, L> {
    spans: &'a [Span],
    /// Each lane's cubics, and whether they are all of one segment.
    cubics: [&'a [[f64; 4]]; LANES],
    is_on_one_segment: bool,
    pub(crate) torques: &'a [[[f64; LANES]; 3]],
    pub(crate) start: L,
    pub(crate) length: L,
    pub(crate) margin: L,
    pub(crate) bow: Option<Bow<L>>,
}

impl<'a, L: Lanes> Block<'a, L> {
    #[inline(always)]
    fn new(zero: L, path: &'a Path, spans: &'a [Span], torques: &'a [[[f64; LANES]; 3]]) -> Self {
        let mut cubics = [path.segment(spans[0].segment).cubics; LANES];
        let is_on_one_segment = spans.iter().all(|span| span.segment == spans[0].segment);
        if !is_on_one_segment {
            for lane in 1..LANES {
                cubics[lane] = path.segment(spans[lane.min(spans.len() - 1)].segment).cubics;
            }
        }
        let mut block =
            Self { spans, cubics, is_on_one_segment, torques, start: zero, length: zero, margin: zero, bow: None };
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
        if self.is_on_one_segment {
            let shared = &self.cubics[0][joint];
            for power in 0..4 {
                cubic[power] = offset.constant(shared[power]);
            }
        } else {
            let mut gathered = [[0.0; LANES]; 4];
            for lane in 0..LANES {
                let own = &self.cubics[lane][joint];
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

/// The bows of a block: see [`Table::bow`].
pub(crate) struct Bow<L> {
    pub(crate) height: L,
    /// What it adds to s̈ at the start, and how far s̈ may be from the parabola's.
    pub(crate) bend: L,
    pub(crate) doubt: L,
}

impl<L: Lanes> Bow<L> {
    #[inline(always)]
    fn of(block: &Block<'_, L>) -> Self {
        let (height, sum) = (block.lanes(|span| span.bow), block.lanes(|span| span.expected[0] + span.expected[1]));
        let bend = height / block.length;
        // T² is at most 4h² over the sum of ṡ² at the ends, which is what it is from rest.
        Self { height, bend, doubt: bend * height * (16.0 * QUARTIC) / (sum + 1e-280) }
    }
}

struct Sampling<'a> {
    constraints: &'a Constraints<'a>,
    spans: &'a [Span],
    torques: &'a mut [[[f64; LANES]; 3]],
    stale: Option<&'a [bool]>,
}

impl Kernel for Sampling<'_> {
    type Output = bool;

    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) -> bool {
        let (constraints, mut passed) = (self.constraints, zero);
        let mut sampler = Sampler::new(zero, constraints, 3, false);
        let blocks = self.spans.chunks(LANES).zip(self.torques.chunks_mut(3 * constraints.slots));
        for (index, (spans, torques)) in blocks.enumerate() {
            if let Some(stale) = self.stale {
                if !stale[index] {
                    continue;
                }
                for (terms, stored) in sampler.terms.iter_mut().zip(&*torques) {
                    terms[..3].copy_from_slice(&[zero.load(&stored[0]), zero.load(&stored[1]), zero.load(&stored[2])]);
                }
            }
            let block = Block::new(zero, constraints.path, spans, &[]);
            sampler.slowness = block.lanes(|span| constraints.slowness(span.segment));
            for place in 0..3 {
                let offset = block.start + block.length * (0.5 * place as f64);
                for joint in 0..constraints.limits.joints() {
                    let ([position, tangent, curvature, _], cubic) = (&mut sampler.state, block.cubic(joint, offset));
                    (position[joint], tangent[joint], curvature[joint]) = (cubic[0], cubic[1], cubic[2] * 2.0);
                }
                sampler.sample(place, self.stale.is_none());
            }
            if constraints.is_uncertain() {
                let known = |span: &Span, end: usize| if span.expected[end] < 1e100 { span.expected[end] } else { 0.0 };
                let (start, end) = (block.lanes(|span| known(span, 0)), block.lanes(|span| known(span, 1)));
                let (acceleration, bend) =
                    ((end - start) * 0.5 / block.length, block.lanes(|span| span.bow) / block.length);
                let paces = [
                    (0, Pace([start.sqrt(), acceleration + bend, zero])),
                    (2, Pace([end.sqrt(), acceleration - bend, zero])),
                ];
                passed = passed.max(sampler.choose_loads(&paces));
            }
            for (stored, terms) in torques.iter_mut().zip(&sampler.terms) {
                *stored = [terms[0].to_array(), terms[1].to_array(), terms[2].to_array()];
            }
        }
        passed.is_any_above_zero()
    }
}
