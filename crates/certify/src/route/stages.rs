//! The route of a motion that may stop early, or leave it for other waypoints.

use std::borrow::Cow;
use std::sync::Arc;

use kinetempo_paths::Path;
use kinetempo_trajectory::{Limits, Trajectory};

use super::{Corridor, Earliest, Space, curve};
use crate::record::Record;
use crate::tolerance;

/// Internal: where a motion must go. By default it may go anywhere.
#[derive(Clone, Debug, Default)]
#[doc(hidden)]
pub struct Route {
    planned: Option<Stage>,
    /// In order of time.
    departures: Vec<Departure>,
    /// The motion's start, and then the new waypoints of all departures.
    onward: Option<Stage>,
}

#[derive(Clone, Debug)]
struct Stage {
    corridor: Arc<Corridor>,
    /// The motion is on this curve too, within the corridor's tolerance.
    curve: Option<Path>,
    /// How many of the waypoints it passes. Unless those are all, it may end anywhere on the route.
    reaches: usize,
}

/// The motion leaves its route, and then goes through other waypoints on any curve.
#[derive(Clone, Copy, Debug)]
struct Departure {
    time: f64,
    /// How many waypoints it has passed by then.
    after: usize,
}

impl Corridor {
    /// Through `waypoints` of joints, within `tolerance`. With a `deviation`, it also stays that near the lines between
    /// them.
    pub fn of_joints<'a>(
        waypoints: impl IntoIterator<Item = &'a [f64]>,
        tolerance: f64,
        deviation: Option<f64>,
    ) -> Self {
        let (mut vertices, mut count) = (Vec::new(), 0_usize);
        for waypoint in waypoints {
            vertices.extend_from_slice(waypoint);
            count += 1;
        }
        Self {
            space: Space::Joints,
            vertices,
            waypoints: (0..count.max(2)).map(|index| index.min(count - 1)).collect(),
            sags: [0.0; 2],
            tolerances: [tolerance, 0.0],
            deviations: deviation.map(|deviation| [deviation, 0.0]).into_iter().collect(),
        }
    }
}

impl From<Corridor> for Route {
    fn from(corridor: Corridor) -> Self {
        Self { planned: Some(Stage::new(corridor, None)), ..Self::default() }
    }
}

impl Route {
    /// On the very curve of `path`, within `tolerance`.
    pub fn along(path: &Path, tolerance: f64) -> Self {
        let corridor = Corridor::of_joints(path.waypoints(), tolerance, None);
        Self { planned: Some(Stage::new(corridor, Some(path.clone()))), ..Self::default() }
    }

    /// The planned corridor, if it is made of lines that the motion must stay near.
    pub fn lines(&self) -> Option<&Corridor> {
        self.planned.as_ref().map(|stage| &*stage.corridor).filter(|corridor| !corridor.deviations.is_empty())
    }

    /// The times at which the motion leaves its route for new waypoints.
    pub fn departures(&self) -> impl Iterator<Item = f64> {
        self.departures.iter().map(|departure| departure.time)
    }

    /// When the motion leaves the planned route, if it does.
    pub fn left_at(&self) -> Option<f64> {
        self.departures().next()
    }

    /// The same for `motion` up to `time`, and from there on through `waypoints`.
    #[must_use]
    pub fn leaving(&self, motion: &Trajectory, time: f64, waypoints: &[&[f64]]) -> Self {
        let passed = motion.waypoint_times().partition_point(|&reached| reached <= time);
        let mut route = self.played(|left| (left <= time).then_some(left)).stopping_after(passed);
        let start: Vec<f64> = motion.derivative(0, 0.0).collect();
        let earlier = route.onward.as_ref().map_or(&start[..], |it| &it.corridor.vertices[..it.reaches * start.len()]);
        let all = earlier.chunks(start.len()).chain(waypoints.iter().copied());
        route.onward = Some(Stage::new(Corridor::of_joints(all, tolerance::PATH, None), None));
        route.departures.push(Departure { time, after: passed });
        route
    }

    /// The same for a motion that is played on another `clock`, which tells when it gets to each departure, if ever.
    #[must_use]
    pub fn played(&self, mut clock: impl FnMut(f64) -> Option<f64>) -> Self {
        let departures: Vec<_> =
            self.departures.iter().map_while(|&it| Some(Departure { time: clock(it.time)?, ..it })).collect();
        let onward = self.onward.clone().filter(|_| !departures.is_empty());
        Self { planned: self.planned.clone(), departures, onward }
    }

    /// The same for a motion that ends after it has `passed` so many waypoints.
    #[must_use]
    pub fn stopping_after(mut self, passed: usize) -> Self {
        let (stage, reaches) = match self.departures.first() {
            Some(first) => (self.onward.as_mut(), 1 + passed.saturating_sub(first.after)),
            None => (self.planned.as_mut(), passed.max(1)),
        };
        stage.into_iter().for_each(|stage| stage.reaches = stage.reaches.min(reaches));
        self
    }

