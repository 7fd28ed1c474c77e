//! One smooth piece of a tool path.

use nalgebra::{Isometry3, UnitQuaternion, Vector3, Vector4};

/// The metres that a turn of one radian counts as: about the length of a tool.
pub(super) const LEVER: f64 = 0.1;

/// How a [`ToolPath`](crate::ToolPath) goes on from one pose.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Move {
    /// Straight to the next pose, with the orientation slerped in step.
    Line,
    /// On a circle through the next pose to the one after it.
    Arc,
    /// On the parabola through the next pose to the one after it, whose tangent at the middle pose is
    /// parallel to its chord.
    Parabola,
}

/// Three points are on a line if the sine of the angle between their chords is below this.
const COLLINEAR: f64 = 1e-6;

/// A blend shorter than this, in metres, would be lost in the rounding of the joint values.
const SHORTEST_BLEND: f64 = 1e-7;

/// What two blends leave of a leg is nothing below this share of it.
pub(super) const NOTHING: f64 = 1e-12;

/// A cubic in the offset, lowest power first.
type Cubic = [Vector3<f64>; 4];

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Leg {
    pub(super) length: f64,
    /// The value of the formulas' variable at the leg's start.
    start: f64,
    track: Track,
    /// The orientation is `frame`·exp(`turn`).
    frame: UnitQuaternion<f64>,
    turn: Cubic,
}

#[derive(Clone, Debug, PartialEq)]
enum Track {
    Cubic(Cubic),
    /// The position, and a quaternion that gives the orientation once it is normalised.
    Fitted(Cubic, [Vector4<f64>; 4]),
    /// The axes are as long as the radius.
    Circle {
        center: Vector3<f64>,
        axes: [Vector3<f64>; 2],
        radius: f64,
    },
    /// `vertex` + `focal`·(2u·`axes[0]` + u²·`axes[1]`), by arc length from `from_vertex` before zero.
    Parabola {
        vertex: Vector3<f64>,
        axes: [Vector3<f64>; 2],
        focal: f64,
        from_vertex: f64,
    },
}

fn cubic_at(cubic: &Cubic, x: f64) -> Vector3<f64> {
    cubic[0] + (cubic[1] + (cubic[2] + cubic[3] * x) * x) * x
}

/// The arc length of the parabola (2u, u²) from its vertex.
fn parabola_arc(u: f64) -> f64 {
    let root = (1.0 + u * u).sqrt();
    u * root + (u.abs() + u * u / (1.0 + root)).ln_1p().copysign(u)
}

/// The inverse of [`parabola_arc`]. Halley's method triples the digits in each step.
fn parabola_place(arc: f64) -> f64 {
    let mut u = (0.5 * arc.abs()).min(arc.abs().sqrt());
    for _ in 0..50 {
        let newton = (parabola_arc(u) - arc.abs()) / (2.0 * (1.0 + u * u).sqrt());
        let step = newton / (1.0 - 0.5 * newton * u / (1.0 + u * u));
        u -= step;
        if step.abs() <= 3e-6 * u {
            break;
        }
    }
    u.copysign(arc)
}

/// The rotation vector from `from` to `to`, the short way round.
fn rotation_between(from: &UnitQuaternion<f64>, to: &UnitQuaternion<f64>) -> Vector3<f64> {
    (from.inverse() * to).scaled_axis()
}

impl Leg {
    pub(super) fn line(from: &Isometry3<f64>, to: &Isometry3<f64>) -> Self {
        let (shift, turn, zero) = (
            to.translation.vector - from.translation.vector,
            rotation_between(&from.rotation, &to.rotation),
            Vector3::zeros(),
        );
        let length = shift.norm().max(LEVER * turn.norm());
        let track = Track::Cubic([from.translation.vector, shift / length, zero, zero]);
        Self { length, start: 0.0, track, frame: from.rotation, turn: [zero, turn / length, zero, zero] }
    }

