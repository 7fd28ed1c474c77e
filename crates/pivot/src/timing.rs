//! Velocity assignment, Algorithm 2, and the integration of section 7.2.

use kinetempo_constraints::{Constraints, Timing};
use kinetempo_numeric::polynomial::evaluate;
use kinetempo_problem::Draft;
use kinetempo_trajectory::{Quantity, Trajectory};

use crate::region::Region;
use crate::{Error, Geometry, Pivot};

/// A repair takes off what was too much, times the first number, plus the second.
const REPAIR: (f64, f64) = (1.5, 0.002);

/// The paper's timing of a [`Geometry`]: an energy at each knot.
#[derive(Clone, Debug)]
pub struct Profile<'a> {
    planner: Pivot<'a>,
    geometry: &'a Geometry,
    /// For each interval, the share of its limits on energy and acceleration that may be used.
    usable: Vec<f64>,
    /// Half the square of the speed of the geometry's parameter.
    energies: Vec<f64>,
}

impl<'a> Pivot<'a> {
    /// The paper's timing of `geometry`.
    ///
    /// # Errors
    /// If the path is out of range, an end cannot be held, nothing bounds the acceleration, or a limit forbids its jumps.
    pub fn time(&self, geometry: &'a Geometry) -> Result<Profile<'a>, Error> {
        let constraints = Constraints::new(geometry.path(), self.limits, self.dynamics)?;
        constraints.check_waypoints([true; 2])?;
        constraints.check_curve()?;
        if let Some((quantity, _)) = self.limits.smoothness_limit() {
            return Err(Error::NeedsSmoothness(quantity));
        }
        Profile::new(*self, geometry, vec![1.0; geometry.path().segments().len()])
    }
}

impl<'a> Profile<'a> {
    fn new(planner: Pivot<'a>, geometry: &'a Geometry, usable: Vec<f64>) -> Result<Self, Error> {
        let (path, count) = (geometry.path(), usable.len());
        let mut profile = Self { planner, geometry, usable, energies: vec![0.0; count + 1] };
        let constraints = Constraints::new(path, planner.limits, planner.dynamics)?;
        let regions: Vec<Region> = (0..count)
            .map(|interval| {
                profile
                    .region(interval, constraints.slowness(interval))
                    .ok_or_else(|| constraints.unbounded_in(interval))
            })
            .collect::<Result<_, _>>()?;

        let (energies, fastest) = (&mut profile.energies, regions.iter().map(Region::fastest).collect::<Vec<_>>());
        for knot in (1..count).filter(|&knot| !geometry.knots[knot].corner) {
            energies[knot] = fastest[knot - 1][1].min(fastest[knot][0]);
        }
        for (interval, region) in regions.iter().enumerate() {
            energies[interval + 1] = energies[interval + 1].min(region.highest_beside(0, energies[interval]));
        }
        for (interval, region) in regions.iter().enumerate().rev() {
            energies[interval] = energies[interval].min(region.highest_beside(1, energies[interval + 1]));
        }
        Ok(profile)
    }

    /// The region of an interval, with this factor on the tool's speed; `None` if nothing bounds its acceleration.
    fn region(&self, interval: usize, slowness: f64) -> Option<Region> {
        let (segment, limits, usable) =
            (self.geometry.path().segment(interval), self.planner.limits, self.usable[interval]);
        let (h, [speed, acceleration]) = (segment.length, self.planner.parameter_limits);
        let range = |quantity, joint| {
            Some(limits.range(quantity, joint)).map(|range| (range.lower(), range.upper())).unwrap_or_default()
        };
        let joints = segment
            .cubics
            .iter()
            .enumerate()
            .map(|(joint, cubic)| (cubic, range(Quantity::Velocity, joint), range(Quantity::Acceleration, joint)));
        let coordinates =
            joints.chain([(&self.geometry.parameters[interval], (-speed, speed), (-acceleration, acceleration))]);
        // For each coordinate: its slopes at the two ends, and the means of q′ and q″, (7).
        let measured = coordinates.map(|(cubic, velocity, acceleration)| {
            let slopes = [cubic[1], evaluate(cubic, 1, h)];
            (slopes, cubic[1] + (cubic[2] + cubic[3] * h) * h, (slopes[1] - slopes[0]) / h, velocity, acceleration)
        });

        // What has a speed of the tool as its rate is one more coordinate, as in (2). Other limits are left to the proof.
        let tool = limits.tool_kinds().filter(|kind| kind.order() == 1 || kind.rate_of().is_some()).map(|kind| {
            let [start, middle, end] = [0.0, 0.5 * h, h].map(|offset| {
                let [q, slope, bend] = [0, 1, 2].map(|order| segment.derivative(order, offset).collect::<Vec<_>>());
                limits.tip([&q, &slope, &bend]).map_or(0.0, |tip| kind.row(&tip)[0])
            });
            let most = range(kind.quantity(), 0).1 / if kind.is_by_move() { slowness } else { 1.0 };
            let mut ranges = [(f64::NEG_INFINITY, f64::INFINITY); 2];
            ranges[kind.order() - 1] = (-most, most);
            ([start, end], (start + 4.0 * middle + end) / 6.0, (end - start) / h, ranges[0], ranges[1])
        });
        let tool: Vec<_> = tool.collect();
        let measured = measured.chain(tool.iter().copied());

        // No motion gains more energy than this on the whole path, with room to spare.
        let most = measured
            .clone()
            .map(|(_, slope, _, _, (lower, upper))| upper.max(-lower) / slope.abs())
            .fold(f64::INFINITY, f64::min);
        let ceiling = Some(100.0 * most * self.geometry.path().length())
            .filter(|ceiling| ceiling.is_finite())
            .or_else(|| segment.cubics.iter().all(|c| c[1..] == [0.0; 3]).then_some(1e30))?;
        let cap = |end: usize| {
            measured
                .clone()
                .map(|(slopes, _, _, (lower, upper), _)| 0.5 / (slopes[end] / upper).max(slopes[end] / lower).powi(2))
                .fold(ceiling, f64::min)
        };
        let mut region = Region::new([usable * cap(0), usable * cap(1)]);
        for (_, slope, bend, _, (lower, upper)) in measured {
            // (29) and (30).
            let factors = [bend - slope / h, bend + slope / h];
            region.clip(factors, usable * upper);
            region.clip(factors.map(|factor| -factor), -usable * lower);
        }
        Some(region)
    }

