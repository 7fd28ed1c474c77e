//! What rules out a path before any timing is tried.

use kinetempo_dynamics::NewtonEuler;
use kinetempo_numeric::polynomial;
use kinetempo_paths::Place;
use kinetempo_trajectory::{Interval, Quantity};

use crate::constraints::{Bound, SIZES_FIT};
use crate::{Constraints, Error, Excess};

/// How far a path may pass a position limit, in rad or m: half of what a certificate tolerates, so
/// that a waypoint on the limit is accepted here and proven there.
const POSITION_TOLERANCE: f64 = 5e-11;

/// The same for the rounding of large limits, as a share of the limit.
const RELATIVE_TOLERANCE: f64 = 1e-14;

impl Constraints<'_> {
    /// Checks that every waypoint is within the position limits, and that the motors can hold the
    /// arm at the first and the last where it is `at_rest` there.
    ///
    /// # Errors
    /// The first waypoint that is out of range, or end that cannot be held.
    pub fn check_waypoints(&self, at_rest: [bool; 2]) -> Result<(), Error> {
        for (joint, range) in self.position_ranges() {
            if let Some((index, waypoint)) =
                self.path.waypoints().enumerate().find(|(_, at)| !range.contains(at[joint]))
            {
                return Err(self.out_of_range(joint, Place::at_waypoint(index), waypoint[joint]));
            }
        }
        let mut waypoints = self.path.waypoints().enumerate();
        let ends = [waypoints.clone().next(), waypoints.next_back()];
        for (index, position) in ends.into_iter().zip(at_rest).filter_map(|(end, at_rest)| end.filter(|_| at_rest)) {
            let hardest = self.hardest_to_hold(position, Place::at_waypoint(index));
            if let Some(excess) = hardest.filter(|excess| excess.value / excess.limit >= 1.0) {
                return Err(Error::CannotHold(excess));
            }
        }
        Ok(())
    }

    /// Checks that the whole curve is within the position limits.
    ///
    /// # Errors
    /// A place that is out of range.
    pub fn check_curve(&self) -> Result<(), Error> {
        for (joint, range) in self.position_ranges() {
            for segment in self.path.segments() {
                let cubic = segment.cubics[joint];
                let mut hull = cubic;
                polynomial::substitute(&mut hull, 0.0, segment.length);
                polynomial::to_bernstein(&mut hull);
                if hull.iter().all(|&value| range.contains(value)) {
                    continue;
                }
                for offset in polynomial::roots(&cubic, 1, 0.0, segment.length) {
                    let value = polynomial::evaluate(&cubic, 0, offset);
                    if !range.contains(value) {
                        return Err(self.out_of_range(joint, self.path.place(segment.start + offset), value));
                    }
                }
            }
        }
        Ok(())
    }

    /// Checks that on every segment some limit bounds how fast the speed may change.
    ///
    /// # Errors
    /// The first segment on which nothing does.
    pub fn check_bounded(&self) -> Result<(), Error> {
        let bounds_all = self.limits_drives() || self.tool.iter().any(|kind| kind.order() == 2);
        let mut bounded = vec![bounds_all; self.path.joints()];
        self.limits.each().filter(|limit| limit.measure.order() >= 2).for_each(|limit| bounded[limit.joint] = true);
        for (index, segment) in self.path.segments().enumerate() {
            let moves = segment.cubics.iter().map(|cubic| cubic[1..] != [0.0; 3]);
            if !moves.zip(&bounded).any(|(moves, &bounded)| moves && bounded) {
                return Err(self.unbounded_in(index));
            }
        }
        Ok(())
    }

    /// All three checks above, for a planner that follows the curve between these speeds at its
    /// start and its end, which are Euclidean norms of the joint velocity. Returns ṡ at the two ends.
    ///
    /// # Errors
    /// Theirs, and if a speed is negative or is asked for where the path has no direction.
    pub fn check(&self, speeds: [f64; 2]) -> Result<[f64; 2], Error> {
        // Shorter tangents are the rounding of one that is zero.
        const SHORTEST_TANGENT: f64 = 1e-12;
        if !speeds.iter().all(|speed| (0.0..=1e15).contains(speed)) {
            return Err(Error::BadOption("speed at each end"));
        }
        self.check_waypoints(speeds.map(|speed| speed == 0.0))?;
        self.check_curve()?;
        self.check_bounded()?;
        let path_speed = |speed: f64, parameter: f64| {
            let tangent = self
                .path
                .locate(parameter)
                .map_or(0.0, |(segment, offset)| self.path.segment(segment).tangent_norm(offset));
            match speed {
                0.0 => Ok(0.0),
                _ if tangent > SHORTEST_TANGENT => Ok(speed / tangent),
                _ => Err(Error::NoDirection(self.path.place(parameter))),
            }
        };
        Ok([path_speed(speeds[0], 0.0)?, path_speed(speeds[1], self.path.length())?])
    }

    /// Checks that the motors can hold the arm at so many evenly spaced points of each segment, for
    /// a planner that relies on being able to go slower.
    ///
    /// # Errors
    /// The place that is hardest to hold, if it cannot be.
    pub fn check_holding(&self, points: usize) -> Result<(), Error> {
        let Some(mut newton_euler) = self.dynamics.map(NewtonEuler::with_parts) else { return Ok(()) };
        let (mut position, mut worst) = (Vec::new(), (1.0, None));
        for segment in self.path.segments() {
            for offset in (0..points).map(|point| segment.length * point as f64 / points as f64) {
                position.clear();
                position.extend(segment.derivative(0, offset));
                for (share, ..) in self.needs(&mut newton_euler, &position) {
                    worst = if share >= worst.0 { (share, Some(segment.start + offset)) } else { worst };
                }
            }
        }
        worst.1.and_then(|parameter| self.holding_at(parameter)).map_or(Ok(()), |excess| Err(Error::CannotHold(excess)))
    }

    /// The error for a segment on which nothing bounds the motion.
    ///
    /// # Panics
    /// If there is no such segment.
    pub fn unbounded_in(&self, segment: usize) -> Error {
        let segment = self.path.segment(segment);
        let slopes = segment.derivative(1, 0.5 * segment.length).map(f64::abs).enumerate();
        let joint = slopes.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(joint, _)| joint);
        Error::Unbounded { axis: self.limits.axes()[joint].clone(), place: self.path.place(segment.start) }
    }

    /// The drive that is nearest to its limit, or furthest beyond it, when it holds the arm still at
    /// this value of the path parameter. `None` if no drive is limited.
    pub fn holding_at(&self, parameter: f64) -> Option<Excess> {
        self.hardest_to_hold(&self.path.at(parameter), self.path.place(parameter))
    }

    fn hardest_to_hold(&self, position: &[f64], place: Place) -> Option<Excess> {
        let mut newton_euler = NewtonEuler::with_parts(self.dynamics?);
        let (_, bound, value) = self.needs(&mut newton_euler, position).max_by(|a, b| a.0.total_cmp(&b.0))?;
        let range = self.limits.range(bound.quantity, bound.joint);
        let limit = if value < 0.0 { range.lower() } else { range.upper() };
        Some(Excess { limit, ..Excess::new(self.limits, bound.quantity, bound.joint, place, value) })
    }

    /// The least and the most that each drive needs to hold the arm at `position`: the share, the limit and the value.
    fn needs(
        &self,
        newton_euler: &mut NewtonEuler<'_, f64>,
        position: &[f64],
    ) -> impl Iterator<Item = (f64, &Bound, f64)> {
        newton_euler.holding_torque(position).expect(SIZES_FIT);
        self.efforts.iter().filter(|bound| bound.is_drive()).zip(self.dynamics.into_iter().cycle()).flat_map(
            |(bound, model)| {
                let values =
                    model.extremes(newton_euler.parts(0, bound.joint)).bounds.map(|torque| bound.torque * torque);
                values.map(|value| (self.limits.share(bound.quantity, bound.joint, value), bound, value))
            },
        )
    }

    fn out_of_range(&self, joint: usize, place: Place, position: f64) -> Error {
        Error::OutOfRange(Excess::new(self.limits, Quantity::Position, joint, place, position))
    }

    fn position_ranges(&self) -> impl Iterator<Item = (usize, Interval)> {
        let slack = |limit: f64| POSITION_TOLERANCE + RELATIVE_TOLERANCE * limit.abs();
        self.limits.iter().filter(|limit| limit.0 == Quantity::Position).map(move |(_, joint, range)| {
            (joint, Interval::new(range.lower() - slack(range.lower()), range.upper() + slack(range.upper())))
        })
    }
}
