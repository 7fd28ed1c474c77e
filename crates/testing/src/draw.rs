use kinetempo_dynamics::{Dynamics, Inertia, Lagrange, Uncertainty};
use kinetempo_kinematics::{Chain, Dh, Joint, JointKind, Puma};
use kinetempo_trajectory::{Limits, Quantity};
use nalgebra::{Isometry3, Matrix3, Translation3, Vector3};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::arm_at;

/// A seeded source of random robots, paths and limits.
pub struct Draw(ChaCha8Rng);

impl Draw {
    /// The source for `seed`.
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    /// A number from `low` to `high`.
    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.0.random::<f64>()
    }

    /// A number from `low` to `high`, with every order of magnitude as likely.
    pub fn magnitude(&mut self, low: f64, high: f64) -> f64 {
        self.between(low.ln(), high.ln()).exp()
    }

    /// A whole number from `low` to `high`, both included.
    pub fn count(&mut self, low: usize, high: usize) -> usize {
        self.0.random_range(low..=high)
    }

    /// One of `values`, each as likely.
    #[doc(hidden)]
    pub fn one_of<T: Copy>(&mut self, values: &[T]) -> T {
        values[self.count(0, values.len() - 1)]
    }

    /// True with this probability.
    pub fn chance(&mut self, probability: f64) -> bool {
        self.between(0.0, 1.0) < probability
    }

    /// So many numbers within ±`size`.
    pub fn vector(&mut self, length: usize, size: f64) -> Vec<f64> {
        (0..length).map(|_| self.between(-size, size)).collect()
    }

    /// So many rows of `joints` numbers within ±`size`.
    pub fn waypoints(&mut self, count: usize, joints: usize, size: f64) -> Vec<Vec<f64>> {
        (0..count).map(|_| self.vector(joints, size)).collect()
    }

    /// A polyline as a sampling planner might give it, and the size of its steps, from 10⁻⁸ to 10³.
    /// It has repeats, reversals, collinear runs, and points that are nearly each of those.
    pub fn polyline(&mut self, joints: usize) -> (Vec<Vec<f64>>, f64) {
        let scale = self.magnitude(1e-8, 1e3);
        let (mut points, mut step) = (self.waypoints(1, joints, scale.max(1.0)), self.vector(joints, scale));
        for _ in 0..self.count(1, 12) {
            let noise = if self.chance(0.5) { 0.0 } else { scale * self.magnitude(1e-14, 1e-2) };
            let along =
                [0.0, -1.0, -self.between(0.1, 2.0), 1.0, self.between(0.01, 2.0)].get(self.count(0, 7)).copied();
            let moved = match along {
                Some(along) => {
                    step.iter().zip(self.vector(joints, noise)).map(|(step, noise)| along * step + noise).collect()
                }
                None => self.vector(joints, scale),
            };
            points.push(points[points.len() - 1].iter().zip(&moved).map(|(at, moved)| at + moved).collect());
            if along != Some(0.0) {
                step = moved;
            }
        }
        (points, scale)
    }

    /// A straight line of `puma`, whose wrist, elbow or shoulder singularity it passes at 10⁻⁹ to 10⁻¹ m,
    /// or hits. Gives joint values near its first pose, and its two poses.
    pub fn line_past_singularity(&mut self, puma: &Chain) -> (Vec<f64>, [Isometry3<f64>; 2]) {
        let closed_form = Puma::of(puma).expect("the chain is a PUMA");
        let (upper, fore) = (puma.joints()[2].origin().translation.x, puma.joints()[3].origin().translation.vector);
        let (mut q, kind): ([f64; 6], _) =
            (std::array::from_fn(|_| self.between(0.4, 2.0) * self.between(-1.0, 1.0).signum()), self.count(0, 2));
        let bend = q[2] + fore.y.atan2(fore.x);
        match kind {
            0 => q[4] = 0.0,
            1 => q[2] -= bend,
            _ => q[1] = (upper + fore.xy().norm() * bend.cos()).atan2(fore.xy().norm() * bend.sin()),
        }
        let singular = puma.forward(&q).expect("the sizes fit");
        let (center, miss) =
            (singular.translation.vector, if self.chance(0.1) { 0.0 } else { self.magnitude(1e-9, 1e-1) });
        let mut along = self.point(1.0).normalize();
        // The line ends just short of the stretched arm, and passes beside the other two.
        let (aside, shares) = match kind {
            0 => (along.cross(&self.point(1.0)).normalize(), [-1.0, 1.0]),
            1 => {
                along = (along + center.normalize() * 2.0).normalize();
                (-center.normalize(), [-1.0, 0.0])
            }
            _ => {
                let outward = Vector3::new(center.x, center.y, 0.0).normalize();
                along = (along - outward * along.dot(&outward)).normalize();
                (outward, [-1.0, 1.0])
            }
        };
        let length = self.between(0.02, 0.15);
        let poses = shares.map(|share| Translation3::from(aside * miss + along * share * length) * singular);
        (closed_form.closest(&poses[0], closed_form.branch(&q), &q).to_vec(), poses)
    }

    fn point(&mut self, size: f64) -> Vector3<f64> {
        Vector3::from_vec(self.vector(3, size))
    }

    fn pose(&mut self) -> Isometry3<f64> {
        Isometry3::new(self.point(0.3), self.point(2.0))
    }

    /// A chain with joints of every kind, given by general frames and by both kinds of table.
    pub fn chain(&mut self, joints: usize) -> Chain {
        let joints = (1..=joints).map(|number| {
            let name = format!("joint_{number}");
            let kind = [JointKind::Prismatic, JointKind::Continuous]
                .get(self.count(0, 5))
                .copied()
                .unwrap_or(JointKind::Revolute);
            let alpha = [0.0, std::f64::consts::FRAC_PI_2, std::f64::consts::PI, 1e-9, self.between(-3.0, 3.0)]
                [self.count(0, 4)];
            let row =
                Dh { a: self.between(-0.4, 0.4), alpha, d: self.between(-0.3, 0.3), theta: self.between(-3.0, 3.0) };
            match self.count(0, 2) {
                0 => Joint::standard_dh(name, kind, row),
                1 => Joint::modified_dh(name, kind, row),
                _ => Joint::new(name, kind, self.pose(), self.point(1.0)),
            }
        });
        let joints = joints.collect::<Result<_, _>>().expect("the frames are finite");
        Chain::new(joints).and_then(|chain| chain.with_tip(self.pose())).expect("the chain is valid")
    }

    fn body(&mut self) -> Inertia {
        let (mass, spread) = (self.magnitude(0.2, 10.0), Matrix3::from_vec(self.vector(9, 0.1)));
        let moments = spread * spread.transpose() * mass;
        Inertia::new(mass, self.point(0.2), Matrix3::identity() * moments.trace() - moments)
            .expect("the tensor is physical")
    }

    /// A robot with a payload, rotors and gravity in any direction, but no friction.
    pub fn robot(&mut self, joints: usize) -> Dynamics {
        let (chain, links) = (self.chain(joints), (0..joints).map(|_| self.body()).collect());
        let rotors: Vec<f64> = (0..joints).map(|_| self.between(-0.3, 0.3).max(0.0)).collect();
        let model = Dynamics::new(chain, links)
            .and_then(|model| model.with_gravity(self.point(1.0).normalize() * 9.81)?.with_rotor_inertia(&rotors));
        model.expect("the model is valid").with_payload(self.body())
    }

    /// `model` with viscous friction of up to 2, and dry friction of up to 0.5 on most joints.
    pub fn friction(&mut self, model: Dynamics) -> Dynamics {
        let mut each = |low, high| (0..model.joints()).map(|_| self.between(low, high).max(0.0)).collect::<Vec<_>>();
        let (viscous, coulomb) = (each(-0.5, 2.0), each(-0.2, 0.5));
        model
            .with_viscous_friction(&viscous)
            .and_then(|model| model.with_coulomb_friction(&coulomb))
            .expect("friction is not negative")
    }

    /// `model` with one, two or all three kinds of uncertainty.
    #[doc(hidden)]
    pub fn uncertain(&mut self, model: Dynamics) -> Dynamics {
        let (kinds, mut uncertainty) = (self.count(1, 7), Uncertainty::default());
        let mut one_of = |kind: usize, values: &[f64]| if kinds & kind == 0 { 0.0 } else { self.one_of(values) };
        uncertainty.mass = one_of(1, &[0.01, 0.1, 0.3]);
        uncertainty.payload_mass = one_of(2, &[0.2, 1.0, 1.0]);
        uncertainty.payload_center = one_of(4, &[0.005, 0.02, 0.1]);
        model.with_uncertainty(uncertainty).expect("the shares are in range")
    }

    /// One of the arms that `model` stands for. Most of its numbers are at an end of their range.
    #[doc(hidden)]
    pub fn arm_within(&mut self, model: &Dynamics) -> Dynamics {
        let shares: Vec<f64> = (0..model.joints() + 4).map(|_| self.between(-4.0, 4.0).clamp(-1.0, 1.0)).collect();
        arm_at(model, &shares)
    }

    /// `limits` with a range for `quantity` on each joint of about its `typical` size, now and then
    /// asymmetric.
    pub fn limit(&mut self, limits: Limits, quantity: Quantity, typical: f64) -> Limits {
        (0..limits.joints()).fold(limits, |limits, joint| {
            let upper = typical * self.magnitude(0.3, 3.0);
            let lower = if self.chance(0.2) { -upper * self.magnitude(0.3, 3.0) } else { -upper };
            limits.with_joint_range(quantity, joint, lower, upper).expect("the range holds zero")
        })
    }

    /// Torque limits with which `model` can stand still at each of `positions`, with room to spare.
    pub fn torque_limits(&mut self, model: &Dynamics, positions: impl IntoIterator<Item = Vec<f64>>) -> Limits {
        // For an uncertain model, each number is also taken to the far end of its range alone, and the changes add up.
        let count = if *model.uncertainty() == Uncertainty::default() { 0 } else { model.joints() + 4 };
        let shares = |changed: usize| {
            (0..count).map(move |it| f64::from(it == 0) - f64::from(it == changed) * (1.0 + f64::from(it == 0)))
        };
        let others: Vec<Dynamics> =
            (0..count).map(|changed| arm_at(model, &shares(changed).collect::<Vec<_>>())).collect();
        let mut arms: Vec<Lagrange<'_>> = [model].into_iter().chain(&others).map(Lagrange::new).collect();
        let mut holding = vec![0.0_f64; model.joints()];
        for position in positions {
            let gravity: Vec<_> = arms
                .iter_mut()
                .map(|arm| arm.terms(&position).expect("the position fits the model").gravity.clone())
                .collect();
            for (joint, most) in holding.iter_mut().enumerate() {
                let own = gravity[0][joint];
                *most = most.max(own.abs() + gravity.iter().map(|other| (other[joint] - own).abs()).sum::<f64>());
            }
        }
        let limits = holding.iter().map(|holding| holding * self.magnitude(1.1, 4.0) + self.magnitude(1.0, 20.0));
        Limits::for_chain(model.chain()).with_torque(limits.collect::<Vec<_>>()).expect("the limits are positive")
    }
}
