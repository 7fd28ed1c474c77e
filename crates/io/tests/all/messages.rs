use crate::folder::{Folder, assert_refused, tree};

/// Each of these moves `b` from 0 to 0.5 and `a` from 1 to 2, in 1.5 s.
const PLAIN: &str = "{joint_names: [b, a], points: [
  {positions: [0, 1], velocities: [0, 0], time_from_start: {sec: 0, nanosec: 0}},
  {positions: [0.5, 2], velocities: [0, 0], time_from_start: {sec: 1, nanosec: 500000000}}]}";

const ROS_1_DUMP: &str = "\
!!python/object/new:moveit_msgs.msg._RobotTrajectory.RobotTrajectory
state:
- !!python/object/new:trajectory_msgs.msg._JointTrajectory.JointTrajectory
  state:
  - &header !!python/object/new:std_msgs.msg._Header.Header
    state: [0, !!python/object/new:genpy.rostime.Time {state: [0, 0]}, world]
  - [b, !!python/unicode a]
  - - !!python/object/new:trajectory_msgs.msg._JointTrajectoryPoint.JointTrajectoryPoint
      state:
      - !!python/tuple [0.0, 1.0]
      - &rest !!python/tuple [0.0, 0.0]
      - !!python/tuple []
      - !!python/tuple []
      - !!python/object/new:genpy.rostime.Duration {state: [0, 0]}
    - !!python/object/new:trajectory_msgs.msg._JointTrajectoryPoint.JointTrajectoryPoint
      state:
      - - !!python/object/apply:numpy.core.multiarray.scalar
          - !!python/object/apply:numpy.dtype {args: [f8, false, true], state: !!python/tuple [3, <, null]}
          - !!binary |
            AAAAAAAA4D8=
        - 2.0
      - *rest
      - []
      - []
      - !!python/object/new:genpy.rostime.Duration {state: [1, 500000000]}
- !!python/object/new:trajectory_msgs.msg._MultiDOFJointTrajectory.MultiDOFJointTrajectory
  state: [*header, [], []]
";

const ROS_2_DUMP: &str = "\
!!python/object/new:trajectory_msgs.msg._joint_trajectory.JointTrajectory
state: !!python/tuple
- null
- _joint_names: [b, a]
  _points:
  - !!python/object/new:trajectory_msgs.msg._joint_trajectory_point.JointTrajectoryPoint
    state: !!python/tuple
    - null
    - _check_fields: false
      _effort: !!python/object/apply:array.array [d, []]
      _positions: !!python/object/apply:array.array [d, [0.0, 1.0]]
      _velocities: [0.0, 0.0]
      _time_from_start: !!python/object/apply:collections.OrderedDict [[[sec, 0], [nanosec, 0]]]
  - positions: !!python/object/apply:array.array [d, [0.5, 2.0]]
    velocities: [0.0, 0.0]
    time_from_start: !!python/object:builtin_interfaces.msg._duration.Duration {_sec: 1, _nanosec: 500000000}
";

const JOB: &str = "robot.file = 'arm.urdf'\npath.waypoints = 'plan.yaml'\n";

fn folder(message: &str) -> Folder {
    Folder::with(&[("arm.urdf", &tree(&["a revolute base u", "b revolute u f"])), ("plan.yaml", message)])
}

fn displayed(trajectories: &str) -> String {
    format!("{{trajectory: [{trajectories}], trajectory_start: {{multi_dof_joint_state: {{joint_names: [world]}}}}}}")
}

#[test]
fn every_form_of_a_plan_gives_the_same_waypoints_and_motion() {
    let robot_trajectory = format!("{{joint_trajectory: {PLAIN}, multi_dof_joint_trajectory: {{joint_names: []}}}}");
    for message in [PLAIN, &robot_trajectory, &displayed(&robot_trajectory), ROS_1_DUMP, ROS_2_DUMP] {
        assert_eq!(folder(message).waypoints(JOB).unwrap(), [[1.0, 0.0], [2.0, 0.5]], "{message}");
        let (_, motion) = folder(message).for_check(JOB, "plan.yaml").unwrap();
        assert_eq!(motion.duration(), 1.5);
        // A cubic from rest to rest peaks at 1.5 times its mean speed.
        assert!(motion.derivative(1, 0.75).zip([1.0, 0.5]).all(|(found, wanted)| (found - wanted).abs() < 1e-12));
    }
}

#[test]
fn waypoints_need_no_times_and_may_have_other_joints_that_stand_still() {
    let message =
        |last: f64| format!("{{joint_names: [a, c, b], points: [positions: [1, 0, 2], positions: [3, {last}, 4]]}}");
    assert_eq!(folder(&message(0.0)).waypoints(JOB).unwrap(), [[1.0, 2.0], [3.0, 4.0]]);
    assert_refused(folder(&message(0.1)).waypoints(JOB), "also moves `c`");
    assert_eq!(folder(&message(0.1)).waypoints("path.waypoints = 'plan.yaml'").unwrap()[1], [3.0, 0.1, 4.0]);
}

#[test]
fn a_doubtful_plan_is_refused() {
    let driving = "{joint_names: [base], points: [transforms: [x: 0], transforms: [x: 1]]}";
    let faults = [
        (displayed(&format!("{PLAIN}, {PLAIN}")), "several trajectories"),
        (format!("{{joint_trajectory: {PLAIN}, multi_dof_joint_trajectory: {driving}}}"), "fixed base"),
        (PLAIN.replace("[b, a]", "[b, c]"), "lacks `a`"),
        (PLAIN.replace("[b, a]", "[a, a]"), "named twice"),
        (ROS_1_DUMP.replace("- 2.0", "- !!python/object/apply:math.sqrt [4.0]"), "a Python sqrt"),
        (ROS_1_DUMP.replace("f8", "i8"), "a Python scalar"),
        (ROS_1_DUMP.replace("- 2.0", "- !degrees 2.0"), "`!degrees`"),
        (format!("a: !!python/tuple {}", "[".repeat(100)), "YAML"),
    ];
    faults.into_iter().for_each(|(message, cause)| assert_refused(folder(&message).waypoints(JOB), cause));
    assert_refused(folder(PLAIN).waypoints(&format!("{JOB}path.angle_unit = 'deg'")), "radians and metres");
}

#[test]
fn a_mimic_joint_that_is_left_out_follows_its_leader() {
    let folder = folder(PLAIN);
    folder.write("arm.urdf", &tree(&["a revolute base u", "m revolute u v b", "b revolute v f"]));
    assert_eq!(folder.waypoints(JOB).unwrap(), [[1.0, 0.25, 0.0], [2.0, -0.75, 0.5]]);
    let (job, motion) = folder.for_check(JOB, "plan.yaml").unwrap();
    let halfway = [0, 1].map(|order| motion.derivative(order, 0.75).nth(1).unwrap());
    assert!((halfway[0] + 0.25).abs() < 1e-12 && (halfway[1] + 1.0).abs() < 1e-12, "{halfway:?}");
    assert!(job.warnings().is_empty(), "{:?}", job.warnings());
}
