//! Poses as people have them: in which columns, and how the orientation is written.

use kinetempo_paths::ToolPath;
use kinetempo_trajectory::Axis;
use nalgebra::{Isometry3, Quaternion, Unit as UnitVector, UnitQuaternion, Vector3};

use super::notes::Notes;
use super::placement::LARGEST_ANGLE;
use super::source::Source;
use crate::path::joints::as_headed;
use crate::path::matching::{column_named, match_columns, value_columns};
use crate::path::move_limits::{MoveLimit, check_unread, possible_limits};
use crate::path::units::unit_of;
use crate::syntax::document::Entry;
use crate::syntax::table::{Table, simplified};
use crate::syntax::units::Unit;
use crate::warning::Warning;
use crate::{Error, Robot, Units};

/// How far the length of a quaternion or a direction may be from 1. More is a mix-up of columns, not rounding.
const LENGTH_TOLERANCE: f64 = 0.01;

/// A pose this many metres from the base, and ten times beyond the arm's length, is in millimetres.
const SUSPICIOUS_DISTANCE: f64 = 20.0;

/// `start` speaks for another reading of the first pose if it is within this angle of that, and so many times further
/// from the pose as it is read.
const NEAR: f64 = 0.5;
const FURTHER: f64 = 4.0;

const POSITIONS: [[&str; 3]; 4] = [
    ["x", "y", "z"],
    ["pos_x", "pos_y", "pos_z"],
    ["position_x", "position_y", "position_z"],
    ["pose_position_x", "pose_position_y", "pose_position_z"],
];

const QUATERNION: [&str; 4] = ["qx", "qy", "qz", "qw"];

/// The headings of each way to write an orientation.
const ORIENTATIONS: [(Form, &[&str]); 7] = [
    (Form::Quaternion, &QUATERNION),
    (Form::Quaternion, &["quat_x", "quat_y", "quat_z", "quat_w"]),
    (Form::Quaternion, &["orientation_x", "orientation_y", "orientation_z", "orientation_w"]),
    (Form::Quaternion, &["pose_orientation_x", "pose_orientation_y", "pose_orientation_z", "pose_orientation_w"]),
    (Form::RollPitchYaw, &["roll", "pitch", "yaw"]),
    (Form::RotationVector, &["rx", "ry", "rz"]),
    (Form::Direction, &["i", "j", "k"]),
];

const FORMS: &str = "head the columns x, y, z and then qx, qy, qz, qw in any order; roll, pitch, yaw; rx, ry, rz for a \
                     rotation vector; or i, j, k with a `free_axis`";

const LIMITS: &str = "head a move's limits like `tool_speed (mm/s)` or `max_deviation (mm)`";

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Position,
    Quaternion,
    /// A quaternion under headings that do not say which part is the scalar.
    Unnamed,
    RollPitchYaw,
    RotationVector,
    Direction,
}

pub(super) struct Poses {
    /// In the root link's frame.
    pub(super) list: Vec<Isometry3<f64>>,
    pub(super) has_orientation: bool,
    /// For each move, what the row of its last pose says; empty without such a column.
    pub(super) speeds: Vec<f64>,
    pub(super) deviations: Vec<f64>,
}

pub(super) struct Reader<'a> {
    pub(super) entry: &'a Entry<'a>,
    pub(super) robot: &'a Robot,
    pub(super) start: &'a [f64],
    pub(super) units: Units,
    /// The frame that the poses are in.
    pub(super) frame: Isometry3<f64>,
    pub(super) free_axis: Option<UnitVector<Vector3<f64>>>,
}

