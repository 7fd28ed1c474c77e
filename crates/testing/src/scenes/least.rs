//! The least value of a function of one number.

/// By so many `steps` of golden sections, for a function with one valley. Gives the value and its place.
pub(super) fn in_valley(f: impl Fn(f64) -> f64, [mut from, mut to]: [f64; 2], steps: usize) -> (f64, f64) {
    const GOLDEN: f64 = 0.618_033_988_749_894_9;
    let at = |place: f64| (f(place), place);
    let (mut left, mut right) = (at(to - GOLDEN * (to - from)), at(from + GOLDEN * (to - from)));
    for _ in 0..steps {
        if left.0 <= right.0 {
            (to, right) = (right.1, left);
            left = at(to - GOLDEN * (to - from));
        } else {
            (from, left) = (left.1, right);
            right = at(from + GOLDEN * (to - from));
        }
    }
    lower(left, right)
}

/// The least of the `samples`, each a value and its place, and of what `refine` finds around each local minimum that is below
/// `worth`. One on a level stretch is taken as it is.
pub(super) fn of_samples(samples: &[(f64, f64)], worth: f64, refine: impl Fn([f64; 2]) -> (f64, f64)) -> (f64, f64) {
    const LEVEL: f64 = 1e-13;
    let mut least = samples.iter().copied().fold(samples[0], lower);
    for (index, &(value, _)) in samples.iter().enumerate() {
        let (before, after) = (samples[index.saturating_sub(1)], samples[(index + 1).min(samples.len() - 1)]);
        let is_valley = value <= before.0.min(after.0) && value + LEVEL < before.0.max(after.0);
        if is_valley && value < worth && least.0 > 0.0 {
            least = lower(least, refine([before.1, after.1]));
        }
    }
    least
}

/// From so many equal `parts` of a range, and golden sections in each valley.
pub(super) fn in_range(f: impl Fn(f64) -> f64, [from, to]: [f64; 2], parts: u32) -> (f64, f64) {
    let places = (0..=parts).map(|part| from + (to - from) * f64::from(part) / f64::from(parts));
    let samples: Vec<_> = places.map(|place| (f(place), place)).collect();
    of_samples(&samples, f64::INFINITY, |range| in_valley(&f, range, 30))
}

pub(super) fn lower(first: (f64, f64), second: (f64, f64)) -> (f64, f64) {
    if second.0 < first.0 { second } else { first }
}
