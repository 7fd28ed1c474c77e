//! How a planner joins in.

use kinetempo_constraints::Error;
use kinetempo_dynamics::Dynamics;
use kinetempo_paths::{EndState, Path};
use kinetempo_trajectory::{AT_REST, Limits, Trajectory};

use crate::{Options, Planner, Watch};

/// A planner, as the loop that proves and repairs sees it.
///
/// It need not be right: whatever it drafts is proven against the limits before anyone gets it. If the motion is not
/// proven to keep the route too, it carries a warning.
pub trait Method {
    /// Why it found no motion.
    type Error;
    /// Its result before the proof.
    type Draft<'a>: Draft<Error = Self::Error>;

    /// The name that its motions carry.
    const PLANNER: Planner = Planner::Outside;

    /// What it keeps to under these limits.
    fn follows(&self, _limits: &Limits) -> Follows {
        Follows::Curve
    }

    /// Why it cannot serve `request`, and what to do instead, as the end of a sentence that starts with its name.
    /// By default it objects to joint velocities and accelerations at the ends.
    fn objection(&self, request: &Request<'_>) -> Option<&'static str> {
        request.objection_to_end_states()
    }

    /// Plans `request`.
    ///
    /// # Errors
    /// If it finds no motion, or is cancelled.
    fn draft<'a>(&self, request: Request<'a>) -> Result<Self::Draft<'a>, Self::Error>;
}

/// What a [`Method`] keeps to, which decides the curves that it is given for a polyline.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Follows {
    /// The curve that it is given.
    Curve,
    /// The same, but it stops wherever the curvature jumps.
    SmoothCurve,
    /// The waypoints, with a curve of its own between them. It cannot follow a tool path.
    Waypoints,
}

/// What a [`Method`] is to plan. For a tool path, the joints' path has been worked out already.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Request<'a> {
    /// The path.
    pub path: &'a Path,
    /// The limits.
    pub limits: &'a Limits,
    /// The model, if the arm has one.
    pub dynamics: Option<&'a Dynamics>,
    /// The ends, and the choices about planning.
    pub options: &'a Options,
    /// For telling how far it has come.
    pub watch: Watch<'a>,
}

impl<'a> Request<'a> {
    /// Internal: a request of these parts.
    #[doc(hidden)]
    pub fn new(
        path: &'a Path,
        limits: &'a Limits,
        dynamics: Option<&'a Dynamics>,
        options: &'a Options,
        watch: Watch<'a>,
    ) -> Self {
        Self { path, limits, dynamics, options, watch }
    }

    /// Each joint's velocity and acceleration at the start and at the end, with a speed taken along the path.
    ///
    /// # Errors
    /// If there is a speed where the path has no direction.
    pub fn end_states(&self) -> Result<[EndState; 2], Error> {
        let Self { path, options, .. } = *self;
        let [start, end] = options.at_the_ends();
        let at = |parameter: f64, (speed, gain, stated): (f64, Option<f64>, &EndState)| {
            if speed == 0.0 && gain.is_none_or(|gain| gain == 0.0) {
                return Ok::<_, Error>(stated.clone());
            }
            let along =
                along(path, parameter, speed, gain.unwrap_or(0.0)).ok_or(Error::NoDirection(path.place(parameter)))?;
            Ok(EndState {
                velocity: if speed == 0.0 { stated.velocity.clone() } else { along.velocity },
                acceleration: if gain.is_some() { along.acceleration } else { stated.acceleration.clone() },
            })
        };
        Ok([at(0.0, start)?, at(path.length(), end)?])
    }

    /// Internal: the speed at each end, and how fast it grows if that is given. `None` if the joints' velocities or
    /// accelerations that are given do not lie along the path.
    #[doc(hidden)]
    pub fn speeds(&self) -> Option<[(f64, Option<f64>); 2]> {
        let Self { path, options, .. } = *self;
        let [start, end] = options.at_the_ends();
        let at = |parameter: f64, (speed, gain, stated): (f64, Option<f64>, &EndState)| {
            if stated.is_rest() {
                return Some((speed, gain));
            }
            let direction = along(path, parameter, 1.0, 0.0)?.velocity;
            let part = |values: &[f64]| {
                (!values.is_empty()).then(|| values.iter().zip(&direction).map(|(a, b)| a * b).sum::<f64>())
            };
            let (speed, gain) = (part(&stated.velocity).unwrap_or(speed).max(0.0), part(&stated.acceleration).or(gain));
            let own = along(path, parameter, speed, gain.unwrap_or(0.0))?;
            let agree =
                |given: &[f64], own: &[f64], most: f64| given.iter().zip(own).all(|(a, b)| (a - b).abs() <= most);
            (agree(&stated.velocity, &own.velocity, AT_REST)
                && agree(&stated.acceleration, &own.acceleration, 10.0 * AT_REST))
            .then_some((speed, gain))
        };
        Some([at(0.0, start)?, at(path.length(), end)?])
    }

