//! Random cases: askew ones, ones with round numbers and right angles, and arms that slide level over a table.

use std::f64::consts::FRAC_PI_2;

use super::case::{Body, Case, Joint, Mount, Role, Shape};
use super::judge::Judge;
use super::{Pose, Vector, meshes};
use crate::Draw;

struct Designer {
    draw: Draw,
    /// Numbers are round, and angles are right.
    is_regular: bool,
    /// All turns are about upright axes, and all slides are level.
    is_level: bool,
}

pub(super) fn case(seed: u64) -> Case {
    let mut draw = Draw::new(seed);
    let (is_regular, is_level) = (draw.chance(0.6), draw.chance(0.3));
    let mut designer = Designer { draw, is_regular, is_level };
    let mut case = designer.arm();
    designer.add_motion(&mut case);
    designer.add_obstacles(&mut case);
    if is_level {
        designer.add_table(&mut case);
    }
    case
}

impl Designer {
    fn number(&mut self, low: f64, high: f64) -> f64 {
        let value = self.draw.between(low, high);
        if self.is_regular { (20.0 * value).round() / 20.0 } else { value }
    }

    fn offset(&mut self, size: f64) -> Vector {
        Vector::from_fn(|_, _| if self.is_regular && self.draw.chance(0.5) { 0.0 } else { self.number(-size, size) })
    }

    fn angle(&mut self) -> f64 {
        if self.is_regular { FRAC_PI_2 * self.draw.one_of(&[0.0, 0.0, 1.0, -1.0, 2.0]) } else { self.number(-3.0, 3.0) }
    }

    fn direction(&mut self) -> Vector {
        match self.is_regular {
            true => Vector::ith(self.draw.count(0, 2), self.draw.one_of(&[1.0, -1.0])),
            false => Vector::from_vec(self.draw.vector(3, 1.0)).normalize(),
        }
    }

    fn pose(&mut self, size: f64) -> Pose {
        let axis = if self.is_level { Vector::z() } else { self.direction() };
        Pose::new(self.offset(size), axis * self.angle())
    }

    fn joint(&mut self, parent: Option<usize>, drive: (usize, f64, f64), may_be_row: bool) -> Joint {
        let slides = self.draw.chance(0.3);
        let mount = match (self.is_level, slides) {
            (true, true) => Mount::Frame(self.pose(0.5), Vector::ith(self.draw.count(0, 1), 1.0)),
            (true, false) => Mount::Frame(self.pose(0.5), Vector::z()),
            _ if may_be_row && self.draw.chance(0.3) => {
                Mount::Row([self.number(-0.5, 0.5), self.angle(), self.number(-0.4, 0.4), self.angle()])
            }
            _ => Mount::Frame(self.pose(0.5), self.direction()),
        };
        Joint { parent, slides, mount, drive }
    }

    fn shape(&mut self, largest: f64) -> Shape {
        let size = Vector::from_fn(|_, _| self.number(0.05, largest));
        let closed = |triangles| Shape::Mesh { triangles, is_closed: true };
        match self.draw.count(0, 19) {
            0..=3 => Shape::Block(size),
            4 => Shape::Block(Vector::new(size.x, self.draw.one_of(&[1e-3, 1e-6]), size.z)),
            5..=7 => Shape::Capsule(0.5 * size.x, 0.0),
            8 => Shape::Capsule(0.25 * size.x, size.z),
            9..=11 => Shape::Cylinder(0.5 * size.x, size.z),
            12 => Shape::Cone(0.5 * size.x, size.z),
            13 => closed(meshes::block(size)),
            14 | 15 => closed(meshes::bracket(size)),
            16 => closed(meshes::star(size, self.draw.count(3, 5))),
            17 => closed(meshes::ring(size, self.draw.one_of(&[4, 4, 5, 5, 6, 6, 8, 17]))),
            18 => Shape::Mesh { triangles: meshes::block(size)[..2].to_vec(), is_closed: false },
            _ => Shape::Mesh {
                triangles: meshes::block(size.sup(&Vector::repeat(0.5 * largest)))[..10].to_vec(),
                is_closed: false,
            },
        }
    }

    fn body(&mut self, role: Role) -> Body {
        let padding = if self.draw.chance(0.1) { 0.01 } else { 0.0 };
        Body { role, shape: self.shape(0.25), pose: self.pose(0.25), padding }
    }

