//! Motions and robots with closed forms, and short ways to read a verdict.

use kinetempo_certify::{
    Certified, Certifier, Corridor, Dynamics, Fault, Finding, Interval, Limits, Quantity, Rejection, Route, Space,
    Trajectory, Turning, Verdict,
};
use kinetempo_dynamics::Inertia;
use kinetempo_dynamics::kinematics::linkage::Linkage;
use kinetempo_dynamics::kinematics::{Chain, Dh, Joint, JointKind};

/// The position and its derivatives, by order.
pub(crate) const DERIVATIVES: [Quantity; 4] =
    [Quantity::Position, Quantity::Velocity, Quantity::Acceleration, Quantity::Jerk];

/// The documented tolerances of a jump in position, velocity and acceleration.
pub(crate) const JUMP_TOLERANCES: [f64; 3] = [1e-9, 1e-7, 1e-6];

/// A certifier that claims nothing beyond the ends.
pub(crate) fn in_motion(limits: &Limits) -> Certifier<'_> {
    Certifier::new(limits).with_rest_at(false, false)
}

/// The proof of `limits` and of a route, which the motion `may_stop` on before its end.
pub(crate) fn on_route(motion: &Trajectory, limits: &Limits, corridor: Corridor, may_stop: bool) -> Verdict {
    let passed = if may_stop { motion.waypoint_times().len() } else { usize::MAX };
    in_motion(limits)
        .requirements()
        .with_route(Route::from(corridor).stopping_after(passed))
        .prove(motion.clone())
        .unwrap()
}

/// The proof of a draft, which may keep some of that of an `earlier` one.
pub(crate) fn as_draft(certifier: Certifier<'_>, motion: Trajectory, earlier: Option<Rejection>) -> Verdict {
    certifier.certify_draft(motion, earlier).unwrap()
}

/// The proof that a motion with no limits keeps to all of a route, or else its worst finding.
pub(crate) fn keeps_to(motion: &Trajectory, corridor: Corridor) -> Result<Certified, Finding> {
    on_route(motion, &Limits::new(motion.joints()), corridor, false).proven().map_err(|it| it.worst().clone())
}

/// Straight moves of the joints between `points`, with one of the `deviations` for each move or for all.
pub(crate) fn polyline(points: &[impl AsRef<[f64]>], deviations: &[f64]) -> Corridor {
    Corridor {
        space: Space::Joints,
        vertices: points.iter().flat_map(AsRef::as_ref).copied().collect(),
        waypoints: (0..points.len()).collect(),
        sags: [0.0; 2],
        tolerances: [1e-11; 2],
        deviations: deviations.iter().map(|&deviation| [deviation, 0.0]).collect(),
    }
}

/// Two slides at right angles, so that the tip is at (0, −q₂, q₁).
pub(crate) fn gantry() -> Chain {
    let slide = |name, alpha| Joint::standard_dh(name, JointKind::Prismatic, Dh { alpha, ..Dh::default() }).unwrap();
    Chain::new(vec![slide("along", std::f64::consts::FRAC_PI_2), slide("across", 0.0)]).unwrap()
}

/// A route of two joints, and the same as one of the tip of the [`gantry`].
pub(crate) fn in_both_spaces(of_joints: Corridor) -> [Corridor; 2] {
    let vertices = of_joints.vertices.chunks(2).flat_map(|joints| [0.0, -joints[1], joints[0]]).collect();
    let space = Space::Tool(Linkage::of(&gantry()), Turning::Free);
    [of_joints.clone(), Corridor { space, vertices, ..of_joints }]
}

/// No limit that binds, but all derivatives up to this `order` must be continuous.
pub(crate) fn continuous_to(order: usize, joints: usize) -> Limits {
    Limits::new(joints).with_jerk(if order == 2 { 1e100 } else { f64::INFINITY }).unwrap()
}

/// The worst finding's fault, quantity and joint; `None` for a proof.
pub(crate) fn worst(certifier: Certifier<'_>, trajectory: Trajectory) -> Option<(Fault, Quantity, usize)> {
    let verdict = certifier.certify(trajectory).unwrap();
    let undecided = matches!(verdict, Verdict::Undecided(_));
    let finding = verdict.proven().err()?.worst().clone();
    assert_eq!(undecided, finding.fault == Fault::Unproven);
    Some((finding.fault, finding.quantity, finding.joint))
}

