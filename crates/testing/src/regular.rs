//! Paths as people make them: regular shapes, evenly sampled, with pauses, noise and rounding.

use std::f64::consts::TAU;

use crate::{Draw, distance};

/// A clean figure in three dimensions, within about 1 of the origin.
pub struct Figure {
    /// What it is.
    pub name: &'static str,
    /// Evenly spaced points of it, with every corner among them.
    pub points: Vec<Vec<f64>>,
    /// Its corners; `None` if it is smooth.
    pub corners: Option<Vec<Vec<f64>>>,
}

impl Draw {
    /// A circle, helix, figure of eight, raster, zigzag, walk on a grid or line there and back, of about `count` points.
    #[doc(hidden)]
    pub fn figure(&mut self, count: usize) -> Figure {
        let (turns, legs) = ([0.25, 0.5, 1.0, 1.0, 2.0][self.count(0, 4)], self.count(2, 8));
        let smooth = |name, at: &dyn Fn(f64) -> [f64; 3]| {
            let points = (0..=count).map(|step| at(TAU * turns * step as f64 / count as f64).to_vec()).collect();
            Figure { name, points, corners: None }
        };
        let corner = |index: usize, x: f64, y: f64| vec![x, y * index as f64 / legs as f64, 0.0];
        let (name, corners): (_, Vec<Vec<f64>>) = match self.count(0, 6) {
            0 => return smooth("circle", &|angle| [angle.cos() - 1.0, angle.sin(), 0.0]),
            1 => return smooth("helix", &|angle| [angle.cos() - 1.0, angle.sin(), 0.05 * angle]),
            2 => return smooth("figure of eight", &|angle| [angle.sin(), 0.5 * (2.0 * angle).sin(), 0.0]),
            3 => ("raster", (0..=legs).map(|index| corner(index / 2, (index.div_ceil(2) % 2) as f64, 1.0)).collect()),
            4 => ("zigzag", (0..=legs).map(|index| corner(index, (index % 2) as f64 * turns / 2.0, 1.0)).collect()),
            5 => {
                ("line there and back", (0..=legs.min(3)).map(|index| corner(index, (index % 2) as f64, 0.0)).collect())
            }
            _ => {
                let mut corners = vec![vec![0.0_f64; 3]];
                for _ in 0..legs {
                    let mut next = corners[corners.len() - 1].clone();
                    let (axis, step) = (self.count(0, 2), if self.chance(0.5) { 0.5 } else { -0.5 });
                    next[axis] += if (next[axis] + step).abs() > 1.0 { -step } else { step };
                    corners.push(next);
                }
                ("grid", corners)
            }
        };
        let length: f64 = corners.windows(2).map(|ends| distance(&ends[0], &ends[1])).sum();
        let mut points = vec![corners[0].clone()];
        for ends in corners.windows(2) {
            let steps = ((count as f64 * distance(&ends[0], &ends[1]) / length).round() as usize).max(1);
            let at = |step: usize| {
                ends[0].iter().zip(&ends[1]).map(|(from, to)| from + (to - from) * step as f64 / steps as f64).collect()
            };
            points.extend((1..=steps).map(at));
        }
        Figure { name, points, corners: Some(corners) }
    }

    /// `points` as a recording has them: now and then with pauses, and with noise, and rounded to 3 to 12 decimals.
    /// No value is off by more than its entry of `room`, and the first and the last point only by their rounding.
    #[doc(hidden)]
    pub fn recorded(&mut self, points: &[Vec<f64>], room: &[f64]) -> Vec<Vec<f64>> {
        let (pauses, noise) =
            (if self.chance(0.4) { 3.0 } else { 0.0 }, if self.chance(0.5) { self.magnitude(1e-3, 0.6) } else { 0.0 });
        let least = room.iter().fold(f64::INFINITY, |least, room| room.min(least));
        let decimals = (self.count(3, 12).min(self.count(3, 12)) as f64).max((0.5 / (0.4 * least)).log10().ceil());
        let (scale, mut rows) = (10f64.powf(decimals), Vec::new());
        for (index, point) in points.iter().enumerate() {
            let repeats = if self.chance(pauses / points.len() as f64) { self.count(2, 40) } else { 1 };
            for repeat in 0..repeats {
                let is_end = (index, repeat) == (0, 0) || (index + 1, repeat + 1) == (points.len(), repeats);
                let noise = if is_end { 0.0 } else { noise };
                let value = |(value, room): (&f64, &f64)| {
                    ((value + self.between(-noise, noise) * room) * scale).round() / scale
                };
                rows.push(point.iter().zip(room).map(value).collect());
            }
        }
        rows
    }
}
