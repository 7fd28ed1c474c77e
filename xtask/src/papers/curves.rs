//! Sampling motions for figures.

use anyhow::Result;
use kinetempo::dynamics::TorqueRate;
use kinetempo::{Dynamics, Trajectory};
use kinetempo_plot::Panel;

pub(super) type Curve = Vec<(f64, f64)>;

/// `steps` + 1 evenly spaced numbers.
pub(super) fn evenly(from: f64, to: f64, steps: usize) -> impl Iterator<Item = f64> + Clone {
    (0..=steps).map(move |step| from + (to - from) * step as f64 / steps as f64)
}

/// Each piece with times into it, both ends included, so that jumps are drawn upright.
fn instants(motion: &Trajectory) -> impl Iterator<Item = (usize, f64)> {
    motion.breaks().windows(2).enumerate().flat_map(|(piece, ends)| {
        let duration = ends[1] - ends[0];
        evenly(0.0, duration, (400.0 * duration / motion.duration()).ceil().max(1.0) as usize)
            .map(move |elapsed| (piece, elapsed))
    })
}

/// A joint's derivative of this `order` over time.
pub(super) fn derivative(motion: &Trajectory, order: usize, joint: usize) -> Curve {
    let value = |piece, elapsed| motion.derivative_in(piece, order, elapsed).nth(joint).unwrap_or_default();
    instants(motion).map(|(piece, elapsed)| (motion.breaks()[piece] + elapsed, value(piece, elapsed))).collect()
}

/// A joint's torque over time, and its rate.
pub(super) fn torque(motion: &Trajectory, model: &Dynamics, joint: usize) -> Result<[Curve; 2]> {
    let (mut evaluator, mut curves) = (TorqueRate::new(model), [Vec::new(), Vec::new()]);
    for (piece, elapsed) in instants(motion) {
        let [q, v, a, jerk] = [0, 1, 2, 3].map(|order| motion.derivative_in(piece, order, elapsed).collect::<Vec<_>>());
        let (time, torque) = (motion.breaks()[piece] + elapsed, evaluator.torque(&q, &v, &a, &jerk)?[joint]);
        curves[0].push((time, torque.value()));
        curves[1].push((time, torque.derivative()));
    }
    Ok(curves)
}

/// A chart over time with a line for each of `joints`, and guides at ±`limit`.
pub(super) fn joints_panel(
    [title, unit]: [&str; 2],
    joints: impl IntoIterator<Item = usize>,
    limit: f64,
    curve: impl Fn(usize) -> Result<Curve>,
) -> Result<Panel> {
    let panel = Panel::new(title, "time (s)", unit).limit(limit).limit(-limit);
    joints.into_iter().try_fold(panel, |panel, joint| Ok(panel.line(format!("joint {}", joint + 1), curve(joint)?)))
}

/// The lowest and the highest value of `curve`.
pub(super) fn extremes(curve: &[(f64, f64)]) -> (f64, f64) {
    curve.iter().fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), point| (low.min(point.1), high.max(point.1)))
}

/// The largest size of a value of `curve`.
pub(super) fn peak(curve: &[(f64, f64)]) -> f64 {
    let (low, high) = extremes(curve);
    high.max(-low)
}