    /// Internal: the objection of a planner that takes only speeds along the path.
    #[doc(hidden)]
    pub fn objection_to_end_states(&self) -> Option<&'static str> {
        self.options.has_end_states()
            .then_some("takes a speed along the path at each end, not joint velocities or an acceleration; those need the smooth planner, or a free path")
    }
}

/// The joints' state at `parameter` of `path`, at a `speed` that grows by `gain` in a second. `None` if it has no direction.
fn along(path: &Path, parameter: f64, speed: f64, gain: f64) -> Option<EndState> {
    let (segment, offset) = path.locate(parameter)?;
    let segment = path.segment(segment);
    let (norm, [rate, bend]) = (segment.tangent_norm(offset), segment.rates(offset, speed, gain));
    let velocity = segment.derivative(1, offset).map(|slope| speed * slope / norm).collect();
    let parts = segment.derivative(1, offset).zip(segment.derivative(2, offset));
    (norm > 0.0).then(|| EndState {
        velocity,
        acceleration: parts.map(|(slope, curvature)| slope * bend + curvature * rate * rate).collect(),
    })
}

/// A planner's motion before its proof.
pub trait Draft: Sized {
    /// Why it could not be built or repaired.
    type Error;

    /// The motion.
    ///
    /// # Errors
    /// If a number is out of the range that a trajectory may have.
    fn trajectory(&self) -> Result<Trajectory, Self::Error>;

    /// The durations, in order, of the spans that it can give more margin one by one. They add up to the motion's.
    fn spans(&self) -> impl Iterator<Item = f64>;

    /// Plans again with more margin. For each span, `excesses` has the share by which a limit was passed in it, if
    /// one was. `None` if it has no way to do that; a motion from rest to rest is then slowed down as a whole.
    fn with_margins(&self, excesses: &[Option<f64>]) -> Option<Result<Self, Self::Error>>;

    /// Internal: [`Self::with_margins`], for `excesses` that are each a time and a share, in order of time.
    #[doc(hidden)]
    fn tightened_at(&self, excesses: impl IntoIterator<Item = (f64, f64)>) -> Option<Result<Self, Self::Error>> {
        let (mut excesses, mut spans, mut time) = (excesses.into_iter().peekable(), self.spans().peekable(), 0.0);
        let by_span = std::iter::from_fn(|| {
            time += spans.next()?;
            let is_last = spans.peek().is_none();
            let here = std::iter::from_fn(|| excesses.next_if(|(at, _)| *at <= time || is_last));
            Some(here.map(|(_, excess)| excess).reduce(f64::max))
        });
        self.with_margins(&by_span.collect::<Vec<_>>())
    }
}

/// Internal: the draft of a planner that has one margin for the whole motion, which each repair triples.
pub struct Widening<'a, E> {
    request: Request<'a>,
    plan: fn(Request<'_>, f64) -> Result<Trajectory, E>,
    margin: f64,
    /// The widest margin that a repair may use.
    widest: f64,
    trajectory: Trajectory,
}

impl<'a, E> Widening<'a, E> {
    /// What `plan` makes of `request` with `margin`.
    ///
    /// # Errors
    /// Those of `plan`.
    pub fn new(
        request: Request<'a>,
        plan: fn(Request<'_>, f64) -> Result<Trajectory, E>,
        margin: f64,
        widest: f64,
    ) -> Result<Self, E> {
        Ok(Self { request, plan, margin, widest, trajectory: plan(request, margin)? })
    }
}

impl<E> Draft for Widening<'_, E> {
    type Error = E;

    fn trajectory(&self) -> Result<Trajectory, E> {
        Ok(self.trajectory.clone())
    }

    fn spans(&self) -> impl Iterator<Item = f64> {
        std::iter::once(self.trajectory.duration())
    }

    fn with_margins(&self, _: &[Option<f64>]) -> Option<Result<Self, E>> {
        (self.margin < self.widest)
            .then(|| Self::new(self.request, self.plan, (3.0 * self.margin).min(self.widest), self.widest))
    }
}
