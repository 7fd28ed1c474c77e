use nalgebra::{Isometry3, Unit, Vector3};

use crate::Chain;

/// Follows tool paths with a chain.
///
/// A redundant chain takes the smallest joint motion that does the job, and uses its freedom to keep
/// away from the joints' limits.
#[derive(Clone, Debug)]
pub struct Follower<'a> {
    pub(super) chain: &'a Chain,
    pub(super) with_orientation: bool,
    pub(super) free_axis: Option<Unit<Vector3<f64>>>,
    pub(super) tolerance: f64,
    pub(super) ranges: Vec<(f64, f64)>,
    pub(super) prescribed: Vec<usize>,
    pub(super) branch_changes: Vec<usize>,
}

impl<'a> Follower<'a> {
    /// A follower of whole poses, to within a micrometre.
    pub fn new(chain: &'a Chain) -> Self {
        Self {
            chain,
            with_orientation: true,
            free_axis: None,
            tolerance: 1e-6,
            ranges: Vec::new(),
            prescribed: Vec::new(),
            branch_changes: Vec::new(),
        }
    }

    /// Whether the orientation is followed as well as the position.
    #[must_use]
    pub fn with_orientation(self, with_orientation: bool) -> Self {
        Self { with_orientation, ..self }
    }

    /// Lets the tip spin about this axis of its own, so that only the axis's direction is followed.
    #[must_use]
    pub fn with_free_axis(self, axis: impl Into<Option<Unit<Vector3<f64>>>>) -> Self {
        Self { free_axis: axis.into(), ..self }
    }

    /// Sets how far the tip may be from the path, in metres. A turn of one radian counts as
    /// [`Self::size`]. A singularity that the path misses by less may be passed as if it were hit.
    #[must_use]
    pub fn with_tolerance(self, metres: f64) -> Self {
        Self { tolerance: metres.max(1e-12), ..self }
    }

    /// Sets each joint's lower and upper limit, for a redundant chain to keep away from.
    #[must_use]
    pub fn with_ranges(self, ranges: Vec<(f64, f64)>) -> Self {
        Self { ranges, ..self }
    }

    /// Names the joints whose values the path prescribes, as in Valášek's Appendix 2.
    #[must_use]
    pub fn with_prescribed(self, joints: Vec<usize>) -> Self {
        Self { prescribed: joints, ..self }
    }

    /// Names the knots at which the path turns back from the workspace's boundary and the arm is to go
    /// on into the other branch. At others it comes back the way it went.
    #[must_use]
    pub fn with_branch_changes(self, knots: Vec<usize>) -> Self {
        Self { branch_changes: knots, ..self }
    }

    /// The length that makes metres comparable with radians: a third of the chain's own.
    pub fn size(&self) -> f64 {
        let offsets = self.chain.joints().iter().flat_map(|joint| [joint.origin(), joint.link_offset()]).skip(1);
        let length: f64 = offsets.chain([self.chain.tip()]).map(|pose| pose.translation.vector.norm()).sum();
        if length > 0.0 { length / 3.0 } else { 0.3 }
    }

    /// The rotation vector that takes the tip from `wanted` to `actual`, as far as that counts.
    pub(super) fn turn(&self, actual: &Isometry3<f64>, wanted: &Isometry3<f64>) -> Vector3<f64> {
        let Some(axis) = self.free_axis else {
            return (actual.rotation * wanted.rotation.inverse()).scaled_axis() * f64::from(self.with_orientation);
        };
        let (is, should) = (actual * axis, wanted * axis);
        let normal = should.cross(&is);
        normal * (normal.norm().atan2(should.dot(&is)) / normal.norm().max(f64::MIN_POSITIVE))
    }

    /// The part of a `turn` of the tip at `actual` that counts.
    pub(super) fn counted(&self, turn: Vector3<f64>, actual: &Isometry3<f64>) -> Vector3<f64> {
        match self.free_axis.map(|axis| actual * axis) {
            Some(axis) => turn - axis.scale(axis.dot(&turn)),
            None => turn * f64::from(self.with_orientation),
        }
    }
}
