//! Jeon and Oh, "On minimum time joint-trajectory planning for the Cartesian straight line motion of
//! industrial robot", section IV.

use anyhow::{Context, Result};
use kinetempo::blend::Blend;
use kinetempo::{Certifier, Job, Quantity, Trajectory};
use kinetempo_plot::Figure;

use super::comparison::Comparison;
use super::curves::{self, joints_panel, peak};
use crate::project;

const TRANSITIONS: [&str; 7] = ["0.0902", "0.0482", "0.0440", "0.0362", "0.0232", "0.0222", "0.0659"];

/// As printed, and as recomputed for the PUMA 560.
const SUBTRAVELLING: [(&str, &str); 6] = [
    ("0.0707", "0.0267"),
    ("0.0706", "0.0299"),
    ("0.0626", "0.0305"),
    ("0.0483", "0.0192"),
    ("0.0344", "0.0349"),
    ("0.0302", "0.0318"),
];

const OTHER_ARM: &str = "The paper gives no masses. We use the PUMA 560 of Guarino Lo Bianco and Piazzi, with its wrist \
                         locked at zero. Ours is pinned to the digits shown.";

const LIMIT: f64 = 100.0;

/// The share of a limit from which a torque is near it.
const NEAR: f64 = 0.95;

pub(super) fn reproduce() -> Result<Comparison> {
    let (job, path) = project::joint_job("papers/jeon-oh/table_1.toml")?;
    let (model, mut out) = (job.robot().dynamics().context("the robot has masses")?, Comparison::default());
    let planner = Blend::new(job.limits()).with_dynamics(model).with_fraction(job.options().k);
    let (schedule, without_margin) = (planner.plan(&path)?, planner.with_margin(0.0).plan(&path)?);
    let (motion, transitions) = (schedule.trajectory(), schedule.transition_times());

    for (number, ((printed, recomputed), &ours)) in
        (1..).zip(SUBTRAVELLING.iter().zip(without_margin.least_subtravelling_times()))
    {
        out.corrected(&format!("Table 2, t{number} by Algorithm 1 (s)"), printed, recomputed, ours, OTHER_ARM);
    }
    for (number, ((printed, _), ours)) in (1..).zip(SUBTRAVELLING.iter().zip(schedule.subtravelling_times())) {
        out.shown(&format!("Table 2, t{number} in the motion (s)"), printed, &format!("{ours:.4}"));
    }
    for (number, (printed, ours)) in (1..).zip(TRANSITIONS.iter().zip(transitions)) {
        out.shown(&format!("Table 2, τ{number} (s)"), printed, &format!("{ours:.4}"));
    }

    let proven = Certifier::new(job.limits()).with_dynamics(model).certify(motion.clone())?.proven();
    out.claim("The torque limits hold", "yes", if proven.is_ok() { "certified" } else { "no" }, proven.is_ok());
    let (ends, inner) = (transitions[0].min(transitions[6]), transitions[1..6].iter().copied().fold(0.0, f64::max));
    let ours = format!("{ends:.4} s or more; others up to {inner:.4} s");
    out.claim("The first and last transitions are longest", "yes", &ours, ends > inner);

    let ours = |share: f64| format!("{:.0}% or more", (100.0 * share).floor());
    let [in_transitions, on_legs] = least_peaks(&job, motion)?;
    out.claim("A joint nears its limit in each transition", "yes", &ours(in_transitions), in_transitions > NEAR);
    out.shown("A joint nears its limit on each leg", "yes", &ours(on_legs));

    let (long, path) = project::joint_job("papers/jeon-oh/long_legs.toml")?;
    let on_long_legs = kinetempo::plan_with(long.robot(), long.limits(), &path, long.options())?;
    for (part, share) in ["in each transition", "on each leg"].iter().zip(least_peaks(&long, &on_long_legs)?) {
        out.claim(&format!("Long legs: a joint nears its limit {part}"), "yes", &ours(share), share > NEAR);
    }

    let torque = |joint| Ok(curves::torque(motion, model, joint)?[0].clone());
    let positions = |joint| Ok(curves::derivative(motion, 0, joint));
    out.figure("figure-4", Figure::new(1, [joints_panel(["Figure 4: positions", "rad"], 0..3, f64::NAN, positions)?]));
    out.figure("figure-5", Figure::new(1, [joints_panel(["Figure 5: torques", "N·m"], 0..3, LIMIT, torque)?]));
    Ok(out)
}

/// The highest share of a torque limit in each part of `motion`: the least of those for the transitions, and for the legs.
fn least_peaks(job: &Job, motion: &Trajectory) -> Result<[f64; 2]> {
    let (model, mut shares) = (job.robot().dynamics().context("the robot has masses")?, Vec::new());
    for joint in 0..motion.joints() {
        let share = |&(time, torque): &(f64, f64)| (time, job.limits().share(Quantity::Torque, joint, torque));
        shares.extend(curves::torque(motion, model, joint)?[0].iter().map(share));
    }
    // A transition has two pieces, and a leg one.
    let cuts: Vec<f64> = motion.breaks().iter().enumerate().filter(|it| it.0 % 3 != 1).map(|it| *it.1).collect();
    let part_peak = |ends: &[f64]| {
        peak(&shares.iter().copied().filter(|point| ends[0] < point.0 && point.0 < ends[1]).collect::<Vec<_>>())
    };
    let peaks: Vec<f64> = cuts.windows(2).map(part_peak).collect();
    Ok([0, 1].map(|first| peaks[first..].iter().copied().step_by(2).fold(1.0, f64::min)))
}
