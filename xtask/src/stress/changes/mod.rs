//! Chains of a plan, changes under way, written points and checks, judged by a record of what was asked and when.

mod claims;
mod draw;
mod record;
mod trace;
mod written;

use anyhow::{Context, Result, bail, ensure};
use kinetempo::{Limits, Motion, Quantity, Work};
use kinetempo_testing::distance;
use serde::{Deserialize, Serialize};

use super::case::Case;
use super::points::Format;
use super::tube;
pub(super) use draw::draw;
use record::Record;
use trace::Trace;

/// How far a change may move the past, the path or a waypoint, in rad or m: ten times a jump's tolerance in velocity.
const SAME_PLACE: f64 = 1e-6;

/// What is done with a case after it is planned.
#[derive(Debug, Deserialize, Serialize)]
pub(super) struct Chain {
    /// The format of the changed motion's points.
    pub(super) format: Format,
    /// Whether the motion is also written and checked before it is changed.
    pub(super) checks_plan: bool,
    pub(super) changes: Vec<(When, Change)>,
}

/// The time of a change. A share is of the time from the last change to the end, unless it says otherwise.
#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum When {
    Seconds(f64),
    Share(f64),
    /// On the first break from this share on.
    Break(f64),
    /// At the first waypoint from this share on, where the arm may be at rest.
    Waypoint(f64),
    /// At this share of the time in which the arm brakes for the last change.
    Braking(f64),
    /// So many seconds after the end.
    AfterEnd(f64),
    /// At this share of the last change's time.
    Earlier(f64),
}

#[derive(Debug, Deserialize, Serialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Change {
    Stop,
    Override(f64),
    Limits(NewLimits),
    /// The motion's own limits, with the tool's speed scaled by this factor.
    ToolScale(f64),
    Waypoints(Vec<Vec<f64>>),
}

/// The case's limits on the joints, changed.
#[derive(Debug, Deserialize, Serialize)]
pub(super) struct NewLimits {
    /// For velocity, acceleration, jerk and torque.
    pub(super) factors: [f64; 4],
    /// A jerk limit in place of the case's; infinite for none.
    pub(super) jerk: Option<f64>,
    /// With this, the case's limit on the tool's acceleration is stated too. Without, nothing is stated of the tool.
    pub(super) tool_speed: Option<f64>,
}

impl NewLimits {
    fn for_case(&self, case: &Case) -> Result<Limits> {
        let scaled = [Quantity::Velocity, Quantity::Acceleration, Quantity::Jerk, Quantity::Torque];
        let mut limits = case.limits.clone();
        for (quantity, joint, range) in case.limits.iter() {
            let factor = scaled.iter().position(|&it| it == quantity).map_or(1.0, |index| self.factors[index]);
            limits = limits.with_joint_range(quantity, joint, factor * range.lower(), factor * range.upper())?;
        }
        if let Some(jerk) = self.jerk {
            limits = limits.with_jerk(jerk)?;
        }
        Ok(match self.tool_speed.zip(case.robot.chain()) {
            Some((speed, chain)) => limits.with_tool_speed(chain, speed)?,
            None => limits.without(Quantity::ToolSpeed).without(Quantity::ToolAcceleration),
        })
    }
}

pub(super) fn judge(case: &Case, chain: &Chain) -> Result<Work> {
    let mut motion = case.plan().context("the plan is refused")?;
    let mut story = motion.planner().to_string();
    let mut record = Record::new(case, &motion);
    tube::keeps_to_route(case, &motion).context(story.clone())?;
    record.holds_for(&Trace::of(&motion), 0.0).context(story.clone())?;
    if chain.checks_plan {
        written::plan_passes(&record, &motion).context(story.clone())?;
    }
    for (when, change) in &chain.changes {
        let time = time_of(*when, &record, &motion);
        story += &format!(", {change:?} at {time}");
        motion = changed(&mut record, motion, time, change).context(story.clone())?;
    }
    written::change_passes(&record, &motion).context(story.clone())?;
    written::points(&record, &motion, chain.format).with_context(|| format!("{story}, {:?}", chain.format))?;
    Ok(motion.work())
}

