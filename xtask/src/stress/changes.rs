//! Every planner's motions, changed at random times while they are under way.

use anyhow::{Context, Result, ensure};
use kinetempo::{Limits, Motion, Planner, Quantity, Work};
use kinetempo_testing::{Draw, distance};

use super::case::Case;
use super::tube::least;

/// How far a change may take the arm from the old path, as a share of 1 and its positions.
const OFF_PATH: f64 = 1e-7;

/// One in so many cases may have an uncertain model and limits on the tool.
const REAL_EVERY: u64 = 4;

/// `None` if there was no motion to change.
pub(super) fn judge_case(seed: u64) -> Result<Option<Work>> {
    let planner = Planner::ALL[(seed % Planner::ALL.len() as u64) as usize];
    let own = seed / Planner::ALL.len() as u64;
    let case =
        if own % REAL_EVERY == REAL_EVERY - 1 { Case::draw_real(planner, own) } else { Case::draw(planner, own) };
    let Ok(planned) = case.plan() else { return Ok(None) };
    let (mut draw, mut motion, mut time, mut done) = (Draw::new(!seed), planned.clone(), 0.0_f64, planner.to_string());
    let mut keeps_path = true;
    for _ in 0..draw.count(1, 3) {
        let breaks = motion.breaks();
        time = match draw.count(0, 9) {
            0 => breaks[draw.count(0, motion.pieces())].max(time),
            1 => 1.1 * motion.duration().max(time),
            _ => draw.between(time, motion.duration().max(time)),
        };
        let (what, changed) = match draw.count(0, 3) {
            0 => ("a stop", motion.stop_at(time)),
            1 => ("an override", motion.change_speed_at(time, [0.1, 0.25, 0.5, 0.9, 1.0][draw.count(0, 4)])),
            2 => ("new limits", motion.change_limits_at(time, scaled(&mut draw, &case.limits)?)),
            _ => {
                // Places of the first motion, where the arm is known to be in range and to be held.
                let count = draw.count(1, 3);
                let waypoints: Vec<_> =
                    (0..count).map(|_| planned.at(draw.between(0.0, planned.duration())).position).collect();
                keeps_path = false;
                let changed = motion.change_waypoints_at(time, &waypoints);
                let end =
                    changed.as_ref().map_or(0.0, |it| distance(&it.at(it.duration()).position, &waypoints[count - 1]));
                ensure!(end <= 1e-8, "{done}, then new waypoints: it ends elsewhere");
                ("new waypoints", changed)
            }
        };
        done += &format!(", then {what} at {time}");
        let changed = changed.with_context(|| done.clone())?;
        holds(&case, &motion, &changed, time).with_context(|| done.clone())?;
        if keeps_path {
            keeps_to(&planned, &changed).with_context(|| done.clone())?;
        }
        motion = changed;
    }
    Ok(Some(motion.work()))
}

fn scaled(draw: &mut Draw, limits: &Limits) -> Result<Limits> {
    let factors = [Quantity::Velocity, Quantity::Acceleration, Quantity::Jerk]
        .map(|it| (it, [0.3, 0.5, 1.0, 1.0, 2.0][draw.count(0, 4)]));
    Ok(limits.iter().try_fold(limits.clone(), |scaled, (quantity, joint, range)| {
        let factor = factors.iter().find(|it| it.0 == quantity).map_or(1.0, |it| it.1);
        scaled.with_joint_range(quantity, joint, factor * range.lower(), factor * range.upper())
    })?)
}

fn holds(case: &Case, before: &Motion, changed: &Motion, time: f64) -> Result<()> {
    super::verdict::keeps(case, changed, changed.limits(), 100)?;
    for earlier in (0..=8).map(|step| time * f64::from(step) / 8.0) {
        ensure!(distance(&before.at(earlier).position, &changed.at(earlier).position) <= 1e-8, "the past has changed");
    }
    Ok(())
}

fn keeps_to(planned: &Motion, changed: &Motion) -> Result<()> {
    let parts = 4.max(1000 / planned.pieces());
    let times = planned
        .breaks()
        .windows(2)
        .flat_map(|ends| (0..parts).map(move |part| ends[0] + (ends[1] - ends[0]) * part as f64 / parts as f64));
    let samples: Vec<(f64, Vec<f64>)> =
        times.chain([planned.duration()]).map(|time| (time, planned.derivative(0, time).collect())).collect();
    for at in (1..=8).map(|step| changed.at(changed.duration() * f64::from(step) / 8.0).position) {
        let allowed = OFF_PATH * (1.0 + at.iter().fold(0.0, |most, value| value.abs().max(most)));
        let is_on = |pair: &[(f64, Vec<f64>)]| {
            let off = |time: f64| distance(&planned.derivative(0, time).collect::<Vec<_>>(), &at);
            off(least(pair[0].0, pair[1].0, off)) <= allowed
        };
        let mut pairs: Vec<_> = samples
            .windows(2)
            .map(|pair| (distance(&pair[0].1, &at) - distance(&pair[0].1, &pair[1].1), pair))
            .collect();
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        ensure!(pairs.iter().any(|pair| is_on(pair.1)), "it leaves the path");
    }
    Ok(())
}
