//! The shape of a path, its ends, and the choices about planning.

use std::ffi::c_char;

use kinetempo::Planner;
use kinetempo::paths::{EndState, Shape};

use crate::boundary::{Outcome, Status, bad_input, free, given, guarded, made, numbers, text};

/// How to plan. At first: along the spline through the waypoints, from rest to rest, by the planner that suits.
pub struct Options {
    pub(crate) shape: Shape,
    pub(crate) options: kinetempo::Options,
}

/// New options.
#[unsafe(no_mangle)]
pub extern "C" fn kinetempo_options_new(out: Option<&mut *mut Options>) -> Status {
    made(out, || Ok(Options { shape: Shape::Spline, options: kinetempo::Options::default() }))
}

/// Sets the `shape` of the path: "spline", "free", or "polyline", which alone may have a `max_deviation` above 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kinetempo_options_set_shape(
    options: Option<&mut Options>,
    shape: *const c_char,
    max_deviation: f64,
) -> Status {
    guarded(|| {
        // SAFETY: the crate's contract.
        given(options, "options")?.shape = match unsafe { text(shape, "shape")? } {
            "polyline" if (0.0..=f64::MAX).contains(&max_deviation) => Shape::polyline(max_deviation),
            "spline" if max_deviation == 0.0 => Shape::Spline,
            "free" if max_deviation == 0.0 => Shape::Free,
            "polyline" | "spline" | "free" => {
                return Err(bad_input("`max_deviation` must be 0, or for a polyline above that"));
            }
            _ => return Err(bad_input("`shape` must be \"spline\", \"free\" or \"polyline\"")),
        };
        Ok(())
    })
}

/// Chooses a planner by its `name`, such as "direct".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kinetempo_options_set_planner(options: Option<&mut Options>, name: *const c_char) -> Status {
    guarded(|| {
        // SAFETY: the crate's contract.
        let name = unsafe { text(name, "name")? };
        let planner = Planner::named(name).ok_or_else(|| bad_input(format!("there is no planner \"{name}\"")))?;
        given(options, "options")?.options.planner = Some(planner);
        Ok(())
    })
}

/// Makes the motion take exactly so many `seconds`.
#[unsafe(no_mangle)]
pub extern "C" fn kinetempo_options_set_duration(options: Option<&mut Options>, seconds: f64) -> Status {
    guarded(|| {
        given(options, "options")?.options.duration = Some(seconds);
        Ok(())
    })
}

/// # Safety
/// As [`numbers`], for both.
unsafe fn state(velocity: *const f64, acceleration: *const f64, count: usize) -> Outcome<EndState> {
    // SAFETY: the caller's.
    let (velocity, acceleration) =
        unsafe { (numbers(velocity, count, "velocity")?, numbers(acceleration, count, "acceleration")?) };
    Ok(EndState { velocity: velocity.to_vec(), acceleration: acceleration.to_vec() })
}

/// Sets each joint's velocity and acceleration at the start. A "free" path may start in any state within the limits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kinetempo_options_set_start(
    options: Option<&mut Options>,
    velocity: *const f64,
    acceleration: *const f64,
    count: usize,
) -> Status {
    guarded(|| {
        // SAFETY: the crate's contract.
        given(options, "options")?.options.start = unsafe { state(velocity, acceleration, count)? };
        Ok(())
    })
}

/// The same at the end.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kinetempo_options_set_end(
    options: Option<&mut Options>,
    velocity: *const f64,
    acceleration: *const f64,
    count: usize,
) -> Status {
    guarded(|| {
        // SAFETY: the crate's contract.
        given(options, "options")?.options.end = unsafe { state(velocity, acceleration, count)? };
        Ok(())
    })
}

/// Frees options, or does nothing for null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kinetempo_options_free(options: *mut Options) {
    // SAFETY: the crate's contract.
    unsafe { free(options) }
}
