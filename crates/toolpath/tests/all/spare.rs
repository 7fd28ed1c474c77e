use kinetempo_problem::{Chain, Limits, Options, Path, ToolRoute, Watch};
use kinetempo_toolpath::Solution;
use kinetempo_toolpath::spare::{Attempt, Found, Spare};

use crate::arms::{line, planar};

fn search(chain: &Chain, route: &ToolRoute, limits: &Limits) -> Found {
    let spare = Spare { chain, route, limits, dynamics: None, options: &Options::default(), watch: Watch::default() };
    spare.search(Attempt { is_cautious: false, drift: 0 }).unwrap()
}

#[test]
fn two_joints_in_the_plane_have_nothing_to_spare() {
    let chain = planar(2);
    let limits = Limits::new(2).with_acceleration(1.0).unwrap();
    assert!(matches!(search(&chain, &line(&chain, &[0.0, 1.0], [0.3, 1.2]), &limits), Found::NoFreedom));
}

#[test]
fn a_slow_joint_is_spared_where_the_others_can_do_its_work() {
    let chain = planar(3);
    let limits = Limits::new(3).with_velocity([0.01, 2.0, 2.0]).unwrap().with_acceleration(10.0).unwrap();
    // The two outer links reach all of this line from where the first one is.
    let route = line(&chain, &[0.0, 0.5, 1.5], [2.2, 0.5]);
    let Found::Guide(guide) = search(&chain, &route, &limits) else { panic!("no guide") };
    let path = |solution: Solution<'_>| solution.geometry(false, Watch::default()).unwrap().path().clone();
    let centered = path(Solution::new(&chain, &limits, &route, Watch::default()).unwrap());
    let guided = path(Solution::guided(&chain, &limits, &route, guide));

    let end = |path: &Path| path.at(path.length());
    assert!(end(&centered)[0].abs() > 0.05, "{:?}", end(&centered));
    assert!(end(&guided)[0].abs() < 0.01, "{:?}", end(&guided));
    let miss = chain.forward(&end(&guided)).unwrap().translation.vector - route.path.poses()[1].translation.vector;
    assert!(miss.norm() <= route.position_tolerance);
}
