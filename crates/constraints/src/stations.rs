//! The rows at many points, with the dynamics computed in SIMD lanes.

use kinetempo_numeric::{Kernel, LANES, Lanes, dispatch};
use rayon::prelude::*;

use crate::constraints::{Bound, Torques};
use crate::sampler::{Pace, Sampler};
use crate::{Constraints, JerkRow, Row};

/// How many points one thread takes at a time: a whole number of groups.
const POINTS_PER_TASK: usize = 3 * 4096;

/// The constraints at a list of points of the path.
#[derive(Clone, Debug)]
pub struct Stations<'a> {
    constraints: Constraints<'a>,
    points: Vec<(usize, f64)>,
    /// By point, then slot; empty if no row needs them.
    torques: Vec<Torques>,
    slopes: Vec<Torques>,
}

impl<'a> Stations<'a> {
    /// Computes the dynamics at `points`, each a segment's index and an offset into it.
    ///
    /// # Panics
    /// If a point names a segment that the path does not have.
    pub fn new(constraints: &Constraints<'a>, points: Vec<(usize, f64)>) -> Self {
        let needs_slopes = constraints.efforts.iter().chain(&constraints.rates).any(|bound| bound.torque_rate != 0.0);
        let [torques, slopes] =
            [true, needs_slopes].map(|is| vec![[0.0; 3]; usize::from(is) * points.len() * constraints.slots]);
        let mut stations = Self { constraints: constraints.clone(), points, torques, slopes };
        if constraints.is_sampled() {
            stations.sample(1, None);
        }
        stations
    }

    /// For an uncertain model, gives the limits rows for the worst loads at `paces`: ṡ, s̈ and s⃛ at each point. One or
    /// three points in a row are a `group`, and share their loads. Says whether that timing passes a load which had no
    /// row before.
    pub fn expect(&mut self, group: usize, paces: impl FnOnce() -> Vec<[f64; 3]>) -> bool {
        self.constraints.is_uncertain() && self.sample(group, Some(&paces()))
    }

    fn sample(&mut self, group: usize, paces: Option<&[[f64; 3]]>) -> bool {
        let (constraints, per_task) = (&self.constraints, POINTS_PER_TASK * self.constraints.slots);
        let mut slopes = self.slopes.chunks_mut(per_task);
        let tasks = self.points.chunks(POINTS_PER_TASK).zip(self.torques.chunks_mut(per_task)).enumerate();
        let tasks = tasks.map(|(task, (points, torques))| {
            let (values, paces) =
                ([torques, slopes.next().unwrap_or_default()], paces.map(|all| &all[task * POINTS_PER_TASK..]));
            Sampling { constraints, points, values, group, paces }
        });
        if self.points.len() <= POINTS_PER_TASK {
            return tasks.into_iter().any(dispatch);
        }
        tasks.collect::<Vec<_>>().into_par_iter().map(dispatch).reduce(|| false, |a, b| a || b)
    }

    /// The constraints.
    pub fn constraints(&self) -> &Constraints<'a> {
        &self.constraints
    }

    /// The points.
    pub fn points(&self) -> &[(usize, f64)] {
        &self.points
    }

    /// Takes back the points.
    pub fn into_points(self) -> Vec<(usize, f64)> {
        self.points
    }

    /// The rows of second order at the point with this index.
    ///
    /// # Panics
    /// If there is no such point.
    #[inline]
    pub fn rows(&self, index: usize) -> impl Iterator<Item = Row> {
        let derivatives = self.derivatives(index);
        self.constraints.velocities.iter().chain(&self.constraints.efforts).map(move |bound| {
            let [slope, curvature, _] = derivatives(bound);
            bound.row(slope, curvature, self.stored(&self.torques, index, bound))
        })
    }

    /// A row for every limit but the position's at the point with this index, in the same order at
    /// each point.
    ///
    /// # Panics
    /// If there is no such point.
    #[inline]
    pub fn jerk_rows(&self, index: usize) -> impl Iterator<Item = JerkRow> {
        let (derivatives, Constraints { velocities, efforts, rates, .. }) =
            (self.derivatives(index), &self.constraints);
        velocities.iter().chain(efforts).chain(rates).map(move |bound| {
            bound.jerk_row(
                derivatives(bound),
                self.stored(&self.torques, index, bound),
                self.stored(&self.slopes, index, bound),
            )
        })
    }

    /// q′, q″ and q‴ of a limit's joint.
    #[inline(always)]
    fn derivatives(&self, index: usize) -> impl Fn(&Bound) -> [f64; 3] {
        let (segment, offset) = self.points[index];
        let cubics = self.constraints.path.segment(segment).cubics;
        move |bound| {
            let [_, c1, c2, c3] = cubics[bound.joint];
            [c1 + (2.0 * c2 + 3.0 * c3 * offset) * offset, 2.0 * c2 + 6.0 * c3 * offset, 6.0 * c3]
        }
    }

    #[inline(always)]
    fn stored(&self, values: &[Torques], index: usize, bound: &Bound) -> Torques {
        values.get(index * self.constraints.slots + bound.slot).copied().unwrap_or_default()
    }
}

