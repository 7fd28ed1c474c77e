use kinetempo_numeric::polynomial;

use super::nodes::Nodes;

/// Joints that nearly follow the path, with the path's parameter as one more. Their curvature is continuous between stops.
pub struct Guide {
    /// The guide's own parameter at each node.
    pub(crate) knots: Vec<f64>,
    /// By the interval between two nodes, then coordinate, in the share of the interval.
    cubics: Vec<[f64; 4]>,
    width: usize,
}

impl Guide {
    /// Sets `joints` to their values `at` a value of the guide's parameter, and returns the path's parameter there.
    pub(crate) fn at(&self, at: f64, joints: &mut [f64]) -> f64 {
        let interval = self.knots[1..self.knots.len() - 1].partition_point(|&knot| knot <= at);
        let share = ((at - self.knots[interval]) / (self.knots[interval + 1] - self.knots[interval])).clamp(0.0, 1.0);
        let cubics = &self.cubics[interval * self.width..][..self.width];
        joints.iter_mut().zip(cubics).for_each(|(joint, cubic)| *joint = polynomial::evaluate(cubic, 0, share));
        polynomial::evaluate(&cubics[self.width - 1], 0, share)
    }

    /// Between stops, the uniform B-spline whose controls are the nodes. It never swings between them, and its second
    /// derivative is their second difference.
    pub(super) fn of(nodes: &Nodes, units: &[f64]) -> Self {
        let mut guide = Self { knots: vec![0.0], cubics: Vec::new(), width: nodes.joints + 1 };
        for run in nodes.runs() {
            let step = run.clone().map(|interval| nodes.distance(interval, units)).sum::<f64>() / run.len() as f64;
            for interval in run.clone() {
                guide.knots.push(guide.knots[interval] + step);
                guide.cubics.extend((0..=nodes.joints).map(|coordinate| {
                    let value = |node: usize| nodes.at(node).get(coordinate).copied().unwrap_or(nodes.parameters[node]);
                    let (from, to) = (value(interval), value(interval + 1));
                    let bend = |node: usize| match node == run.start || node == run.end {
                        true => 0.0,
                        false => value(node - 1) - 2.0 * value(node) + value(node + 1),
                    };
                    let (first, second) = (bend(interval), bend(interval + 1));
                    [from + first / 6.0, to - from - 0.5 * first, 0.5 * first, (second - first) / 6.0]
                }));
            }
        }
        guide
    }
}
