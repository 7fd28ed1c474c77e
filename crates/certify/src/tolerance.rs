//! Every tolerance that a certificate allows.
//!
//! Floating-point pieces cannot join exactly, and a motion that touches a limit cannot be
//! proven inside it once rounding is counted. Nothing else is tolerated.
//!
//! One thing is left out by definition: the step that dry friction makes when a joint reverses has no
//! rate, so it counts toward the torque, but not toward the torque rate or a voltage's inductive part.

/// The share of a limit by which any quantity but the position may pass it.
pub const TOUCH: f64 = 1e-10;

/// How far a position may pass its limit, in rad or m, plus [`RELATIVE`] of the limit.
pub const POSITION_LIMIT: f64 = 1e-10;

/// How far the position may jump at a break, in rad or m.
pub const POSITION_JUMP: f64 = 1e-9;

/// How far the velocity may jump at a break, or differ from zero at rest, in rad/s or m/s.
pub const VELOCITY_JUMP: f64 = kinetempo_trajectory::AT_REST;

/// How far the acceleration may jump where it must be continuous, in rad/s² or m/s².
pub const ACCELERATION_JUMP: f64 = 1e-6;

/// The share of a value that is added to each tolerance above, for the rounding of large values.
pub const RELATIVE: f64 = 1e-13;

/// The uncertainty of a break's time, as a share of that time. A quantity may also jump by as much
/// as it moves in so short a while.
pub const CLOCK: f64 = 4.0 * f64::EPSILON;

/// The most that [`RELATIVE`] and [`CLOCK`] can multiply the tolerance of a jump by. They grow with the
/// trajectory's own numbers, so without this a trajectory could widen its tolerance at will. A larger jump
/// that they would excuse is undecided.
pub const MOST_WIDENING: f64 = 1000.0;

/// How many tolerated jumps may pile up in one direction, so that many small ones cannot hide a
/// real one. The sum is of the jumps as computed, each to the rounding of its piece's end and to any
/// uncertainty of the trajectory.
pub const JUMPS_IN_A_ROW: f64 = 100.0;

/// How far the joints may be from a joint path and its waypoints, beyond any deviation, in rad or m.
pub const PATH: f64 = 1e-6;

/// How far a velocity at an end may be from the one that is asked for, in rad/s or m/s. An acceleration may be ten
/// times as far.
pub const END_STATE: f64 = 1e-6;

/// How far a mimic joint may be from where its leader has it, in rad or m: twice what a waypoint may be.
pub const COUPLING: f64 = 2e-4;

/// How far a scene's clearance may be missed, in m. Bodies must be apart all the same, and those that come within half
/// of this may count as touching.
pub const CLEARANCE: f64 = kinetempo_geometry::TOUCH;
