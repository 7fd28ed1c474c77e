//! The geometry with continuous curvature, which the paper leaves as future work.

use kinetempo_paths::{Path, PathBuilder};

use crate::geometry::marked;
use crate::interval::{Coordinates, Interval, Knot};
use crate::knots::PROBES;
use crate::{Error, Geometry};

const MOST_ROUNDS: usize = 16;

/// The share of the tolerance that the probes may find. The rest is for the places between them.
const USABLE: f64 = 0.85;

impl Geometry {
    /// A path through the same knots whose curvature is continuous between corners, for a motion with
    /// continuous acceleration. Knots are added until `error` is within 1 again, as for
    /// [`Pivot::geometry`](crate::Pivot::geometry).
    ///
    /// # Errors
    /// If no knots keep the tolerance.
    pub fn smooth_path(&self, error: impl Fn(f64, &[f64]) -> f64) -> Result<Path, Error> {
        let joints = self.sizes.len() - 1;
        let mut builder = PathBuilder::new(&self.knots[0].at[..joints]);
        (0..self.knots[0].breaks).for_each(|_| builder.waypoint());
        let mut parameters = Vec::new();
        for run in self.path().runs(false) {
            let knots = &self.knots[run.start..=run.end];
            let (places, spline) = self.fit(knots, &error)?;
            for (segment, place) in spline.segments().zip(&places[1..]) {
                builder.push(segment.length, &segment.cubics[..joints]);
                parameters.push(segment.cubics[joints]);
                (0..if place.fract() == 0.0 { knots[*place as usize].breaks } else { 0 })
                    .for_each(|_| builder.waypoint());
            }
            builder.corner();
        }
        let path = builder.finish()?;
        Ok(if self.marks.is_empty() { path } else { marked(&path, &parameters, &self.marks) })
    }

    /// A spline over chord length along `knots`, and its points' places: a knot's index, plus a share of
    /// the next interval.
    fn fit(&self, knots: &[Knot], error: &impl Fn(f64, &[f64]) -> f64) -> Result<(Vec<f64>, Path), Error> {
        let (joints, last) = (self.sizes.len() - 1, knots.len() - 1);
        let norm = |values: &mut dyn Iterator<Item = f64>| {
            values.zip(&self.sizes).map(|(value, size)| (value / size).powi(2)).sum::<f64>().sqrt()
        };
        let unit = |direction: &Coordinates| {
            direction.iter().map(|value| value / norm(&mut direction.iter().copied())).collect::<Coordinates>()
        };
        let (leaving, arriving) = (unit(&knots[0].directions[1]), unit(&knots[last].directions[0]));
        let point = |&place: &f64| {
            let (index, mut at) = (place as usize, knots[place as usize].at.clone());
            if place.fract() > 0.0 {
                Interval::new(&knots[index], &knots[index + 1], &self.sizes).evaluate(place.fract(), &mut at);
            }
            at
        };

        let mut places: Vec<f64> = (0..=last).map(|index| index as f64).collect();
        for round in 0.. {
            let (points, mut lengths) = (places.iter().map(point).collect::<Vec<_>>(), vec![0.0]);
            for pair in points.windows(2) {
                lengths.push(
                    lengths[lengths.len() - 1] + norm(&mut pair[1].iter().zip(&pair[0]).map(|(to, from)| to - from)),
                );
            }
            let spline = Path::clamped_spline(&lengths, &points, &leaving, &arriving)?;
            let strays = |index: &usize| {
                let segment = spline.segment(*index);
                PROBES
                    .iter()
                    .map(|share| segment.derivative(0, share * segment.length).collect::<Coordinates>())
                    .any(|at| !(error(at[joints], &at[..joints]) <= USABLE))
            };
            let astray: Vec<usize> = (0..places.len() - 1).filter(strays).collect();
            match astray.first() {
                None => return Ok((places, spline)),
                Some(&index) if round == MOST_ROUNDS => return Err(Error::OffPath(points[index][joints])),
                Some(_) => places
                    .extend(astray.iter().map(|&index| 0.5 * (places[index] + places[index + 1])).collect::<Vec<_>>()),
            }
            places.sort_by(f64::total_cmp);
        }
        unreachable!("the last round returns")
    }
}
