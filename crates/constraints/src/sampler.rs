//! The dynamics and the tool along the path, at a few places that belong together.
//!
//! An uncertain model has a row for each of its loads, and the limit is the worst of those: a convex function of s̈ and ṡ².
//! So each limit keeps two loads, and a planner that has a timing asks for the worst load on that. If it is worse than
//! both, it takes the place of the milder. Each row is that of a real load, so none forbids too much, and two rows can
//! meet in a corner of the limit.

use kinetempo_dynamics::NewtonEuler;
use kinetempo_numeric::{Jet, Real};

use crate::Constraints;
use crate::constraints::{Bound, SIZES_FIT};

/// A new load counts from this share of the limit more than the old ones, which is well within the planners' margins.
const GAIN: f64 = 2e-5;

/// Loads are left as they are below the first share of the limit, and call for a new timing above the second.
const IDLE: f64 = 0.3;
const NEAR: f64 = 0.95;

/// The inertial, centrifugal and gravity torque, and their derivatives by s.
pub(crate) type Terms<R> = [R; 6];

/// ṡ, s̈ and s⃛.
#[derive(Clone, Copy)]
pub(crate) struct Pace<R>(pub(crate) [R; 3]);

impl<R: Real> Pace<R> {
    #[inline(always)]
    pub(crate) fn rest(zero: R) -> Self {
        Self([zero; 3])
    }

    /// What each of the [`Terms`] is multiplied by in `bound`.
    #[inline(always)]
    fn factors(self, bound: &Bound) -> Terms<R> {
        let [speed, acceleration, jerk] = self.0;
        let (torque, rate) = (bound.torque, speed * bound.torque_rate);
        [
            acceleration * torque + jerk * bound.torque_rate,
            speed * speed * torque + acceleration * rate * 2.0,
            speed.constant(torque),
            acceleration * rate,
            speed * speed * rate,
            rate,
        ]
    }
}

pub(crate) struct Sampler<'a, R> {
    constraints: &'a Constraints<'a>,
    plain: Option<NewtonEuler<'a, R>>,
    /// Used instead, where the derivatives by s are needed.
    jets: Option<NewtonEuler<'a, Jet<R>>>,
    moving: [Vec<Jet<R>>; 3],
    /// Each joint's q, q′, q″ and q‴ at the place that is sampled next.
    pub(crate) state: [Vec<R>; 4],
    /// The factor on the tool's speed there.
    pub(crate) slowness: R,
    /// By place, then slot.
    pub(crate) terms: Vec<Terms<R>>,
    /// For an uncertain model, by place and then joint: q′ and q″, and the terms of each part of the torque.
    slopes: Vec<[R; 2]>,
    parts: Vec<Terms<R>>,
    stride: usize,
    /// Room for each part's value, and for its weight.
    values: Vec<R>,
    load: Vec<R>,
}

impl<'a, R: Real> Sampler<'a, R> {
    #[inline(always)]
    pub(crate) fn new(zero: R, constraints: &'a Constraints<'a>, places: usize, needs_slopes: bool) -> Self {
        let (joints, model) = (constraints.limits.joints(), constraints.dynamics);
        let stride = model.filter(|model| model.is_uncertain()).map_or(0, |model| model.parts(0));
        Self {
            constraints,
            plain: model.filter(|_| !needs_slopes).map(NewtonEuler::with_parts),
            jets: model.filter(|_| needs_slopes).map(NewtonEuler::with_parts),
            moving: std::array::from_fn(|_| vec![Jet::new(zero, zero); if needs_slopes { joints } else { 0 }]),
            state: std::array::from_fn(|_| vec![zero; joints]),
            slowness: zero.constant(1.0),
            terms: vec![[zero; 6]; places * constraints.slots],
            slopes: vec![[zero; 2]; places * joints * stride.min(1)],
            parts: vec![[zero; 6]; places * joints * stride],
            stride,
            values: vec![zero; stride],
            load: vec![zero; stride],
        }
    }

    /// Computes the terms of this `place` from the state. An uncertain model's keep their loads, unless they are `fresh`.
    #[inline(always)]
    pub(crate) fn sample(&mut self, place: usize, fresh: bool) {
        let (constraints, [position, tangent, curvature, _]) = (self.constraints, &self.state);
        let (joints, terms) = (position.len(), &mut self.terms[place * constraints.slots..][..constraints.slots]);
        if !constraints.tool.is_empty() {
            position[0].compiled(
                #[inline(always)]
                || {
                    let Some(tip) = constraints.limits.tip([position, tangent, curvature]) else { return };
                    let tip = tip.on_move(self.slowness);
                    for (terms, kind) in terms.iter_mut().rev().zip(constraints.tool.iter().rev()) {
                        terms[..3].copy_from_slice(&kind.row(&tip));
                    }
                },
            );
        }
        // A certain model's torque has one part, which is the joint's slot.
        let (parts, stride) = match self.stride {
            0 => (&mut *terms, 1),
            stride => (&mut self.parts[place * joints * stride..], stride),
        };
        if let Some(evaluator) = &mut self.plain {
            evaluator.along_path(position, tangent, curvature).expect(SIZES_FIT);
            for joint in 0..joints {
                for (index, term) in [1, 2, 0].into_iter().enumerate() {
                    for (terms, &part) in parts[joint * stride..].iter_mut().zip(evaluator.parts(term, joint)) {
                        terms[index] = part;
                    }
                }
            }
        }
        if let Some(evaluator) = &mut self.jets {
            for order in 0..3 {
                for joint in 0..joints {
                    self.moving[order][joint] = Jet::new(self.state[order][joint], self.state[order + 1][joint]);
                }
            }
            evaluator.along_path(&self.moving[0], &self.moving[1], &self.moving[2]).expect(SIZES_FIT);
            for joint in 0..joints {
                for (index, term) in [1, 2, 0].into_iter().enumerate() {
                    for (terms, part) in parts[joint * stride..].iter_mut().zip(evaluator.parts(term, joint)) {
                        (terms[index], terms[3 + index]) = (part.value(), part.derivative());
                    }
                }
            }
        }
        for bound in &constraints.uncertain {
            self.slopes[place * joints + bound.joint] = [tangent[bound.joint], curvature[bound.joint]];
            if fresh {
                terms[bound.slot..][..2].fill(self.parts[(place * joints + bound.joint) * self.stride]);
            }
        }
    }

