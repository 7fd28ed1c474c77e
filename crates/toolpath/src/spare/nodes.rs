//! Places of a tool path with the joints at each, and the times between them.

use std::ops::Range;

use kinetempo_constraints::Capacities;
use kinetempo_kinematics::Projector;
use kinetempo_paths::ToolPath;

use super::task::Spare;

/// The most that the joints move between two nodes, and that their direction turns by, in radians.
const WIDEST: f64 = 0.08;
const MOST_TURNING: f64 = 0.25;

/// A path has about so many intervals at least, and each run between its stops from the first number to the second.
const FEWEST: usize = 96;
const FEWEST_IN_A_RUN: [usize; 2] = [4, 48];

/// An interval is longer than its neighbour by at most this share.
const GROWTH: f64 = 0.4;

/// A first guess halves its step while the joints would move further than this in it, down to a share of the leg.
const LONGEST_STEP: f64 = 0.06;
const SHORTEST_STEP: f64 = 1e-7;

/// A guess that drifts does so by this share of the joints' own motion.
const DRIFT: f64 = 0.6;

/// No first guess has more nodes than this, and so many more for each leg.
const MOST_NODES: usize = 20_000;
const MOST_FOR_A_LEG: usize = 50;

#[derive(Clone)]
pub(super) struct Nodes {
    pub(super) joints: usize,
    /// The path's parameter at each node.
    pub(super) parameters: Vec<f64>,
    values: Vec<f64>,
    /// The first node, each at which the path has a corner, and the last.
    stops: Vec<usize>,
    /// The seconds from each node to the next.
    pub(super) durations: Vec<f64>,
}

impl Nodes {
    pub(super) fn len(&self) -> usize {
        self.parameters.len()
    }

    #[inline]
    pub(super) fn at(&self, node: usize) -> &[f64] {
        &self.values[node * self.joints..][..self.joints]
    }

    /// The intervals from each stop to the next.
    pub(super) fn runs(&self) -> impl Iterator<Item = Range<usize>> {
        self.stops.windows(2).map(|ends| ends[0]..ends[1])
    }

    /// How far the joints move in an interval. It is never zero.
    pub(super) fn distance(&self, interval: usize, units: &[f64]) -> f64 {
        let floor = 1e-3 * (self.parameters[interval + 1] - self.parameters[interval]);
        self.step(interval, units).fold(floor * floor, |sum, step| sum + step * step).sqrt()
    }

    fn step(&self, interval: usize, units: &[f64]) -> impl Iterator<Item = f64> {
        self.at(interval + 1).iter().zip(self.at(interval)).zip(units).map(|((to, from), unit)| (to - from) / unit)
    }

    /// How much the joints' direction turns at a node, per radian that they move.
    fn curvature(&self, node: usize, units: &[f64]) -> f64 {
        let [before, after] = [node - 1, node].map(|interval| self.distance(interval, units));
        let turn: f64 =
            self.step(node - 1, units).zip(self.step(node, units)).map(|(a, b)| (b / after - a / before).powi(2)).sum();
        2.0 * turn.sqrt() / (before + after)
    }

    fn push(&mut self, parameter: f64, joints: &[f64]) {
        self.parameters.push(parameter);
        self.values.extend_from_slice(joints);
    }

    /// A first guess, with a timing that is about right. `None` if the tip cannot be kept on the path.
    pub(super) fn first(
        spare: &Spare<'_>,
        projector: &mut Projector<'_>,
        capacities: &Capacities,
        drift: i32,
    ) -> Option<Self> {
        let mut nodes = Self::marched(spare, projector, drift)?.spaced(projector, &spare.route.path)?;
        nodes.durations = nodes.runs().flat_map(|run| nodes.timed(run, projector.units(), capacities)).collect();
        nodes.durations.iter().all(|duration| duration.is_normal()).then_some(nodes)
    }

