//! A ball on a gantry in a plane, among round posts. Its clearance has a closed form.

use kinetempo_kinematics::{Chain, Joint, JointKind};
use kinetempo_plan::{
    Arm, Cause, Error, Motion, Options, Path, Planner, Problem, Scene, Solid, ToolPath, ToolRoute, solve,
};
use kinetempo_testing::{Draw, distance, distance_to_polyline, seeded};
use nalgebra::{Isometry3, Vector3};
use proptest::prelude::*;

use crate::support::{judged, limits, planned, planned_for};

const BALL: f64 = 0.05;
const CORNER: [[f64; 2]; 3] = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0]];

/// A post's place and radius.
type Post = ([f64; 2], f64);

/// It is 1 cm from the ball on both legs of the corner, and in the way of a curve that cuts that.
const INSIDE_THE_CORNER: Post = ([0.84, 0.16], 0.1);

fn among(posts: &[Post], clearance: f64) -> Arm {
    let slide = |name, axis| Joint::new(name, JointKind::Prismatic, Isometry3::identity(), axis).unwrap();
    let chain = Chain::new(vec![slide("x", Vector3::x()), slide("y", Vector3::y())]).unwrap();
    let mut scene = Scene::new(&chain).with_link("ball", Some(1), Solid::sphere(BALL).unwrap()).unwrap();
    for &([x, y], radius) in posts {
        scene = scene.with_obstacle("post", Solid::cylinder(radius, 1.0).unwrap().at([x, y, 0.0]).unwrap()).unwrap();
    }
    Arm::from(chain).with_scene(scene.with_clearance(clearance).unwrap()).unwrap()
}

fn plan(posts: &[Post], jerk: f64, path: Path) -> Result<Motion, Error> {
    planned_for(among(posts, 0.0), &limits(2, jerk), path, |_| {})
}

/// The least clearance at many instants. The proven one is no larger, and not much smaller.
#[track_caller]
fn sampled_clearance(motion: &Motion, posts: &[Post]) -> f64 {
    let at = |step: i32| motion.at(motion.duration() * f64::from(step) / 4000.0).position;
    let gaps = (0..=4000).map(at).flat_map(|at| posts.iter().map(move |post| distance(&at, &post.0) - post.1 - BALL));
    let (least, proven) =
        (gaps.fold(f64::INFINITY, f64::min), motion.clearance().unwrap().from_obstacles.as_ref().unwrap());
    assert!(
        least > 0.0 && proven.distance <= least && proven.distance >= 0.98 * least - 1e-4,
        "{least} and {proven:?}"
    );
    least
}

#[test]
fn a_fixed_curve_that_touches_is_refused_with_the_place() {
    // The ball reaches the post at y = 0.45.
    let error = plan(&[([1.0, 0.6], 0.1)], f64::INFINITY, Path::polyline(&CORNER, 0.0).unwrap()).unwrap_err();
    assert_eq!(error.to_string(), "`ball` touches `post` 45% of the way from waypoint 2 to 3");
    assert_eq!(error.diagnosis().cause, Cause::Contact);

    let at_start = plan(&[([0.0, 0.1], 0.1)], 20.0, Path::spline(&CORNER).unwrap()).unwrap_err();
    assert_eq!(at_start.to_string(), "`ball` touches `post` at waypoint 1");
    let near =
        planned_for(among(&[INSIDE_THE_CORNER], 0.02), &limits(2, 20.0), Path::polyline(&CORNER, 0.0).unwrap(), |_| {});
    assert!(near.unwrap_err().to_string().contains("nearer to `post` than the clearance of 0.02 m"));
}

#[test]
fn a_deviation_is_used_as_far_as_it_is_clear() {
    for jerk in [f64::INFINITY, 20.0] {
        let duration = |deviation| {
            planned(&limits(2, jerk), Path::polyline(&CORNER, deviation).unwrap(), |_| {}).unwrap().duration()
        };
        let motion = plan(&[INSIDE_THE_CORNER], jerk, Path::polyline(&CORNER, 0.2).unwrap()).unwrap();
        sampled_clearance(&motion, &[INSIDE_THE_CORNER]);
        // The post leaves 0.076 at the corner.
        assert!(duration(0.2) < motion.duration() && motion.duration() < duration(0.04), "{}", motion.explanation());
    }
}

