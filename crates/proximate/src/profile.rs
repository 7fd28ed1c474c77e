use std::borrow::Cow;

use kinetempo_constraints::{Constraints, Error as PathError, Stations};
use kinetempo_paths::Path;
use kinetempo_problem::Draft;
use kinetempo_trajectory::Trajectory;
use rayon::prelude::*;

use crate::integrate::integrate;
use crate::wedge::Wedges;
use crate::{Dynamics, Error, Limits, grid, refit};

/// The share of the limits that the first pass uses. The last fit passes them by less almost
/// everywhere.
const USABLE: f64 = 0.99;

/// An uncertain model's loads are chosen at most so often. What is passed after that is left to the proof.
const MOST_CHOICES: usize = 5;

/// A repair takes off what was too much, times the first number, plus the second. It also takes half
/// as much off the via points next to the place, so that the step in the limits does not ring.
const REPAIR: (f64, f64) = (1.5, 0.004);

/// Via points are spread over threads in runs of this many.
const RUN: usize = 16_384;

/// The speed at each via point.
#[derive(Clone, Debug)]
pub struct Profile<'a> {
    limits: &'a Limits,
    dynamics: Option<&'a Dynamics>,
    ellipsoid: bool,
    path: &'a Path,
    /// The curve of step 2, with the knots of `path`.
    curve: Cow<'a, Path>,
    points: Vec<(usize, f64)>,
    lengths: Vec<f64>,
    ends: [f64; 2],
    usable: Vec<f64>,
    ceilings: Vec<f64>,
    /// The boundary values of ṡ², and between them one control for each interval.
    controls: Vec<f64>,
    intervals: Vec<f64>,
    steps: usize,
}

/// One via point in the phase plane.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PhasePoint {
    /// The path parameter s.
    pub parameter: f64,
    /// ṡ.
    pub speed: f64,
    /// s̈.
    pub acceleration: f64,
    /// The stricter ṡ_max of (17).
    pub ceiling: f64,
}

impl<'a> Profile<'a> {
    pub(crate) fn new(
        limits: &'a Limits,
        dynamics: Option<&'a Dynamics>,
        ellipsoid: bool,
        path: &'a Path,
        curve: Cow<'a, Path>,
        ends: [f64; 2],
    ) -> Result<Self, Error> {
        let constraints = Constraints::new(&curve, limits, dynamics)?;
        let (points, lengths) =
            if curve.segments().len() > 0 { grid::via_points(&constraints) } else { Default::default() };
        let usable = vec![USABLE; points.len()];
        Self {
            limits,
            dynamics,
            ellipsoid,
            path,
            curve,
            points,
            lengths,
            ends,
            usable,
            ceilings: Vec::new(),
            controls: Vec::new(),
            intervals: Vec::new(),
            steps: 0,
        }
        .integrated()
    }

    /// Steps 3 and 4.
    fn integrated(mut self) -> Result<Self, Error> {
        if self.points.is_empty() {
            return Ok(self);
        }
        let curve = self.curve.clone();
        let constraints = Constraints::new(&curve, self.limits, self.dynamics)?;
        let mut stations = Stations::new(&constraints, std::mem::take(&mut self.points));
        for _ in 0..MOST_CHOICES {
            self.integrate_on(&stations)?;
            if !stations.expect(1, || self.paces()) {
                break;
            }
        }
        self.points = stations.into_points();
        Ok(self)
    }

