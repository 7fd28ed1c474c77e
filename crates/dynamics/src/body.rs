//! The masses in the frames of the chain's [`Linkage`], which make Newton-Euler cheapest.

use kinetempo_kinematics::Chain;
use kinetempo_kinematics::linkage::{Frame, Linkage};
use nalgebra::Vector3;

use crate::Inertia;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Bodies {
    /// The upward acceleration of the base that stands in for gravity, in the base's aligned frame.
    pub(crate) lift: [f64; 3],
    pub(crate) list: Vec<Body>,
    /// The last body, if it had only the payload's mass.
    pub(crate) payload: Option<Body>,
    /// The payload's centre and the tip's axes, in the last body's frame.
    pub(crate) center: [f64; 3],
    pub(crate) tip_axes: [[f64; 3]; 3],
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Body {
    pub(crate) frame: Frame,
    pub(crate) mass: f64,
    /// Mass times centre of mass.
    pub(crate) first_moment: [f64; 3],
    /// The inertia tensor about the origin.
    pub(crate) tensor: [[f64; 3]; 3],
    /// Izz − Iyy, Ixx − Izz and Iyy − Ixx.
    pub(crate) unbalance: [f64; 3],
}

impl Body {
    fn new(frame: Frame, inertia: &Inertia) -> Self {
        let tensor = inertia.tensor_about(&Vector3::zeros());
        Self {
            frame,
            mass: inertia.mass(),
            first_moment: (inertia.center() * inertia.mass()).into(),
            tensor: tensor.into(),
            unbalance: [tensor.m33 - tensor.m22, tensor.m11 - tensor.m33, tensor.m22 - tensor.m11],
        }
    }
}

impl Bodies {
    /// `loaded` gives each link's inertia, the last with the `payload` in it.
    pub(crate) fn of(
        chain: &Chain,
        loaded: impl Fn(usize) -> Inertia,
        payload: &Inertia,
        gravity: &Vector3<f64>,
    ) -> Self {
        let Linkage { base, frames, links, tip } = Linkage::of(chain);
        let body = |index: usize| Body::new(frames[index], &loaded(index).transformed(&links[index]));
        let payload = payload.transformed(&tip);
        Self {
            lift: (base.inverse() * -gravity).into(),
            list: (0..frames.len()).map(body).collect(),
            payload: frames.last().map(|&frame| Body::new(frame, &payload)),
            center: (*payload.center()).into(),
            tip_axes: tip.rotation.to_rotation_matrix().into_inner().into(),
        }
    }
}
