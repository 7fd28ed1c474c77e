//! The `min` and `max` of `<ros2_control>` command interfaces, at which ros2_control clamps its commands.

use kinetempo_problem::loosened::described;
use kinetempo_trajectory::{Interval, Quantity};

use super::{Joint, Urdf};
use crate::syntax::words::quoted;
use crate::syntax::xml::Element;
use crate::{Error, Robot};

const INTERFACES: [(&str, Quantity); 5] = [
    ("position", Quantity::Position),
    ("velocity", Quantity::Velocity),
    ("acceleration", Quantity::Acceleration),
    ("jerk", Quantity::Jerk),
    ("effort", Quantity::Torque),
];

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
        let &(_, quantity) = INTERFACES.iter().find(|known| Some(known.0) == interface.attribute("name"))?;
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

impl Urdf {
    /// Narrows the joint's velocity, acceleration and jerk to its clamps. Those of position and effort are often left
    /// as an example had them, and would rule out most motions, so they only get a warning.
    pub(super) fn add_clamps(&self, robot: &mut Robot, index: usize, joint: &Joint) -> Result<(), Error> {
        for &Clamp { quantity, line, ref range } in &joint.clamps {
            let (axis, stated) = (robot.axes()[index].clone(), robot.limits().range(quantity, index));
            let outcome = match range {
                Err(text) => format!("at {}, which is not a number, so it is not applied", quoted(text)),
                Ok(range) if range.lower() <= stated.lower() && stated.upper() <= range.upper() => continue,
                &Ok(range) => {
                    let most = range.lower().abs().min(range.upper().abs());
                    let [clamped, own] = [range, stated].map(|range| described(&axis, quantity, range, 6));
                    if most > 0.0 && quantity.derivative_order().is_some_and(|order| order > 0) {
                        let narrowed = robot.limits().with_joint_range(
                            quantity,
                            index,
                            stated.lower().max(-most),
                            stated.upper().min(most),
                        );
                        robot.set_limits(narrowed.map_err(|error| Error::invalid(&self.file, line, error))?);
                        format!("to {clamped}, which is kept in place of its <limit> of {own}")
                    } else {
                        format!(
                            "to {clamped}, but its <limit> of {own} is what is kept; if the clamp is real, set `{}` under [limits]",
                            quantity.key()
                        )
                    }
                }
            };
            let message = format!("<ros2_control> clamps the {quantity} of {} {outcome}", quoted(&joint.name));
            robot.warnings.push(Error::invalid(&self.file, line, message).to_string());
        }
        Ok(())
    }
}
