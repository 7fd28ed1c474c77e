//! A motion within a trajectory's uncertainty may jump where its polynomials join.

use kinetempo_certify::{Certifier, Fault};
use kinetempo_trajectory::End;

use crate::support::{DERIVATIVES, JUMP_TOLERANCES, continuous_to, in_motion, kicked, worst};

#[test]
fn the_uncertainty_of_both_sides_counts_toward_a_jump() {
    let limits = continuous_to(2, 3);
    for (order, joint) in (0..9).map(|case| (case / 3, case % 3)) {
        // In tolerances: the polynomials' jump at the last inner break, and the uncertainty before and after it.
        for (jump, before, after, expected) in [
            (0.0, 0.45, 0.45, None),
            (0.0, 0.55, 0.55, Some(Fault::Unproven)),
            (0.5, 0.6, 0.0, Some(Fault::Unproven)),
            (-0.5, 0.0, -0.6, Some(Fault::Unproven)),
            (1.5, 0.3, 0.3, Some(Fault::Unproven)),
            (1.5, 0.2, 0.2, Some(Fault::Jump)),
        ] {
            let tolerance = JUMP_TOLERANCES[order];
            let mut uncertainty = vec![[0.0; 4]; 12];
            uncertainty[6 + joint][order] = before * tolerance;
            uncertainty[9 + joint][order] = after * tolerance;
            let kick = |piece, on, of| if (piece, on, of) == (3, joint, order) { jump * tolerance } else { 0.0 };
            let motion = kicked(3, &[0.0, 1.0, 2.0, 3.0, 4.0], kick).with_uncertainty(uncertainty);
            assert_eq!(worst(in_motion(&limits), motion), expected.map(|fault| (fault, DERIVATIVES[order], joint)));
        }
    }
}

#[test]
fn an_end_whose_velocity_is_uncertain_is_not_proven_to_stop() {
    let (limits, unproven) = (continuous_to(1, 1), Some((Fault::Unproven, DERIVATIVES[1], 0)));
    for (side, end) in [(0, End::Rest), (1, End::Rest), (0, End::Reversal), (1, End::Reversal)] {
        let certifier = Certifier::new(&limits).with_ends([0, 1].map(|it| if it == side { end } else { End::Moving }));
        for (velocity, expected) in [(0.9e-7, None), (1.1e-7, unproven)] {
            let motion = kicked(1, &[0.0, 1.0], |_, _, _| 0.0).with_uncertainty(vec![[0.0, velocity, 0.0, 0.0]]);
            assert_eq!(worst(certifier, motion), expected);
        }
    }
}
