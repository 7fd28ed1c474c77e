//! The inverse kinematic solution along a tool path, and its error.

use std::cell::RefCell;
use std::f64::consts::TAU;

use kinetempo_kinematics::{BranchPlan, Chain, Elbow, Follower, PlanarArm, Projector, Puma, Trace};
use kinetempo_numeric::bisect;
use kinetempo_paths::{Path, ToolFault};
use kinetempo_pivot::{self as pivot, Geometry, PathError, Pivot};
use kinetempo_problem::{Limits, ToolRoute, Watch};
use nalgebra::Isometry3;

use crate::pulse::pulse;
use crate::route::follower;
use crate::spare::Guide;
use crate::trace::{trace, why_stuck};
use crate::{Error, Misreading, Note};

/// A `start` further than this from the first joints, in rad or m, gets a warning.
const AT_START: f64 = 1e-4;

/// A pose at which the branch is to change must be this near a singularity, in radians.
const AT_SINGULARITY: f64 = 1e-3;

/// A node of a guide within this share of its interval from another break is no break of its own.
const BESIDE: f64 = 0.25;

/// So many solutions take a few milliseconds.
const SOLUTIONS_PER_TICK: usize = 4096;

/// The joints that put the tip on a route's path, at any place along it.
pub struct Solution<'a> {
    chain: &'a Chain,
    limits: &'a Limits,
    route: &'a ToolRoute,
    method: Method<'a>,
}

enum Method<'a> {
    /// Its parameter is the trace's own.
    Traced(Trace),
    /// The joints on the path that are nearest to a guide. Its parameter is the guide's own.
    Guided(Guide, RefCell<Projector<'a>>),
    /// The closed forms, which can project. Their parameter is the path's.
    Puma(Puma, BranchPlan),
    Planar(PlanarArm, Elbow),
}

impl<'a> Solution<'a> {
    /// The solution on the branch of the route's `start`.
    ///
    /// # Errors
    /// If the arm cannot follow the path, or the caller cancels.
    pub fn new(chain: &'a Chain, limits: &'a Limits, route: &'a ToolRoute, watch: Watch<'_>) -> Result<Self, Error> {
        let method = if route.project {
            closed_form(chain, route)?
        } else {
            Method::Traced(trace(chain, limits, route, watch)?)
        };
        Ok(Self { chain, limits, route, method })
    }

    /// The solution near `guide`.
    pub fn guided(chain: &'a Chain, limits: &'a Limits, route: &'a ToolRoute, guide: Guide) -> Self {
        let projector = RefCell::new(Projector::new(follower(chain, route)));
        Self { chain, limits, route, method: Method::Guided(guide, projector) }
    }

    /// What the user should know of it.
    pub fn notes(&self) -> Vec<Note> {
        let crossings = if let Method::Traced(trace) = &self.method { trace.crossings() } else { &[] };
        let singularities = crossings.iter().map(|&at| Note::Singularity(self.route.path.place(at)));
        self.off_start().into_iter().chain(singularities).collect()
    }

    /// The solution as cubics within the route's tolerances, with a waypoint for each pose. Knots that are
    /// `for_timing` suit pivot's own timing; any other planner needs fewer.
    ///
    /// # Errors
    /// If no knots keep the tolerances, or the caller cancels.
    pub fn geometry(&self, for_timing: bool, watch: Watch<'_>) -> Result<Geometry, Error> {
        let (breaks, poses) = self.breaks(self.limits.move_slowness());
        // How much of the parameter, or of a sliding joint, counts as a whole turn.
        let size = TAU * if self.route.project { Follower::new(self.chain).size() } else { 1.0 };
        let pivot = Pivot::new(self.limits).with_size(size).with_knots_for_timing(for_timing);
        let mut pulse = pulse(watch, breaks[breaks.len() - 1], SOLUTIONS_PER_TICK);
        let solve = |at: f64, joints: &mut [f64]| {
            pulse(at)?;
            self.solve(at, joints).ok_or(pivot::Error::NoSolution(at))
        };
        let geometry = pivot
            .try_geometry(&breaks, &self.route.start, solve, |at, joints| self.error(at, joints))
            .map_err(|error| self.explain(error))?;
        Ok(match self.poses_between_knots() {
            Some(poses) => geometry.with_waypoints_at(poses),
            None => geometry.with_waypoints(&poses)?,
        })
    }

