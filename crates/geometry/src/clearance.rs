/// How near the arm comes to anything.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Clearance {
    /// To the obstacles; `None` if none is checked.
    pub from_obstacles: Option<Approach>,
    /// To itself and to what it carries; `None` if no such pair is checked.
    pub from_itself: Option<Approach>,
}

/// Where two bodies come nearest.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Approach {
    /// No checked pair is nearer than this, in metres, less any padding. It is 0 for a contact, however deep.
    pub distance: f64,
    /// The names of the nearest pair. The first is of the arm.
    pub bodies: [String; 2],
    /// A point of each of them, in the root frame.
    pub points: [[f64; 3]; 2],
    /// When, in seconds. It is 0 for a single position.
    pub time: f64,
}
