//! Where a search starts: about how long each leg takes, how it is cut into pieces, and a first curve.

use kinetempo_constraints::Capacities;
use kinetempo_optimise::{Skyline, Slopes, Sparse};
use kinetempo_paths::EndState;
use kinetempo_trajectory::{Quantity, Trajectory};

use crate::model::Model;
use crate::rows::Rows;

/// The pieces in the middle of a leg on which the arm starts or stops, without and with a continuous acceleration.
const PIECES: [f64; 2] = [14.0, 20.0];

/// Toward a waypoint, pieces shrink by this factor, down to at least this share of the leg.
const GRADING: f64 = 1.7;
const SHORTEST_PIECE: f64 = 3e-4;

/// The first curve is slowed down, in so many rounds, until it uses about this share of the limits.
const ROUNDS: usize = 3;
const USED: f64 = 0.85;

/// A position limit gets rows if it is within this many times a joint's way on the legs around.
const NEAR: f64 = 0.75;

/// A first guess at one leg.
pub(crate) struct Leg {
    pub(crate) duration: f64,
    /// How often the velocity could change by its own size in the leg. It is small where the arm only flies through.
    pub(crate) activity: f64,
}

/// The legs between `points`, from a `guess` that passes them at the given times if there is one.
pub(crate) fn legs(
    points: &[Vec<f64>],
    ends: &[EndState; 2],
    capacities: &Capacities,
    guess: Option<(&Trajectory, &[f64])>,
) -> Vec<Leg> {
    let size = |motion: &Trajectory, order: usize, times: &[f64]| {
        let at = |share: f64| {
            motion.derivative(order, times[0] + share * (times[1] - times[0])).map(|value| value * value).sum::<f64>()
        };
        [0.03, 0.25, 0.5, 0.75, 0.97].map(at).into_iter().fold(0.0, f64::max).sqrt()
    };
    let mut legs: Vec<Leg> = (0..points.len() - 1)
        .map(|leg| {
            match guess.map(|(motion, times)| (motion, &times[leg..leg + 2])).filter(|(_, times)| times[1] > times[0]) {
                Some((motion, times)) => {
                    let duration = times[1] - times[0];
                    Leg { duration, activity: duration * size(motion, 2, times) / size(motion, 1, times) }
                }
                None => Leg { duration: capacities.moving(&points[leg], &points[leg + 1]), activity: f64::INFINITY },
            }
        })
        .collect();
    let last = legs.len() - 1;
    for (leg, at_start, state) in [(0, true, &ends[0]), (last, false, &ends[1])] {
        legs[leg].activity = f64::INFINITY;
        legs[leg].duration += if guess.is_some_and(|(motion, _)| is_like(motion, at_start, state)) {
            0.0
        } else {
            2.0 * capacities.stopping(state)
        };
    }
    legs.iter_mut().for_each(|leg| leg.duration = leg.duration.clamp(1e-7, 1e9));
    legs
}

/// Whether `motion` has about the velocity of `state` at its start, or else at its end.
fn is_like(motion: &Trajectory, at_start: bool, state: &EndState) -> bool {
    let velocities = motion.derivative(1, if at_start { 0.0 } else { motion.duration() });
    velocities.zip(&state.velocity).all(|(own, wanted)| (own - wanted).abs() <= 0.01 * wanted.abs() + 1e-9)
}

