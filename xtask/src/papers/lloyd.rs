//! Lloyd, "Singularity-robust trajectory generation for robotic manipulators", section 8.

use anyhow::{Context, Result, bail};
use kinetempo::io::Route;
use kinetempo::kinematics::{BranchPlan, Chain, Puma, Singularity};
use kinetempo::pivot::{Geometry, Pivot};
use kinetempo::{Job, Quantity, ToolRoute};
use kinetempo_plot::{Figure, Panel};

use super::comparison::Comparison;
use super::curves::{self, evenly, joints_panel, peak};
use super::lloyd_planar;
use crate::project;

pub(crate) const EXPERIMENTS: [&str; 3] = ["leaving_the_workspace", "out_and_back", "triple_singularity"];

/// For each experiment: its figure, the joints that it shows, and Table 2's knots, millimetres and degrees.
const PRINTED: [(usize, &[usize], usize, &str, &str); 3] =
    [(7, &[1, 2], 131, "1.3e-4", "6e-19"), (8, &[1, 2], 68, "2.3e-5", "5e-18"), (9, &[0, 2, 3], 80, "7.8e-3", "3e-9")];

const REBUILT: &str = "The paper gives its paths in words, so ours are others of the same kind. The knots must be \
                       within a factor of three, and the errors within its tolerances of 0.01 mm and 0.1°.";

/// The diameter of the PUMA's workspace, in metres.
const DIAMETER: f64 = 1.76;

/// A tool path of the PUMA, solved by its closed form as in the paper.
pub(crate) struct Experiment {
    job: Job,
    route: ToolRoute,
    chain: Chain,
    puma: Puma,
    branches: BranchPlan,
}

impl Experiment {
    pub(crate) fn read(name: &str) -> Result<Self> {
        let job = Job::read(project::path(&format!("fixtures/papers/lloyd/{name}.toml")))?;
        let Some(Route::Tool(route)) = job.route().cloned() else { bail!("{name} has no poses") };
        let chain = job.robot().chain().context("the robot has a chain")?.clone();
        let puma = Puma::of(&chain)?;
        let first = BranchPlan::new(puma.branch(&route.start[..].try_into()?));
        let changes = route.branch_changes.iter().map(|&pose| route.path.knots()[route.path.pose_knots()[pose]]);
        let branches = changes.fold(first, |plan, at| plan.with_change(at, Singularity::Elbow));
        Ok(Self { job, route: *route, chain, puma, branches })
    }

    pub(crate) fn planner(&self) -> Pivot<'_> {
        let (speed, acceleration) = (self.route.tool_speed, self.route.tool_acceleration);
        Pivot::new(self.job.limits()).with_parameter_limits(speed, acceleration).with_size(DIAMETER)
    }

    pub(crate) fn geometry(&self) -> Result<Geometry> {
        let error = |s: f64, q: &[f64]| {
            let [metres, radians] = self.errors(s, q);
            (metres / self.route.position_tolerance).max(radians / self.route.rotation_tolerance)
        };
        Ok(self.planner().geometry(self.route.path.knots(), &self.route.start, |s, q| self.solve(s, q), error)?)
    }

    fn solve(&self, s: f64, q: &mut [f64]) {
        let near = std::array::from_fn(|joint| q[joint]);
        q.copy_from_slice(&self.puma.closest(&self.route.path.pose(s), self.branches.at(s), &near));
    }

    fn errors(&self, s: f64, q: &[f64]) -> [f64; 2] {
        let wanted = self.puma.projected(&self.route.path.pose(s));
        self.chain.forward(q).map_or([f64::INFINITY; 2], |is| {
            [(is.translation.vector - wanted.translation.vector).norm(), is.rotation.angle_to(&wanted.rotation)]
        })
    }

    /// A joint's velocity if the tool kept its full speed.
    fn raw_velocity(&self, joint: usize) -> curves::Curve {
        const STEPS: usize = 801;
        let (mut q, length, speed) = (self.route.start.clone(), self.route.path.length(), self.route.tool_speed);
        let step = |s: f64| {
            let before = q[joint];
            self.solve(s, &mut q);
            (s / speed, (q[joint] - before) * speed * STEPS as f64 / length)
        };
        evenly(0.0, length, STEPS).map(step).skip(1).collect()
    }
}