    /// A path along this solution's `geometry` whose curvature is continuous between corners.
    ///
    /// # Errors
    /// If no knots keep the tolerances.
    pub fn smooth_path(&self, geometry: &Geometry) -> Result<Path, Error> {
        geometry.smooth_path(|at, joints| self.error(at, joints)).map_err(|error| self.explain(error))
    }

    fn off_start(&self) -> Option<Note> {
        let start = &self.route.start;
        let mut first = start.clone();
        self.solve(0.0, &mut first)?;
        let off = |joint: &usize| (first[*joint] - start[*joint]).abs();
        let joint = (0..first.len()).max_by(|a, b| off(a).total_cmp(&off(b))).filter(|joint| off(joint) > AT_START)?;
        let hint = Misreading::of(self.chain, self.route);
        Some(Note::NotAtStart { axis: self.limits.axes()[joint].clone(), is: first[joint], asked: start[joint], hint })
    }

    /// The parameter wherever the solution may not be smooth or the tool's speed limit changes, and for each pose the
    /// index of its break. The limit changes where the moves' `slowness` does.
    fn breaks(&self, slowness: &[f64]) -> (Vec<f64>, Vec<usize>) {
        let path = &self.route.path;
        let (knots, mut breaks) = match &self.method {
            Method::Traced(trace) => (trace.knots().to_vec(), trace.corners().to_vec()),
            Method::Guided(guide, _) => {
                let knots: Vec<f64> = path.knots().iter().map(|&at| self.parameter_at(at)).collect();
                let is_apart = |nodes: &&[f64]| {
                    let [from, to] = [nodes[0], nodes[2]].map(|other| nodes[1] + BESIDE * (other - nodes[1]));
                    knots.partition_point(|&knot| knot < from) == knots.partition_point(|&knot| knot <= to)
                };
                let nodes = guide.knots.windows(3).filter(is_apart).map(|nodes| nodes[1]).collect();
                (knots, nodes)
            }
            Method::Puma(..) | Method::Planar(..) => (path.knots().to_vec(), Vec::new()),
        };
        breaks.extend_from_slice(&knots);
        breaks.sort_by(f64::total_cmp);
        let changes =
            path.pose_parameters().iter().skip(1).zip(slowness.windows(2)).filter(|(_, pair)| pair[0] != pair[1]);
        for at in changes.map(|(&at, _)| self.parameter_at(at)) {
            // One that is next to another break would leave an interval too short to have a direction.
            let next = breaks.partition_point(|&other| other < at).clamp(1, breaks.len().max(2) - 1);
            if let Some(&[from, to]) = breaks.get(next - 1..=next)
                && (at - from).min(to - at) > 1e-3 * (to - from)
            {
                breaks.insert(next, at);
            }
        }
        let poses = path.pose_knots().iter().map(|&knot| breaks.partition_point(|&at| at < knots[knot])).collect();
        (breaks, poses)
    }

    /// The parameter at each pose, if the path is fitted and so passes them between its knots.
    fn poses_between_knots(&self) -> Option<Vec<f64>> {
        let path = &self.route.path;
        let on_knots =
            path.pose_knots().iter().zip(path.pose_parameters()).all(|(&knot, &at)| path.knots()[knot] == at);
        (!on_knots).then(|| path.pose_parameters().iter().map(|&at| self.parameter_at(at)).collect())
    }

    /// The solution's parameter where the path's is `at`.
    fn parameter_at(&self, at: f64) -> f64 {
        const BISECTIONS: usize = 36;
        let bracket = match &self.method {
            Method::Traced(trace) => {
                let leg = self.route.path.leg_at(at);
                [trace.knots()[leg], trace.knots()[(leg + 1).min(trace.knots().len() - 1)]]
            }
            Method::Guided(guide, _) => {
                let next =
                    guide.knots.partition_point(|&node| self.path_parameter(node) < at).clamp(1, guide.knots.len() - 1);
                let (before, after) = (guide.knots[next - 1], guide.knots[next]);
                if self.path_parameter(after) <= at + 4.0 * f64::EPSILON * at {
                    return after;
                }
                [before, after]
            }
            Method::Puma(..) | Method::Planar(..) => return at,
        };
        bisect(bracket, BISECTIONS, |own| self.path_parameter(own) < at)[0]
    }

