//! The curves that a route allows, each drawn when it is first needed.

use std::cell::OnceCell;

use kinetempo_paths::Room;
use kinetempo_problem::{Course, Follows, Path, ToolPath, ToolRoute, Watch};

use crate::attempt::Curve;
use crate::contact;
use crate::task::Task;

/// A curve, in the route's own space.
pub(crate) enum Drawn {
    Joints(Path),
    Tool(ToolPath),
}

pub(crate) struct Curves<'a> {
    task: &'a Task<'a>,
    watch: Watch<'a>,
    /// A tool's route, without any spin that nothing follows.
    pub(crate) route: Option<ToolRoute>,
    drawn: [OnceCell<Option<Drawn>>; 8],
}

impl<'a> Curves<'a> {
    pub(crate) fn new(task: &'a Task<'a>, watch: Watch<'a>) -> Self {
        let route = task.problem.tool_route();
        #[cfg(feature = "pivot")]
        let route = route.map(kinetempo_toolpath::without_spin);
        #[cfg(not(feature = "pivot"))]
        let route = route.cloned();
        Self { task, watch, route, drawn: Default::default() }
    }

    /// `None` if the route has no such curve.
    pub(crate) fn get(&self, curve: Curve) -> Option<&Drawn> {
        let index = match curve {
            Curve::Given => 0,
            Curve::Sharp => 1,
            Curve::Straightened => 2,
            Curve::Fitted(halvings) => 3 + usize::from(halvings),
            Curve::Open | Curve::Best => return None,
        };
        let draw = || match self.task.problem.course() {
            Course::Path(path) => self.of_joints(path, curve).map(Drawn::Joints),
            #[cfg(feature = "pivot")]
            Course::Tool(_) => self.of_tool(self.route.as_ref()?, curve).map(Drawn::Tool),
            #[cfg(not(feature = "pivot"))]
            Course::Tool(_) => None,
        };
        self.drawn[index].get_or_init(draw).as_ref()
    }

    /// How many pieces `curve` has, which tells what timing it costs.
    pub(crate) fn pieces(&self, curve: Curve) -> Option<usize> {
        self.get(curve).map(|drawn| match drawn {
            Drawn::Joints(path) => path.segments().len(),
            Drawn::Tool(path) => path.knots().len(),
        })
    }

    fn of_joints(&self, path: &Path, curve: Curve) -> Option<Path> {
        let task = self.task;
        let is_open = task.has_room() && task.follows() != Follows::Waypoints && path.segments().len() > 1;
        match curve {
            Curve::Given if task.has_room() && task.follows() == Follows::SmoothCurve => {
                Some(path.with_smooth_blends())
            }
            Curve::Given => Some(path.clone()),
            Curve::Sharp => Some(path.with_sharp_corners()),
            Curve::Straightened if is_open && task.is_from_rest_to_rest() => path.straightened(),
            Curve::Fitted(halvings) if is_open => {
                let (ranges, pace) = (self.ranges(), |done| self.watch.tick(done).is_ok());
                let room = Room::new(path, share(halvings), &ranges, self.moving())?;
                contact::clear_fit(room, task.problem.arm().scene(), &pace)
            }
            _ => None,
        }
    }

    /// Draws `curve` for `route`, which may have less room than the problem's.
    #[cfg(feature = "pivot")]
    pub(crate) fn of_tool(&self, route: &ToolRoute, curve: Curve) -> Option<ToolPath> {
        let path = &route.path;
        if !self.task.has_room() {
            return (curve == Curve::Given).then(|| path.clone());
        }
        let [deviations, room] = kinetempo_toolpath::rooms(route);
        let is_open = path.poses().len() > 2 && !route.steers_joints();
        match curve {
            Curve::Given => Some(path.rounded_within(&deviations).unwrap_or_else(|_| path.clone())),
            Curve::Sharp => {
                let is_given = |it: &ToolPath| matches!(self.get(Curve::Given), Some(Drawn::Tool(own)) if own.knots() == it.knots());
                path.rounded_within(&[[0.0; 2]]).ok().filter(|sharp| !is_given(sharp))
            }
            Curve::Straightened if is_open && self.task.is_from_rest_to_rest() => path.straightened(&room),
            Curve::Fitted(halvings) if is_open => {
                let room: Vec<[f64; 2]> = room.iter().map(|own| own.map(|part| share(halvings) * part)).collect();
                path.fitted(&room, self.moving(), &|done| self.watch.tick(done).is_ok())
            }
            _ => None,
        }
    }

    fn moving(&self) -> [bool; 2] {
        self.task.options.at_rest().map(|rests| !rests)
    }

    /// Each joint's range. A mimic joint and its leader get the same one, so that the fit keeps them in step.
    fn ranges(&self) -> Vec<(f64, f64)> {
        let arm = self.task.problem.arm();
        let mut ranges = arm.usable_ranges(self.task.limits);
        for coupling in arm.couplings().iter().filter(|coupling| coupling.factor != 0.0) {
            let (lower, upper) = ranges[coupling.leader];
            let [from, to] = [lower, upper].map(|end| end * coupling.factor + coupling.offset);
            ranges[coupling.follower] = (from.min(to), from.max(to));
        }
        ranges
    }
}

/// The share of the deviation that is left after so many `halvings`.
fn share(halvings: u8) -> f64 {
    0.5_f64.powi(halvings.into())
}
