//! What a search is for: the mesh, the limits and the goal.

use kinetempo_dynamics::Dynamics;
use kinetempo_realtime::ranges;
use kinetempo_trajectory::Limits;

use crate::channels::Drives;
use crate::mesh::Mesh;
use crate::rows::Timed;

/// What is minimised.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Goal {
    Time,
    /// In this many seconds, ∫Σ(τ/limit)² if a torque is limited, and else ∫Σq̈².
    Effort(f64),
}

#[derive(Clone, Debug)]
pub(crate) struct Model<'a> {
    pub(crate) mesh: Mesh,
    pub(crate) limits: &'a Limits,
    pub(crate) drives: Option<Drives>,
    /// The corridor's radius; zero on a free path.
    pub(crate) deviation: f64,
    pub(crate) goal: Goal,
    /// Which unknowns keep their values.
    pub(crate) held: Vec<bool>,
    /// For each piece, the share of its limits that is left unused.
    pub(crate) margins: Vec<f64>,
    /// By leg, then joint: whether the position limits are near enough to need rows.
    pub(crate) near_limit: Vec<bool>,
    /// For each joint, an acceleration that is large for it.
    pub(crate) brisk: Vec<f64>,
    /// For each leg, about how long it takes.
    pub(crate) nominal: Vec<f64>,
}

impl<'a> Model<'a> {
    pub(crate) fn new(
        mesh: Mesh,
        limits: &'a Limits,
        dynamics: Option<&Dynamics>,
        deviation: f64,
        nominal: Vec<f64>,
    ) -> Self {
        Self {
            limits,
            drives: Drives::new(limits, dynamics),
            deviation,
            goal: Goal::Time,
            held: vec![false; mesh.unknowns()],
            margins: vec![0.0; mesh.pieces.len()],
            near_limit: vec![true; mesh.clocks.len() * mesh.joints],
            brisk: vec![1.0; mesh.joints],
            nominal,
            mesh,
        }
    }

    /// Whether `unknowns` leave a joint's range where it has no rows.
    pub(crate) fn leaves_range(&self, unknowns: &[f64]) -> bool {
        let (mesh, ranges) = (&self.mesh, ranges(self.limits));
        mesh.pieces.iter().any(|piece| {
            let duration = unknowns[mesh.clocks[piece.leg]].exp();
            (0..mesh.joints).filter(|joint| !self.near_limit[piece.leg * mesh.joints + joint]).any(|joint| {
                let (values, [lower, upper]) = (mesh.gather(piece, joint, unknowns), ranges[joint][0]);
                let position = |form| mesh.points[piece.leg][joint] + Timed::new(form, piece, duration).of(&values)[0];
                piece.controls[0].iter().any(|form| !(lower..=upper).contains(&position(form)))
            })
        })
    }
}
