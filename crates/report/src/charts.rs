//! Each quantity over time, and the phase plane.

use kinetempo_plot::{Error, Figure, Panel};
use kinetempo_trajectory::{Axis, Quantity, ToolKind};

use crate::samples::Samples;

pub(crate) fn label(axis: &Axis) -> String {
    axis.name().chars().take(60).map(|c| if c.is_control() { '\u{fffd}' } else { c }).collect()
}

/// The positions, and then each limited quantity as a share of its limit, so that all joints fit one chart.
pub(crate) fn quantities(samples: &Samples<'_>) -> Result<String, Error> {
    let limits = samples.motion.limits();
    let over_time = |panel: Panel, quantity: Quantity, shown: &dyn Fn(usize, f64) -> f64| {
        limits.axes().iter().enumerate().fold(panel, |panel, (joint, axis)| {
            let point = |sample: usize| {
                Some((samples.states[sample].time, shown(joint, samples.value(sample, quantity, joint)?)))
            };
            panel.line(label(axis), (0..samples.states.len()).filter_map(point))
        })
    };
    let mut panels = vec![over_time(Panel::new("position", "t (s)", "rad or m"), Quantity::Position, &|_, q| q)];
    for &quantity in Quantity::ALL.iter().filter(|&&quantity| limits.is_limited(quantity)) {
        let percent = |joint: usize, value: f64| {
            let range = limits.range(quantity, joint);
            let middle = if quantity == Quantity::Position { 0.5 * (range.lower() + range.upper()) } else { 0.0 };
            let end = if value < middle { range.lower() } else { range.upper() };
            if end.is_finite() { 100.0 * (value - middle) / (end - middle).abs() } else { f64::NAN }
        };
        let panel = Panel::new(format!("{quantity} against its limits"), "t (s)", "% of the limit");
        panels.push(over_time(panel.limit(100.0).limit(-100.0), quantity, &percent));
    }
    panels.extend(limits.tool_kinds().map(|kind| of_the_tool(samples, kind)));
    Figure::new(1, panels).svg()
}

/// One of the tool's values in its own unit, with its limit.
fn of_the_tool(samples: &Samples<'_>, kind: ToolKind) -> Panel {
    let (limits, quantity) = (samples.motion.limits(), kind.quantity());
    let limit = limits.range(quantity, 0).upper();
    let times = || samples.states.iter().map(|state| state.time).enumerate();
    let curve = times().filter_map(|(sample, time)| Some((time, kind.value(&samples.tip(sample)?))));
    let panel = Panel::new(quantity.to_string(), "t (s)", limits.bearer(quantity, 0).unit(quantity));
    let panel = panel.line("the tip", curve);
    if kind.is_by_move() {
        let by_move = times().map(|(sample, time)| (time, limit / samples.slowness(sample)));
        return panel.dashed("limit", by_move.filter(|point| point.1.is_finite()));
    }
    if kind.rate_of().is_some() { panel.limit(limit).limit(-limit) } else { panel.limit(limit) }
}

/// The speed along the joint path over the distance covered, and the most that the velocity limits allow.
pub(crate) fn phase_plane(samples: &Samples<'_>) -> Result<String, Error> {
    let (limits, mut distance, mut before) = (samples.motion.limits(), 0.0, (0.0, 0.0));
    let (mut speeds, mut ceiling) = (Vec::new(), Vec::new());
    for state in &samples.states {
        let speed = state.velocity.iter().map(|velocity| velocity * velocity).sum::<f64>().sqrt();
        distance += 0.5 * (speed + before.1) * (state.time - before.0);
        before = (state.time, speed);
        let shares = state.velocity.iter().enumerate().map(|(joint, &it)| limits.share(Quantity::Velocity, joint, it));
        speeds.push((distance, speed));
        ceiling.push((distance, speed / shares.fold(0.0, f64::max)));
    }
    let top = 1.3 * speeds.iter().fold(1e-300, |most, point| point.1.max(most));
    let mut panel = Panel::new("", "distance along the joint path (rad)", "speed (rad/s)").line("motion", speeds);
    if limits.is_limited(Quantity::Velocity) {
        panel = panel.dashed("velocity limits", ceiling);
    }
    Figure::new(1, [panel.between(0.0, top)]).svg()
}
