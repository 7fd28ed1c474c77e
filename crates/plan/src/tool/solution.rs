//! The inverse kinematic solution along a tool path, and its error.

use std::cell::{Cell, RefCell};
use std::f64::consts::TAU;

#[cfg(feature = "direct")]
use kinetempo_direct::spare::Guide;
use kinetempo_kinematics::{self as kinematics, BranchPlan, Chain, Elbow, Follower, PlanarArm, Projector, Puma, Trace};
use kinetempo_problem::Watch;
use nalgebra::{Isometry3, Quaternion, UnitQuaternion};

use crate::{Error, Limits, Path, Planner, Quantity, ToolFault, ToolRoute};

/// The share of the tolerance that continuation may use. The rest is for pivot's cubics.
const TRACING: f64 = 0.1;

/// A `start` further than this from the first joints, in rad or m, gets a warning.
const AT_START: f64 = 1e-4;

/// A pose at which the branch is to change must be this near a singularity, in radians.
const AT_SINGULARITY: f64 = 1e-3;

const NOT_AT_START: &str = "`start` is not at the first pose";
const SINGULARITY: &str = "the path runs through a singularity";

/// A node of a guide within this share of its interval from another break is no break of its own.
const BESIDE: f64 = 0.25;

const SCALAR_FIRST: &str =
    "the pose fits `start` if its quaternion is qw, qx, qy, qz, but it is read as qx, qy, qz, qw";

pub(super) struct Solution<'a> {
    chain: &'a Chain,
    route: &'a ToolRoute,
    method: Method<'a>,
}

enum Method<'a> {
    /// Its parameter is the trace's own.
    Traced(Trace),
    /// The joints on the path that are nearest to a guide. Its parameter is the guide's own.
    #[cfg(feature = "direct")]
    Guided(Guide, RefCell<Projector<'a>>),
    /// The closed forms, which can project. Their parameter is the path's.
    Puma(Puma, BranchPlan),
    Planar(PlanarArm, Elbow),
}

impl<'a> Solution<'a> {
    /// The solution, and what the user should know of it.
    pub(super) fn new(
        chain: &'a Chain,
        limits: &Limits,
        route: &'a ToolRoute,
        watch: Watch<'_>,
    ) -> Result<(Self, Vec<String>), Error> {
        let method = if route.project {
            closed_form(chain, route)?
        } else {
            Method::Traced(trace(chain, limits, route, watch)?)
        };
        Ok(Self { chain, route, method }.with_warnings(limits))
    }

    /// The same for the solution near `guide`.
    #[cfg(feature = "direct")]
    pub(super) fn guided(
        chain: &'a Chain,
        limits: &Limits,
        route: &'a ToolRoute,
        guide: Guide,
        projector: Projector<'a>,
    ) -> (Self, Vec<String>) {
        Self { chain, route, method: Method::Guided(guide, RefCell::new(projector)) }.with_warnings(limits)
    }

    /// Whether `warning` is one that comes with a solution.
    pub(super) fn has_said(warning: &str) -> bool {
        [NOT_AT_START, SINGULARITY].iter().any(|start| warning.starts_with(start))
    }

    fn with_warnings(self, limits: &Limits) -> (Self, Vec<String>) {
        let Self { chain, route, .. } = self;
        let (solution, mut warnings, mut first) = (self, Vec::new(), route.start.clone());
        solution.solve(0.0, &mut first);
        let off = |joint: &usize| (first[*joint] - route.start[*joint]).abs();
        if let Some(joint) =
            (0..first.len()).max_by(|a, b| off(a).total_cmp(&off(b))).filter(|joint| off(joint) > AT_START)
        {
            let (axis, [is, asked]) = (
                &limits.axes()[joint],
                [&first, &route.start].map(|q| limits.axes()[joint].amount(Quantity::Position, q[joint])),
            );
            warnings.push(format!(
                "{NOT_AT_START}: the motion starts with {} at {is:.6}, not {asked:.6}{}",
                axis.name(),
                if is_scalar_first(chain, route) { format!("; {SCALAR_FIRST}") } else { String::new() }
            ));
        }
        if let Method::Traced(trace) = &solution.method {
            let crossing = |&at: &f64| {
                format!("{SINGULARITY} {}, and the arm goes on into the branch beyond it", route.path.place(at))
            };
            warnings.extend(trace.crossings().iter().map(crossing));
        }
        (solution, warnings)
    }

    /// How much of the parameter, or of a sliding joint, counts as a whole turn.
    pub(super) fn size(&self) -> f64 {
        TAU * if self.route.project { Follower::new(self.chain).size() } else { 1.0 }
    }

