//! Data that has names is never read by order.

use kinetempo_io::{Job, Route};

use crate::folder::{Folder, assert_refused, tree};

const ROBOT: &str = "robot.file = 'arm.urdf'\n";

/// The rows of every table here, for the pan, the lift and the elbow.
const RIGHT: [[f64; 3]; 2] = [[0.1, 0.2, 0.3], [0.4, 0.5, 0.6]];

/// Those rows with the elbow first, as `/joint_states` sorts them.
const SORTED: &str = "0.3,0.2,0.1\n0.6,0.5,0.4\n";

const ECHO: &str = "\
%time,field.header.seq,field.header.frame_id,field.name0,field.name1,field.name2,field.name3,\
field.position0,field.position1,field.position2,field.position3,\
field.velocity0,field.velocity1,field.velocity2,field.velocity3
1,7,,elbow_joint,finger,shoulder_lift_joint,shoulder_pan_joint,0.3,0,0.2,0.1,0.03,0,0.02,0.01
2,8,,elbow_joint,finger,shoulder_lift_joint,shoulder_pan_joint,0.6,0,0.5,0.4,0,0,0,0
";

fn folder(table: &str) -> Folder {
    let arm = ["shoulder_pan_joint revolute base a", "shoulder_lift_joint revolute a b", "elbow_joint revolute b c"];
    Folder::with(&[("arm.urdf", &tree(&arm)), ("t.csv", table)])
}

fn job(table: &str, robot: &str, keys: &str) -> Result<Job, String> {
    folder(table).job(&format!("{robot}[path]\nwaypoints = 't.csv'\n{keys}"))
}

#[track_caller]
fn rows(job: Result<Job, String>) -> Vec<Vec<f64>> {
    let Some(Route::Joints { waypoints, .. }) = job.unwrap().route().cloned() else { panic!("no waypoints") };
    waypoints
}

fn headed(pattern: &str) -> String {
    ["elbow", "shoulder_lift", "shoulder_pan"].map(|joint| pattern.replace('*', joint)).join(",")
}

#[test]
fn words_around_a_joint_s_name_do_not_hide_it() {
    let plain = ["*_joint_pos", "pos_*_joint", "*_joint.position", "*_JOINT POS", "*", "*_pos (rad)"];
    let doubtful = ["/joint_states/*_joint/position", "ur5_*_joint", "q_*", "*JointAngle"];
    for pattern in plain.into_iter().chain(doubtful) {
        let table = format!("{}\n{SORTED}", headed(pattern));
        assert_eq!(rows(job(&table, ROBOT, "")), RIGHT, "{pattern}");
        assert_eq!(job(&table, ROBOT, "").unwrap().warnings().is_empty(), plain.contains(&pattern), "{pattern}");

        let log = format!("time (s),{}\n0,0.3,0.2,0.1\n1,0.6,0.5,0.4\n", headed(pattern));
        let (_, motion) = folder(&log).for_check(ROBOT, "t.csv").unwrap();
        assert_eq!(motion.derivative(0, 0.0).collect::<Vec<_>>(), RIGHT[0], "{pattern}");
    }
}

#[test]
fn a_log_s_rates_are_no_waypoints() {
    let table = format!("{},{}\n9,9,9,0.3,0.2,0.1\n9,9,9,0.6,0.5,0.4\n", headed("*_joint_vel"), headed("*_joint_pos"));
    assert_eq!(rows(job(&table, ROBOT, "")), RIGHT);
    assert_eq!(rows(job(&table, "", ""))[0], [0.3, 0.2, 0.1]);
    assert_refused(job(&format!("{}\n{SORTED}", headed("*_joint_vel")), ROBOT, ""), "no column holds joint positions");
}

