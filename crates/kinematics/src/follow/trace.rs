use super::system::Point;

/// A step along the curve: the cubic with these points and tangents at its ends.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Step {
    pub(super) points: [Point; 2],
    pub(super) tangents: [Point; 2],
    pub(super) length: f64,
}

impl Step {
    /// The weights of the second point and of the two tangents, at `share` of the way.
    fn weights(&self, share: f64) -> [f64; 3] {
        let rest = 1.0 - share;
        [share * share * (1.0 + 2.0 * rest), self.length * share * rest * rest, -self.length * share * share * rest]
    }

    pub(super) fn coordinate(&self, index: usize, share: f64) -> f64 {
        let ([toward, leaving, arriving], from) = (self.weights(share), self.points[0][index]);
        from + toward * (self.points[1][index] - from)
            + leaving * self.tangents[0][index]
            + arriving * self.tangents[1][index]
    }

    pub(super) fn at(&self, share: f64) -> Point {
        Point::from_fn(self.points[0].len(), |index, _| self.coordinate(index, share))
    }
}

/// The joints along a path, as a curve that is smooth also where they are steep in the path's own
/// parameter. Its parameter is about its arc length, in radians.
#[derive(Clone, Debug, PartialEq)]
pub struct Trace {
    pub(super) start: Point,
    pub(super) units: Point,
    pub(super) steps: Vec<Step>,
    /// The trace's parameter at the start of each step, and at the end of the last.
    pub(super) sums: Vec<f64>,
    pub(super) knots: Vec<f64>,
    pub(super) corners: Vec<f64>,
    pub(super) crossings: Vec<f64>,
}

impl Trace {
    /// The parameter at the end.
    pub fn length(&self) -> f64 {
        self.sums[self.steps.len()]
    }

    /// The trace's parameter at each of the path's knots.
    pub fn knots(&self) -> &[f64] {
        &self.knots
    }

    /// The trace's parameter wherever else its direction may jump: at the end of a self-motion.
    pub fn corners(&self) -> &[f64] {
        &self.corners
    }

    /// The path's parameter wherever the path runs through a singularity, and the joints go straight on
    /// into the branch beyond it.
    pub fn crossings(&self) -> &[f64] {
        &self.crossings
    }

    /// Sets `joints` to their values at `parameter`, and returns the path's own parameter there.
    pub fn at(&self, parameter: f64, joints: &mut [f64]) -> f64 {
        let index = self.sums[1..self.steps.len().max(1)].partition_point(|&sum| sum <= parameter);
        let value = |coordinate: usize| match self.steps.get(index) {
            Some(step) => step.coordinate(coordinate, ((parameter - self.sums[index]) / step.length).clamp(0.0, 1.0)),
            None => self.start[coordinate],
        } * self.units[coordinate];
        let last = self.start.len() - 1;
        joints.iter_mut().zip(0..last).for_each(|(joint, coordinate)| *joint = value(coordinate));
        value(last)
    }

    pub(super) fn push(&mut self, step: Step) {
        self.sums.push(self.length() + step.length);
        self.steps.push(step);
    }

    pub(super) fn end(&self) -> &Point {
        self.steps.last().map_or(&self.start, |step| &step.points[1])
    }
}
