use crate::Place;

/// Why an arm cannot follow a tool path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ToolFault {
    /// The path leaves what the arm can reach on its branch.
    OutOfReach,
    /// At a singularity, the joints would have to make a self-motion that is not linear.
    CurvedSelfMotion,
    /// The arm is singular, or has too few joints, and no way on was found.
    Singular,
}

impl ToolFault {
    /// Internal: the message for this fault at `place`.
    #[doc(hidden)]
    pub fn describe(self, place: &Place) -> String {
        match self {
            Self::OutOfReach if (place.waypoint, place.fraction) == (0, 0.0) => {
                "pose 1 is out of reach, or `start` is too far from it".to_owned()
            }
            Self::OutOfReach => format!(
                "the way to pose {} is out of reach: on the branch of `start`, the arm gets no further than {place}",
                place.waypoint + 2
            ),
            Self::CurvedSelfMotion => format!(
                "the arm is singular {place}, and the self-motion that it needs there would take the tool off the path"
            ),
            Self::Singular => format!(
                "the tool cannot be kept on the path {place}: the arm is singular there, or lacks a degree of freedom for it"
            ),
        }
    }
}
