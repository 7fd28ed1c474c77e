//! A repaired draft is searched only where it has changed, and no change escapes that.

use kinetempo_certify::{Certified, Certifier, Fault, Limits, Quantity, Rejection, Trajectory};

use crate::support::{as_draft, in_motion, lift};

const PIECES: usize = 3000;

/// A piece's duration, and its coefficients.
type Piece = (f64, [f64; 5]);

/// 16t²(1 − t)² peaks at 1, has a largest acceleration of 32, and ends as it starts.
fn bump(height: f64) -> Piece {
    (1.0, [0.0, 0.0, 16.0, -32.0, 16.0].map(|coefficient| coefficient * height))
}

/// Bumps of different heights up to 0.8, but for some `changed` pieces.
fn pieces(changed: &[(usize, Piece)]) -> Vec<Piece> {
    let mut pieces: Vec<Piece> = (0..PIECES).map(|piece| bump(0.8 - 1e-4 * piece.abs_diff(700) as f64)).collect();
    changed.iter().for_each(|&(index, piece)| pieces[index] = piece);
    pieces
}

fn draft(certifier: Certifier<'_>, pieces: &[Piece], earlier: Option<Rejection>) -> Result<Certified, Rejection> {
    let mut breaks = vec![0.0];
    pieces.iter().for_each(|piece| breaks.push(breaks[breaks.len() - 1] + piece.0));
    let motion = Trajectory::new(1, breaks, pieces.iter().flat_map(|piece| piece.1).collect()).unwrap();
    as_draft(certifier, motion, earlier).proven()
}

fn exceeded(rejection: &Rejection) -> Vec<usize> {
    let findings = rejection.findings().iter().filter(|finding| finding.fault == Fault::Exceeded);
    findings.map(|finding| finding.piece).collect()
}

fn within(position: f64) -> Limits {
    Limits::new(1).with_position(-position, position).unwrap()
}

#[test]
fn only_the_repaired_pieces_are_searched_and_the_bounds_still_cover_all() {
    let (model, by_position, by_torque) = (lift(), within(1.0), Limits::new(1).with_torque(84.0).unwrap());
    for (limits, quantity, peak) in [(&by_position, Quantity::Position, 0.8), (&by_torque, Quantity::Torque, 71.2)] {
        let certifier = in_motion(limits).with_dynamics(&model);
        let first = draft(certifier, &pieces(&[(2000, bump(3.0))]), None).unwrap_err();
        assert_eq!(exceeded(&first), [2000]);
        // The repair is a pause of a third of a second, which shifts and rounds all later breaks.
        let second = draft(certifier, &pieces(&[(2000, (1.0 / 3.0, [0.0; 5]))]), Some(first)).unwrap();
        let bounds = second.bounds(quantity, 0).unwrap();
        assert!(second.cells() < 100, "{} cells", second.cells());
        assert!((peak..=limits.range(quantity, 0).upper()).contains(&bounds.upper()), "{bounds:?}");
    }
}

#[test]
fn a_piece_that_failed_or_changed_or_got_longer_is_searched_again() {
    let limits = within(1.0);
    let first = draft(in_motion(&limits), &pieces(&[(2000, bump(3.0)), (2500, bump(2.0))]), None).unwrap_err();
    let longer = (1.3, pieces(&[])[1500].1);
    let changed = pieces(&[(10, bump(1.001)), (1500, longer), (2500, bump(2.0))]);
    let second = draft(in_motion(&limits), &changed, Some(first)).unwrap_err();
    assert_eq!(exceeded(&second), [10, 1500, 2500]);
    assert!(second.cells() < 300, "{} cells", second.cells());
    assert_eq!(exceeded(&draft(in_motion(&limits), &changed, Some(second)).unwrap_err()), [10, 1500, 2500]);
}

#[test]
fn a_change_in_one_joint_alone_is_searched() {
    let limits = Limits::new(3).with_position(-1.0, 1.0).unwrap();
    let raised_at = |raised: [usize; 2]| {
        let height = |piece: usize, joint: usize| if [piece, joint] == raised { 1.001 } else { 0.5 };
        let coefficients = (0..3 * PIECES).flat_map(|index| bump(height(index / 3, index % 3)).1).collect();
        Trajectory::new(3, (0..=PIECES).map(|time| time as f64).collect(), coefficients).unwrap()
    };
    let first = as_draft(in_motion(&limits), raised_at([2000, 0]), None).proven().unwrap_err();
    for joint in 0..3 {
        let second = as_draft(in_motion(&limits), raised_at([10, joint]), Some(first.clone())).proven().unwrap_err();
        assert_eq!((exceeded(&second), second.worst().joint), (vec![10], joint));
    }
}

#[test]
fn a_proof_within_other_limits_or_of_another_model_counts_for_nothing() {
    let (wide, narrow) = (within(1.0), within(0.79995));
    let first = draft(in_motion(&wide), &pieces(&[(2000, bump(3.0))]), None).unwrap_err();
    assert_eq!(exceeded(&draft(in_motion(&narrow), &pieces(&[]), Some(first)).unwrap_err()), [700]);

    let (limits, light) = (Limits::new(1).with_torque(84.0).unwrap(), lift());
    let heavy = lift().with_gravity([0.0, 0.0, -17.0]).unwrap();
    let first = draft(in_motion(&limits).with_dynamics(&light), &pieces(&[(2000, bump(3.0))]), None).unwrap_err();
    let second = draft(in_motion(&limits).with_dynamics(&heavy), &pieces(&[]), Some(first)).unwrap_err();
    assert!(exceeded(&second).contains(&700));
}

#[test]
fn a_draft_that_ends_on_a_limit_is_not_faulted_for_the_time_added_to_its_pieces() {
    // After a billion seconds, the last piece gains speed up to the limit, and ends on another.
    let limits = Limits::new(1).with_velocity(2000.0).unwrap().with_position(f64::NEG_INFINITY, 1000.0).unwrap();
    let mut pieces = pieces(&[(0, (1e9, [0.0; 5])), (PIECES - 1, (1.0, [0.0, 0.0, 1000.0, 0.0, 0.0]))]);
    let certified = draft(in_motion(&limits), &pieces, None).unwrap();
    assert!((certified.peak_share(Quantity::Velocity, 0).unwrap() - 1.0).abs() < 1e-10);
    pieces[2000] = bump(900.0);
    assert_eq!(exceeded(&draft(in_motion(&limits), &pieces, None).unwrap_err()), [2000]);
}
