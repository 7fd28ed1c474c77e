//! Where each link's shapes sit while the chain moves.

use std::collections::HashMap;

use kinetempo_geometry::{Follower, Scene};
use kinetempo_kinematics::JointKind;

use super::collision::Collision;
use super::{Joint, Mobility, Mount, Urdf};
use crate::Error;
use crate::syntax::words::listed;
use crate::warning::Warning;

pub(crate) struct Shapes<'a> {
    /// By the link's name. A body is a frame of the scene.
    pub(crate) mounts: HashMap<&'a str, Mount>,
    /// Each after its link's name.
    pub(crate) collisions: Vec<(&'a str, &'a Collision)>,
}

impl Urdf {
    /// The links' shapes and places, for the chain of `scene`. That gets a frame for each joint that mimics one of the
    /// chain. A joint off the chain that has no value of its own takes the one that is `stated`.
    pub(crate) fn shapes(
        &self,
        scene: &mut Scene,
        stated: &[(String, f64)],
        warnings: &mut Vec<Warning>,
    ) -> Result<Shapes<'_>, Error> {
        let chain: Vec<String> = scene.chain().joints().iter().map(|joint| joint.name().to_owned()).collect();
        let on_chain = |joint: &Joint| chain.iter().position(|name| *name == joint.name);
        let (mut mounts, mut unset) = (vec![Mount::default(); self.links.len()], Vec::new());
        let has_shape = self.shaped_branches();
        for joint in self.order.iter().filter_map(|&link| self.carrier(link)) {
            let (parent, slides) = (mounts[joint.parent], joint.mobility == Mobility::OneAxis(JointKind::Prismatic));
            let (leader, factor, offset) = self.driver(joint, &|joint| on_chain(joint).is_some());
            mounts[joint.child] = match (on_chain(joint), on_chain(leader)) {
                (Some(index), _) => Mount { body: Some(index), ..Mount::default() },
                (None, Some(leader)) => {
                    let (origin, axis) = (parent.pose * joint.origin, joint.axis);
                    let follower = Follower { parent: parent.body, origin, axis, slides, leader, factor, offset };
                    Mount { body: Some(scene.add_follower(&follower)), ..Mount::default() }
                }
                (None, None) => {
                    let value = leader.value.or(stated.iter().find(|it| it.0 == leader.name).map(|it| it.1));
                    let is_unset = value.is_none() && joint.mobility != Mobility::Fixed && has_shape[joint.child];
                    unset.extend(Some(leader.name.as_str()).filter(|name| is_unset && !unset.contains(name)));
                    Mount { pose: parent.pose * joint.pose_at(factor * value.unwrap_or(0.0) + offset), ..parent }
                }
            };
        }
        if !unset.is_empty() {
            let message = format!(
                "the shapes are checked with {} at 0; give the true values under `other_joints`",
                listed(unset)
            );
            warnings.push(Warning::invalid(&self.file, None, message));
        }
        let mut collisions = Vec::new();
        for link in &self.links {
            collisions
                .extend(link.collisions.as_ref().map_err(Error::clone)?.iter().map(|it| (link.name.as_str(), it)));
        }
        warnings.extend(self.shapeless(&mounts));
        Ok(Shapes { mounts: self.links.iter().map(|link| link.name.as_str()).zip(mounts).collect(), collisions })
    }

    /// For each link, whether it or one that it carries has a shape.
    fn shaped_branches(&self) -> Vec<bool> {
        let mut has_shape = vec![false; self.links.len()];
        for &link in self.order.iter().rev() {
            has_shape[link] = self.links[link].has_shape() || self.links[link].children.iter().any(|&it| has_shape[it]);
        }
        has_shape
    }

    /// A warning of the links that have something to look at but no shape, and of those that move with no shape at all.
    fn shapeless(&self, mounts: &[Mount]) -> Option<Warning> {
        let links = || self.links.iter().zip(mounts);
        let shaped: std::collections::HashSet<_> =
            links().filter(|(link, _)| link.has_shape()).map(|it| it.1.body).collect();
        let lacking = links().filter(|(link, mount)| {
            !link.has_shape() && (link.has_geometry || (mount.body.is_some() && !shaped.contains(&mount.body)))
        });
        let names = listed(lacking.map(|(link, _)| link.name.as_str()));
        let message = format!("nothing is proven of the clearance of {names}, for want of a <collision>");
        (!names.is_empty()).then(|| Warning::invalid(&self.file, None, message))
    }
}
