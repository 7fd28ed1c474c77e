//! Guarino Lo Bianco and Piazzi, "Minimum-time trajectory planning of mechanical manipulators under
//! dynamic constraints", section 4.

use anyhow::{Context, Result};
use kinetempo::certify::Fault;
use kinetempo::kinematics::{Elbow, PlanarArm};
use kinetempo::paths::CraigSpline;
use kinetempo::{Certifier, Dynamics, Job, Path, Quantity, Trajectory};
use kinetempo_plot::{Figure, Panel};
use serde::Deserialize;

use super::comparison::Comparison;
use super::curves::{self, evenly, extremes, peak};
use crate::project;

#[derive(Deserialize)]
struct Printed {
    points: Vec<[f64; 2]>,
    joints: Vec<[String; 2]>,
    hybrid: Vec<f64>,
    matlab: [Vec<f64>; 3],
    puma: [Vec<f64>; 2],
}

const BETTER: &str = "Our search ends at a shorter spline than the paper's, and it is certified.";
const BEYOND: &str = "The printed times of case 2 pass the first joint's torque-rate limit of 200 N·m/s, so the \
                      fastest spline that keeps it takes longer.";
const DIRECT: &str = "The `direct` planner keeps the same limits through the same points, but is not bound to one cubic \
                      between each two.";
const MATLAB: &str = "The printed times of the η = 1 column do not add up to its printed total, so at least one \
                      is misprinted. We take them as they stand.";

/// One of the paper's problems, and our solution.
struct Problem {
    job: Job,
    path: Path,
    ours: Trajectory,
}

impl Problem {
    fn solve(name: &str) -> Result<Self> {
        let (job, path) = project::joint_job(&format!("papers/guarino-piazzi/{name}.toml"))?;
        Ok(Self { ours: kinetempo::plan_job(&job)?.trajectory().clone(), job, path })
    }

    fn model(&self) -> Result<&Dynamics> {
        self.job.robot().dynamics().context("the robot has masses")
    }

    /// The spline with these times between its knots.
    fn spline(&self, intervals: &[f64]) -> Result<Trajectory> {
        let path = CraigSpline::new(&self.path.waypoints().collect::<Vec<_>>())?.path(intervals)?;
        let coefficients = path.segments().flat_map(|segment| segment.cubics.as_flattened()).copied().collect();
        Ok(Trajectory::new(path.joints(), path.knots().to_vec(), coefficients)?)
    }

    /// The worst excess that the certificate finds, if any.
    fn refutation(&self, intervals: &[f64]) -> Result<Option<String>> {
        let certifier = Certifier::new(self.job.limits()).with_dynamics(self.model()?);
        let rejection = certifier.certify(self.spline(intervals)?)?.proven().err();
        let worst = rejection.as_ref().map(|rejection| rejection.worst()).filter(|it| it.fault == Fault::Exceeded);
        Ok(worst.map(|it| format!("{} of joint {}: {:.2}% over", it.quantity, it.joint + 1, 100.0 * (it.share - 1.0))))
    }

    /// A joint's torque, and its rate.
    fn panels(&self, title: &str, motion: &Trajectory, joint: usize) -> Result<[Panel; 2]> {
        let [torque, rate] = curves::torque(motion, self.model()?, joint)?;
        Ok([(Quantity::Torque, "N·m", torque), (Quantity::TorqueRate, "N·m/s", rate)].map(|(quantity, unit, curve)| {
            // A limit far above the curve would flatten it.
            let limit = Some(self.job.limits().range(quantity, joint).upper()).filter(|&it| it < 4.0 * peak(&curve));
            let panel = Panel::new(format!("{title}: {quantity} of joint {}", joint + 1), "time (s)", unit);
            limit.into_iter().fold(panel.line("", curve), |panel, limit| panel.limit(limit).limit(-limit))
        }))
    }

    /// What the direct planner makes of the same problem, where any curve will do.
    fn show_direct(&self, out: &mut Comparison, name: &str, printed: &str) -> Result<()> {
        let direct = kinetempo::plan(self.job.robot(), self.job.limits(), &self.path)?.duration();
        let (ours, is_faster) = (format!("{direct:.3}"), direct < self.ours.duration());
        out.differs(&format!("{name}, with `direct` (s)"), printed, &ours, is_faster, DIRECT);
        Ok(())
    }

