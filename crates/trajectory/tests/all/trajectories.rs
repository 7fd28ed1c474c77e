use kinetempo_trajectory::{Error, Trajectory, TrajectoryBuilder};

/// q = t² for one second, then on at a speed of 2 for another half.
fn ramp() -> Trajectory {
    Trajectory::new(1, vec![0.0, 1.0, 1.5], vec![0.0, 0.0, 1.0, 1.0, 2.0, 0.0]).unwrap()
}

#[test]
fn states_follow_the_pieces_and_stop_at_the_ends() {
    let state = ramp().at(0.5);
    assert_eq!([state.position, state.velocity, state.acceleration, state.jerk], [[0.25], [1.0], [2.0], [0.0]]);
    assert_eq!(ramp().at(1.0).acceleration, [0.0]);
    assert_eq!(ramp().at(9.0), ramp().at(1.5));
    assert_eq!(ramp().at(f64::NAN), ramp().at(0.0));
}

#[test]
fn evaluation_does_not_allocate() {
    let (trajectory, mut state) = (ramp(), ramp().at(0.0));
    let counted = allocation_counter::measure(|| {
        trajectory.update(1.25, &mut state);
        assert_eq!(trajectory.derivative(1, 1.25).sum::<f64>(), 2.0);
    });
    assert_eq!((counted.count_total, state.position[0]), (0, 1.5));
}

#[test]
fn samples_end_on_the_end_exactly_once() {
    let times = |period| ramp().sample_times(period).unwrap().collect::<Vec<_>>();
    assert_eq!(times(0.5), [0.0, 0.5, 1.0, 1.5]);
    assert_eq!(times(0.4), [0.0, 0.4, 0.8, 0.4 * 3.0, 1.5]);
    assert_eq!(times(1e9), [0.0, 1.5]);
    assert_eq!(Trajectory::stationary(&[1.0]).unwrap().samples(0.1).unwrap().len(), 1);
    assert!([0.0, -1.0, f64::NAN, 1e-12].iter().all(|&period| ramp().sample_times(period).is_err()));
}

#[test]
fn speeding_up_scales_time_and_derivatives() {
    let fast = ramp().with_waypoint_times(vec![0.0, 1.5]).unwrap().sped_up(2.0).unwrap();
    assert_eq!((fast.duration(), fast.waypoint_times()), (0.75, &[0.0, 0.75][..]));
    let state = fast.at(0.25);
    assert_eq!([state.position, state.velocity, state.acceleration], [[0.25], [2.0], [8.0]]);
    assert_eq!(Trajectory::stationary(&[1.0]).unwrap().sped_up(2.0).unwrap().duration(), 0.0);
}

#[test]
fn the_builder_sums_time_without_drift_and_drops_what_the_clock_cannot_show() {
    let mut builder = TrajectoryBuilder::new(1, 0, 0);
    (0..100_000).for_each(|_| builder.push(0.1, |_, _| {}));
    builder.push(1e-20, |_, _| {});
    let trajectory = builder.finish().unwrap();
    assert_eq!((trajectory.duration(), trajectory.pieces()), (10_000.0, 100_000));
}

#[test]
fn malformed_trajectories_are_refused() {
    assert_eq!(Trajectory::new(1, vec![0.0, 1.0, 1.0], vec![0.0; 2]), Err(Error::BadBreak(2)));
    assert_eq!(Trajectory::new(1, vec![0.5, 1.0], vec![0.0]), Err(Error::BadBreak(0)));
    assert_eq!(Trajectory::new(2, vec![0.0, 1.0], vec![0.0; 3]), Err(Error::BadShape));
    assert_eq!(Trajectory::new(0, vec![], vec![]), Err(Error::BadShape));
    assert_eq!(Trajectory::new(1, vec![0.0, 1.0], vec![f64::NAN]), Err(Error::BadCoefficient(0)));
    assert_eq!(ramp().with_waypoint_times(vec![1.0, 0.5]), Err(Error::BadWaypointTime(1)));
}

#[test]
fn beyond_a_resting_end_the_arm_stands_still() {
    // 3t² − 2t³ starts and stops with an acceleration of ±6.
    let resting = Trajectory::new(1, vec![0.0, 1.0], vec![0.0, 0.0, 3.0, -2.0]).unwrap();
    for (time, position) in [(-0.1, 0.0), (1.0, 1.0), (7.0, 1.0)] {
        let state = resting.at(time);
        assert_eq!(
            [state.position, state.velocity, state.acceleration, state.jerk].concat(),
            [position, 0.0, 0.0, 0.0]
        );
        assert_eq!(resting.derivative(2, time).sum::<f64>(), 0.0);
    }
    assert_eq!(resting.at(0.0).acceleration, [6.0]);
    let moving = Trajectory::new(1, vec![0.0, 1.0], vec![0.0, 1.0, 1.0]).unwrap();
    assert_eq!([-1.0, 2.0].map(|time| moving.at(time).acceleration[0]), [2.0; 2]);
}

#[test]
fn an_amount_that_is_rounded_up_is_never_understated() {
    for (value, shown) in [(23.41, "23.5"), (23.5, "23.5"), (99.91, "100"), (0.000_123_01, "0.000124"), (0.0, "0")] {
        assert_eq!(kinetempo_trajectory::Amount::new(value, "").rounded_up(3).to_string(), shown);
    }
}
