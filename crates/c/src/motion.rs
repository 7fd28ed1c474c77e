//! Planning a motion, changing it, and sampling it.

use std::ffi::{CString, c_char};

use kinetempo::{Job, Path, Quantity};

use crate::boundary::{
    Outcome, Status, bad_input, c_text, fill, free, given, guarded, made, numbers, rows, text, told,
};
use crate::limits::named;
use crate::{Limits, Options, Robot};

/// A motion that is proven to keep its limits at every instant.
pub struct Motion {
    motion: kinetempo::Motion,
    warnings: CString,
}

fn handle(motion: kinetempo::Motion, earlier: &[String]) -> Outcome<Motion> {
    Ok(Motion { warnings: c_text(&[earlier, motion.warnings()].concat().join("\n")), motion })
}

fn planned(handle: Option<&Motion>) -> Outcome<&kinetempo::Motion> {
    Ok(&given(handle, "motion")?.motion)
}

/// Plans the fastest motion through `waypoints`, and proves it. Each waypoint has a value for every joint of `robot`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kinetempo_plan(
    robot: Option<&Robot>,
    limits: Option<&Limits>,
    options: Option<&Options>,
    waypoints: *const f64,
    count: usize,
    out: Option<&mut *mut Motion>,
) -> Status {
    made(out, || {
        let (robot, Limits(limits), options) =
            (&given(robot, "robot")?.robot, given(limits, "limits")?, given(options, "options")?);
        // SAFETY: the crate's contract.
        let waypoints = rows(unsafe { numbers(waypoints, count, "waypoints")? }, robot.axes().len(), "waypoints")?;
        handle(kinetempo::plan_with(robot, limits, &Path::new(&waypoints, options.shape)?, &options.options)?, &[])
    })
}

/// Plans a job `file`, as the command does. A job can also state tool paths, uncertain loads and limits files.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kinetempo_plan_job(file: *const c_char, out: Option<&mut *mut Motion>) -> Status {
    made(out, || {
        // SAFETY: the crate's contract.
        let job = Job::read(unsafe { text(file, "file")? })?;
        handle(kinetempo::plan_job(&job)?, job.warnings())
    })
}

/// Makes a new motion that is the same up to `time`, and then stops as soon as it can without leaving the path.
/// Like the three calls below, it takes as long as a plan, so choose a `time` that is still ahead when it returns.
#[unsafe(no_mangle)]
pub extern "C" fn kinetempo_motion_stop_at(
    motion: Option<&Motion>,
    time: f64,
    out: Option<&mut *mut Motion>,
) -> Status {
    made(out, || handle(planned(motion)?.stop_at(time)?, &[]))
}

/// Likewise, goes on at this `share`, from 0 to 1, of the planned speed. It also takes up a stopped motion.
#[unsafe(no_mangle)]
pub extern "C" fn kinetempo_motion_change_speed_at(
    motion: Option<&Motion>,
    time: f64,
    share: f64,
    out: Option<&mut *mut Motion>,
) -> Status {
    made(out, || handle(planned(motion)?.change_speed_at(time, share)?, &[]))
}

/// Likewise, runs the rest of the path under other `limits`. A limit on the tool stays unless they have another.
#[unsafe(no_mangle)]
pub extern "C" fn kinetempo_motion_change_limits_at(
    motion: Option<&Motion>,
    time: f64,
    limits: Option<&Limits>,
    out: Option<&mut *mut Motion>,
) -> Status {
    made(out, || handle(planned(motion)?.change_limits_at(time, given(limits, "limits")?.0.clone())?, &[]))
}

/// Likewise, leaves the path, and goes through `waypoints` to rest.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kinetempo_motion_change_waypoints_at(
    motion: Option<&Motion>,
    time: f64,
    waypoints: *const f64,
    count: usize,
    out: Option<&mut *mut Motion>,
) -> Status {
    made(out, || {
        // SAFETY: the crate's contract.
        let (motion, waypoints) = (planned(motion)?, unsafe { numbers(waypoints, count, "waypoints")? });
        handle(motion.change_waypoints_at(time, &rows(waypoints, motion.joints(), "waypoints")?)?, &[])
    })
}

