use std::ops::Range;
use std::time::Instant;

use kinetempo_certify::{Corridor, Requirements};
use kinetempo_constraints::{Capacities, Constraints, Error as PathError};
use kinetempo_dynamics::Dynamics;
use kinetempo_paths::{EndState, MERGE_DISTANCE, Path, Place, Shape};
use kinetempo_problem::{Coupling, Watch};
use kinetempo_trajectory::{End, Limits, Trajectory};

use crate::interior::{self, COLD, Outcome, WARM};
use crate::mesh::Mesh;
use crate::model::{Goal, Model};
use crate::{Error, start, windows};

/// The most entries of the Newton matrix, at 16 bytes each.
const MOST_ENTRIES: usize = 30_000_000;

/// A repair takes off what was too much, times this, and a little more.
const REPAIR: f64 = 1.3;
const LEAST_REPAIR: f64 = 3e-4;

/// The curve and its timing together, by direct transcription.
///
/// The motion is a quadratic spline in time, or a cubic one where the acceleration must be continuous, with some tens
/// of pieces between two waypoints. Its controls and the legs' durations are optimised by an interior-point method, in
/// time linear in the waypoints. The result is a local optimum. Joints that do not decide the time move calmly, and
/// one whose waypoints are all the same stays still.
#[derive(Clone, Debug)]
pub struct Direct<'a> {
    limits: &'a Limits,
    dynamics: Option<&'a Dynamics>,
    ends: [EndState; 2],
    duration: Option<f64>,
}

/// Internal: [`Direct`], set up from a request.
#[derive(Clone, Copy)]
pub struct Plugin<'a> {
    /// A motion through the same waypoints to start from.
    pub guess: Option<&'a Trajectory>,
    /// The duration that the motion must have, if any.
    pub duration: Option<f64>,
    /// When the search ends with the best that it has.
    pub deadline: Option<Instant>,
    /// The arm's mimic joints.
    pub couplings: &'a [Coupling],
}

/// The best motion that a search found.
#[derive(Clone, Debug)]
pub struct Solution<'a> {
    model: Model<'a>,
    unknowns: Vec<f64>,
    /// For each waypoint, its index among the mesh's points.
    point_of: Vec<usize>,
    windows: Vec<Range<usize>>,
    iterations: usize,
    watch: Watch<'a>,
    deadline: Option<Instant>,
}

impl<'a> Direct<'a> {
    /// A planner for the fastest motion from rest to rest within `limits`.
    pub fn new(limits: &'a Limits) -> Self {
        Self { limits, dynamics: None, ends: Default::default(), duration: None }
    }

    /// Sets the model, which limits on the drives need.
    #[must_use]
    pub fn with_dynamics(self, dynamics: impl Into<Option<&'a Dynamics>>) -> Self {
        Self { dynamics: dynamics.into(), ..self }
    }

    /// Sets the states at the two ends.
    #[must_use]
    pub fn with_ends(self, start: EndState, end: EndState) -> Self {
        Self { ends: [start, end], ..self }
    }

    /// Makes the motion take exactly so many `seconds`, with the least ∫Σ(τ/limit)² if a torque is limited, and else
    /// the least ∫Σq̈².
    #[must_use]
    pub fn with_duration(self, seconds: impl Into<Option<f64>>) -> Self {
        Self { duration: seconds.into(), ..self }
    }

