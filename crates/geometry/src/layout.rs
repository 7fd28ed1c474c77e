//! What a scene holds, and what follows from that: which pairs are checked, and a tree of the obstacles.

use std::collections::{BTreeSet, HashMap};

use kinetempo_kinematics::Chain;

use crate::frames::{Frame, Way};
use crate::hull::{Bounds, Form, Hull};
use crate::sizes::LARGEST;
use crate::solid::Solid;
use crate::tree::split;
use crate::{Pose, Vector};

/// How far a link may be from the root, in metres. A chain's own lengths have no limit, and far beyond this, rounding or
/// an overflow would pass for a contact.
const FURTHEST: f64 = 4e6;

#[derive(Clone)]
pub(crate) struct Contents {
    pub(crate) chain: Chain,
    pub(crate) frames: Vec<Frame>,
    pub(crate) bodies: Vec<Body>,
    pub(crate) by_name: HashMap<String, usize>,
    pub(crate) parts: Vec<Part>,
    /// Pairs of bodies, the lower index first.
    pub(crate) allowed: BTreeSet<(usize, usize)>,
    pub(crate) checks_neighbours: bool,
    /// By [`Against`].
    pub(crate) clearances: [f64; 2],
    pub(crate) warnings: Vec<String>,
}

#[derive(Clone)]
pub(crate) struct Body {
    pub(crate) name: String,
    pub(crate) kind: Kind,
    pub(crate) padding: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Link,
    Carried,
    Obstacle,
}

/// One solid of a body, placed in a frame that moves, or else in the root's.
#[derive(Clone)]
pub(crate) struct Part {
    pub(crate) body: usize,
    pub(crate) frame: Option<usize>,
    pub(crate) solid: Solid,
    /// Those of the solid.
    pub(crate) reach: f64,
    pub(crate) magnitude: f64,
}

/// Internal: what the arm is checked against.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Against {
    Obstacles,
    Itself,
}

/// Obstacles that are near each other, in a box in the root frame.
pub(crate) enum Cluster {
    One(usize),
    Two(Box<(Hull, [Cluster; 2])>),
}

pub(crate) struct Layout {
    /// The parts that move. A part's index here is its place in a [`Posture`].
    pub(crate) moving: Vec<usize>,
    /// For each part, that index.
    pub(crate) places: Vec<Option<usize>>,
    /// From each frame to the root.
    pub(crate) ways: Vec<Way>,
    /// The parts of the arm that are checked against each other, with the way from the first to the second.
    pub(crate) own_pairs: Vec<([usize; 2], Way)>,
    /// Each plane alone, and all other obstacles together.
    pub(crate) clusters: Vec<Cluster>,
    /// The sum of the distances between the frames, before any sliding.
    pub(crate) length: f64,
}

/// Internal: the arm at one position.
pub struct Posture {
    /// Of each frame's joint.
    pub(crate) values: Vec<f64>,
    /// Of each frame's joint, in the root frame.
    pub(crate) axes: Vec<Vector>,
    /// Of each part that moves, in the root frame.
    pub(crate) poses: Vec<Pose>,
}

impl Contents {
    pub(crate) fn allows(&self, first: &Part, second: &Part) -> bool {
        self.allowed.contains(&(first.body.min(second.body), first.body.max(second.body)))
    }

    /// The pairs of the arm's parts that can move against each other and may not touch, the outer one first.
    fn own_pairs(&self) -> Vec<[usize; 2]> {
        let kind = |part: &Part| self.bodies[part.body].kind;
        let own: Vec<usize> = (0..self.parts.len()).filter(|&part| kind(&self.parts[part]) != Kind::Obstacle).collect();
        let shaped: BTreeSet<_> = self.parts.iter().filter(|it| kind(it) == Kind::Link).map(|it| it.frame).collect();
        // A frame with no shape, as between the axes of a wrist, does not part two neighbours.
        let neighbour_of = |frame: usize| {
            let mut upward = std::iter::successors(self.frames[frame].parent, |&it| self.frames[it].parent);
            upward.find(|&it| shaped.contains(&Some(it)))
        };
        let is_checked = |&[outer, inner]: &[usize; 2]| {
            let (outer, inner) = (&self.parts[outer], &self.parts[inner]);
            let are_links = kind(outer) == Kind::Link && kind(inner) == Kind::Link;
            let are_neighbours = || are_links && outer.frame.map(neighbour_of) == Some(inner.frame);
            outer.frame > inner.frame && !self.allows(outer, inner) && (self.checks_neighbours || !are_neighbours())
        };
        own.iter().flat_map(|&outer| own.iter().map(move |&inner| [outer, inner])).filter(is_checked).collect()
    }
}

