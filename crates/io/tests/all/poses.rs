//! Poses in every form, frames, tools, and values for each move.

use std::f64::consts::FRAC_PI_2;

use kinetempo_io::{Route, ToolRoute};
use nalgebra::{Isometry3, UnitQuaternion, Vector3};

use crate::folder::{Folder, assert_refused};

/// The route of a PUMA's job with this table of poses, and more keys for its path.
fn route(table: &str, keys: &str) -> Result<ToolRoute, String> {
    let job =
        format!("robot.model = 'puma560'\n[path]\nstart = [0, -0.9, 3.2, 0, 0.8, 0]\nposes = 'poses.csv'\n{keys}");
    let job = Folder::with(&[("poses.csv", table)]).job(&job)?;
    let Some(Route::Tool(route)) = job.route() else { panic!("no poses") };
    Ok((**route).clone())
}

#[track_caller]
fn assert_first(route: Result<ToolRoute, String>, shift: [f64; 3], rotation: UnitQuaternion<f64>) {
    let pose = route.unwrap().path.poses()[0];
    assert!((pose.translation.vector - Vector3::from(shift)).norm() < 1e-9, "{pose}");
    assert!(pose.rotation.angle_to(&rotation) < 1e-7, "{pose}");
}

#[test]
fn every_form_of_one_orientation_reads_the_same() {
    // A quarter turn about x and then one about z take x to y, y to z and z to x: a third of a turn about (1, 1, 1).
    let third = 2.0 * std::f64::consts::FRAC_PI_3 / 3f64.sqrt();
    for (header, values) in [
        ("qx,qy,qz,qw", "0.5,0.5,0.5,0.5".to_owned()),
        ("roll,pitch,yaw", format!("{FRAC_PI_2},0,{FRAC_PI_2}")),
        ("yaw (deg),pitch (deg),roll (deg)", "90,0,90".to_owned()),
        ("rx,ry,rz", format!("{third},{third},{third}")),
    ] {
        let table = format!("x,y,z,{header}\n0.4,0.1,0.2,{values}\n0.5,0.1,0.2,{values}\n");
        assert_first(route(&table, ""), [0.4, 0.1, 0.2], UnitQuaternion::new(Vector3::repeat(third)));
    }
    let scalar_first = "x,y,z,qw,qx,qy,qz\n0.4,0.1,0.2,0.6,0.8,0,0\n0.5,0.1,0.2,0.6,0.8,0,0\n";
    assert_first(route(scalar_first, ""), [0.4, 0.1, 0.2], UnitQuaternion::new(Vector3::x() * 2.0 * 0.6f64.acos()));
}

#[test]
fn a_direction_is_that_of_the_free_axis() {
    let table = "x,y,z,i,j,k\n0.4,0.1,0.2,0,0.6,0.8\n0.5,0.1,0.2,0,0.8,0.6\n";
    for (axis, own) in [("z", Vector3::z()), ("x", Vector3::x()), ("-y", -Vector3::y())] {
        let route = route(table, &format!("free_axis = '{axis}'")).unwrap();
        assert!((route.path.poses()[1] * own - Vector3::new(0.0, 0.8, 0.6)).norm() < 1e-12, "{axis}");
    }
    assert_refused(route(table, ""), "free_axis");
}

#[test]
fn a_fourth_part_makes_a_quaternion_of_rx_ry_and_rz() {
    for (last, value, angle) in [("rw", 0.96, 2.0 * 0.28_f64.asin()), ("gripper", 0.5, 0.28)] {
        let table = format!("x,y,z,rx,ry,rz,{last}\n0.4,0,0,0,0,0.28,{value}\n0.5,0,0,0,0,0.28,{value}\n");
        assert!((route(&table, "").unwrap().path.poses()[1].rotation.angle() - angle).abs() < 1e-12, "{last}");
    }
}

