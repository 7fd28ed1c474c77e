//! Telling an arm from the fingers of its gripper.

use std::collections::HashSet;

use kinetempo_kinematics::JointKind;

use super::{Joint, Mobility, Urdf};

/// In the name of a joint or of its link, these mean a finger.
const FINGER_WORDS: [&str; 5] = ["finger", "knuckle", "thumb", "jaw", "claw"];

/// A joint that is named for the gripper opens it, unless one of these says that it turns or carries it.
const WRIST_WORDS: [&str; 11] =
    ["wrist", "roll", "pitch", "yaw", "rot", "turn", "tilt", "pan_", "_to_", "base", "mount"];

impl Urdf {
    /// The link at which the arm ends, if the description has one arm and it plainly carries fingers. As the tip, it
    /// leaves the fingers out of the chain.
    pub fn flange(&self) -> Option<&str> {
        match self.arms()[..] {
            [(_, flange)] => flange.map(|link| self.links[link].name.as_str()),
            _ => None,
        }
    }

    /// For each chain without its fingers: the link that its last driven joint moves, and its flange if it has fingers.
    pub(super) fn arms(&self) -> Vec<(usize, Option<usize>)> {
        // For each link: whether it or one beyond it is driven as part of an arm, and the nearest finger from it on.
        let mut is_arm = vec![false; self.links.len()];
        let mut finger = vec![None; self.links.len()];
        let (mut arms, opposed) = (Vec::new(), self.opposed_sliders());
        for &link in self.order.iter().rev() {
            let children = &self.links[link].children;
            is_arm[link] = children.iter().any(|&child| is_arm[child]);
            finger[link] = children.iter().find_map(|&child| finger[child]);
            let Some(joint) = self.carrier(link).filter(|_| self.is_driven(link) && !is_arm[link]) else { continue };
            if self.is_named_finger(joint) || opposed.contains(joint.name.as_str()) {
                finger[link] = Some(link);
            } else {
                is_arm[link] = true;
                arms.push((link, finger[link].map(|finger| self.flange_before(finger))));
            }
        }
        arms.reverse();
        arms
    }

    pub(super) fn carrier(&self, link: usize) -> Option<&Joint> {
        self.links[link].joint.map(|joint| &self.joints[joint])
    }

    fn is_named_finger(&self, joint: &Joint) -> bool {
        let (own, link) = (joint.name.to_lowercase(), self.links[joint.child].name.to_lowercase());
        FINGER_WORDS.iter().any(|word| own.contains(word) || link.contains(word))
            || (own.contains("gripper") && !WRIST_WORDS.iter().any(|word| own.contains(word)))
    }

    /// The sliding joints that another on the same link mimics, as the jaws of a parallel gripper do.
    fn opposed_sliders(&self) -> HashSet<&str> {
        let sliders = || self.joints.iter().filter(|joint| joint.mobility == Mobility::OneAxis(JointKind::Prismatic));
        let mimicked: HashSet<(&str, usize)> =
            sliders().filter_map(|joint| Some((joint.mimic.as_ref()?.0.as_str(), joint.parent))).collect();
        let leaders = sliders().filter(|joint| mimicked.contains(&(joint.name.as_str(), joint.parent)));
        leaders.map(|joint| joint.name.as_str()).collect()
    }

    /// On the body that carries `finger`: the link that is named as a flange, or else the first on the way there.
    fn flange_before(&self, finger: usize) -> usize {
        let is_fixed = |link: usize| self.carrier(link).is_some_and(|joint| joint.mobility == Mobility::Fixed);
        let is_hand = |link: usize| {
            is_fixed(link) || self.carrier(link).is_some_and(|it| it.mimic.is_some() && self.is_named_finger(it))
        };
        let mut way = Vec::new();
        for link in std::iter::successors(Some(finger), |&link| Some(self.carrier(link)?.parent)).skip(1) {
            way.push(link);
            if !is_hand(link) {
                break;
            }
        }
        let mut fixed = way.iter().rev().skip(1).take_while(|&&link| is_fixed(link));
        let is_named = |&&link: &&usize| ["flange", "tool0"].iter().any(|word| self.links[link].name.ends_with(word));
        *fixed.clone().filter(is_named).last().or(fixed.next()).or(way.last()).unwrap_or(&finger)
    }

    /// The links that are fixed to the same moving link as `link`, if there are several.
    pub(super) fn frames_beside(&self, link: usize) -> Vec<String> {
        let is_fixed = |joint: &&Joint| joint.mobility == Mobility::Fixed;
        let upward = std::iter::successors(Some(link), |&link| Some(self.carrier(link).filter(is_fixed)?.parent));
        let (mut frames, mut next) = (Vec::from_iter(upward.last()), 0);
        while let Some(&link) = frames.get(next) {
            frames.extend(
                self.links[link].children.iter().filter(|&&child| self.carrier(child).filter(is_fixed).is_some()),
            );
            next += 1;
        }
        let choices = if frames.len() > 1 { &frames[..] } else { &[] };
        choices.iter().map(|&link| self.links[link].name.clone()).collect()
    }
}
