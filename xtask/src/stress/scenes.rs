//! Random arms in random cells, with the clearance set just below and just above the true one.

use anyhow::{Result, anyhow, ensure};
use kinetempo::{Certifier, Limits, Scene, Trajectory, Verdict, Work};
use kinetempo_testing::{SceneAnswer, SceneTally, try_scene};

/// How far the clearance is from the true one, in metres. The seeds take these in turn.
const MARGINS: [f64; 4] = [1e-4, 1e-5, 1e-6, 1e-7];

/// Fails on a false verdict, on one that is undecided, and on a measured clearance beyond its slack. Nothing is planned, so
/// there is no work to count.
pub(super) fn judge(seed: u64) -> Result<Work> {
    let (margin, mut tally) = (MARGINS[seed as usize % MARGINS.len()], SceneTally::default());
    try_scene(seed, margin, answer, &mut tally).map_err(|why| anyhow!("false: {why}"))?;
    ensure!(tally.undecided == 0, "undecided with a margin of {margin:e} m");
    ensure!(tally.loose == 0, "the measured clearance is further below the true one than its slack");
    Ok(Work::default())
}

fn answer(scene: &Scene, motion: &Trajectory, measures: bool) -> SceneAnswer {
    let limits = Limits::new(motion.joints());
    let certifier = Certifier::new(&limits).with_rest_at(false, false).with_scene(scene);
    match certifier.certify(motion.clone()).expect("the scene is of this arm") {
        Verdict::Proven(proof) => SceneAnswer::Proven(measures.then(|| proof.clearance().cloned()).flatten()),
        Verdict::Violated(rejection) => {
            SceneAnswer::Contact(*rejection.worst().bodies.clone().expect("it is a contact"), rejection.worst().time)
        }
        Verdict::Undecided(_) => SceneAnswer::Undecided,
    }
}
