//! The rows at many points, with the dynamics computed in SIMD lanes.

use kinetempo_dynamics::{Dynamics, NewtonEuler};
use kinetempo_numeric::{Jet, Kernel, LANES, Lanes, dispatch};
use kinetempo_paths::Path;
use rayon::prelude::*;

use crate::constraints::{Bound, SIZES_FIT, Torques};
use crate::{Constraints, JerkRow, Row};

/// How many points one thread takes at a time.
const POINTS_PER_TASK: usize = 8192;

/// The constraints at a list of points of the path.
#[derive(Clone, Debug)]
pub struct Stations<'a> {
    constraints: Constraints<'a>,
    points: Vec<(usize, f64)>,
    /// By point, then joint; empty if no row needs them.
    torques: Vec<Torques>,
    slopes: Vec<Torques>,
}

impl<'a> Stations<'a> {
    /// Computes the dynamics at `points`, each a segment's index and an offset into it.
    ///
    /// # Panics
    /// If a point names a segment that the path does not have.
    pub fn new(constraints: &Constraints<'a>, points: Vec<(usize, f64)>) -> Self {
        let (mut torques, mut slopes) = (Vec::new(), Vec::new());
        if let Some(model) = constraints.dynamics {
            let needs_slopes =
                constraints.efforts.iter().chain(&constraints.rates).any(|bound| bound.torque_rate != 0.0);
            for (values, derivative) in
                [(&mut torques, false), (&mut slopes, true)].into_iter().take(1 + usize::from(needs_slopes))
            {
                values.resize(points.len() * model.joints(), [0.0; 3]);
                let sample =
                    |(points, values)| dispatch(Sampling { path: constraints.path, model, points, values, derivative });
                if points.len() <= POINTS_PER_TASK {
                    sample((&points, values));
                } else {
                    points
                        .par_chunks(POINTS_PER_TASK)
                        .zip(values.par_chunks_mut(POINTS_PER_TASK * model.joints()))
                        .for_each(sample);
                }
            }
        }
        Self { constraints: constraints.clone(), points, torques, slopes }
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
        values.get(index * self.constraints.limits.joints() + bound.joint).copied().unwrap_or_default()
    }
}

struct Sampling<'a> {
    path: &'a Path,
    model: &'a Dynamics,
    points: &'a [(usize, f64)],
    values: &'a mut [Torques],
    /// Whether to give the torques' derivatives by s.
    derivative: bool,
}

impl Kernel for Sampling<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) {
        let joints = self.model.joints();
        let mut newton_euler = NewtonEuler::new(self.model);
        let mut jets = NewtonEuler::new(self.model);
        let mut state: [Vec<L>; 3] = std::array::from_fn(|_| vec![zero; joints]);
        let mut moving: [Vec<Jet<L>>; 3] = std::array::from_fn(|_| vec![Jet::new(zero, zero); joints]);
        let mut results = vec![[[0.0; LANES]; 3]; joints];

        for (points, values) in self.points.chunks(LANES).zip(self.values.chunks_mut(LANES * joints)) {
            for joint in 0..joints {
                let mut lanes = [[0.0; LANES]; 4];
                for (lane, &(segment, offset)) in points.iter().enumerate() {
                    let [c0, c1, c2, c3] = self.path.segment(segment).cubics[joint];
                    lanes[0][lane] = c0 + (c1 + (c2 + c3 * offset) * offset) * offset;
                    lanes[1][lane] = c1 + (2.0 * c2 + 3.0 * c3 * offset) * offset;
                    (lanes[2][lane], lanes[3][lane]) = (2.0 * c2 + 6.0 * c3 * offset, 6.0 * c3);
                }
                for order in 0..3 {
                    state[order][joint] = zero.load(&lanes[order]);
                    moving[order][joint] = Jet::new(state[order][joint], zero.load(&lanes[order + 1]));
                }
            }
            if self.derivative {
                for (result, terms) in
                    results.iter_mut().zip(jets.along_path(&moving[0], &moving[1], &moving[2]).expect(SIZES_FIT))
                {
                    *result = [
                        terms.inertial.derivative().to_array(),
                        terms.centrifugal.derivative().to_array(),
                        terms.gravity.derivative().to_array(),
                    ];
                }
            } else {
                for (result, terms) in
                    results.iter_mut().zip(newton_euler.along_path(&state[0], &state[1], &state[2]).expect(SIZES_FIT))
                {
                    *result = [terms.inertial.to_array(), terms.centrifugal.to_array(), terms.gravity.to_array()];
                }
            }
            for (lane, values) in values.chunks_mut(joints).enumerate() {
                for (value, result) in values.iter_mut().zip(&results) {
                    *value = [result[0][lane], result[1][lane], result[2][lane]];
                }
            }
        }
    }
}
