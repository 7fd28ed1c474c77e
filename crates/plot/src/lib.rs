//! Line charts as SVG text, for kinetempo's HTML report and the figures of its documentation.
//!
//! ```
//! use kinetempo_plot::{Figure, Panel};
//!
//! let ramp = Panel::new("Speed", "t (s)", "rad/s").line("joint <1>", [(0.0, 0.0), (1.0, 2.0)]).limit(2.0);
//! let svg = Figure::new(1, [ramp]).svg()?;
//! assert!(svg.starts_with("<svg") && svg.contains("joint &lt;1&gt;"));
//! # Ok::<(), kinetempo_plot::Error>(())
//! ```

mod draw;
mod panel;

pub use draw::{Error, Figure};
pub use panel::Panel;
