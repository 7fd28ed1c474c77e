//! Limits.

use std::ffi::c_char;

use kinetempo::Quantity;
use kinetempo::trajectory::PerJoint;

use crate::Robot;
use crate::boundary::{Outcome, Status, bad_input, free, given, guarded, made, numbers, text};

/// What a motion must keep.
pub struct Limits(pub(crate) kinetempo::Limits);

/// The quantity with this `key` among some `quantities`.
pub(crate) fn named(key: &str, quantities: &[Quantity]) -> Outcome<Quantity> {
    let keys = || quantities.iter().map(|quantity| quantity.key()).collect::<Vec<_>>().join(", ");
    let unknown = || bad_input(format!("`quantity` cannot be \"{key}\"; it is one of {}", keys()));
    quantities.iter().copied().find(|quantity| quantity.key() == key).ok_or_else(unknown)
}

/// Up to the torque rate. The others need a motor's constants, which only a job can state.
const OF_JOINTS: &[Quantity] = Quantity::ALL.split_at(Quantity::TorqueRate as usize + 1).0;

fn per_joint(values: &[f64]) -> PerJoint {
    if let [value] = *values { value.into() } else { values.to_vec().into() }
}

/// The limits that the description of `robot` states.
#[unsafe(no_mangle)]
pub extern "C" fn kinetempo_limits_new(robot: Option<&Robot>, out: Option<&mut *mut Limits>) -> Status {
    made(out, || Ok(Limits(given(robot, "robot")?.robot.limits())))
}

/// Limits a `quantity` to plus and minus `values`: one for all joints, or one for each. INFINITY removes a limit.
/// The quantity is "position", "velocity", "acceleration", "jerk", "torque" or "torque_rate".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kinetempo_limits_set(
    limits: Option<&mut Limits>,
    quantity: *const c_char,
    values: *const f64,
    count: usize,
) -> Status {
    guarded(|| {
        // SAFETY: the crate's contract.
        let (quantity, values) = unsafe { (text(quantity, "quantity")?, numbers(values, count, "values")?) };
        let Limits(limits) = given(limits, "limits")?;
        *limits = limits.clone().with(named(quantity, OF_JOINTS)?, per_joint(values)).map_err(bad_input)?;
        Ok(())
    })
}

/// The same, from `lower` to `upper`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kinetempo_limits_set_range(
    limits: Option<&mut Limits>,
    quantity: *const c_char,
    lower: *const f64,
    upper: *const f64,
    count: usize,
) -> Status {
    guarded(|| {
        // SAFETY: the crate's contract.
        let (quantity, lower, upper) =
            unsafe { (text(quantity, "quantity")?, numbers(lower, count, "lower")?, numbers(upper, count, "upper")?) };
        let Limits(limits) = given(limits, "limits")?;
        *limits = limits
            .clone()
            .with_range(named(quantity, OF_JOINTS)?, per_joint(lower), per_joint(upper))
            .map_err(bad_input)?;
        Ok(())
    })
}

/// Limits the "tool_speed" or the "tool_acceleration" of the tip of `robot`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kinetempo_limits_set_tool(
    limits: Option<&mut Limits>,
    robot: Option<&Robot>,
    quantity: *const c_char,
    value: f64,
) -> Status {
    guarded(|| {
        // SAFETY: the crate's contract.
        let quantity = named(unsafe { text(quantity, "quantity")? }, Quantity::OF_THE_TOOL)?;
        let chain =
            given(robot, "robot")?.robot.chain().ok_or_else(|| bad_input("the robot's geometry is not known"))?;
        let Limits(limits) = given(limits, "limits")?;
        *limits = limits.clone().with_tool_limit(chain, quantity, value).map_err(bad_input)?;
        Ok(())
    })
}

/// Frees limits, or does nothing for null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kinetempo_limits_free(limits: *mut Limits) {
    // SAFETY: the crate's contract.
    unsafe { free(limits) }
}