    fn arm(&mut self) -> Case {
        let driven = self.draw.count(1, 6);
        let mut joints: Vec<_> = (0..driven).map(|it| self.joint(it.checked_sub(1), (it, 1.0, 0.0), true)).collect();
        while joints.len() < driven + 2 && self.draw.chance(0.2) {
            let drive = (self.draw.count(0, driven - 1), self.number(-2.0, 2.0), self.number(-0.5, 0.5));
            let parent = self.draw.count(0, joints.len()).checked_sub(1);
            joints.push(self.joint(parent, drive, false));
        }
        let mut bodies = Vec::new();
        for link in 0..=joints.len() {
            for _ in 0..self.draw.one_of(&[0, 1, 1, 1, 1, 2]).max(usize::from(link >= driven)) {
                bodies.push(self.body(Role::Link(link.checked_sub(1))));
            }
        }
        if self.draw.chance(0.3) {
            bodies.push(self.body(Role::Carried));
        }
        let (tip, checks_neighbours) = (self.pose(0.2), self.draw.chance(0.3));
        Case { joints, driven, tip, bodies, checks_neighbours, breaks: vec![0.0], polynomials: Vec::new() }
    }

    /// A steady move, moves from rest to rest, or a smooth curve. In a regular case, joints often stand still.
    fn add_motion(&mut self, case: &mut Case) {
        let (kind, pieces) = (self.draw.count(0, 2), self.draw.one_of(&[1, 1, 2, 3, 5, 8, 40]));
        let reach = self.draw.one_of(&[0.5, 1.0, 2.5]) / (pieces as f64).sqrt();
        let mut states: Vec<_> = (0..case.driven).map(|_| (self.number(-0.5, 0.5), 0.0)).collect();
        for _ in 0..pieces {
            let length = if self.is_regular { self.number(0.1, 1.0) } else { self.draw.magnitude(0.01, 2.0) };
            case.breaks.push(case.duration() + length);
            for (joint, (position, velocity)) in states.iter_mut().enumerate() {
                let reach = if case.joints[joint].slides { 0.4 * reach } else { reach };
                let step = if self.is_regular && self.draw.chance(0.4) { 0.0 } else { self.number(-reach, reach) };
                let terms = match kind {
                    0 if pieces == 1 => [*position, step, 0.0, 0.0, 0.0, 0.0],
                    0 => [*position, 0.0, 3.0 * step, -2.0 * step, 0.0, 0.0],
                    1 => [*position, 0.0, 0.0, 10.0 * step, -15.0 * step, 6.0 * step],
                    _ => {
                        let (first, last) = (*velocity * length, self.number(-reach, reach) * length.min(1.0));
                        *velocity = last / length;
                        [*position, first, 3.0 * step - 2.0 * first - last, first + last - 2.0 * step, 0.0, 0.0]
                    }
                };
                case.polynomials.push(std::array::from_fn(|power| terms[power] / length.powi(power as i32)));
                *position += step;
            }
        }
    }

    /// Each is put near where the arm passes.
    fn add_obstacles(&mut self, case: &mut Case) {
        let own = case.bodies.len();
        for _ in 0..self.draw.one_of(&[1, 1, 2, 3, 5, 12]) {
            let position = case.position(self.draw.between(0.0, case.duration()));
            let near = case.place(self.draw.count(own / 2, own - 1), &position).translation.vector;
            let near = if self.is_regular { near.map(|value| (20.0 * value).round() / 20.0) } else { near };
            let (shape, away) = match self.draw.count(0, 19) {
                0 | 1 => (Shape::Plane { is_thin: self.draw.chance(0.4) }, 1.5),
                2 => (
                    Shape::Mesh { triangles: meshes::hollow(Vector::repeat(self.number(1.0, 4.0))), is_closed: true },
                    0.3,
                ),
                3 => (self.shape(3.0), 0.3),
                _ => (self.shape(0.6), 0.7),
            };
            let mut pose = self.pose(0.1);
            pose.translation.vector += near + self.direction() * self.number(0.3 * away, away);
            case.bodies.push(Body { role: Role::Obstacle, shape, pose, padding: 0.0 });
        }
    }

    /// Its top is just below the lowest part that moves, or touches that.
    fn add_table(&mut self, case: &mut Case) {
        let (judge, moving) = (Judge::of(case), (0..case.bodies.len()).filter(|&body| case.carrier(body).is_some()));
        let lowest = moving.map(|body| judge.lowest(body) - case.bodies[body].padding).fold(f64::INFINITY, f64::min);
        let size = Vector::new(self.number(1.0, 4.0), self.number(1.0, 4.0), 0.1);
        let (shape, half) = match self.draw.count(0, 4) {
            0 => (Shape::Plane { is_thin: false }, 0.0),
            1 => (Shape::Cylinder(0.5 * size.x, size.z), 0.05),
            2 => (Shape::Mesh { triangles: meshes::star(2.0 * size - Vector::z() * 0.1, 4), is_closed: true }, 0.05),
            _ => (Shape::Block(size), 0.05),
        };
        let top = lowest - self.draw.one_of(&[0.0, 1e-5, 1e-3, 1e-3, 0.005, 0.02]);
        case.bodies.push(Body {
            role: Role::Obstacle,
            shape,
            pose: Pose::translation(0.0, 0.0, top - half),
            padding: 0.0,
        });
    }
}