impl Layout {
    pub(crate) fn of(contents: &Contents) -> Self {
        let Contents { frames, bodies, parts, .. } = contents;
        let moving: Vec<usize> = (0..parts.len()).filter(|&part| parts[part].frame.is_some()).collect();
        let way = |pair: [usize; 2]| (pair, Way::between(frames, parts[pair[0]].frame, parts[pair[1]].frame));
        let (planes, others): (Vec<usize>, Vec<usize>) = (0..parts.len())
            .filter(|&part| bodies[parts[part].body].kind == Kind::Obstacle)
            .partition(|&part| parts[part].solid.shape.tree.hull.is_plane());
        let boxed = |part: usize| {
            let Part { solid: Solid { shape, pose }, magnitude, .. } = &parts[part];
            // The box is seen in the root frame alone, so it takes in the rounding of the solid's own numbers.
            let bounds = shape.tree.hull.bounds.moved(pose, shape.rounding + 1e-12 * magnitude);
            (bounds.center, (bounds, part))
        };
        let mut others: Vec<_> = others.into_iter().map(boxed).collect();
        let together = (!others.is_empty()).then(|| Cluster::of(&mut others));
        Self {
            places: (0..parts.len()).map(|part| moving.binary_search(&part).ok()).collect(),
            moving,
            ways: (0..frames.len()).map(|frame| Way::between(frames, Some(frame), None)).collect(),
            own_pairs: contents.own_pairs().into_iter().map(way).collect(),
            clusters: planes.into_iter().map(Cluster::One).chain(together).collect(),
            length: frames.iter().map(Frame::length).sum(),
        }
    }

    /// `None` if a joint is beyond ±10⁶ or no number, or a link is beyond [`FURTHEST`].
    pub(crate) fn posture(&self, contents: &Contents, position: &[f64]) -> Option<Posture> {
        let values: Vec<f64> = contents.frames.iter().map(|frame| frame.value(position)).collect();
        if !values.iter().all(|value| value.abs() <= LARGEST) {
            return None;
        }
        let mut frames: Vec<Pose> = Vec::with_capacity(values.len());
        for (frame, &value) in contents.frames.iter().zip(&values) {
            frames.push(frame.parent.map_or_else(|| frame.pose(value), |parent| frames[parent] * frame.pose(value)));
        }
        let parts = self.moving.iter().map(|&part| &contents.parts[part]);
        let poses: Vec<Pose> = parts.filter_map(|part| Some(frames[part.frame?] * part.solid.pose)).collect();
        let axes = frames.iter().zip(&contents.frames).map(|(pose, frame)| pose.rotation * frame.axis).collect();
        let is_near = |pose: &Pose| pose.translation.vector.iter().all(|value| value.abs() <= FURTHEST);
        frames.iter().chain(&poses).all(is_near).then_some(Posture { values, axes, poses })
    }

    /// Where the `part` with this index is, in the root frame.
    pub(crate) fn pose<'a>(&self, contents: &'a Contents, part: usize, posture: &'a Posture) -> &'a Pose {
        self.places[part].map_or(&contents.parts[part].solid.pose, |place| &posture.poses[place])
    }
}

impl Cluster {
    fn of(parts: &mut [(Vector, (Bounds, usize))]) -> Self {
        if let [(_, (_, part))] = parts {
            return Self::One(*part);
        }
        let bounds = Bounds::around(parts.iter().flat_map(|part| part.1.0.corners()));
        Self::Two(Box::new((Hull::new(bounds, Form::Box), split(parts).map(Self::of))))
    }
}
