use std::f64::consts::FRAC_PI_2;

use kinetempo_kinematics::{Chain, Dh, Joint, JointKind};
use kinetempo_problem::{ToolPath, ToolRoute};
use nalgebra::Isometry3;

/// Turning joints from rows of a, α and d.
fn chain(rows: &[[f64; 3]]) -> Chain {
    let joint = |(index, &[a, alpha, d]): (usize, &[f64; 3])| {
        Joint::standard_dh(format!("joint{index}"), JointKind::Revolute, Dh { a, alpha, d, theta: 0.0 }).unwrap()
    };
    Chain::new(rows.iter().enumerate().map(joint).collect()).unwrap()
}

/// So many links of 1 m in the plane.
pub(crate) fn planar(links: usize) -> Chain {
    chain(&vec![[1.0, 0.0, 0.0]; links])
}

/// An arm with the proportions of a UR5.
pub(crate) fn six_joints() -> Chain {
    chain(&[
        [0.0, FRAC_PI_2, 0.09],
        [-0.42, 0.0, 0.0],
        [-0.39, 0.0, 0.0],
        [0.0, FRAC_PI_2, 0.11],
        [0.0, -FRAC_PI_2, 0.09],
        [0.0, 0.0, 0.08],
    ])
}

/// The tip's position alone, from where `start` has it along a line in the plane.
pub(crate) fn line(chain: &Chain, start: &[f64], [x, y]: [f64; 2]) -> ToolRoute {
    let poses = [chain.forward(start).unwrap(), Isometry3::translation(x, y, 0.0)];
    let mut route = ToolRoute::new(ToolPath::lines(&poses).unwrap(), start.to_vec());
    route.with_orientation = false;
    route
}
