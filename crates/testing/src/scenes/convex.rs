//! The distance between two simple convex sets, from all the ways in which they can be nearest.

use std::f64::consts::TAU;

use nalgebra::Vector2;

use super::{Triangle, Vector, least};

#[derive(Clone, Copy)]
pub(super) enum Convex {
    Segment([Vector; 2]),
    Triangle(Triangle),
    Round(Round),
}

/// A cylinder or a cone.
#[derive(Clone, Copy)]
pub(super) struct Round {
    pub(super) middle: Vector,
    /// Unit vectors, of which the last is along it.
    pub(super) axes: [Vector; 3],
    pub(super) half: f64,
    /// At the bottom and at the top.
    pub(super) radii: [f64; 2],
}

impl Round {
    /// The line on its side at this `angle`.
    fn side(&self, angle: f64) -> [Vector; 2] {
        let (outward, axis) = (self.axes[0] * angle.cos() + self.axes[1] * angle.sin(), self.axis());
        [0, 1].map(|end| axis[end] + outward * self.radii[end])
    }

    fn axis(&self) -> [Vector; 2] {
        [-self.half, self.half].map(|height| self.middle + self.axes[2] * height)
    }

    /// In the half plane through the axis and the point, it is a polygon.
    fn to_point(self, point: Vector) -> f64 {
        let [x, y, z] = self.axes.map(|axis| axis.dot(&(point - self.middle)));
        let (radius, [bottom, top]) = ((x * x + y * y).sqrt(), self.radii);
        let (offset, side) =
            (Vector2::new(radius - bottom, z + self.half), Vector2::new(top - bottom, 2.0 * self.half));
        if z.abs() <= self.half && offset.perp(&side) <= 0.0 {
            return 0.0;
        }
        let to_side = offset - side * (offset.dot(&side) / side.norm_squared()).clamp(0.0, 1.0);
        let to_cap = |rim: f64, height: f64| (radius - rim).max(0.0).powi(2) + (z - height).powi(2);
        to_side.norm_squared().min(to_cap(bottom, -self.half)).min(to_cap(top, self.half)).sqrt()
    }

    /// The distance from a convex set is convex along a line.
    fn to_segment(self, [from, to]: [Vector; 2]) -> f64 {
        least::in_valley(|share| self.to_point(from.lerp(&to, share)), [0.0, 1.0], 56).0
    }

    /// The nearest point of this one is on its side, or else on a cap that faces a rim of the other.
    fn to_round(self, other: Self) -> f64 {
        let around = |distance: &dyn Fn(f64) -> f64| least::in_range(distance, [-0.1, TAU + 0.4], 14).0;
        let to_rims = [0, 1].map(|end| around(&|angle| self.to_point(other.side(angle)[end])));
        let from_side = around(&|angle| other.to_segment(self.side(angle)));
        from_side.min(to_rims[0]).min(to_rims[1]).min(self.to_segment(other.axis()))
    }
}

impl Convex {
    /// Its lowest and its highest point along `direction`.
    pub(super) fn extremes(&self, direction: &Vector) -> [Vector; 2] {
        let among = |points: &[Vector]| {
            let order = |a: &&Vector, b: &&Vector| a.dot(direction).total_cmp(&b.dot(direction));
            [points.iter().min_by(order), points.iter().max_by(order)].map(|point| *point.expect("it has corners"))
        };
        match self {
            Self::Segment(ends) => among(ends),
            Self::Triangle(corners) => among(corners),
            Self::Round(round) => {
                let angle = direction.dot(&round.axes[1]).atan2(direction.dot(&round.axes[0]));
                among([round.side(angle), round.side(angle + 0.5 * TAU)].as_flattened())
            }
        }
    }

    /// The lowest and the highest corner of the box around it.
    pub(super) fn bounds(&self) -> [Vector; 2] {
        if let Self::Triangle([a, b, c]) = self {
            return [a.inf(b).inf(c), a.sup(b).sup(c)];
        }
        let extremes = [0, 1, 2].map(|axis| self.extremes(&Vector::ith(axis, 1.0)));
        [0, 1].map(|end| Vector::from_fn(|axis, _| extremes[axis][end][axis]))
    }

    /// Their distance, or anything beyond `enough` if it is.
    pub(super) fn distance(&self, other: &Self, enough: f64) -> f64 {
        if let (Self::Round(round), _) | (_, Self::Round(round)) = (self, other) {
            let rest = if matches!(self, Self::Round(_)) { other } else { self };
            let from_capsule = rest.distance(&Self::Segment(round.axis()), f64::INFINITY) - round.radii[0];
            if from_capsule > enough {
                return from_capsule;
            }
        }
        match (*self, *other) {
            (Self::Segment(first), Self::Segment(second)) => between_segments(first, second),
            (Self::Round(round), Self::Segment(ends)) | (Self::Segment(ends), Self::Round(round)) => {
                round.to_segment(ends)
            }
            (Self::Round(first), Self::Round(second)) => first.to_round(second),
            (Self::Triangle([a, b, c]), other) | (other, Self::Triangle([a, b, c])) => {
                let to_edges = [[a, b], [b, c], [c, a]].map(|edge| other.distance(&Self::Segment(edge), enough));
                to_edges.into_iter().fold(other.to_face([a, b, c]), f64::min)
            }
        }
    }

    /// The distance to the inside of a triangle, if a point of it that is nearest to that plane lies over the triangle.
    fn to_face(self, [a, b, c]: Triangle) -> f64 {
        let Some(normal) = (b - a).cross(&(c - a)).try_normalize(1e-14) else { return f64::INFINITY };
        let [low, high] = self.extremes(&normal);
        let (below, above) = (normal.dot(&(low - a)), normal.dot(&(high - a)));
        let point = match () {
            () if below >= 0.0 => low,
            () if above <= 0.0 => high,
            () => low.lerp(&high, below / (below - above)),
        };
        let is_over =
            [(a, b), (b, c), (c, a)].iter().all(|(from, to)| (to - from).cross(&(point - from)).dot(&normal) >= 0.0);
        if is_over { below.max(-above).max(0.0) } else { f64::INFINITY }
    }
}

fn between_segments(first: [Vector; 2], second: [Vector; 2]) -> f64 {
    let to_segment = |point: Vector, [from, to]: [Vector; 2]| {
        let share = (point - from).dot(&(to - from)) / (to - from).norm_squared().max(f64::MIN_POSITIVE);
        (point - from.lerp(&to, share.clamp(0.0, 1.0))).norm_squared()
    };
    let (along, other) = (first[1] - first[0], second[1] - second[0]);
    let normal = along.cross(&other);
    let share = (second[0] - first[0]).cross(&other).dot(&normal) / normal.norm_squared().max(f64::MIN_POSITIVE);
    let across = first[0] + along * share.clamp(0.0, 1.0);
    let candidates = [(first[0], second), (first[1], second), (across, second), (second[0], first), (second[1], first)];
    candidates.map(|(point, segment)| to_segment(point, segment)).into_iter().fold(f64::INFINITY, f64::min).sqrt()
}
