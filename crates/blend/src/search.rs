//! The forward and the backward search.
//!
//! The paper steps by a linear prediction of the torque, and assumes that the torque falls as the
//! time grows. Where it does not, those steps never end. These are of a fixed ratio and counted, and
//! only a time that has been seen to fit is ever returned.

use kinetempo_numeric::bisect;

const RATIO: f64 = 1.25;
const MOST_FORWARD_STEPS: usize = 30;
const MOST_BACKWARD_STEPS: usize = 80;

/// Brings the two ends of a step within 10⁻⁶ of each other.
const BISECTIONS: usize = 18;

/// The first time above `start`, which does not fit, that does, if there is one up to `longest`.
pub(crate) fn forward(start: f64, longest: f64, mut fits: impl FnMut(f64) -> bool) -> Option<f64> {
    let long = std::iter::successors(Some(start * RATIO), |time| Some(time * RATIO))
        .take(MOST_FORWARD_STEPS)
        .take_while(|&time| time <= longest)
        .find(|&time| fits(time))?;
    Some(bisect([long / RATIO, long], BISECTIONS, |time| !fits(time))[1])
}

/// The shortest time down to which all tried from `start`, which fits, do.
pub(crate) fn backward(start: f64, mut fits: impl FnMut(f64) -> bool) -> f64 {
    let shorter = std::iter::successors(Some(start / RATIO), |time| Some(time / RATIO)).take(MOST_BACKWARD_STEPS);
    let long = shorter.take_while(|&time| fits(time)).last().unwrap_or(start);
    bisect([long / RATIO, long], BISECTIONS, |time| !fits(time))[1]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_searches_find_the_edge_and_end_where_there_is_none() {
        assert!((forward(1.0, f64::INFINITY, |time| time >= 3.0).unwrap() - 3.0).abs() < 1e-5);
        assert!((backward(9.0, |time| time >= 3.0) - 3.0).abs() < 1e-5);
        assert_eq!(forward(1.0, f64::INFINITY, |_| false), None);
        assert!(backward(1.0, |_| true) > 0.0);
    }
}
