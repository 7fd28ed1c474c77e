use kinetempo_geometry::{Approach, Scene, Solid};
use kinetempo_kinematics::{Chain, Joint, JointKind};
use nalgebra::{Isometry3, Vector3};

/// A chain whose joints each have a kind, an origin and an axis.
pub(crate) fn chain(joints: &[(JointKind, [f64; 3], [f64; 3])]) -> Chain {
    let joint = |(index, &(kind, origin, axis)): (usize, &(JointKind, [f64; 3], [f64; 3]))| {
        Joint::new(format!("joint_{index}"), kind, origin.into(), axis.into()).unwrap()
    };
    Chain::new(joints.iter().enumerate().map(joint).collect()).unwrap()
}

pub(crate) const X: [f64; 3] = [1.0, 0.0, 0.0];
pub(crate) const Y: [f64; 3] = [0.0, 1.0, 0.0];
pub(crate) const Z: [f64; 3] = [0.0, 0.0, 1.0];
pub(crate) const ORIGIN: [f64; 3] = [0.0; 3];

/// One joint that slides along x.
pub(crate) fn rail() -> Chain {
    chain(&[(JointKind::Prismatic, ORIGIN, X)])
}

pub(crate) fn ball(radius: f64, center: [f64; 3]) -> Solid {
    Solid::sphere(radius).unwrap().at(center).unwrap()
}

pub(crate) fn pose(shift: [f64; 3], turn: [f64; 3]) -> Isometry3<f64> {
    Isometry3::new(shift.into(), turn.into())
}

/// A `link` on the [`rail`], and an `obstacle`.
pub(crate) fn scene(link: &Solid, obstacle: &Solid) -> Scene {
    let scene = Scene::new(&rail()).with_link("link", Some(0), link.clone()).unwrap();
    scene.with_obstacle("obstacle", obstacle.clone()).unwrap()
}

pub(crate) fn nearest(scene: &Scene) -> Approach {
    scene.clearance_at(&[0.0]).unwrap().from_obstacles.unwrap()
}

/// A distance is never above the `truth`, and at most a few nanometres below it.
#[track_caller]
pub(crate) fn assert_bounds(distance: f64, truth: f64) {
    assert!(distance <= truth && truth - 3e-9 <= distance, "{distance} for {truth}");
}

/// Triangles, each with its own corners.
#[derive(Clone, Default)]
pub(crate) struct Soup(pub(crate) Vec<[[f64; 3]; 3]>);

impl Soup {
    /// The `faces` of a box, each of `cuts` × `cuts` squares that face outward. Face 2k is at the lower end of axis k.
    pub(crate) fn faces(lower: [f64; 3], upper: [f64; 3], faces: &[usize], cuts: usize) -> Self {
        let mut soup = Self::default();
        for (face, square) in faces.iter().flat_map(|face| (0..cuts * cuts).map(move |square| (face, square))) {
            let (axis, side) = (face / 2, face % 2);
            let corner = |[along, across]: [usize; 2]| {
                let mut steps = [side * cuts; 3];
                steps[(axis + 2 - side) % 3] = square / cuts + along;
                steps[(axis + 1 + side) % 3] = square % cuts + across;
                [0, 1, 2].map(|it| (lower[it] * (cuts - steps[it]) as f64 + upper[it] * steps[it] as f64) / cuts as f64)
            };
            soup.0.extend([[[0, 0], [1, 0], [1, 1]].map(corner), [[0, 0], [1, 1], [0, 1]].map(corner)]);
        }
        soup
    }

    pub(crate) fn block(lower: [f64; 3], upper: [f64; 3]) -> Self {
        Self::faces(lower, upper, &[0, 1, 2, 3, 4, 5], 1)
    }

    /// A cube that reaches `half` from the origin.
    pub(crate) fn cube(half: f64, cuts: usize) -> Self {
        Self::faces([-half; 3], [half; 3], &[0, 1, 2, 3, 4, 5], cuts)
    }

    /// The upright walls along a line of `posts`, from z = −`half` to `half`.
    pub(crate) fn walls(posts: &[[f64; 2]], half: f64) -> Self {
        let wall = |ends: &[[f64; 2]]| {
            let corner = |(end, z): (usize, f64)| [ends[end][0], ends[end][1], z];
            [[(0, -half), (1, -half), (1, half)].map(corner), [(0, -half), (1, half), (0, half)].map(corner)]
        };
        Self(posts.windows(2).flat_map(wall).collect())
    }

    pub(crate) fn and(mut self, other: Self) -> Self {
        self.0.extend(other.0);
        self
    }

    /// With the triangles turned over whose index `is_turned`.
    pub(crate) fn turned(mut self, is_turned: impl Fn(usize) -> bool) -> Self {
        self.0.iter_mut().enumerate().filter(|it| is_turned(it.0)).for_each(|it| it.1.swap(0, 1));
        self
    }

    pub(crate) fn inside_out(self) -> Self {
        self.turned(|_| true)
    }

    /// With each corner moved by what `shift` gives for its triangle's index.
    pub(crate) fn shifted(mut self, shift: impl Fn(usize) -> [f64; 3]) -> Self {
        for (index, triangle) in self.0.iter_mut().enumerate() {
            *triangle = triangle.map(|corner| (Vector3::from(corner) + Vector3::from(shift(index))).into());
        }
        self
    }

    pub(crate) fn solid(&self) -> Solid {
        let triangles: Vec<_> = (0..self.0.len() as u32).map(|it| [3 * it, 3 * it + 1, 3 * it + 2]).collect();
        Solid::mesh(self.0.as_flattened(), &triangles).unwrap()
    }
}
