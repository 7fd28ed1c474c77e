//! Keys that stay in radians and metres beside waypoints or poses in other units.

use kinetempo_trajectory::{Limits, Quantity};

use super::notes::Notes;
use crate::Route;
use crate::syntax::document::{Entry, Section};

/// An angle beyond this many radians, well over two turns, is more likely one in degrees. Few joints make as many in a
/// second, and no tool as many metres.
pub(super) const SUSPICIOUS_ANGLE: f64 = 15.0;

/// The same for an acceleration: ten times that of gravity, at an arm's length.
const SUSPICIOUS_ACCELERATION: f64 = 100.0;

/// Warns of the keys that a user could mean in the route's units: any in `path` that is not zero, and those of `section`,
/// the job's limits, that are too large to be in SI units.
pub(super) fn warn_of_si_keys(
    path: &Section<'_>,
    section: Option<&Section<'_>>,
    route: &Route,
    limits: &Limits,
    notes: &mut Notes,
) {
    let differs = |is_length: bool| notes.units.stated(is_length).is_some_and(|unit| !unit.is_si());
    let (angles, lengths) = (differs(false).then_some("radians"), differs(true).then_some("metres"));
    let has = |slides: bool| limits.axes().iter().any(|axis| axis.slides() == slides);
    let joints = match (angles.filter(|_| has(false)), lengths.filter(|_| has(true))) {
        (Some(_), Some(_)) => Some("radians and metres"),
        (angles, lengths) => angles.or(lengths),
    };
    let (what, distances) = if matches!(route, Route::Tool(_)) { ("poses", lengths) } else { ("waypoints", joints) };
    let keys = [
        (Some(path), "max_deviation", distances, 0.0),
        (Some(path), "position_tolerance", lengths, 0.0),
        (Some(path), "max_rotation_deviation", angles, 0.0),
        (Some(path), "rotation_tolerance", angles, 0.0),
        (Some(path), "start_speed", joints, 0.0),
        (Some(path), "end_speed", joints, 0.0),
        (Some(path), "start_velocity", joints, 0.0),
        (Some(path), "end_velocity", joints, 0.0),
        (Some(path), "start_acceleration", joints, 0.0),
        (Some(path), "end_acceleration", joints, 0.0),
        (section, Quantity::Position.key(), joints, SUSPICIOUS_ANGLE),
        (section, Quantity::Velocity.key(), joints, SUSPICIOUS_ANGLE),
        (section, Quantity::Acceleration.key(), joints, SUSPICIOUS_ACCELERATION),
        (section, Quantity::ToolSpeed.key(), lengths, SUSPICIOUS_ANGLE),
        (section, Quantity::ToolAcceleration.key(), lengths, SUSPICIOUS_ACCELERATION),
    ];
    for (section, key, unit, usual) in keys {
        let entry = section.and_then(|section| section.get(key)).filter(|entry| largest(entry) > usual);
        if let (Some(entry), Some(unit)) = (entry, unit) {
            let warning = entry.error(format!("is read in {unit}, although the {what} are in another unit"));
            notes.warnings.push(warning);
        }
    }
}

/// The size of the largest finite number in `entry`.
fn largest(entry: &Entry<'_>) -> f64 {
    let items = entry.list().into_iter().flatten();
    let values = entry.open().ok();
    let inner = items.chain(values.iter().flat_map(Section::entries).map(|(_, value)| value));
    inner.map(|entry| largest(&entry)).fold(entry.finite().map_or(0.0, f64::abs), f64::max)
}
