//! A job's `[limits]`.

use std::path::Path;

use kinetempo_problem::loosened::loosened;
use kinetempo_trajectory::{DcMotor, Interval, Limits, Mismatch, PerJoint, Quantity};

use super::named::{self, OTHER};
use super::notes::Notes;
use super::robot::require_tip;
use super::tool::{by_move, lower_to};
use crate::syntax::document::{Entry, Section};
use crate::syntax::words::{listed, nearest};
use crate::warning::Warning;
use crate::{Error, LimitsFile, Robot, ToolRoute};

const PLACEHOLDER: &str = "placeholder_acceleration";

pub(super) fn keys() -> Vec<&'static str> {
    quantities()
        .map(Quantity::key)
        .chain(["file", "default_scaling", "back_emf", "motor", "scale", PLACEHOLDER])
        .collect()
}

/// All that a job can limit, starting with the position.
pub(super) fn quantities() -> impl Iterator<Item = Quantity> {
    Quantity::ALL.iter().chain(Quantity::OF_THE_TOOL).copied()
}

/// The number of joints, if a limit is given as a list.
pub(super) fn joint_count(section: &Section<'_>) -> Option<usize> {
    section
        .entries()
        .filter(|(key, entry)| entry.is_list() && *key != Quantity::ToolSpeed.key())
        .find_map(|(_, entry)| entry.list().ok().map(|list| list.len()))
}

pub(super) fn read(
    section: Option<&Section<'_>>,
    robot: &Robot,
    mut tool: Option<&mut ToolRoute>,
    job: &Path,
    notes: &mut Notes,
) -> Result<Limits, Error> {
    let mut limits = robot.limits();
    if let Some(section) = section {
        limits = with_file(section, robot, limits, notes)?;
        limits = with_motors(section, limits, notes)?;
        let below = limits.clone();
        for &quantity in Quantity::ALL {
            if let Some(entry) = section.get(quantity.key()) {
                limits = with_entry(&entry, quantity, limits, notes)?;
            }
        }
        for change in loosened(&below, &limits) {
            notes.warnings.push(section.require(change.quantity.key())?.error(change));
        }
        if let Some(entry) = section.get(PLACEHOLDER) {
            limits = with_placeholder(&entry, limits, notes)?;
        }
        limits = with_tool(section, robot, limits, tool.as_deref_mut(), notes)?;
        if let Some(entry) = section.get("scale") {
            scale_by(&entry, &mut limits, tool, notes)?;
        }
    }
    let friction = robot.dynamics().map_or(&[][..], |model| model.coulomb_friction());
    let has_step = |(quantity, joint, _)| {
        limits.drive_weights(quantity, joint).is_some_and(|weights| weights.torque_rate != 0.0)
            && friction.get(joint).is_some_and(|&friction| friction > 0.0)
    };
    if limits.iter().any(has_step) {
        let warning = "dry friction steps when a joint reverses, and limits on the torque's rate leave those steps out";
        notes.warnings.push(Warning::invalid(job, None, warning));
    }
    match limits.check_fit(limits.joints(), robot.dynamics().map(|model| model.joints())) {
        Err(Mismatch::NoDynamics(quantity)) => {
            let (key, why) = (quantity.key(), robot.missing_dynamics().unwrap_or_default());
            let message =
                format!("needs the robot's inertias, but {why}; describe them, or set `{key} = inf` under [limits]");
            Err(match section.and_then(|section| section.get(key)) {
                Some(entry) => entry.error(message),
                None => Error::invalid(job, None, format!("the robot's {quantity} limit {message}")),
            })
        }
        _ => Ok(limits),
    }
}

