//! The `min` and `max` of `<ros2_control>` command interfaces, at which ros2_control clamps its commands.

use std::path::Path;

use kinetempo_problem::loosened::described;
use kinetempo_trajectory::{Interval, Limits, Quantity};

use crate::Error;
use crate::robot::ROS_WORDS;
use crate::syntax::words::quoted;
use crate::syntax::xml::Element;
use crate::warning::Warning;

/// One command interface's range.
#[derive(Clone, Debug)]
pub(super) struct Clamp {
    quantity: Quantity,
    line: usize,
    /// Or the text that is not a number.
    range: Result<Interval, String>,
}

/// The clamps of a `<joint>` inside `<ros2_control>`.
pub(super) fn clamps(joint: Element<'_>) -> Vec<Clamp> {
    let is_on = |element: Element<'_>| {
        element
            .child("limits")
            .and_then(|limits| limits.attribute("enable"))
            .is_none_or(|flag| !flag.eq_ignore_ascii_case("false"))
    };
    let clamp = |interface: Element<'_>| {
        let &(_, quantity) = ROS_WORDS.iter().find(|known| Some(known.0) == interface.attribute("name"))?;
        let end = |name: &str, open: f64| match interface
            .children("param")
            .find(|param| param.attribute("name") == Some(name))
        {
            Some(param) => {
                param.text().parse().ok().filter(|end: &f64| !end.is_nan()).ok_or_else(|| param.text().to_owned())
            }
            None => Ok(open),
        };
        let range =
            end("min", f64::NEG_INFINITY).and_then(|lower| Ok(Interval::new(lower, end("max", f64::INFINITY)?)));
        Some(Clamp { quantity, line: interface.line(), range })
    };
    joint
        .children("command_interface")
        .filter(|&interface| is_on(joint) && is_on(interface))
        .filter_map(clamp)
        .collect()
}

impl Clamp {
    /// Narrows a `joint`'s velocity, acceleration or jerk to it. Clamps of position and effort are often left as an
    /// example had them, and would rule out most motions, so they only get the warning.
    pub(super) fn apply(&self, limits: &mut Limits, joint: usize, file: &Path) -> Result<Option<Warning>, Error> {
        let Self { quantity, line, ref range } = *self;
        let (axis, stated) = (limits.axes()[joint].clone(), limits.range(quantity, joint));
        let outcome = match range {
            Err(text) => format!("at {}, which is not a number, so it is not applied", quoted(text)),
            Ok(range) if range.lower() <= stated.lower() && stated.upper() <= range.upper() => return Ok(None),
            &Ok(range) => {
                let most = range.lower().abs().min(range.upper().abs());
                let [clamped, own] = [range, stated].map(|range| described(&axis, quantity, range, 6));
                if most > 0.0 && quantity.derivative_order().is_some_and(|order| order > 0) {
                    let (lower, upper) = (stated.lower().max(-most), stated.upper().min(most));
                    let narrowed = limits.clone().with_joint_range(quantity, joint, lower, upper);
                    *limits = narrowed.map_err(|error| Error::invalid(file, line, error))?;
                    format!("to {clamped}, which is kept in place of its <limit> of {own}")
                } else {
                    let remedy = format!("if the clamp is real, set `{}` under [limits]", quantity.key());
                    format!("to {clamped}, but its <limit> of {own} is what is kept; {remedy}")
                }
            }
        };
        let message = format!("<ros2_control> clamps the {quantity} of {} {outcome}", quoted(axis.name()));
        Ok(Some(Warning::invalid(file, line, message)))
    }
}
