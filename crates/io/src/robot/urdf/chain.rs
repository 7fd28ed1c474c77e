//! From a tree of links to one serial chain.

use kinetempo_dynamics::{Dynamics, Inertia};
use kinetempo_kinematics::{self as kinematics, Chain, JointKind};
use kinetempo_trajectory::Quantity;
use nalgebra::Isometry3;

use super::{Joint, Mobility, Mount, Urdf};
use crate::syntax::words::{listed, nearest, quoted};
use crate::warning::{Warning, worded};
use crate::{Error, Robot, size};

impl Urdf {
    /// For each chain that cannot be made longer: the link that its last driven joint moves, and then
    /// the leaves beyond that.
    pub fn chain_ends(&self) -> Vec<Vec<&str>> {
        self.tips().iter().map(|tips| tips.iter().map(|&link| self.links[link].name.as_str()).collect()).collect()
    }

    /// The links from the root to `tip`, any of which can be a tip itself.
    ///
    /// # Errors
    /// If there is no such link.
    pub fn links_to(&self, tip: &str) -> Result<Vec<&str>, Error> {
        let parent = |&link: &usize| self.links[link].joint.map(|joint| self.joints[joint].parent);
        let upward: Vec<usize> = std::iter::successors(Some(self.link_named(tip)?), parent).collect();
        Ok(upward.iter().rev().map(|&link| self.links[link].name.as_str()).collect())
    }