    /// A motion through the waypoints of `path`. For a polyline it stays within the deviation of the segments instead,
    /// and passes that near each waypoint.
    ///
    /// # Errors
    /// If the input is malformed or too large, an end cannot keep the limits, or no motion was found that does.
    pub fn plan(&self, path: &Path) -> Result<Solution<'a>, Error> {
        self.plan_from(
            path,
            &Plugin { guess: None, duration: self.duration, deadline: None, couplings: &[] },
            Watch::default(),
        )
    }

    /// The same, with the legs' durations taken from a `guess` that times the same waypoints.
    pub(crate) fn plan_from(
        &self,
        path: &Path,
        &Plugin { guess, deadline, couplings, .. }: &Plugin<'_>,
        watch: Watch<'a>,
    ) -> Result<Solution<'a>, Error> {
        let deviation = match path.shape() {
            Shape::Polyline { max_deviation, .. } if max_deviation > 0.0 => max_deviation,
            Shape::Free => 0.0,
            _ => return Err(PathError::BadOption("freedom that the path leaves").into()),
        };
        if self.duration.is_some_and(|seconds| !(seconds > 0.0 && seconds <= 1e9)) {
            return Err(PathError::BadOption("duration").into());
        }
        let constraints = Constraints::new(path, self.limits, self.dynamics)?;
        constraints.check_waypoints(self.ends.each_ref().map(EndState::is_rest))?;
        constraints.check_bounded()?;
        kinetempo_realtime::check_ends(self.limits, path, &self.ends)?;

        let (points, point_of) = distinct(path);
        let first_of = |point: usize| point_of.partition_point(|&own| own < point);
        let guess = guess.filter(|guess| guess.waypoint_times().len() == point_of.len());
        let times: Vec<f64> = guess
            .iter()
            .flat_map(|guess| {
                (0..points.len()).map(|point| guess.waypoint_times()[first_of(point).min(point_of.len() - 1)])
            })
            .collect();
        let capacities = Capacities::new(self.limits, self.dynamics, &points[0]);
        let legs = start::legs(&points, &self.ends, &capacities, guess.zip(Some(&times[..])));
        let has_accelerations = self.ends.iter().flat_map(|end| &end.acceleration).any(|&value| value != 0.0);
        let degree = 2 + usize::from(self.limits.smoothness_limit().is_some() || has_accelerations);
        let shares = start::shares(&legs, degree, &capacities, deviation, &self.ends);
        if shares.iter().map(Vec::len).sum::<usize>() * (degree + 2) * path.joints().pow(2) > MOST_ENTRIES {
            return Err(Error::TooLarge);
        }
        let nominal = legs.iter().map(|leg| leg.duration).collect();
        let mut model =
            Model::new(Mesh::new(points, degree, &shares, couplings), self.limits, self.dynamics, deviation, nominal);
        let windows = windows::windows(&legs.iter().map(|leg| leg.activity).collect::<Vec<_>>());
        let held = start::hold(&mut model, &self.ends);
        let mut solution =
            Solution { model, unknowns: held.clone(), point_of, windows, iterations: 0, watch, deadline };

        // A stop at each waypoint keeps to a corridor and to the position limits, but is further from the best.
        let mut found = Ok(());
        for stops in [false, true].into_iter().skip(usize::from(deviation > 0.0)) {
            solution.unknowns.copy_from_slice(&held);
            solution.model.goal = Goal::Time;
            start::first_curve(&mut solution.model, &mut solution.unknowns, &capacities, stops);
            if let Some(seconds) = self.duration {
                solution.stretch(seconds);
            }
            found = solution.search(COLD, |_| true);
            if found.is_ok() || watch.is_cancelled() || legs.len() == 1 {
                break;
            }
        }
        found.map(|()| Solution { watch: watch.part(1.0, 1.0), deadline: None, ..solution })
    }
}

/// The waypoints without repeats, and for each waypoint its index among those. There are at least two.
fn distinct(path: &Path) -> (Vec<Vec<f64>>, Vec<usize>) {
    let (mut points, mut point_of): (Vec<Vec<f64>>, Vec<usize>) = Default::default();
    for waypoint in path.waypoints() {
        let is_new = points.last().is_none_or(|last| {
            last.iter().zip(waypoint).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt() > MERGE_DISTANCE
        });
        points.extend(is_new.then(|| waypoint.to_vec()));
        point_of.push(points.len() - 1);
    }
    let last = path.waypoints().next_back().unwrap_or_default().to_vec();
    if points.len() > 1 {
        points.pop();
    } else if let [_, .., end] = &mut point_of[..] {
        *end = 1;
    }
    points.push(last);
    (points, point_of)
}

