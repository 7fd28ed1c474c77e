use std::fmt;

/// A place on a path as its user knows it: by the waypoints.
///
/// It prints as `at waypoint 2` or `40% of the way from waypoint 2 to 3`, counting from 1.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Place {
    /// The index of the waypoint at or before the place.
    pub waypoint: usize,
    /// How far the place is toward the next waypoint, from 0 to below 1.
    pub fraction: f64,
    noun: &'static str,
}

impl Place {
    /// The waypoint with this index.
    pub fn at_waypoint(waypoint: usize) -> Self {
        Self { waypoint, fraction: 0.0, noun: "waypoint" }
    }

    /// Internal: half way from the waypoint with this index to the next.
    #[doc(hidden)]
    pub fn between(waypoint: usize) -> Self {
        Self { fraction: 0.5, ..Self::at_waypoint(waypoint) }
    }

    /// Internal: the same place among poses.
    #[doc(hidden)]
    #[must_use]
    pub fn of_poses(self) -> Self {
        Self { noun: "pose", ..self }
    }

    /// The place of `value`, given each waypoint's value of the same kind, such as its arrival
    /// time.
    pub fn among(waypoints: impl IntoIterator<Item = f64>, value: f64) -> Self {
        // Nearer than this share of the way, the place is the waypoint.
        const SAME: f64 = 1e-6;
        let mut previous = None;
        for (index, reached) in waypoints.into_iter().enumerate() {
            match previous {
                Some((waypoint, from)) if reached > value => {
                    let fraction = (value - from) / (reached - from);
                    return match fraction {
                        f if f < SAME => Self::at_waypoint(waypoint),
                        f if f > 1.0 - SAME => Self::at_waypoint(index),
                        _ => Self { fraction, ..Self::at_waypoint(waypoint) },
                    };
                }
                _ => previous = Some((index, reached)),
            }
        }
        Self::at_waypoint(previous.map_or(0, |(index, _)| index))
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (number, noun) = (self.waypoint + 1, self.noun);
        if self.fraction == 0.0 {
            write!(f, "at {noun} {number}")
        } else {
            let percent = (100.0 * self.fraction).clamp(1.0, 99.0);
            write!(f, "{percent:.0}% of the way from {noun} {number} to {}", number + 1)
        }
    }
}
