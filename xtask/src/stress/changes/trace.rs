//! A motion sampled densely, with the way that it has come. Motions on one curve are compared at equal ways.

use kinetempo::Trajectory;
use kinetempo::nalgebra::DVector;
use kinetempo::trajectory::AT_REST;
use kinetempo_testing::distance;

use crate::stress::tube::least;

/// Samples of the whole motion, besides the ends and the middle of every piece.
const SAMPLES: f64 = 600.0;

/// A piece that takes little of the time may still hold much of the way. So there is also a sample every so many rad.
const LONGEST_CHORD: f64 = 0.01;

/// A jump of the acceleration across the curve that is no rounding, in rad/s²: a thousand times what is tolerated.
const ABRUPT: f64 = 1e-3;

#[derive(Clone)]
pub(super) struct Trace {
    pub(super) motion: Trajectory,
    pub(super) samples: Vec<Sample>,
}

#[derive(Clone)]
pub(super) struct Sample {
    pub(super) piece: usize,
    pub(super) elapsed: f64,
    pub(super) time: f64,
    pub(super) position: Vec<f64>,
    /// The length of the chords up to here, in joint space.
    pub(super) way: f64,
}

impl Trace {
    pub(super) fn of(motion: &Trajectory) -> Self {
        let mut samples: Vec<Sample> = Vec::new();
        for (piece, ends) in motion.breaks().windows(2).enumerate() {
            let length = ends[1] - ends[0];
            let position_at = |elapsed| motion.derivative_in(piece, 0, elapsed).collect::<Vec<_>>();
            let chords = distance(&position_at(0.0), &position_at(length)) / LONGEST_CHORD;
            let steps = (SAMPLES * length / motion.duration()).max(chords.min(SAMPLES)).max(2.0).ceil() as u32;
            for elapsed in (0..=steps).map(|step| length * f64::from(step) / f64::from(steps)) {
                let position = position_at(elapsed);
                let way = samples.last().map_or(0.0, |last| last.way + distance(&last.position, &position));
                samples.push(Sample { piece, elapsed, time: ends[0] + elapsed, position, way });
            }
        }
        Self { motion: motion.clone(), samples }
    }

    pub(super) fn last(&self) -> &Sample {
        &self.samples[self.samples.len() - 1]
    }

    pub(super) fn way_at(&self, time: f64) -> f64 {
        let before = &self.samples[self.samples.partition_point(|sample| sample.time <= time).saturating_sub(1)];
        before.way + distance(&before.position, &self.motion.at(time).position)
    }

    pub(super) fn derivative(&self, sample: &Sample, order: usize) -> Vec<f64> {
        self.motion.derivative_in(sample.piece, order, sample.elapsed).collect()
    }

    /// Whether the curvature jumps between a `pair` of samples. A motion whose acceleration does not must rest there.
    pub(super) fn bends_abruptly(&self, pair: &[Sample]) -> bool {
        let vector = |end: usize, order: usize| DVector::from_vec(self.derivative(&pair[end], order));
        let (jump, velocity) = (vector(1, 2) - vector(0, 2), vector(0, 1));
        let across = velocity.try_normalize(AT_REST).map(|unit| (&jump - &unit * unit.dot(&jump)).norm());
        pair[0].piece != pair[1].piece && across.is_some_and(|across| across > ABRUPT)
    }

    /// Whether this curve comes within `allowed` of another's `sample`, at a way that differs by at most `window`.
    pub(super) fn passes(&self, sample: &Sample, window: f64, allowed: f64) -> bool {
        let first = self.samples.partition_point(|own| own.way < sample.way - window).saturating_sub(1);
        let near = self.samples[first..].windows(2).take_while(|pair| pair[0].way <= sample.way + window);
        near.into_iter().any(|pair| {
            let off = |time| distance(&self.motion.derivative(0, time).collect::<Vec<_>>(), &sample.position);
            let [from, to] = [0, 1].map(|end| distance(&pair[end].position, &sample.position));
            // The curve may turn back between two samples, by no more than its speed takes it.
            let speed = pair.iter().flat_map(|end| self.derivative(end, 1)).map(f64::abs).sum::<f64>();
            let is_in_reach = from.min(to) <= allowed + speed * (pair[1].time - pair[0].time);
            is_in_reach && (from.min(to) <= allowed || off(least(pair[0].time, pair[1].time, off)) <= allowed)
        })
    }
}
