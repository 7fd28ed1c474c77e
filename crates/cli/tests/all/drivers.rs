//! The forms that drivers take, through the command.

use crate::command::Folder;

fn folder(jerk: &str) -> Folder {
    let job = format!(
        "limits = {{ velocity = 1, acceleration = 4, jerk = {jerk} }}\npath.waypoints = [[0, 0], [1, 0.4], [0.6, 1.2]]"
    );
    Folder::with(&[("job.toml", &job)])
}

#[test]
fn a_table_on_a_period_has_every_row_and_passes_check() {
    for (jerk, period) in [("inf", 0.004), ("40", 0.004), ("5000", 0.001)] {
        let folder = folder(jerk);
        folder.run(&["plan", "job.toml", "-o", "rows.csv", "--period", &period.to_string()]).expect(0, "");
        let table = folder.read("rows.csv");
        for (index, row) in table.lines().skip(1).enumerate() {
            assert!((row.split(',').next().unwrap().parse::<f64>().unwrap() - period * index as f64).abs() < 1e-12);
        }
        folder.run(&["check", "job.toml", "rows.csv", "--path", "--path-tolerance", "0.001"]).expect(0, "");
    }
}

#[test]
fn a_goal_with_few_rounded_points_passes_check() {
    let folder = folder("40");
    let flags = ["--goal", "--max-points", "40", "--period", "0.001", "--decimals", "6"];
    folder.run(&[&["plan", "job.toml", "-o", "goal.yaml"], &flags[..]].concat()).expect(0, "");
    let goal = folder.read("goal.yaml");
    assert!(goal.starts_with("trajectory:\n  joint_names:\n") && goal.matches("time_from_start").count() <= 40);
    folder.run(&["check", "job.toml", "goal.yaml"]).expect(0, "");
}

#[test]
fn a_flag_with_no_file_to_use_it_gets_a_warning() {
    let folder = folder("inf");
    folder.run(&["plan", "job.toml", "-o", "a.yaml", "--dt", "0.004"]).expect(0, "--dt has no effect without a .csv");
    folder.run(&["plan", "job.toml", "-o", "a.json", "--period", "0.004"]).expect(0, "--period has no effect");
    assert_eq!(folder.run(&["plan", "job.toml", "-o", "a.csv", "--dt", "0.004"]).expect(0, "").stderr, "");
}

#[test]
fn a_format_that_cannot_be_met_writes_nothing() {
    let folder = folder("40");
    folder.run(&["plan", "job.toml", "-o", "a.json", "-o", "a.yaml", "--max-points", "2"]).expect(1, "it takes about");
    folder.run(&["plan", "job.toml", "-o", "a.csv", "--period", "0.001", "--decimals", "6"]).expect(1, "more decimals");
    for [flag, value] in [["--max-points", "1"], ["--period", "-1"], ["--period", "nan"], ["--decimals", "16"]] {
        folder.run(&["plan", "job.toml", "-o", "a.yaml", flag, value]).expect(2, flag);
    }
    assert!(["a.json", "a.yaml", "a.csv"].iter().all(|name| !folder.path(name).exists()));
}