    /// Follows the path in small steps of the least motion, and of some `drift` besides.
    fn marched(spare: &Spare<'_>, projector: &mut Projector<'_>, drift: i32) -> Option<Self> {
        let (path, mut joints, units) = (&spare.route.path, spare.route.start.clone(), projector.units().to_vec());
        let (count, corners) = (joints.len(), path.corners(spare.route.with_orientation));
        let mut nodes =
            Self { joints: count, parameters: Vec::new(), values: Vec::new(), stops: vec![0], durations: Vec::new() };
        (path.length() > 0.0 && projector.project(&mut joints, &path.pose(0.0))).then_some(())?;
        nodes.push(0.0, &joints);
        let mut aim: Vec<f64> = (0..count)
            .map(|joint| f64::from(drift.signum()) * (f64::from(drift.abs()) * (1.0 + 2.0 * joint as f64)).sin())
            .collect();
        for (leg, ends) in path.knots().windows(2).enumerate() {
            let (mut done, mut step) = (0.0, 0.25);
            while done < 1.0 {
                let (node, next) = (nodes.len() - 1, f64::min(done + step, 1.0));
                let parameter = if next < 1.0 { ends[0] + next * (ends[1] - ends[0]) } else { ends[1] };
                let pose = path.pose_on(leg, parameter);
                joints.copy_from_slice(nodes.at(node));
                let is_on = projector.project(&mut joints, &pose);
                let way = joints
                    .iter()
                    .zip(nodes.at(node))
                    .zip(&units)
                    .map(|((to, from), unit)| ((to - from) / unit).powi(2))
                    .sum::<f64>()
                    .sqrt();
                if !(is_on && way <= LONGEST_STEP) {
                    step *= 0.5;
                    (step > SHORTEST_STEP).then_some(())?;
                    continue;
                }
                if drift != 0 {
                    aim = spare_part(&projector.spare_motions(&joints, count), &aim, &units);
                    joints.iter_mut().zip(&aim).for_each(|(joint, aim)| *joint += DRIFT * way * aim);
                    projector.project(&mut joints, &pose).then_some(())?;
                }
                nodes.push(parameter, &joints);
                (nodes.len() < MOST_NODES + MOST_FOR_A_LEG * leg).then_some(())?;
                (done, step) = (next, if way < 0.4 * LONGEST_STEP { f64::min(2.0 * step, 0.25) } else { step });
            }
            if leg + 2 == path.knots().len() || corners.binary_search_by(|corner| corner.total_cmp(&ends[1])).is_ok() {
                nodes.stops.push(nodes.len() - 1);
            }
        }
        Some(nodes)
    }

    /// The same curve with nodes where it needs them: closer where it bends, and near its stops.
    fn spaced(&self, projector: &mut Projector<'_>, path: &ToolPath) -> Option<Self> {
        let (units, mut joints) = (projector.units().to_vec(), self.at(0).to_vec());
        let mut nodes = Self { parameters: Vec::new(), values: Vec::new(), stops: vec![0], ..self.clone() };
        nodes.push(0.0, &joints);
        let fewest = (FEWEST / (self.stops.len() - 1)).clamp(FEWEST_IN_A_RUN[0], FEWEST_IN_A_RUN[1]);
        for run in self.runs() {
            let lengths: Vec<f64> = run.clone().map(|interval| self.distance(interval, &units)).collect();
            let widest = WIDEST.min(lengths.iter().sum::<f64>() / fewest as f64);
            let wanted = |node: usize| match node == run.start || node == run.end {
                true => widest * (FEWEST_IN_A_RUN[0] as f64 / fewest as f64).max(0.2),
                false => widest
                    .min(MOST_TURNING / self.curvature(node, &units))
                    .max(0.25 * lengths[node - run.start].min(widest)),
            };
            let mut sizes: Vec<f64> = (run.start..=run.end).map(wanted).collect();
            (0..run.len()).for_each(|k| sizes[k + 1] = sizes[k + 1].min(sizes[k] + GROWTH * lengths[k]));
            (0..run.len()).rev().for_each(|k| sizes[k] = sizes[k].min(sizes[k + 1] + GROWTH * lengths[k]));
            // With a size that is linear along an interval, so many nodes fit into it.
            let ratio = |k: usize| (sizes[k + 1] / sizes[k]).ln() + 1e-9;
            let counts: Vec<f64> =
                (0..run.len()).map(|k| lengths[k] / sizes[k] * ratio(k) / ratio(k).exp_m1()).collect();
            let total: f64 = counts.iter().sum();
            let (count, mut own, mut before) = ((total - 1e-6).ceil(), 0, 0.0);
            for wanted in (1..count as usize).map(|node| total * node as f64 / count) {
                while before + counts[own] < wanted && own + 1 < run.len() {
                    (before, own) = (before + counts[own], own + 1);
                }
                let (share, node) =
                    (((wanted - before) / counts[own] * ratio(own)).exp_m1() / ratio(own).exp_m1(), run.start + own);
                let between = |from: f64, to: f64| from + share * (to - from);
                let parameter = between(self.parameters[node], self.parameters[node + 1]);
                (0..self.joints)
                    .for_each(|joint| joints[joint] = between(self.at(node)[joint], self.at(node + 1)[joint]));
                projector.project(&mut joints, &path.pose(parameter)).then_some(())?;
                nodes.push(parameter, &joints);
            }
            nodes.push(self.parameters[run.end], self.at(run.end));
            nodes.stops.push(nodes.len() - 1);
        }
        Some(nodes)
    }

