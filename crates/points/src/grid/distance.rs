//! A bound on how far the curve through some points is from the planned one, at every instant.
//!
//! Within a step, time is mapped linearly onto the motion's clock. The difference of the two curves is then a polynomial
//! between any two of the motion's breaks, and is no longer than the longest of its Bernstein controls.

use kinetempo_numeric::polynomial::{self, MAX_COEFFICIENTS};
use kinetempo_trajectory::{Point, Trajectory};

use super::smoothed::Smoothed;
use crate::error::Error;

/// A step is bounded in at least so many parts, since the controls of a long one lie far outside it.
const PARTS: usize = 4;

/// Far more than the rounding of the bound, as a share of it.
const ROUNDING: f64 = 1e-4;

/// The steps between `points`, which are at these `knots`, that may be further from the motion than `allowed`.
pub(super) fn steps_beyond(
    allowed: f64,
    smoothed: &Smoothed<'_>,
    knots: &[usize],
    points: &[Point],
) -> Result<Vec<usize>, Error> {
    let (motion, rebuilt) = (smoothed.motion, Trajectory::through(smoothed.motion.joints(), points)?);
    let (terms, mut cuts) = (1 + motion.degree().max(rebuilt.degree()), Vec::new());
    let is_beyond = |&step: &usize| {
        let (run, seconds) = (smoothed.run_from(knots[step]), rebuilt.breaks()[step + 1] - rebuilt.breaks()[step]);
        let [from, to] = [step, step + 1].map(|end| smoothed.planned(run, knots[end] as f64));
        let breaks = &motion.breaks()[motion.breaks().partition_point(|&time| time <= from)..];
        cuts.clear();
        cuts.extend(breaks.iter().take_while(|&&time| time < to));
        cuts.extend((0..=PARTS).map(|part| from + (to - from) * part as f64 / PARTS as f64));
        cuts.sort_by(f64::total_cmp);
        cuts.windows(2).any(|ends| {
            // Beyond the ends of its run, the motion stands still.
            let [start, end] = [ends[0], ends[1]].map(|time| time.clamp(run.start, run.end));
            let (piece, rate) = (motion.piece_at(start.midpoint(end)), seconds / (to - from));
            let mut squares = [0.0; MAX_COEFFICIENTS];
            for joint in 0..motion.joints() {
                let on_part = |coefficients: &[f64], start: f64, width: f64| {
                    let mut own = [0.0; MAX_COEFFICIENTS];
                    own[..coefficients.len()].copy_from_slice(coefficients);
                    polynomial::substitute(&mut own[..coefficients.len()], start, width);
                    own
                };
                let mut off =
                    on_part(rebuilt.coefficients(step, joint), (ends[0] - from) * rate, (ends[1] - ends[0]) * rate);
                let planned = on_part(motion.coefficients(piece, joint), start - motion.breaks()[piece], end - start);
                off.iter_mut().zip(planned).for_each(|(off, planned)| *off -= planned);
                polynomial::to_bernstein(&mut off[..terms]);
                squares.iter_mut().zip(off).for_each(|(square, off)| *square += off * off);
            }
            !squares.iter().all(|square| square.sqrt() <= allowed * (1.0 - ROUNDING))
        })
    };
    Ok((0..knots.len() - 1).filter(is_beyond).collect())
}
