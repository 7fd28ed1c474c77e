//! The joints off the chain: where they are held, and which joint drives them.

use kinetempo_kinematics::JointKind;
use nalgebra::Isometry3;

use super::{Joint, Mobility, Urdf};
use crate::Error;
use crate::syntax::words::{quoted, suggestion};

impl Urdf {
    /// The joint that drives `joint`, which is at the factor times that, plus the offset. The search along the mimic joints
    /// ends at one that is on the chain or has a value.
    pub(super) fn driver<'a>(
        &'a self,
        joint: &'a Joint,
        is_on_chain: &dyn Fn(&Joint) -> bool,
    ) -> (&'a Joint, f64, f64) {
        let (mut driver, mut factor, mut offset) = (joint, 1.0, 0.0);
        for _ in 0..crate::size::NESTING {
            if is_on_chain(driver) || driver.value.is_some() || driver.mobility == Mobility::Fixed {
                break;
            }
            let led =
                driver.mimic.as_ref().and_then(|(name, gear, shift)| Some((self.joint_named(name)?, *gear, *shift)));
            // A joint on the chain that mimics this one moves it all the same.
            let leading = |other: &'a Joint| {
                let (name, gear, shift) = other.mimic.as_ref()?;
                (*name == driver.name && *gear != 0.0 && is_on_chain(other)).then(|| (other, 1.0 / gear, -shift / gear))
            };
            let Some((next, gear, shift)) = led.or_else(|| self.joints.iter().find_map(leading)) else { break };
            (driver, factor, offset) = (next, factor * gear, factor * shift + offset);
        }
        (driver, factor, offset)
    }

    fn joint_named(&self, name: &str) -> Option<&Joint> {
        self.joints.iter().find(|joint| joint.name == name)
    }

    pub(crate) fn has_joint(&self, name: &str) -> bool {
        self.joint_named(name).is_some()
    }

    /// Holds a joint that is off the chain, such as a finger's, at `value` and not at zero. Joints that mimic it follow.
    ///
    /// # Errors
    /// Unless that is a joint with one axis, and the value is within ±10⁶.
    pub fn with_other_joint(mut self, name: &str, value: f64) -> Result<Self, Error> {
        let is_movable =
            |joint: &Joint| matches!(joint.mobility, Mobility::OneAxis(_)) && joint.axis.norm().is_normal();
        let Some(index) = self.joints.iter().position(|joint| joint.name == name && is_movable(joint)) else {
            let names = self.joints.iter().filter(|joint| is_movable(joint)).map(|joint| joint.name.as_str());
            let remedy = suggestion(name, names);
            return Err(Error::invalid(
                &self.file,
                None,
                format!("there is no movable joint {}; {remedy}", quoted(name)),
            ));
        };
        let (joint, (lower, upper)) = (&self.joints[index], self.joints[index].position);
        let about = |what: String| {
            Error::invalid(&self.file, joint.line, format!("{} is held at {value}, {what}", quoted(name)))
        };
        if !(value.abs() <= 1e6) {
            return Err(about("which is not within ±10⁶".to_owned()));
        } else if !(lower..=upper).contains(&value) {
            self.warnings.push(about(format!("beyond its range of {lower} to {upper}")));
        }
        self.joints[index].value = Some(value);
        Ok(self)
    }
}

impl Joint {
    /// The child's pose in the parent's frame, with the joint at `value`.
    pub(super) fn pose_at(&self, value: f64) -> Isometry3<f64> {
        let along = self.axis.normalize() * value;
        match self.mobility {
            Mobility::OneAxis(JointKind::Prismatic) if value != 0.0 => self.origin * Isometry3::from(along),
            Mobility::OneAxis(_) if value != 0.0 => self.origin * Isometry3::rotation(along),
            _ => self.origin,
        }
    }
}
