//! Angles that were written wrapped into one turn.

use std::f64::consts::{FRAC_PI_2, TAU};

use kinetempo_kinematics::JointKind;
use kinetempo_trajectory::Amount;

use super::notes::Notes;
use crate::syntax::document::Section;
use crate::syntax::words::{quoted, suggestion};
use crate::{Error, Robot};

/// How near to a whole turn a step must be to get a warning, in radians: on a joint that is known to be continuous,
/// and on one of which nothing is known.
const NEAR_IF_CONTINUOUS: f64 = FRAC_PI_2;
const NEAR_IF_UNKNOWN: f64 = 0.25;

/// Follows the key `unwrap`. Without it, warns of the first step that looks like a wrap.
pub(super) fn apply(
    section: &Section<'_>,
    robot: &Robot,
    rows: &mut [Vec<f64>],
    notes: &mut Notes,
) -> Result<(), Error> {
    let (axes, kinds) = (robot.axes(), robot.chain().map(|chain| chain.joints()));
    let is_endless =
        |&joint: &usize| kinds.map_or(!axes[joint].slides(), |joints| joints[joint].kind() == JointKind::Continuous);
    let endless = (0..axes.len()).filter(is_endless);
    let Some(entry) = section.get("unwrap") else {
        let near = if kinds.is_some() { NEAR_IF_CONTINUOUS } else { NEAR_IF_UNKNOWN };
        for joint in endless {
            let mut steps = rows.windows(2).map(|pair| pair[1][joint] - pair[0][joint]).zip(2..);
            if let Some((step, waypoint)) = steps.find(|(step, _)| (step.abs() - TAU).abs() < near) {
                let message = format!(
                    "turns {} by {} on the way to waypoint {waypoint}, nearly a whole turn; if its angles are wrapped, \
                     add unwrap = true to [path], and if that is meant, unwrap = false",
                    quoted(axes[joint].name()),
                    Amount::new(step, "rad")
                );
                notes.warnings.push(section.require("waypoints")?.error(message));
            }
        }
        return Ok(());
    };
    let joints: Vec<usize> = match (entry.flag(), entry.list()) {
        (Ok(wanted), _) => endless.filter(|_| wanted).collect(),
        (_, Ok(names)) => {
            let turning = || axes.iter().filter(|axis| !axis.slides()).map(|axis| axis.name());
            let named = |name: &str| {
                let joint = axes.iter().position(|axis| axis.name() == name && !axis.slides());
                joint.ok_or_else(|| {
                    entry.error(format!("has no turning joint {}; {}", quoted(name), suggestion(name, turning())))
                })
            };
            names.map(|name| named(name.text()?)).collect::<Result<_, _>>()?
        }
        _ => return Err(entry.error("must be true, false, or a list of joint names")),
    };
    if joints.is_empty() && entry.flag() == Ok(true) {
        notes.warnings.push(entry.error("is true, but no joint is continuous; list the joints to unwrap by name"));
    }
    for joint in joints {
        for row in 1..rows.len() {
            rows[row][joint] -= TAU * ((rows[row][joint] - rows[row - 1][joint]) / TAU).round();
        }
    }
    Ok(())
}