    /// The legs before and after the middle pose of an arc or a parabola; `None` on a straight line.
    pub(super) fn curved(kind: Move, poses: [&Isometry3<f64>; 3]) -> Option<[Self; 2]> {
        let [first, middle, last] = poses.map(|pose| pose.translation.vector);
        let (back, ahead) = (first - middle, last - middle);
        let normal = ahead.cross(&back);
        if !(normal.norm() > COLLINEAR * back.norm() * ahead.norm()) {
            return None;
        }
        let (track, before, after) = if kind == Move::Arc {
            let inward = (back * ahead.norm_squared() - ahead * back.norm_squared()).cross(&normal)
                / (2.0 * normal.norm_squared());
            let (radius, axes) = (inward.norm(), [-inward, normal.normalize().cross(&-inward)]);
            let angle = |chord: Vector3<f64>, sign: f64| {
                (sign * chord.dot(&axes[1])).atan2((chord - inward).dot(&axes[0])).rem_euclid(std::f64::consts::TAU)
            };
            (
                Track::Circle { center: middle + inward, axes, radius },
                radius * angle(back, -1.0),
                radius * angle(ahead, 1.0),
            )
        } else {
            // middle + slope·t + bend·t² for t from −1 to 1.
            let (slope, bend) = (0.5 * (ahead - back), 0.5 * (ahead + back));
            let vertex_at = -0.5 * slope.dot(&bend) / bend.norm_squared();
            let across = slope + bend * 2.0 * vertex_at;
            let focal = across.norm_squared() / (4.0 * bend.norm());
            let [start, from_vertex, end] =
                [-1.0, 0.0, 1.0].map(|t| focal * parabola_arc((t - vertex_at) * across.norm() / (2.0 * focal)));
            let vertex = middle + (slope + bend * vertex_at) * vertex_at;
            (
                Track::Parabola { vertex, axes: [across.normalize(), bend.normalize()], focal, from_vertex },
                from_vertex - start,
                end - from_vertex,
            )
        };
        let (frame, zero) = (poses[1].rotation, Vector3::zeros());
        let (into, out) = (
            -rotation_between(&frame, &poses[0].rotation) / before,
            rotation_between(&frame, &poses[2].rotation) / after,
        );
        let turn = [zero, (into * after + out * before) / (before + after), (out - into) / (before + after), zero];
        Some([(-before, before), (0.0, after)].map(|(start, length)| Self {
            length,
            start,
            track: track.clone(),
            frame,
            turn,
        }))
    }

    /// The leg with these cubics for x, y, z and the four parts of a quaternion.
    pub(super) fn fitted(length: f64, cubics: &[[f64; 4]]) -> Self {
        let position = std::array::from_fn(|power| Vector3::from_fn(|axis, _| cubics[axis][power]));
        let orientation = std::array::from_fn(|power| Vector4::from_fn(|part, _| cubics[3 + part][power]));
        let track = Track::Fitted(position, orientation);
        Self { length, start: 0.0, track, frame: UnitQuaternion::identity(), turn: [Vector3::zeros(); 4] }
    }

    /// For any leg but a fitted one, bounds on the second derivative of the position and of the quaternion.
    pub(super) fn bends(&self) -> [f64; 2] {
        let ends = [self.start, self.start + self.length];
        let bend = |cubic: &Cubic| {
            ends.map(|x| (cubic[2] * 2.0 + cubic[3] * (6.0 * x)).norm()).into_iter().fold(0.0, f64::max)
        };
        let position = match &self.track {
            Track::Circle { radius, .. } => 1.0 / radius,
            Track::Parabola { focal, .. } => 0.5 / focal,
            Track::Cubic(cubic) | Track::Fitted(cubic, _) => bend(cubic),
        };
        // Each leg starts or ends where the formulas' variable is zero, unless its turn is steady.
        let rate = self.turn[1].norm() + bend(&self.turn) * self.length;
        [position, 0.25 * rate * rate + 0.5 * bend(&self.turn)]
    }

    /// A line's rates of translation and rotation.
    fn rates(&self) -> Option<[Vector3<f64>; 2]> {
        match &self.track {
            Track::Cubic(cubic) => Some([cubic[1], self.turn[1]]),
            _ => None,
        }
    }

    /// The offset at which a line is nearest to `pose`, if position and rotation may be off by `room`.
    pub(super) fn nearest(&self, pose: &Isometry3<f64>, room: [f64; 2]) -> f64 {
        let (Some(rates), start) = (self.rates(), self.pose(0.0)) else { return 0.0 };
        let offs =
            [pose.translation.vector - start.translation.vector, rotation_between(&start.rotation, &pose.rotation)];
        let sum = |other: &[Vector3<f64>; 2]| {
            (0..2).map(|part| (rates[part] / room[part]).dot(&(other[part] / room[part]))).sum::<f64>()
        };
        (sum(&offs) / sum(&rates)).max(0.0).min(self.length)
    }

