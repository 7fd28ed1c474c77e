//! The distance between two bodies, and its least over a motion: from dense samples, each minimum of which is refined.

use super::case::{Case, Role, Shape};
use super::convex::{Convex, Round};
use super::{Pose, Triangle, Vector, least, meshes};

/// Each piece has at least the first of these many samples, and the motion at least the second.
const SAMPLES: [usize; 2] = [6, 150];

/// Bodies that come nearer than this count as touching, in metres.
const TOUCHING: f64 = 1e-6;

/// How near a pair of bodies comes, and when.
#[derive(Clone, Copy, Debug)]
pub(super) struct Nearest {
    pub(super) distance: f64,
    pub(super) time: f64,
    pub(super) pair: [usize; 2],
}

pub(super) struct Judge<'a> {
    case: &'a Case,
    /// Of each body, if it has any.
    triangles: Vec<Vec<Triangle>>,
    /// Of a ball about each body's origin that holds it.
    radii: Vec<f64>,
    times: Vec<f64>,
    /// For each body, its pose at each of those times.
    poses: Vec<Vec<Pose>>,
}

impl<'a> Judge<'a> {
    pub(super) fn of(case: &'a Case) -> Self {
        let steps = SAMPLES[0].max(SAMPLES[1] / (case.breaks.len() - 1));
        let within =
            |ends: &'a [f64]| (0..steps).map(move |it| ends[0] + (ends[1] - ends[0]) * it as f64 / steps as f64);
        let times: Vec<f64> = case.breaks.windows(2).flat_map(within).chain([case.duration()]).collect();
        let positions: Vec<_> = times.iter().map(|&time| case.position(time)).collect();
        let poses =
            (0..case.bodies.len()).map(|body| positions.iter().map(|it| case.place(body, it)).collect()).collect();
        let outline = |shape: &Shape| match *shape {
            Shape::Block(size) => (meshes::block(size), 0.5 * size.norm()),
            Shape::Mesh { ref triangles, .. } => {
                (triangles.clone(), triangles.iter().flatten().map(Vector::norm).fold(0.0, f64::max))
            }
            Shape::Capsule(radius, length) => (Vec::new(), radius + 0.5 * length),
            Shape::Cylinder(radius, length) | Shape::Cone(radius, length) => (Vec::new(), radius.hypot(0.5 * length)),
            Shape::Plane { .. } => (Vec::new(), 1e3),
        };
        let (triangles, radii) = case.bodies.iter().map(|body| outline(&body.shape)).unzip();
        Self { case, triangles, radii, times, poses }
    }

    /// Those of the `pairs` that touch, and the nearest of the others.
    pub(super) fn survey(&self, pairs: &[[usize; 2]]) -> (Vec<Nearest>, Option<Nearest>) {
        let (mut touching, mut nearest) = (Vec::new(), None::<Nearest>);
        let between_balls = |&pair: &[usize; 2]| {
            let at = |sample: usize| self.between_balls(pair, pair.map(|body| self.poses[body][sample]));
            ((0..self.times.len()).map(at).fold(f64::INFINITY, f64::min), pair)
        };
        let mut pairs: Vec<_> = pairs.iter().map(between_balls).collect();
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (_, pair) in pairs {
            let found = self.nearest(pair, nearest.map_or(f64::INFINITY, |it| it.distance));
            if found.distance < TOUCHING {
                touching.push(found);
            } else if nearest.is_none_or(|it| found.distance < it.distance) {
                nearest = Some(found);
            }
        }
        (touching, nearest)
    }

    /// The nearest approach of a `pair` close to `time`.
    pub(super) fn nearest_around(&self, pair: [usize; 2], time: f64) -> Nearest {
        let within = |reach: f64| {
            let range = [time - reach, time + reach].map(|time| time.clamp(0.0, self.case.duration()));
            least::in_range(|time| self.distance_at(pair, time, f64::INFINITY), range, 40)
        };
        let reaches = [1e-4, 1e-3, 1e-2].map(|share| within(share * self.case.duration()));
        let (distance, time) = reaches.into_iter().fold((f64::INFINITY, time), least::lower);
        Nearest { distance, time, pair }
    }

    /// The distance of a `pair` at `time`, or `enough` if that is less.
    pub(super) fn distance_at(&self, pair: [usize; 2], time: f64, enough: f64) -> f64 {
        let position = self.case.position(time);
        self.distance(pair, pair.map(|body| self.case.place(body, &position)), enough)
    }

    /// The height of a body's lowest point at the start.
    pub(super) fn lowest(&self, body: usize) -> f64 {
        let parts = self.parts(body, &self.poses[body][0]);
        parts.iter().map(|part| part.bounds()[0].z).fold(f64::INFINITY, f64::min) - self.thickness(body)
    }

