use kinetempo_dynamics::kinematics::{Chain, Dh, Joint, JointKind};
use kinetempo_dynamics::{Dynamics, Error, Inertia, Lagrange, NewtonEuler, TorqueRate};
use kinetempo_numeric::{Interval, Kernel, LANES, Lanes, dispatch};
use kinetempo_testing::{Draw, close, seeded};
use nalgebra::Matrix3;
use proptest::prelude::*;

fn rough_robot(draw: &mut Draw, joints: usize) -> Dynamics {
    let model = draw.robot(joints);
    draw.friction(model)
}

/// Position, velocity and acceleration, for each joint and lane.
struct InLanes<'a>(&'a Dynamics, &'a [Vec<[f64; LANES]>; 3]);

impl Kernel for InLanes<'_> {
    type Output = Vec<[f64; LANES]>;

    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) -> Self::Output {
        let [q, v, a] = self.1.each_ref().map(|values| values.iter().map(|lanes| zero.load(lanes)).collect::<Vec<L>>());
        NewtonEuler::new(self.0).torque(&q, &v, &a).unwrap().iter().map(|torque| torque.to_array()).collect()
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn newton_euler_agrees_with_lagrange(seed: u64, joints in 1usize..=12) {
        let mut draw = Draw::new(seed);
        let (model, [q, v, a]) = (rough_robot(&mut draw, joints), [3.0, 2.0, 9.0].map(|size| draw.vector(joints, size)));
        let expected = Lagrange::new(&model).torque(&q, &v, &a).unwrap().to_vec();
        let size = expected.iter().fold(1.0, |most: f64, torque| most.max(torque.abs()));
        for (found, expected) in NewtonEuler::new(&model).torque(&q, &v, &a).unwrap().iter().zip(expected) {
            prop_assert!((found - expected).abs() < 1e-12 * size, "{found} and {expected}");
        }
    }

    #[test]
    fn the_terms_add_up_to_the_torque(seed: u64, joints in 1usize..=8) {
        let mut draw = Draw::new(seed);
        let (model, [q, v, a]) = (draw.robot(joints), [3.0, 2.0, 9.0].map(|size| draw.vector(joints, size)));
        let terms = Lagrange::new(&model).terms(&q).unwrap().clone();
        let [velocity, acceleration] = [&v, &a].map(|values| nalgebra::DVector::from_column_slice(values));
        let linear = &terms.inertia * acceleration + &terms.gravity;
        for (joint, &torque) in NewtonEuler::new(&model).torque(&q, &v, &a).unwrap().iter().enumerate() {
            prop_assert!(close(torque, linear[joint] + velocity.dot(&(&terms.coriolis[joint] * &velocity)), 1e-10));
        }
    }

    #[test]
    fn a_batch_gives_the_bits_of_single_states(seed: u64, joints in 1usize..=8, states in 0usize..20) {
        let mut draw = Draw::new(seed);
        let (model, [q, v, a]) = (rough_robot(&mut draw, joints), [3.0, 2.0, 9.0].map(|size| draw.vector(joints * states, size)));
        let mut torques = vec![0.0; joints * states];
        model.torques(&q, &v, &a, &mut torques).unwrap();
        for row in (0..states).map(|state| state * joints..(state + 1) * joints) {
            let mut single = NewtonEuler::new(&model);
            prop_assert_eq!(single.torque(&q[row.clone()], &v[row.clone()], &a[row.clone()]).unwrap(), &torques[row]);
        }
        torques.push(0.0);
        prop_assert!(model.torques(&q, &v, &a, &mut torques).is_err());
    }

    #[test]
    fn the_torque_rate_agrees_with_differences(seed: u64, joints in 1usize..=8) {
        let mut draw = Draw::new(seed);
        let (model, [q, v, a, jerk]) = (rough_robot(&mut draw, joints), [3.0, 2.0, 9.0, 50.0].map(|size| draw.vector(joints, size)));
        let [before, after] = [-1e-6, 1e-6].map(|step| {
            let moved = |values: &[f64], rates: &[f64]| values.iter().zip(rates).map(|(value, rate)| value + step * rate).collect::<Vec<_>>();
            Lagrange::new(&model).torque(&moved(&q, &v), &moved(&v, &a), &moved(&a, &jerk)).unwrap().to_vec()
        });
        for (joint, torque) in TorqueRate::new(&model).torque(&q, &v, &a, &jerk).unwrap().iter().enumerate() {
            prop_assert!(close(torque.derivative(), (after[joint] - before[joint]) / 2e-6, 1e-5));
        }
    }

    #[test]
    fn lanes_give_the_bits_of_scalars_and_intervals_hold_them(seed: u64, joints in 1usize..=8) {
        let mut draw = Draw::new(seed);
        let model = rough_robot(&mut draw, joints);
        let states = [(); 3].map(|()| (0..joints).map(|_| draw.vector(LANES, 3.0).try_into().unwrap()).collect());
        let in_lanes = dispatch(InLanes(&model, &states));
        for lane in 0..LANES {
            let [q, v, a] = states.each_ref().map(|values| values.iter().map(|lanes| lanes[lane]).collect::<Vec<_>>());
            let scalar = NewtonEuler::new(&model).torque(&q, &v, &a).unwrap().to_vec();
            prop_assert_eq!(&scalar, &in_lanes.iter().map(|lanes| lanes[lane]).collect::<Vec<_>>());
            let [q, v, a] = [q, v, a].map(|values| values.into_iter().map(Interval::point).collect::<Vec<_>>());
            for (range, torque) in NewtonEuler::new(&model).torque(&q, &v, &a).unwrap().iter().zip(scalar) {
                prop_assert!(range.contains(torque) && range.upper() - range.lower() < 1e-6);
            }
        }
    }

    #[test]
    fn the_terms_along_a_path_add_up_to_the_torque(seed: u64, joints in 1usize..=8) {
        let mut draw = Draw::new(seed);
        let (model, [q, tangent, curvature]) = (draw.robot(joints), [(); 3].map(|()| draw.vector(joints, 2.0)));
        let (speed, acceleration) = (1.3, -2.1);
        let v: Vec<f64> = tangent.iter().map(|slope| slope * speed).collect();
        let a: Vec<f64> = tangent.iter().zip(&curvature).map(|(slope, bend)| slope * acceleration + bend * speed * speed).collect();
        let expected = Lagrange::new(&model).torque(&q, &v, &a).unwrap().to_vec();
        for (terms, expected) in NewtonEuler::new(&model).along_path(&q, &tangent, &curvature).unwrap().iter().zip(expected) {
            prop_assert!(close(terms.inertial * acceleration + terms.centrifugal * speed * speed + terms.gravity, expected, 1e-10));
        }
    }
}