/// Each leg's pieces, as shares. They are finer toward a waypoint where what happens there is short beside the leg:
/// speeding up, rounding a corner within `deviation`, and at the two ends building up the acceleration.
pub(crate) fn shares(
    legs: &[Leg],
    degree: usize,
    capacities: &Capacities,
    deviation: f64,
    ends: &[EndState; 2],
) -> Vec<Vec<f64>> {
    let least = |time: &dyn Fn(usize, [f64; 3]) -> f64| {
        capacities
            .0
            .iter()
            .enumerate()
            .map(|(joint, &own)| time(joint, own))
            .filter(|&time| time > 0.0)
            .fold(f64::INFINITY, f64::min)
    };
    let speeding_up =
        least(&|_, [velocity, acceleration, jerk]| (velocity / acceleration).max((velocity / jerk).sqrt())) / 4.0;
    let inner = speeding_up
        .min(least(&|_, [_, acceleration, jerk]| (deviation / acceleration).sqrt().max((deviation / jerk).cbrt())));
    let at_end = |end: usize| {
        // With no jerk limit, an acceleration that is given is left at once.
        let building = least(&|_, [_, acceleration, jerk]| {
            if degree == 2 { 0.0 } else { 0.7 * (acceleration / jerk).max(f64::MIN_POSITIVE) }
        });
        let to_velocity_limit = least(&|joint, [velocity, ..]| {
            let [moving, gaining] =
                [&ends[end].velocity, &ends[end].acceleration].map(|values| values.get(joint).copied().unwrap_or(0.0));
            (velocity - moving * gaining.signum() * [1.0, -1.0][end]) / gaining.abs()
        });
        speeding_up.min(building).min(to_velocity_limit)
    };
    let of_leg = |(index, leg): (usize, &Leg)| {
        let most = PIECES[degree - 2] * if legs.len() == 1 { 1.5 } else { 1.0 };
        let widest = 1.0 / (0.5 * most * leg.activity).max(2.0 * degree as f64).min(most);
        let first =
            [if index == 0 { at_end(0) } else { inner }, if index + 1 == legs.len() { at_end(1) } else { inner }];
        let [mut shares, closing] = first.map(|time| {
            let sizes =
                std::iter::successors(Some((time / leg.duration).max(SHORTEST_PIECE)), |size| Some(size * GRADING));
            sizes.take_while(|&size| size < 0.8 * widest).collect::<Vec<f64>>()
        });
        let left = 1.0 - shares.iter().chain(&closing).sum::<f64>();
        shares.extend(
            std::iter::repeat_n(widest, (left / widest).round().max(1.0) as usize).chain(closing.into_iter().rev()),
        );
        let sum: f64 = shares.iter().sum();
        shares.into_iter().map(|share| share / sum).collect()
    };
    legs.iter().enumerate().map(of_leg).collect()
}

/// Sets the unknowns that the ends and the waypoints fix, and marks them as held.
pub(crate) fn hold(model: &mut Model<'_>, ends: &[EndState; 2]) -> Vec<f64> {
    let (mesh, smooth) = (&model.mesh, model.limits.smoothness_limit().is_some());
    let (mut unknowns, joints, last) = (vec![0.0; mesh.unknowns()], mesh.joints, mesh.points.len() - 1);
    for (joint, range) in (0..joints).map(|joint| (joint, model.limits.range(Quantity::Position, joint))) {
        let given = |end: usize| {
            [&ends[end].velocity, &ends[end].acceleration].map(|values| values.get(joint).copied().unwrap_or(0.0))
        };
        let is_constant = mesh.points.iter().all(|point| point[joint] == mesh.points[0][joint])
            && [given(0), given(1)] == [[0.0; 2]; 2];
        let stays = is_constant && (model.deviation == 0.0 || model.drives.is_none() || range.lower() == range.upper());
        if stays || mesh.leaders[joint].0 != joint {
            mesh.pieces.iter().flat_map(|piece| &piece.blocks).for_each(|block| model.held[block.first + joint] = true);
        }
        for (waypoint, &state) in mesh.states.iter().enumerate() {
            let end = [0, last].iter().position(|&end| end == waypoint);
            let (position, is_met) = (mesh.points[waypoint][joint], end.is_some() || model.deviation == 0.0);
            // A joint that meets a waypoint on its limit turns there.
            let turns = is_met && (position - range.lower()).min(range.upper() - position) < 1e-9;
            let accelerates = end.is_some_and(|end| smooth || ends[end].acceleration.iter().any(|&value| value != 0.0));
            for (order, is_held) in
                [is_met, end.is_some() || turns, accelerates].into_iter().enumerate().take(mesh.degree)
            {
                model.held[state + order * joints + joint] |= is_held;
                unknowns[state + order * joints + joint] =
                    end.filter(|_| order > 0).map_or(0.0, |end| given(end)[order - 1]);
            }
        }
    }
    unknowns
}

