use kinetempo::kinematics::{Branch, Puma};
use kinetempo::nalgebra::{Isometry3, Translation3, Vector3};
use kinetempo::{Error, Job, Motion, Options, Quantity, Robot, ToolFault, ToolPath, ToolRoute};
use kinetempo_testing::{Draw, close, distance_to_polyline, judge, seeded};
use proptest::prelude::*;

use crate::planning::limits;
use crate::work::fixture;

/// The tip's position at 501 even times.
fn tips(robot: &Robot, motion: &Motion) -> Vec<Vector3<f64>> {
    let tip = |step| robot.chain().unwrap().forward(&motion.at(motion.duration() * f64::from(step) / 500.0).position);
    (0..=500).map(|step| tip(step).unwrap().translation.vector).collect()
}

fn off_the_lines(robot: &Robot, motion: &Motion, poses: &[Isometry3<f64>]) -> f64 {
    let corners: Vec<Vec<f64>> = poses.iter().map(|pose| pose.translation.vector.as_slice().to_vec()).collect();
    tips(robot, motion).iter().map(|tip| distance_to_polyline(tip.as_slice(), &corners)).fold(0.0, f64::max)
}

fn planar(keys: &str) -> (Job, Result<Motion, Error>) {
    let text = format!(
        "robot.model = 'two_link'\nlimits = {{ torque = inf, velocity = 2, acceleration = 5 }}\n[path]\n{keys}"
    );
    let job = Job::parse(&text, "job.toml").unwrap();
    (job.clone(), kinetempo::plan_job(&job))
}

#[test]
fn the_tool_keeps_its_speed_on_an_arc_under_torque_and_jerk_limits() {
    for jerk in ["inf", "100"] {
        let text = format!(
            "robot.model = 'two_link'\nlimits = {{ torque = [14, 4], jerk = {jerk}, tool_speed = 0.2 }}
            path = {{ poses = [[0.7, 0, 0], [0.5, 0.2, 0], [0.3, 0, 0]], moves = ['arc'], start = [0.8, -1.6] }}"
        );
        let job = Job::parse(&text, "job.toml").unwrap();
        let motion = kinetempo::plan_job(&job).unwrap();
        let tips = tips(job.robot(), &motion);
        assert!(tips.iter().all(|tip| ((tip - Vector3::x() * 0.5).norm() - 0.2).abs() <= 1e-5));
        let fastest =
            tips.windows(2).map(|pair| (pair[1] - pair[0]).norm() * 500.0 / motion.duration()).fold(0.0, f64::max);
        assert!((0.198..=0.2).contains(&fastest), "{fastest}");
        assert!(judge(&motion, job.limits(), job.robot().dynamics(), 500).is_safe(job.limits()));
    }
}

#[test]
fn a_pose_out_of_reach_is_named_or_else_projected() {
    let keys = "poses = [[0.5, -0.5, 0], [0.6, -0.3, 0], [1.4, 0, 0], [0.6, 0.3, 0]]\nstart = [0, -1.57]\n";
    let error = planar(keys).1.unwrap_err();
    assert!(matches!(error, Error::Tool { fault: ToolFault::OutOfReach, .. }) && error.to_string().contains("pose 3"));
    let (job, motion) = planar(&format!("{keys}out_of_reach = 'project'"));
    let motion = motion.unwrap();
    assert!(close(tips(job.robot(), &motion).iter().map(Vector3::norm).fold(0.0, f64::max), 1.0, 1e-9));
    assert!(motion.duration() < 5.0 && motion.pieces() < 2000, "{} s, {} pieces", motion.duration(), motion.pieces());
}

#[test]
fn the_elbow_changes_its_branch_at_full_reach_only_on_request() {
    let keys = "poses = [[0.5, 0, 0], [1, 0, 0], [0.5, 0, 0]]\nstart = [1.0472, -2.0944]\n";
    let [kept, changed] = ["", "change_branch_at = [2]"].map(|more| planar(&format!("{keys}{more}")).1.unwrap());
    assert!(
        close(kept.at(f64::MAX).position[1], -2.0944, 1e-4) && close(changed.at(f64::MAX).position[1], 2.0944, 1e-4)
    );
    assert!(changed.at(changed.waypoint_times()[1]).velocity[1] > 1.9);
}

