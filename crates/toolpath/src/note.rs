//! What the user should know of a solution.

use std::fmt;

use kinetempo_kinematics::{Chain, Follower};
use kinetempo_paths::Place;
use kinetempo_problem::ToolRoute;
use kinetempo_trajectory::{Axis, Quantity};
use nalgebra::{Isometry3, Quaternion, UnitQuaternion, Vector3};

/// `start` only picks a branch, so it counts as fitting a pose from this far, in radians or in the follower's size.
const NEAR: f64 = 0.5;

/// Another reading is worth a hint if the pose as it was read is so many times further off, which chance seldom gives.
const FURTHER: f64 = 4.0;

/// Something about a solution that is no fault, but may not be what the user meant.
#[derive(Clone, Debug, PartialEq)]
pub enum Note {
    /// The motion does not begin at the route's `start`.
    NotAtStart {
        /// The joint that is furthest off.
        axis: Axis,
        /// Where it begins.
        is: f64,
        /// Where `start` has it.
        asked: f64,
        /// What would explain that.
        hint: Option<Misreading>,
    },
    /// The path runs through a singularity here.
    Singularity(Place),
    /// The fastest spare motion is asked for, and there is none to choose.
    NoSpareFreedom,
}

/// A way in which the poses may have been meant, under which the first one fits `start`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Misreading {
    /// Their quaternions have the scalar first.
    ScalarFirst,
    /// Their frame is turned by this angle about the root link's z axis.
    TurnedFrame(f64),
}

impl Misreading {
    /// The reading that fits `start` best, in position and in orientation, if it fits far better than the route's own.
    pub(crate) fn of(chain: &Chain, route: &ToolRoute) -> Option<Self> {
        let tip = chain.forward(&route.start).ok()?;
        let read = route.path.pose(0.0);
        let size = Follower::new(chain).size();
        let misfit = |pose: &Isometry3<f64>| {
            let distance = (pose.translation.vector - tip.translation.vector).norm();
            (distance / size).max(route.angle_between(pose, &tip))
        };

        let mut readings = Vec::new();
        if route.with_orientation && route.free_axis.is_none() {
            let [w, x, y, z] = read.rotation.coords.into();
            let rotation = UnitQuaternion::new_normalize(Quaternion::new(w, x, y, z));
            readings.push((Self::ScalarFirst, misfit(&Isometry3::from_parts(read.translation, rotation))));
        }
        // A lesser turn is more likely a rough value for the first joint.
        let angle = best_turn(route, size, &read, &tip);
        if angle.abs() > NEAR {
            readings.push((Self::TurnedFrame(angle), misfit(&(Isometry3::rotation(Vector3::z() * angle) * read))));
        }
        let (reading, off) = readings.into_iter().min_by(|a, b| a.1.total_cmp(&b.1))?;
        (off < NEAR && misfit(&read) > FURTHER * off + route.rotation_tolerance).then_some(reading)
    }
}

/// The turn about z that takes the pose `from` nearest `to` another, by least squares on its position and on those of
/// its axes that `route` follows.
fn best_turn(route: &ToolRoute, size: f64, from: &Isometry3<f64>, to: &Isometry3<f64>) -> f64 {
    let axes = match route.free_axis {
        _ if !route.with_orientation => Vec::new(),
        Some(axis) => vec![axis.into_inner()],
        None => vec![Vector3::x(), Vector3::y(), Vector3::z()],
    };
    let positions = [from, to].map(|pose| pose.translation.vector / size);
    let pairs = axes.iter().map(|axis| [from * axis, to * axis]).chain([positions]);
    let sine: f64 = pairs.clone().map(|[from, to]| from.xy().perp(&to.xy())).sum();
    let cosine: f64 = pairs.map(|[from, to]| from.xy().dot(&to.xy())).sum();
    sine.atan2(cosine)
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotAtStart { axis, is, asked, hint } => {
                let [is, asked] = [is, asked].map(|&value| axis.amount(Quantity::Position, value));
                let name = axis.name();
                write!(
                    f,
                    "`start` is not at the first pose: the motion starts with {name} at {is:.6}, not {asked:.6}"
                )?;
                hint.map_or(Ok(()), |hint| write!(f, "; the pose fits `start` if {hint}"))
            }
            Self::Singularity(place) => {
                write!(f, "the path runs through a singularity {place}, and the arm goes on into the branch beyond it")
            }
            Self::NoSpareFreedom => {
                write!(f, "redundancy = \"fastest\" has no effect, since the path leaves the arm no spare freedom")
            }
        }
    }
}

impl fmt::Display for Misreading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::ScalarFirst => write!(f, "its quaternion is qw, qx, qy, qz, but it is read as qx, qy, qz, qw"),
            Self::TurnedFrame(angle) => {
                write!(f, "it is turned by {:.0}° about the root link's z axis, so check `frame`", angle.to_degrees())
            }
        }
    }
}
