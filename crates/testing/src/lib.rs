//! What the tests, benchmarks and stress runs share: seeded random robots and paths, and a judge
//! that is independent of the certificate.
//!
//! ```
//! use kinetempo_trajectory::{Limits, Trajectory};
//!
//! // 3t² − 2t³ peaks at 1.5 rad/s.
//! let motion = Trajectory::new(1, vec![0.0, 1.0], vec![0.0, 0.0, 3.0, -2.0])?;
//! let judgement = kinetempo_testing::judge(&motion, &Limits::new(1).with_velocity(1.0)?, None, 100);
//! assert_eq!(judgement.peak, 1.5);
//! # Ok::<(), kinetempo_trajectory::Error>(())
//! ```

mod draw;
mod geometry;
mod judge;
mod loads;
mod rebuild;
mod regular;
mod samples;
mod scenes;
mod tool;

pub use draw::Draw;
pub use geometry::{distance, distance_to_polyline};
pub use judge::{Judgement, judge, values_at};
use proptest::test_runner::{Config, RngSeed};
#[doc(hidden)]
pub use rebuild::{Knot, rebuilt_curve, rebuilt_peaks};
pub use samples::{canonical_path, turntable, worst_case_path};
#[doc(hidden)]
pub use scenes::{SceneAnswer, SceneTally, try_scene};
#[doc(hidden)]
pub use {
    judge::needs_smoothness, judge::shares_at, loads::arm_at, regular::Figure, tool::tool_peaks, tool::tool_rates,
};

/// A proptest configuration that runs the same `cases` every time, and writes no files.
pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(0x6b69_6e65),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..Config::default()
    }
}

/// Whether `a` and `b` differ by at most `tolerance` of the larger, or of 1 if that is larger.
pub fn close(a: f64, b: f64, tolerance: f64) -> bool {
    (a - b).abs() <= tolerance * a.abs().max(b.abs()).max(1.0)
}
