//! Valášek, "Dynamic time parametrization of manipulator trajectories", sections 4 and 6.

use anyhow::{Context, Result};
use kinetempo::kinematics::{Elbow, PlanarArm};
use kinetempo::numeric::polynomial::evaluate;
use kinetempo::scaling::{Admissible, Constraints, Domain, Edge, Scaling, Synthesis, TimeLaw};
use kinetempo::{Certifier, Dynamics, Limits, Path, Quantity, Robot, Trajectory};
use kinetempo_plot::{Figure, Panel};
use serde::Deserialize;

use super::comparison::Comparison;
use super::curves::{self, evenly};
use crate::project;

#[derive(Deserialize)]
struct Examples {
    torque: [f64; 2],
    weak_torque: [f64; 2],
    line: Curve,
    parabola: Curve,
}

#[derive(Clone, Deserialize)]
struct Curve {
    x: Vec<f64>,
    y: Vec<f64>,
    end: f64,
}

impl Curve {
    fn derivative(&self, order: usize, p: f64) -> [f64; 2] {
        [evaluate(&self.x, order, p), evaluate(&self.y, order, p)]
    }

    /// ds/dp.
    fn stretch(&self, p: f64) -> f64 {
        let [x, y] = self.derivative(1, p);
        x.hypot(y)
    }

    /// The arc length up to `p`, by the midpoint rule.
    fn arc(&self, p: f64) -> f64 {
        evenly(0.0, p, 2000).skip(1).map(|end| self.stretch(end - p / 4000.0) * p / 2000.0).sum()
    }

    /// The joints along the curve from `start`, as a spline that is fine enough for six digits.
    fn joint_path(&self, arm: PlanarArm, start: f64) -> Result<Path> {
        let joints = |p: f64| arm.inverse(self.derivative(0, p), Elbow::Up);
        let slope = |p: f64| {
            Ok::<_, anyhow::Error>([0, 1].map({
                let (before, after) = (joints(p - 1e-6)?, joints(p + 1e-6)?);
                move |joint| (after[joint] - before[joint]) / 2e-6
            }))
        };
        let knots: Vec<f64> = evenly(start, self.end, 1000).collect();
        let points = knots.iter().map(|&p| joints(p)).collect::<Result<Vec<_>, _>>()?;
        Ok(Path::clamped_spline(&knots, &points, &slope(start)?, &slope(self.end)?)?)
    }
}

/// The arm with one set of torque limits.
struct Arm<'a> {
    geometry: PlanarArm,
    model: &'a Dynamics,
    limits: Limits,
}

impl Arm<'_> {
    fn admissible(&self, motion: &Trajectory) -> Result<Admissible> {
        Ok(Scaling::new(&self.limits).with_dynamics(self.model).admissible(motion)?)
    }

    /// c⁺, with its joint's number and its time.
    fn fastest(&self, motion: &Trajectory) -> Result<(f64, f64, f64)> {
        let Edge { factor, cause, .. } = self.admissible(motion)?.fastest().context("no scale is admissible")?;
        let cause = cause.context("nothing limits the scale")?;
        Ok((factor, cause.joint as f64 + 1.0, cause.time))
    }

    /// nₐ between the effective limits n_c⁺ and n_c⁻ of (34), for each joint.
    fn figure(&self, title: &str, motion: &Trajectory) -> Result<Figure> {
        let weightless = self.model.clone().with_gravity([0.0; 3])?;
        let panel = |joint: usize| {
            let ([total, _], [moving, _]) =
                (curves::torque(motion, self.model, joint)?, curves::torque(motion, &weightless, joint)?);
            let limit = self.limits.range(Quantity::Torque, joint).upper();
            let effective = |limit: f64| {
                total.iter().zip(&moving).map(move |(total, moving)| (total.0, limit - total.1 + moving.1))
            };
            let panel = Panel::new(format!("{title}, joint {}", joint + 1), "time (s)", "N·m")
                .line("dynamic torque", moving.clone());
            Ok(panel.dashed("limits less gravity", effective(limit)).dashed("", effective(-limit)))
        };
        Ok(Figure::new(2, (0..2).map(panel).collect::<Result<Vec<_>>>()?))
    }
}

pub(super) fn reproduce() -> Result<Comparison> {
    let (examples, robot): (Examples, _) =
        (project::read_toml("fixtures/papers/valasek/examples.toml")?, Robot::two_link());
    let model = robot.dynamics().context("the model has masses")?;
    let arm = |torque| {
        Ok::<_, anyhow::Error>(Arm {
            geometry: PlanarArm::of(model.chain())?,
            model,
            limits: robot.limits().with_torque(torque)?,
        })
    };
    let mut comparison = Comparison::default();
    straight_line(&arm(examples.torque)?, &examples.line, &mut comparison)?;
    parabola(&arm(examples.torque)?, &examples.parabola, &mut comparison)?;
    weak_arm(&arm(examples.weak_torque)?, &examples.line, &mut comparison)?;
    super::valasek_spare::reproduce(&mut comparison)?;
    Ok(comparison)
}