    fn integrate_on(&mut self, stations: &Stations<'_>) -> Result<(), Error> {
        let constraints = stations.constraints();
        let wedges = Wedges { stations, lengths: &self.lengths, usable: &self.usable, ellipsoid: self.ellipsoid };
        let (count, parameter) = (self.usable.len(), |point: usize| {
            self.curve.knots()[stations.points()[point].0] + stations.points()[point].1
        });
        // After a repair, only the ceilings that it has cleared are new.
        let kept = if constraints.is_uncertain() { &[][..] } else { &self.ceilings[..] };
        let ceiling =
            |point: usize| kept.get(point).copied().filter(|&it| it > 0.0).unwrap_or_else(|| wedges.ceiling(point));
        let is_kept: Vec<bool> = kept.iter().map(|&ceiling| ceiling > 0.0).collect();
        self.ceilings = if count > 2 * RUN {
            (0..count).into_par_iter().with_min_len(RUN).map(ceiling).collect()
        } else {
            (0..count).map(ceiling).collect()
        };
        if let Some(excess) = self
            .ceilings
            .iter()
            .position(|&ceiling| !(ceiling > 0.0))
            .and_then(|point| constraints.holding_at(parameter(point)))
        {
            constraints.check_holding(8)?;
            return Err(PathError::CannotHold(excess).into());
        }

        let [start, end] = self.ends.map(|speed| speed * speed);
        let (first, last) = (start.min(self.ceilings[0]), end.min(self.ceilings[count - 1]));
        let mut bounds: Vec<f64> = [first]
            .into_iter()
            .chain(self.ceilings.windows(2).map(|pair| pair[0].min(pair[1])))
            .chain([last])
            .collect();
        // A repair only lowers controls, so a step from one that it has left stands as it was.
        let before = if is_kept.is_empty() { Vec::new() } else { std::mem::take(&mut self.controls) };
        bounds.iter_mut().zip(&before).for_each(|(bound, &control)| *bound = bound.min(control));
        (self.controls, self.steps) = integrate(&bounds, |point, control, forward| {
            let stands = is_kept.get(point) == Some(&true) && control == before[point + usize::from(!forward)];
            if stands { f64::INFINITY } else { wedges.reach(point, control, forward) }
        });
        if let Some(interval) = self.controls.iter().position(|control| !(*control < 1e100)) {
            return Err(constraints.unbounded_in(stations.points()[interval.saturating_sub(1)].0).into());
        }
        if let Some(point) =
            [(0, start, self.controls[0]), (count - 1, end, self.controls[count])].into_iter().find(|end| end.2 < end.1)
        {
            return Err(Error::TooFast(self.curve.place(parameter(point.0))));
        }
        self.intervals.resize(count - 1, 0.0);
        for index in 0..count - 1 {
            if before.get(index..index + 3) != Some(&self.controls[index..index + 3]) {
                self.intervals[index] = self.interval(index);
            }
        }
        Ok(())
    }

    /// ṡ, s̈ and no s⃛ at each via point.
    fn paces(&self) -> Vec<[f64; 3]> {
        (0..self.usable.len()).map(|point| self.state(point)).map(|(square, gain)| [square.sqrt(), gain, 0.0]).collect()
    }

    /// ṡ² and s̈ at a via point.
    #[inline]
    fn state(&self, point: usize) -> (f64, f64) {
        let (before, after) =
            (point.checked_sub(1).map_or(0.0, |k| self.lengths[k]), self.lengths.get(point).copied().unwrap_or(0.0));
        let (from, to) = (self.controls[point], self.controls[point + 1]);
        ((from * after + to * before) / (before + after), (to - from) / (before + after))
    }

    /// Step 5: the time of an interval, ∫ ds/ṡ in closed form.
    ///
    /// With s̈ linear in s over a length h, the speeds v₀ and v₁ at its ends, and b = (s̈₁ − s̈₀)·h/(v₀ + v₁)², that is
    /// the time 2h/(v₀ + v₁) of a constant s̈, times artanh(√b)/√b. For b < 0 that reads arctan(√−b)/√−b, and near
    /// zero it is 1 + b/3 + b²/5 + b³/7.
    fn interval(&self, index: usize) -> f64 {
        let ((start, from), (end, to)) = (self.state(index), self.state(index + 1));
        let (length, speeds) = (self.lengths[index], start.sqrt() + end.sqrt());
        let bend = (to - from) * length / (speeds * speeds);
        let root = bend.abs().sqrt();
        let correction = match bend {
            _ if root < 0.05 => 1.0 + bend * (1.0 / 3.0 + bend * (0.2 + bend / 7.0)),
            0.0.. => root.min(1.0 - f64::EPSILON).atanh() / root,
            _ => root.atan() / root,
        };
        2.0 * length / speeds * correction
    }