    /// Gives each limit the worst loads at these places and paces. The result is above zero where the timing passes
    /// one of those, or nearly does.
    #[inline(always)]
    pub(crate) fn choose_loads(&mut self, paces: &[(usize, Pace<R>)]) -> R {
        let mut passed = self.state[0][0].constant(0.0);
        for bound in &self.constraints.uncertain {
            for own in 0..paces.len() {
                passed = passed.max(passed.compiled(
                    #[inline(always)]
                    || match self.jets {
                        None => self.choose_load::<3>(bound, paces, own),
                        Some(_) => self.choose_load::<6>(bound, paces, own),
                    },
                ));
            }
        }
        passed
    }

    /// The same for one limit at the pace with the index `own`, from so many of the terms.
    #[inline(always)]
    fn choose_load<const TERMS: usize>(&mut self, bound: &Bound, paces: &[(usize, Pace<R>)], own: usize) -> R {
        let (Constraints { dynamics, slots, .. }, joints) = (self.constraints, self.state[0].len());
        let ((place, pace), model) = (paces[own], dynamics.expect("only a model is uncertain"));
        let (count, zero) = (model.parts(bound.joint), pace.0[0].constant(0.0));
        let factors = pace.factors(bound);
        for (value, terms) in
            self.values.iter_mut().zip(&self.parts[(place * joints + bound.joint) * self.stride..][..count])
        {
            *value = dot::<R, TERMS>(terms, &factors);
        }
        let friction = self.friction(bound, place, pace);
        self.values[0] = self.values[0] + friction;
        let [lowest, highest] = model.extremes(&self.values[..count]).bounds;
        let (down, up) = (lowest * (1.0 / bound.lower), highest * (1.0 / bound.upper));

        // What each of the two loads uses of the limit here, and at most.
        let (mut here, mut most) = (zero.constant(f64::NEG_INFINITY), [zero.constant(f64::NEG_INFINITY); 2]);
        for (index, &(place, pace)) in paces.iter().enumerate() {
            let (factors, friction) = (pace.factors(bound), self.friction(bound, place, pace));
            for kept in 0..2 {
                let value = dot::<R, TERMS>(&self.terms[place * slots + bound.slot + kept], &factors) + friction;
                let share = (value * (1.0 / bound.upper)).max(value * (1.0 / bound.lower));
                (here, most[kept]) = (if index == own { here.max(share) } else { here }, most[kept].max(share));
            }
        }
        let (worst, one) = (up.max(down), zero.constant(1.0));
        let is_new = (here + GAIN).max(zero + IDLE).if_less(worst, one, zero);
        if !is_new.is_any_above_zero() {
            return zero;
        }

        model.worst_load(&self.values[..count], up.if_less(down, -one, one), &mut self.load);
        let replaces = [most[1].if_less(most[0], zero, is_new), most[1].if_less(most[0], is_new, zero)];
        for place in 0..self.terms.len() / slots {
            let mut sum = [zero; TERMS];
            for (&weight, terms) in
                self.load.iter().zip(&self.parts[(place * joints + bound.joint) * self.stride..][..count])
            {
                for term in 0..TERMS {
                    sum[term] = sum[term] + weight * terms[term];
                }
            }
            for (kept, replaces) in self.terms[place * slots + bound.slot..].iter_mut().zip(replaces) {
                for term in 0..TERMS {
                    kept[term] = zero.if_less(replaces, sum[term], kept[term]);
                }
            }
        }
        (zero + NEAR).if_less(worst, is_new, zero)
    }

    /// What friction and the motor's own speed add to `bound`, on any load.
    #[inline(always)]
    fn friction(&self, bound: &Bound, place: usize, Pace([speed, acceleration, _]): Pace<R>) -> R {
        let [slope, curvature] = self.slopes[place * self.state[0].len() + bound.joint];
        slope * speed * bound.viscous
            + (slope * acceleration + curvature * speed * speed) * bound.viscous_rate
            + (slope * speed).sign() * bound.coulomb
    }
}

#[inline(always)]
fn dot<R: Real, const TERMS: usize>(terms: &Terms<R>, factors: &Terms<R>) -> R {
    let mut sum = terms[0] * factors[0];
    for term in 1..TERMS {
        sum = sum + terms[term] * factors[term];
    }
    sum
}
