//! Mimic joints: where their leaders have them, and the proof that a motion says the same.

use kinetempo_trajectory::{Error, Limits, Quantity, Trajectory};

use crate::continuity::uncertainty;
use crate::finding::{Fault, Finding};
use crate::limits::{Effort, LimitsProof};
use crate::reuse::Scope;
use crate::tolerance;

/// Internal: `follower` = `factor`·`leader` + `offset`.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Mimic {
    pub follower: usize,
    pub leader: usize,
    pub factor: f64,
    pub offset: f64,
}

/// What the arm does if its driven joints make `motion`: each of the `mimics` follows its leader, whatever `motion`
/// says of it.
pub(crate) fn as_driven(motion: &Trajectory, mimics: &[Mimic]) -> Result<Trajectory, Error> {
    let source = |joint: usize| {
        let mimic = mimics.iter().find(|mimic| mimic.follower == joint);
        mimic.map_or((joint, 1.0, 0.0), |mimic| (mimic.leader, mimic.factor, mimic.offset))
    };
    motion.mimicked(&(0..motion.joints()).map(source).collect::<Vec<_>>())
}

impl Mimic {
    /// The follower's distance from where it should be is itself a motion, with limits on its position.
    pub(crate) fn broken(&self, motion: &Trajectory, limits: &Limits) -> Option<Finding> {
        let inside = tolerance::COUPLING - 2.0 * tolerance::POSITION_LIMIT;
        let range = Limits::new(1).with_position(-inside, inside).expect("the tolerance is a range");
        let proof = LimitsProof { limits: &range, dynamics: None, effort: Effort::default() };
        let Ok(distance) = self.distance(motion) else { return Some(self.doubt(limits)) };
        let record = proof.examine(&distance, &mut Scope::of(0..distance.pieces()), [false; 2]);
        if record.bound(Quantity::Position, 0).is_some_and(|bound| bound.range.magnitude() <= tolerance::COUPLING) {
            return None;
        }
        let worst = record.findings.iter().reduce(|worst, it| if it.is_worse_than(worst) { it } else { worst });
        Some(match worst {
            Some(it) if it.fault == Fault::Exceeded => {
                self.finding(Fault::Missed, limits, (it.piece, it.time), it.value.abs())
            }
            Some(it) => self.finding(Fault::Unproven, limits, (it.piece, it.time), f64::INFINITY),
            None => self.doubt(limits),
        })
    }

    /// The finding for a motion whose numbers are too large to tell.
    pub(crate) fn doubt(&self, limits: &Limits) -> Finding {
        self.finding(Fault::Unproven, limits, (0, 0.0), f64::INFINITY)
    }

    fn finding(&self, fault: Fault, limits: &Limits, place: (usize, f64), value: f64) -> Finding {
        let finding =
            Finding::new(fault, limits, (Quantity::Position, self.follower), place, value, tolerance::COUPLING);
        Finding { wanted: Some(format!("where {} has it", limits.axes()[self.leader].name())), ..finding }
    }

    fn distance(&self, motion: &Trajectory) -> Result<Trajectory, Error> {
        let (mut coefficients, mut bounds) = (Vec::new(), Vec::with_capacity(motion.pieces()));
        for (piece, ends) in motion.breaks().windows(2).enumerate() {
            let (mut size, mut power) = (self.offset.abs(), 1.0);
            let [own, led] = [self.follower, self.leader].map(|joint| motion.coefficients(piece, joint));
            for (index, (own, led)) in own.iter().zip(led).enumerate() {
                coefficients.push(own - self.factor * led - if index == 0 { self.offset } else { 0.0 });
                (size, power) = (size + (own.abs() + (self.factor * led).abs()) * power, power * (ends[1] - ends[0]));
            }
            let [own, led] = [self.follower, self.leader].map(|joint| uncertainty(motion, piece, joint)[0].abs());
            bounds.push([4.0 * f64::EPSILON * size + (own + self.factor.abs() * led) * (1.0 + 1e-12), 0.0, 0.0, 0.0]);
        }
        Ok(Trajectory::new(1, motion.breaks().to_vec(), coefficients)?.with_uncertainty(bounds))
    }
}