fn straight_line(arm: &Arm<'_>, line: &Curve, out: &mut Comparison) -> Result<()> {
    let (path, top) = (line.joint_path(arm.geometry, 0.0)?, (2.0 * 2.0 * line.end).sqrt());
    let along = |start, end| TimeLaw::quadratic(path.length(), start, end)?.along(&path);
    let (accelerating, steady, braking) = (along(0.0, top)?, along(1.0, 1.0)?, along(top, 0.0)?);

    let (speeding_up, joint, time) = arm.fastest(&accelerating)?;
    out.value("4.1 accelerating at 2 m/s²: c⁺", "0.6976", speeding_up);
    out.value("  its joint", "1", joint);
    out.value("  its time (s)", "0.000", time);

    let (factor, joint, time) = arm.fastest(&steady)?;
    out.value("4.1 at a constant 1 m/s: c⁺", "3.4531", factor);
    out.value("  its joint", "2", joint);
    out.corrected(
        "  its time (s)",
        "0.1125",
        "0.140",
        time,
        "The minimum is flat, so its place is far less certain than its value.",
    );

    const MISPRINT: &str = "Misprint: the paper gives joint 1's limit, but joint 2 binds first. Its compound profile \
                            brakes only at the very end of the line, where more is allowed, so that profile holds.";
    let (factor, joint, _) = arm.fastest(&braking)?;
    out.corrected("4.1 braking at 2 m/s²: c⁺", "3.0371", "2.4681", factor, MISPRINT);
    out.corrected("  its joint", "1", "2", joint, MISPRINT);
    let only_first = Arm {
        limits: arm.limits.clone().with_joint_range(Quantity::Torque, 1, f64::NEG_INFINITY, f64::INFINITY)?,
        ..*arm
    };
    let (slowing_down, ..) = only_first.fastest(&braking)?;
    out.value("  c⁺ of joint 1 alone", "3.0371", slowing_down);
    let last = line.joint_path(arm.geometry, line.end - 1e-5)?;
    let stopping = TimeLaw::quadratic(last.length(), (4.0 * last.length()).sqrt(), 0.0)?;
    let last = Path::hermite_spline(
        &[0.0, last.length()],
        &[last.at(0.0), last.at(1.0)],
        &[0, 999].map(|segment| last.segment(segment).derivative(1, 0.0).collect::<Vec<_>>()),
    )?;
    out.corrected("  c⁺ at the very end", "-", "3.318", arm.fastest(&stopping.along(&last)?)?.0, MISPRINT);

    let compound = TimeLaw::trapezoid(path.length(), 2.0 * speeding_up.powi(2), 0.5, 2.0 * slowing_down.powi(2))?;
    for ((duration, _), (what, printed)) in
        compound.pieces().zip([("accelerating", "0.5137"), ("cruising", "0.7296"), ("braking", "0.0271")])
    {
        out.value(&format!("4.1 compound profile: {what} (s)"), printed, duration);
    }
    let (factor, ..) = arm.fastest(&compound.along(&path)?)?;
    out.claim("  as a whole", "realisable", &format!("c⁺ = {factor:.4}"), factor > 1.0 - 1e-6);

    out.figure("figure-3", arm.figure("Figure 3: accelerating", &accelerating)?);
    out.figure("figure-4", arm.figure("Figure 4: constant speed", &steady)?);
    out.figure("figure-5", arm.figure("Figure 5: braking", &braking)?);
    Ok(())
}

fn parabola(arm: &Arm<'_>, curve: &Curve, out: &mut Comparison) -> Result<()> {
    // (44) has s̈ = 8 and −4 arc lengths at its ends, and (25) turns that into p̈.
    let (path, arc) = (curve.joint_path(arm.geometry, 0.0)?, curve.arc(curve.end));
    let law = TimeLaw::quartic(
        path.length(),
        [0.0, 8.0 * arc / curve.stretch(0.0)],
        [0.0, -4.0 * arc / curve.stretch(curve.end)],
    )?;
    out.value("4.2 parabola: arc length (m)", "0.77015", arc);
    out.corrected("  duration (s)", "1.2", "1.1996", law.duration(), "The paper prints fewer digits.");
    let (_, coefficients) = law.pieces().next().context("the law has a piece")?;
    for (power, printed) in [(2, "3.0806"), (3, "-2.8188"), (4, "0.6920")] {
        out.value(&format!("  (45), factor of t^{power}"), printed, coefficients[power - 1]);
    }
    let (factor, joint, time) = arm.fastest(&law.along(&path)?)?;
    out.corrected("  c⁺", "0.916", "0.9166", factor, "The paper prints fewer digits.");
    out.value("  its joint", "1", joint);
    out.corrected(
        "  its time (s)",
        "0.480",
        "0.478",
        time,
        "The minimum is flat, so its place is far less certain than its value.",
    );

    // (44) inverted: s = arc·(τ(2 − τ))², so v = 8·arc·τ(1 − τ/2)(1 − τ).
    let requested = evenly(0.0, curve.end, 200).map(|p| {
        let tau = 1.0 - (1.0 - (curve.arc(p) / arc).sqrt()).max(0.0).sqrt();
        (p, 8.0 * arc * tau * (1.0 - 0.5 * tau) * (1.0 - tau))
    });
    let speeds = |law: &TimeLaw| {
        evenly(0.0, law.duration(), 200)
            .map(|time| law.at(time))
            .map(|[p, rate, _]| (p, rate * curve.stretch(p)))
            .collect::<Vec<_>>()
    };
    let panel = Panel::new("Figure 6: velocity profiles on the parabola", "p", "m/s").line("requested (44)", requested);
    out.figure(
        "figure-6",
        Figure::new(
            1,
            [panel.line("approximated (45)", speeds(&law)).dashed("scaled (46)", speeds(&law.sped_up(factor)?))],
        ),
    );
    Ok(())
}