#[test]
fn headings_that_contradict_the_order_are_refused() {
    for header in ["elbow,lift,pan", "elbow_angle,second,third", "a,pan,c"] {
        assert_refused(job(&format!("{header}\n{SORTED}"), ROBOT, ""), "but stands in the place of");
        let log = format!("time (s),{header}\n0,0,0,0\n1,1,1,1\n");
        assert_refused(folder(&log).for_check(ROBOT, "t.csv"), "but stands in the place of");
    }
}

#[test]
fn headings_that_agree_with_the_order_or_say_nothing_are_read_by_it() {
    for header in
        ["pan,lift,elbow", "base,shoulder,elbow", "a,b,c", "q0,q1,q2", "A1,A2,A3", "v1,v2,v3", "j1_pos,j2_pos,j3_pos"]
    {
        assert_eq!(rows(job(&format!("{header}\n0.1,0.2,0.3\n0.4,0.5,0.6\n"), ROBOT, "")), RIGHT, "{header}");
    }
    assert_eq!(rows(job(&format!("j3_pos,j2_pos,j1_pos\n{SORTED}"), ROBOT, "")), RIGHT);

    let numbered = folder("joint0_pos,joint1_pos\n0.1,0.2\n");
    numbered.write("arm.urdf", &tree(&["joint1 revolute base a", "joint2 revolute a b"]));
    assert_eq!(numbered.waypoints(&format!("{ROBOT}path.waypoints = 't.csv'")).unwrap(), [[0.1, 0.2]]);
}

#[test]
fn name_columns_say_whose_the_values_are() {
    for keys in
        ["", "columns = 'field.position'", "columns = ['field.position3', 'field.position2', 'field.position0']"]
    {
        assert_eq!(rows(job(ECHO, ROBOT, keys)), RIGHT, "{keys}");
    }
    let names = "elbow_joint,shoulder_lift_joint,shoulder_pan_joint";
    for (header, names) in [
        ("name[0],name[1],name[2],position[0],position[1],position[2]", names.to_owned()),
        ("name0,name1,name2,position0,position1,position2", names.replace("_joint", "")),
        ("Joint_Names.1,Joint_Names.2,Joint_Names.3,q1,q2,q3", names.to_owned()),
        ("name,position_0,position_1,position_2", format!("\"['{}']\"", names.replace(',', "', '"))),
    ] {
        let table = format!("{header}\n{names},0.3,0.2,0.1\n{names},0.6,0.5,0.4\n");
        assert_eq!(rows(job(&table, ROBOT, "")), RIGHT, "{header}");
        assert!(job(&table, "", "").unwrap().limits().axes()[0].name().starts_with("elbow"));
    }
}

#[test]
fn a_check_reads_name_columns_too() {
    let keys = format!("{ROBOT}check = {{ positions = 'field.position', velocities = 'field.velocity' }}");
    let narrow = "time (s),name0,name1,name2,position0,position1,position2,velocity0,velocity1,velocity2\n\
        1,elbow_joint,shoulder_lift_joint,shoulder_pan_joint,0.3,0.2,0.1,0.03,0.02,0.01\n\
        2,elbow_joint,shoulder_lift_joint,shoulder_pan_joint,0.6,0.5,0.4,0,0,0\n";
    for (log, job) in [(ECHO, keys.as_str()), (narrow, ROBOT)] {
        let (_, motion) = folder(log).for_check(job, "t.csv").unwrap();
        let start: Vec<f64> = (0..2).flat_map(|order| motion.derivative(order, 0.0)).collect();
        assert!(kinetempo_testing::distance(&start, &[0.1, 0.2, 0.3, 0.01, 0.02, 0.03]) < 1e-12, "{start:?}");
    }
}

