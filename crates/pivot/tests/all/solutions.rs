use kinetempo_pivot::{Error, Geometry, Limits, Pivot};
use kinetempo_testing::{close, judge};

fn limits(joints: usize) -> Limits {
    Limits::new(joints).with_velocity(1.0).unwrap().with_acceleration(2.0).unwrap()
}

/// The knots of one joint's `solution`, which must keep `residual` within 10⁻⁶.
fn knots(breaks: &[f64], solution: fn(f64) -> f64, residual: fn(f64, f64) -> f64) -> Result<Geometry, Error> {
    let error = |s: f64, q: &[f64]| residual(s, q[0]).abs() / 1e-6;
    Pivot::new(&limits(1)).geometry(breaks, &[solution(breaks[0])], |s, q| q[0] = solution(s), error)
}

fn duration(geometry: &Geometry) -> f64 {
    let limits = limits(1);
    let motion = Pivot::new(&limits).time(geometry).unwrap().trajectory().unwrap();
    let judgement = judge(&motion, &limits, None, 500);
    assert!(judgement.peak <= 1.5 && judgement.jumps[1] < 1e-6, "{judgement:?}");
    motion.duration()
}

#[test]
fn the_joint_drives_through_an_infinite_slope_and_does_not_stop() {
    let geometry = knots(&[-1.0, 1.0], |s| s.signum() * s.abs().sqrt(), |s, q| q * q.abs() - s).unwrap();
    let middle = geometry.knots().position(|s| s >= 0.0).unwrap();
    assert_eq!(geometry.drivers().nth(middle), Some(Some(0)));
    assert!(close(duration(&geometry), 2.5, 0.01));
}

#[test]
fn a_corner_between_breaks_is_found_and_is_a_stop() {
    let geometry = knots(&[-1.0, 1.7], f64::abs, |s, q| q - s.abs()).unwrap();
    assert!(close(duration(&geometry), 1.5 + 2.2, 0.01));
}

/// Near 0 this is noisy as a closed form is where a path touches the workspace's boundary.
#[test]
fn noise_at_a_tangent_singularity_costs_few_knots_and_little_time() {
    for breaks in [&[-1.0, 0.0, 1.3][..], &[-1.0, 1.3]] {
        let geometry = knots(breaks, |s| s.cos().acos(), |s, q| q.cos() - s.cos()).unwrap();
        assert!(geometry.knots().len() < 200, "{} knots", geometry.knots().len());
        assert!(close(duration(&geometry), 1.5 + 1.8, 0.02));
    }
}

#[test]
fn a_jump_is_crossed_only_if_its_straight_line_stays_on_the_path() {
    let jump = |s: f64| f64::from(s > 0.1);
    let free_there = knots(&[-1.0, 1.0], jump, |s, q| (s - 0.1) * (q - f64::from(s > 0.1))).unwrap();
    assert!(close(duration(&free_there), 1.5, 0.01));
    let curved = knots(&[-1.0, 1.0], jump, |_, q| q * (q - 1.0));
    assert!(matches!(curved, Err(Error::CurvedSelfMotion(at)) if close(at, 0.1, 1e-6)));
}

#[test]
fn a_solution_that_is_not_a_number_is_an_error() {
    assert!(matches!(knots(&[0.0, 2.0], f64::acos, |s, q| q.cos() - s), Err(Error::NoSolution(at)) if at > 1.0));
}