impl Solution<'_> {
    /// The motion.
    ///
    /// # Errors
    /// If a number is out of the range that a trajectory may have, or the corridor cannot be proven kept.
    pub fn trajectory(&self) -> Result<Trajectory, Error> {
        let motion = self.unproven()?;
        self.first_stray(&motion)?.map_or(Ok(motion), |place| Err(Error::OffCorridor(place)))
    }

    /// The motion, for a caller that proves its route with all else.
    pub(crate) fn unproven(&self) -> Result<Trajectory, Error> {
        let end = if let Goal::Effort(seconds) = self.model.goal { Some(seconds) } else { None };
        let (trajectory, times) = self.model.mesh.trajectory(&self.unknowns, end)?;
        Ok(trajectory.with_waypoint_times(self.point_of.iter().map(|&point| times[point]).collect())?)
    }

    /// Where the certifier cannot prove that `motion` keeps to the corridor, if there is one.
    fn first_stray(&self, motion: &Trajectory) -> Result<Option<Place>, Error> {
        let Model { mesh, deviation, .. } = &self.model;
        if *deviation == 0.0 {
            return Ok(None);
        }
        let waypoints = self.point_of.iter().map(|&point| &mesh.points[point][..]);
        let corridor = Corridor::of_joints(waypoints, *deviation, Some(0.0));
        let required = Requirements::new(Limits::new(mesh.joints), None, [End::Moving; 2]).with_route(corridor.into());
        let rejection = required.prove(motion.clone())?.proven().err();
        Ok(rejection.map(|rejection| self.place(mesh.pieces[rejection.worst().piece].leg)))
    }

    /// The interior-point iterations that it took: a measure of work that needs no clock.
    pub fn iterations(&self) -> usize {
        self.iterations
    }

    fn place(&self, leg: usize) -> Place {
        Place::between(self.point_of.partition_point(|&point| point <= leg) - 1)
    }

    pub(crate) fn durations(&self) -> impl Iterator<Item = f64> {
        self.model.mesh.pieces.iter().map(|piece| piece.share * self.unknowns[self.model.mesh.clocks[piece.leg]].exp())
    }

    /// Searches again from here, with more margin on the pieces that passed a limit and a little on their neighbours.
    pub(crate) fn with_more_margin(&self, excesses: &[Option<f64>]) -> Result<Self, Error> {
        let mut repaired = self.clone();
        for (piece, margin) in repaired.model.margins.iter_mut().enumerate() {
            let around = excesses[piece.saturating_sub(1)..excesses.len().min(piece + 2)]
                .iter()
                .flatten()
                .copied()
                .reduce(f64::max);
            let excess = excesses[piece].or(around.map(|excess| 0.3 * excess));
            *margin = (*margin + excess.map_or(0.0, |excess| REPAIR * excess.max(0.0) + LEAST_REPAIR)).min(0.5);
        }
        repaired.search(WARM, |pieces| excesses[pieces].iter().any(Option::is_some)).map(|()| repaired)
    }

    /// Makes the goal the least effort in so many `seconds`, and runs the present curve in that time.
    fn stretch(&mut self, seconds: f64) {
        let (model, unknowns) = (&mut self.model, &mut self.unknowns);
        let factor = seconds / model.mesh.durations(unknowns).sum::<f64>();
        for (&state, order) in
            model.mesh.states.iter().flat_map(|state| (1..model.mesh.degree).map(move |order| (state, order)))
        {
            let block = state + order * model.mesh.joints;
            (block..block + model.mesh.joints)
                .filter(|&index| !model.held[index])
                .for_each(|index| unknowns[index] /= factor.powi(order as i32));
        }
        model.nominal = model.mesh.durations(unknowns).map(|duration| duration * factor).collect();
        model.brisk.iter_mut().for_each(|brisk| *brisk /= (factor * factor).max(1.0));
        model.goal = Goal::Effort(seconds);
    }

    /// Moves on to the optimum, in each window whose pieces it `is_wanted` for. A given duration ties all legs together.
    fn search(&mut self, barrier: f64, is_wanted: impl Fn(Range<usize>) -> bool) -> Result<(), Error> {
        if self.windows.len() == 1 || self.model.goal != Goal::Time {
            let (mut model, mut unknowns) = (self.model.clone(), self.unknowns.clone());
            self.settle(&mut model, &mut unknowns, 0, barrier, self.watch)?;
            (self.model, self.unknowns) = (model, unknowns);
            return Ok(());
        }
        let count = self.windows.len() as f64;
        for (index, legs) in self.windows.clone().into_iter().enumerate() {
            if is_wanted(self.model.mesh.pieces_on(&legs)) {
                let (mut model, places) = self.model.window(&legs);
                let mut unknowns: Vec<f64> = places.iter().map(|&place| self.unknowns[place]).collect();
                let watch = self.watch.part(index as f64 / count, (index + 1) as f64 / count);
                self.settle(&mut model, &mut unknowns, legs.start, barrier, watch)?;
                places.into_iter().zip(unknowns).for_each(|(place, unknown)| self.unknowns[place] = unknown);
            }
        }
        Ok(())
    }

    /// Searches `model`, which starts at the leg `first`. If that leaves a range where it had no rows, all get rows.
    fn settle(
        &mut self,
        model: &mut Model<'_>,
        unknowns: &mut Vec<f64>,
        first: usize,
        mut barrier: f64,
        watch: Watch<'_>,
    ) -> Result<(), Error> {
        loop {
            let Outcome { best, iterations } =
                interior::minimise(model, unknowns.clone(), barrier, watch, self.deadline)?;
            self.iterations += iterations;
            *unknowns = best.map_err(|row| {
                let place = self.place(first + model.mesh.pieces[row.piece as usize].leg);
                match row.limit {
                    Some((quantity, joint)) => {
                        Error::NotFound { place, quantity, axis: model.limits.bearer(quantity, joint.into()) }
                    }
                    None => Error::OffCorridor(place),
                }
            })?;
            if !model.leaves_range(unknowns) || model.near_limit.iter().all(|&near| near) {
                return Ok(());
            }
            model.near_limit.fill(true);
            barrier = COLD;
        }
    }
}
