//! Three-vectors over any scalar. nalgebra's need a zero without context, which lanes cannot give.

use std::ops::{Add, Mul, Sub};

use kinetempo_numeric::Scalar;

#[derive(Clone, Copy, Debug)]
pub struct Vector<T> {
    pub x: T,
    pub y: T,
    pub z: T,
}

/// The sine and cosine of a turn about one axis.
pub type Turn<F> = (F, F);

#[inline(always)]
pub(super) fn turned<T, F: Copy>(first: T, second: T, (sine, cosine): Turn<F>) -> (T, T)
where
    T: Copy + Add<Output = T> + Sub<Output = T> + Mul<F, Output = T>,
{
    (first * cosine - second * sine, first * sine + second * cosine)
}

impl<T: Scalar> Vector<T> {
    #[inline(always)]
    pub fn constant(like: T, [x, y, z]: [f64; 3]) -> Self {
        Self { x: like.constant(x), y: like.constant(y), z: like.constant(z) }
    }

    #[inline(always)]
    pub fn dot(&self, [x, y, z]: [f64; 3]) -> T {
        self.x * x + self.y * y + self.z * z
    }

    #[inline(always)]
    pub fn inner(&self, other: &Self) -> T {
        self.x.compiled(
            #[inline(always)]
            || self.x * other.x + self.y * other.y + self.z * other.z,
        )
    }

    #[inline(always)]
    pub fn cross(&self, &Self { x, y, z }: &Self) -> Self {
        self.x.compiled(
            #[inline(always)]
            || Self { x: self.y * z - self.z * y, y: self.z * x - self.x * z, z: self.x * y - self.y * x },
        )
    }

    /// The components along three `axes`.
    #[inline(always)]
    pub fn along(&self, axes: &[[f64; 3]; 3]) -> Self {
        self.x.compiled(
            #[inline(always)]
            || Self { x: self.dot(axes[0]), y: self.dot(axes[1]), z: self.dot(axes[2]) },
        )
    }

    /// `arm` × `self`.
    #[inline(always)]
    pub fn moment_at(&self, [x, y, z]: [f64; 3]) -> Self {
        Self { x: self.z * y - self.y * z, y: self.x * z - self.z * x, z: self.y * x - self.x * y }
    }

    /// Rx(twist)·Rz(turn)·`self`.
    #[inline(always)]
    pub fn in_parent(&self, twist: Turn<f64>, turn: &Turn<T>) -> Self {
        self.x.compiled(
            #[inline(always)]
            || {
                let (x, y) = turned(self.x, self.y, *turn);
                let (y, z) = turned(y, self.z, twist);
                Self { x, y, z }
            },
        )
    }

    /// The inverse of [`Self::in_parent`].
    #[inline(always)]
    pub fn in_child(&self, twist: Turn<f64>, turn: &Turn<T>) -> Self {
        self.x.compiled(
            #[inline(always)]
            || {
                let (z, y) = turned(self.z, self.y, twist);
                let (y, x) = turned(y, self.x, *turn);
                Self { x, y, z }
            },
        )
    }
}

impl<T: Scalar> Add for Vector<T> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y, z: self.z + other.z }
    }
}

impl<T: Scalar> Mul<f64> for Vector<T> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        Self { x: self.x * factor, y: self.y * factor, z: self.z * factor }
    }
}
