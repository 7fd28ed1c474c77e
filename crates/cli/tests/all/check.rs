use crate::command::Folder;

/// 3t² − 2t³, whose velocity peaks at 1.5 half way between its two points.
const CUBIC: &str = "time,a,a_velocity\n0,0,0\n1,1,0\n";

#[test]
fn an_excess_between_points_is_found_and_cured() {
    let folder = Folder::with(&[("job.toml", "limits.velocity = 1.2"), ("a.csv", CUBIC)]);
    let found =
        folder.run(&["check", "job.toml", "a.csv", "-o", "cured.yaml", "--json"]).expect(1, "25.1% longer").json();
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
    let said = folder.run(&["check", "job.toml", "a.csv"]).expect(0, "it is not checked").stdout;
    assert!(said.contains("unchecked tool_speed (no tool), position (no limit), acceleration (no limit)"), "{said}");
    folder.run(&["check", "none.toml", "a.csv"]).expect(2, "no limits to check");
}

/// At 1 rad/s, a step of one microsecond after 1,000 s that covers `step` radians.
fn late_short_step(offset: f64, step: f64) -> String {
    let rows = [(0, 0, -500.0, 0), (1000, 0, 0.0, 1), (1000, 1000, step, 1), (2000, 1000, 500.0 + step, 0)];
    rows.iter().fold("joint_names: [a]\npoints:\n".to_owned(), |text, (sec, nanosec, at, speed)| {
        let at = at + offset;
        format!("{text}- {{time_from_start: {{sec: {sec}, nanosec: {nanosec}}}, positions: [{at:?}], velocities: [{speed}]}}\n")
    })
}

#[test]
fn steps_are_whole_nanoseconds_however_late_they_come() {
    // The second covers the difference of the two times in 64 bits, and so accelerates at 0.015 rad/s².
    let [right, wrong] = [1e-6, 1_000.000_001 - 1000.0].map(|step| late_short_step(0.0, step));
    let folder =
        Folder::with(&[("job.toml", "limits.acceleration = 0.002"), ("right.yaml", &right), ("wrong.yaml", &wrong)]);
    assert_eq!(folder.run(&["check", "job.toml", "right.yaml"]).expect(0, "").stderr, "");
    folder.run(&["check", "job.toml", "wrong.yaml"]).expect(1, "0.01515 rad/s²");
}

#[test]
fn points_too_close_for_a_controllers_rounding_get_a_warning() {
    let folder = Folder::with(&[("job.toml", "limits.acceleration = 0.002"), ("a.yaml", &late_short_step(1.0, 1e-6))]);
    folder.run(&["check", "job.toml", "a.yaml"]).expect(0, "controller's own rounding");
}

#[test]
fn an_acceleration_at_an_end_does_not_excuse_a_velocity_there() {
    let job = "limits.velocity = 5\npath = { shape = 'free', waypoints = [[0], [1]], end_acceleration = [-6] }";
    let folder =
        Folder::with(&[("job.toml", job), ("stops.csv", CUBIC), ("runs.csv", "time,a,a_velocity\n0,0,0\n1,1,2\n")]);
    folder.run(&["check", "job.toml", "stops.csv"]).expect(0, "");
    folder.run(&["check", "job.toml", "runs.csv"]).expect(1, "velocity of a jumps by -2");
}

#[test]
fn a_lone_point_passes_only_where_the_job_says_that_the_arm_is_there() {
    let point = |nanosec: u32| {
        format!("joint_names: [a]\npoints: [{{positions: [1], time_from_start: {{nanosec: {nanosec}}}}}]")
    };
    let job = |first: u32| format!("limits.acceleration = 1\npath.waypoints = [[{first}]]");
    let (now, soon, here, away) = (point(0), point(1_000_000), job(1), job(0));
    let files = [
        ("now.yaml", &*now),
        ("soon.yaml", &soon),
        ("here.toml", &here),
        ("away.toml", &away),
        ("bare.toml", "limits.velocity = 1"),
    ];
    let folder = Folder::with(&files);
    folder.run(&["check", "here.toml", "now.yaml"]).expect(0, "");
    for (job, file) in [("here.toml", "soon.yaml"), ("away.toml", "now.yaml"), ("bare.toml", "now.yaml")] {
        folder.run(&["check", job, file]).expect(2, "only one point");
    }
}

#[test]
fn printed_figures_are_on_the_safe_side() {
    let jobs = [("a.toml", "limits.velocity = 1.2151"), ("b.toml", "limits.velocity = 1.49999"), ("a.csv", CUBIC)];
    let folder = Folder::with(&jobs);
    // 1.5 / 1.2151 is 1.234466.
    folder.run(&["check", "a.toml", "a.csv"]).expect(1, "23.5% longer, 1.2345 s in all");
    assert!(folder.run(&["check", "b.toml", "a.csv"]).expect(1, "").stdout.contains("100.1%"));
}

#[test]
fn a_cure_never_changes_a_moving_start() {
    // From 0.8 rad/s the cubic peaks at 1.356, so only a slower start would do.
    let job = "limits.velocity = 1.0\npath = { waypoints = [[0], [1]], start_speed = 0.8 }";
    let folder = Folder::with(&[("job.toml", job), ("a.csv", "time,a,a_velocity\n0,0,0.8\n1,1,0\n")]);
    folder.run(&["check", "job.toml", "a.csv", "-o", "cured.json"]).expect(1, "would change the state at a moving end");
    assert!(!folder.path("cured.json").exists());
}

#[test]
fn our_own_points_of_a_moving_start_pass() {
    for (speed, jerk) in [(0.1, "inf"), (0.5, "inf"), (0.9, "inf"), (0.3, "20"), (0.7, "20")] {
        let job = format!(
            "limits = {{ velocity = 1, acceleration = 2, jerk = {jerk} }}\n\
             path = {{ waypoints = [[0, 0], [1, 0.4], [0.6, 1.2]], start_speed = {speed} }}"
        );
        let folder = Folder::with(&[("job.toml", &job)]);
        folder.run(&["plan", "job.toml", "-o", "motion.yaml"]).expect(0, "");
        folder.run(&["check", "job.toml", "motion.yaml", "--path", "--path-tolerance", "0.001"]).expect(0, "");
    }
}

#[test]
fn our_own_points_with_a_speed_for_each_move_pass() {
    let job = |speeds: &str| {
        let arc = (0..13).map(|step| 0.1 * f64::from(step)).map(|at| [0.6 + 0.01 * at.cos(), 0.01 * at.sin(), 0.0]);
        format!(
            "robot.model = 'two_link'\nlimits = {{ acceleration = 8, torque = inf, tool_speed = {speeds} }}\n\
             path = {{ poses = {:?}, start = [-0.9, 1.8], max_deviation = 0.002 }}",
            arc.collect::<Vec<_>>()
        )
    };
    let speeds = "[0.3, 0.3, 0.1, 0.1, 0.02, 0.02, 0.02, 0.02, 0.02, 0.02, 0.1, 0.1]";
    let folder = Folder::with(&[("job.toml", &job(speeds)), ("slower.toml", &job(&speeds.replace("0.02", "0.019")))]);
    folder.run(&["plan", "job.toml", "-o", "motion.yaml"]).expect(0, "");
    folder.run(&["check", "job.toml", "motion.yaml", "--path"]).expect(0, "");
    folder.run(&["check", "slower.toml", "motion.yaml", "--path"]).expect(1, "tool speed");
}