    /// The nearest approach of a `pair`, if that is within `known`.
    fn nearest(&self, pair: [usize; 2], known: f64) -> Nearest {
        let stride = |body: usize| {
            let step = |two: &[Pose]| {
                let turn = two[0].rotation.angle_to(&two[1].rotation);
                (two[1].translation.vector - two[0].translation.vector).norm() + turn * self.radii[body]
            };
            if self.case.carrier(body).is_some() {
                self.poses[body].windows(2).map(step).fold(0.0, f64::max)
            } else {
                0.0
            }
        };
        // No minimum lies further than this below the sample next to it.
        let (stride, mut least) = (stride(pair[0]) + stride(pair[1]) + 1e-9, known);
        let mut samples: Vec<_> = self.times.iter().map(|&time| (f64::INFINITY, time)).collect();
        // A few samples from all over come first, so that most of the others are seen at once to be far.
        for sample in (0..16).flat_map(|first| (first..self.times.len()).step_by(16)) {
            let distance = self.distance(pair, pair.map(|body| self.poses[body][sample]), least + stride);
            if distance <= 0.0 {
                return Nearest { distance, time: self.times[sample], pair };
            } else if distance < least + stride {
                (samples[sample].0, least) = (distance, least.min(distance));
            }
        }
        let refine = |range| least::in_range(|time| self.distance_at(pair, time, least + 3.0 * stride), range, 8);
        let (distance, time) = least::of_samples(&samples, least + stride, refine);
        Nearest { distance, time, pair }
    }

    fn distance(&self, pair: [usize; 2], poses: [Pose; 2], enough: f64) -> f64 {
        if self.between_balls(pair, poses) >= enough {
            return enough;
        }
        let margin = self.padding(pair) + self.thickness(pair[0]) + self.thickness(pair[1]);
        let own = self.parts(pair[0], &poses[1].inv_mul(&poses[0]));
        let between_cores = if let Shape::Plane { is_thin } = self.case.bodies[pair[1]].shape {
            let heights = own.iter().map(|part| part.bounds().map(|corner| corner.z));
            let [low, high] = heights.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).expect("a body has parts");
            if is_thin { low.max(-high) } else { low }
        } else if self.holds(pair, poses) || self.holds([pair[1], pair[0]], [poses[1], poses[0]]) {
            0.0
        } else {
            between_parts(&own, &self.parts(pair[1], &Pose::identity()), enough + margin)
        };
        if between_cores >= enough + margin { enough } else { (between_cores - margin).max(0.0) }
    }

    fn between_balls(&self, pair: [usize; 2], poses: [Pose; 2]) -> f64 {
        let between = (poses[0].translation.vector - poses[1].translation.vector).norm();
        between - self.radii[pair[0]] - self.radii[pair[1]] - self.padding(pair)
    }

    /// Whether the triangles of the host wind around a point of the guest, by the sum of their solid angles.
    fn holds(&self, [host, guest]: [usize; 2], poses: [Pose; 2]) -> bool {
        let own = self.triangles[guest].first().map_or(Vector::zeros(), |triangle| triangle[0]);
        let point = poses[0].inv_mul(&poses[1]).transform_point(&own.into()).coords;
        let half_angle = |triangle: &Triangle| {
            let [a, b, c] = triangle.map(|corner| (corner - point).normalize());
            a.dot(&b.cross(&c)).atan2(1.0 + a.dot(&b) + b.dot(&c) + c.dot(&a))
        };
        point.norm() < self.radii[host]
            && !matches!(self.case.bodies[host].shape, Shape::Mesh { is_closed: false, .. })
            && self.triangles[host].iter().map(half_angle).sum::<f64>().abs() > std::f64::consts::PI
    }

    /// The convex sets that make up a body's core or its surface, at `pose`.
    fn parts(&self, body: usize, pose: &Pose) -> Vec<Convex> {
        let (rotation, middle) = (pose.rotation.to_rotation_matrix(), pose.translation.vector);
        let placed = |point: Vector| rotation * point + middle;
        let axes = [0, 1, 2].map(|axis| rotation * Vector::ith(axis, 1.0));
        let round =
            |radii: [f64; 2], length: f64| vec![Convex::Round(Round { middle, axes, half: 0.5 * length, radii })];
        match self.case.bodies[body].shape {
            Shape::Capsule(_, length) => vec![Convex::Segment([-0.5, 0.5].map(|end| middle + axes[2] * end * length))],
            Shape::Cylinder(radius, length) => round([radius; 2], length),
            Shape::Cone(radius, length) => round([radius, 0.0], length),
            _ => self.triangles[body].iter().map(|triangle| Convex::Triangle(triangle.map(placed))).collect(),
        }
    }

    fn thickness(&self, body: usize) -> f64 {
        if let Shape::Capsule(radius, _) = self.case.bodies[body].shape { radius } else { 0.0 }
    }

    fn padding(&self, [own, other]: [usize; 2]) -> f64 {
        if self.case.bodies[other].role == Role::Obstacle { self.case.bodies[own].padding } else { 0.0 }
    }
}

/// The least distance from any of the `first` to any of the `second`, or `enough`. Pairs whose boxes are further are skipped.
fn between_parts(first: &[Convex], second: &[Convex], enough: f64) -> f64 {
    let boxes: Vec<_> = second.iter().map(Convex::bounds).collect();
    let mut near = Vec::new();
    for own in first {
        let [lower, upper] = own.bounds();
        let apart = boxes.iter().map(|it| (it[0] - upper).sup(&(lower - it[1])).sup(&Vector::zeros()).norm());
        near.extend(apart.zip(second).filter(|it| it.0 < enough).map(|(apart, other)| (apart, own, other)));
    }
    near.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    near.iter().fold(
        enough,
        |least, (apart, own, other)| if *apart < least { least.min(own.distance(other, least)) } else { least },
    )
}
