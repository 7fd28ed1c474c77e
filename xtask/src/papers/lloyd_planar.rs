//! Lloyd's section 3.1: an arm of two unit links whose tip moves along the x axis.

use anyhow::Result;
use kinetempo::Limits;
use kinetempo::kinematics::{Elbow, PlanarArm};
use kinetempo::pivot::Pivot;
use kinetempo_plot::{Figure, Panel};

use super::comparison::Comparison;
use super::curves::{self, evenly};

/// What happens between the first and the last time at which s is at its singular value.
struct Passage {
    shoulder_turn: f64,
    shoulder_speed: f64,
    path_speed: f64,
}

/// Times x(s) from `breaks[0]` to `breaks[2]`, with one elbow up to the singularity and one after it.
fn case(
    name: &str,
    breaks: [f64; 3],
    x: fn(f64) -> f64,
    elbows: [Elbow; 2],
    panels: &mut Vec<Panel>,
) -> Result<Passage> {
    use std::f64::consts::TAU;
    let (arm, limits) = (PlanarArm::new(1.0, 1.0)?, Limits::new(2).with_velocity(2.0)?.with_acceleration(4.0)?);
    let angles = |s: f64| arm.closest([x(s), 0.0], elbows[usize::from(s >= breaks[1])]);
    let solve = |s: f64, q: &mut [f64]| {
        q.iter_mut().zip(angles(s)).for_each(|(q, angle)| *q = angle + TAU * ((*q - angle) / TAU).round());
    };
    let error = |s: f64, q: &[f64]| {
        let [tip_x, tip_y] = arm.forward([q[0], q[1]]);
        (tip_x - x(s)).hypot(tip_y) / 1e-5
    };
    let pivot = Pivot::new(&limits).with_parameter_limits(1.0, 4.0).with_size(4.0);
    let geometry = pivot.geometry(&breaks, &angles(breaks[0]), solve, error)?;
    let profile = pivot.time(&geometry)?;
    let motion = profile.trajectory()?;

    let sticks = Panel::new(format!("Figure 4{name}"), "x", "y").to_scale();
    panels.push(evenly(0.0, motion.duration(), 16).fold(sticks, |panel, time| {
        let q = motion.at(time).position;
        panel.line("", [(0.0, 0.0), (q[0].cos(), q[0].sin()), arm.forward([q[0], q[1]]).into()])
    }));
    let path_speed = evenly(0.0, motion.duration(), 400).map(|time| (time, profile.parameter_at(time)[1]));
    let speeds = Panel::new("Velocities", "time (s)", "rad/s and m/s").line("q̇₁", curves::derivative(&motion, 1, 0));
    panels.push(speeds.line("ṡ", path_speed));

    let times: Vec<f64> = evenly(0.0, motion.duration(), 4000).collect();
    let mut singular = times.iter().copied().filter(|&time| (profile.parameter_at(time)[0] - breaks[1]).abs() < 1e-4);
    let at = motion.waypoint_times()[1];
    let (first, last) = (singular.next().unwrap_or(at), singular.next_back().unwrap_or(at));
    Ok(Passage {
        shoulder_turn: (motion.at(last).position[0] - motion.at(first).position[0]).abs(),
        shoulder_speed: motion.at(at).velocity[0].abs(),
        path_speed: profile.parameter_at(at)[1].abs(),
    })
}

pub(super) fn reproduce(out: &mut Comparison) -> Result<()> {
    let mut panels = Vec::new();
    let speeds = |it: &Passage| format!("ṡ = {:.2} m/s, q̇₁ = {:.2} rad/s", it.path_speed, it.shoulder_speed);

    let a = case("A", [-2.0, 0.0, 2.0], |s| s, [Elbow::Down, Elbow::Up], &mut panels)?;
    out.claim("Figure 4A, at the origin", "no stop", &speeds(&a), a.path_speed > 0.9);
    let b = case("B", [1.0, 2.0, 3.0], |s| s.min(4.0 - s), [Elbow::Up, Elbow::Down], &mut panels)?;
    out.claim("Figure 4B, at full reach", "ṡ = 0, q̇₁ ≠ 0", &speeds(&b), b.path_speed < 5e-3 && b.shoulder_speed > 0.5);
    let c = case("C", [-2.0, 0.0, 2.0], |s| s, [Elbow::Up; 2], &mut panels)?;
    let half_turn = (c.shoulder_turn - std::f64::consts::PI).abs() < 1e-2;
    out.claim(
        "Figure 4C, at the origin",
        "a self-motion",
        &format!("q₁ turns by {:.2} rad", c.shoulder_turn),
        half_turn,
    );
    out.figure("figure-4", Figure::new(2, panels));
    Ok(())
}
