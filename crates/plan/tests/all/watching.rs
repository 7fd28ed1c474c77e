use std::ops::ControlFlow;

use kinetempo_paths::Shape;
use kinetempo_plan::{Arm, Cause, Limits, Options, Path, Planner, Problem, ToolPath, ToolRoute, solve, solve_watched};
use kinetempo_testing::{Draw, canonical_path};

fn problem(planner: Planner) -> Problem {
    let (mut options, limits) =
        (Options::default(), Limits::new(3).with_velocity(2.0).unwrap().with_acceleration(8.0).unwrap());
    options.planner = Some(planner);
    let problem = match planner {
        Planner::Pivot => {
            let (chain, start) = (Draw::new(3).chain(3), [0.3, 0.5, 0.7]);
            let poses: Vec<_> =
                (0..400).map(|step| chain.forward(&start.map(|at| at + 1e-3 * f64::from(step % 2))).unwrap()).collect();
            let mut route = ToolRoute::new(ToolPath::lines(&poses).unwrap(), start.to_vec());
            route.with_orientation = false;
            Problem::new(chain, limits, route)
        }
        _ => {
            let shape = match planner {
                Planner::Via | Planner::Proximate | Planner::Direct => Shape::Free,
                Planner::Blend => Shape::polyline(0.01),
                _ => Shape::Spline,
            };
            let waypoints =
                canonical_path(1, if matches!(planner, Planner::Via | Planner::Direct) { 4 } else { 300 }, 3);
            Problem::new(Arm::with_joints(3), limits, Path::new(&waypoints, shape).unwrap())
        }
    };
    problem.unwrap().with_options(options).unwrap()
}

#[test]
fn every_planner_reports_progress_and_is_not_changed_by_that() {
    for &planner in Planner::ALL {
        let (problem, mut fractions) = (problem(planner), Vec::new());
        let watched = solve_watched(&problem, |progress| {
            fractions.push(progress.fraction);
            ControlFlow::Continue(())
        });
        assert_eq!(watched.unwrap().trajectory(), solve(&problem).unwrap().trajectory(), "{planner}");
        assert!(
            fractions.is_sorted() && fractions.last().is_some_and(|last| (1e-3..=1.0).contains(last)),
            "{planner}: {fractions:?}"
        );
    }
}

#[test]
fn every_planner_stops_when_it_is_told_to() {
    for &planner in Planner::ALL {
        let mut told = Vec::new();
        let stopped = solve_watched(&problem(planner), |progress| {
            told.push(progress.best);
            ControlFlow::Break(())
        });
        match (stopped, &told[..]) {
            (Ok(motion), [Some(best)]) => assert!((motion.duration() - best).abs() < 1e-9, "{planner}"),
            (Err(error), [None]) => assert_eq!(error.diagnosis().cause, Cause::Cancelled, "{planner}"),
            (other, _) => panic!("{planner}: {told:?} and {:?}", other.map(|motion| motion.duration())),
        }
    }
}
