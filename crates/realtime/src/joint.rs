//! Which durations suit one joint, and how it moves in one of them.

use crate::profile::{Profile, Task};

/// What rounding may leave of a target, as a share of the joint's positions and velocities.
const ROUNDING: f64 = 2e-12;

/// And at most, in rad or m and the same per second: well within the jumps that a certificate tolerates.
const MOST_MISS: [f64; 2] = [2e-10, 1e-8];

const MOST_STEPS: usize = 200;

pub(crate) struct Joint {
    /// The task, and its mirror image, whose furthest profile goes furthest back.
    tasks: [Task; 2],
    range: [f64; 2],
    /// The open ranges of durations in which the velocity cannot rise enough, and fall enough.
    blocked: [Option<[f64; 2]>; 2],
    /// How far from its target it may arrive.
    miss: f64,
}

/// A weighted mean of the two furthest profiles.
pub(crate) struct Course {
    task: Task,
    profiles: [Profile; 2],
    weights: [f64; 2],
}

impl Joint {
    pub(crate) fn new(task: Task, range: [f64; 2]) -> Self {
        let (Task { start, end, bounds }, tasks) = (task, [task, task.mirrored()]);
        let ramps = bounds.rise + bounds.fall;
        let speed = start[1].abs() + end[1].abs() + (start[2] * start[2] + end[2] * end[2]) * ramps;
        let miss =
            (ROUNDING * (start[0].abs() + end[0].abs())).min(MOST_MISS[0]).max(2.0 * f64::EPSILON * start[0].abs());
        Self { tasks, range, blocked: tasks.map(|task| task.too_slow((ROUNDING * speed).min(MOST_MISS[1]))), miss }
    }

    fn is_smooth(&self) -> bool {
        self.tasks[0].bounds.rise + self.tasks[0].bounds.fall > 0.0
    }

    fn is_idle(&self) -> bool {
        let Task { start, end, .. } = self.tasks[0];
        start == end && start[1..] == [0.0; 2]
    }

    fn has_no_bound(&self) -> bool {
        !self.is_smooth() && self.tasks[0].bounds.acceleration.iter().any(|end| end.is_infinite())
    }

    /// Whether it has to move, and nothing bounds how hard.
    pub(crate) fn is_unbounded(&self) -> bool {
        self.has_no_bound() && !self.is_idle()
    }

    /// Where the hardest braking from the start turns round, or the same for the run-up to the `end`. `None` if the
    /// joint is at rest there or has no range.
    pub(crate) fn least_overrun(&self, end: usize) -> Option<f64> {
        let task = if end == 0 { self.tasks[0] } else { self.tasks[0].reversed() };
        let [position, velocity, acceleration] = task.start;
        let forward = if velocity != 0.0 { velocity } else { acceleration };
        if forward == 0.0 || self.has_no_bound() || self.range[usize::from(forward > 0.0)].is_infinite() {
            return None;
        }
        // The way to as far a place behind as there is time for, in a time that is ample.
        let mut behind = if forward > 0.0 { task.mirrored() } else { task };
        behind.end = [0.0; 3];
        let least = [behind, behind.mirrored()]
            .iter()
            .filter_map(|task| task.too_slow(0.0))
            .fold(0.0, |most, range| range[1].max(most));
        let turn = behind.furthest(8.0 * least).turns().find(|turn| turn[2] > 0.0)?;
        Some(position - turn[0] * forward.signum())
    }

    /// The first duration from `time` on in which the joint can arrive.
    pub(crate) fn next_duration(&self, mut time: f64) -> f64 {
        if self.is_idle() {
            return time;
        }
        let Task { start, end, bounds } = self.tasks[0];
        time = time.max((end[2] - start[2]) * bounds.rise).max((start[2] - end[2]) * bounds.fall);
        for _ in 0..MOST_STEPS {
            let blocked = || self.blocked.iter().flatten();
            if let Some(range) = blocked().find(|range| range[0] < time && time < range[1]) {
                time = range[1];
                continue;
            }
            let shortfall = |task: &Task| {
                Some((*task, task.furthest(time)))
                    .filter(|(task, profile)| profile.distance() < task.end[0] - task.start[0] - self.miss)
            };
            let Some((task, profile)) = self.tasks.iter().find_map(shortfall) else { break };
            let next_block = blocked().filter(|range| range[0] >= time).min_by(|a, b| a[0].total_cmp(&b[0]));
            time = self
                .first_far_enough(&task, time, profile, next_block.map_or(f64::INFINITY, |range| range[0]))
                .or(next_block.map(|range| range[1]))
                .unwrap_or(f64::INFINITY);
        }
        time
    }

