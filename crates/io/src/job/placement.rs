//! A frame in another one, as a job states it.

use nalgebra::{Isometry3, UnitQuaternion, Vector3};

use crate::syntax::document::{Entry, Section};
use crate::{Error, Units};

/// No angle in radians is written larger than this.
pub(super) const LARGEST_ANGLE: f64 = 6.3;

/// A table of `xyz` and `rpy`, as in a URDF, or with a `rotation_vector` in place of the latter.
pub(super) fn placement(entry: &Entry<'_>, units: Units) -> Result<Isometry3<f64>, Error> {
    placement_in(&entry.section(&["xyz", "rpy", "rotation_vector"])?, units)
}

/// The same among other keys.
pub(super) fn placement_in(section: &Section<'_>, units: Units) -> Result<Isometry3<f64>, Error> {
    let angles = |entry: &Entry<'_>| match entry.array::<3>()? {
        angles if units.stated(false).is_none() && angles.iter().any(|angle| angle.abs() > LARGEST_ANGLE) => {
            Err(entry.error("is in radians, but looks like degrees"))
        }
        angles => Ok(Vector3::from(angles.map(|angle| units.to_si(false, angle)))),
    };
    let rotation = match (section.read("rpy", angles)?, section.read("rotation_vector", angles)?) {
        (Some(_), Some(_)) => return Err(section.error("has both `rpy` and `rotation_vector`; keep one")),
        (Some(rpy), None) => UnitQuaternion::from_euler_angles(rpy.x, rpy.y, rpy.z),
        (None, vector) => UnitQuaternion::new(vector.unwrap_or_default()),
    };
    let shift = section.read("xyz", Entry::array::<3>)?.unwrap_or_default().map(|length| units.to_si(true, length));
    Ok(Isometry3::from_parts(shift.into(), rotation))
}
