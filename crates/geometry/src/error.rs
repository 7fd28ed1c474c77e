/// Why a solid or a scene cannot be made or used.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A length is negative, too large or no number.
    #[error("the {0} must be a number from 0 to 10⁶ m")]
    BadLength(&'static str),
    /// A pose or a direction is not finite, or too far away.
    #[error("the {0} must be finite and within 10⁶ m, and a direction or a quaternion needs a length")]
    BadPose(&'static str),
    /// A mesh has no triangle.
    #[error("the mesh has no triangle")]
    EmptyMesh,
    /// A mesh has too many triangles.
    #[error("the mesh has more than the {} triangles that one may have", crate::sizes::MOST_TRIANGLES)]
    LargeMesh,
    /// A corner of the triangle with this index is no vertex, or is not finite.
    #[error("triangle {} of the mesh has a corner that is missing, no number, or beyond 10⁶ m", .0 + 1)]
    BadTriangle(usize),
    /// A plane is put on the arm.
    #[error("`{0}` is a plane, which only an obstacle can be")]
    MovingPlane(String),
    /// A name stands for an obstacle and for a link or a carried part.
    #[error("two kinds of body have the name `{0}`; give each its own")]
    SameName(String),
    /// No body has this name.
    #[error("the scene has no body `{0}`")]
    NoSuchBody(String),
    /// The chain has no joint with this index.
    #[error("the arm has no joint with the index {0}")]
    NoSuchJoint(usize),
    /// A position does not have a usable value for each of so many joints.
    #[error("the position needs a number within ±10⁶ for each of the {0} joints, and the arm within 10⁶ m")]
    BadPosition(usize),
}