    /// Sets `joints`, which hold a solution nearby. `None` if there is no solution.
    fn solve(&self, at: f64, joints: &mut [f64]) -> Option<()> {
        match &self.method {
            Method::Traced(trace) => drop(trace.at(at, joints)),
            Method::Guided(guide, projector) => {
                let pose = self.route.path.pose(guide.at(at, joints));
                projector.borrow_mut().project(joints, &pose).then_some(())?;
            }
            Method::Puma(puma, plan) => {
                let near = std::array::from_fn(|joint| joints[joint]);
                joints.copy_from_slice(&puma.closest(&self.route.path.pose(at), plan.at(at), &near));
            }
            Method::Planar(arm, elbow) => {
                let target = self.route.path.pose(at).translation;
                for (joint, angle) in joints.iter_mut().zip(arm.closest([target.x, target.y], *elbow)) {
                    *joint = angle + TAU * ((*joint - angle) / TAU).round();
                }
            }
        }
        Some(())
    }

    /// How far `joints` put the tip from where it should be, as a share of the tolerances.
    fn error(&self, at: f64, joints: &[f64]) -> f64 {
        let ToolRoute { path, position_tolerance, rotation_tolerance, .. } = self.route;
        let parameter = self.path_parameter(at);
        let wanted = match (&self.method, path.pose(parameter)) {
            (Method::Traced(_) | Method::Guided(..), pose) => pose,
            (Method::Puma(puma, _), pose) => puma.projected(&pose),
            (Method::Planar(arm, elbow), pose) => {
                let [x, y] = arm.forward(arm.closest([pose.translation.x, pose.translation.y], *elbow));
                Isometry3::translation(x, y, 0.0)
            }
        };
        let Ok(actual) = self.chain.forward(joints) else { return f64::INFINITY };
        let off = (actual.translation.vector - wanted.translation.vector).norm();
        (off / position_tolerance).max(self.route.angle_between(&actual, &wanted) / rotation_tolerance)
    }

    /// Pivot's `error`, with its place on the tool's path.
    fn explain(&self, error: pivot::Error) -> Error {
        let (at, fault) = match error {
            pivot::Error::CurvedSelfMotion(at) => (at, ToolFault::CurvedSelfMotion),
            pivot::Error::OffPath(at) | pivot::Error::NoSolution(at) => {
                // Where there is no solution, this leaves the nearest joints that were found.
                let mut joints = self.route.start.clone();
                self.solve(at, &mut joints);
                (at, why_stuck(self.chain, self.route, self.path_parameter(at), &joints))
            }
            pivot::Error::Path(PathError::Cancelled) => return Error::Cancelled,
            error => return error.into(),
        };
        Error::Fault { place: self.route.path.place(self.path_parameter(at)), fault }
    }

    fn path_parameter(&self, at: f64) -> f64 {
        match &self.method {
            Method::Traced(trace) => trace.at(at, &mut []),
            Method::Guided(guide, _) => guide.at(at, &mut []),
            Method::Puma(..) | Method::Planar(..) => at,
        }
    }
}

fn closed_form<'a>(chain: &Chain, route: &ToolRoute) -> Result<Method<'a>, Error> {
    let path = &route.path;
    if let (Ok(puma), Ok(start), true, []) = (
        Puma::of(chain),
        route.start[..].try_into(),
        route.with_orientation && route.free_axis.is_none(),
        &route.prescribed[..],
    ) {
        let mut plan = BranchPlan::new(puma.branch(&start));
        for &pose in &route.branch_changes {
            let at = path.knots()[path.pose_knots()[pose]];
            let singularities = puma.singularities(&puma.closest(&path.pose(at), plan.at(at), &start), AT_SINGULARITY);
            plan = singularities.fold(plan, |plan, singularity| plan.with_change(at, singularity));
        }
        return Ok(Method::Puma(puma, plan));
    }
    match PlanarArm::of(chain) {
        Ok(arm) if !route.with_orientation && route.prescribed.is_empty() && route.branch_changes.is_empty() => {
            Ok(Method::Planar(arm, if route.start[1].sin() <= 0.0 { Elbow::Up } else { Elbow::Down }))
        }
        _ => Err(Error::NoClosedForm),
    }
}