    /// The parameter wherever the solution may not be smooth or the tool's speed limit changes, and for each pose the
    /// index of its break. The limit changes where the moves' `slowness` does.
    pub(super) fn breaks(&self, slowness: &[f64]) -> (Vec<f64>, Vec<usize>) {
        let path = &self.route.path;
        let (knots, mut breaks) = match &self.method {
            Method::Traced(trace) => (trace.knots().to_vec(), trace.corners().to_vec()),
            #[cfg(feature = "direct")]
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
    pub(super) fn poses_between_knots(&self) -> Option<Vec<f64>> {
        let path = &self.route.path;
        let on_knots =
            path.pose_knots().iter().zip(path.pose_parameters()).all(|(&knot, &at)| path.knots()[knot] == at);
        (!on_knots).then(|| path.pose_parameters().iter().map(|&at| self.parameter_at(at)).collect())
    }

    /// The solution's parameter where the path's is `at`.
    fn parameter_at(&self, at: f64) -> f64 {
        const BISECTIONS: usize = 36;
        let (mut low, mut high) = match &self.method {
            Method::Traced(trace) => {
                let leg = self.route.path.leg_at(at);
                (trace.knots()[leg], trace.knots()[(leg + 1).min(trace.knots().len() - 1)])
            }
            #[cfg(feature = "direct")]
            Method::Guided(guide, _) => {
                let next =
                    guide.knots.partition_point(|&node| self.path_parameter(node) < at).clamp(1, guide.knots.len() - 1);
                let (before, after) = (guide.knots[next - 1], guide.knots[next]);
                if self.path_parameter(after) <= at + 4.0 * f64::EPSILON * at {
                    return after;
                }
                (before, after)
            }
            Method::Puma(..) | Method::Planar(..) => return at,
        };
        for _ in 0..BISECTIONS {
            let middle = 0.5 * (low + high);
            *(if self.path_parameter(middle) < at { &mut low } else { &mut high }) = middle;
        }
        low
    }

    /// Sets `joints`, which hold a solution nearby.
    pub(super) fn solve(&self, at: f64, joints: &mut [f64]) {
        match &self.method {
            Method::Traced(trace) => drop(trace.at(at, joints)),
            #[cfg(feature = "direct")]
            Method::Guided(guide, projector) => {
                let pose = self.route.path.pose(guide.at(at, joints));
                if !projector.borrow_mut().project(joints, &pose) {
                    joints.fill(f64::NAN);
                }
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
    }

    /// How far `joints` put the tip from where it should be, as a share of the tolerances.
    pub(super) fn error(&self, at: f64, joints: &[f64]) -> f64 {
        let ToolRoute { path, position_tolerance, rotation_tolerance, .. } = self.route;
        let parameter = self.path_parameter(at);
        let wanted = match (&self.method, path.pose(parameter)) {
            (Method::Traced(_), pose) => pose,
            #[cfg(feature = "direct")]
            (Method::Guided(..), pose) => pose,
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

    pub(super) fn fault(&self, at: f64, fault: ToolFault) -> Error {
        let (mut joints, parameter) = (self.route.start.clone(), self.path_parameter(at));
        self.solve(at, &mut joints);
        let leaves_reach = fault == ToolFault::Singular && is_out_of_reach(self.chain, self.route, parameter, &joints);
        Error::Tool {
            place: self.route.path.place(parameter),
            fault: if leaves_reach { ToolFault::OutOfReach } else { fault },
        }
    }

    fn path_parameter(&self, at: f64) -> f64 {
        match &self.method {
            Method::Traced(trace) => trace.at(at, &mut []),
            #[cfg(feature = "direct")]
            Method::Guided(guide, _) => guide.at(at, &mut []),
            Method::Puma(..) | Method::Planar(..) => at,
        }
    }
}

/// Whether `start` is far from the first pose's orientation, but near it if the quaternion's scalar comes first.
pub(super) fn is_scalar_first(chain: &Chain, route: &ToolRoute) -> bool {
    /// In radians: how near counts, and how many times further off the orientation as read must be.
    const NEAR: f64 = 0.5;
    const FURTHER: f64 = 4.0;
    let (Ok(tip), read) = (chain.forward(&route.start), route.path.pose(0.0).rotation) else { return false };
    let other = UnitQuaternion::new_normalize(Quaternion::new(read.i, read.j, read.k, read.w));
    let (as_read, otherwise) = (tip.rotation.angle_to(&read), tip.rotation.angle_to(&other));
    route.with_orientation
        && route.free_axis.is_none()
        && otherwise < NEAR
        && as_read > FURTHER * otherwise + route.rotation_tolerance
}

/// Ticks a watch from inside a function that a solver calls.
pub(super) struct Pulse<'a> {
    watch: Watch<'a>,
    length: f64,
    calls: Cell<usize>,
}

impl<'a> Pulse<'a> {
    pub(super) fn new(watch: Watch<'a>, length: f64) -> Self {
        Self { watch, length, calls: Cell::new(0) }
    }

    /// Zero, or once the caller has cancelled NaN, on which the solver gives up.
    pub(super) fn beat(&self, parameter: f64) -> f64 {
        const CALLS_PER_TICK: usize = 4096;
        let is_due = self.calls.replace(self.calls.get() + 1) % CALLS_PER_TICK == CALLS_PER_TICK - 1;
        if self.watch.is_cancelled() || (is_due && self.watch.tick(parameter / self.length).is_err()) {
            f64::NAN
        } else {
            0.0
        }
    }
}

fn trace(chain: &Chain, limits: &Limits, route: &ToolRoute, watch: Watch<'_>) -> Result<Trace, Error> {
    let path = &route.path;
    // The prescribed joints follow a spline over the path's parameter, so they add no corner.
    let mut poses: Vec<usize> = (0..path.poses().len()).collect();
    poses.dedup_by_key(|pose| path.pose_knots()[*pose]);
    let knots: Vec<f64> = poses.iter().map(|&pose| path.knots()[path.pose_knots()[pose]]).collect();
    let values: Vec<Vec<f64>> =
        poses.iter().map(|&pose| route.prescribed.iter().map(|(_, values)| values[pose]).collect()).collect();
    let prescribed = if route.prescribed.is_empty() { None } else { Some(Path::natural_spline(&knots, &values)?) };
    let pulse = Pulse::new(watch, path.length());
    let target = |leg: usize, parameter: f64, joints: &mut [f64]| {
        if let Some(spline) = &prescribed {
            let values: Vec<f64> = match spline.locate(parameter).map(|(segment, _)| spline.segment(segment)) {
                Some(segment) => segment.derivative(0, parameter - segment.start).collect(),
                None => spline.at(0.0),
            };
            route.prescribed.iter().zip(values).for_each(|((joint, _), value)| joints[*joint] = value);
        }
        let mut pose = path.pose_on(leg, parameter);
        pose.translation.x += pulse.beat(parameter);
        pose
    };

    let follower = Follower::new(chain).with_orientation(route.with_orientation).with_free_axis(route.free_axis);
    let tolerance =
        route.position_tolerance.min(route.rotation_tolerance * follower.size()).min(1e-3 * follower.size());
    let ranges = (0..limits.joints())
        .map(|joint| limits.range(Quantity::Position, joint))
        .map(|range| (range.lower(), range.upper()));
    let follower = follower
        .with_tolerance(TRACING * tolerance)
        .with_ranges(ranges.collect())
        .with_prescribed(route.prescribed.iter().map(|(joint, _)| *joint).collect())
        .with_branch_changes(route.branch_changes.iter().map(|&pose| path.pose_knots()[pose]).collect());
    follower.follow(&route.start, path.knots(), target).map_err(|error| {
        let (at, fault) = match error {
            kinematics::Error::LeavesReach(at) => (at, ToolFault::OutOfReach),
            kinematics::Error::CurvedSelfMotion(at) => (at, ToolFault::CurvedSelfMotion),
            kinematics::Error::Stuck(at) => {
                let knots: Vec<f64> =
                    path.knots().iter().copied().take_while(|&knot| knot < 0.99 * at).chain([0.99 * at]).collect();
                let mut joints = route.start.clone();
                follower
                    .follow(&route.start, &knots, target)
                    .map(|before| before.at(before.length(), &mut joints))
                    .ok();
                (
                    at,
                    if is_out_of_reach(chain, route, at, &joints) {
                        ToolFault::OutOfReach
                    } else {
                        ToolFault::Singular
                    },
                )
            }
            _ => (0.0, ToolFault::Singular),
        };
        Error::Tool { place: path.place(at), fault }
    })
}

/// Whether no joints near `joints` put the tip on the path a little beyond `parameter`, although the chain has the
/// freedom for such poses.
fn is_out_of_reach(chain: &Chain, route: &ToolRoute, parameter: f64, joints: &[f64]) -> bool {
    let follower = Follower::new(chain)
        .with_orientation(route.with_orientation)
        .with_free_axis(route.free_axis)
        .with_tolerance(route.position_tolerance);
    let is_missed = |share: f64| {
        let pose = route.path.pose(parameter + share * follower.size());
        follower.follow(joints, &[0.0], |_, _, _| pose).is_err()
    };
    chain.joints().len() >= if route.with_orientation { 6 - usize::from(route.free_axis.is_some()) } else { 3 }
        && [0.01, 0.1].into_iter().any(is_missed)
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
        _ => Err(Error::unsuitable(
            Planner::Pivot,
            "can project onto the workspace only with a closed form: for a PUMA's poses, or a planar two-link arm's positions",
        )),
    }
}
