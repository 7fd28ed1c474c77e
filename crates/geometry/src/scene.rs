use std::collections::{BTreeSet, HashMap};
use std::fmt;
use std::sync::{Arc, OnceLock};

use kinetempo_kinematics::Chain;

use crate::error::Error;
use crate::frames::{Follower, Frame};
use crate::layout::{Body, Contents, Kind, Layout, Part};
use crate::solid::{Solid, length, rigid};

/// An arm's shape, what it carries, the obstacles around it, and how far they must stay apart.
///
/// A body is all the solids of one name. Bodies that cannot move against each other are not checked. Nor are links that
/// are neighbours on the chain, unless an SRDF says which to leave out. Links with no shape do not part two neighbours,
/// however many they are. Build a scene once and use it for many plans: a clone shares everything.
#[derive(Clone)]
pub struct Scene {
    pub(crate) contents: Arc<Contents>,
    layout: Arc<OnceLock<Layout>>,
}

impl Scene {
    /// The scene of an arm with this `chain`, no shape and no obstacle.
    pub fn new(chain: &Chain) -> Self {
        let contents = Contents {
            chain: chain.clone(),
            frames: Frame::of_chain(chain),
            bodies: Vec::new(),
            by_name: HashMap::new(),
            parts: Vec::new(),
            allowed: BTreeSet::new(),
            checks_neighbours: false,
            clearances: [0.0; 2],
            warnings: Vec::new(),
        };
        Self { contents: Arc::new(contents), layout: Arc::default() }
    }

    /// Gives the link `name` a `solid`, in the frame of the link that this `joint` moves. With `None`, it is in the root
    /// frame, and stands still.
    ///
    /// # Errors
    /// If there is no such joint, the solid is a plane, or another kind of body has that name.
    pub fn with_link(mut self, name: &str, joint: Option<usize>, solid: Solid) -> Result<Self, Error> {
        self.add_part(name, Kind::Link, joint, solid).map(|()| self)
    }

    /// Adds a `solid` that the tool carries, in the frame of the chain's tip.
    ///
    /// # Errors
    /// If it is a plane, or another kind of body has that name.
    pub fn with_carried(mut self, name: &str, solid: Solid) -> Result<Self, Error> {
        self.add(name, true, solid).map(|()| self)
    }

    /// Adds a `solid` that stands still, in the root frame.
    ///
    /// # Errors
    /// If another kind of body has that name.
    pub fn with_obstacle(mut self, name: &str, solid: Solid) -> Result<Self, Error> {
        self.add(name, false, solid).map(|()| self)
    }

    /// Sets how far the arm must stay from the obstacles, in metres. With 0, the default, it must not touch them.
    ///
    /// # Errors
    /// If that is negative, beyond 10⁶ m, or no number.
    pub fn with_clearance(mut self, distance: f64) -> Result<Self, Error> {
        self.edit().clearances[0] = length("clearance", distance)?;
        Ok(self)
    }

    /// Sets how far the arm must stay from itself and from what it carries.
    ///
    /// # Errors
    /// As [`Self::with_clearance`].
    pub fn with_self_clearance(mut self, distance: f64) -> Result<Self, Error> {
        self.edit().clearances[1] = length("clearance", distance)?;
        Ok(self)
    }

    /// Lets two bodies touch.
    ///
    /// # Errors
    /// If the scene has no body of either name.
    pub fn allowing(mut self, first: &str, second: &str) -> Result<Self, Error> {
        self.allow(first, second).map(|()| self)
    }

    /// What is doubtful in it, such as a link with no shape, for showing to the user.
    pub fn warnings(&self) -> &[String] {
        &self.contents.warnings
    }

    pub(crate) fn layout(&self) -> &Layout {
        self.layout.get_or_init(|| Layout::of(&self.contents))
    }

    fn edit(&mut self) -> &mut Contents {
        self.layout = Arc::default();
        Arc::make_mut(&mut self.contents)
    }

    fn body(&self, name: &str) -> Result<usize, Error> {
        self.contents.by_name.get(name).copied().ok_or_else(|| Error::NoSuchBody(name.to_owned()))
    }

