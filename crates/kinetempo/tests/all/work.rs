//! Counts of work, which show a slowdown without a clock. Each may fall, and may grow by a tenth.

use kinetempo::{Certifier, Job, Limits, Options, Path, Planner, Robot};
use kinetempo_testing::canonical_path;

pub(crate) fn fixture(name: &str) -> Job {
    Job::read(format!("{}/../../fixtures/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// A job, its duration, and its pieces, proof cells and repairs.
const PINNED: &[(&str, f64, [usize; 3])] = &[
    ("pick_and_place.toml", 1.8037, [142, 442, 0]),
    ("bench/kinematic.toml", 8.8492, [268, 548, 0]),
    ("bench/torque.toml", 6.4127, [178, 586, 0]),
    ("bench/jerk.toml", 9.0569, [200, 626, 1]),
    ("bench/line.toml", 2.0344, [85, 510, 0]),
    ("papers/jeon-oh/table_1.toml", 1.4906, [20, 72, 0]),
    ("papers/pardo-cannon/scara.toml", 3.2378, [209, 418, 0]),
    ("papers/guarino-piazzi/puma_torque.toml", 1.5448, [5, 135, 0]),
    ("papers/lloyd/triple_singularity.toml", 2.7757, [148, 2328, 1]),
];

#[test]
fn no_fixture_takes_more_work_or_a_longer_motion() {
    for &(name, duration, counts) in PINNED {
        let motion = kinetempo::plan_job(&fixture(name)).unwrap();
        let found = [motion.pieces(), motion.work().proof_cells, motion.work().repairs];
        assert!((motion.duration() / duration - 1.0).abs() < 1e-3, "{name}: {} s", motion.duration());
        assert!(found.iter().zip(counts).all(|(&found, pinned)| found <= pinned + pinned / 10), "{name}: {found:?}");
    }
}

#[test]
fn the_repairs_of_a_long_motion_prove_only_what_they_change() {
    let path = Path::free(&canonical_path(1, 3000, 6)).unwrap();
    let limits = Limits::new(6).with_velocity(2.0).unwrap().with_acceleration(8.0).unwrap();
    for (planner, limits) in [(Planner::Proximate, limits.clone()), (Planner::Smooth, limits.with_jerk(60.0).unwrap())]
    {
        let mut options = Options::default();
        options.planner = Some(planner);
        let motion = kinetempo::plan_with(&Robot::with_joints(6), &limits, &path, &options).unwrap();
        let (work, whole) = (motion.work(), Certifier::new(&limits).certify(motion.trajectory().clone()).unwrap());
        // Each waypoint takes a cell too.
        let (once, cells) = (whole.proven().unwrap().cells(), work.proof_cells - 3000);
        assert!(work.repairs >= 1 && cells < once * 19 / 10, "{planner}: {work:?}, and {once} cells for one proof");
    }
}