    /// For each interval: its duration, and the law of the geometry's parameter on it.
    fn laws(&self) -> impl ExactSizeIterator<Item = (f64, [f64; 2])> {
        self.geometry.path().segments().zip(self.energies.windows(2)).map(|(segment, ends)| {
            let [start, end] = [ends[0], ends[1]].map(|energy| (2.0 * energy).sqrt());
            (2.0 * segment.length / (start + end), [start, 0.5 * (ends[1] - ends[0]) / segment.length])
        })
    }

    /// The time that the motion takes, in seconds.
    pub fn duration(&self) -> f64 {
        self.laws().map(|(duration, _)| duration).sum()
    }

    /// The motion.
    ///
    /// # Errors
    /// If a number is out of the range that a trajectory may have.
    pub fn trajectory(&self) -> Result<Trajectory, Error> {
        let mut timing = Timing::new(self.geometry.path(), self.usable.len());
        for (segment, (duration, law)) in self.laws().enumerate() {
            timing.push(segment, 0.0, law, duration);
        }
        Ok(timing.finish()?)
    }

    /// s and ṡ at `time`.
    pub fn parameter_at(&self, time: f64) -> [f64; 2] {
        let (mut left, mut state) = (time.max(0.0), [self.geometry.parameter_at(0.0), 0.0]);
        for (cubic, (duration, [speed, half])) in self.geometry.parameters.iter().zip(self.laws()) {
            let elapsed = left.min(duration);
            let offset = (speed + half * elapsed) * elapsed;
            (state, left) = (
                [evaluate(cubic, 0, offset), evaluate(cubic, 1, offset) * (speed + 2.0 * half * elapsed)],
                left - duration,
            );
            if left <= 0.0 {
                break;
            }
        }
        state
    }

    /// Assigns the velocities again with less of the limits around the given times, and only there.
    ///
    /// Each of `excesses` is a time and the share by which a limit was passed at it. They must be in
    /// order of time.
    ///
    /// # Errors
    /// If no timing is left with the wider margins.
    pub fn tightened(&self, excesses: impl IntoIterator<Item = (f64, f64)>) -> Result<Self, Error> {
        self.tightened_at(excesses).expect("a profile can always be given more margin")
    }

    fn with_more_margin(&self, excesses: &[Option<f64>]) -> Result<Self, Error> {
        let cut = |(usable, excess): (&f64, &Option<f64>)| {
            excess.map_or(*usable, |excess| usable / (1.0 + (REPAIR.0 * excess).clamp(0.0, 3.0) + REPAIR.1))
        };
        Self::new(self.planner, self.geometry, self.usable.iter().zip(excesses).map(cut).collect())
    }
}

impl Draft for Profile<'_> {
    type Error = Error;

    fn trajectory(&self) -> Result<Trajectory, Error> {
        self.trajectory()
    }

    fn spans(&self) -> impl Iterator<Item = f64> {
        self.laws().map(|(duration, _)| duration)
    }

    fn with_margins(&self, excesses: &[Option<f64>]) -> Option<Result<Self, Error>> {
        Some(self.with_more_margin(excesses))
    }
}
