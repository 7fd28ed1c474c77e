use crate::command::{Folder, fixture};

const GOOD: &str = "limits = { velocity = 1, acceleration = 2 }\npath.waypoints = [[0], [2]]";
const IMPOSSIBLE: &str = "limits = { acceleration = 2, position = { max = 1 } }\npath.waypoints = [[0], [2]]";

#[test]
fn every_format_is_written_and_the_exact_ones_pass_check() {
    let (folder, job) = (Folder::with(&[]), fixture("pick_and_place.toml"));
    let outputs = ["-o", "a.json", "-o", "a.yaml", "-o", "a.csv", "-o", "a.html", "--effort", "--json"];
    let planned = folder.run(&[&["plan", &job][..], &outputs].concat()).expect(0, "").json();
    assert!(planned["certified"] == true && planned["planner"] == "reach" && planned["plan_seconds"].is_f64());
    assert_eq!(folder.run(&["check", &job, "a.json", "--json"]).expect(0, "").json()["duration"], planned["duration"]);
    folder.run(&["check", &job, "a.yaml"]).expect(0, "");
    assert!(folder.read("a.yaml").contains("effort: [") && folder.read("a.csv").starts_with("time,shoulder_pan,"));
    assert!(
        ["<animate", "torque of shoulder_lift", "Phase plane", "given points"]
            .iter()
            .all(|part| folder.read("a.html").contains(part))
    );
}

#[test]
fn the_status_tells_impossible_from_malformed_and_nothing_is_written() {
    let folder = Folder::with(&[("good.toml", GOOD), ("far.toml", IMPOSSIBLE), ("slip.toml", "limits.velocty = 1")]);
    folder.run(&["plan", "far.toml", "-o", "a.json"]).expect(1, "waypoint 2");
    folder.run(&["plan", "slip.toml", "-o", "a.json"]).expect(2, "slip.toml:1");
    folder.run(&["plan", "good.toml", "-o", "a.json", "-o", "a.txt"]).expect(2, "extension");
    folder.run(&["plan", "good.toml", "-o", "a.json", "-o", "missing/a.csv"]).expect(2, "folder does not exist");
    folder.run(&["plan", "good.toml", "-o", "a.json", "-o", "a.yaml", "--effort"]).expect(2, "inertias");
    assert_eq!(folder.path("").read_dir().unwrap().count(), 3);
}

#[test]
fn one_failing_job_does_not_lose_the_others() {
    let folder = Folder::with(&[("a.toml", GOOD), ("b.toml", IMPOSSIBLE), ("c.toml", GOOD)]);
    folder.run(&["plan", "a.toml", "c.toml", "-o", "out.json"]).expect(2, "{job}");
    let outcome = folder.run(&["plan", "a.toml", "b.toml", "c.toml", "-o", "{job}.json", "--json"]).expect(1, "1 of 3");
    let certified: Vec<bool> = outcome.stdout.lines().map(|line| line.contains("\"certified\":true")).collect();
    assert_eq!(certified, [true, false, true]);
    assert_eq!(["a.json", "b.json", "c.json"].map(|name| folder.path(name).exists()), [true, false, true]);
}

#[test]
fn names_stay_text_and_an_input_is_never_overwritten() {
    let job = "limits.acceleration = 2\npath.waypoints = 'path.csv'";
    let folder = Folder::with(&[("job.toml", job), ("path.csv", "<script>,=1+1\n0,0\n1,2\n")]);
    folder.run(&["plan", "job.toml", "-o", "path.csv"]).expect(2, "one of the inputs");
    folder.run(&["plan", "job.toml", "-o", "a.html", "-o", "a.csv", "-o", "a.yaml"]).expect(0, "");
    assert!(!folder.read("a.html").contains("<script") && folder.read("a.html").contains("&lt;script&gt;"));
    assert!(folder.read("a.csv").contains(",'=1+1,") && folder.read("a.yaml").contains("- \"=1+1\""));
}

#[test]
fn init_writes_a_job_that_plans_and_inspect_lists_the_joints() {
    let folder = Folder::with(&[]);
    for (robot, job) in [(&*fixture("robots/arm6.urdf"), "a.toml"), ("puma560", "b.toml")] {
        folder.run(&["init", robot, "-o", job]).expect(0, "");
        folder.run(&["init", robot, "-o", job]).expect(2, "exists already");
        folder.run(&["plan", job]).expect(0, "");
    }
    let listing = folder.run(&["inspect", "puma560"]).expect(0, "").stdout;
    assert!(listing.contains("23.46 kg") && listing.contains("±77.6 N·m"), "{listing}");
    assert!(folder.run(&["completions", "bash"]).stdout.contains("--planner"));
}

