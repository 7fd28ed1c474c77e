//! The bounds that a verdict gives, and the work that they take.

use kinetempo_certify::{Certifier, Limits, Quantity, Trajectory};
use kinetempo_dynamics::Lagrange;
use kinetempo_testing::{Draw, close, values_at};
use kinetempo_trajectory::DcMotor;

use crate::support::{bounds, in_motion, just_holds};

/// 3t² − 2t³ for 0.9 s. Its velocity rises from 0 to 1.5, at a time that no halving hits.
fn cubic() -> Trajectory {
    Trajectory::new(1, vec![0.0, 0.9], vec![0.0, 0.0, 3.0, -2.0]).unwrap()
}

#[test]
fn a_bound_takes_two_cells_for_each_fourfold_gain_in_tightness() {
    let limits = Limits::new(1).with_velocity(10.0).unwrap();
    for (tightness, most_cells) in [(1.0, 1), (1e-3, 9), (1e-9, 29)] {
        let certifier = in_motion(&limits).with_tightness(tightness).with_budget(200);
        let certified = certifier.certify(cubic()).unwrap().proven().unwrap();
        assert!(just_holds(certified.bounds(Quantity::Velocity, 0).unwrap(), [0.0, 1.5], 10.0 * tightness));
        assert!((most_cells / 2..=most_cells).contains(&certified.cells()), "{} cells", certified.cells());
    }
}

#[test]
fn a_peak_share_is_that_of_the_side_nearer_its_limit() {
    for (sign, upper, share) in [(1.0, 2.0, 0.75), (-1.0, 2.0, 0.5), (1.0, 0.5, 3.0)] {
        let limits = Limits::new(1).with_range(Quantity::Velocity, -3.0, upper).unwrap();
        let motion = Trajectory::new(1, vec![0.0, 0.9], vec![0.0, 0.0, 3.0 * sign, -2.0 * sign]).unwrap();
        let shares = match in_motion(&limits).with_budget(200).certify(motion).unwrap().proven() {
            Ok(certified) => [Quantity::Velocity, Quantity::Jerk].map(|quantity| certified.peak_share(quantity, 0)),
            Err(rejection) => [Quantity::Velocity, Quantity::Jerk].map(|quantity| rejection.peak_share(quantity, 0)),
        };
        assert!((share..share * 1.002).contains(&shares[0].unwrap()) && shares[1].is_none(), "{shares:?}");
    }
}

/// Halving hides a term that an enclosure has lost, so the bounds are also taken from whole pieces.
#[test]
fn bounds_hold_every_sample_whether_or_not_cells_are_halved() {
    let mut draw = Draw::new(11);
    for (terms, pieces, duration) in [(2, 1, 0.4), (3, 9, 0.3), (5, 1, 0.1), (7, 2, 2.0), (10, 1, 0.7)] {
        let model = draw.robot(2);
        let model = if terms == 3 { draw.friction(model) } else { model };
        let motor = DcMotor::new(1.3, 0.2, 3.0).unwrap();
        let limits = Limits::new(2).with_motors(&[motor; 2]).unwrap().with_back_emf(1.5).unwrap();
        let limits = Quantity::ALL.iter().fold(limits, |limits, &quantity| limits.with(quantity, 1e9).unwrap());
        let breaks = (0..=pieces).map(|piece| piece as f64 * duration).collect();
        let coefficient = |index| draw.between(-0.2, 0.2) / f64::powi(duration, (index % terms) as i32);
        let motion = Trajectory::new(2, breaks, (0..2 * terms * pieces).map(coefficient).collect()).unwrap();

        let certifier = in_motion(&limits).with_dynamics(&model).with_budget(60);
        let verdicts = [1.0, 1e-11].map(|share| certifier.with_tightness(share).certify(motion.clone()).unwrap());
        let mut lagrange = Lagrange::new(&model);
        for (piece, step) in (0..pieces).flat_map(|piece| (0..=24).map(move |step| (piece, f64::from(step)))) {
            let values = values_at(&motion, &limits, Some(&mut lagrange), piece, duration * step / 24.0);
            for ((quantity, joint, _), value) in limits.iter().zip(values) {
                for bounds in verdicts.iter().map(|verdict| bounds(verdict, quantity, joint)) {
                    let nearest = value.clamp(bounds.lower(), bounds.upper());
                    assert!(close(value, nearest, 1e-9), "{quantity}: {value} is outside {bounds:?}");
                }
            }
        }
    }
}

/// Pieces are searched in runs of 4,096.
#[test]
fn bounds_cover_the_pieces_of_every_run() {
    let (pieces, bumps) = (8_195, [(0, -1.0), (4_095, 2.0), (4_096, -3.0), (8_194, 4.0)]);
    let mut coefficients = vec![0.0; pieces * 2 * 5];
    for (index, (piece, height)) in bumps.into_iter().enumerate() {
        // 16t²(1 − t)² peaks at 1.
        let bump = [0.0, 0.0, 16.0, -32.0, 16.0].map(|coefficient| coefficient * height);
        coefficients[(piece * 2 + index / 2) * 5..][..5].copy_from_slice(&bump);
    }
    let motion = Trajectory::new(2, (0..=pieces).map(|piece| piece as f64).collect(), coefficients).unwrap();
    let limits = Limits::new(2).with_position(-5.0, 5.0).unwrap();
    let certified = Certifier::new(&limits).certify(motion).unwrap().proven().unwrap();
    assert!(just_holds(certified.bounds(Quantity::Position, 0).unwrap(), [-1.0, 2.0], 0.01));
    assert!(just_holds(certified.bounds(Quantity::Position, 1).unwrap(), [-3.0, 4.0], 0.01));
    assert!((pieces..pieces + 100).contains(&certified.cells()));
}