fn with_file(section: &Section<'_>, robot: &Robot, limits: Limits, notes: &mut Notes) -> Result<Limits, Error> {
    let Some(path) = section.read("file", Entry::path)? else {
        section.forbid(&["default_scaling"], "applies only to a limits `file`")?;
        return Ok(limits);
    };
    let file = LimitsFile::read(&path)?.for_robot(robot);
    let limits = file.laid_over(limits, &mut notes.warnings)?;
    let (wanted, (velocity, acceleration)) = (section.read("default_scaling", Entry::flag)?, file.default_scaling());
    if wanted.is_none() && (velocity, acceleration) != (1.0, 1.0) {
        notes.warnings.push(file.error(format!(
            "it has default scaling factors of {velocity} for velocity and {acceleration} for acceleration, which are not \
             applied; set `default_scaling = true` under [limits] to apply them"
)));
    }
    notes.files.push(path);
    if wanted == Some(true) { file.scale(limits) } else { Ok(limits) }
}

/// A `route` of poses takes the limits that it has fields for.
fn with_tool(
    section: &Section<'_>,
    robot: &Robot,
    mut limits: Limits,
    mut route: Option<&mut ToolRoute>,
    notes: &mut Notes,
) -> Result<Limits, Error> {
    for (quantity, entry) in Quantity::OF_THE_TOOL.iter().filter_map(|&it| Some((it, section.get(it.key())?))) {
        let is_by_move = quantity == Quantity::ToolSpeed && entry.is_list();
        if let Some(route) = route.as_deref_mut().filter(|_| is_by_move) {
            lower_to(&mut route.move_speeds, by_move(&entry, &notes.moves, Entry::above_zero)?);
            continue;
        }
        match route.as_deref_mut().and_then(|route| route.limit_mut(quantity)) {
            Some(own) => *own = entry.above_zero()?,
            None if is_by_move && notes.is_for_check => notes.leave_unchecked("move_speeds"),
            None if is_by_move => return Err(entry.error("can differ from move to move only on a path of `poses`")),
            None if entry.above_zero()?.is_infinite() => {}
            None => {
                let chain =
                    robot.chain().ok_or_else(|| entry.error("needs a [robot], whose geometry tells where the tool is"));
                match chain.and_then(|chain| require_tip(robot, &entry).map(|()| chain)) {
                    Ok(chain) => limits = entry.blame(limits.with_tool_limit(chain, quantity, entry.number()?))?,
                    Err(error) if notes.is_for_check => {
                        notes.warnings.push(error.and("it is not checked"));
                        notes.unchecked.push(quantity.key());
                    }
                    Err(error) => return Err(error),
                }
            }
        }
    }
    Ok(limits)
}

fn scale_by(
    entry: &Entry<'_>,
    limits: &mut Limits,
    mut route: Option<&mut ToolRoute>,
    notes: &mut Notes,
) -> Result<(), Error> {
    if !entry.is_table() {
        return Err(entry.error("must name each limit, as in { velocity = 0.25, acceleration = 0.25 }"));
    }
    let section = entry.section(&quantities().skip(1).map(Quantity::key).collect::<Vec<_>>())?;
    for (quantity, entry) in quantities().filter_map(|it| Some((it, section.get(it.key())?))) {
        if !entry.blame(scale(limits, route.as_deref_mut(), quantity, entry.number()?))? && !notes.is_for_check {
            notes.warnings.push(entry.error(format!("has no effect, since there is no {quantity} limit")));
        }
    }
    Ok(())
}

/// Multiplies the limits on `quantity` by `factor`, also those of `route`, and says whether there are any.
pub(super) fn scale(
    limits: &mut Limits,
    route: Option<&mut ToolRoute>,
    quantity: Quantity,
    factor: f64,
) -> Result<bool, kinetempo_trajectory::Error> {
    *limits = limits.clone().scaled(quantity, factor)?;
    let mut own: Vec<&mut f64> = match (route, quantity) {
        (Some(route), Quantity::ToolSpeed) => route.move_speeds.iter_mut().chain([&mut route.tool_speed]).collect(),
        (route, _) => route.and_then(|route| route.limit_mut(quantity)).into_iter().collect(),
    };
    own.iter_mut().for_each(|limit| **limit *= factor);
    Ok(limits.is_limited(quantity) || own.iter().any(|limit| limit.is_finite()))
}

