//! Robots.

use std::ffi::{CString, c_char};

use kinetempo::Inertia;

use crate::boundary::{Outcome, Status, bad_input, c_text, free, given, guarded, made, numbers, text, told};

/// A serial arm.
pub struct Robot {
    pub(crate) robot: kinetempo::Robot,
    names: Vec<CString>,
    warnings: CString,
}

fn handle(robot: kinetempo::Robot) -> Outcome<Robot> {
    let names = robot.axes().iter().map(|axis| c_text(axis.name())).collect();
    Ok(Robot { names, warnings: c_text(&robot.warnings().join("\n")), robot })
}

/// Reads the chain of a URDF or xacro file, up to the link `tip`. If that is "", the file must have only one chain.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kinetempo_robot_from_urdf(
    file: *const c_char,
    tip: *const c_char,
    out: Option<&mut *mut Robot>,
) -> Status {
    made(out, || {
        // SAFETY: the crate's contract.
        let (file, tip) = unsafe { (text(file, "file")?, text(tip, "tip")?) };
        handle(kinetempo::Robot::from_urdf(file, Some(tip).filter(|tip| !tip.is_empty()))?)
    })
}

/// The same from a URDF's text, such as a `robot_description` parameter.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kinetempo_robot_from_string(
    urdf: *const c_char,
    tip: *const c_char,
    out: Option<&mut *mut Robot>,
) -> Status {
    made(out, || {
        // SAFETY: the crate's contract.
        let (urdf, tip) = unsafe { (text(urdf, "urdf")?, text(tip, "tip")?) };
        handle(kinetempo::io::Urdf::parse(urdf, "<string>")?.robot(Some(tip).filter(|tip| !tip.is_empty()))?)
    })
}

/// The robot of a job `file`, in the job's scene if that has one. Only its `[robot]` and `[scene]` count. They can name an
/// SRDF, packages, mesh files, and the values of joints off the chain.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kinetempo_robot_from_job(file: *const c_char, out: Option<&mut *mut Robot>) -> Status {
    // SAFETY: the crate's contract.
    made(out, || handle(kinetempo::Job::read_robot(unsafe { text(file, "file")? }.as_ref())?))
}

/// A robot of which only the number of joints is known. That is enough for position, velocity, acceleration and jerk.
#[unsafe(no_mangle)]
pub extern "C" fn kinetempo_robot_with_joints(joints: usize, out: Option<&mut *mut Robot>) -> Status {
    const MOST: usize = kinetempo::io::size::JOINTS;
    made(out, || match joints {
        1..=MOST => handle(kinetempo::Robot::with_joints(joints)),
        _ => Err(bad_input(format!("there must be from 1 to {MOST} joints, not {joints}"))),
    })
}

/// Sets the load at the tip: a `mass` in kg, at a `center` of three coordinates in the tip's frame.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kinetempo_robot_set_payload(
    robot: Option<&mut Robot>,
    mass: f64,
    center: *const f64,
    count: usize,
) -> Status {
    guarded(|| {
        // SAFETY: the crate's contract.
        let (robot, center) = (&mut given(robot, "robot")?.robot, unsafe { numbers(center, count, "center")? });
        let center: [f64; 3] = center.try_into().map_err(|_| bad_input("`center` must have 3 numbers"))?;
        *robot = robot.clone().with_payload(Inertia::point_mass(mass, center).map_err(bad_input)?);
        Ok(())
    })
}

/// The number of joints.
#[unsafe(no_mangle)]
pub extern "C" fn kinetempo_robot_joints(robot: Option<&Robot>, out: Option<&mut usize>) -> Status {
    told(out, || Ok(given(robot, "robot")?.names.len()))
}

/// A joint's name, which lives as long as the robot. Joints count from 0.
#[unsafe(no_mangle)]
pub extern "C" fn kinetempo_robot_joint_name(
    robot: Option<&Robot>,
    joint: usize,
    out: Option<&mut *const c_char>,
) -> Status {
    let missing = || bad_input(format!("there is no joint {joint}"));
    told(out, || Ok(given(robot, "robot")?.names.get(joint).ok_or_else(missing)?.as_ptr()))
}

/// What was doubtful in the description, one thing to a line, or "". It lives as long as the robot.
#[unsafe(no_mangle)]
pub extern "C" fn kinetempo_robot_warnings(robot: Option<&Robot>, out: Option<&mut *const c_char>) -> Status {
    told(out, || Ok(given(robot, "robot")?.warnings.as_ptr()))
}

/// Frees a robot, or does nothing for null. What was made from it stays valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kinetempo_robot_free(robot: *mut Robot) {
    // SAFETY: the crate's contract.
    unsafe { free(robot) }
}
