use nalgebra::{Isometry3, Translation3, UnitQuaternion, UnitVector3, Vector3};

use crate::Error;

/// How a joint moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum JointKind {
    /// Turns about its axis, between end stops.
    Revolute,
    /// Turns about its axis without end.
    Continuous,
    /// Slides along its axis.
    Prismatic,
}

/// One row of a Denavit-Hartenberg table. The joint's value adds to `theta`, or to `d` if it slides.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Dh {
    /// The distance along x, in metres.
    pub a: f64,
    /// The twist about x, in radians.
    pub alpha: f64,
    /// The distance along z, in metres.
    pub d: f64,
    /// The turn about z, in radians.
    pub theta: f64,
}

impl Dh {
    fn along_x(self) -> Isometry3<f64> {
        Isometry3::new(Vector3::x() * self.a, Vector3::x() * self.alpha)
    }

    fn along_z(self) -> Isometry3<f64> {
        Isometry3::new(Vector3::z() * self.d, Vector3::z() * self.theta)
    }
}

/// A joint and the frame of the link that it moves.
///
/// The link's pose in the previous link's frame is `origin · motion(q) · link_offset`.
#[derive(Clone, Debug, PartialEq)]
pub struct Joint {
    name: String,
    kind: JointKind,
    origin: Isometry3<f64>,
    axis: UnitVector3<f64>,
    link_offset: Isometry3<f64>,
}

impl Joint {
    /// A joint as URDF states it: `origin` is its frame in the previous link's, `axis` is given in
    /// its own frame, and the link's frame is the moved joint frame.
    ///
    /// # Errors
    /// If the pose is not finite, or the axis has no direction.
    pub fn new(
        name: impl Into<String>,
        kind: JointKind,
        origin: Isometry3<f64>,
        axis: Vector3<f64>,
    ) -> Result<Self, Error> {
        let name = name.into();
        require_finite(&origin, &name)?;
        if !axis.norm().is_normal() {
            return Err(Error::BadAxis(name));
        }
        let axis = UnitVector3::new_normalize(axis);
        Ok(Self { name, kind, origin, axis, link_offset: Isometry3::identity() })
    }

    /// A joint in the standard convention, Rz(θ)·Tz(d)·Tx(a)·Rx(α), which puts the link's frame at
    /// its far end.
    ///
    /// # Errors
    /// If a parameter is not finite.
    pub fn standard_dh(name: impl Into<String>, kind: JointKind, row: Dh) -> Result<Self, Error> {
        let joint = Self::new(name, kind, Isometry3::identity(), Vector3::z())?;
        let link_offset = row.along_z() * row.along_x();
        require_finite(&link_offset, &joint.name)?;
        Ok(Self { link_offset, ..joint })
    }

    /// A joint in Craig's modified convention, Rx(α)·Tx(a)·Rz(θ)·Tz(d), which puts the link's frame
    /// on the joint's axis. `a` and `alpha` are those of the previous link.
    ///
    /// # Errors
    /// If a parameter is not finite.
    pub fn modified_dh(name: impl Into<String>, kind: JointKind, row: Dh) -> Result<Self, Error> {
        Self::new(name, kind, row.along_x() * row.along_z(), Vector3::z())
    }

    /// The joint's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// How the joint moves.
    pub fn kind(&self) -> JointKind {
        self.kind
    }

    /// Whether the joint slides, so that its values are metres and its effort is a force.
    pub fn slides(&self) -> bool {
        self.kind == JointKind::Prismatic
    }

    /// The joint's frame in the previous link's frame.
    pub fn origin(&self) -> &Isometry3<f64> {
        &self.origin
    }

    /// The axis, in the joint's frame.
    pub fn axis(&self) -> &UnitVector3<f64> {
        &self.axis
    }

    /// The link's frame in the moved joint frame.
    pub fn link_offset(&self) -> &Isometry3<f64> {
        &self.link_offset
    }

    /// The link's frame in the previous link's frame, with the joint at `position`.
    pub fn transform(&self, position: f64) -> Isometry3<f64> {
        let moved = if self.slides() {
            self.origin * Translation3::from(self.axis.scale(position))
        } else {
            self.origin * UnitQuaternion::from_axis_angle(&self.axis, position)
        };
        moved * self.link_offset
    }
}

pub(crate) fn require_finite(pose: &Isometry3<f64>, name: &str) -> Result<(), Error> {
    let mut numbers = pose.translation.vector.iter().chain(pose.rotation.coords.iter());
    if numbers.all(|x| x.is_finite()) { Ok(()) } else { Err(Error::BadPose(name.to_owned())) }
}
