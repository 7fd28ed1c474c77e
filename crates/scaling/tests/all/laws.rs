use kinetempo_scaling::{Degree, Error, Path, TimeLaw};
use kinetempo_testing::close;

#[test]
fn a_quartic_meets_its_five_conditions() {
    let law = TimeLaw::quartic(2.0, [0.5, 1.5], [1.2, -0.7]).unwrap();
    let found = [law.at(0.0), law.at(law.duration())].concat();
    assert!(
        found.iter().zip([0.0, 0.5, 1.5, 2.0, 1.2, -0.7]).all(|(found, wanted)| close(*found, wanted, 1e-13)),
        "{found:?}"
    );
}

#[test]
fn a_higher_degree_fits_a_profile_with_fewer_pieces() {
    // ṗ = 1 + p, so p = eᵗ − 1, and p̈ = ṗ.
    let pieces = [Degree::Linear, Degree::Quadratic, Degree::Quartic].map(|degree| {
        let law = TimeLaw::fit(3.0, degree, 1e-3, |p| [1.0 + p; 2]).unwrap();
        assert!(close(law.duration(), 4.0_f64.ln(), 1e-3) && close(law.at(1.0)[0], 1.0_f64.exp() - 1.0, 2e-3));
        law.pieces().len()
    });
    assert!(pieces[0] > 10 * pieces[1] && pieces[1] > 4 * pieces[2], "{pieces:?}");
}

#[test]
fn laws_join_only_with_continuous_speed() {
    let rise = || TimeLaw::quadratic(1.0, 0.0, 2.0).unwrap();
    assert_eq!(rise().then(TimeLaw::linear(4.0, 2.0).unwrap()).unwrap().duration(), 3.0);
    assert!(matches!(rise().then(TimeLaw::linear(4.0, 1.0).unwrap()), Err(Error::NoLaw(_))));
    assert_eq!(TimeLaw::trapezoid(5.0, 2.0, 2.0, 1.0).unwrap().duration(), 4.0);
    assert!(close(TimeLaw::trapezoid(1.0, 1.0, 9.0, 1.0).unwrap().duration(), 2.0, 1e-14));
}

#[test]
fn a_law_that_stalls_or_reverses_is_refused() {
    assert!(TimeLaw::linear(1.0, 0.0).is_err() && TimeLaw::quadratic(1.0, 2.0, -1.0).is_err());
    assert!(TimeLaw::quartic(1.0, [0.1, -5.0], [1.0, -9.0]).is_err());
    assert!(TimeLaw::linear(1.0, 1.0).unwrap().sped_up(f64::NAN).is_err());
}

#[test]
fn a_law_runs_across_knots_and_times_each_waypoint() {
    let path = Path::spline(&[[0.0, 0.0], [0.0, 1.0], [3.0, 1.0]]).unwrap();
    let law = TimeLaw::quadratic(4.0, 0.0, 4.0).unwrap();
    let motion = law.along(&path).unwrap();
    assert!(motion.waypoint_times().iter().zip([0.0, 1.0, 2.0]).all(|(found, wanted)| close(*found, wanted, 1e-14)));
    assert!(motion.at(1.5).position.iter().zip(path.at(2.25)).all(|(found, wanted)| close(*found, wanted, 1e-14)));
    assert!(TimeLaw::linear(3.0, 1.0).unwrap().along(&path).is_err());
}