impl Constraints<'_> {
    /// Every row at this value of the path parameter, with no margin. For an uncertain model, they are for the model
    /// itself and for the load that is hardest to hold.
    pub fn rows_at(&self, parameter: f64) -> Vec<Row> {
        self.path.locate(parameter).map_or_else(Vec::new, |(segment, offset)| self.rows_in(segment, offset))
    }

    /// Every row at `offset` into `segment`. This reaches both sides of a knot.
    ///
    /// # Panics
    /// If there is no such segment.
    pub fn rows_in(&self, segment: usize, offset: f64) -> Vec<Row> {
        let mut sampler = Sampler::new(0.0, self, 1, false);
        sampler.slowness = self.slowness(segment);
        let segment = self.path.segment(segment);
        for (order, values) in sampler.state.iter_mut().enumerate() {
            values.iter_mut().zip(segment.derivative(order, offset)).for_each(|(value, own)| *value = own);
        }
        sampler.sample(0, true);
        sampler.choose_loads(&[(0, Pace::rest(0.0))]);
        let row = |bound: &Bound| {
            let [a, b, g, ..] = sampler.terms.get(bound.slot).copied().unwrap_or_default();
            bound.row(sampler.state[1][bound.joint], sampler.state[2][bound.joint], [a, b, g])
        };
        self.velocities.iter().chain(&self.efforts).map(row).collect()
    }
}

struct Sampling<'a> {
    constraints: &'a Constraints<'a>,
    points: &'a [(usize, f64)],
    /// The torques, and their derivatives by s if those are needed.
    values: [&'a mut [Torques]; 2],
    group: usize,
    /// `None` the first time.
    paces: Option<&'a [[f64; 3]]>,
}

impl Kernel for Sampling<'_> {
    type Output = bool;

    /// Each lane has a group.
    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) -> bool {
        let Self { constraints, points, group, .. } = self;
        let (slots, halves, mut passed) = (constraints.slots, 1 + usize::from(!self.values[1].is_empty()), zero);
        let mut sampler = Sampler::new(zero, constraints, group, halves == 2);
        let mut paces = Vec::new();
        for first in (0..points.len()).step_by(LANES * group) {
            let in_lanes = |place: usize| -> [usize; LANES] {
                std::array::from_fn(|lane| (first + lane * group).min(points.len() - group) + place)
            };
            paces.clear();
            for place in 0..group {
                let indices = in_lanes(place);
                for joint in 0..constraints.limits.joints() {
                    let mut lanes = [[0.0; LANES]; 4];
                    for (lane, (segment, offset)) in indices.map(|index| points[index]).into_iter().enumerate() {
                        let [c0, c1, c2, c3] = constraints.path.segment(segment).cubics[joint];
                        lanes[0][lane] = c0 + (c1 + (c2 + c3 * offset) * offset) * offset;
                        lanes[1][lane] = c1 + (2.0 * c2 + 3.0 * c3 * offset) * offset;
                        (lanes[2][lane], lanes[3][lane]) = (2.0 * c2 + 6.0 * c3 * offset, 6.0 * c3);
                    }
                    for order in 0..4 {
                        sampler.state[order][joint] = zero.load(&lanes[order]);
                    }
                }
                sampler.slowness = zero.load(&indices.map(|index| constraints.slowness(points[index].0)));
                let mut pace = Pace::rest(zero);
                if let Some(given) = self.paces {
                    for order in 0..3 {
                        pace.0[order] = zero.load(&indices.map(|index| given[index][order]));
                    }
                    for (slot, terms) in sampler.terms[place * slots..][..slots].iter_mut().enumerate() {
                        for term in 0..3 * halves {
                            terms[term] =
                                zero.load(&indices.map(|index| self.values[term / 3][index * slots + slot][term % 3]));
                        }
                    }
                }
                sampler.sample(place, self.paces.is_none());
                paces.extend((place % 2 == 0).then_some((place, pace)));
            }
            passed = passed.max(sampler.choose_loads(&paces));
            for (place, terms) in sampler.terms.chunks(slots).enumerate() {
                for (slot, terms) in terms.iter().enumerate() {
                    for term in 0..3 * halves {
                        for (index, value) in in_lanes(place).into_iter().zip(terms[term].to_array()) {
                            self.values[term / 3][index * slots + slot][term % 3] = value;
                        }
                    }
                }
            }
        }
        passed.is_any_above_zero()
    }
}