#[test]
fn an_obstacle_that_is_out_of_the_way_changes_nothing() {
    for path in [Path::polyline(&CORNER, 0.2), Path::spline(&CORNER), Path::free(&CORNER)].map(Result::unwrap) {
        let blind = planned(&limits(2, 20.0), path.clone(), |_| {}).unwrap();
        assert!(blind.clearance().is_none());
        assert_eq!(plan(&[([0.0, 1.0], 0.1)], 20.0, path).unwrap().trajectory(), blind.trajectory());
    }
}

#[test]
fn a_free_path_falls_back_on_its_straight_lines() {
    // Curves through the corner swing out on one leg or both.
    let posts = [([0.6, -0.16], 0.1), ([1.16, 0.4], 0.1)];
    sampled_clearance(&plan(&posts, 20.0, Path::free(&CORNER).unwrap()).unwrap(), &posts);
    let blocked = plan(&[([0.5, 0.0], 0.1)], 20.0, Path::free(&CORNER[..2]).unwrap()).unwrap_err();
    assert!(blocked.to_string().contains("35% of the way from waypoint 1 to 2; no way round"), "{blocked}");
}

#[test]
fn each_planner_keeps_clear_or_refuses() {
    for planner in [Planner::Reach, Planner::Smooth, Planner::Direct, Planner::Blend, Planner::Scaling] {
        let (arm, path) = (among(&[INSIDE_THE_CORNER], 0.005), Path::polyline(&CORNER, 0.2).unwrap());
        let motion = planned_for(arm, &limits(2, f64::INFINITY), path, |options| options.planner = Some(planner));
        assert!(sampled_clearance(&motion.unwrap(), &[INSIDE_THE_CORNER]) >= 0.005 - 1e-9, "{planner}");
    }
}

#[test]
fn a_tool_path_gives_up_the_room_that_is_not_clear() {
    let motion = |deviation: f64| {
        let mut route = ToolRoute::new(
            ToolPath::lines(&CORNER.map(|[x, y]| Isometry3::translation(x, y, 0.0))).unwrap(),
            vec![0.0; 2],
        );
        (route.max_deviation, route.with_orientation) = (deviation, false);
        let problem = Problem::new(among(&[INSIDE_THE_CORNER], 0.0), limits(2, f64::INFINITY), route).unwrap();
        judged(solve(&problem.with_options(Options::default()).unwrap()).unwrap())
    };
    let wide = motion(0.2);
    sampled_clearance(&wide, &[INSIDE_THE_CORNER]);
    assert!(wide.duration() < 0.95 * motion(0.0).duration(), "{}", wide.explanation());
}

#[test]
fn a_change_under_way_keeps_the_scene() {
    let posts = [INSIDE_THE_CORNER, ([0.0, 0.5], 0.1)];
    let motion = plan(&posts, 20.0, Path::polyline(&CORNER, 0.2).unwrap()).unwrap();
    let slower = limits(2, 20.0).with_velocity(0.4).unwrap();
    let stopped = motion.stop_at(1.0).unwrap();
    for changed in [
        stopped.change_speed_at(3.0, 0.5),
        motion.change_limits_at(0.8, slower),
        motion.change_waypoints_at(0.3, &[[0.5, -1.0]]),
    ] {
        sampled_clearance(&changed.unwrap(), &posts);
    }
    let through_a_post = stopped.change_waypoints_at(0.0, &[[0.0, 1.0]]).unwrap_err();
    assert_eq!(through_a_post.diagnosis().cause, Cause::Contact, "{through_a_post}");
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn a_clear_polyline_always_plans_and_is_no_slower_than_with_stops(seed: u64) {
        let mut draw = Draw::new(seed);
        let (count, jerk) = (draw.count(3, 6), draw.one_of(&[f64::INFINITY, 20.0]));
        let points = draw.waypoints(count, 2, 1.0);
        // Each post is as thick as the lines leave room for, less a gap of a micrometre to a centimetre.
        let post = |_| {
            let place = draw.vector(2, 1.0);
            let radius = distance_to_polyline(&place, &points) - BALL - draw.magnitude(1e-6, 1e-2);
            (radius > 0.0).then(|| ([place[0], place[1]], radius))
        };
        let posts: Vec<Post> = (0..12).filter_map(post).collect();
        let motion = plan(&posts, jerk, Path::polyline(&points, draw.magnitude(0.01, 0.3)).unwrap()).unwrap();
        sampled_clearance(&motion, &posts);
        let stopping = planned(&limits(2, jerk), Path::polyline(&points, 0.0).unwrap(), |_| {}).unwrap();
        prop_assert!(motion.duration() <= stopping.duration());
    }
}