    fn show_intervals(&self, out: &mut Comparison, table: &str, printed: &[f64]) {
        for (index, (printed, ends)) in printed.iter().zip(self.ours.breaks().windows(2)).enumerate() {
            out.shown(
                &format!("{table}, h{} (s)", index + 1),
                &format!("{printed:.5}"),
                &format!("{:.5}", ends[1] - ends[0]),
            );
        }
    }
}

pub(super) fn reproduce() -> Result<Comparison> {
    let (printed, mut out) =
        (project::read_toml("fixtures/papers/guarino-piazzi/printed.toml")?, Comparison::default());
    two_link(&printed, &mut out)?;
    puma(&printed, &mut out)?;
    Ok(out)
}

fn two_link(printed: &Printed, out: &mut Comparison) -> Result<()> {
    let problem = Problem::solve("two_link")?;
    let arm = PlanarArm::of(problem.model()?.chain())?;
    for (number, (&point, joints)) in (1..).zip(printed.points.iter().zip(&printed.joints)) {
        out.values(&format!("Table 1, point {number} (rad)"), joints, &arm.inverse(point, Elbow::Up)?);
    }
    problem.show_intervals(out, "Table 2", &printed.hybrid);
    let total = problem.ours.duration();
    out.differs("Table 2, total (s)", "1.9902", &format!("{total:.4}"), (1.977..1.980).contains(&total), BETTER);
    problem.show_direct(out, "Table 2", "1.9902")?;
    let [torque, _] = curves::torque(&problem.spline(&printed.hybrid)?, problem.model()?, 0)?;
    out.value("Peak τ₁ with the printed times (N·m)", "260.0", peak(&torque));

    for (start, intervals) in [10, 5, 1].into_iter().zip(&printed.matlab) {
        let refutation = problem.refutation(intervals)?;
        let ours = refutation.as_deref().unwrap_or("not refuted");
        out.claim(&format!("Matlab, η = {start}"), "infeasible", ours, refutation.is_some());
    }
    let matlab = problem.spline(&printed.matlab[2])?;
    let [_, rate] = curves::torque(&matlab, problem.model()?, 0)?;
    out.corrected("Matlab, η = 1, total (s)", "2.0105", "1.978", matlab.duration(), MATLAB);
    out.corrected("Matlab, η = 1, least τ̇₁ (N·m/s)", "-316.04", "-323.9", extremes(&rate).0, MATLAB);

    let [_, rate] = problem.panels("Figure 2, Matlab with η = 1", &matlab, 0)?;
    out.figure("figure-2", Figure::new(1, [rate]));
    let panels = [problem.panels("Figure 3", &problem.ours, 0)?, problem.panels("Figure 3", &problem.ours, 1)?];
    out.figure("figure-3", Figure::new(2, panels.into_iter().flatten()));
    let tip = |time| problem.ours.at(time).position.try_into().map(|q| arm.forward(q).into()).unwrap_or_default();
    let plane = Panel::new("Figure 4: the tip's path", "x (m)", "y (m)").line("path", evenly(0.0, total, 400).map(tip));
    out.figure(
        "figure-4",
        Figure::new(1, [plane.dots("via points", printed.points.iter().map(|&it| it.into())).to_scale()]),
    );
    Ok(())
}

fn puma(printed: &Printed, out: &mut Comparison) -> Result<()> {
    let cases = [Problem::solve("puma_torque")?, Problem::solve("puma_torque_rate")?];
    let totals = [("1.5458", 1.5447..1.5458, BETTER), ("2.2170", 2.2200..2.223, BEYOND)];
    for (number, ((case, intervals), (total, expected, reason))) in
        (1..).zip(cases.iter().zip(&printed.puma).zip(totals))
    {
        let (table, ours) = (format!("Table 7, case {number}"), case.ours.duration());
        case.show_intervals(out, &table, intervals);
        out.differs(&format!("{table}, total (s)"), total, &format!("{ours:.4}"), expected.contains(&ours), reason);
        case.show_direct(out, &table, total)?;
    }
    let [_, rate] = curves::torque(&cases[1].spline(&printed.puma[1])?, cases[1].model()?, 0)?;
    out.corrected("Case 2, peak τ̇₁ with the printed times (N·m/s)", "200", "205.3", peak(&rate), BEYOND);

    for joint in 0..6 {
        let panels = |case: usize| {
            cases[case].panels(&format!("Figure {}, case {}", joint + 5, case + 1), &cases[case].ours, joint)
        };
        out.figure(format!("figure-{}", joint + 5), Figure::new(2, [panels(0)?, panels(1)?].into_iter().flatten()));
    }
    Ok(())
}