    fn add_part(&mut self, name: &str, kind: Kind, frame: Option<usize>, mut solid: Solid) -> Result<(), Error> {
        if kind != Kind::Obstacle && solid.shape.tree.hull.is_plane() {
            return Err(Error::MovingPlane(name.to_owned()));
        }
        let Contents { frames, bodies, by_name, parts, .. } = self.edit();
        if let Some(frame) = frame {
            solid.pose = frames.get(frame).ok_or(Error::NoSuchJoint(frame))?.link * solid.pose;
        }
        let body = *by_name.entry(name.to_owned()).or_insert_with(|| {
            bodies.push(Body { name: name.to_owned(), kind, padding: 0.0 });
            bodies.len() - 1
        });
        if bodies[body].kind != kind {
            return Err(Error::SameName(name.to_owned()));
        }
        parts.push(Part { body, frame, reach: solid.reach(), magnitude: solid.magnitude(), solid });
        Ok(())
    }
}

/// What the readers and the bindings need.
#[doc(hidden)]
impl Scene {
    pub fn chain(&self) -> &Chain {
        &self.contents.chain
    }

    /// Adds the frame of a `follower`, and returns its index. [`Self::with_link`] takes that for a joint's.
    pub fn add_follower(&mut self, follower: &Follower) -> usize {
        let frames = &mut self.edit().frames;
        frames.push(Frame::of_follower(frames, follower));
        frames.len() - 1
    }

    /// Adds a carried part or an obstacle. Like the next, it changes nothing if it fails.
    pub fn add(&mut self, name: &str, is_carried: bool, solid: Solid) -> Result<(), Error> {
        if !is_carried {
            return self.add_part(name, Kind::Obstacle, None, solid);
        }
        let (last, pose) = (self.chain().joints().len() - 1, rigid(self.chain().tip()) * solid.pose);
        self.add_part(name, Kind::Carried, Some(last), Solid { pose, ..solid })
    }

    pub fn allow(&mut self, first: &str, second: &str) -> Result<(), Error> {
        let (first, second) = (self.body(first)?, self.body(second)?);
        self.edit().allowed.insert((first.min(second), first.max(second)));
        Ok(())
    }

    /// Like [`Self::with_carried`], in the frame of any link.
    pub fn with_attached(mut self, name: &str, joint: Option<usize>, solid: Solid) -> Result<Self, Error> {
        self.add_part(name, Kind::Carried, joint, solid).map(|()| self)
    }

    /// Keeps the obstacles so much further from a body of the arm.
    pub fn with_padding(mut self, name: &str, padding: f64) -> Result<Self, Error> {
        let body = self.body(name)?;
        self.edit().bodies[body].padding = length("padding", padding)?;
        Ok(self)
    }

    /// Checks neighbours on the chain too, unless they are allowed to touch.
    #[must_use]
    pub fn checking_neighbours(mut self) -> Self {
        self.edit().checks_neighbours = true;
        self
    }

    pub fn warn(&mut self, warning: String) {
        self.edit().warnings.push(warning);
    }

    /// From the obstacles, and from itself.
    pub fn clearances(&self) -> [f64; 2] {
        self.contents.clearances
    }

    pub fn has(&self, name: &str) -> bool {
        self.contents.by_name.contains_key(name)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> + Clone {
        self.contents.bodies.iter().map(|body| body.name.as_str())
    }

    /// Each solid, after its body's name.
    pub fn solids(&self) -> impl Iterator<Item = (&str, &Solid)> {
        self.contents.parts.iter().map(|part| (self.contents.bodies[part.body].name.as_str(), &part.solid))
    }

    /// Whether any solid moves with the arm.
    pub fn has_moving_shape(&self) -> bool {
        self.contents.parts.iter().any(|part| part.frame.is_some())
    }
}

/// Scenes are equal if one is an unchanged clone of the other.
impl PartialEq for Scene {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.contents, &other.contents)
    }
}

impl fmt::Debug for Scene {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Contents { bodies, clearances, .. } = &*self.contents;
        f.debug_struct("Scene").field("bodies", &bodies.len()).field("clearances", clearances).finish_non_exhaustive()
    }
}
