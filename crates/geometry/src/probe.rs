//! The search for the nearest pair: by branch and bound over the trees of the solids, at one position or on a short sweep.
//!
//! While the joints stay near the straight line between two positions, each point of a link stays near its own chord. So
//! the link stays near the convex hull of itself at the two positions, and [`Way::stray`] says how
//! near. That falls with the square of the step, so a motion may slide along an obstacle.

use crate::clearance::Approach;
use crate::frames::{Travel, Way};
use crate::hull::placed;
use crate::layout::{Against, Contents, Layout, Posture};
use crate::pair::{Other, Pair};
use crate::scene::Scene;
use crate::{Pose, Vector};

/// Internal: how far a clearance may be missed, in metres. Bodies must be apart all the same.
pub const TOUCH: f64 = 1e-9;

/// What each frame adds to the rounding of a distance, as a share of the lengths that go into it. Its rotation is within
/// 100 roundings of the true one, most of them from the sine and the cosine. Both bodies of a pair are placed through all
/// frames at worst, and four more stand for the solids' own poses and the comparison of their extents.
const ROUNDING_PER_FRAME: f64 = 256.0 * f64::EPSILON;

/// A hull is split, in place of the sweep, once it is too near by no more than this share of its radius. Otherwise a hull
/// that just keeps the distance would need very short sweeps, however far from it the solid is.
const HULL_MARGIN: f64 = 1.0 / 64.0;

/// A hull is not split while the sweep strays by more than its radius, or by more than this if it is smaller, in metres.
/// No sweep is free of rounding and jumps, so the hull of a single point would never be split otherwise.
const SMALLEST_HULL: f64 = 1e-5;

/// Internal: a short stretch of a motion.
pub struct Sweep<'a> {
    ends: &'a [&'a Posture],
    travels: Vec<Travel>,
    /// No frame is further from the root.
    length: f64,
}

/// Internal: finds the nearest pair of one kind, and shows that no other is nearer than its [`bound`](Self::bound).
pub struct Probe<'a> {
    contents: &'a Contents,
    layout: &'a Layout,
    against: Against,
    /// Pairs must be further apart than this.
    least: f64,
    /// The bound may lie so far below the nearest that was found: by a share of that, and by metres. With a share of 1,
    /// only contacts are looked for.
    pub slack: [f64; 2],
    /// The nearest so far: its distance, the two parts, a point of each, and the time.
    nearest: Option<(f64, [usize; 2], [Vector; 2], f64)>,
    /// How many pairs were tried.
    pub work: usize,
}

impl<'a> Probe<'a> {
    /// A search for contacts, and for pairs that miss the scene's clearance.
    pub fn deciding(scene: &'a Scene, against: Against) -> Self {
        let least = (scene.contents.clearances[against as usize] - TOUCH).max(0.0);
        Self { least, ..Self::measuring(scene, against, [1.0, 0.0]) }
    }

    /// A search for the least distance, with this [`slack`](Self::slack).
    pub fn measuring(scene: &'a Scene, against: Against, slack: [f64; 2]) -> Self {
        let (contents, layout) = (&*scene.contents, scene.layout());
        Self { contents, layout, against, least: 0.0, slack, nearest: None, work: 0 }
    }

    /// The clearance that the scene asks for.
    pub fn clearance(&self) -> f64 {
        self.contents.clearances[self.against as usize]
    }

    /// `None` if a joint is beyond ±10⁶ or no number, or a link is far beyond that.
    pub fn posture(&self, position: &[f64]) -> Option<Posture> {
        self.layout.posture(self.contents, position)
    }