    /// The same for a controller's points. They may be `furthest` from a curve or a waypoint that has no room of its own.
    /// Lines of joints get room at their ends for values that are off by their `rounding`; a deviation gets no wider,
    /// unless it is zero.
    #[must_use]
    pub fn for_points(&self, furthest: f64, rounding: f64) -> Self {
        let mut route = self.clone();
        for stage in route.planned.iter_mut().chain(&mut route.onward) {
            if let (Space::Joints, true) =
                (&stage.corridor.space, rounding > 0.0 || stage.corridor.deviations.is_empty())
            {
                let Corridor { tolerances, deviations, .. } = Arc::make_mut(&mut stage.corridor);
                tolerances[0] += match deviations.first_mut() {
                    None => furthest,
                    Some([deviation, _]) if *deviation > 0.0 => {
                        let moved = rounding.min(*deviation);
                        *deviation -= moved;
                        moved
                    }
                    Some(_) => rounding.min(furthest),
                };
            }
        }
        route
    }

    /// See [`Requirements::blurred`](crate::Requirements::blurred). The planned route holds until the departure begins,
    /// and never ends before its time.
    pub(crate) fn blurred(&self, waypoint_times: &[f64], blur: &dyn Fn(f64) -> [f64; 2]) -> Self {
        let mut route = self.played(|time| Some(blur(time)[0].max(time)));
        if let (Some(time), Some(stage)) = (route.left_at(), &mut route.planned) {
            let passed = waypoint_times.partition_point(|&reached| blur(reached)[1] <= time);
            stage.reaches = stage.reaches.min(passed.max(1));
        }
        route
    }

    /// Whether its proof tells when the planned waypoints are passed.
    pub(crate) fn has_waypoints(&self) -> bool {
        self.planned.is_some()
    }

    /// Also gives times for the waypoints, of which those on the planned route are proven; or none, if one is missed.
    pub(crate) fn prove(&self, motion: &Trajectory, limits: &Limits) -> (Record, Vec<f64>) {
        let (hints, end) = (motion.waypoint_times(), self.left_at().unwrap_or(f64::INFINITY).min(motion.duration()));
        let (mut record, mut times) = (Record::default(), Vec::new());
        if let Some(stage) = &self.planned {
            let part = match self.onward {
                Some(_) => Cow::Owned(motion.until(end).expect("a part of a trajectory is one")),
                None => Cow::Borrowed(motion),
            };
            let passed;
            (record, passed) = stage.prove(&part, limits, hints.iter().copied(), &|_| 0.0);
            let later = hints.iter().skip(stage.reaches).filter(|_| self.onward.is_some());
            times = passed.map_or(times, |passed| passed.into_iter().chain(later.map(|time| time.max(end))).collect());
        }
        if let Some((stage, first)) = self.onward.as_ref().zip(self.departures.first()) {
            // Nothing bounds the distance from the route any more.
            (record.bounds, record.peaks) = Default::default();
            let asked_at = |index: usize| {
                let before = self.departures.iter().filter(|departure| departure.after < first.after + index);
                before.map(|departure| departure.time).fold(0.0, f64::max).min(motion.duration())
            };
            let hints = [0.0].iter().chain(hints.iter().skip(first.after)).copied();
            record.add(stage.prove(motion, limits, hints, &asked_at).0);
        }
        (record, times)
    }
}

impl Stage {
    fn new(corridor: Corridor, curve: Option<Path>) -> Self {
        Self { reaches: corridor.waypoints.len(), corridor: Arc::new(corridor), curve }
    }

    fn prove(
        &self,
        motion: &Trajectory,
        limits: &Limits,
        hints: impl Iterator<Item = f64>,
        from: Earliest<'_>,
    ) -> (Record, Option<Vec<f64>>) {
        // A hint is only a first guess, so any will do where one is missing.
        let hints = hints.chain(std::iter::repeat(f64::INFINITY)).take(self.reaches);
        let hints: Vec<f64> = hints.map(|time| time.min(motion.duration())).collect();
        let tolerance = self.corridor.tolerances[0];
        let Some(path) = self.curve.as_ref() else { return self.corridor.prove(motion, limits, &hints, from) };
        match curve::follows(path, motion, limits, tolerance) {
            Some(on_curve) => {
                let (mut record, times) = self.corridor.prove(motion, limits, &hints, from);
                record.add(on_curve);
                (record, times)
            }
            None => curve::as_chords(path, tolerance).prove(motion, limits, &hints, from),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    type Point = [f64; 2];
    const CORNER: [Point; 3] = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0]];

    fn corner(deviation: Option<f64>) -> Route {
        Corridor::of_joints(CORNER.iter().map(|point| &point[..]), 1e-6, deviation).into()
    }

    /// From the origin in straight lines, with a second for each of `points`. It claims its waypoints at `times`.
    fn through(points: &[Point], times: &[f64]) -> Trajectory {
        let all = [&[[0.0; 2]], points].concat();
        let coefficients = all.windows(2).flat_map(|it| [it[0][0], it[1][0] - it[0][0], it[0][1], it[1][1] - it[0][1]]);
        let motion = Trajectory::new(2, (0..all.len()).map(|time| time as f64).collect(), coefficients.collect());
        motion.unwrap().with_waypoint_times(times.to_vec()).unwrap()
    }

