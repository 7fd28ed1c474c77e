//! Planning and proving with each planner, warm, for profiling. `cargo xtask bench` has the figures.

use criterion::Criterion;
use kinetempo::paths::Shape;
use kinetempo::{Options, Path, Planner, Robot};
use kinetempo_testing::canonical_path;

fn main() {
    let (mut criterion, robot) = (Criterion::default().configure_from_args(), Robot::puma560());
    let limits = robot.limits().with_velocity(2.0).expect("the limit is positive");
    for &planner in Planner::ALL.iter().filter(|&&planner| planner != Planner::Pivot) {
        let shape = if planner == Planner::Blend { Shape::polyline(0.02) } else { Shape::Free };
        let points = canonical_path(1, if planner == Planner::Via { 6 } else { 50 }, 6);
        let mut options = Options::default();
        options.planner = Some(planner);
        criterion.bench_function(planner.name(), |bencher| {
            bencher.iter(|| {
                let path = Path::new(&points, shape).expect("the points are finite");
                kinetempo::plan_with(&robot, &limits, &path, &options).expect("the arm can hold itself anywhere")
            })
        });
    }
    criterion.final_summary();
}
