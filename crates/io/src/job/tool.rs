//! A job's `[path]` of poses.

use kinetempo_paths::{Move, ToolPath};
use kinetempo_problem::Redundancy;
use kinetempo_trajectory::Axis;
use nalgebra::Unit;

use super::placement::placement;
use super::poses::Reader;
use super::robot::require_tip;
use super::{named, notes::Notes};
use crate::syntax::document::{Entry, Section};
use crate::syntax::words::{quoted, suggestion};
use crate::{Error, Robot, Route, ToolRoute, Units};

pub(super) const KEYS: &[&str] = &[
    "poses",
    "start",
    "moves",
    "position_tolerance",
    "rotation_tolerance",
    "max_rotation_deviation",
    "prescribe",
    "change_branch_at",
    "out_of_reach",
    "free_axis",
    "redundancy",
    "frame",
];

const AXES: &[(&str, [f64; 3])] = &[
    ("x", [1.0, 0.0, 0.0]),
    ("y", [0.0, 1.0, 0.0]),
    ("z", [0.0, 0.0, 1.0]),
    ("-x", [-1.0, 0.0, 0.0]),
    ("-y", [0.0, -1.0, 0.0]),
    ("-z", [0.0, 0.0, -1.0]),
];

const REDUNDANCIES: &[(&str, Redundancy)] = &[("centered", Redundancy::Centered), ("fastest", Redundancy::Fastest)];

const MOVES: &[(&str, Move)] = &[("line", Move::Line), ("arc", Move::Arc), ("parabola", Move::Parabola)];

pub(super) fn read(section: &Section<'_>, robot: Option<Robot>, notes: &mut Notes) -> Result<(Robot, Route), Error> {
    let (entry, units) = (section.require("poses")?, Units::read(section)?);
    section.forbid(&["waypoints", "shape", "unwrap"], "cannot stand beside `poses`")?;
    let robot = robot.ok_or_else(|| entry.error("needs a [robot]"))?;
    require_tip(&robot, &entry)?;
    if !robot.arm.couplings().is_empty() {
        return entry.blame(Err(kinetempo_problem::Error::CoupledToolPath));
    }
    let start = section.require("start")?;
    let values = named::in_order(&start, robot.axes(), 0, units, notes, Entry::finite)?;
    if values.len() != robot.axes().len() {
        return Err(start.error(format!("has {} values, but there are {} joints", values.len(), robot.axes().len())));
    }
    let start = values;

    let free_axis = section.read("free_axis", |entry| entry.choice(AXES))?.map(|axis| Unit::new_normalize(axis.into()));
    let frame = section.read("frame", |entry| placement(entry, units))?.unwrap_or_default();
    let poses = Reader { entry: &entry, robot: &robot, start: &start, units, frame, free_axis }.read(notes)?;
    let (listed, count) = (section.get("moves"), poses.list.len());
    let moves: Vec<Move> = match &listed {
        Some(moves) => moves.list()?.map(|kind| kind.choice(MOVES)).collect::<Result<_, _>>()?,
        None => vec![Move::Line; count - 1],
    };
    let mut route = ToolRoute::new(listed.as_ref().unwrap_or(&entry).blame(ToolPath::new(&poses.list, &moves))?, start);
    (route.with_orientation, route.free_axis, route.move_speeds) = (poses.has_orientation, free_axis, poses.speeds);
    if !route.with_orientation {
        section.forbid(&["max_rotation_deviation", "free_axis"], "applies only to poses that have an orientation")?;
    }
    read_choices(section, &mut route)?;
    notes.moves = moves;

    route.move_deviations = poses.deviations;
    match section.get("max_deviation") {
        Some(entry) if entry.is_list() => {
            lower_to(&mut route.move_deviations, by_move(&entry, &notes.moves, Entry::not_negative)?)
        }
        Some(entry) if !route.move_deviations.is_empty() => {
            lower_to(&mut route.move_deviations, vec![entry.not_negative()?; count - 1])
        }
        Some(entry) => route.max_deviation = entry.not_negative()?,
        None => {}
    }
    route.max_deviation = route.move_deviations.iter().copied().reduce(f64::min).unwrap_or(route.max_deviation);
    route.max_rotation_deviation = section.read("max_rotation_deviation", Entry::not_negative)?;
    route.path = entry.blame(route.path.rounded_within(&route.deviations_by_move()))?;
    route.prescribed =
        section.read("prescribe", |entry| prescribed(entry, robot.axes(), count, units))?.unwrap_or_default();
    Ok((robot, Route::Tool(Box::new(route))))
}

/// A list with a value for each of `moves`, as one for each step from a pose to the next.
pub(super) fn by_move<'a>(
    entry: &Entry<'a>,
    moves: &[Move],
    value: fn(&Entry<'a>) -> Result<f64, Error>,
) -> Result<Vec<f64>, Error> {
    let values: Vec<f64> = entry.list()?.map(|entry| value(&entry)).collect::<Result<_, _>>()?;
    if values.len() != moves.len() {
        let (found, needed) = (values.len(), moves.len());
        return Err(entry.error(format!("has {found} values, but needs one for each of the {needed} moves")));
    }
    let steps = |(value, &kind): (f64, &Move)| vec![value; if kind == Move::Line { 1 } else { 2 }];
    Ok(values.into_iter().zip(moves).flat_map(steps).collect())
}

/// Where both a column and the job give values, the lower holds.
pub(super) fn lower_to(values: &mut Vec<f64>, others: Vec<f64>) {
    values.resize(others.len(), f64::INFINITY);
    values.iter_mut().zip(others).for_each(|(value, other)| *value = value.min(other));
}

fn read_choices(section: &Section<'_>, route: &mut ToolRoute) -> Result<(), Error> {
    let numbers =
        [("position_tolerance", &mut route.position_tolerance), ("rotation_tolerance", &mut route.rotation_tolerance)];
    for (key, value) in numbers {
        *value = section.read(key, Entry::above_zero)?.unwrap_or(*value);
    }
    route.project =
        section.read("out_of_reach", |entry| entry.choice(&[("refuse", false), ("project", true)]))?.unwrap_or(false);
    route.redundancy = section.read("redundancy", |entry| entry.choice(REDUNDANCIES))?.unwrap_or_default();
    let inner = 2..route.path.poses().len() as u64;
    let index = |entry: Entry<'_>| match entry.whole()? {
        number if inner.contains(&number) => Ok(number as usize - 1),
        _ => Err(entry.error("must list poses between the first and the last, counted from 1")),
    };
    route.branch_changes =
        section.read("change_branch_at", |entry| entry.list()?.map(index).collect())?.unwrap_or_default();
    Ok(())
}

/// A table of joint names, each with one value for all poses or a list of one for each.
fn prescribed(entry: &Entry<'_>, axes: &[Axis], poses: usize, units: Units) -> Result<Vec<(usize, Vec<f64>)>, Error> {
    let of_joint = |(name, entry): (&str, Entry<'_>)| {
        let Some(joint) = axes.iter().position(|axis| axis.name() == name) else {
            let remedy = suggestion(name, axes.iter().map(Axis::name));
            return Err(entry.error(format!("is wrong: there is no joint {}; {remedy}", quoted(name))));
        };
        let values = if entry.is_list() { entry.numbers()? } else { vec![entry.finite()?; poses] };
        if values.len() != poses {
            return Err(entry.error(format!("has {} values, but there are {poses} poses", values.len())));
        }
        Ok((joint, values.into_iter().map(|value| units.to_si(axes[joint].slides(), value)).collect()))
    };
    entry.open()?.entries().map(of_joint).collect()
}