/// The proven least distance from the obstacles and from itself, in metres. It is infinite where nothing is checked. A motion
/// with no scene has none, which is KINETEMPO_BAD_INPUT.
#[unsafe(no_mangle)]
pub extern "C" fn kinetempo_motion_clearance(
    motion: Option<&Motion>,
    from_obstacles: Option<&mut f64>,
    from_itself: Option<&mut f64>,
) -> Status {
    guarded(|| {
        let clearance = planned(motion)?.clearance().ok_or_else(|| bad_input("the motion has no scene"))?;
        crate::scene::tell(clearance, from_obstacles, from_itself)
    })
}

/// The duration, in seconds.
#[unsafe(no_mangle)]
pub extern "C" fn kinetempo_motion_duration(motion: Option<&Motion>, out: Option<&mut f64>) -> Status {
    told(out, || Ok(planned(motion)?.duration()))
}

/// The time from which the newest limits hold, in seconds; 0 unless they were changed under way. It is later than that
/// change if the arm has to brake first.
#[unsafe(no_mangle)]
pub extern "C" fn kinetempo_motion_limits_hold_from(motion: Option<&Motion>, out: Option<&mut f64>) -> Status {
    told(out, || Ok(planned(motion)?.limits_hold_from()))
}

/// The number of joints.
#[unsafe(no_mangle)]
pub extern "C" fn kinetempo_motion_joints(motion: Option<&Motion>, out: Option<&mut usize>) -> Status {
    told(out, || Ok(planned(motion)?.joints()))
}

/// Writes each joint's state at `time`. Beyond an end at rest, the arm stands still. Unless it fails, it neither
/// allocates nor locks, so it may be called in a control loop.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kinetempo_motion_sample(
    motion: Option<&Motion>,
    time: f64,
    position: *mut f64,
    velocity: *mut f64,
    acceleration: *mut f64,
    count: usize,
) -> Status {
    guarded(|| {
        let motion = planned(motion)?;
        let outputs = [(position, "position"), (velocity, "velocity"), (acceleration, "acceleration")];
        if time.is_nan() {
            return Err(bad_input("`time` is not a number"));
        }
        outputs.iter().try_for_each(|(pointer, name)| given((!pointer.is_null()).then_some(()), name))?;
        // SAFETY: the crate's contract.
        (0..).zip(outputs).try_for_each(|(order, (pointer, name))| unsafe {
            fill(pointer, count, name, motion.derivative(order, time))
        })
    })
}

/// Writes each joint's proven peak of a `quantity`, such as "torque", as a share of its limit; 0 where it has none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kinetempo_motion_peak_shares(
    motion: Option<&Motion>,
    quantity: *const c_char,
    shares: *mut f64,
    count: usize,
) -> Status {
    guarded(|| {
        // SAFETY: the crate's contract.
        let (motion, quantity) = (planned(motion)?, named(unsafe { text(quantity, "quantity")? }, Quantity::ALL)?);
        let peaks = (0..motion.joints()).map(|joint| motion.peak_share(quantity, joint).unwrap_or(0.0));
        // SAFETY: the crate's contract.
        unsafe { fill(shares, count, "shares", peaks) }
    })
}

/// What the user should know of the motion, one thing to a line, or "". It lives as long as the motion.
#[unsafe(no_mangle)]
pub extern "C" fn kinetempo_motion_warnings(motion: Option<&Motion>, out: Option<&mut *const c_char>) -> Status {
    told(out, || Ok(given(motion, "motion")?.warnings.as_ptr()))
}

/// Frees a motion, or does nothing for null. Motions that were changed from it stay valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kinetempo_motion_free(motion: *mut Motion) {
    // SAFETY: the crate's contract.
    unsafe { free(motion) }
}