/// Craig's equations for point masses at the ends of two links. The second is given as a payload.
#[test]
fn a_planar_arm_matches_its_closed_form() {
    let (m1, m2, l1, l2, g) = (15.0, 7.0, 1.0, 0.5, 9.8);
    let link = |name, a| Joint::standard_dh(name, JointKind::Revolute, Dh { a, ..Dh::default() }).unwrap();
    let point = |mass| Inertia::point_mass(mass, [0.0; 3]).unwrap();
    let model =
        Dynamics::new(Chain::new(vec![link("a", l1), link("b", l2)]).unwrap(), vec![point(m1), Inertia::default()])
            .unwrap();
    let model = model.with_gravity([0.0, -g, 0.0]).unwrap().with_payload(point(m2));

    let (q, v, a) = ([0.4_f64, -1.1], [0.7, -1.9], [2.0, 3.0]);
    let (coupling, outer) = (m2 * l1 * l2, m2 * l2 * l2 * (a[0] + a[1]) + m2 * l2 * g * (q[0] + q[1]).cos());
    let second = outer + coupling * (q[1].cos() * a[0] + q[1].sin() * v[0] * v[0]);
    let first = outer
        + coupling * (q[1].cos() * (2.0 * a[0] + a[1]) - q[1].sin() * v[1] * (v[1] + 2.0 * v[0]))
        + (m1 + m2) * l1 * (l1 * a[0] + g * q[0].cos());
    let found = NewtonEuler::new(&model).torque(&q, &v, &a).unwrap().to_vec();
    assert!(close(found[0], first, 1e-13) && close(found[1], second, 1e-13));
}

#[test]
fn impossible_models_and_wrong_lengths_are_errors() {
    assert_eq!(Inertia::point_mass(-1.0, [0.0; 3]), Err(Error::Negative("mass")));
    assert_eq!(Inertia::new(1.0, [0.0; 3], -Matrix3::identity()), Err(Error::BadTensor));
    let model = Draw::new(1).robot(2);
    assert!(matches!(NewtonEuler::new(&model).torque(&[0.0; 2], &[0.0], &[0.0; 2]), Err(Error::WrongLength { .. })));
    assert_eq!(model.with_gravity([f64::NAN; 3]), Err(Error::NotFinite("gravity")));
}

#[test]
fn a_mass_far_along_the_axis_keeps_its_small_moment() {
    let joint = Joint::standard_dh("spin", JointKind::Revolute, Dh::default()).unwrap();
    let model =
        Dynamics::new(Chain::new(vec![joint]).unwrap(), vec![Inertia::point_mass(1e6, [1e-8, 0.0, 1.0]).unwrap()])
            .unwrap();
    let torque = NewtonEuler::new(&model).torque(&[0.0], &[0.0], &[1.0]).unwrap()[0];
    assert!((torque / 1e-10 - 1.0).abs() < 1e-6, "{torque}");
}
