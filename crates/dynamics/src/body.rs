//! The model in the frames that make Newton-Euler cheapest.
//!
//! Each body's frame has z along its joint's axis and x square to the next joint's axis. The
//! rotation from one body to the next is then Rx(twist)·Rz(angle + q), whatever frames the
//! description used. Only directions are aligned and origins stay put, so nearly parallel axes do
//! not produce the huge offsets that they give a Denavit-Hartenberg table.

use nalgebra::{Isometry3, Matrix3, Rotation3, UnitQuaternion, Vector3};

use crate::Dynamics;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Bodies {
    /// The upward acceleration of the base that stands in for gravity, in the base's aligned frame.
    pub(crate) lift: [f64; 3],
    pub(crate) list: Vec<Body>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Body {
    pub(crate) slides: bool,
    /// The joint's origin in the previous body's frame.
    pub(crate) offset: [f64; 3],
    /// The sine and cosine of the twist.
    pub(crate) twist: (f64, f64),
    pub(crate) angle: f64,
    pub(crate) mass: f64,
    /// Mass times centre of mass.
    pub(crate) first_moment: [f64; 3],
    /// The inertia tensor about the origin.
    pub(crate) tensor: [[f64; 3]; 3],
    /// Izz − Iyy, Ixx − Izz and Iyy − Ixx.
    pub(crate) unbalance: [f64; 3],
}

impl Bodies {
    pub(crate) fn of(model: &Dynamics) -> Self {
        let joints = model.chain().joints();
        let base = aligned(&Vector3::z(), &(joints[0].origin() * joints[0].axis().into_inner()));
        let mut list = Vec::with_capacity(joints.len());
        // The previous link's frame, seen from the previous body's.
        let mut previous_link = base.inverse();
        for (index, joint) in joints.iter().enumerate() {
            let next_axis = joints
                .get(index + 1)
                .map_or(Vector3::z(), |next| joint.link_offset() * next.origin() * next.axis().into_inner());
            let frame = aligned(joint.axis(), &next_axis);
            let placement = previous_link * joint.origin() * frame;
            let rotation = placement.rotation.to_rotation_matrix().into_inner();
            previous_link = frame.inverse() * joint.link_offset();

            let inertia = model.loaded_link(index).transformed(&previous_link);
            let tensor = inertia.tensor_about(&Vector3::zeros());
            list.push(Body {
                slides: joint.slides(),
                offset: placement.translation.vector.into(),
                twist: (-rotation.m23, rotation.m33),
                angle: (-rotation.m12).atan2(rotation.m11),
                mass: inertia.mass(),
                first_moment: (inertia.center() * inertia.mass()).into(),
                tensor: tensor.into(),
                unbalance: [tensor.m33 - tensor.m22, tensor.m11 - tensor.m33, tensor.m22 - tensor.m11],
            });
        }
        Self { lift: (base.inverse() * -model.gravity()).into(), list }
    }
}

/// A frame with z along `axis`, in which `next_axis` has no x component.
fn aligned(axis: &Vector3<f64>, next_axis: &Vector3<f64>) -> Isometry3<f64> {
    let some_x = Vector3::ith(axis.iamin(), 1.0).cross(axis).normalize();
    let some_y = axis.cross(&some_x);
    let (sine, cosine) = next_axis.dot(&some_x).atan2(-next_axis.dot(&some_y)).sin_cos();
    let x = some_x * cosine + some_y * sine;
    let rotation = Rotation3::from_matrix_unchecked(Matrix3::from_columns(&[x, axis.cross(&x), *axis]));
    Isometry3::from_parts(Vector3::zeros().into(), UnitQuaternion::from_rotation_matrix(&rotation))
}
