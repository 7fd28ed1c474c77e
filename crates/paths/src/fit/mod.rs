//! The calmest curve in a tube around a polyline.
//!
//! Each point Pᵢ gets a [`parameter`] uᵢ, which makes the polyline a function L(u). The fit is the cubic spline c(u)
//! with the least ∫‖c″‖² that has ‖c(u) − L(u)‖ ≤ δ for every u. That one bound says it all: the curve stays near the
//! segments, and comes near every point, in order.
//!
//! The problem is convex, and its solution is a smoothing spline whose weights are the multipliers of the bound. So
//! the weights are raised where the curve leaves the tube, and lowered where it has room. A span whose weights
//! outweigh its own stiffness is halved, so knots gather at real corners and nowhere else. Each round takes linear
//! time.
//!
//! The bound is kept at samples, which include every point and every knot. Between two of them, Δ apart, L is straight,
//! so c − L strays from its chord by at most Δ²·max‖c″‖/8. A fit is returned only if that is inside the tube too.

mod parameter;
mod samples;
mod spline;
mod wanted;

use samples::Samples;
use spline::Spline;
pub(crate) use wanted::{Tube, Wanted};

/// The share of the radius that the weights aim at. The rest is for what they miss, and for between the samples.
const AIM: f64 = 0.965;

/// A sample is added where the curve may stray from a chord by more than this share of the radius, and has no room
/// for that.
const BULGE: f64 = 0.012;

/// A span is halved if its weights, times the cube of its length, pass this. A cubic is then off the best curve by a
/// few hundredths of the radius.
const STIFFEST: f64 = 12.0;

/// The most that a weight grows by in a round. Halving a span takes as much.
const MOST_GROWTH: f64 = 16.0;

/// The first spans have about so many points each.
const POINTS_PER_SPAN: usize = 128;

/// The weights of a sharp corner may swing for ever. So from this round on, the knots count as found once no more than one
/// in so many spans is halved.
const PATIENT_ROUNDS: usize = 24;
const SPANS_PER_HALVING: usize = 100;

/// Once the curve is within twice the radius, or the knots are found, or half of all rounds are gone, the weights settle
/// for so many rounds. After that they only grow.
const SETTLING_ROUNDS: usize = 20;
const MOST_ROUNDS: usize = 150;

/// A radius must be so many times the rounding of the coordinates and of the parameter.
const LEAST_RADIUS: f64 = 1e7 * f64::EPSILON;

/// The share of the radius that is left for rounding.
const MARGIN: f64 = 1e-5;

/// A curve with continuous curvature from the first point to the last.
pub(crate) struct Fit {
    /// From zero. There is only one if the curve is a single point.
    pub(crate) knots: Vec<f64>,
    /// By span, then coordinate, in the offset into the span.
    pub(crate) cubics: Vec<[f64; 4]>,
    /// Where the curve is near each point, in order.
    pub(crate) parameters: Vec<f64>,
}

/// Internal: is told about what share of a fit is done, and says whether to go on.
pub type Pace<'a> = &'a dyn Fn(f64) -> bool;

/// `None` if a tube is too thin for the numbers, or `pace` says to stop.
pub(crate) fn calmest(wanted: &Wanted<'_>, pace: Pace<'_>) -> Option<Fit> {
    let (points, parameters) = (wanted.points, parameter::along(wanted));
    let length = parameters[parameters.len() - 1];
    let is_thick = |tube: &Tube| {
        let size = points
            .iter()
            .flat_map(|point| &point[tube.coordinates.clone()])
            .fold(0.0, |most, value| value.abs().max(most));
        tube.radius > LEAST_RADIUS * size.max(1e-3 * length / tube.lever)
    };
    if !wanted.tubes.iter().all(is_thick) {
        return None;
    }
    if length <= crate::MERGE_DISTANCE {
        let is_near =
            |point: &[f64]| wanted.tubes.iter().all(|tube| tube.distance(point, points.row(0)) <= tube.radius);
        let stays = points.iter().all(is_near) && wanted.slopes == [None, None];
        return stays.then(|| Fit { knots: vec![0.0], cubics: Vec::new(), parameters: vec![0.0; points.len()] });
    }

    let mut samples = Samples::new(points, &parameters[1..=points.len()], length, wanted.tubes.len());
    let spans = points.len().div_ceil(POINTS_PER_SPAN).max(1 + wanted.slopes.iter().flatten().count());
    let mut knots: Vec<f64> = (0..=spans).map(|knot| length * (knot as f64 / spans as f64)).collect();
    samples.insert(&with_middles(&knots));
    let mut settled = 0;
    for round in 0..MOST_ROUNDS {
        if !pace(1.0 - 0.95_f64.powi(round as i32)) {
            return None;
        }
        let spline = Spline::smoothing(wanted, &knots, &samples)?;
        let review = Review::new(wanted, &spline, &mut samples, settled >= SETTLING_ROUNDS);
        let halvings = review.halve.iter().filter(|&&halve| halve).count();
        let has_knots = round >= PATIENT_ROUNDS && halvings * SPANS_PER_HALVING <= spline.spans();
        settled += usize::from(settled > 0 || review.worst < 2.0 || has_knots || round >= MOST_ROUNDS / 2);
        if review.worst <= 1.0 - MARGIN && (settled > SETTLING_ROUNDS || round == 0) {
            let mut parameters = parameters[1..=points.len()].to_vec();
            (parameters[0], parameters[points.len() - 1]) = (0.0, length);
            return Some(Fit { cubics: spline.into_cubics(points.row(0)), knots, parameters });
        }
        let mut places = review.more_samples;
        knots = halved(&knots, review.halve, &mut places);
        places.sort_by(f64::total_cmp);
        samples.insert(&places);
    }
    None
}