    /// The durations on a `run`, for a point that follows it from rest to rest with the joints' rough capacities.
    fn timed(&self, run: Range<usize>, units: &[f64], capacities: &Capacities) -> Vec<f64> {
        let lengths: Vec<f64> = run.clone().map(|interval| self.distance(interval, units)).collect();
        let whole: f64 = lengths.iter().sum();
        let most = |own: usize, order: usize| {
            let shares = self
                .step(run.start + own, units)
                .zip(units)
                .zip(&capacities.0)
                .map(|((step, unit), can)| (step * unit / can[order]).abs());
            (lengths[own] / shares.fold(0.0, f64::max)).min(1e6)
        };
        let gains: Vec<f64> =
            (0..run.len()).map(|own| most(own, 1).min((most(own, 2).powi(2) * whole / 16.0).cbrt())).collect();
        let mut squares = vec![0.0; run.len() + 1];
        for own in 1..run.len() {
            let cap = most(own, 0).powi(2).min(gains[own] / self.curvature(run.start + own, units));
            squares[own] = cap.min(squares[own - 1] + 2.0 * gains[own - 1] * lengths[own - 1]);
        }
        (1..run.len())
            .rev()
            .for_each(|own| squares[own] = squares[own].min(squares[own + 1] + 2.0 * gains[own] * lengths[own]));
        (0..run.len()).map(|own| 2.0 * lengths[own] / (squares[own].sqrt() + squares[own + 1].sqrt())).collect()
    }

    /// The nodes after `steps`: for each, so much of each of its spare `motions`, the logarithm of the factor on its
    /// duration, and one more number. `None` if one cannot be put back on the `path`.
    pub(super) fn moved(
        &self,
        steps: &[f64],
        motions: &[f64],
        projector: &mut Projector<'_>,
        path: &ToolPath,
    ) -> Option<Self> {
        let (mut moved, width) = (self.clone(), steps.len() / self.len());
        let each = steps
            .chunks(width)
            .zip(motions.chunks((width - 2) * self.joints))
            .zip(moved.values.chunks_mut(self.joints));
        for (node, ((steps, motions), joints)) in each.enumerate() {
            for (motion, step) in motions.chunks(self.joints).zip(steps) {
                joints.iter_mut().zip(motion).for_each(|(joint, motion)| *joint += step * motion);
            }
            projector.project(joints, &path.pose(self.parameters[node])).then_some(())?;
            moved.durations.get_mut(node).into_iter().for_each(|duration| *duration *= steps[width - 2].exp());
        }
        Some(moved)
    }
}

/// The direction among the spare `motions` that is nearest to `aim`.
fn spare_part(motions: &[f64], aim: &[f64], units: &[f64]) -> Vec<f64> {
    let inner =
        |a: &[f64], b: &[f64]| (0..units.len()).map(|joint| a[joint] * b[joint] / units[joint].powi(2)).sum::<f64>();
    let of_joint = |joint: usize| motions.chunks(units.len()).map(|motion| inner(motion, aim) * motion[joint]).sum();
    let part: Vec<f64> = (0..units.len()).map(of_joint).collect();
    part.iter().map(|value| value / inner(&part, &part).sqrt().max(1e-9)).collect()
}
