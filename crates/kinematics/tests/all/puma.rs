use std::f64::consts::{FRAC_PI_2, PI};

use kinetempo_kinematics::nalgebra::{Isometry3, Translation3};
use kinetempo_kinematics::{Branch, Chain, Dh, Error, Follower, Joint, JointKind, Puma};
use kinetempo_testing::{Draw, distance, seeded};
use proptest::prelude::*;

fn chain() -> Chain {
    let quarter_turns = [0.0, -1.0, 0.0, 1.0, -1.0, 1.0];
    let lengths = [(0.0, 0.0), (0.0, 0.2435), (0.4318, -0.0934), (-0.0203, 0.4331), (0.0, 0.0), (0.0, 0.0)];
    let joint = |index: usize| {
        let row = Dh { alpha: quarter_turns[index] * FRAC_PI_2, a: lengths[index].0, d: lengths[index].1, theta: 0.0 };
        Joint::modified_dh(format!("j{index}"), JointKind::Revolute, row).unwrap()
    };
    Chain::new((0..6).map(joint).collect()).unwrap().with_tip(Isometry3::translation(0.0, 0.02, 0.1)).unwrap()
}

fn miss(chain: &Chain, q: &[f64], wanted: &Isometry3<f64>) -> f64 {
    let off = chain.forward(q).unwrap().inverse() * wanted;
    off.translation.vector.norm().max(off.rotation.imag().norm())
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn forward_undoes_the_inverse_on_every_branch_at_singular_poses_too(seed: u64, singular: [bool; 3]) {
        let (mut draw, chain) = (Draw::new(seed), chain());
        let (puma, mut q) = (Puma::of(&chain).unwrap(), [(); 6].map(|()| draw.between(-PI, PI)));
        let (stretched, forearm) = (0.4331_f64.atan2(-0.0203), 0.4331_f64.hypot(0.0203));
        q[2] = if singular[0] { stretched } else { q[2] };
        q[4] = if singular[1] { 0.0 } else { q[4] };
        if singular[2] {
            q[1] = (0.4318 + forearm * (q[2] - stretched).cos()).atan2(forearm * (q[2] - stretched).sin());
        }
        let pose = chain.forward(&q).unwrap();
        for branch in Branch::all() {
            let found = puma.inverse(&pose, branch, &q).unwrap();
            prop_assert!(miss(&chain, &found, &pose) < 1e-9);
            prop_assert!(singular.contains(&true) || puma.branch(&found) == branch);
        }
        prop_assert!(singular.contains(&true) || distance(&puma.inverse(&pose, puma.branch(&q), &q).unwrap(), &q) < 1e-6);
    }
}

#[test]
fn out_of_reach_is_an_error_and_the_closest_solution_is_stretched_without_noise() {
    let (chain, near) = (chain(), [0.0; 6]);
    let (puma, branch) = (Puma::of(&chain).unwrap(), Branch::all().next().unwrap());
    let far = |step: i32| Isometry3::translation(1.5, 0.01 * f64::from(step), 0.3);
    assert!(matches!(puma.inverse(&far(0), branch, &near), Err(Error::OutOfReach(_))));
    for step in 0..50 {
        let q = puma.closest(&far(step), branch, &near);
        assert!(miss(&chain, &q, &puma.projected(&far(step))) < 1e-12);
        assert!((q[2] - 0.4331_f64.atan2(-0.0203)).abs() < 1e-14);
    }
}

#[test]
fn continuation_agrees_with_the_closed_form_and_says_where_the_reach_ends() {
    let (chain, start) = (chain(), [0.1, -0.6, 0.9, 0.2, 0.8, -0.3]);
    let (puma, first) = (Puma::of(&chain).unwrap(), chain.forward(&start).unwrap());
    let pose = |s: f64| Translation3::new(0.0, s, -0.3 * s) * first;
    let follow = |length: f64| Follower::new(&chain).follow(&start, &[0.0, length], |_, s, _| pose(s));

    let (trace, mut q) = (follow(0.2).unwrap(), [0.0; 6]);
    for step in 0..=50 {
        let s = trace.at(trace.length() * f64::from(step) / 50.0, &mut q);
        assert!(distance(&q, &puma.inverse(&pose(s), puma.branch(&start), &q).unwrap()) < 1e-4);
    }
    let Err(Error::LeavesReach(edge)) = follow(2.0) else { panic!("the line leaves the workspace") };
    assert!(puma.inverse(&pose(edge - 1e-4), puma.branch(&start), &q).is_ok());
    assert!(puma.inverse(&pose(edge + 1e-4), puma.branch(&start), &q).is_err());
}
