//! Pardo-Castellote and Cannon, "Proximate time-optimal parameterization of robot paths".

use std::time::Instant;

use anyhow::{Context, Result};
use kinetempo::proximate::Proximate;
use kinetempo::reach::Reach;
use kinetempo::{Job, Limits, Options, Path, Planner, Quantity, Robot, Trajectory};
use kinetempo_plot::{Figure, Panel};
use kinetempo_testing::{canonical_path, worst_case_path};
use rayon::prelude::*;

use super::comparison::Comparison;
use super::curves::{self, joints_panel};
use crate::project;

/// The study of how near the optimum the planner comes takes so many canonical paths, of so many points.
const STUDY: (u64, usize) = (100, 200);

pub(super) fn reproduce() -> Result<Comparison> {
    let (mut out, (job, path)) = (Comparison::default(), project::joint_job("papers/pardo-cannon/scara.toml")?);
    phase_plane(&job, &path, &mut out)?;
    running_time(&mut out)?;
    examples(&job, &mut out)?;
    paths(&mut out);

    let six = Limits::new(6).with_velocity(3.0)?.with_acceleration([4.0, 4.0, 6.0, 10.0, 10.0, 16.0])?;
    against_the_optimum("Two joints with torques", job.robot(), job.limits(), &mut out)?;
    against_the_optimum("Six joints", &Robot::with_joints(6), &six, &mut out)?;
    Ok(out)
}

fn phase_plane(job: &Job, path: &Path, out: &mut Comparison) -> Result<()> {
    let proximate = Proximate::new(job.limits()).with_dynamics(job.robot().dynamics()).plan(path)?;
    let optimum = Reach::new(job.limits()).with_dynamics(job.robot().dynamics()).plan(path)?;
    let top = 1.5 * optimum.points().fold(0.0, |most, point| point.speed.max(most));
    let panel = Panel::new("Figure 1: the phase plane", "s (rad)", "ṡ (rad/s)")
        .line("proximate", proximate.points().map(|point| (point.parameter, point.speed)))
        .dashed("ceiling (17)", proximate.points().map(|point| (point.parameter, point.ceiling)))
        .line("optimum", optimum.points().map(|point| (point.parameter, point.speed)));
    out.figure("figure-1", Figure::new(1, [panel.between(0.0, top)]));
    Ok(())
}

/// The figure has times, but the claim is checked by counting steps, which no machine changes.
fn running_time(out: &mut Comparison) -> Result<()> {
    let mut panel = Panel::new("Figure 2: time for each via point", "log₁₀ of the via points", "µs").limit(0.0);
    for joints in [Some(2), Some(4), Some(6), None] {
        let name = joints.map_or("worst case".to_owned(), |joints| format!("{joints} joints"));
        let (mut times, mut most_steps) = (Vec::new(), 0.0_f64);
        for count in [300, 1_000, 3_000, 10_000, 30_000, 100_000, 300_000] {
            let points = joints.map_or_else(|| worst_case_path(count), |joints| canonical_path(1, count, joints));
            let (limits, start) = (Limits::new(points[0].len()).with_acceleration(5.0)?, Instant::now());
            let path = Path::free(&points)?;
            let profile = Proximate::new(&limits).plan(&path)?;
            let via_points = profile.trajectory()?.pieces() as f64 + 1.0;
            times.push((via_points.log10(), 1e6 * start.elapsed().as_secs_f64() / via_points));
            most_steps = most_steps.max(profile.steps() as f64 / via_points);
        }
        let what = format!("Integration steps for each via point, 300 to 300,000 points, {name}");
        out.claim(&what, "constant", &format!("at most {most_steps:.2}"), most_steps <= 1.01);
        panel = panel.line(name, times);
    }
    out.figure("figure-2", Figure::new(1, [panel]));
    Ok(())
}