    /// All motions between the `ends` on which each joint keeps within its `strays` of the straight line.
    pub fn sweep<'b>(&self, ends: &'b [&'b Posture], strays: &[f64]) -> Sweep<'b> {
        let values = ends[0].values.iter().zip(&ends[ends.len() - 1].values);
        let travels: Vec<Travel> = self
            .contents
            .frames
            .iter()
            .zip(values)
            .map(|(frame, (&from, &to))| frame.travel([from, to], strays))
            .collect();
        Sweep { ends, length: self.layout.length + travels.iter().map(Travel::extension).sum::<f64>(), travels }
    }

    /// All that is checked.
    pub fn pairs(&self) -> Vec<Pair<'a>> {
        let (contents, layout) = (self.contents, self.layout);
        let whole = |part: usize| (part, &contents.parts[part].solid.shape.tree);
        let own = |([outer, inner], way): &'a ([usize; 2], Way)| Pair {
            moving: whole(*outer),
            other: Other::Part(*inner, whole(*inner).1),
            way,
        };
        let with_obstacles = |&part: &usize| {
            let way = contents.parts[part].frame.map(|frame| &layout.ways[frame]);
            layout.clusters.iter().filter_map(move |cluster| Pair::with(contents, whole(part), cluster, way?))
        };
        match self.against {
            Against::Obstacles => layout.moving.iter().flat_map(with_obstacles).collect(),
            Against::Itself => layout.own_pairs.iter().map(own).collect(),
        }
    }

    /// Each pair that was dropped is further apart than this. It never grows.
    pub fn bound(&self) -> f64 {
        let ([share, metres], found) = (self.slack, self.nearest.map_or(f64::INFINITY, |nearest| nearest.0));
        if share >= 1.0 { self.least } else { (found * (1.0 - share) - metres).max(self.least) }
    }

    /// The time of a contact, or of a miss of the clearance, if one was found.
    pub fn contact(&self) -> Option<f64> {
        self.nearest.filter(|nearest| self.is_contact(nearest.0)).map(|nearest| nearest.3)
    }

    /// The nearest pair that was found, with the distance that it has there.
    pub fn nearest(&self) -> Option<Approach> {
        let (distance, parts, points, time) = self.nearest?;
        Some(Approach { distance, bodies: parts.map(|part| self.name(part)), points: points.map(Into::into), time })
    }

    /// The names of a pair's bodies.
    pub fn names(&self, pair: &Pair<'_>) -> [String; 2] {
        [self.name(pair.moving.0), pair.other_part().map_or_else(|| "the obstacles".to_owned(), |it| self.name(it))]
    }

    /// Forgets what was found.
    pub fn reset(&mut self) {
        self.nearest = None;
    }

    /// Drops those of the `open` pairs that are beyond the bound throughout the `sweep`, and returns pairs that stand for the
    /// others. It looks for near ones in the `middle`, a posture of the motion with its time, and stops at a contact there.
    pub fn sift(&mut self, open: &[Pair<'a>], sweep: &Sweep<'_>, (middle, time): (&Posture, f64)) -> Vec<Pair<'a>> {
        let (mut stack, mut left) = (Vec::from_iter(open.iter().rev().copied()), Vec::new());
        let is_still = sweep.ends.len() == 1;
        while let Some(pair) = stack.pop() {
            self.work += 1;
            let (beyond, stray) = (self.bound() + self.thickness(&pair), self.stray(&pair, sweep));
            let ends = [0, sweep.ends.len() - 1].map(|end| self.seen(&pair, sweep.ends[end]));
            if pair.is_apart(&ends[..sweep.ends.len()], beyond + stray) {
                continue;
            }
            let pose = self.seen(&pair, middle);
            if pair.is_exact() {
                left.push(pair);
                if self.measure(&pair, &pose, (middle, time)) {
                    left.append(&mut stack);
                }
            } else if !is_still
                && (!(stray <= pair.size().max(SMALLEST_HULL))
                    || pair.is_apart(&[pose], beyond + stray.min(HULL_MARGIN * pair.size())))
            {
                left.push(pair);
            } else {
                // The nearer half is tried first, so that the bound falls soon.
                let mut halves = pair.split(self.contents);
                let [first, second] = halves.map(|it| it.map(|it| it.offset(&[self.seen(&it, middle)]).norm_squared()));
                if first < second {
                    halves.reverse();
                }
                stack.extend(halves.into_iter().flatten());
            }
        }
        left
    }

    /// Searches one `posture`, with its time. Returns the pairs that it measured, in place of showing them beyond the bound.
    pub fn look(&mut self, pairs: &[Pair<'a>], (posture, time): (&Posture, f64)) -> Vec<Pair<'a>> {
        let ends = [posture];
        self.sift(pairs, &self.sweep(&ends, &vec![0.0; posture.values.len()]), (posture, time))
    }

    /// Looks for a body that is wholly inside a mesh, which no distance between surfaces shows. A motion on which no
    /// surfaces touch cannot change that, so one `posture` of it will do.
    pub fn look_inside(&mut self, pairs: &[Pair<'a>], (posture, time): (&Posture, f64)) {
        let mut stack = pairs.to_vec();
        while let Some(pair) = stack.pop() {
            let pose = self.seen(&pair, posture);
            match pair.other_part() {
                _ if pair.is_apart(&[pose], 0.0) => {}
                None => stack.extend(pair.split(self.contents).into_iter().flatten()),
                Some(other) => {
                    let parts = [pair.moving.0, other];
                    let [moving, still] = parts.map(|part| &self.contents.parts[part].solid.shape);
                    let inside = still.point_inside(moving, &pose).map(|point| (other, point));
                    let around = || moving.point_inside(still, &pose.inverse()).map(|point| (parts[0], point));
                    if let Some((frame, point)) = inside.or_else(around) {
                        let point = placed(self.layout.pose(self.contents, frame, posture), &point);
                        self.nearest = Some((0.0, parts, [point; 2], time));
                        return;
                    }
                }
            }
        }
    }

    /// Takes in the distance of an exact pair at `pose`, and says whether that is a contact.
    fn measure(&mut self, pair: &Pair<'a>, pose: &Pose, (posture, time): (&Posture, f64)) -> bool {
        let (Some(other), [own_point, other_point]) = (pair.other_part(), pair.nearest_points(pose)) else {
            return false;
        };
        let across = other_point - own_point;
        let distance = (across.norm() - self.thickness(pair)).max(0.0);
        // Of two contacts, the one that is found last is kept, since the search goes on toward earlier ones.
        if self.is_contact(distance) || self.nearest.is_none_or(|nearest| distance < nearest.0) {
            let parts = [pair.moving.0, other];
            let [own, others] = parts.map(|part| self.contents.parts[part].solid.shape.rounding / across.norm());
            let points = [own_point + across * own.min(1.0), other_point - across * others.min(1.0)];
            let frame = self.layout.pose(self.contents, other, posture);
            self.nearest = Some((distance, parts, points.map(|point| placed(frame, &point)), time));
        }
        self.is_contact(distance)
    }

    /// Between the least distance and half a tolerance more, a pair may be found either way. So each search ends.
    fn is_contact(&self, distance: f64) -> bool {
        distance <= self.least + 0.5 * TOUCH
    }

    /// The moving side's pose in the other's frame.
    fn seen(&self, pair: &Pair<'_>, posture: &Posture) -> Pose {
        let pose = |part: usize| self.layout.pose(self.contents, part, posture);
        pair.other_part().map_or(*pose(pair.moving.0), |other| pose(other).inv_mul(pose(pair.moving.0)))
    }

    /// How much nearer the bodies are than their hulls. A cluster's box includes the rounding of its own solids.
    fn thickness(&self, pair: &Pair<'_>) -> f64 {
        let Contents { parts, bodies, .. } = self.contents;
        let moving = &parts[pair.moving.0];
        let padding = if self.against == Against::Obstacles { bodies[moving.body].padding } else { 0.0 };
        moving.solid.shape.rounding + pair.other_part().map_or(0.0, |other| parts[other].solid.shape.rounding) + padding
    }

    /// How far the moving side can be outside the computed hull of its two ends, with all rounding.
    fn stray(&self, pair: &Pair<'_>, sweep: &Sweep<'_>) -> f64 {
        let moving = &self.contents.parts[pair.moving.0];
        let other = match pair.other {
            Other::Part(part, _) => self.contents.parts[part].magnitude,
            Other::Cluster((hull, _)) => hull.bounds.center.norm() + hull.radius,
        };
        let frames = (sweep.travels.len() + 4) as f64;
        pair.way.stray(&sweep.travels, moving.reach)
            + ROUNDING_PER_FRAME * frames * (sweep.length + moving.magnitude + other)
    }

    fn name(&self, part: usize) -> String {
        self.contents.bodies[self.contents.parts[part].body].name.clone()
    }
}