fn time_of(when: When, record: &Record<'_>, motion: &Motion) -> f64 {
    let last = record.last_change;
    let toward = |end: f64, share: f64| if share == 1.0 { end.max(last) } else { last + share * (end - last).max(0.0) };
    let first_of = |times: &[f64], share: f64| {
        let from = toward(motion.duration(), share);
        times.iter().copied().find(|&time| time >= from).unwrap_or(from)
    };
    match when {
        When::Seconds(time) => time,
        When::Share(share) => toward(motion.duration(), share),
        When::Break(share) => first_of(motion.breaks(), share),
        When::Waypoint(share) => first_of(motion.waypoint_times(), share),
        When::Braking(share) if record.newest().latest > last && record.newest().latest.is_finite() => {
            toward(record.newest().latest, share)
        }
        When::Braking(share) => toward(motion.duration().min(last + 0.2 * record.braking_time()), share),
        When::AfterEnd(seconds) => motion.duration().max(last) + seconds,
        When::Earlier(share) => share * last,
    }
}

/// The motion after `change`, judged and entered in the record; or `before`, if the change is rightly refused.
fn changed(record: &mut Record<'_>, before: Motion, time: f64, change: &Change) -> Result<Motion> {
    let mut era = None;
    let outcome = match change {
        Change::Stop => before.stop_at(time),
        Change::Override(share) => before.change_speed_at(time, *share),
        Change::Waypoints(waypoints) => before.change_waypoints_at(time, waypoints),
        Change::Limits(new) => {
            let limits = new.for_case(record.case)?;
            era = Some(record.era_with(time, limits.clone(), new.tool_speed));
            before.change_limits_at(time, limits)
        }
        Change::ToolScale(factor) => {
            era = Some(record.era_with_scaled_tool(time, *factor));
            before.change_limits_at(time, before.problem().limits().clone().scaled(Quantity::ToolSpeed, *factor)?)
        }
    };
    let is_past_the_end = record.ends_moving() && time > before.duration();
    let may_not_slow_down = !matches!(change, Change::Waypoints(_)) && record.is_near_a_moving_end(&before, time);
    let motion = match outcome {
        Ok(_) if is_past_the_end => bail!("a change after a moving end is taken"),
        Ok(motion) => motion,
        Err(_) if is_past_the_end || may_not_slow_down => return Ok(before),
        Err(_) if era.as_ref().is_some_and(|era| record.rules_out_the_end(era, &before)) => return Ok(before),
        Err(error) => bail!("the change is refused: {error}"),
    };
    keeps_the_past(&before, &motion, time)?;
    record.enter_limits(time, era, &before, &motion)?;
    let trace = Trace::of(&motion);
    match change {
        Change::Stop => record.enter_share(time, 0.0),
        Change::Override(share) => record.enter_share(time, *share),
        Change::Waypoints(waypoints) => {
            passes_in_order(&motion, time, waypoints)?;
            record.enter_course(time, trace.clone());
        }
        Change::Limits(_) | Change::ToolScale(_) => {}
    }
    record.holds_for(&trace, time)?;
    record.is_followed_by(&trace, SAME_PLACE)?;
    record.is_paced_as_asked(&trace)?;
    Ok(motion)
}

fn keeps_the_past(before: &Motion, changed: &Motion, time: f64) -> Result<()> {
    for earlier in (0..=50).map(|step| time * f64::from(step) / 50.0) {
        let [old, new] = [before, changed].map(|motion| motion.at(earlier));
        let off = distance(&old.position, &new.position).max(distance(&old.velocity, &new.velocity));
        ensure!(off <= SAME_PLACE, "the past has changed by {off:e} at {earlier} s");
    }
    Ok(())
}

/// The motion's own times are only witnesses: it must be at each waypoint then.
fn passes_in_order(motion: &Motion, time: f64, waypoints: &[Vec<f64>]) -> Result<()> {
    let times = motion.waypoint_times();
    let times = &times[times.len().checked_sub(waypoints.len()).context("a new waypoint has no time")?..];
    ensure!(times.is_sorted() && times[0] >= time.min(motion.duration()) - 1e-9, "the waypoints' times are {times:?}");
    let end = (&waypoints[waypoints.len() - 1], &motion.duration());
    for (waypoint, &time) in waypoints.iter().zip(times).chain([end]) {
        let miss = distance(waypoint, &motion.at(time).position);
        ensure!(miss <= SAME_PLACE, "it misses a new waypoint by {miss:e} at {time} s");
    }
    Ok(())
}