#[test]
fn what_is_ambiguous_is_refused() {
    for (table, cause) in [
        ("x,y,z,a,b,c\n0.4,0,0,0,0,1\n0.5,0,0,0,0,1\n", "does not say how the orientation is written"),
        ("x,y,z,rx,ry\n0.4,0,0,0,0\n0.5,0,0,0,0\n", "only two of the columns rx, ry, rz"),
        ("0.4,0,0,0,0,1\n0.5,0,0,0,0,1\n", "could be angles, a rotation vector or a direction"),
        ("x,y,z,rx,ry,rz\n0.4,0,0,180,0,0\n0.5,0,0,180,0,0\n", "a rotation vector or Euler angles"),
        ("x,y,z,roll,pitch,yaw\n0.4,0,0,180,0,0\n0.5,0,0,180,0,0\n", "looks like degrees"),
        ("x,y,z,roll,pitch,yaw,rx,ry,rz\n0.4,0,0,0,0,0,0,0,0\n0.5,0,0,0,0,0,0,0,0\n", "keep one"),
        ("x (mm),y (mm),z (mm),tool_speed\n400,0,0,50\n500,0,0,50\n", "is in doubt"),
    ] {
        assert_refused(route(table, ""), cause);
    }
}

#[test]
fn poses_are_in_the_work_frame_and_of_the_tool() {
    let table = "x,y,z,qx,qy,qz,qw\n0.1,0,0,0,0,0,1\n0.2,0,0,0,0,0,1\n";
    let frame = "angle_unit = 'deg'\nframe = { xyz = [0.4, 0, 0.1], rpy = [0, 0, 90] }";
    assert_first(route(table, frame), [0.4, 0.1, 0.1], UnitQuaternion::new(Vector3::z() * FRAC_PI_2));

    let tip = |tool: &str| {
        let job = format!("[robot]\nmodel = 'two_link'\n{tool}\n[path]\nwaypoints = [[0, 0]]");
        Folder::with(&[]).job(&job).unwrap().robot().chain().unwrap().forward(&[FRAC_PI_2, 0.0]).unwrap()
    };
    let offset = tip("").inverse() * tip("tool = { xyz = [0.1, 0.2, 0], rotation_vector = [0, 0, 0.5] }");
    assert!(
        (offset.to_matrix() - Isometry3::new(Vector3::new(0.1, 0.2, 0.0), Vector3::z() * 0.5).to_matrix()).norm()
            < 1e-12
    );
}

#[test]
fn a_row_s_speed_and_deviation_are_those_of_the_move_to_it() {
    let table = "x,y,z,tool_speed (mm/min),max_deviation (mm)\n0.4,0,0,0,0\n0.5,0,0,6000,2\n0.5,0.1,0,600,0\n";
    let read = route(table, "").unwrap();
    assert!(kinetempo_testing::distance(&read.move_speeds, &[0.1, 0.01]) < 1e-15);
    assert_eq!(read.move_deviations, [0.002, 0.0]);
    assert_eq!(route(table, "max_deviation = [0.001, 0.001]").unwrap().move_deviations, [0.001, 0.0]);
    assert_refused(route(table, "max_deviation = [0.001]"), "one for each of the 2 moves");
}

fn with_column(heading: &str, first: &str, second: &str) -> String {
    format!("x,y,z,roll,pitch,yaw,{heading}\n0.4,0,0,0,0,0,{first}\n0.5,0,0,0,0,0,{second}\n")
}

#[test]
fn a_speed_is_read_under_its_usual_headings() {
    for (heading, value) in [
        ("speed (m/s)", "0.1"),
        ("TOOL_SPEED (MM/MIN)", "6000"),
        ("Tool Speed", "0.1"),
        ("Feed Rate [mm/min]", "6000"),
        ("F (mm/min)", "6000"),
        ("TCP_SPEED_MM_S", "100"),
        ("velocity cm/s", "10"),
    ] {
        for first in ["", "-", value] {
            let speeds = route(&with_column(heading, first, value), "").unwrap().move_speeds;
            assert!(speeds.len() == 1 && (speeds[0] - 0.1).abs() < 1e-15, "{heading}");
        }
    }
    let with_units = "x,y,z,feed\nmm,mm,mm,mm/s\n400,0,0,\n500,0,0,250\n";
    assert_eq!(route(with_units, "").unwrap().move_speeds, [0.25]);
    assert_eq!(route(&with_column("Deviation (mm)", "", "2"), "").unwrap().move_deviations, [0.002]);
    assert_refused(route(&format!("{}0.6,0,0,0,0,0,\n", with_column("tool_speed", "", "1")), ""), ":4: column");
}

