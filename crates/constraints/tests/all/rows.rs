use kinetempo_constraints::{Constraints, Limits, Path, Span, Steps, Table, Timing};
use kinetempo_dynamics::Lagrange;
use kinetempo_testing::{Draw, close, judge, seeded, values_at};
use kinetempo_trajectory::Quantity;
use proptest::prelude::*;

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_row_leaves_the_same_room_as_the_limit_it_stands_for(seed: u64, joints in 1usize..=6) {
        let mut draw = Draw::new(seed);
        let (model, path) = (draw.robot(joints), Path::spline(&draw.waypoints(3, joints, 2.0)).unwrap());
        let model = draw.friction(model);
        let quantities = [Quantity::Velocity, Quantity::Acceleration, Quantity::Torque, Quantity::StallTorque];
        let limits = quantities.into_iter().fold(Limits::new(joints).with_back_emf(0.7).unwrap(), |limits, quantity| draw.limit(limits, quantity, 9.0));
        let (offset, speed, acceleration) = (draw.between(0.0, path.segment(0).length), draw.between(0.1, 2.0), draw.between(-3.0, 3.0));

        let mut timing = Timing::new(&path, 1);
        timing.push(0, offset, [speed, 0.5 * acceleration], 1e-3);
        let values = values_at(&timing.finish().unwrap(), &limits, Some(&mut Lagrange::new(&model)), 0, 0.0);
        let rows = Constraints::new(&path, &limits, Some(&model)).unwrap().rows_at(offset);
        prop_assert_eq!(rows.len(), values.len());
        for ((row, value), (_, _, range)) in rows.iter().zip(values).zip(limits.iter()) {
            prop_assert!(close(row.upper - row.value(speed, acceleration), range.upper() - value, 1e-10));
            prop_assert!(close(row.lower - row.value(speed, acceleration), range.lower() - value, 1e-10));
        }
    }

    #[test]
    fn kinematic_limits_hold_over_a_whole_span_however_long(seed: u64, joints in 1usize..=6) {
        let mut draw = Draw::new(seed);
        let path = Path::spline(&draw.waypoints(4, joints, 2.0)).unwrap();
        let limits = draw.limit(Limits::new(joints), Quantity::Velocity, 2.0);
        let limits = draw.limit(limits, Quantity::Acceleration, 8.0);
        let whole = path.segment(1).length;
        let length = whole * draw.magnitude(1e-3, 1.0);
        let span = Span::new(1, draw.between(0.0, whole - length), length);

        let (constraints, mut steps) = (Constraints::new(&path, &limits, None).unwrap(), Steps::default());
        Table::new(&constraints, vec![span]).steps(0, &mut steps);
        let (start, end) = steps.step(0).fastest(draw.magnitude(1e-2, 1e2), draw.magnitude(1e-2, 1e2)).unwrap();
        prop_assert!(steps.step(0).admits(start, end));
        let mut timing = Timing::new(&path, 1);
        timing.push(1, span.start, [start.sqrt(), 0.25 * (end - start) / length], 2.0 * length / (start.sqrt() + end.sqrt()));
        prop_assert!(judge(&timing.finish().unwrap(), &limits, None, 200).peak < 1.0);
    }
}