fn examples(job: &Job, out: &mut Comparison) -> Result<()> {
    let derivative = |motion: &Trajectory, order: usize, labels: [&str; 2], limit: f64| {
        joints_panel(labels, 0..motion.joints(), limit, |joint| Ok(curves::derivative(motion, order, joint)))
    };
    let (scara, model) = (kinetempo::plan_job(job)?, job.robot().dynamics().context("the robot has masses")?);
    let guides = |panel: Panel, quantity| {
        let limits = (0..2).map(|joint| job.limits().range(quantity, joint).upper());
        limits.fold(panel, |panel, limit| panel.limit(limit).limit(-limit))
    };
    let torques =
        joints_panel(["Torques", "N·m"], 0..2, f64::NAN, |it| Ok(curves::torque(&scara, model, it)?[0].clone()))?;
    let panels = [
        derivative(&scara, 0, ["Figure 4: positions", "rad"], f64::NAN)?,
        derivative(&scara, 1, ["Velocities", "rad/s"], f64::NAN)?,
        guides(derivative(&scara, 2, ["Accelerations", "rad/s²"], f64::NAN)?, Quantity::Acceleration),
        guides(torques, Quantity::Torque),
    ];
    out.figure("figure-4", Figure::new(2, panels));

    let (limits, path) = (Limits::new(6).with_acceleration(5.0)?, Path::free(&canonical_path(3, 60, 6))?);
    let six = kinetempo::plan_with(&Robot::with_joints(6), &limits, &path, &options(Planner::Proximate, false))?;
    let panels = [
        derivative(&six, 0, ["Figure 5: positions", "rad"], f64::NAN)?,
        derivative(&six, 2, ["Accelerations", "rad/s²"], 5.0)?,
    ];
    out.figure("figure-5", Figure::new(1, panels));

    let jump = |piece: usize| {
        let before = six.derivative_in(piece - 1, 2, six.breaks()[piece] - six.breaks()[piece - 1]);
        before.zip(six.derivative_in(piece, 2, 0.0)).fold(0.0, |most, (a, b)| (a - b).abs().max(most))
    };
    let continuous = (1..six.pieces()).all(|piece| jump(piece) < 1e-9);
    out.claim("The acceleration is continuous", "yes", if continuous { "to 10⁻⁹ rad/s²" } else { "no" }, continuous);
    Ok(())
}

fn paths(out: &mut Comparison) {
    let panel = |title: String, points: Vec<Vec<f64>>| {
        Panel::new(title, "q₁ (rad)", "q₂ (rad)").line("", points.iter().map(|at| (at[0], at[1]))).to_scale()
    };
    let walks =
        [50, 100, 200, 500].map(|count| panel(format!("Figure 6: {count} via points"), canonical_path(1, count, 2)));
    out.figure("figure-6", Figure::new(2, walks));
    let arcs = [100, 400].map(|count| panel(format!("Figure 7: about {count} via points"), worst_case_path(count)));
    out.figure("figure-7", Figure::new(2, arcs));
}

fn options(planner: Planner, ellipsoid: bool) -> Options {
    let mut options = Options::default();
    (options.planner, options.ellipsoid) = (Some(planner), ellipsoid);
    options
}

/// Certified durations against those of the reach planner on the same spline.
fn against_the_optimum(name: &str, robot: &Robot, limits: &Limits, out: &mut Comparison) -> Result<()> {
    let duration = |path: &Path, options: Options| Ok(kinetempo::plan_with(robot, limits, path, &options)?.duration());
    for (variant, ellipsoid) in [("box", false), ("ellipsoid", true)] {
        let loss = |seed: u64| {
            let path = Path::free(&canonical_path(seed, STUDY.1, limits.joints()))?;
            let [ours, best]: [Result<f64>; 2] =
                [options(Planner::Proximate, ellipsoid), options(Planner::Reach, false)].map(|it| duration(&path, it));
            Ok(100.0 * (ours? / best? - 1.0))
        };
        let mut losses = (0..STUDY.0).into_par_iter().map(loss).collect::<Result<Vec<f64>>>()?;
        losses.sort_by(f64::total_cmp);
        let (median, worst) = (losses[losses.len() / 2], losses[losses.len() - 1]);
        let (what, ours) =
            (format!("{name}, {variant}: over the optimum"), format!("median {median:.1}%, worst {worst:.1}%"));
        if ellipsoid {
            out.claim(&what, "30%", &ours, median <= 30.0);
        } else {
            out.shown(&what, "not given", &ours);
        }
    }
    Ok(())
}
