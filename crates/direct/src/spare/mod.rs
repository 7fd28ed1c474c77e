//! Internal: spending a redundant arm's spare motion on speed, after Appendix 2 of Valášek, "Dynamic time parametrization
//! of manipulator trajectories".
//!
//! The joints at some nodes along the tool path are the controls of a spline, and the parameters to optimise. Each node
//! may move only in ways that leave the tip on its pose. The times between nodes are optimised with them, and differences
//! of the nodes stand for velocities and accelerations. Each step is a convex program about the last one's result,
//! within a radius that shrinks as the gain does. Its rows may be passed at a price, so the first guess need not keep any
//! limit. Each step takes time linear in the path.
//!
//! The result only guides the inverse kinematics. The curve that comes of it is timed and proven like any other.

mod nodes;
mod program;
mod shares;

use kinetempo_constraints::Error;
use kinetempo_kinematics::{Chain, Follower, Projector};
use kinetempo_numeric::polynomial;
use kinetempo_problem::{Options, ToolRoute, Watch};

use self::nodes::Nodes;
use self::program::Program;
use self::shares::Gauge;
use crate::start::Capacities;
use crate::{Dynamics, Limits};

/// The first and the last radius of a step: in radians of spare motion, and in the logarithm of a duration.
const FIRST_RADIUS: f64 = 0.3;
const LAST_RADIUS: f64 = 0.006;

/// The radius shrinks by this factor after a step that gains less than this share.
const SHRINKING: f64 = 0.55;
const GAINING: f64 = 2e-3;
const MOST_STEPS: usize = 40;

/// How a search is made.
#[derive(Clone, Copy, Debug)]
pub struct Attempt {
    /// Whether the arm must be able to stand still everywhere, and keep further from its position limits.
    pub is_cautious: bool,
    /// Unless it is 0, which of some fixed directions the first guess drifts in.
    pub drift: i32,
}

/// A tool path, the arm and its limits.
#[derive(Clone, Copy)]
pub struct Spare<'a> {
    pub chain: &'a Chain,
    pub route: &'a ToolRoute,
    pub limits: &'a Limits,
    pub dynamics: Option<&'a Dynamics>,
    pub options: &'a Options,
    pub watch: Watch<'a>,
}

/// What a search came to.
pub enum Found {
    Guide(Guide),
    /// The path leaves the arm no freedom.
    NoFreedom,
    /// No first guess reaches the end of the path.
    Nothing,
}

/// Joints that nearly follow the path, with the path's parameter as one more. Their curvature is continuous between stops.
pub struct Guide {
    /// The guide's own parameter at each node.
    pub knots: Vec<f64>,
    /// By the interval between two nodes, then coordinate, in the share of the interval.
    cubics: Vec<[f64; 4]>,
    width: usize,
}

impl Guide {
    /// Sets `joints` to their values `at` a value of the guide's parameter, and returns the path's parameter there.
    pub fn at(&self, at: f64, joints: &mut [f64]) -> f64 {
        let interval = self.knots[1..self.knots.len() - 1].partition_point(|&knot| knot <= at);
        let share = ((at - self.knots[interval]) / (self.knots[interval + 1] - self.knots[interval])).clamp(0.0, 1.0);
        let cubics = &self.cubics[interval * self.width..][..self.width];
        joints.iter_mut().zip(cubics).for_each(|(joint, cubic)| *joint = polynomial::evaluate(cubic, 0, share));
        polynomial::evaluate(&cubics[self.width - 1], 0, share)
    }

    /// Between stops, the uniform B-spline whose controls are the nodes. It never swings between them, and its second
    /// derivative is their second difference.
    fn of(nodes: &Nodes, units: &[f64]) -> Self {
        let mut guide = Self { knots: vec![0.0], cubics: Vec::new(), width: nodes.joints + 1 };
        for run in nodes.runs() {
            let step = run.clone().map(|interval| nodes.distance(interval, units)).sum::<f64>() / run.len() as f64;
            for interval in run.clone() {
                guide.knots.push(guide.knots[interval] + step);
                guide.cubics.extend((0..=nodes.joints).map(|coordinate| {
                    let value = |node: usize| nodes.at(node).get(coordinate).copied().unwrap_or(nodes.parameters[node]);
                    let (from, to) = (value(interval), value(interval + 1));
                    let bend = |node: usize| match node == run.start || node == run.end {
                        true => 0.0,
                        false => value(node - 1) - 2.0 * value(node) + value(node + 1),
                    };
                    let (first, second) = (bend(interval), bend(interval + 1));
                    [from + first / 6.0, to - from - 0.5 * first, 0.5 * first, (second - first) / 6.0]
                }));
            }
        }
        guide
    }
}

impl<'a> Spare<'a> {
    /// What puts joints on the route's poses.
    pub fn projector(&self) -> Projector<'a> {
        Projector::new(
            Follower::new(self.chain)
                .with_orientation(self.route.with_orientation)
                .with_free_axis(self.route.free_axis),
        )
    }

    /// Searches from the route's `start`.
    ///
    /// # Errors
    /// If it is cancelled.
    pub fn search(&self, attempt: Attempt) -> Result<Found, Error> {
        let mut projector = self.projector();
        let capacities = Capacities::new(self.limits, self.dynamics, &self.route.start);
        let Some(mut nodes) = Nodes::first(self, &mut projector, &capacities, attempt.drift) else {
            return Ok(Found::Nothing);
        };
        let freedom = (0..nodes.len())
            .step_by(nodes.len().div_ceil(7))
            .map(|node| projector.spare_motions(nodes.at(node), nodes.joints).len());
        let freedom = freedom.min().unwrap_or(0) / nodes.joints;
        if freedom == 0 {
            return Ok(Found::NoFreedom);
        }

        let mut gauge = Gauge::new(self, &nodes, &capacities, attempt.is_cautious);
        let (mut program, mut radius) =
            (Program::new(nodes.len(), freedom, self.limits.smoothness_limit().is_some()), FIRST_RADIUS);
        let (mut motions, mut least) = (vec![0.0; nodes.len() * freedom * nodes.joints], f64::INFINITY);
        for step in 0..MOST_STEPS {
            self.watch.tick(1.0 - 0.9_f64.powi(step as i32))?;
            // The first node is the given start.
            for (node, motions) in motions.chunks_mut(freedom * nodes.joints).enumerate().skip(1) {
                let own = projector.spare_motions(nodes.at(node), freedom);
                motions.fill(0.0);
                motions[..own.len()].copy_from_slice(&own);
            }
            let cost = gauge.linearise(&nodes, &motions, radius, &mut program);
            radius *= if cost < least * (1.0 - GAINING) { 1.0 } else { SHRINKING };
            least = least.min(cost);
            let Some(steps) = (radius > LAST_RADIUS).then(|| program.solve(radius)).flatten() else { break };
            match nodes.moved(&steps, &motions, &mut projector, &self.route.path) {
                Some(moved) => nodes = moved,
                None => radius *= SHRINKING,
            }
        }
        Ok(Found::Guide(Guide::of(&nodes, projector.units())))
    }
}