fn weak_arm(arm: &Arm<'_>, line: &Curve, out: &mut Comparison) -> Result<()> {
    let path = line.joint_path(arm.geometry, 0.0)?;
    let steady = arm.admissible(&TimeLaw::linear(path.length(), 1.0)?.along(&path)?)?;
    out.claim(
        "6 at a constant speed",
        "unrealisable",
        if steady.is_empty() { "no c" } else { "realisable" },
        steady.is_empty(),
    );
    const DETAIL: &str = "The paper gives no number here; ours is pinned to the digits shown.";
    let [least, most] = steady.conflict().context("the set is empty")?.map(|edge| edge.factor.powi(2));
    out.corrected("  needs c² of at least", "-", "9.34", least, DETAIL);
    out.corrected("  and of at most", "-", "6.09", most, DETAIL);

    let end_speed = (4.0 - 2.0 * 1.6 * line.end).sqrt();
    let law = TimeLaw::quadratic(path.length(), 2.0, end_speed)?;
    let motion = law.along(&path)?;
    let admissible = arm.admissible(&motion)?;
    out.claim(
        "6 with p = 2t − 0.8t²",
        "realisable",
        if admissible.contains(1.0) { "realisable" } else { "unrealisable" },
        admissible.contains(1.0),
    );
    out.value("  duration (s)", "0.282", law.duration());
    let slowest =
        |motion| Ok::<_, anyhow::Error>(arm.admissible(motion)?.slowest().context("the set is not empty")?.factor);
    out.corrected("  c⁻", "-", "0.8716", slowest(&motion)?, DETAIL);
    let beyond = Curve { end: 2.0 * 0.282 - 0.8 * 0.282 * 0.282, ..line.clone() }.joint_path(arm.geometry, 0.0)?;
    let to_rounded_time = TimeLaw::quadratic(beyond.length(), 2.0, 2.0 - 1.6 * 0.282)?.along(&beyond)?;
    out.corrected("  c⁻ up to 0.282 s, 0.4 mm past the end", "-", "0.8755", slowest(&to_rounded_time)?, DETAIL);
    out.corrected("  c⁺", "-", "1.2340", arm.fastest(&motion)?.0, DETAIL);

    let joint_speed = |time| motion.derivative(1, time).map(|speed| speed * speed).sum::<f64>().sqrt();
    let chained = Synthesis::new(&arm.limits)
        .with_dynamics(arm.model)
        .with_speeds(joint_speed(0.0), joint_speed(law.duration()))
        .plan(&path)?;
    let ours = format!("{:.4} s", chained.duration());
    let proven =
        Certifier::new(&arm.limits).with_dynamics(arm.model).with_rest_at(false, false).certify(chained)?.proven();
    out.claim(
        "  chained rectangles, same end speeds",
        "realisable",
        &(ours + if proven.is_ok() { ", certified" } else { "" }),
        proven.is_ok(),
    );

    let domain = Domain::over(&Constraints::new(&path, &arm.limits, Some(arm.model))?, 0.0..=path.length(), 100);
    let outline = |domain: &Domain| {
        let slices: Vec<_> = evenly(0.0, 4.0, 800)
            .filter_map(|speed| Some((speed, domain.rectangle(speed..=speed)?.accelerations)))
            .collect();
        let (top, bottom) = (
            slices.iter().map(|(speed, range)| (*speed, *range.end())),
            slices.iter().map(|(speed, range)| (*speed, *range.start())),
        );
        top.clone().chain(bottom.rev()).chain(top.take(1)).collect::<Vec<_>>()
    };
    let only_braking = outline(&domain).iter().all(|point| point.1 < 0.0);
    out.claim(
        "6 the domain of the whole line",
        "only deceleration",
        if only_braking { "only deceleration" } else { "also acceleration" },
        only_braking,
    );
    let panel = Panel::new("Figure 9: the domain of the whole line", "speed (m/s)", "acceleration (m/s²)")
        .line("common to all points", outline(&domain));
    let motion_line = [(2.0, -1.6), (end_speed, -1.6)];
    out.figure(
        "figure-9",
        Figure::new(
            1,
            [panel
                .dashed("simplified by (51)", outline(&domain.simplified()))
                .line("the motion (52)", motion_line)
                .dots("", motion_line)
                .guide([(0.0, 0.0), (2.7, 0.0)])],
        ),
    );
    out.figure("figure-10", arm.figure("Figure 10: braking from 2 m/s", &motion)?);
    Ok(())
}
