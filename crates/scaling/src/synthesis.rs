//! A realisable profile, from a chain of rectangles (section 5).

use kinetempo_constraints::{Constraints, Error as PathError, Row, Timing};
use kinetempo_dynamics::Dynamics;
use kinetempo_numeric::bisect;
use kinetempo_paths::Path;
use kinetempo_problem::Watch;
use kinetempo_trajectory::{Limits, Trajectory};

use crate::{Domain, Error, compound};

/// Each stretch's domain is taken at so many steps across it.
const STEPS: usize = 2;

/// A chain that gets stuck is tried again with four times the stretches, up to this many.
const MOST_STRETCHES: usize = 16_384;

/// The highest start of a stretch is sought downward in steps that grow from the first share of it
/// to the second, for at most so many steps. An arm that cannot hold still has only a narrow window.
const SEARCH: (f64, f64, usize) = (1e-5, 0.2, 130);

const BISECTIONS: usize = 16;

/// Builds a motion that keeps the limits, where no scale of a given profile may.
///
/// The path is cut into stretches, each with a rectangle in its [`Domain`] and a constant
/// acceleration in that rectangle. The paper leaves open how to place the rectangles. Here a
/// backward pass finds the highest speed at each boundary from which a chain reaches the end, and a
/// forward pass takes the highest that it can. The arm need not be able to hold still.
///
/// Under a limit that forbids jumps in acceleration, the motion is instead a
/// [smooth trapezoid](crate::TimeLaw::smooth_trapezoid) at its fastest admissible scale.
#[derive(Clone, Copy, Debug)]
pub struct Synthesis<'a> {
    limits: &'a Limits,
    dynamics: Option<&'a Dynamics>,
    speeds: [f64; 2],
    stretches: usize,
    margin: f64,
}

struct Stretch {
    segment: usize,
    start: f64,
    length: f64,
    starts_at_rest: bool,
}

impl<'a> Synthesis<'a> {
    /// A planner for motions from rest to rest within `limits`.
    pub fn new(limits: &'a Limits) -> Self {
        Self { limits, dynamics: None, speeds: [0.0; 2], stretches: 512, margin: 1e-3 }
    }

    /// Sets the model, which limits on the drives need.
    #[must_use]
    pub fn with_dynamics(self, dynamics: impl Into<Option<&'a Dynamics>>) -> Self {
        Self { dynamics: dynamics.into(), ..self }
    }

    /// Sets the speeds along the path at its start and its end, as Euclidean norms of the joint
    /// velocity.
    #[must_use]
    pub fn with_speeds(self, start: f64, end: f64) -> Self {
        Self { speeds: [start, end], ..self }
    }

    /// Sets about how many stretches the path is cut into. The default is 512, and a curved segment
    /// gets at least 8.
    #[must_use]
    pub fn with_stretches(self, stretches: usize) -> Self {
        Self { stretches: stretches.clamp(1, 1 << 20), ..self }
    }

    /// Sets the share of each limit that is left unused, for what happens between the points at
    /// which a domain is taken. The default is 0.001.
    #[must_use]
    pub fn with_margin(self, share: f64) -> Self {
        Self { margin: share, ..self }
    }

    /// A motion along `path`.
    ///
    /// # Errors
    /// If the input is malformed, or no timing of the path keeps the limits.
    pub fn plan(&self, path: &Path) -> Result<Trajectory, Error> {
        self.plan_under(path, Watch::default())
    }

    pub(crate) fn plan_under(&self, path: &Path, watch: Watch<'_>) -> Result<Trajectory, Error> {
        if !(0.0..1.0).contains(&self.margin) {
            return Err(PathError::BadOption("margin").into());
        }
        let constraints = Constraints::new(path, self.limits, self.dynamics)?;
        let ends = constraints.check(self.speeds)?;
        if self.limits.smoothness_limit().is_some() {
            return match ends {
                [0.0, 0.0] => compound::smooth(&constraints, self.dynamics, self.margin, watch),
                _ => Err(Error::NoLaw("with continuous acceleration, only motions from rest to rest are built")),
            };
        }
        let mut wanted = self.stretches;
        loop {
            let stretches = cut(path, wanted);
            match self.chain(&constraints, &stretches, ends, watch) {
                Err(Error::Impassable(_) | Error::TooFast { .. }) if wanted < MOST_STRETCHES => wanted *= 4,
                Err(error) => return Err(error),
                Ok(speeds) => {
                    let mut timing = Timing::new(path, stretches.len());
                    for (stretch, pair) in stretches.iter().zip(speeds.windows(2)) {
                        let duration = 2.0 * stretch.length / (pair[0] + pair[1]);
                        timing.push(
                            stretch.segment,
                            stretch.start,
                            [pair[0], 0.5 * (pair[1] - pair[0]) / duration],
                            duration,
                        );
                    }
                    return Ok(timing.finish()?);
                }
            }
        }
    }

    fn domain(&self, constraints: &Constraints<'_>, stretch: &Stretch) -> Domain {
        let offsets = (0..=STEPS).map(|step| stretch.start + stretch.length * step as f64 / STEPS as f64);
        let rows = offsets.flat_map(|offset| constraints.rows_in(stretch.segment, offset));
        Domain::of(rows.map(|row| row.with_margin(self.margin)).collect())
    }