/// Gives a made-up acceleration limit to the joints that have none from anywhere, and says so.
fn with_placeholder(entry: &Entry<'_>, mut limits: Limits, notes: &mut Notes) -> Result<Limits, Error> {
    let (value, axes) = (entry.positive()?, limits.axes().to_vec());
    let open: Vec<usize> =
        (0..axes.len()).filter(|&joint| limits.range(Quantity::Acceleration, joint) == Interval::ALL).collect();
    for &joint in &open {
        limits = entry.blame(limits.with_joint_range(Quantity::Acceleration, joint, -value, value))?;
    }
    if !open.is_empty() {
        let names = listed(open.iter().map(|&joint| axes[joint].name()));
        let message = format!(
            "is in use: {value} is a made-up acceleration limit for {names}, and the proof says nothing of the real \
             one; set `acceleration` or a limits `file` before the arm moves"
        );
        notes.warnings.push(entry.error(message));
    }
    Ok(limits)
}

fn with_motors(section: &Section<'_>, mut limits: Limits, notes: &mut Notes) -> Result<Limits, Error> {
    let axes = limits.axes().to_vec();
    for (limit, constants) in [("stall_torque", "back_emf"), ("voltage", "motor")] {
        match (section.get(limit), section.get(constants)) {
            (Some(entry), None) => return Err(entry.error(format!("needs `{constants}` beside it"))),
            (None, Some(entry)) => return Err(entry.error(format!("limits nothing without `{limit}` beside it"))),
            _ => {}
        }
    }
    if let Some(entry) = section.get("back_emf") {
        limits = entry.blame(limits.with_back_emf(named::per_joint(&entry, &axes, OTHER, notes)?))?;
    }
    if let Some(entry) = section.get("motor") {
        let motor = entry.section(&["resistance", "inductance", "torque_constant"])?;
        let mut each = |entry: Entry<'_>| {
            entry.blame(named::per_joint(&entry, &axes, OTHER, notes)?.expand("the motors", axes.len()))
        };
        let (resistance, constant) = (each(motor.require("resistance")?)?, each(motor.require("torque_constant")?)?);
        let inductance = motor.get("inductance").map_or_else(|| Ok(vec![0.0; limits.joints()]), each)?;
        let motors: Result<Vec<_>, _> =
            (0..limits.joints()).map(|j| DcMotor::new(resistance[j], inductance[j], constant[j])).collect();
        limits = entry.blame(motors.and_then(|motors| limits.with_motors(&motors)))?;
    }
    Ok(limits)
}

/// A limit as a number, a list, or a table of `min` and `max`, of which one may be left as it is.
fn with_entry(entry: &Entry<'_>, quantity: Quantity, limits: Limits, notes: &mut Notes) -> Result<Limits, Error> {
    let axes = limits.axes().to_vec();
    let converted = [Quantity::Position, Quantity::Velocity, Quantity::Acceleration];
    let order = converted.iter().position(|&own| own == quantity).unwrap_or(OTHER);
    let mut per_joint = |entry: &Entry<'_>| named::per_joint(entry, &axes, order, notes);
    let is_end = |name: &str| nearest(name, ["min", "max"]).is_some() && axes.iter().all(|axis| axis.name() != name);
    let is_by_joint = entry.named().is_some_and(|named| !named.is_empty() && !named.iter().any(|it| is_end(it.0)));
    if !entry.is_table() || is_by_joint {
        // A list here would read as ±limit, which [lower, upper] is too easily taken for.
        if quantity == Quantity::Position && (entry.is_list() || is_by_joint) {
            return Err(entry.error("must be { min = …, max = … }"));
        }
        return entry.blame(limits.with(quantity, per_joint(entry)?));
    }
    let ends = entry.section(&["min", "max"])?;
    let (lower, upper): (Vec<f64>, Vec<f64>) = (0..limits.joints())
        .map(|joint| limits.range(quantity, joint))
        .map(|range| (range.lower(), range.upper()))
        .unzip();
    let mut end =
        |key: &str, before: Vec<f64>| Ok::<PerJoint, Error>(ends.read(key, &mut per_joint)?.unwrap_or(before.into()));
    entry.blame(limits.with_range(quantity, end("min", lower)?, end("max", upper)?))
}
