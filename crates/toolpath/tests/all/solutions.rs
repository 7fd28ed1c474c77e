use std::ops::ControlFlow;

use kinetempo_paths::ToolFault;
use kinetempo_problem::{Limits, Monitor, Watch};
use kinetempo_toolpath::{Error, Solution};

use crate::arms::{line, planar};

#[test]
fn the_elbow_follows_the_law_of_cosines() {
    let chain = planar(2);
    let limits = Limits::new(2);
    for project in [false, true] {
        let mut route = line(&chain, &[0.0, 1.0], [0.3, 1.2]);
        route.project = project;
        let solution = Solution::new(&chain, &limits, &route, Watch::default()).unwrap();
        let geometry = solution.geometry(false, Watch::default()).unwrap();
        let from = route.path.pose(0.0).translation.vector;
        let along = (route.path.poses()[1].translation.vector - from).normalize();
        for path in [geometry.path(), &solution.smooth_path(&geometry).unwrap()] {
            for step in 0..=200 {
                let tip = chain.forward(&path.at(path.length() * f64::from(step) / 200.0)).unwrap();
                assert!((tip.translation.vector - from).cross(&along).norm() <= route.position_tolerance);
            }
            let elbow = ((0.3_f64.powi(2) + 1.2_f64.powi(2) - 2.0) / 2.0).acos();
            assert!((path.at(path.length())[1] - elbow).abs() < 1e-5);
        }
    }
}

#[test]
fn a_line_out_of_reach_is_refused_where_the_arm_is_stretched() {
    let chain = planar(2);
    // From 1 m to 3 m along x.
    let route = line(&chain, &[-60_f64.to_radians(), 120_f64.to_radians()], [3.0, 0.0]);
    let error = Solution::new(&chain, &Limits::new(2), &route, Watch::default()).err();
    let Some(Error::Fault { place, fault: ToolFault::OutOfReach }) = error else { panic!("{error:?}") };
    assert!((place.fraction - 0.5).abs() < 1e-4);
}

#[test]
fn projecting_needs_a_closed_form() {
    let chain = planar(3);
    let mut route = line(&chain, &[0.0, 1.0, 1.0], [0.3, 1.2]);
    route.project = true;
    assert_eq!(Solution::new(&chain, &Limits::new(3), &route, Watch::default()).err(), Some(Error::NoClosedForm));
}

#[test]
fn a_cancel_is_told_as_one_and_not_as_a_fault() {
    let chain = planar(2);
    let limits = Limits::new(2);
    let route = line(&chain, &[0.0, 1.0], [0.3, 1.2]);
    let mut listener = |_| ControlFlow::Break(());
    let monitor = Monitor::new(&mut listener);
    monitor.watch().tick(0.0).unwrap_err();
    assert_eq!(Solution::new(&chain, &limits, &route, monitor.watch()).err(), Some(Error::Cancelled));
    let solution = Solution::new(&chain, &limits, &route, Watch::default()).unwrap();
    assert_eq!(solution.geometry(false, monitor.watch()).err(), Some(Error::Cancelled));
}
