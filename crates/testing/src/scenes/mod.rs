//! Random arms in random cells, and a judge of their clearance.
//!
//! The judge has its own kinematics and finds distances by brute force. Only [`trial`] uses `kinetempo-geometry`, to hand the
//! case to the proof.

mod case;
mod convex;
mod draw;
mod judge;
mod least;
mod meshes;
mod trial;

pub use trial::{SceneAnswer, SceneTally, try_scene};

type Vector = nalgebra::Vector3<f64>;
type Pose = nalgebra::Isometry3<f64>;
type Triangle = [Vector; 3];