    fn holds(route: &Route, motion: &Trajectory) -> bool {
        route.prove(motion, &Limits::new(2)).0.findings.is_empty()
    }

    #[test]
    fn a_stop_may_end_anywhere_after_its_last_waypoint() {
        let (route, early) = (corner(Some(0.0)), through(&[[0.5, 0.0]], &[0.0]));
        let later = through(&[[1.0, 0.0], [1.0, 0.5]], &[0.0, 1.0]);
        assert!(!holds(&route, &later) && holds(&route.clone().stopping_after(2), &later));
        assert!(!holds(&route.clone().stopping_after(2), &early) && holds(&route.clone().stopping_after(0), &early));
        assert!(route.lines().is_some() && corner(None).lines().is_none());
        assert!(route.has_waypoints() && !Route::default().has_waypoints());

        let spline = Route::along(&Path::spline(&CORNER[..2]).unwrap(), 1e-6);
        assert!(holds(&spline, &through(&[[1.0, 0.0]], &[0.0, 1.0])) && !holds(&spline, &early));
        assert!(!holds(&spline, &through(&[[0.5, 0.1], [1.0, 0.0]], &[0.0, 2.0])));
    }

    #[test]
    fn the_route_holds_until_it_is_left_and_each_new_waypoint_from_its_own_change() {
        let points = [[1.0, 0.0], [1.0, 0.5], [3.0, 3.0], [4.0, 3.0], [5.0, 5.0]];
        let (planned, motion) = (through(&CORNER[1..], &[0.0, 1.0, 2.0]), through(&points, &[0.0, 1.0, 3.0, 5.0]));
        let left = |time: f64, first: &[f64]| corner(Some(0.0)).leaving(&planned, time, &[first, &[5.0, 5.0]]);
        let route = left(1.5, &[3.0, 3.0]);
        assert_eq!((route.left_at(), route.prove(&motion, &Limits::new(2)).1), (Some(1.5), vec![0.0, 1.0, 3.0, 5.0]));
        assert!(holds(&route, &motion) && !holds(&left(1.5, &[3.0, 2.0]), &motion));
        assert!(holds(&left(1.5, &[1.0, 0.3]), &motion) && !holds(&left(1.5, &[1.0, 0.2]), &motion));
        assert!(!holds(&route.played(|time| Some(time + 1.0)), &motion));
        assert!(route.played(|_| None).left_at().is_none() && !holds(&route.played(|_| None), &motion));

        let again = |time: f64, first: &[f64]| route.leaving(&motion, time, &[first, &[5.0, 5.0]]);
        assert_eq!(Vec::from_iter(again(3.5, &[3.75, 3.0]).departures()), [1.5, 3.5]);
        assert!(holds(&again(3.5, &[3.75, 3.0]), &motion) && !holds(&again(3.5, &[3.25, 3.0]), &motion));
        let after_all = route.leaving(&motion, 5.0, &[&[6.0, 6.0]]).onward.unwrap().corridor;
        assert_eq!(after_all.vertices, [0.0, 0.0, 3.0, 3.0, 5.0, 5.0, 6.0, 6.0]);
        let short_cut = through(&[points[0], points[1], [3.0, 2.0], points[3], points[4]], &[0.0, 1.0, 3.0, 4.0, 5.0]);
        assert!(!holds(&again(3.5, &points[3]), &short_cut));

        let stopped = through(&points[..4], &[0.0, 1.0, 3.0]);
        assert!(
            holds(&route.clone().stopping_after(3), &stopped) && !holds(&route.clone().stopping_after(4), &stopped)
        );
        assert!(!holds(&route.stopping_after(3), &through(&points[..2], &[0.0, 1.0])));
    }

    #[test]
    fn points_get_room_only_where_the_route_has_none_of_its_own() {
        let room = |deviation: Option<f64>, rounding: f64| {
            let corridor = corner(deviation).for_points(0.5, rounding).planned.unwrap().corridor;
            (corridor.tolerances[0], corridor.deviations.first().map(|deviation| deviation[0]))
        };
        assert_eq!([room(None, 0.0), room(None, 0.125)], [(1e-6 + 0.5, None); 2]);
        assert_eq!([room(Some(2.0), 0.0), room(Some(2.0), 0.125)], [(1e-6, Some(2.0)), (1e-6 + 0.125, Some(1.875))]);
        assert_eq!(
            [room(Some(0.0), 0.125), room(Some(0.0), 1.0)],
            [(1e-6 + 0.125, Some(0.0)), (1e-6 + 0.5, Some(0.0))]
        );
    }

    #[test]
    fn a_blur_forgives_only_the_waypoints_that_it_takes_past_the_departure() {
        let route = corner(Some(0.0)).leaving(&through(&CORNER[1..], &[0.0, 1.0, 2.0]), 1.5, &[&[5.0, 5.0]]);
        let blurred = |width: f64| route.blurred(&[0.0, 1.0], &|time| [time - width, time + width]);
        assert_eq!([0.25, 0.75].map(|width| blurred(width).planned.unwrap().reaches), [2, 1]);
        assert_eq!(blurred(0.25).left_at(), Some(1.5));
    }
}
