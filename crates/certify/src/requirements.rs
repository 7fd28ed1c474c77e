use std::sync::Arc;

use kinetempo_dynamics::Dynamics;
use kinetempo_geometry::Scene;
use kinetempo_trajectory::{End, Limits};

use crate::ends::Wanted;
use crate::mimic::Mimic;
use crate::route::Route;
use crate::schedule::Schedule;

/// All that is required of a motion: its limits, which may vary over time and along the route, the model that they are
/// for, the states at its ends, its route, the couplings of its joints, and the clearance in its scene.
///
/// Every [`Certified`](crate::Certified) carries the requirements that it is proven against, and whatever is derived
/// from it is proven against those too. [`Self::prove`] does the same for a trajectory of your own. A clone shares the
/// large parts.
#[derive(Clone, Debug)]
pub struct Requirements {
    schedule: Arc<Schedule>,
    dynamics: Option<Arc<Dynamics>>,
    ends: [End; 2],
    /// At the start and at the end: the velocity, and the acceleration. The latter counts only where it cannot jump.
    pub(crate) states: [[Wanted; 2]; 2],
    route: Route,
    mimics: Vec<Mimic>,
    scene: Option<Scene>,
}

impl Requirements {
    /// The time from which the newest limits hold, in seconds. It is 0 unless they were changed under way.
    pub fn limits_hold_from(&self) -> f64 {
        self.schedule.newest_from
    }

    /// The scene in which the arm must hit nothing. Without one, nothing is proven of contacts.
    pub fn scene(&self) -> Option<&Scene> {
        self.scene.as_ref()
    }
}

/// Each method that gives other requirements changes what it names, and keeps the rest.
#[doc(hidden)]
impl Requirements {
    /// Nothing but `limits`, on a model, with these `ends`.
    pub fn new(limits: Limits, dynamics: Option<Dynamics>, ends: [End; 2]) -> Self {
        let (states, route, mimics) = Default::default();
        Self {
            schedule: Arc::new(Schedule::new(limits)),
            dynamics: dynamics.map(Arc::new),
            ends,
            states,
            route,
            mimics,
            scene: None,
        }
    }

    pub fn schedule(&self) -> &Schedule {
        &self.schedule
    }

    pub fn dynamics(&self) -> Option<&Dynamics> {
        self.dynamics.as_deref()
    }

    pub fn ends(&self) -> [End; 2] {
        self.ends
    }

    /// The velocity and the acceleration at the start (`side` 0) or the end (1).
    pub fn state(&self, side: usize) -> &[Wanted; 2] {
        &self.states[side]
    }

    pub fn route(&self) -> &Route {
        &self.route
    }

    pub fn mimics(&self) -> &[Mimic] {
        &self.mimics
    }

    #[must_use]
    pub fn with_schedule(self, schedule: Schedule) -> Self {
        Self { schedule: Arc::new(schedule), ..self }
    }

    #[must_use]
    pub fn with_dynamics(self, dynamics: Option<Dynamics>) -> Self {
        Self { dynamics: dynamics.map(Arc::new), ..self }
    }

    #[must_use]
    pub fn with_route(self, route: Route) -> Self {
        Self { route, ..self }
    }

    #[must_use]
    pub fn with_mimics(self, mimics: Vec<Mimic>) -> Self {
        Self { mimics, ..self }
    }

    #[must_use]
    pub fn with_scene(self, scene: Option<Scene>) -> Self {
        Self { scene, ..self }
    }

    #[must_use]
    pub fn with_ends(self, ends: [End; 2]) -> Self {
        Self { ends, ..self }
    }

    /// With another start (`side` 0) or end (1), which has this velocity and acceleration.
    #[must_use]
    pub fn with_end(mut self, side: usize, end: End, state: [Wanted; 2]) -> Self {
        (self.ends[side], self.states[side]) = (end, state);
        self
    }

    /// With the end of `other`, played at this `rate`.
    #[must_use]
    pub fn with_end_of(self, other: &Self, rate: f64) -> Self {
        let [velocity, acceleration] = &other.states[1];
        self.with_end(1, other.ends[1], [velocity.scaled(rate), acceleration.scaled(rate * rate)])
    }

    /// The same on the clock of a controller's points. Those blur each instant into the while that `blur` gives. The
    /// motion passes its waypoints at `waypoint_times`.
    #[must_use]
    pub fn blurred(self, waypoint_times: &[f64], blur: &dyn Fn(f64) -> [f64; 2]) -> Self {
        let route = self.route.blurred(waypoint_times, blur);
        let schedule = self.schedule.blurred(blur);
        self.with_route(route).with_schedule(schedule)
    }
}
