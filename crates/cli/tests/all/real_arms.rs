//! Uncertain loads, scales, the tool and the path, through the command.

use crate::command::Folder;

const PATH: &str = "[path]\nwaypoints = [[0, 0], [1, 0.4], [0.6, 1.2]]\n";

fn job(robot: &str, limits: &str, path: &str) -> String {
    format!("[robot]\nmodel = 'two_link'\n{robot}\n[limits]\n{limits}\n{PATH}{path}")
}

#[test]
fn a_scale_in_the_job_and_on_the_command_line_multiply() {
    let folder = Folder::with(&[(
        "job.toml",
        "limits = { acceleration = 8, scale.acceleration = 0.5 }\npath.waypoints = [[0], [1]]",
    )]);
    let planned =
        folder.run(&["plan", "job.toml", "--json", "--scale", "acceleration=0.25,jerk=0.5"]).expect(0, "no jerk limit");
    assert!((planned.json()["duration"].as_f64().unwrap() - 2.0).abs() < 1e-4);
    for (flag, message) in
        [("0.25", "name the limit"), ("velocity=25", "at most 1"), ("position=0.5", "the limits are velocity")]
    {
        folder.run(&["plan", "job.toml", "--scale", flag]).expect(2, message);
    }
}

#[test]
fn malformed_ranges_and_scales_are_refused() {
    for (robot, limits, message) in [
        ("mass_tolerance = 10", "", "10% is 0.1"),
        ("payload.mass = { min = 3, max = 1 }", "", "above its `max`"),
        ("payload.mass = [0, 3]", "", "{ min = …, max = … }"),
        ("payload = { mass = 1, center_tolerance = 20 }", "", "in metres"),
        ("", "scale = 0.5", "must name each limit"),
        ("", "scale.velocity = 0", "above 0 and at most 1"),
        ("", "tool_speed = -1", "above zero"),
    ] {
        Folder::with(&[("job.toml", &job(robot, limits, ""))]).run(&["plan", "job.toml"]).expect(2, message);
    }
}

#[test]
fn check_names_the_load_and_the_tool_that_pass_a_limit() {
    let torque = "torque = [30, 10]";
    let folder = Folder::with(&[
        ("plain.toml", &job("payload.mass = 0.2", torque, "")),
        ("loaded.toml", &job("payload.mass = { min = 0, max = 0.5 }", torque, "")),
        ("slow.toml", &job("", "tool_speed = 0.25", "")),
    ]);
    folder.run(&["plan", "plain.toml", "-o", "a.json"]).expect(0, "");
    let found = folder
        .run(&["check", "loaded.toml", "a.json", "--json", "-o", "cured.json"])
        .expect(1, "with a payload of 0.5 kg");
    assert_eq!(found.json()["worst"]["load"], "a payload of 0.5 kg");
    folder.run(&["check", "loaded.toml", "cured.json"]).expect(0, "");
    folder.run(&["check", "slow.toml", "a.json"]).expect(1, "the tool speed of the tip reaches");
}

#[test]
fn the_path_is_checked_on_request_also_as_a_controller_rebuilds_it() {
    let with = |path: &str| job("", "torque = [30, 10]\nacceleration = 4\ntool_speed = 0.5", path);
    let [wide, narrow] =
        [0.05, 0.02].map(|deviation| with(&format!("shape = 'polyline'\nmax_deviation = {deviation}")));
    let folder = Folder::with(&[("wide.toml", &wide), ("narrow.toml", &narrow), ("spline.toml", &with(""))]);
    let peaks = &folder
        .run(&["plan", "wide.toml", "-o", "wide.yaml", "-o", "wide.html", "--json"])
        .expect(0, "")
        .json()["peaks"];
    assert!(
        ["tool_speed", "deviation"].iter().all(|key| (0.9..=1.0).contains(&peaks[key]["share"].as_f64().unwrap())),
        "{peaks}"
    );
    assert!(
        ["RMS torque", "<th>tool speed</th>", "<th>deviation</th>"]
            .iter()
            .all(|it| folder.read("wide.html").contains(it))
    );

    assert!(!folder.run(&["check", "wide.toml", "wide.yaml", "--path"]).expect(0, "").stdout.contains("the path"));
    assert!(folder.run(&["check", "narrow.toml", "wide.yaml"]).expect(0, "").stdout.contains("unchecked the path"));
    folder.run(&["check", "narrow.toml", "wide.yaml", "--path"]).expect(1, "no uniform slow-down");
    folder.run(&["check", "narrow.toml", "wide.yaml", "--path", "--path-tolerance", "0.031"]).expect(0, "");
    folder.run(&["plan", "spline.toml", "-o", "spline.yaml"]).expect(0, "");
    folder.run(&["check", "spline.toml", "spline.yaml", "--path"]).expect(0, "");
    folder.run(&["check", "spline.toml", "wide.yaml", "--path"]).expect(1, "of the arm");
}

#[test]
fn a_start_speed_that_the_trajectory_lacks_is_a_violation() {
    let folder = Folder::with(&[
        ("job.toml", "limits.velocity = 2\npath = { waypoints = [[0], [1]], start_speed = 0.5 }"),
        ("a.csv", "time,a,a_velocity\n0,0,0.4\n1,1,0\n"),
    ]);
    folder.run(&["check", "job.toml", "a.csv"]).expect(1, "0.1 rad/s from what is asked for at the start");
}
