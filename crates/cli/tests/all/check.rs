use crate::command::Folder;

/// 3t² − 2t³, whose velocity peaks at 1.5 half way between its two points.
const CUBIC: &str = "time,a,a_velocity\n0,0,0\n1,1,0\n";

#[test]
fn an_excess_between_points_is_found_and_cured() {
    let folder = Folder::with(&[("job.toml", "limits.velocity = 1.2"), ("a.csv", CUBIC)]);
    let found =
        folder.run(&["check", "job.toml", "a.csv", "-o", "cured.yaml", "--json"]).expect(1, "25% longer").json();
    assert!(found["certified"] == false && found["worst"]["quantity"] == "velocity" && found["worst"]["time"] == 0.5);
    assert!((found["slow_down"].as_f64().unwrap() - 1.25).abs() < 1e-4);
    folder.run(&["check", "job.toml", "cured.yaml"]).expect(0, "");
}

#[test]
fn what_no_slow_down_cures_writes_nothing() {
    let folder = Folder::with(&[("job.toml", "limits.acceleration = 9"), ("a.csv", "time,a\n0,0\n1,1\n")]);
    folder
        .run(&["check", "job.toml", "a.csv", "-o", "cured.json"])
        .expect(1, "lacks velocities")
        .expect(1, "no uniform");
    assert!(!folder.path("cured.json").exists());
}

#[test]
fn lists_of_limits_follow_the_waypoints_columns() {
    let job = "limits.velocity = [2, 0.1]\npath.waypoints = 'path.csv'";
    let swapped = "time,b,a,b_velocity,a_velocity\n0,0,0,0,0\n1,0,1,0,0\n";
    let folder = Folder::with(&[("job.toml", job), ("path.csv", "a,b\n0,0\n1,0\n"), ("a.csv", swapped)]);
    assert_eq!(folder.run(&["check", "job.toml", "a.csv", "--json"]).expect(0, "").json()["joints"][0], "a");
}

#[test]
fn what_is_not_checked_is_said() {
    let folder =
        Folder::with(&[("job.toml", "limits = { velocity = 2, tool_speed = 1 }"), ("none.toml", ""), ("a.csv", CUBIC)]);
    folder.run(&["check", "job.toml", "a.csv"]).expect(0, "`limits.tool_speed` is not checked");
    folder.run(&["check", "none.toml", "a.csv"]).expect(2, "no limits to check");
}
