//! The local search: proximal steps on the linearised peaks, in the logarithms of the intervals.

use kinetempo_optimise::{Dense, Quadratic, Settings, Skyline, Slopes, minimise};

use crate::screen::Screen;

/// What an excess costs in the merit, against 1 for the same share of the duration. Slowing down
/// cures one at a cost of about 1, so anything above makes the penalty exact.
const EXCESS_WEIGHT: f64 = 4.0;

/// Peaks further than this from their limit are left out of a step.
const WATCHED: f64 = -0.3;

/// The most peaks in a step, for each interval.
const PEAKS_PER_INTERVAL: usize = 12;

/// The most that one step changes the logarithm of an interval.
const LARGEST_STEP: f64 = 0.7;

/// The step of the forward differences.
const DIFFERENCE: f64 = 1e-6;

/// A step that promises less than this share of the duration ends the search.
const CONVERGED: f64 = 1e-6;

/// The gap and the residual of each step, which are far below [`CONVERGED`] so that its promise can be trusted.
const ACCURACY: f64 = 1e-9;

/// A candidate for the intervals.
#[derive(Clone, Debug)]
pub(crate) struct Individual {
    pub(crate) intervals: Vec<f64>,
    /// The logarithm of (38): the duration with its penalty.
    pub(crate) merit: f64,
    /// Whether the local search has had it.
    pub(crate) searched: bool,
}

impl Individual {
    /// `intervals`, all stretched or shrunk until the motion just keeps its limits. That takes one
    /// pass unless limits of mixed degree, moving ends or the box interfere. The screen is left on
    /// the result.
    pub(crate) fn fitted(screen: &mut Screen<'_>, mut intervals: Vec<f64>, passes: usize) -> Self {
        screen.problem.stretch(&mut intervals, 1.0);
        screen.evaluate(&intervals);
        let merit = |intervals: &[f64], screen: &Screen<'_>| {
            let excess = screen.excess();
            (
                intervals.iter().sum::<f64>().ln() + EXCESS_WEIGHT * excess.timing.max(excess.position).max(0.0),
                excess.timing,
            )
        };
        let (mut best, mut excess) = merit(&intervals, screen);
        for _ in 0..passes {
            if excess.abs() < 0.1 * CONVERGED || !excess.is_finite() {
                break;
            }
            let mut stretched = intervals.clone();
            screen.problem.stretch(&mut stretched, excess.clamp(-20.0, 20.0).exp());
            screen.evaluate(&stretched);
            let (value, left) = merit(&stretched, screen);
            if !(value < best) {
                screen.evaluate(&intervals);
                break;
            }
            (intervals, best, excess) = (stretched, value, left);
        }
        Self { intervals, merit: best.min(f64::MAX), searched: false }
    }

    /// The best individual that at most so many `steps` lead to before it `is_over`.
    pub(crate) fn improved(&self, screen: &mut Screen<'_>, steps: usize, is_over: IsOver<'_>) -> Self {
        let (mut best, mut damping) = (Self::fitted(screen, self.intervals.clone(), 4), 1.0);
        'search: for _ in 0..steps {
            if is_over() {
                break;
            }
            let Some(model) = Linearised::at(screen, &best.intervals) else { break };
            loop {
                let (intervals, promised) = model.step(&best.intervals, damping);
                if !(promised > CONVERGED) {
                    break 'search;
                }
                let trial = Self::fitted(screen, intervals, 2);
                let kept = (best.merit - trial.merit) / promised;
                damping *= if kept > 0.6 {
                    0.35
                } else if kept > 0.2 {
                    1.0
                } else {
                    3.0
                };
                if kept > 0.0 {
                    best = trial;
                    break;
                }
            }
        }
        Self { searched: true, ..best }
    }
}

/// Says whether the time is up, or the caller has cancelled.
pub(crate) type IsOver<'a> = &'a (dyn Fn() -> bool + Sync);

/// The peaks' excesses and the box, as rows in the step and in the largest excess left after it.
struct Linearised {
    rows: Vec<(Dense<Vec<f64>>, f64)>,
    excess: f64,
}

impl Linearised {
    /// The screen must be on `intervals`.
    fn at(screen: &mut Screen<'_>, intervals: &[f64]) -> Option<Self> {
        let n = intervals.len();
        let mut peaks: Vec<_> = screen.peaks(WATCHED).into_iter().map(|peak| (screen.excess_at(peak), peak)).collect();
        peaks.sort_by(|a, b| b.0.total_cmp(&a.0));
        peaks.truncate(PEAKS_PER_INTERVAL * n);

        let mut rows: Vec<_> = peaks.iter().map(|(excess, _)| (Dense(0, vec![-1.0; n + 1]), -excess)).collect();
        let (shortest, longest) = screen.problem.bounds;
        let mut moved = intervals.to_vec();
        for (column, &interval) in intervals.iter().enumerate() {
            moved[column] = interval * (1.0 + DIFFERENCE);
            screen.evaluate(&moved);
            moved[column] = interval;
            for ((Dense(_, slopes), _), &(excess, peak)) in rows.iter_mut().zip(&peaks) {
                slopes[column] = Some((screen.excess_at(peak) - excess) / DIFFERENCE).filter(|it| it.is_finite())?;
            }
            rows.push((Dense(column as u32, vec![1.0]), (longest / interval).ln().min(LARGEST_STEP)));
            rows.push((Dense(column as u32, vec![-1.0]), (interval / shortest).ln().min(LARGEST_STEP)));
        }
        rows.push((Dense(n as u32, vec![-1.0]), 0.0));
        Some(Self { rows, excess: peaks.first().map_or(0.0, |highest| highest.0.max(0.0)) })
    }

    /// The intervals after one step, and the fall in merit that the model promises.
    fn step(&self, intervals: &[f64], damping: f64) -> (Vec<f64>, f64) {
        let (n, total) = (intervals.len(), intervals.iter().sum::<f64>());
        let costs: Vec<f64> = intervals.iter().map(|interval| interval / total).chain([EXCESS_WEIGHT]).collect();
        let mut curvature = Skyline::new(vec![0; n + 1]);
        (0..n).for_each(|i| curvature.row(i)[i] = damping.max(1e-3) * (costs[i] + 0.1 / n as f64));
        let objective = Quadratic { costs, curvature };
        let settings = Settings { gap: ACCURACY, residual: ACCURACY, ..Settings::default() };
        let mut step = vec![0.0; n + 1];
        minimise(&objective, &self.rows, &mut step, &settings);
        let promised = EXCESS_WEIGHT * self.excess - Dense(0, &objective.costs).dot(&step);
        let moved = intervals.iter().zip(&step).map(|(interval, step)| interval * step.exp()).collect();
        (moved, if damping < 1e9 { promised } else { 0.0 })
    }
}
