//! Writing a motion as points and as JSON, reading it back, and checking it.

use anyhow::{Context, Result, bail, ensure};
use kinetempo::io::{JointTrajectory, StoredTrajectory, write_json};
use kinetempo::paths::Shape;
use kinetempo::{Arm, ControllerMotion, Motion, Robot, Trajectory};
use kinetempo_testing::{distance, needs_smoothness, rebuilt_curve};

use super::claims;
use super::record::Record;
use super::trace::Trace;
use crate::stress::case::Route;
use crate::stress::points::{Format, grid_step, has_format};
use crate::stress::verdict::knots;

/// How far points may be from the planned curve, in rad or m.
const NEAR: f64 = 1e-3;

/// Each stop may delay the points by so many of their grid's steps.
const STEPS: f64 = 4.0;

/// A motion as it was planned, and its points without flags, pass the check of its problem.
pub(super) fn plan_passes(record: &Record<'_>, motion: &Motion) -> Result<()> {
    let (case, problem) = (record.case, record.case.problem()?);
    claims::solves(&problem, through_json(&case.robot, motion)?).context("the plan fails its check")?;
    let Some(fitted) = points(record, motion, Format::default()).context("the plan's points")? else { return Ok(()) };
    let mut text = Vec::new();
    fitted.message().write_yaml(&mut text)?;
    let read = StoredTrajectory::parse(str::from_utf8(&text)?, "points.yaml", Some(&case.robot.driven_axes()))?;
    let read = case.robot.with_mimic_joints(&read.trajectory)?;
    // Points may be further from a spline or a free path's waypoints than the route allows.
    match &case.route {
        Route::Joints(path) if matches!(path.shape(), Shape::Spline | Shape::Free) => Ok(()),
        _ => claims::solves(&problem, read).context("the plan's points fail their check"),
    }
}

/// A changed motion passes its own requirements, and does not when it is sped up beyond a limit.
pub(super) fn change_passes(record: &Record<'_>, motion: &Motion) -> Result<()> {
    let read = through_json(&record.case.robot, motion)?;
    let faster = read.sped_up(1.02)?;
    claims::meets(motion, read).context("it fails its own check")?;
    let (share, quantity, time) = record.peak(&Trace::of(&faster), 0.0);
    let is_passed = share > 1.0 + 1e-6 && claims::meets(motion, faster).is_ok();
    ensure!(!is_passed, "sped up, it passes its check with {share} of the limit on the {quantity} at {time} s");
    Ok(())
}

fn through_json(robot: &Robot, motion: &Trajectory) -> Result<Trajectory> {
    let mut text = Vec::new();
    write_json(&mut text, robot.axes(), motion)?;
    Ok(StoredTrajectory::parse(str::from_utf8(&text)?, "motion.json", Some(robot.axes()))?.trajectory)
}

/// The points of `motion`, judged as a controller rebuilds them; `None` if they are rightly refused.
pub(super) fn points(record: &Record<'_>, motion: &Motion, format: Format) -> Result<Option<ControllerMotion>> {
    let (robot, format) = (&record.case.robot, format.asked());
    let is_moving = |motion: &Motion| motion.at(motion.duration()).velocity.iter().any(|it| it.abs() > 1e-6);
    let fitted = match ControllerMotion::with_format(robot, motion, &format) {
        Err(_) if record.ends_moving() => return Ok(None),
        Ok(_) if record.ends_moving() && is_moving(motion) => bail!("there are points for a moving end"),
        fitted => fitted.context("the points are refused")?,
    };
    let points = &fitted.message().points;
    has_format(points, &format)?;
    let trace = Trace::of(&rebuilt(robot, fitted.message())?);

    let eras = &record.eras;
    let takes_over = |index: usize| eras[index].latest < eras.get(index + 1).map_or(f64::INFINITY, |next| next.asked);
    let is_smooth = (0..eras.len()).any(|index| takes_over(index) && needs_smoothness(&eras[index].limits));
    ensure!(!is_smooth || !points[0].accelerations.is_empty(), "the points have no accelerations");

    // Rounding may move an end, and a polyline with no deviation, by 30 of the last decimal for each joint.
    let quantum = format.decimals.map_or(0.0, |decimals| 0.1_f64.powi(decimals.into()));
    let joints = motion.joints() as f64;
    let slack = super::SAME_PLACE + 30.0 * quantum * joints;
    let (own, asked) = (trace.motion.at(0.0), motion.at(0.0));
    ensure!(distance(&own.position, &asked.position) <= slack, "the points start elsewhere");
    let off = distance(&own.velocity, &asked.velocity);
    ensure!(off <= super::SAME_PLACE + quantum * joints, "the points start {off:e} rad/s from what is asked");

    let stops = (motion.waypoint_times().len() + record.changes) as f64;
    let ratio = (trace.motion.duration() / motion.duration()).max(1.0);
    on_own_clock(record, &fitted, ratio, STEPS * stops * grid_step(&format))?.holds_for(&trace, 0.0)?;
    if !fitted.is_replanned() {
        record.is_followed_by(&trace, NEAR)?;
    }
    record.is_in_the_tube(&trace, slack)?;
    Ok(Some(fitted))
}

/// The record for points that take `ratio` times as long, and may lag by a `delay` besides.
fn on_own_clock<'a>(record: &Record<'a>, fitted: &ControllerMotion, ratio: f64, delay: f64) -> Result<Record<'a>> {
    let mut record = record.clone();
    for era in record.eras.iter_mut().skip(1) {
        era.earliest = era.asked;
        era.latest = era.latest * ratio + delay;
    }
    let newest = record.eras.last_mut().context("the first limits stay")?;
    let stated = claims::points_hold_from(fitted.rebuilt());
    ensure!(stated <= newest.latest, "the points' limits hold from {stated} s, not by {} s", newest.latest);
    // The older limits hold until the newest may be used, even if the points state an earlier time.
    newest.latest = stated.max(newest.asked);
    Ok(record)
}

/// The curve that a controller makes of `message`, with each mimic joint following its leader.
fn rebuilt(robot: &Robot, message: &JointTrajectory) -> Result<Trajectory> {
    let driven = match &message.points[..] {
        [only] => Trajectory::stationary(&only.positions)?,
        points => rebuilt_curve(&knots(points)),
    };
    let (arm, mut coefficients) = (Arm::from(robot), Vec::new());
    for (piece, joint) in (0..driven.pieces()).flat_map(|piece| (0..arm.axes().len()).map(move |joint| (piece, joint)))
    {
        let coupling = arm.couplings().iter().find(|it| it.follower == joint);
        let (leader, factor, offset) = coupling.map_or((joint, 1.0, 0.0), |it| (it.leader, it.factor, it.offset));
        let column = message.axes.iter().position(|axis| axis.name() == arm.axes()[leader].name());
        let own = driven.coefficients(piece, column.context("a joint is not in the message")?);
        coefficients.push(factor * own[0] + offset);
        coefficients.extend(own[1..].iter().map(|coefficient| factor * coefficient));
    }
    Ok(Trajectory::new(arm.axes().len(), driven.breaks().to_vec(), coefficients)?)
}