    pub(crate) fn intervals(&self) -> impl Iterator<Item = f64> {
        self.intervals.iter().copied()
    }

    /// The time that the motion takes, in seconds.
    pub fn duration(&self) -> f64 {
        self.intervals().sum()
    }

    /// The via points, the added ones included.
    pub fn points(&self) -> impl ExactSizeIterator<Item = PhasePoint> {
        self.points.iter().enumerate().map(|(index, &(segment, offset))| {
            let (speed_squared, acceleration) = self.state(index);
            PhasePoint {
                parameter: self.curve.knots()[segment] + offset,
                speed: speed_squared.sqrt(),
                acceleration,
                ceiling: self.ceilings[index].sqrt(),
            }
        })
    }

    /// How many integration steps were taken: one for each via point, on any path.
    pub fn steps(&self) -> usize {
        self.steps
    }

    /// Step 6: the cubic spline in time through the via points.
    ///
    /// # Errors
    /// If a number is out of the range that a trajectory may have.
    pub fn trajectory(&self) -> Result<Trajectory, Error> {
        let joints = self.curve.joints();
        let Some(&last) = self.points.last() else {
            return Ok(Trajectory::stationary(&self.curve.at(0.0))?.with_waypoint_times(vec![
                0.0;
                self.path
                    .waypoints()
                    .len()
            ])?);
        };
        let mut values = Vec::with_capacity(self.points.len() * joints);
        for &(segment, offset) in &self.points {
            values.extend(
                self.curve
                    .segment(segment)
                    .cubics
                    .iter()
                    .map(|c| c[0] + (c[1] + (c[2] + c[3] * offset) * offset) * offset),
            );
        }
        let velocity = |(segment, offset), speed: f64| {
            self.curve.segment(segment).derivative(1, offset).map(|slope| slope * speed).collect()
        };
        let velocities: [Vec<f64>; 2] = [velocity((0, 0.0), self.ends[0]), velocity(last, self.ends[1])];
        let still = self.ends.map(|speed| speed == 0.0 && self.limits.smoothness_limit().is_some());
        let trajectory = refit::spline(&self.intervals, &values, &velocities, still)?;

        let mut point = 0;
        let times = self.path.waypoint_locations().iter().map(|&(knot, _)| {
            point += self.points[point..].iter().take_while(|at| at.0 < knot).count();
            trajectory.breaks()[point.min(trajectory.pieces())]
        });
        let times = times.collect();
        Ok(trajectory.with_waypoint_times(times)?)
    }

    /// Plans again with less of the limits around the given times, and only there.
    ///
    /// Each of `excesses` is a time and the share by which a limit was passed at it. They must be in
    /// order of time.
    ///
    /// # Errors
    /// If no timing is left with the wider margins.
    pub fn tightened(&self, excesses: impl IntoIterator<Item = (f64, f64)>) -> Result<Self, Error> {
        self.tightened_at(excesses).expect("a profile can always be given more margin")
    }

    pub(crate) fn with_more_margin(&self, excesses: &[Option<f64>]) -> Result<Self, Error> {
        let mut cuts = vec![0.0_f64; self.usable.len()];
        for (index, excess) in excesses.iter().enumerate().filter_map(|(index, excess)| Some((index, (*excess)?))) {
            let cut = (REPAIR.0 * excess.max(0.0)).min(3.0) + REPAIR.1;
            for point in index.saturating_sub(1)..cuts.len().min(index + 3) {
                cuts[point] = cuts[point].max(if point == index || point == index + 1 { cut } else { 0.5 * cut });
            }
        }
        let mut repaired = self.clone();
        for (point, cut) in cuts.into_iter().enumerate().filter(|(_, cut)| *cut > 0.0) {
            (repaired.usable[point], repaired.ceilings[point]) = (self.usable[point] / (1.0 + cut), 0.0);
        }
        repaired.integrated()
    }
}