    /// The first duration after `time`, and up to `latest`, in which the furthest profile of `task` gets to its target.
    ///
    /// The distance is first concave in the duration and then convex. So Newton's method from the left passes no root
    /// of the first part, and the second has only one.
    fn first_far_enough(&self, task: &Task, mut time: f64, mut profile: Profile, latest: f64) -> Option<f64> {
        let (way, bounds) = (task.end[0] - task.start[0], task.bounds);
        let (mut short, mut enough) = (time, f64::INFINITY);
        for _ in 0..MOST_STEPS {
            let lacking = way - profile.distance();
            // From rest, going further than needed only costs time. A moving joint may have no other chance so soon.
            let is_exact = task.start[1..] != [0.0; 2] || task.end[1..] != [0.0; 2] || -lacking <= ROUNDING * way.abs();
            let is_there = lacking.abs() <= 0.25 * self.miss && is_exact;
            if is_there || (lacking < 0.0 && enough - short <= 2.0 * f64::EPSILON * enough) {
                return Some(time);
            }
            let newton = time + lacking / profile.gain;
            time = if enough.is_finite() {
                if short < newton && newton < enough {
                    newton
                } else {
                    Some(short.midpoint(enough)).filter(|&middle| middle > short).unwrap_or(enough)
                }
            } else if time >= latest {
                return (lacking <= self.miss).then_some(time);
            } else {
                // About how long what is lacking takes from rest.
                let fresh = (2.0 * (lacking / bounds.acceleration[1]).sqrt())
                    .max((16.0 * lacking * (bounds.rise + bounds.fall)).cbrt());
                let bold = 2.0 * time + fresh.max(lacking / bounds.velocity[1]);
                if profile.gain > 0.0 { newton.min(bold) } else { bold }.max(time.next_up()).min(latest)
            };
            profile = task.furthest(time);
            *(if profile.distance() >= way { &mut enough } else { &mut short }) = time;
        }
        Some(enough).filter(|enough| enough.is_finite())
    }

    /// The motion in `duration`. If that leaves the range and the joint is to end at rest, it takes its own least time
    /// instead, in which it brakes as hard as it may, and then waits.
    pub(crate) fn course(&self, duration: f64) -> Course {
        let course = self.taking(duration);
        let Task { start, end, .. } = self.tasks[0];
        let may_overrun =
            start[1..] != [0.0; 2] && end[1..] == [0.0; 2] && self.range.iter().any(|end| end.is_finite());
        if may_overrun && course.leaves(self.range, duration) {
            self.taking(self.next_duration(0.0).min(duration))
        } else {
            course
        }
    }

    fn taking(&self, duration: f64) -> Course {
        let task = self.tasks[0];
        if self.is_idle() {
            return Course { task, profiles: Default::default(), weights: [0.0; 2] };
        }
        let (profiles, way) = (self.tasks.map(|task| task.furthest(duration)), task.end[0] - task.start[0]);
        let (ahead, behind) = (profiles[0].distance() - way, way + profiles[1].distance());
        let forward = match () {
            () if ahead <= self.miss && ahead.abs() <= behind.abs() => 1.0,
            () if behind <= self.miss => 0.0,
            () => (behind / (ahead + behind)).min(1.0),
        };
        let weights = [forward, forward - 1.0];
        Course {
            task,
            profiles: [0, 1].map(|side| if weights[side] == 0.0 { Profile::default() } else { profiles[side] }),
            weights,
        }
    }
}

impl Course {
    /// The times at which the jerk may change.
    pub(crate) fn switches(&self) -> impl Iterator<Item = f64> {
        let used = self.profiles.iter().zip(self.weights).filter(|(_, weight)| *weight != 0.0);
        // The fall is one stretch unless it pauses at zero.
        used.flat_map(|(Profile { phases, .. }, _)| {
            let pauses = phases[4].time > phases[3].time;
            (1..8).filter(move |&phase| pauses || !(3..=4).contains(&phase)).map(|phase| phases[phase].time)
        })
    }

    /// Gives the polynomial from a start on, for a length in which there is no switch. The starts must increase.
    ///
    /// A late time is rounded, and a steep ramp would carry that past a limit. So the last term is cut to end on it.
    #[inline]
    pub(crate) fn reader(&self) -> impl FnMut(f64, f64) -> [f64; 4] {
        let (bounds, mut phases) = (self.task.bounds, [0; 2]);
        let is_smooth = bounds.rise > 0.0 && bounds.fall > 0.0;
        let inside = |value: f64, [lower, upper]: [f64; 2]| {
            if value < lower {
                lower
            } else if value > upper {
                upper
            } else {
                value
            }
        };
        move |start, length| {
            let [forward, back] = [0, 1].map(|side| {
                let (own, index) = (&self.profiles[side].phases, &mut phases[side]);
                while *index < 7 && own[*index + 1].time <= start {
                    *index += 1;
                }
                own[*index].after(start - own[*index].time)
            });
            let sum: [f64; 4] =
                std::array::from_fn(|order| self.weights[0] * forward[order] + self.weights[1] * back[order]);
            let within = |rate: f64, value: f64, range: [f64; 2]| match value + rate * length {
                end if end < range[0] || end > range[1] => (inside(end, range) - value) / length,
                _ => rate,
            };
            let (velocity, acceleration) = (inside(sum[1], bounds.velocity), inside(sum[2], bounds.acceleration));
            let (acceleration, jerk) = match is_smooth {
                true => (acceleration, within(sum[3], acceleration, bounds.acceleration)),
                false if sum[3] == 0.0 => (within(acceleration, velocity, bounds.velocity), 0.0),
                false => (acceleration, sum[3]),
            };
            [self.task.start[0] + sum[0], velocity, 0.5 * acceleration, jerk * (1.0 / 6.0)]
        }
    }

    fn leaves(&self, [lower, upper]: [f64; 2], duration: f64) -> bool {
        let mut times: Vec<f64> = self.switches().filter(|&time| time < duration).chain([0.0, duration]).collect();
        times.sort_unstable_by(f64::total_cmp);
        let mut reader = self.reader();
        times.windows(2).any(|ends| {
            let [position, velocity, half, sixth] = reader(ends[0], ends[1] - ends[0]);
            let mut piece = Profile::default();
            piece.phases[0].state = [position, velocity, 2.0 * half, 6.0 * sixth];
            piece.phases[1..].iter_mut().for_each(|phase| phase.time = ends[1] - ends[0]);
            piece.turns().any(|turn| turn[0] < lower || turn[0] > upper)
        })
    }
}
