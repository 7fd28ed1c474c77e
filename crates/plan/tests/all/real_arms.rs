//! Uncertain loads, and limits on the tool, in every planner.

use kinetempo_dynamics::kinematics::{Chain, Dh, Joint, JointKind};
use kinetempo_dynamics::{Inertia, Uncertainty};
use kinetempo_paths::Shape;
use kinetempo_plan::{Arm, Cause, Dynamics, Limits, Path, Planner, Problem, Quantity};
use kinetempo_testing::{Draw, arm_at, judge, tool_peaks};

use crate::support::{POINTS, assert_near, planned_for};

/// Each planner of joint paths, with a shape that it takes, and what its grid and margins may cost on one straight move.
fn planners() -> [(Planner, Shape, f64); 7] {
    [
        (Planner::Reach, Shape::Spline, 0.003),
        (Planner::Smooth, Shape::Spline, 0.02),
        (Planner::Direct, Shape::Free, 0.01),
        (Planner::Proximate, Shape::Free, 0.01),
        (Planner::Via, Shape::Free, 0.01),
        (Planner::Scaling, Shape::Spline, 0.003),
        (Planner::Blend, Shape::polyline(0.05), 0.003),
    ]
}

/// Links of 0.5 m and 2 kg at their ends, with a payload of up to 3 kg, 0.05 m of play in it, and masses to 10%.
fn arm(links: usize, gravity: [f64; 3]) -> Dynamics {
    let joint =
        |link| Joint::standard_dh(format!("link_{link}"), JointKind::Revolute, Dh { a: 0.5, ..Dh::default() }).unwrap();
    let model = Dynamics::new(
        Chain::new((0..links).map(joint).collect()).unwrap(),
        vec![Inertia::point_mass(2.0, [0.0; 3]).unwrap(); links],
    );
    let mut uncertainty = Uncertainty::default();
    (uncertainty.mass, uncertainty.payload_mass, uncertainty.payload_center) = (0.1, 1.0, 0.05);
    let model = model.unwrap().with_gravity(gravity).unwrap().with_payload(Inertia::point_mass(3.0, [0.0; 3]).unwrap());
    model.with_uncertainty(uncertainty).unwrap()
}

/// `best` is the optimum. The spline of `via` has one piece between two short ones, so it is held to the best `cubic`.
fn is_near_the_best(model: &Dynamics, limits: &Limits, best: f64, cubic: f64) {
    for (planner, shape, loss) in planners() {
        let path = Path::new(&[[0.0], [2.0]], shape).unwrap();
        let motion =
            planned_for(model.clone().into(), limits, path, |options| options.planner = Some(planner)).unwrap();
        let longest = (1.0 + loss) * if planner == Planner::Via { cubic } else { best };
        let duration = motion.duration();
        assert!((best..=longest).contains(&duration), "{planner}: {duration} s, not {best} to {longest} s");
    }
}

#[test]
fn a_turn_takes_what_the_largest_inertia_needs() {
    let inertia: f64 = 2.2 * 0.5 * 0.5 + 3.0 * (0.55 * 0.55 + 0.05 * 0.05);
    // A turn by d in the time T needs an acceleration of 4d/T² at best, and of 6d/T² on a cubic.
    let [best, cubic] = [4.0, 6.0].map(|factor| (factor * 2.0 * inertia / 5.0).sqrt());
    is_near_the_best(&arm(1, [0.0; 3]), &Limits::new(1).with_torque(5.0).unwrap(), best, cubic);
}

#[test]
fn a_turn_takes_what_the_tools_limits_need() {
    let model = arm(1, [0.0; 3]);
    let limits = Limits::new(1).with_acceleration(9.0).unwrap().with_tool_speed(model.chain(), 0.5).unwrap();
    // 1 m at 0.5 m/s, which takes half a second to reach. A cubic peaks at 1.5 times its mean speed.
    is_near_the_best(&model, &limits.with_tool_acceleration(model.chain(), 1.0).unwrap(), 2.5, 3.0);
}

#[test]
fn every_corner_of_the_model_keeps_the_limits_and_one_reaches_them() {
    let model = arm(2, [0.0, -9.81, 0.0]);
    for (planner, shape, _) in planners() {
        let limits = Limits::new(2).with_velocity(4.0).unwrap().with_torque([90.0, 40.0]).unwrap();
        let limits = if planner == Planner::Smooth { limits.with_torque_rate(400.0).unwrap() } else { limits };
        let motion = planned_for(model.clone().into(), &limits, Path::new(&POINTS, shape).unwrap(), |it| {
            it.planner = Some(planner)
        })
        .unwrap();
        let shares = |corner: usize| (0..6).map(|bit| [-1.0, 1.0][corner >> bit & 1]).collect::<Vec<_>>();
        let peak = (0..64)
            .map(|corner| judge(&motion, &limits, Some(&arm_at(&model, &shares(corner))), 50).peak)
            .fold(0.0, f64::max);
        assert!((0.95..=1.0).contains(&peak), "{planner}: {peak}");
    }
}

#[test]
fn the_tool_keeps_its_limits_on_any_path_and_through_a_stop() {
    let chain = Draw::new(3).chain(2);
    let limits = Limits::new(2).with_acceleration(8.0).unwrap().with_tool_speed(&chain, 0.25).unwrap();
    let limits = limits.with_tool_acceleration(&chain, 0.5).unwrap();
    for (planner, shape, _) in planners() {
        let motion = planned_for(chain.clone().into(), &limits, Path::new(&POINTS, shape).unwrap(), |it| {
            it.planner = Some(planner)
        })
        .unwrap();
        let [speed, rate] = tool_peaks(&motion, &chain, 500);
        assert!(speed <= 0.25 && rate <= 0.5 && (speed > 0.24 || rate > 0.48), "{planner}: {speed} m/s, {rate} m/s²");
        assert_near(motion.bounds(Quantity::ToolSpeed, 0).unwrap().upper(), speed, 3e-3);
        let stopped = motion.stop_at(0.3 * motion.duration()).unwrap();
        assert!(tool_peaks(&stopped, &chain, 500)[1] <= 0.5 && stopped.duration() < motion.duration());
    }
}

#[test]
fn a_load_that_cannot_be_held_is_refused_although_the_model_itself_can() {
    // Level, the model takes 24.5 N·m, and its worst load 27.
    let limits = Limits::new(1).with_torque(26.0).unwrap();
    let refused =
        planned_for(arm(1, [0.0, -9.81, 0.0]).into(), &limits, Path::spline(&[[0.0], [1.0]]).unwrap(), |_| ())
            .unwrap_err();
    assert!(
        refused.diagnosis().cause == Cause::CannotHold && refused.to_string().contains("needs 26.98 N·m"),
        "{refused}"
    );
}

#[test]
fn a_limit_on_another_chains_tool_is_refused() {
    let limits = Limits::new(2).with_tool_speed(&Draw::new(1).chain(2), 1.0).unwrap();
    assert!(Problem::new(Arm::from(Draw::new(2).chain(2)), limits, Path::spline(&POINTS).unwrap()).is_err());
}