#[test]
fn names_in_cells_that_cannot_be_followed_are_refused() {
    let reordered = ECHO.replace("2,8,,elbow_joint,finger", "2,8,,finger,elbow_joint");
    assert_refused(job(&reordered, ROBOT, ""), "t.csv:3: the row names other joints");
    let listed = "columns = ['field.position0', 'field.position2', 'field.position3']";
    assert_refused(job(ECHO, ROBOT, listed), "it seems to be `elbow_joint`");
    assert_refused(job(&ECHO.replace("elbow_joint", "knee"), ROBOT, ""), "but not `elbow_joint`");
    let short = "name1,name2,position0,position1,position2\nshoulder_pan_joint,shoulder_lift_joint,0.3,0.1,0.2\n";
    for keys in ["", "columns = 'position'"] {
        assert_refused(job(short, ROBOT, keys), "it is not clear which values are theirs");
    }
    let headless = "elbow_joint,shoulder_lift_joint,shoulder_pan_joint,0.3,0.2,0.1\n";
    assert_refused(job(headless, ROBOT, ""), "it is not clear which values are theirs");
}

#[test]
fn lists_of_limits_follow_waypoints_with_longer_headings() {
    let folder = folder("lift_pos,pan_pos\n0,0\n1,2\n");
    folder.write("log.csv", "time (s),pan,lift\n0,0,0\n1,2,1\n");
    let (_, motion) = folder.for_check("limits.velocity = [1, 2]\npath.waypoints = 't.csv'", "log.csv").unwrap();
    assert_eq!(motion.derivative(0, 1.0).collect::<Vec<_>>(), [1.0, 2.0]);
}

#[test]
fn a_waypoint_table_s_other_columns_are_never_dropped_in_silence() {
    let with = |heading: &str| format!("{},{heading}\n0.3,0.2,0.1,1\n0.6,0.5,0.4,1\n", headed("*_joint"));
    for heading in ["speed", "Feed (mm/min)", "tool_sped", "blend radius", "elbow_joint_max_velocity", "ACCEL"] {
        assert_refused(job(&with(heading), ROBOT, ""), "could state a limit");
    }
    for heading in ["gripper", "elbow_joint_velocity", "actual_speed"] {
        assert!(job(&with(heading), ROBOT, "").unwrap().warnings()[0].contains("are not read"), "{heading}");
    }
    assert!(job(&with("note: speed"), ROBOT, "").unwrap().warnings().is_empty());
    assert_refused(job(&with("Speed"), "", ""), "could state a limit");
    assert!(job(&with("radius"), "", "").unwrap().warnings()[0].contains("is read as a joint"));
    let picked = job(&with("speed"), "", "columns = ['elbow_joint']").unwrap();
    assert!(picked.warnings()[0].contains("is not among `columns`"));
}

#[test]
fn keys_that_stay_in_si_units_beside_degrees_are_warned_of() {
    let warnings = |header: &str, keys: &str| {
        job(&format!("{header}\n0,0\n10,10\n"), "", &format!("shape = 'polyline'\n{keys}"))
            .unwrap()
            .warnings()
            .join("\n")
    };
    for (header, keys, said) in [
        ("a,b", "angle_unit = 'deg'\nmax_deviation = 1.0", "`path.max_deviation` is read in radians"),
        ("a (deg),b (deg)", "max_deviation = 1.0", "`path.max_deviation` is read in radians"),
        ("a,b", "length_unit = 'mm'\nmax_deviation = 1.0", "`path.max_deviation` is read in metres"),
        ("a,b", "angle_unit = 'deg'\nstart_velocity = [2, 2]", "`path.start_velocity` is read in radians"),
        ("a,b", "angle_unit = 'deg'\n[limits]\nvelocity = [2, 180]", "`limits.velocity` is read in radians"),
        ("a,b", "angle_unit = 'deg'\n[limits]\nposition = { max = 170 }", "`limits.position` is read in radians"),
    ] {
        assert!(warnings(header, keys).contains(said), "{keys}");
    }
    for keys in ["max_deviation = 1.0", "angle_unit = 'deg'\nmax_deviation = 0\n[limits]\nvelocity = [3, inf]"] {
        assert_eq!(warnings("a,b", keys), "");
    }
}