/// Makes `unknowns` the calmest curve through the waypoints that about keeps the limits, with a stop at each if it
/// `stops`. Also sets what the model takes as brisk, and which position limits as near.
pub(crate) fn first_curve(model: &mut Model<'_>, unknowns: &mut [f64], capacities: &Capacities, stops: bool) {
    let (mesh, held) = (model.mesh.clone(), model.held.clone());
    let (joints, legs) = (mesh.joints, mesh.clocks.len());
    for &state in &mesh.states {
        model.held[state..state + if stops { mesh.degree } else { 1 } * joints].fill(true);
    }
    model.near_limit.fill(false);
    let (mut rows, mut matrix) = (Rows::default(), Skyline::new(mesh.first_neighbours()));
    let mut durations = model.nominal.clone();
    for round in 0..=ROUNDS {
        mesh.clocks.iter().zip(&durations).for_each(|(&clock, duration)| unknowns[clock] = duration.ln());
        calm_down(model, unknowns, &mut rows, &mut matrix);
        if round == ROUNDS {
            break;
        }
        model.evaluate(unknowns, &mut rows);
        let mut factors = vec![0.7_f64; legs];
        for (row, entries) in rows.iter().filter(|(row, entries)| row.degree > 0 && !entries.is_fixed()) {
            // What does not fall with the duration, such as gravity's part, is no reason to slow down.
            let (share, relief) = (
                row.value / row.ends[usize::from(row.value > 0.0)],
                -entries.slopes[entries.slopes.len() - 1] / row.value,
            );
            let factor = &mut factors[mesh.pieces[row.piece as usize].leg];
            *factor =
                factor.max(if relief > 0.3 { (share / USED).powf(1.0 / f64::from(row.degree)).min(3.0) } else { 0.0 });
        }
        let around = |leg: usize| factors[leg.saturating_sub(1)..legs.min(leg + 2)].iter().copied().fold(0.0, f64::max);
        (0..legs).for_each(|leg| durations[leg] *= (factors[leg] * around(leg)).sqrt());
    }
    model.held = held;

    let accelerations = mesh.pieces.iter().flat_map(|piece| {
        let (form, mesh, unknowns) = (piece.controls[2][0].factors(piece, durations[piece.leg]), &mesh, &*unknowns);
        (0..joints).map(move |joint| crate::mesh::dot(&form, &mesh.gather(piece, joint, unknowns)).abs())
    });
    let peak = accelerations.fold(f64::MIN_POSITIVE, f64::max);
    model.brisk = (0..joints)
        .map(|joint| model.limits.range(Quantity::Acceleration, joint))
        .map(|range| range.upper().min(-range.lower()).min(3.0 * peak))
        .collect();
    for (leg, joint) in (0..legs).flat_map(|leg| (0..joints).map(move |joint| (leg, joint))) {
        let (around, range) = (
            &mesh.points[leg.saturating_sub(1)..(legs + 1).min(leg + 3)],
            model.limits.range(Quantity::Position, joint),
        );
        let (low, high) = around
            .iter()
            .fold((f64::MAX, f64::MIN), |(low, high), point| (low.min(point[joint]), high.max(point[joint])));
        let moving = [leg, leg + 1]
            .map(|waypoint| unknowns[mesh.states[waypoint] + joints + joint].abs())
            .into_iter()
            .fold(0.0, f64::max);
        let swing = NEAR * (high - low) + model.deviation + moving * moving / capacities.0[joint][1];
        let own = [mesh.points[leg][joint], mesh.points[leg + 1][joint]];
        model.near_limit[leg * joints + joint] =
            own.iter().any(|at| at - swing <= range.lower() || at + swing >= range.upper());
    }
}

/// Minimises the kinematic rows' effort at fixed durations, which is one linear solve.
fn calm_down(model: &Model<'_>, unknowns: &mut [f64], rows: &mut Rows, matrix: &mut Skyline) {
    rows.clear();
    model.add_kinematic_rows(unknowns, rows);
    matrix.clear();
    let mut step = vec![0.0; unknowns.len()];
    for (row, entries) in rows.iter() {
        let (weight, count) = (row.effort * unknowns[entries.clock()].exp(), entries.columns.len() - 1);
        Sparse(&entries.columns[..count], &entries.slopes[..count]).add_outer(matrix, weight);
        entries.sparse().add_to(&mut step, -weight * row.value);
    }
    for index in (0..unknowns.len()).filter(|&index| model.held[index]).chain(model.mesh.clocks.iter().copied()) {
        (matrix.row(index)[index], step[index]) = (1.0, 0.0);
    }
    if matrix.factor_from(0).is_ok() {
        matrix.solve(&mut step);
        unknowns.iter_mut().zip(step).for_each(|(unknown, step)| *unknown += step);
    }
}