    /// The speed at each boundary between stretches.
    fn chain(
        &self,
        constraints: &Constraints<'_>,
        stretches: &[Stretch],
        ends: [f64; 2],
        watch: Watch<'_>,
    ) -> Result<Vec<f64>, Error> {
        let mut speeds = vec![ends[1]; stretches.len() + 1];
        let stuck = |index: usize| self.explain(constraints, stretches, index, ends);
        for (index, stretch) in stretches.iter().enumerate().rev() {
            watch.part(0.0, 0.8).step(stretches.len() - index, stretches.len(), 256)?;
            let domain = self.domain(constraints, stretch);
            speeds[index] = if stretch.starts_at_rest {
                0.0
            } else {
                highest_start(&domain, stretch.length, speeds[index + 1]).ok_or_else(|| stuck(index))?
            };
        }
        speeds[0] = ends[0];
        for (index, stretch) in stretches.iter().enumerate() {
            watch.part(0.8, 1.0).step(index, stretches.len(), 256)?;
            let end = highest_end(&self.domain(constraints, stretch), stretch.length, speeds[index], speeds[index + 1]);
            let arrives = |&end: &f64| end + speeds[index] > 0.0 && (index + 1 < stretches.len() || end == ends[1]);
            speeds[index + 1] = end.filter(arrives).ok_or_else(|| stuck(index))?;
        }
        Ok(speeds)
    }

    fn explain(&self, constraints: &Constraints<'_>, stretches: &[Stretch], index: usize, ends: [f64; 2]) -> Error {
        let (path, stretch) = (constraints.path(), &stretches[index]);
        let holding = constraints.holding_at(path.knots()[stretch.segment] + stretch.start + 0.5 * stretch.length);
        let end = usize::from(ends[0] == 0.0 || (ends[1] > 0.0 && 2 * index > stretches.len()));
        let domain = self.domain(constraints, stretch);
        let share = |row: &&Row| {
            let value = row.value(ends[end], ends[end] * ends[end] / path.length());
            (value / row.upper).max(value / row.lower)
        };
        match (holding, domain.rows().iter().max_by(|a, b| share(a).total_cmp(&share(b)))) {
            (Some(excess), _) if ends[end] == 0.0 || !domain.contains(0.0, 0.0) => Error::Impassable(excess),
            (_, Some(row)) if ends[end] > 0.0 => Error::TooFast {
                place: path.place(end as f64 * path.length()),
                quantity: row.quantity,
                axis: self.limits.bearer(row.quantity, row.joint),
            },
            _ => constraints.unbounded_in(stretch.segment).into(),
        }
    }
}

/// About `wanted` stretches, each within one segment.
fn cut(path: &Path, wanted: usize) -> Vec<Stretch> {
    let mut stretches = Vec::new();
    for (index, segment) in path.segments().enumerate() {
        let count = ((wanted as f64 * segment.length / path.length()).ceil() as usize).max(if segment.is_straight() {
            2
        } else {
            8
        });
        let (length, corner) = (segment.length / count as f64, path.corners().binary_search(&index).is_ok());
        stretches.extend((0..count).map(|part| Stretch {
            segment: index,
            start: part as f64 * length,
            length,
            starts_at_rest: corner && part == 0,
        }));
    }
    stretches
}

/// The highest speed up to `cap` that a rectangle leads to from `start`.
fn highest_end(domain: &Domain, length: f64, start: f64, cap: f64) -> Option<f64> {
    const ROUNDING: f64 = 1e-12;
    // How far the acceleration to `end` is below the top of its rectangle, and above the bottom.
    let rooms = |end: f64| {
        let ((least, most), needed) = (domain.accelerations(start, end), (end * end - start * start) / (2.0 * length));
        let rounding = ROUNDING * needed.abs();
        (most - needed + rounding, needed - least + rounding)
    };
    let fits = |end: f64| matches!(rooms(end), (below, above) if below >= 0.0 && above >= 0.0);
    // On a very short stretch, one rounding of the end is a large error in the acceleration.
    let at_most =
        |most: f64| cap.min((start * start + 2.0 * length * most).max(0.0).sqrt() * (1.0 - 4.0 * f64::EPSILON));
    let high = at_most(domain.accelerations(start, start).1);
    if fits(high) {
        return Some(high);
    }
    // A rectangle gets lower as it gets wider. Speeding up, the top of this one therefore gives an
    // end that fits; slowing down, the end must go a little further than that.
    let step = high - at_most(domain.accelerations(start, high).1).min(high);
    let further =
        std::iter::successors(Some(step.max(1e-9 * high)), |step| Some(2.0 * step)).take(32).map(|step| high - step);
    let low = further.take_while(|&end| end > 0.0).chain([start.min(high)]).find(|&end| fits(end))?;
    Some(bisect([low, high], BISECTIONS, fits)[0])
}

/// The highest start from which a rectangle leads to a speed of at most `cap`.
///
/// Where a factor of s̈ vanishes, the very highest start would force the next speed toward zero. So
/// a start counts only if it can keep half its speed, or reach the cap.
fn highest_start(domain: &Domain, length: f64, cap: f64) -> Option<f64> {
    let works = |start: f64| highest_end(domain, length, start, cap).is_some_and(|end| end >= cap.min(0.5 * start));
    let top_speed =
        domain.rows().iter().filter(|row| row.acceleration == 0.0).map(Row::steady_speed).fold(1e15, f64::min);
    let braking =
        [0.0, cap.min(top_speed)].map(|speed| -domain.accelerations(speed, speed).0).into_iter().fold(0.0, f64::max);
    let mut high = (cap * cap + 2.0 * length * braking).sqrt().min(top_speed * (1.0 - 1e-12));
    if works(high) {
        return Some(high);
    }
    let mut lower = (0..SEARCH.2).scan((high, SEARCH.0), |(speed, step), _| {
        high = *speed;
        (*speed, *step) = (*speed * (1.0 - *step), SEARCH.1.min(3.0 * *step));
        Some(*speed)
    });
    let low = lower.find(|&start| works(start))?;
    Some(bisect([low, high], BISECTIONS, works)[0])
}