impl Reader<'_> {
    pub(super) fn read(&self, notes: &mut Notes) -> Result<Poses, Error> {
        notes.units = self.units;
        let (form, rows, [speeds, deviations]) = match Source::read(self.entry, notes)? {
            Source::Table(table, _) => self.table(&table, notes)?,
            Source::Message(..) => unreachable!("only waypoints are read from a message"),
            Source::Inline(_) if self.entry.list().is_ok_and(|mut rows| rows.any(|row| !is_in_order(&row))) => {
                return Err(self
                    .entry
                    .error("has names in only some poses, and not in the usual order; give all the same names"));
            }
            Source::Inline(mut rows) => {
                rows.iter_mut().flat_map(|row| row.iter_mut().take(3)).for_each(|it| *it = self.units.to_si(true, *it));
                (self.form_of_width(rows[0].len())?, rows, Default::default())
            }
        };
        let width = rows[0].len();
        let pose = |(row, number): (&Vec<f64>, usize)| match row.len() {
            own if own == width => self.pose(form, row, number),
            own => Err(self.entry.error(format!("has {own} values in pose {number}, but {width} in pose 1"))),
        };
        let mut list: Vec<_> = rows.iter().zip(1..).map(pose).collect::<Result<_, _>>()?;
        self.check_reach(&list)?;
        self.check_reading(form, &rows[0], &list[0])?;
        if let (Form::Direction, Some(axis)) = (form, self.free_axis) {
            let reversed = |pose: usize| {
                self.entry
                    .error(format!("turns the tool right round on the way to pose {}; add a pose between", pose + 1))
            };
            ToolPath::take_out_spin(&mut list, axis).map_err(reversed)?;
        }
        Ok(Poses { list, has_orientation: form != Form::Position, speeds, deviations })
    }

    fn form_of_width(&self, width: usize) -> Result<Form, Error> {
        match width {
            3 => Ok(Form::Position),
            7 => Ok(Form::Quaternion),
            6 if self.free_axis.is_some() => Ok(Form::Direction),
            6 => Err(self.entry.error(format!(
                "has 6 values in a pose, which could be angles, a rotation vector or a direction; in a table, {FORMS}"
            ))),
            _ => Err(self
                .entry
                .error(format!("has {width} values in a pose, but needs x, y, z, qx, qy, qz, qw, or only x, y, z"))),
        }
    }

    /// The form, the rows in metres and radians, and the columns of speeds and deviations.
    #[allow(clippy::type_complexity)]
    fn table(&self, whole: &Table, notes: &mut Notes) -> Result<(Form, Vec<Vec<f64>>, [Vec<f64>; 2]), Error> {
        let table = &without_limits(whole);
        let joints: Vec<&str> = self.robot.axes().iter().map(Axis::name).collect();
        refuse_unknown_limits(table, &joints)?;
        let (form, names, columns) = self.columns(table, &mut notes.warnings)?;
        notes.warnings.extend(check_unread(table, &columns, &joints, LIMITS)?);
        let (mut rows, mut applied) = (vec![Vec::new(); table.lines.len()], Vec::from_iter(self.units.angle));
        let mut is_in_metres = true;
        for (index, column) in columns.into_iter().enumerate() {
            let (is_angle, values) =
                (index >= 3 && matches!(form, Form::RollPitchYaw | Form::RotationVector), table.numbers(column)?);
            let unit = if index < 3 || is_angle {
                unit_of(table, column, &names[index], !is_angle, self.units)?
            } else {
                None
            };
            let looks_like_degrees = unit.is_none() && values.iter().any(|angle| angle.abs() > LARGEST_ANGLE);
            if is_angle && form == Form::RotationVector && (looks_like_degrees || unit == Some(Unit::Degree)) {
                return Err(table.error("rx, ry and rz in degrees could be a rotation vector or Euler angles; give a rotation vector in radians, or head angles roll, pitch and yaw"));
            } else if is_angle && looks_like_degrees {
                return Err(table.error(format!(
                    "column {} looks like degrees; if it is, add angle_unit = \"deg\" to [path]",
                    table.column_name(column)
                )));
            }
            is_in_metres &= index >= 3 || unit.is_none_or(|unit| unit == Unit::Metre);
            applied.extend(unit);
            rows.iter_mut()
                .zip(values)
                .for_each(|(row, &value)| row.push(unit.map_or(value, |unit| unit.to_si(value))));
        }
        notes.warnings.extend(whole.remarks.doubt(&whole.file, &applied, None));
        notes.units = applied.into_iter().fold(self.units, Units::and);
        Ok((form, rows, [MoveLimit::Speed.read(whole, is_in_metres)?, MoveLimit::Deviation.read(whole, is_in_metres)?]))
    }

    /// The form of a table that has no limits, and the names and the columns of its poses.
    fn columns(&self, table: &Table, warnings: &mut Vec<Warning>) -> Result<(Form, Vec<String>, Vec<usize>), Error> {
        let (mut form, names) = self.headings(table)?;
        let mut names: Vec<String> = names.into_iter().map(str::to_owned).collect();
        let values = value_columns(table);
        if values.len() == names.len() {
            if form == Form::Unnamed
                && let Some(parts) = lettered(table, &values, &["x", "y", "z", "w"])
            {
                names.splice(3.., parts);
                form = Form::Quaternion;
            }
            let orientation = names[3..].iter().map(|name| column_named(table, name)).collect::<Result<Vec<_>, _>>()?;
            let rest: Vec<usize> = values.into_iter().filter(|&column| !orientation.contains(&Some(column))).collect();
            if let Some(parts) = lettered(table, &rest, &["x", "y", "z"]) {
                names.splice(..3, parts);
            }
        }
        let columns = match_columns(table, &names.iter().map(String::as_str).collect::<Vec<_>>(), warnings)?;
        let is_scalar = |&column: &usize| table.headings.get(column).is_some_and(|it| simplified(&it.name) == "w");
        if form == Form::Unnamed && is_scalar(&columns[3]) {
            return Err(table.error("the quaternion seems to have the scalar first; head the columns qw, qx, qy, qz"));
        }
        Ok((form, names, columns))
    }

    /// The form of a table, and the usual names of its columns.
    fn headings(&self, table: &Table) -> Result<(Form, Vec<&'static str>), Error> {
        let count = |names: &[&str]| {
            names.iter().map(|name| Ok(usize::from(column_named(table, name)?.is_some()))).sum::<Result<usize, Error>>()
        };
        let mut position = POSITIONS[0];
        for names in POSITIONS.into_iter().rev() {
            position = if count(&names)? == 3 { names } else { position };
        }
        let (mut named, mut incomplete) = (Vec::new(), None);
        for (form, names) in ORIENTATIONS {
            named.extend((count(names)? == names.len()).then_some((form, names)));
            if form != Form::Quaternion && count(names)? == 2 {
                incomplete = Some(names.join(", "));
            }
        }
        let width = value_columns(table).len();
        if let Some(names) = incomplete.filter(|_| named.is_empty() && width < 7) {
            return Err(table.error(format!("the header has only two of the columns {names}")));
        }
        let (form, orientation): (_, &[&str]) = match named[..] {
            [first @ (Form::Quaternion, _), ..] => first,
            // Headings such as rx, ry, rz, rw.
            [(form, _)] if form != Form::RollPitchYaw && width == 7 && ends_in_quaternions(table) => {
                (Form::Unnamed, &QUATERNION)
            }
            [first] => first,
            [(_, first), (_, second), ..] => {
                return Err(table.error(format!(
                    "both {} and {} give the orientation; keep one",
                    first.join(", "),
                    second.join(", ")
                )));
            }
            [] if count(&["qw"])? == 0 && width <= 3 + usize::from(table.headings.is_empty()) => (Form::Position, &[]),
            [] if width == 6 && table.headings.is_empty() => (self.form_of_width(6)?, &["i", "j", "k"]),
            [] if width == 6 && count(&QUATERNION)? == 0 => {
                return Err(table.error(format!("the header does not say how the orientation is written; {FORMS}")));
            }
            [] => (if table.headings.is_empty() { Form::Quaternion } else { Form::Unnamed }, &QUATERNION),
        };
        if form == Form::Direction && self.free_axis.is_none() {
            return Err(table.error(
                "i, j and k give the direction of one axis of the tool; say which with free_axis = \"z\" in [path]",
            ));
        }
        Ok((form, [&position, orientation].concat()))
    }

    fn pose(&self, form: Form, row: &[f64], number: usize) -> Result<Isometry3<f64>, Error> {
        let is_unit = (row[3..].iter().map(|part| part * part).sum::<f64>().sqrt() - 1.0).abs() <= LENGTH_TOLERANCE;
        let not_unit = |what: &str, order: &str| {
            Err(self.entry.error(format!("has a {what} in pose {number} whose length is not 1; the order is {order}")))
        };
        let rotation = match (form, &row[3..]) {
            (Form::Quaternion | Form::Unnamed, &[i, j, k, w]) if is_unit => {
                UnitQuaternion::new_normalize(Quaternion::new(w, i, j, k))
            }
            (Form::Quaternion | Form::Unnamed, _) => return not_unit("quaternion", "x, y, z, qx, qy, qz, qw"),
            (Form::RollPitchYaw, &[roll, pitch, yaw]) => UnitQuaternion::from_euler_angles(roll, pitch, yaw),
            (Form::RotationVector, &[x, y, z]) => UnitQuaternion::new(Vector3::new(x, y, z)),
            (Form::Direction, &[i, j, k]) if is_unit => {
                // Any frame with the free axis along the direction will do.
                let facing = |axis: Vector3<f64>| UnitQuaternion::face_towards(&axis, &Vector3::ith(axis.iamin(), 1.0));
                facing(Vector3::new(i, j, k))
                    * facing(self.free_axis.map_or(Vector3::z(), UnitVector::into_inner)).inverse()
            }
            (Form::Direction, _) => return not_unit("direction", "x, y, z, i, j, k"),
            _ => return Ok((self.frame * nalgebra::Point3::from_slice(row)).into()),
        };
        Ok(self.frame * Isometry3::from_parts([row[0], row[1], row[2]].into(), rotation))
    }

    fn check_reach(&self, poses: &[Isometry3<f64>]) -> Result<(), Error> {
        let Some(chain) = self.robot.chain().filter(|chain| !chain.joints().iter().any(|joint| joint.slides())) else {
            return Ok(());
        };
        let offsets = chain.joints().iter().flat_map(|joint| [joint.origin(), joint.link_offset()]);
        let farthest = SUSPICIOUS_DISTANCE.max(10.0 * offsets.map(|pose| pose.translation.vector.norm()).sum::<f64>());
        match poses.iter().map(|pose| pose.translation.vector.norm()).zip(1..).find(|(distance, _)| *distance > farthest) {
            Some((distance, number)) => Err(self.entry.error(format!(
                "has pose {number} out of reach at {distance:.0} from the base, which looks like millimetres; if it is, add length_unit = \"mm\" to [path]"
            ))),
            None => Ok(()),
        }
    }

    /// Refuses a form that makers use in two ways, if `start` fits the other way.
    fn check_reading(&self, form: Form, row: &[f64], first: &Isometry3<f64>) -> Result<(), Error> {
        let Some(Ok(tip)) = self.robot.chain().map(|chain| chain.forward(self.start)) else { return Ok(()) };
        let (other, message) = match form {
            Form::Unnamed => (
                self.pose(form, &[&row[..3], &row[4..], &row[3..4]].concat(), 1)?,
                "fits `start` if its quaternion has the scalar first, which the header does not say; head the columns qw, qx, qy, qz",
            ),
            Form::RotationVector => (
                self.pose(Form::RollPitchYaw, row, 1)?,
                "fits `start` if rx, ry and rz are angles about fixed axes, but they are read as a rotation vector; head them roll, pitch and yaw",
            ),
            Form::Direction => (
                self.pose(form, &[row[0], row[1], row[2], -row[3], -row[4], -row[5]], 1)?,
                "has a direction opposite to the free axis at `start`; if i, j and k point away from the work, give `free_axis` a sign, as in \"-z\"",
            ),
            Form::Position | Form::Quaternion | Form::RollPitchYaw => return Ok(()),
        };
        let [as_read, otherwise] = [first, &other].map(|pose| match self.free_axis {
            Some(axis) => (pose * axis).angle(&(tip * axis)),
            None => pose.rotation.angle_to(&tip.rotation),
        });
        // Poses in a frame that is turned about z may fit another reading by chance. Planning tells of that frame.
        let [given, own] = [first, &tip].map(|pose| pose.translation.vector);
        let after_a_turn = (given.xy().norm() - own.xy().norm()).hypot(given.z - own.z);
        let is_turned = (given - own).norm() > FURTHER * after_a_turn + NEAR * own.xy().norm();
        let is_misread = !is_turned && otherwise < NEAR && as_read > FURTHER * otherwise + 0.01;
        if is_misread { Err(self.entry.error(message)) } else { Ok(()) }
    }
}

