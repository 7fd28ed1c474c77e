//! The shapes of an arm and of its cell, and the distances between them.
//!
//! A [`Solid`] is a primitive or a mesh. A [`Scene`] puts solids on the arm's links and around it, and says how far they
//! must stay apart. Nothing here reads a file.
//!
//! ```
//! use kinetempo_geometry::{Scene, Solid};
//! use kinetempo_kinematics::nalgebra::{Isometry3, Vector3};
//! use kinetempo_kinematics::{Chain, Joint, JointKind};
//!
//! let arm = Chain::new(vec![Joint::new("turn", JointKind::Revolute, Isometry3::identity(), Vector3::z())?])?;
//! let scene = Scene::new(&arm)
//!     .with_link("ball", Some(0), Solid::sphere(0.1)?.at([1.0, 0.0, 0.0])?)?
//!     .with_obstacle("wall", Solid::plane([0.0, -1.0, 0.0])?.at([0.0, 0.5, 0.0])?)?;
//!
//! let nearest = scene.clearance_at(&[0.0])?.from_obstacles.unwrap();
//! assert!((nearest.distance - 0.4).abs() < 1e-8);
//! assert_eq!(nearest.bodies, ["ball", "wall"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod clearance;
mod error;
mod frames;
mod gjk;
mod hull;
mod inside;
mod layout;
mod mesh;
mod outline;
mod pair;
mod probe;
mod queries;
mod scene;
mod sets;
mod shells;
mod sizes;
mod skin;
mod solid;
mod tree;

pub use clearance::{Approach, Clearance};
pub use error::Error;
pub use scene::Scene;
pub use solid::Solid;
#[doc(hidden)]
pub use {
    frames::Follower,
    layout::{Against, Posture},
    outline::Outline,
    pair::Pair,
    probe::{Probe, Sweep, TOUCH},
    sizes::MOST_TRIANGLES,
};

type Vector = nalgebra::Vector3<f64>;
type Pose = nalgebra::IsometryMatrix3<f64>;