#[test]
fn a_redundant_arm_follows_a_prescribed_joint() {
    let (robot, start) = (Robot::puma560(), vec![0.0, -0.6, 0.9, 0.0, 0.8, 0.0]);
    let first = robot.chain().unwrap().forward(&start).unwrap();
    let poses = [first, Translation3::new(0.1, 0.2, -0.1) * first];
    let mut route = ToolRoute::new(ToolPath::lines(&poses).unwrap(), start);
    (route.with_orientation, route.prescribed) = (false, vec![(4, vec![0.8, -0.5])]);
    let motion = kinetempo::plan_tool_path(&robot, &limits(6), &route, &Options::default()).unwrap();
    assert!(close(motion.at(f64::MAX).position[4], -0.5, 1e-9) && off_the_lines(&robot, &motion, &poses) <= 1e-5);
}

#[test]
fn lloyds_experiments_take_no_longer_by_default_and_keep_torque_limits() {
    for name in ["leaving_the_workspace", "out_and_back", "triple_singularity"] {
        let mut job = fixture(&format!("papers/lloyd/{name}.toml"));
        let own = kinetempo::plan_job(&job).unwrap();
        job.options_mut().planner = None;
        assert!(kinetempo::plan_job(&job).unwrap().duration() < 1.01 * own.duration(), "{name}");

        let Some(kinetempo::io::Route::Tool(route)) = job.route() else { panic!("the job has poses") };
        let weak = job.limits().clone().with_torque([8.0, 47.0, 9.0, 1.0, 1.0, 1.0]).unwrap();
        let motion = kinetempo::plan_tool_path(job.robot(), &weak, route, job.options()).unwrap();
        assert!(judge(&motion, &weak, job.robot().dynamics(), 500).is_safe(&weak), "{name}");
        assert!((0..6).any(|joint| motion.peak_share(Quantity::Torque, joint) > Some(0.99)), "{name}");
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_line_past_a_singularity_is_followed_unless_it_leaves_the_workspace(seed: u64, closed_form: bool) {
        let (robot, limits) = (Robot::puma560(), limits(6));
        let (start, poses) = Draw::new(seed).line_past_singularity(robot.chain().unwrap());
        let mut route = ToolRoute::new(ToolPath::lines(&poses).unwrap(), start);
        let (puma, branch) = (Puma::of(robot.chain().unwrap()).unwrap(), Branch::all().next().unwrap());
        let within_reach = (0..=1000).all(|step| puma.inverse(&route.path.pose(route.path.length() * f64::from(step) / 1e3), branch, &[0.0; 6]).is_ok());
        route.project = closed_form && within_reach;
        match kinetempo::plan_tool_path(&robot, &limits, &route, &Options::default()) {
            Ok(motion) => prop_assert!(off_the_lines(&robot, &motion, &poses) <= 1e-5 && motion.duration() < 20.0),
            Err(error) => prop_assert!(!within_reach && matches!(error, Error::Tool { .. }), "{error}"),
        }
    }
}

#[test]
fn a_start_off_the_first_pose_names_the_furthest_joint_and_a_scalar_first_quaternion() {
    use kinetempo::nalgebra::{Quaternion, UnitQuaternion};
    let (robot, at) = (Robot::puma560(), [0.2, -0.6, 0.9, 0.3, 0.8, -0.4]);
    let told = |pose, start: [f64; 6]| {
        let route = ToolRoute::new(ToolPath::lines(&[pose]).unwrap(), start.to_vec());
        let planned = kinetempo::plan_tool_path(&robot, &robot.limits(), &route, &Options::default());
        planned.map_or_else(|error| error.to_string(), |motion| motion.warnings().concat())
    };
    let mut pose = robot.chain().unwrap().forward(&at).unwrap();
    let far = told(pose, [0.21, -0.6, 0.9, 0.3, 0.8, 0.3]);
    assert!(
        far.contains(&format!("{} at -0.4 rad, not 0.3 rad", robot.axes()[5].name())) && !far.contains("qw"),
        "{far}"
    );
    let right = pose.rotation;
    pose.rotation = UnitQuaternion::new_normalize(Quaternion::new(right.k, right.w, right.i, right.j));
    assert!(told(pose, at).contains("qw, qx, qy, qz"), "{}", told(pose, at));
}