/// The columns of `table` but those of the moves' limits.
fn without_limits(table: &Table) -> Table {
    let is_limit = |heading| MoveLimit::ALL.iter().any(|limit| limit.heads(heading));
    let others = (0..table.columns.len()).filter(|&column| !table.headings.get(column).is_some_and(is_limit));
    let mut narrower = table.select(as_headed(table, others.collect()));
    narrower.headings.truncate(table.headings.len());
    narrower
}

/// Refuses what could be a limit before it can pass for a part of an orientation, which a lone column never is.
fn refuse_unknown_limits(table: &Table, joints: &[&str]) -> Result<(), Error> {
    let (values, unknown) = (value_columns(table), possible_limits(table, joints));
    let is_extra = |column: &usize| unknown.contains(column) || values.get(3..) == Some(&[*column]);
    let rest: Vec<usize> = (0..table.columns.len()).filter(|column| !is_extra(column)).collect();
    check_unread(table, &rest, joints, LIMITS).map(drop)
}

/// The headings among `columns` that differ only in starting or ending with each of `letters`, as `px`, `py` and `pz` do,
/// if there is just one such set.
fn lettered(table: &Table, columns: &[usize], letters: &[&str]) -> Option<Vec<String>> {
    let names: Vec<String> = columns.iter().filter_map(|&it| Some(simplified(&table.headings.get(it)?.name))).collect();
    let last = letters.last()?;
    let around = |name: &'_ String| {
        let ending = name.strip_suffix(last).map(|stem| letters.iter().map(|it| format!("{stem}{it}")).collect());
        let start = name.strip_prefix(last).map(|stem| letters.iter().map(|it| format!("{it}{stem}")).collect());
        [ending, start].into_iter().flatten().find(|set: &Vec<String>| set.iter().all(|name| names.contains(name)))
    };
    // A bare `w` does not belong to the position's x, y and z.
    let mut sets = names.iter().filter(|name| *name != "w").filter_map(around);
    sets.next().filter(|_| sets.next().is_none())
}

/// Whether a plain `row` has no names, or just those that its order stands for.
fn is_in_order(row: &Entry<'_>) -> bool {
    let names: String = row.named().into_iter().flatten().map(|(name, _)| simplified(name)).collect();
    ["", "xyz", "xyzqxqyqzqw", "xyzijk"].contains(&names.as_str())
}

/// Whether the fourth to the seventh value of every row have the length of a quaternion.
fn ends_in_quaternions(table: &Table) -> bool {
    let parts: Result<Vec<_>, _> = value_columns(table)[3..7].iter().map(|&column| table.numbers(column)).collect();
    let length = |parts: &[&[f64]], row: usize| parts.iter().map(|part| part[row].powi(2)).sum::<f64>().sqrt();
    parts.is_ok_and(|parts| (0..table.lines.len()).all(|row| (length(&parts, row) - 1.0).abs() <= LENGTH_TOLERANCE))
}