fn with_middles(knots: &[f64]) -> Vec<f64> {
    knots.windows(2).flat_map(|ends| [ends[0], ends[0].midpoint(ends[1])]).collect()
}

/// `knots` with the marked spans halved, and those too that would be over four times as long as a neighbour. Adds the
/// samples that the new spans need to `places`.
fn halved(knots: &[f64], mut halve: Vec<bool>, places: &mut Vec<f64>) -> Vec<f64> {
    let (count, mut finer) = (halve.len(), Vec::with_capacity(2 * knots.len()));
    for (span, neighbour) in
        (1..count).map(|span| (span, span - 1)).chain((1..count).rev().map(|span| (span - 1, span)))
    {
        let beside = (knots[neighbour + 1] - knots[neighbour]) * if halve[neighbour] { 0.5 } else { 1.0 };
        halve[span] |= knots[span + 1] - knots[span] > 4.5 * beside;
    }
    for (ends, halve) in knots.windows(2).zip(halve) {
        let middle = ends[0].midpoint(ends[1]);
        finer.push(ends[0]);
        if halve && ends[0] < middle && middle < ends[1] {
            finer.push(middle);
            places.extend([ends[0].midpoint(middle), middle, middle.midpoint(ends[1])]);
        }
    }
    finer.push(knots[count]);
    finer
}

/// How a spline stands to the tubes.
struct Review {
    /// A bound on its distance from the polyline, everywhere, as a share of the radius.
    worst: f64,
    /// For each span, whether it is too stiff.
    halve: Vec<bool>,
    more_samples: Vec<f64>,
}

impl Review {
    /// Also moves the weights on by a round.
    fn new(wanted: &Wanted<'_>, spline: &Spline<'_>, samples: &mut Samples, only_grow: bool) -> Self {
        let mut review = Self { worst: 0.0, halve: vec![false; spline.spans()], more_samples: Vec::new() };
        let (mut shares, per_radii) = (Vec::new(), Vec::from_iter(wanted.tubes.iter().map(|tube| 1.0 / tube.radius)));
        for (span, own) in spline.by_span.iter().enumerate() {
            let (start, length) = (spline.knots[span], spline.knots[span + 1] - spline.knots[span]);
            let stiffness = spline.stiffness(span);
            for (index, tube) in wanted.tubes.iter().enumerate() {
                let cubics = &spline.cubics(span)[tube.coordinates.clone()];
                let per_radius = |segments: [usize; 2]| match wanted.widths.is_empty() {
                    true => per_radii[index],
                    false => 1.0 / wanted.radius(index, segments),
                };
                // The sample on the next knot closes the span's last interval.
                shares.clear();
                for sample in own.start..own.end + 1 {
                    let (x, values) =
                        (samples.parameters[sample] - start, &samples.values(sample)[tube.coordinates.clone()]);
                    let mut square = 0.0;
                    for (c, value) in cubics.iter().zip(values) {
                        square += (c[0] + (c[1] + (c[2] + c[3] * x) * x) * x - value).powi(2);
                    }
                    let beside = [samples.segments[sample.saturating_sub(1)], samples.segments[sample]];
                    shares.push(square.sqrt() * per_radius(beside));
                }
                let curvature = |x: f64| cubics.iter().map(|c| (2.0 * c[2] + 6.0 * c[3] * x).powi(2)).sum::<f64>();
                let bend = curvature(0.0).max(curvature(length)).sqrt() / 8.0;
                for ((ends, places), &segment) in shares
                    .windows(2)
                    .zip(samples.parameters[own.start..].windows(2))
                    .zip(&samples.segments[own.start..])
                {
                    let bend = bend * per_radius([segment; 2]);
                    let (nearer, bulge) = (ends[0].max(ends[1]), bend * (places[1] - places[0]).powi(2));
                    review.worst =
                        if (nearer + bulge).is_finite() { review.worst.max(nearer + bulge) } else { f64::INFINITY };
                    if bulge > BULGE && nearer + bulge > AIM && nearer < 1.5 {
                        review.more_samples.push(places[0].midpoint(places[1]));
                    }
                }

                // A weight that is next to nothing would take long to grow by factors, so each sample that is outside
                // also gets its part of the span's own stiffness.
                let shares = &shares[..own.len()];
                let (outside, mut total) = (shares.iter().filter(|&&share| share > AIM).count().max(1) as f64, 0.0);
                for (weight, &share) in samples.weights[index][own.clone()].iter_mut().zip(shares) {
                    let ratio = share * (1.0 / AIM);
                    if ratio > 1.0 {
                        *weight = *weight * (ratio * ratio.sqrt()).min(MOST_GROWTH)
                            + stiffness * (ratio - 1.0).min(1.0) / outside;
                    } else if !only_grow && *weight > 0.0 {
                        *weight = Some(*weight * ratio * ratio.sqrt())
                            .filter(|weight| *weight > 1e-9 * stiffness)
                            .unwrap_or(0.0);
                    }
                    total += *weight;
                }
                review.halve[span] |= total > STIFFEST * stiffness && shares.iter().any(|&share| share > 0.9 * AIM);
            }
        }
        review
    }
}