#[test]
fn an_output_that_is_slower_than_the_motion_has_its_own_duration_printed() {
    // The move takes 2 µs, which is too short for a controller's points.
    let folder = Folder::with(&[("job.toml", "limits.acceleration = 1e4\npath.waypoints = [[0], [1e-8]]")]);
    let planned = folder.run(&["plan", "job.toml", "-o", "a.yaml", "--json"]).expect(0, "").json();
    let written = folder.run(&["check", "job.toml", "a.yaml", "--json"]).expect(0, "").json();
    assert_eq!(planned["output_durations"]["a.yaml"], written["duration"]);
    assert!(folder.run(&["plan", "job.toml", "-o", "a.yaml"]).stdout.contains("e-5 s in a.yaml"));
}

#[test]
fn init_takes_or_finds_the_limits_file_and_is_loud_without_one() {
    let urdf = r#"<robot name="r"><link name="a"/><link name="b"/><joint name="j" type="continuous">
        <parent link="a"/><child link="b"/></joint></robot>"#;
    let limits = "joint_limits: {j: {has_acceleration_limits: true, max_acceleration: 0.15}}";
    let folder = Folder::with(&[("big.urdf", urdf), ("small.urdf", urdf), ("big_joint_limits.yaml", limits)]);
    let planned = |job: &str| folder.run(&["plan", job, "--json"]).expect(0, "");
    folder.run(&["init", "big.urdf", "-o", "found.toml"]).expect(0, "takes its limits from");
    folder.run(&["init", "small.urdf", "--limits", "big_joint_limits.yaml", "-o", "given.toml"]).expect(0, "");
    folder.run(&["init", "small.urdf", "-o", "none.toml"]).expect(0, "placeholder").expect(0, "give it as --limits");
    planned("none.toml").expect(0, "made-up");
    std::fs::write(folder.path("later.toml"), folder.read("none.toml").replace("# file = \"", "file = \"big_"))
        .unwrap();
    // 0.6 rad at 0.15 rad/s².
    for outcome in ["found.toml", "given.toml", "later.toml"].map(planned) {
        assert!((outcome.json()["duration"].as_f64().unwrap() - 4.0).abs() < 1e-3 && outcome.stderr.is_empty());
    }
}

#[test]
fn the_report_says_how_much_of_the_deviation_is_used() {
    let job = "limits.acceleration = 2\npath = { shape = 'polyline', max_deviation = 0.05, waypoints = [[0, 0], [1, 0], [1, 1]] }";
    let folder = Folder::with(&[("job.toml", job)]);
    folder.run(&["plan", "job.toml", "-o", "a.html"]).expect(0, "");
    let used: f64 =
        folder.read("a.html").split("The motion uses ").nth(1).unwrap().split('%').next().unwrap().parse().unwrap();
    assert!((90.0..=100.0).contains(&used), "{used}");
}

#[test]
fn a_job_chooses_how_its_freedom_is_used() {
    let plan = |path: &str, planner: &str, flags: &[&str]| {
        let limits = "limits = { velocity = 3, acceleration = 2 }\npath.waypoints = [[0, 0], [1, 0.4], [0.6, 1.2]]";
        let folder = Folder::with(&[("job.toml", &format!("{limits}\n{path}\n[planner]\n{planner}"))]);
        folder.run(&[&["plan", "job.toml"], flags].concat())
    };
    let (free, corridor) = ("path.shape = 'free'", "path.shape = 'polyline'\npath.max_deviation = 0.1");
    for (keys, planner) in [("", "direct"), ("seed = 0", "via"), ("name = 'direct'\nmax_seconds = 9", "direct")] {
        assert_eq!(plan(free, keys, &["--json"]).expect(0, "").json()["planner"], planner);
    }
    assert_eq!(plan(corridor, "duration = 7.5", &["--json"]).expect(0, "").json()["duration"], 7.5);
    plan(free, "duration = 1", &[]).expect(1, "the shortest possible is 2.");
    assert!(plan(corridor, "", &[]).expect(0, "").stdout.contains("--planner direct"));
    assert!(!plan(corridor, "name = 'direct'", &[]).expect(0, "").stdout.contains("--planner direct"));
    let entering = plan("path.start_speed = 0.3\npath.start_acceleration = 0.5", "", &["--json"]);
    assert_eq!(entering.expect(0, "").json()["planner"], "smooth");
}

#[test]
fn explain_tells_what_was_tried() {
    let folder = Folder::with(&[("job.toml", GOOD)]);
    let said = folder.run(&["plan", "job.toml", "--explain"]).expect(0, "").stdout;
    assert!(said.contains("1. reach on the route's own curve") && said.ends_with("it is the only motion.\n"), "{said}");
    assert_eq!(
        folder.run(&["plan", "job.toml", "--explain", "--json"]).json()["explanation"].as_array().unwrap().len(),
        2
    );
}