#[test]
fn a_column_that_could_be_a_limit_is_refused_if_it_is_not_read() {
    for heading in ["feed", "speed"] {
        assert_refused(route(&with_column(heading, "1", "1"), ""), "is in doubt");
    }
    assert_refused(route(&with_column("feed (mm/s)", "", ""), ""), "is empty");
    assert_refused(route(&with_column("speed (%)", "1", "1"), ""), "has the unit `%`");
    assert_refused(route(&with_column("speed (m/s),tool_speed", "1,1", "1,1"), ""), "keep one");
    let headings = ["tool_sped", "toolspeeed", "Blend Radius (mm)", "max_devation", "accel", "F", "Vorschub (mm/min)"];
    for heading in headings {
        assert_refused(route(&with_column(heading, "1", "1"), ""), "could state a limit");
        assert_refused(route(&format!("x,y,z,{heading}\n0.4,0,0,1\n0.5,0,0,1\n"), ""), "could state a limit");
    }
    assert_refused(route(&with_column("zone", "fine", "z10"), ""), "could state a limit");
    for heading in ["note speed", "spindle_speed", "linear_velocity_x", "feedback"] {
        assert!(route(&with_column(heading, "1", "1"), "").unwrap().move_speeds.is_empty(), "{heading}");
    }
}

#[test]
fn the_letters_of_other_headings_decide_their_order() {
    let half_turn_about_x = UnitQuaternion::new(Vector3::x() * std::f64::consts::PI);
    for header in ["pz,py,px,ow,ox,oy,oz", "z,y,x,rw,rx,ry,rz", "Z_tcp,Y_tcp,X_tcp,rot.w,rot.x,rot.y,rot.z"] {
        let table = format!("{header}\n0.2,0.1,0.4,0,1,0,0\n0.2,0.1,0.5,0,1,0,0\n");
        assert_first(route(&table, ""), [0.4, 0.1, 0.2], half_turn_about_x);
    }
    assert_refused(route("x,y,z,w,a,b,c\n0.4,0,0,1,0,0,0\n0.5,0,0,1,0,0,0\n", ""), "scalar first");
}

#[test]
fn a_check_says_that_it_leaves_out_a_table_s_speeds() {
    let job = "robot.model = 'two_link'\nlimits.velocity = 1\npath = { start = [0, 1], poses = 'poses.csv' }";
    let read = |heading: &str, job: &str| {
        let files = [("poses.csv", &*with_column(heading, "", "1")), ("t.csv", "time (s),q1,q2\n0,0,0\n1,1,1\n")];
        Folder::with(&files).for_check(job, "t.csv").unwrap().0
    };
    assert_eq!(read("Speed (m/s)", job).unchecked(), ["path", "move_speeds"]);
    assert_eq!(read("tool_speed", &format!("{job}\nlimits.tool_speed = [1]")).unchecked(), ["path", "move_speeds"]);
    assert_eq!(read("label", job).unchecked(), ["path"]);
    assert!(read("tool_sped", job).warnings().iter().any(|warning| warning.contains("is not checked")));
}

#[test]
fn tolerances_stay_in_si_units_with_a_warning() {
    let job = "robot.model = 'puma560'\n[path]\nstart = [0, 0, 0, 0, 0, 0]\nposes = 'poses.csv'\n\
               max_deviation = 0.01\nrotation_tolerance = 0.1";
    let job = Folder::with(&[("poses.csv", "x_mm,y_mm,z_mm,roll,pitch,yaw\n400,0,0,0,0,0\n500,0,0,0,0,0\n")]).job(job);
    let job = job.unwrap();
    assert!(matches!(job.route(), Some(Route::Tool(route)) if route.max_deviation == 0.01));
    assert!(matches!(job.warnings(), [only] if only.contains("`path.max_deviation` is read in metres")));
}
