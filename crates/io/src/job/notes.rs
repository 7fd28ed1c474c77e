use std::path::PathBuf;

use kinetempo_paths::Move;

use crate::Units;
use crate::warning::Warning;

/// What reading a job turns up besides its content.
#[derive(Clone, Debug, Default)]
pub(super) struct Notes {
    pub(super) files: Vec<PathBuf>,
    pub(super) warnings: Vec<Warning>,
    pub(super) is_for_check: bool,
    /// The moves of a path of poses.
    pub(super) moves: Vec<Move>,
    /// What the job states, and a check cannot prove from what was read.
    pub(super) unchecked: Vec<&'static str>,
    /// The joint that each label of a named value has been taken for.
    pub(super) labels: Vec<(String, usize)>,
    /// The units of the waypoints or poses.
    pub(super) units: Units,
}

impl Notes {
    pub(super) fn leave_unchecked(&mut self, key: &'static str) {
        if !self.unchecked.contains(&key) {
            self.unchecked.push(key);
        }
    }
}
