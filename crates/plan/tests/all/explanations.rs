//! A motion says what was tried for it, and an error has one class.

use kinetempo_plan::{Cause, Error, Limits, Path};

use crate::support::{POINTS, limits, planned};

#[test]
fn the_winner_is_the_shortest_of_what_was_tried() {
    let motion = planned(&limits(2, f64::INFINITY), Path::polyline(&POINTS, 0.1).unwrap(), |_| ()).unwrap();
    let explanation = motion.explanation();
    let (attempts, verdict) = explanation.trim_end().rsplit_once('\n').unwrap();
    let duration = |line: &str| line.rsplit(": ").next().unwrap().split(' ').next().unwrap().parse::<f64>().unwrap();
    let durations: Vec<f64> = attempts.lines().map(duration).collect();
    let winner = (0..durations.len()).min_by(|&a, &b| durations[a].total_cmp(&durations[b])).unwrap();
    assert!(durations.len() >= 3 && (durations[winner] - motion.duration()).abs() < 1e-5, "{explanation}");
    assert_eq!(verdict, format!("Number {} wins, since it is the shortest.", winner + 1));
}

#[test]
fn the_exact_optimum_between_two_ends_ends_the_search() {
    let motion = planned(&limits(2, 8.0), Path::free(&POINTS[..2]).unwrap(), |_| ()).unwrap();
    assert_eq!(motion.explanation().lines().nth(1), Some("Number 1 wins, since no motion is faster."));
}

#[test]
fn a_negative_limit_is_bad_input_by_either_measure() {
    let error = Error::from(Limits::new(1).with_velocity(-1.0).unwrap_err());
    assert!(error.is_bad_input() && error.diagnosis().cause == Cause::BadInput);
}
