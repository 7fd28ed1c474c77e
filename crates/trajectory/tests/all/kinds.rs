//! What must hold of every kind of limit on the tool, on random arms.

use kinetempo_kinematics::linkage::Linkage;
use kinetempo_numeric::Taylor;
use kinetempo_testing::{Draw, close};
use kinetempo_trajectory::{Quantity, Tip, ToolKind};

/// Calls `test` with each kind, an arm, and its joints' positions, velocities and accelerations.
fn for_each_case(test: impl Fn(ToolKind, &Linkage, &[Vec<f64>; 3])) {
    for seed in 0..100 {
        let (mut draw, joints) = (Draw::new(seed), 1 + seed as usize % 9);
        let linkage = Linkage::of(&draw.chain(joints));
        let state = [3.0, 2.0, 5.0].map(|size| draw.vector(joints, size));
        Quantity::OF_THE_TOOL.iter().for_each(|&quantity| test(ToolKind::of(quantity).unwrap(), &linkage, &state));
    }
}

/// The value after `time` at a steady acceleration.
fn value_after(kind: ToolKind, linkage: &Linkage, [q, v, a]: &[Vec<f64>; 3], time: f64) -> f64 {
    let q: Vec<f64> = (0..q.len()).map(|joint| q[joint] + time * (v[joint] + 0.5 * time * a[joint])).collect();
    let v: Vec<f64> = (0..q.len()).map(|joint| v[joint] + time * a[joint]).collect();
    kind.value(&Tip::new(linkage, [&q, &v, a], kind.order()))
}

#[test]
fn the_rows_bound_the_value_closely_under_any_timing() {
    let (speed, gain) = (0.7, -1.3);
    for_each_case(|kind, linkage, [q, slope, bend]| {
        let tip = Tip::new(linkage, [q, slope, bend], 2);
        let timed = |[a, b, c]: [f64; 3]| if kind.order() == 1 { a * speed } else { a * gain + b * speed * speed + c };
        let most = kind.with_each_row().map(|kind| timed(kind.row(&tip)).abs()).fold(0.0, f64::max);
        let v = slope.iter().map(|slope| slope * speed).collect();
        let a = slope.iter().zip(bend).map(|(slope, bend)| slope * gain + bend * speed * speed).collect();
        let value = value_after(kind, linkage, &[q.clone(), v, a], 0.0).abs();
        assert!(value <= most + 1e-9 && most <= 1.01 * value + 1e-9, "{kind:?}: {value} and {most}");
    });
}

#[test]
fn the_enclosure_holds_the_value_closely() {
    const REACH: f64 = 1e-4;
    for_each_case(|kind, linkage, state @ [q, v, a]| {
        let models = |terms: &dyn Fn(usize) -> [f64; 3]| -> Vec<_> {
            (0..q.len()).map(|joint| Taylor::new(terms(joint), 1e-14)).collect()
        };
        let position = models(&|joint| [q[joint], v[joint] * REACH, 0.5 * a[joint] * REACH * REACH]);
        let velocity = models(&|joint| [v[joint], a[joint] * REACH, 0.0]);
        let acceleration = models(&|joint| [a[joint], 0.0, 0.0]);
        let size = kind.enclosure(&Tip::new(linkage, [&position, &velocity, &acceleration], kind.order()));
        let [start, middle, end] = [-REACH, 0.0, REACH].map(|time| value_after(kind, linkage, state, time).abs());
        let most = start.max(middle).max(end);
        assert!(most <= size.most && size.most < most + 1e-3, "{kind:?}: {most} and {}", size.most);
        assert!(size.at_ends[0] <= start && size.at_ends[1] <= end, "{kind:?}");
    });
}

#[test]
fn a_rate_is_the_derivative_of_its_speed() {
    for_each_case(|kind, linkage, state| {
        let Some(speed) = kind.rate_of() else { return };
        let [before, after] = [-1e-6, 1e-6].map(|time| value_after(speed, linkage, state, time));
        assert!(close(value_after(kind, linkage, state, 0.0), (after - before) / 2e-6, 1e-6), "{kind:?}");
    });
}

#[test]
fn a_tip_that_moves_is_seen_to_slow_down_however_hard_it_brakes() {
    let linkage = Linkage::of(&Draw::new(1).chain(1));
    let tip = Tip::new(&linkage, [&[0.3], &[1.0], &[-1e10]], 2);
    let [speed, rate, _] = ToolKind::of(Quantity::ToolAcceleration).unwrap().row(&tip);
    assert!(speed > 0.0 && close(rate, -1e10 * speed, 1e-9), "{speed} and {rate}");
}
