//! Damaged files give a result with finite numbers or an error that names the file, and never a panic.

use kinetempo_io::{Error, Job, LimitsFile, StoredTrajectory, Units, Urdf, Waypoints};
use kinetempo_testing::{Draw, seeded};
use kinetempo_trajectory::Limits;
use proptest::prelude::*;

use crate::{robots, trajectories};

const PIECES: [&str; 30] = [
    "", "\n", ",", ";", "\t", " ", "\"", "'", "<", ">", "/>", "[", "]", "{", "}", "#", ":", "-", "=", "0", "1e308",
    "-1e308", "1e-320", "nan", "inf", "é", "°", "(", ")", "&a *a",
];

fn damaged(text: &str, draw: &mut Draw) -> String {
    let mut characters: Vec<char> = text.chars().collect();
    for _ in 0..draw.count(1, 3) {
        let from = draw.count(0, characters.len());
        let most = [0, 1, 3, 40][draw.count(0, 3)];
        let to = characters.len().min(from + draw.count(0, most));
        let doubled: String = characters[from..to].iter().chain(&characters[from..to]).collect();
        characters.splice(from..to, PIECES.get(draw.count(0, 34)).copied().unwrap_or(&doubled).chars());
    }
    characters.into_iter().collect()
}

fn names_its_file<T>(outcome: &Result<T, Error>) -> bool {
    outcome.as_ref().err().is_none_or(|error| error.to_string().starts_with(&*error.file().to_string_lossy()))
}

const JOBS: [&str; 3] = [
    "[robot]\nmodel = 'two_link'\ngravity = [0, 0, -9]\npayload = { mass = 1, center = [0, 0, 1] }\n[limits]\nvelocity = [1, 2]\n\
     position = { min = -1, max = [2, 3] }\n[path]\nwaypoints = [[0, 0], [1, 1]]\nshape = 'polyline'\nmax_deviation = 0.1\n",
    "robot.model = 'two_link'\nlimits.tool_speed = 1\n[path]\nposes = [[0.5, 0, 0], [0, 0.5, 0], [-0.5, 0, 0]]\nmoves = ['parabola']\n\
     start = [1, -2]\nchange_branch_at = [2]\nprescribe = { joint_1 = [1, 2, 3] }\n",
    "limits.jerk = 1\n[path]\nwaypoints = [[0, 0], [1, 1]]\nstart_velocity = [0, 1]\n[planner]\nname = 'via'\nmax_seconds = 1\nseed = 1\n",
];

const TABLE: &str = "Title\ntime,a (deg),b,a_velocity,vel_b\n0,0.5,1,0,0\n1,\"1.5\",2,0,0\n2,2.5,3,0,0\n";
const EXACT: &str =
    r#"{"format": 1, "joints": ["a"], "waypoint_times": [0, 1], "breaks": [0, 1], "coefficients": [[[0, 0, 3, -2]]]}"#;

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn tables(seed: u64) {
        let waypoints = Waypoints::parse(&damaged(TABLE, &mut Draw::new(seed)), "a.csv", None, Units::default());
        prop_assert!(names_its_file(&waypoints));
        prop_assert!(waypoints.iter().flat_map(|it| it.rows.iter().flatten()).all(|value| value.is_finite()));
    }

    #[test]
    fn stored_trajectories(seed: u64, format in 0usize..3) {
        let (file, text) = [("a.csv", TABLE), ("a.yaml", trajectories::ROS_1), ("a.json", EXACT)][format];
        let stored = StoredTrajectory::parse(&damaged(text, &mut Draw::new(seed)), file, None);
        prop_assert!(names_its_file(&stored));
        prop_assert!(stored.iter().flat_map(|it| it.trajectory.at(0.3).position).all(|value| value.is_finite()));
    }

    #[test]
    fn descriptions(seed: u64) {
        let whole = robots::urdf("", r#"<limit lower="-2" upper="2" effort="1" velocity="3"/><mimic joint="a" offset="1"/>"#);
        prop_assert!(names_its_file(&Urdf::parse(&damaged(&whole, &mut Draw::new(seed)), "a.urdf").and_then(|it| it.robot("fore"))));
    }

    #[test]
    fn limits(seed: u64) {
        let file = LimitsFile::parse(&damaged(robots::LIMITS, &mut Draw::new(seed)), "a.yaml");
        prop_assert!(names_its_file(&file.and_then(|file| file.scale(file.apply(Limits::new(2), &mut Vec::new())?))));
    }

    #[test]
    fn jobs(seed: u64, job in 0usize..3) {
        prop_assert!(names_its_file(&Job::parse(&damaged(JOBS[job], &mut Draw::new(seed)), "a.toml")));
    }
}
