use kinetempo_dynamics::Inertia;
use kinetempo_dynamics::kinematics::{Chain, Dh, Joint, JointKind};
use kinetempo_scaling::{Dynamics, Limits, Path, Quantity, Scaling, TimeLaw, Trajectory};
use kinetempo_testing::{Draw, close, judge, seeded};
use kinetempo_trajectory::DcMotor;
use proptest::prelude::*;

/// A mass of 1 kg on a slide, with this gravity along it.
pub(crate) fn slide(gravity: f64) -> Dynamics {
    let chain = Chain::new(vec![Joint::standard_dh("slide", JointKind::Prismatic, Dh::default()).unwrap()]).unwrap();
    Dynamics::new(chain, vec![Inertia::point_mass(1.0, [0.0; 3]).unwrap()])
        .unwrap()
        .with_gravity([0.0, 0.0, gravity])
        .unwrap()
}

/// The ranges for a motion so brief that it has one velocity, acceleration and jerk.
fn ranges(model: &Dynamics, limits: &Limits, [velocity, acceleration, jerk]: [f64; 3]) -> Vec<f64> {
    let motion = Trajectory::new(1, vec![0.0, 1e-12], vec![0.0, velocity, acceleration / 2.0, jerk / 6.0]).unwrap();
    let admissible = Scaling::new(limits).with_dynamics(model).admissible(&motion).unwrap();
    admissible.ranges().iter().flatten().map(|edge| (edge.factor * 1e8).round() / 1e8).collect()
}

#[test]
fn the_set_can_start_above_zero_be_empty_or_have_a_gap() {
    // Holding takes 10 N, and falling at 2c² m/s² takes 2c² off that.
    let weak = Limits::new(1).with_torque(8.0).unwrap();
    assert_eq!(ranges(&slide(-10.0), &weak, [0.0, -2.0, 0.0]), [1.0, 3.0]);
    assert_eq!(ranges(&slide(-10.0), &weak, [0.0, 2.0, 0.0]), [0.0; 0]);
    // −c² + 5c ≤ 6 fails from 2 to 3, and −c² + 5c ≥ −6 beyond 6.
    let viscous = (slide(0.0).with_viscous_friction(&[5.0]).unwrap(), Limits::new(1).with_torque(6.0).unwrap());
    let back_emf = (slide(0.0), Limits::new(1).with_back_emf(5.0).unwrap().with(Quantity::StallTorque, 6.0).unwrap());
    for (model, limits) in [viscous, back_emf] {
        assert_eq!(ranges(&model, &limits, [1.0, -1.0, 0.0]), [0.0, 2.0, 3.0, 6.0]);
    }
}

#[test]
fn inductance_makes_the_inequality_cubic() {
    // u = c³ − 7c² + 14c ≤ 8 has the roots 1, 2 and 4.
    let limits = Limits::new(1)
        .with_motors(&[DcMotor::new(1.0, 1.0, 1.0).unwrap()])
        .unwrap()
        .with(Quantity::Voltage, 8.0)
        .unwrap();
    assert_eq!(ranges(&slide(0.0), &limits, [14.0, -7.0, 1.0]), [0.0, 1.0, 2.0, 4.0]);
}

#[test]
fn the_binding_joint_and_time_are_named() {
    let motion = Trajectory::new(2, vec![0.0, 1.0], vec![0.0, 0.1, 0.0, 0.0, 0.0, 0.0, 1.0, -1.0 / 0.9]).unwrap();
    let limits = Limits::new(2).with_range(Quantity::Velocity, -100.0, 0.6).unwrap();
    let fastest = Scaling::new(&limits).admissible(&motion).unwrap().fastest().unwrap();
    let cause = fastest.cause.unwrap();
    assert!(close(fastest.factor, 2.0, 1e-10) && close(cause.time, 0.3, 1e-6) && cause.joint == 1);
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn a_factor_inside_the_set_is_feasible_and_one_just_outside_is_not(seed: u64, joints in 1usize..=4) {
        let mut draw = Draw::new(seed);
        let (model, path) = (draw.robot(joints), Path::spline(&draw.waypoints(3, joints, 1.0)).unwrap());
        let model = if draw.chance(0.5) { model.with_viscous_friction(&vec![20.0; joints]).unwrap() } else { model };
        let motion = TimeLaw::quadratic(path.length(), draw.between(0.0, 2.0), draw.between(0.1, 2.0)).unwrap().along(&path).unwrap();
        let holding = judge(&motion.sped_up(1e-6).unwrap(), &Limits::new(joints).with_torque(1.0).unwrap(), Some(&model), 100).peak;

        let mut limits = Limits::new(joints).with_back_emf(3.0).unwrap().with_motors(&vec![DcMotor::new(1.0, 0.05, 1.0).unwrap(); joints]).unwrap();
        limits = limits.with_torque(holding * draw.between(0.9, 2.0) + 0.01).unwrap();
        let others = [(Quantity::Velocity, 9.0), (Quantity::Acceleration, 50.0), (Quantity::Jerk, 500.0), (Quantity::TorqueRate, 2000.0)];
        for (quantity, typical) in others.into_iter().chain([Quantity::StallTorque, Quantity::Voltage].map(|it| (it, 4.0 * holding + 1.0))) {
            limits = if draw.chance(0.4) { draw.limit(limits, quantity, typical) } else { limits };
        }
        let admissible = Scaling::new(&limits).with_dynamics(&model).admissible(&motion).unwrap();

        let edges = admissible.ranges().iter().flatten().map(|edge| edge.factor).filter(|&factor| factor > 0.0);
        let factors: Vec<f64> = edges.flat_map(|edge| [edge * (1.0 - 1e-4), edge * (1.0 + 1e-4)]).chain([0.01, 0.5, 2.0]).collect();
        for factor in factors {
            let peak = judge(&motion.sped_up(factor).unwrap(), &limits, Some(&model), 3000).peak;
            prop_assert_eq!(peak <= 1.0, admissible.contains(factor), "{} at {} of {:?}", peak, factor, admissible);
        }
    }
}
