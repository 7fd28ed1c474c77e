//! Random arms in random cells, against a judge that samples.

use kinetempo_certify::{Certifier, Limits, Trajectory, Verdict};
use kinetempo_geometry::Scene;
use kinetempo_testing::{SceneAnswer, SceneTally, try_scene};

fn answer(scene: &Scene, motion: &Trajectory, measures: bool) -> SceneAnswer {
    let limits = Limits::new(motion.joints());
    match Certifier::new(&limits).with_rest_at(false, false).with_scene(scene).certify(motion.clone()).unwrap() {
        Verdict::Proven(proof) => SceneAnswer::Proven(measures.then(|| proof.clearance().cloned()).flatten()),
        Verdict::Violated(rejection) => {
            SceneAnswer::Contact(*rejection.worst().bodies.clone().expect("it is a contact"), rejection.worst().time)
        }
        Verdict::Undecided(_) => SceneAnswer::Undecided,
    }
}

#[test]
fn a_clearance_just_below_the_true_one_is_proven_and_one_just_above_is_refuted() {
    let mut tally = SceneTally::default();
    for (seed, margin) in (0..32).zip([1e-4, 1e-5, 1e-6, 1e-7].into_iter().cycle()) {
        assert_eq!(try_scene(seed, margin, answer, &mut tally), Ok(()), "seed {seed}");
    }
    assert_eq!((tally.proven, tally.undecided, tally.loose), (32, 0, 0));
    assert!(tally.refuted > 32 && tally.measured > 32, "{tally:?}");
}
