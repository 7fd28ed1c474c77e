//! The last spline, in time.
//!
//! Its unknowns are the accelerations m at the knots. They are taken for the intervals as the clock
//! shows them, after rounding, so the pieces join to rounding even after hours of motion.

use kinetempo_numeric::tridiagonal;
use kinetempo_trajectory::{Error, Trajectory};

/// Up to so many intervals keep all their digits.
const FEW_INTERVALS: usize = 1024;

/// The spline through rows of `values` with these `intervals` between them, and the given velocities
/// at its ends. At an end that is `still` the acceleration is zero too, and the knot next to it, which
/// is an added one, gives way for that.
pub(crate) fn spline(
    intervals: &[f64],
    values: &[f64],
    velocities: &[Vec<f64>; 2],
    still: [bool; 2],
) -> Result<Trajectory, Error> {
    let (joints, last) = (velocities[0].len(), intervals.len());
    let mut breaks = Vec::with_capacity(last + 1);
    breaks.push(0.0_f64);
    // With a tick on which the whole clock is exact, a repair leaves the pieces elsewhere as they were, and proven.
    let duration: f64 = intervals.iter().sum();
    let tick = (last > FEW_INTERVALS).then(|| 2.0 * (duration.next_up() - duration));
    for (index, &interval) in intervals.iter().enumerate() {
        let interval = tick.map_or(interval, |tick| (interval / tick).round().max(1.0) * tick);
        breaks.push((breaks[index] + interval).max(breaks[index].next_up()));
    }
    let step = |i: usize| breaks[i + 1] - breaks[i];
    // A knot's value is known(i, joint) + give(i)·m.
    let free =
        |i: usize| if still[0] && i == 1 { Some((0, 0)) } else { (still[1] && i + 1 == last).then_some((last, i)) };
    let known = |i: usize| &values[free(i).map_or(i, |(end, _)| end) * joints..][..joints];
    let give = |i: usize| free(i).map_or(0.0, |(_, interval)| step(interval).powi(2) / 6.0);

    let (mut matrix, mut second) = (vec![[0.0, 1.0, 0.0]; last + 1], vec![0.0; (last + 1) * joints]);
    for (i, second) in second.chunks_exact_mut(joints).enumerate().take(last).skip(1) {
        let (before, after) = (step(i - 1), step(i));
        let (into, out) = (6.0 / before, 6.0 / after);
        matrix[i] =
            [before - into * give(i - 1), 2.0 * (before + after) + (into + out) * give(i), after - out * give(i + 1)];
        for (((second, previous), own), next) in second.iter_mut().zip(known(i - 1)).zip(known(i)).zip(known(i + 1)) {
            *second = out * (next - own) - into * (own - previous);
        }
    }
    for (end, knot, interval, sign) in
        [(0, 0, 0, 1.0), (1, last, last - 1, -1.0)].into_iter().filter(|end| !still[end.0])
    {
        let h = step(interval);
        matrix[knot] = [h, 2.0 * h, h];
        for joint in 0..joints {
            second[knot * joints + joint] =
                6.0 * sign * ((known(interval + 1)[joint] - known(interval)[joint]) / h - velocities[end][joint]);
        }
    }
    tridiagonal::solve(&mut matrix, &mut second).ok_or(Error::BadShape)?;
    drop(matrix);

    let mut coefficients = Vec::with_capacity(last * joints);
    for (i, second) in second.windows(2 * joints).step_by(joints).enumerate() {
        let (h, gives, (from, to)) = (step(i), [give(i), give(i + 1)], second.split_at(joints));
        let (per_step, sixth, per_six_steps) = (1.0 / h, h / 6.0, 1.0 / (6.0 * h));
        let ends = known(i).iter().zip(known(i + 1)).zip(from).zip(to);
        coefficients.extend(ends.map(|(((&start, &end), &from), &to)| {
            let rise = (end - start) + (gives[1] * to - gives[0] * from);
            [
                start + gives[0] * from,
                rise * per_step - sixth * (2.0 * from + to),
                0.5 * from,
                (to - from) * per_six_steps,
            ]
        }));
    }
    Trajectory::new(joints, breaks, coefficients.into_flattened())
}