    /// The chain from the root to the link `tip`. With `None` it is the only chain of movable joints, with any finger;
    /// or, of several, the one up to the [`flange`](Self::flange). Other joints are locked, at zero unless they have
    /// [a value](Self::with_other_joint), and their mass is carried.
    ///
    /// # Errors
    /// If `tip` picks no chain, or the chain is not that of an arm on a fixed base.
    pub fn robot<'a>(&self, tip: impl Into<Option<&'a str>>) -> Result<Robot, Error> {
        let (tip, possible_tips) = match tip.into() {
            Some(name) => (self.link_named(name)?, Vec::new()),
            None => self.only_tip()?,
        };
        self.robot_up_to(tip, possible_tips)
    }

    /// A job's robot. With no `tip` it ends at the flange, unless the job's data `fits` the chain with a finger.
    pub(crate) fn robot_for_job(&self, tip: Option<&str>, fits: &dyn Fn(&Robot) -> bool) -> Result<Robot, Error> {
        let arms = self.arms();
        let (None, [(_, Some(flange))]) = (tip, &arms[..]) else { return self.robot(tip) };
        if self.tips().len() == 1
            && let Ok(robot) = self.robot(None)
            && fits(&robot)
        {
            return Ok(robot);
        }
        self.robot_up_to(*flange, self.frames_beside(*flange))
    }

    fn robot_up_to(&self, tip: usize, possible_tips: Vec<String>) -> Result<Robot, Error> {
        let moving = self.moving_joints_to(tip)?;
        if let Some((joint, _)) = moving.iter().find(|(joint, _)| joint.value.is_some()) {
            return Err(self
                .error(joint, format!("{} is on the chain, so it is none of the other joints", quoted(&joint.name))));
        }
        let mounts = self.mounts(&moving);

        let placed = |&(joint, kind): &(&Joint, JointKind)| {
            let origin = mounts[joint.parent].pose * joint.origin;
            kinematics::Joint::new(&joint.name, kind, origin, joint.axis).map_err(|error| self.error(joint, error))
        };
        let joints = moving.iter().map(placed).collect::<Result<_, _>>()?;
        let chain = Chain::new(joints).and_then(|chain| chain.with_tip(mounts[tip].pose));
        let chain = chain.map_err(|error| {
            Error::invalid(&self.file, None, format!("up to {}, {error}", quoted(&self.links[tip].name)))
        })?;

        let (mut robot, mut warnings) = (Robot::from(chain.clone()), self.warnings.clone());
        for (index, &(joint, kind)) in moving.iter().enumerate() {
            robot.drives[index] = joint.drive;
            warnings.extend_from_slice(&joint.warnings);
            if kind != JointKind::Continuous && joint.position == (f64::NEG_INFINITY, f64::INFINITY) {
                warnings.push(self.error(joint, format!("{} has no position limits", quoted(&joint.name))));
            }
            add_limits(&mut robot, index, joint).map_err(|error| self.error(joint, error))?;
            for clamp in &joint.clamps {
                let mut limits = robot.limits();
                warnings.extend(clamp.apply(&mut limits, index, &self.file)?);
                robot.set_limits(limits);
            }
        }
        warnings.extend(self.add_couplings(&mut robot, &moving, &mounts)?);
        if robot.arm.couplings().is_empty() {
            let links = self.bodies(&moving, &mounts, &mut warnings);
            let model = links.and_then(|links| Dynamics::new(chain, links).map_err(|error| error.to_string()));
            robot.arm = robot.arm.with_model(model);
        }
        Ok(Robot {
            possible_tips,
            urdf: Some(self.clone().into()),
            warnings: [self.of_xacro.clone(), worded(&warnings)].concat(),
            ..robot
        })
    }

    fn error(&self, joint: &Joint, message: impl std::fmt::Display) -> Error {
        Error::invalid(&self.file, joint.line, message)
    }

    fn link_named(&self, name: &str) -> Result<usize, Error> {
        self.links.iter().position(|link| link.name == name).ok_or_else(|| {
            let remedy = match nearest(name, self.links.iter().map(|link| link.name.as_str())) {
                Some(meant) => format!("did you mean {}?", quoted(meant)),
                None => format!(
                    "its chains end at {}",
                    listed(self.tips().iter().flatten().map(|&link| self.links[link].name.as_str()))
                ),
            };
            Error::invalid(&self.file, None, format!("there is no link {} to be the tip; {remedy}", quoted(name)))
        })
    }

    pub(super) fn is_driven(&self, link: usize) -> bool {
        self.links[link]
            .joint
            .is_some_and(|joint| self.joints[joint].mobility != Mobility::Fixed && self.joints[joint].mimic.is_none())
    }

    fn tips(&self) -> Vec<Vec<usize>> {
        let mut continues = vec![false; self.links.len()];
        for &link in self.order.iter().rev() {
            continues[link] = self.links[link].children.iter().any(|&child| continues[child] || self.is_driven(child));
        }
        let ends = self.order.iter().filter(|&&link| self.is_driven(link) && !continues[link]);
        ends.map(|&end| {
            let (mut tips, mut open) = (vec![end], self.links[end].children.clone());
            while let Some(link) = open.pop() {
                open.extend(&self.links[link].children);
                tips.extend(self.links[link].children.is_empty().then_some(link));
            }
            tips
        })
        .collect()
    }

    /// The tip of the only chain, and the frames to choose from if it has several.
    fn only_tip(&self) -> Result<(usize, Vec<String>), Error> {
        let name = |&link: &usize| self.links[link].name.as_str();
        match &self.tips()[..] {
            [] => Err(Error::invalid(&self.file, None, "the robot has no movable joint")),
            [tips] if tips.len() <= 2 => Ok((tips[tips.len() - 1], Vec::new())),
            [tips] => Ok((tips[0], tips.iter().map(|tip| name(tip).to_owned()).collect())),
            chains => {
                let ends: Vec<usize> = match self.arms()[..] {
                    [(_, Some(flange))] => return Ok((flange, self.frames_beside(flange))),
                    [] | [_] => chains.iter().map(|tips| tips[0]).collect(),
                    ref arms => arms.iter().map(|&(last, flange)| flange.unwrap_or(last)).collect(),
                };
                let (count, ends) = (ends.len(), listed(ends.iter().map(name)));
                let message =
                    format!("the robot has {count} chains, which end at {ends}; name the link to plan for as `tip`");
                Err(Error::invalid(&self.file, None, message))
            }
        }
    }

    fn moving_joints_to(&self, tip: usize) -> Result<Vec<(&Joint, JointKind)>, Error> {
        let mut moving = Vec::new();
        for joint in std::iter::successors(self.carrier(tip), |joint| self.carrier(joint.parent)) {
            match joint.mobility {
                Mobility::Fixed => {}
                Mobility::OneAxis(kind) => moving.push((joint, kind)),
                Mobility::SeveralAxes => {
                    let message = format!(
                        "{} is floating or planar, but an arm needs a fixed base; make it fixed",
                        quoted(&joint.name)
                    );
                    return Err(self.error(joint, message));
                }
            }
        }
        if moving.len() > size::JOINTS {
            return Err(Error::too_large(&self.file, None, format!("the chain has more than {} joints", size::JOINTS)));
        }
        moving.reverse();
        Ok(moving)
    }

    fn mounts(&self, moving: &[(&Joint, JointKind)]) -> Vec<Mount> {
        let mut mounts = vec![Mount::default(); self.links.len()];
        for joint in self.order.iter().filter_map(|&link| self.links[link].joint).map(|joint| &self.joints[joint]) {
            mounts[joint.child] = match moving.iter().position(|(moved, _)| moved.child == joint.child) {
                Some(body) => Mount { body: Some(body), pose: Isometry3::identity() },
                None => {
                    let (driver, factor, offset) = self.driver(joint, &|_| false);
                    let value = driver.value.map_or(0.0, |value| factor * value + offset);
                    Mount { pose: mounts[joint.parent].pose * joint.pose_at(value), ..mounts[joint.parent] }
                }
            };
        }
        mounts
    }

    /// Couples the chain's mimic joints, and warns of those that it parts from their leaders.
    fn add_couplings(
        &self,
        robot: &mut Robot,
        moving: &[(&Joint, JointKind)],
        mounts: &[Mount],
    ) -> Result<Vec<Warning>, Error> {
        let index_of = |name: &str| moving.iter().position(|(joint, _)| joint.name == name);
        let mut warnings = Vec::new();
        for joint in &self.joints {
            let Some((leader, factor, offset)) = &joint.mimic else { continue };
            let doubt =
                |why: &str| self.error(joint, format!("{} mimics {}, {why}", quoted(&joint.name), quoted(leader)));
            match (index_of(&joint.name), index_of(leader)) {
                (Some(_), Some(leader)) if moving[leader].0.mimic.is_some() => {
                    return Err(doubt("which is a mimic itself; name the driven joint"));
                }
                (Some(follower), Some(leader)) => {
                    let coupled = robot.arm.clone().with_coupling(follower, leader, *factor, *offset);
                    robot.arm = coupled.map_err(|error| self.error(joint, error))?;
                }
                (Some(_), None) => {
                    warnings.push(doubt("which is off the chain, so it is planned as a joint of its own"))
                }
                (None, Some(_)) if mounts[joint.child].body.is_some() => {
                    warnings.push(doubt("but is off the chain, so its mass is carried as if it were locked at zero"));
                }
                (None, _) => {}
            }
        }
        Ok(warnings)
    }

    /// The inertia of each of the chain's links with all that it carries, or why that is unknown.
    ///
    /// A link with no `<inertial>` and no geometry is only a frame. One with geometry is a body of
    /// unknown mass: that rules out the model if nothing else on the same joint has a mass, and gets
    /// a warning otherwise.
    fn bodies(
        &self,
        moving: &[(&Joint, JointKind)],
        mounts: &[Mount],
        warnings: &mut Vec<Warning>,
    ) -> Result<Vec<Inertia>, String> {
        let mut bodies: Vec<Option<Inertia>> = vec![None; moving.len()];
        let carried =
            || self.links.iter().zip(mounts).filter_map(|(link, mount)| Some((link, mount.body?, mount.pose)));
        let file = self.file.display();
        for (link, body, pose) in carried() {
            if let Some(inertia) = &link.inertia {
                let inertia = inertia.as_ref().map_err(|why| {
                    format!("the inertia of link {} in {file} is unusable: {why}", quoted(&link.name))
                })?;
                bodies[body] = Some(bodies[body].unwrap_or_default() + inertia.transformed(&pose));
            }
        }
        if bodies.iter().flatten().all(|body| body.mass() == 0.0 && body.tensor().norm() == 0.0) {
            return Err(format!("no moving link in {file} has an <inertial> with a mass, so the inertias are unknown"));
        }
        let mut massless = Vec::new();
        for (link, body, _) in carried().filter(|(link, ..)| link.inertia.is_none()) {
            if link.has_geometry && bodies[body].is_none() {
                return Err(format!(
                    "link {} in {file} has no <inertial>, so its inertia is unknown",
                    quoted(&link.name)
                ));
            }
            massless.extend((link.has_geometry || bodies[body].is_none()).then_some(link.name.as_str()));
        }
        if !massless.is_empty() {
            let message = format!("torques leave out the mass of {}, for want of an <inertial>", listed(massless));
            warnings.push(Warning::invalid(&self.file, None, message));
        }
        Ok(bodies.into_iter().map(Option::unwrap_or_default).collect())
    }
}

fn add_limits(robot: &mut Robot, index: usize, joint: &Joint) -> Result<(), kinetempo_trajectory::Error> {
    robot.set_range(Quantity::Position, index, joint.position.0, joint.position.1)?;
    joint.limits.iter().try_for_each(|&(quantity, value)| {
        let value = value.min(robot.limits().range(quantity, index).upper());
        robot.set_range(quantity, index, -value, value)
    })
}