/// The bounds of a verdict of any kind.
pub(crate) fn bounds(verdict: &Verdict, quantity: Quantity, joint: usize) -> Interval {
    match verdict {
        Verdict::Proven(certified) => certified.bounds(quantity, joint).unwrap(),
        Verdict::Violated(rejection) | Verdict::Undecided(rejection) => rejection.bounds(quantity, joint).unwrap(),
    }
}

/// Whether `bounds` holds all of `[lower, upper]`, and at most `excess` more on each side.
pub(crate) fn just_holds(bounds: Interval, [lower, upper]: [f64; 2], excess: f64) -> bool {
    (lower - excess..=lower).contains(&bounds.lower()) && (upper..=upper + excess).contains(&bounds.upper())
}

/// Quartics from a standstill at zero, each of which continues the last. As a piece starts, each derivative changes
/// by `kick(piece, joint, order)`.
pub(crate) fn kicked(joints: usize, breaks: &[f64], kick: impl Fn(usize, usize, usize) -> f64) -> Trajectory {
    const FACTORIALS: [f64; 5] = [1.0, 1.0, 2.0, 6.0, 24.0];
    let (mut states, mut coefficients) = (vec![[0.0; 5]; joints], Vec::new());
    for (piece, ends) in breaks.windows(2).enumerate() {
        for (joint, state) in states.iter_mut().enumerate() {
            let start: [f64; 5] = std::array::from_fn(|order| state[order] + kick(piece, joint, order));
            coefficients.extend((0..5).map(|order| start[order] / FACTORIALS[order]));
            let term = |order: usize, k: usize| start[order + k] * (ends[1] - ends[0]).powi(k as i32) / FACTORIALS[k];
            *state = std::array::from_fn(|order| (0..5 - order).map(|k| term(order, k)).sum());
        }
    }
    Trajectory::new(joints, breaks.to_vec(), coefficients).unwrap()
}

/// 2 kg on a vertical slide, under 10 m/s² of gravity: τ = 2·q̈ + 20.
pub(crate) fn lift() -> Dynamics {
    let slide = Chain::new(vec![Joint::standard_dh("lift", JointKind::Prismatic, Dh::default()).unwrap()]).unwrap();
    let model = Dynamics::new(slide, vec![Inertia::point_mass(2.0, [0.0; 3]).unwrap()]).unwrap();
    model.with_gravity([0.0, 0.0, -10.0]).unwrap()
}

/// 1 kg on a rod of 1 m, which two joints turn about one horizontal axis: τ₁ = τ₂ = q̈₁ + q̈₂ + 10·cos(q₁ + q₂).
pub(crate) fn pendulum() -> Dynamics {
    let joint = |name, a| Joint::standard_dh(name, JointKind::Revolute, Dh { a, ..Dh::default() }).unwrap();
    let chain = Chain::new(vec![joint("hub", 0.0), joint("rod", 1.0)]).unwrap();
    let model = Dynamics::new(chain, vec![Inertia::default(), Inertia::point_mass(1.0, [0.0; 3]).unwrap()]).unwrap();
    model.with_gravity([0.0, -10.0, 0.0]).unwrap()
}

/// One second in which the first joint is at `start` + `speed`·t. The second is at zero but for a bump of this `height`,
/// which takes two microseconds from 0.6 s on.
pub(crate) fn bumped(start: f64, speed: f64, height: f64) -> Trajectory {
    let breaks = [0.0, 0.6, 0.600_002, 1.0];
    let width: f64 = breaks[2] - breaks[1];
    let bump = [0.0, 0.0, 16.0 / width.powi(2), -32.0 / width.powi(3), 16.0 / width.powi(4)].map(|term| term * height);
    let piece = |piece: usize| {
        [[start + speed * breaks[piece], speed, 0.0, 0.0, 0.0], if piece == 1 { bump } else { [0.0; 5] }]
    };
    Trajectory::new(2, breaks.to_vec(), (0..3).flat_map(piece).flatten().collect()).unwrap()
}

/// Some quartics that join up to their jerk, with no limit in mind.
pub(crate) fn wavy(draw: &mut kinetempo_testing::Draw, joints: usize) -> Trajectory {
    let kicks = draw.vector(15 * joints, 2.0);
    let kick = |piece: usize, joint: usize, order: usize| {
        if piece == 0 || order > 2 { kicks[(piece * joints + joint) * 5 + order] } else { 0.0 }
    };
    kicked(joints, &[0.0, 0.3, 0.5, 1.0], kick)
}