    /// How far the blend from this line into the `next` may reach along both, within `deviations` in position and in
    /// rotation; zero if the corner is not to be rounded.
    pub(super) fn reach_into(&self, next: &Self, deviations: [f64; 2]) -> f64 {
        let Some((into, out)) = self.rates().zip(next.rates()) else { return 0.0 };
        let size = |rates: [Vector3<f64>; 2]| rates[0].norm().max(LEVER * rates[1].norm());
        let (change, onward) = ([out[0] - into[0], out[1] - into[1]], size([out[0] + into[0], out[1] + into[1]]));
        let within = [0, 1].map(|part| {
            if change[part].norm() > 0.0 { 6.0 * deviations[part] / change[part].norm() } else { f64::INFINITY }
        });
        let reach = within[0].min(within[1]).min(0.5 * self.length).min(0.5 * next.length);
        let shortest = SHORTEST_BLEND.max(COLLINEAR * self.length.max(next.length));
        if size(change) > COLLINEAR && onward > COLLINEAR && reach > shortest { reach } else { 0.0 }
    }

    /// The two halves of the blend from this line into the `next`, unless its `reach` is zero. The blend is that of a
    /// smooth polyline, in the position and in the rotation vector.
    pub(super) fn blend_into(&self, next: &Self, reach: f64) -> Option<[Self; 2]> {
        let (into, out, corner) = (self.rates().filter(|_| reach > 0.0)?, next.rates()?, next.pose(0.0));
        let half = |second: bool| {
            let cubic = |at: Vector3<f64>, from: Vector3<f64>, to: Vector3<f64>| match (to - from, second) {
                (turn, false) => [at - from * reach, from, Vector3::zeros(), turn / (6.0 * reach * reach)],
                (turn, true) => {
                    [at + turn * reach / 6.0, 0.5 * (from + to), turn / (2.0 * reach), -turn / (6.0 * reach * reach)]
                }
            };
            let track = Track::Cubic(cubic(corner.translation.vector, into[0], out[0]));
            Self {
                length: reach,
                start: 0.0,
                track,
                frame: corner.rotation,
                turn: cubic(Vector3::zeros(), into[1], out[1]),
            }
        };
        Some([half(false), half(true)])
    }

    /// What blends of these lengths leave of the leg, if anything.
    pub(super) fn shortened(&self, entry: f64, exit: f64) -> Option<Self> {
        let length = self.length - entry - exit;
        (length > NOTHING * self.length).then(|| Self { length, start: self.start + entry, ..self.clone() })
    }

    pub(super) fn pose(&self, offset: f64) -> Isometry3<f64> {
        let x = self.start + offset;
        let position = match &self.track {
            Track::Cubic(cubic) => cubic_at(cubic, x),
            Track::Fitted(position, [q0, q1, q2, q3]) => {
                let orientation = UnitQuaternion::new_normalize((q0 + (q1 + (q2 + q3 * x) * x) * x).into());
                return Isometry3::from_parts(cubic_at(position, x).into(), orientation);
            }
            Track::Circle { center, axes, radius } => {
                center + axes[0] * (x / radius).cos() + axes[1] * (x / radius).sin()
            }
            Track::Parabola { vertex, axes, focal, from_vertex } => {
                let u = parabola_place((from_vertex + x) / focal);
                vertex + (axes[0] * 2.0 + axes[1] * u) * (u * focal)
            }
        };
        Isometry3::from_parts(position.into(), self.frame * UnitQuaternion::from_scaled_axis(cubic_at(&self.turn, x)))
    }

    /// How far the origin has travelled at `offset`.
    pub(super) fn travelled(&self, offset: f64) -> f64 {
        // Gauss's rule of five points on [−1, 1].
        const GAUSS: [(f64, f64); 3] = [
            (0.0, 0.284_444_444_444_444_4),
            (0.538_469_310_105_683_1, 0.478_628_670_499_366_5),
            (0.906_179_845_938_664, 0.236_926_885_056_189_1),
        ];
        let (Track::Cubic(cubic) | Track::Fitted(cubic, _)) = &self.track else { return offset };
        let speed = |x: f64| (cubic[1] + (cubic[2] * 2.0 + cubic[3] * 3.0 * x) * x).norm();
        let (middle, half) = (self.start + 0.5 * offset, 0.5 * offset);
        GAUSS.iter().map(|(at, weight)| weight * half * (speed(middle - at * half) + speed(middle + at * half))).sum()
    }
}
