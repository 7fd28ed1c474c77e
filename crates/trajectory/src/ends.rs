//! What a motion does at its two ends.

/// How far a velocity may be from zero at rest, in rad/s or m/s.
pub const AT_REST: f64 = 1e-7;

/// The share of a limit by which the state at an end may pass it: half of what a certificate tolerates.
pub const END_ROUNDING: f64 = 5e-11;

/// Internal: what is known of the arm at one end of a motion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// It stands still beyond this end.
    Rest,
    /// Its velocity is zero, but it may be accelerating. Nothing is known beyond.
    Reversal,
    /// It may be moving.
    Moving,
}