pub(super) fn reproduce() -> Result<Comparison> {
    let mut out = Comparison::default();
    lloyd_planar::reproduce(&mut out)?;
    for (name, (figure, joints, knots, millimetres, degrees)) in EXPERIMENTS.into_iter().zip(PRINTED) {
        let experiment = Experiment::read(name)?;
        let geometry = experiment.geometry()?;
        let profile = experiment.planner().time(&geometry)?;
        let (motion, row) = (profile.trajectory()?, |what: &str| format!("Figure {figure}, {what}"));

        let count = geometry.knots().len();
        out.differs(
            &row("knots"),
            &knots.to_string(),
            &count.to_string(),
            (knots / 3..3 * knots).contains(&count),
            REBUILT,
        );
        let errors = evenly(0.0, motion.duration(), 5000)
            .map(|time| experiment.errors(profile.parameter_at(time)[0], &motion.at(time).position));
        let [metres, radians] = errors.fold([0.0_f64; 2], |most, error| [most[0].max(error[0]), most[1].max(error[1])]);
        out.differs(&row("error (mm)"), millimetres, &format!("{:.1e}", 1e3 * metres), metres <= 1e-5, REBUILT);
        let angle = radians.to_degrees();
        out.differs(&row("error (°)"), degrees, &format!("{angle:.0e}"), angle <= 0.1, REBUILT);

        let limits =
            [Quantity::Velocity, Quantity::Acceleration].map(|it| experiment.job.limits().range(it, 0).upper());
        let [speed, acceleration] = [1, 2].map(|order| {
            (0..6).map(|joint| peak(&curves::derivative(&motion, order, joint))).fold(0.0, f64::max) / limits[order - 1]
        });
        let ours = format!("{:.0}%, {:.0}%", 100.0 * speed, 100.0 * acceleration);
        out.claim(&row("peak q̇ and q̈"), "at most 125%, 150%", &ours, speed <= 1.25 && acceleration <= 1.5);
        let certified = kinetempo::plan_job(&experiment.job)?.duration();
        out.shown(&row("duration"), "not given", &format!("{:.3} s; certified, {certified:.3} s", motion.duration()));

        if figure == 8 {
            let turn = motion.waypoint_times()[1];
            let (path_speed, q) = (profile.parameter_at(turn)[1], motion.at(turn).velocity);
            let ours = format!("ṡ = {path_speed:.3} m/s; {:.2} and {:.2} rad/s", q[1], q[2]);
            let holds = path_speed < 1e-3 && q[1].abs().min(q[2].abs()) > 0.25 * limits[0];
            out.claim(&row("at full reach"), "ṡ = 0; joints 2 and 3 move", &ours, holds);
        }

        let (title, shown) = (format!("Figure {figure}: at constant speed"), joints.iter().copied());
        let raw = joints_panel([&title, "rad/s"], shown.clone(), limits[0], |it| Ok(experiment.raw_velocity(it)))?;
        let timed = joints_panel(["Timed", "rad/s"], shown, limits[0], |it| Ok(curves::derivative(&motion, 1, it)))?;
        let path_speed = evenly(0.0, motion.duration(), 800).map(|time| (time, profile.parameter_at(time)[1]));
        let tool = Panel::new("Path speed", "time (s)", "m/s").line("ṡ", path_speed).limit(experiment.route.tool_speed);
        out.figure(
            format!("figure-{figure}"),
            Figure::new(1, [raw.between(-3.0 * limits[0], 3.0 * limits[0]), timed, tool]),
        );
    }
    Ok(out)
}
