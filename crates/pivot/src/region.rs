//! The region 𝓔 of section 6: the energies that an interval allows at its two ends.

/// A convex polygon that holds the origin, as its corners in order.
#[derive(Clone, Debug, Default)]
pub(crate) struct Region {
    corners: Vec<[f64; 2]>,
}

impl Region {
    /// The box of the velocity limits, (28).
    pub(crate) fn new([start, end]: [f64; 2]) -> Self {
        Self { corners: vec![[0.0, 0.0], [start, 0.0], [start, end], [0.0, end]] }
    }

    /// Keeps the part with `factors`·energies ≤ `bound`, which is positive.
    pub(crate) fn clip(&mut self, factors: [f64; 2], bound: f64) {
        let beyond = |corner: &[f64; 2]| factors[0] * corner[0] + factors[1] * corner[1] - bound;
        if self.corners.iter().all(|corner| beyond(corner) <= 0.0) {
            return;
        }
        let mut kept = Vec::with_capacity(self.corners.len() + 1);
        for [from, to] in self.edges() {
            kept.extend((beyond(&from) <= 0.0).then_some(from));
            // From the inner end, so that a far outer one costs no digits.
            let (inner, outer) = if beyond(&from) <= 0.0 { (from, to) } else { (to, from) };
            if beyond(&inner) < 0.0 && beyond(&outer) > 0.0 {
                let share = beyond(&inner) / (beyond(&inner) - beyond(&outer));
                kept.push([0, 1].map(|k| inner[k] + share * (outer[k] - inner[k])));
            }
        }
        self.corners = kept;
    }

    fn edges(&self) -> impl Iterator<Item = [[f64; 2]; 2]> {
        self.corners.iter().zip(self.corners.iter().cycle().skip(1)).map(|(from, to)| [*from, *to])
    }

    /// e*: the point with the greatest sum of square roots, and so the shortest time.
    pub(crate) fn fastest(&self) -> [f64; 2] {
        let on_edge = |[from, to]: [[f64; 2]; 2]| {
            // Along an edge the sum is highest where the energies are as the squares of their changes.
            let [a, b] = [to[0] - from[0], to[1] - from[1]];
            let share = if a * b < 0.0 { (a * a * from[1] - b * b * from[0]) / (a * b * (b - a)) } else { 0.0 };
            [from[0] + a * share.clamp(0.0, 1.0), from[1] + b * share.clamp(0.0, 1.0)]
        };
        let speed = |point: &[f64; 2]| point[0].max(0.0).sqrt() + point[1].max(0.0).sqrt();
        self.edges()
            .map(on_edge)
            .chain(self.corners.iter().copied())
            .max_by(|a, b| speed(a).total_cmp(&speed(b)))
            .unwrap_or_default()
    }

    /// The highest energy at the other end, with `energy` at this `end`.
    pub(crate) fn highest_beside(&self, end: usize, energy: f64) -> f64 {
        let energy = energy.min(self.corners.iter().fold(0.0, |most, corner| corner[end].max(most)));
        let crossing = |[from, to]: [[f64; 2]; 2]| {
            let (low, high) = if from[end] <= to[end] { (from, to) } else { (to, from) };
            let share = if high[end] > low[end] {
                (energy - low[end]) / (high[end] - low[end])
            } else {
                f64::from(high[1 - end] > low[1 - end])
            };
            (low[end] <= energy && energy <= high[end]).then(|| low[1 - end] + share * (high[1 - end] - low[1 - end]))
        };
        self.edges().filter_map(crossing).fold(0.0, f64::max)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fastest_point_may_lie_inside_an_edge() {
        let mut region = Region::new([10.0, 10.0]);
        region.clip([1.0, 4.0], 5.0);
        let [start, end] = region.fastest();
        assert!((start - 4.0).abs() < 1e-12 && (end - 0.25).abs() < 1e-12);
        assert_eq!((region.highest_beside(0, 1.0), region.highest_beside(1, 0.0)), (1.0, 5.0));
    }
}
