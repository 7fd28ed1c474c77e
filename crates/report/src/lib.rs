//! One HTML page on a trajectory: the verdict, which limit binds when, each quantity against its limits,
//! the phase plane, and the arm in motion and in its scene. It has no script, and loads nothing.
//!
//! ```
//! use kinetempo_certify::Certifier;
//! use kinetempo_report::Report;
//! use kinetempo_trajectory::{Limits, Trajectory};
//!
//! let trajectory = Trajectory::new(1, vec![0.0, 1.0], vec![0.0, 0.0, 3.0, -2.0])?;
//! let limits = Limits::new(1).with_velocity(2.0)?;
//! let certified = Certifier::new(&limits).certify(trajectory)?.proven()?;
//!
//! let mut page = Vec::new();
//! Report::new("pick <1>", &certified).write(&mut page)?;
//! assert!(String::from_utf8(page)?.contains("pick &lt;1&gt;"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod arm;
mod binding;
mod charts;
mod html;
mod page;
mod route;
mod samples;
mod scene;

pub use page::Report;
