//! Puts a random case to the proof, with the clearance just below and just above the true one.

use kinetempo_geometry::{Clearance, Error, Follower, Scene, Solid};
use kinetempo_kinematics::{Chain, Dh, Joint, JointKind};
use kinetempo_trajectory::Trajectory;

use super::case::{Case, Mount, Role, Shape};
use super::draw;
use super::judge::{Judge, Nearest};

/// How far above the true distance the judge's own may be at one instant, in metres.
const ACCURACY: f64 = 1e-10;

/// The documented slack of a measured clearance, as a share and in metres, and that of the distance at a position.
const SLACK: [f64; 2] = [0.02, 1e-5];
const AT_A_POSITION: f64 = 1e-8;

/// What a proof says of a motion in a scene.
#[derive(Clone, Debug)]
pub enum SceneAnswer {
    /// It is clear, by this much if that was asked.
    Proven(Option<Clearance>),
    /// Two bodies are too near at this time.
    Contact([String; 2], f64),
    /// Neither was shown.
    Undecided,
}

/// How many answers of each kind were right.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct SceneTally {
    /// Proofs.
    pub proven: usize,
    /// Contacts, each of which the judge saw too.
    pub refuted: usize,
    /// Answers that say nothing.
    pub undecided: usize,
    /// Clearances that were measured within their slack.
    pub measured: usize,
    /// Those that are further below the true one.
    pub loose: usize,
    /// How often the proof led the judge to a lower minimum than its samples had.
    pub corrections: usize,
}

/// Asks `prove` about the case with this `seed`, with clearances that are `margin` off the true ones, and counts its answers
/// in `tally`. Its last argument says whether to measure the clearance too. With no margin, only a proof is expected.
///
/// # Errors
/// If an answer is false.
pub fn try_scene(
    seed: u64,
    margin: f64,
    prove: impl Fn(&Scene, &Trajectory, bool) -> SceneAnswer,
    tally: &mut SceneTally,
) -> Result<(), String> {
    let case = draw::case(seed);
    let (judge, pairs) = (Judge::of(&case), case.pairs());
    let surveys = pairs.each_ref().map(|pairs| judge.survey(pairs));
    let touching: Vec<Nearest> = surveys.iter().flat_map(|survey| survey.0.clone()).collect();
    let motion = Trajectory::new(case.driven, case.breaks.clone(), case.polynomials.concat()).expect("it is finite");
    let mut trial = Trial {
        scene: scene(&case).map_err(|error| error.to_string())?,
        allowed: touching.iter().map(|it| it.pair).collect(),
        nearest: surveys.map(|survey| survey.1),
        prove: &|scene, measures| prove(scene, &motion, measures),
        case: &case,
        judge,
        pairs,
        tally,
    };
    // Each pair that touches is allowed to, except one at a time.
    for (index, contact) in touching.iter().enumerate().filter(|it| it.1.distance == 0.0).take(3) {
        trial.allowed.remove(index);
        trial.refutes([0.0; 2], contact)?;
        trial.allowed.insert(index, contact.pair);
    }
    trial.proves(margin)?;
    trial.measures()?;
    for (kind, nearest) in trial.nearest.into_iter().enumerate().filter_map(|(kind, it)| Some((kind, it?))) {
        if margin > 0.0 {
            trial.refutes([0, 1].map(|it| if it == kind { nearest.distance + margin } else { 0.0 }), &nearest)?;
        }
        trial.measures_at(kind, nearest.time)?;
        trial.measures_at(kind, 0.0)?;
    }
    Ok(())
}

/// Arrays of two are for the obstacles and for the arm itself.
struct Trial<'a> {
    case: &'a Case,
    judge: Judge<'a>,
    scene: Scene,
    pairs: [Vec<[usize; 2]>; 2],
    allowed: Vec<[usize; 2]>,
    nearest: [Option<Nearest>; 2],
    prove: &'a dyn Fn(&Scene, bool) -> SceneAnswer,
    tally: &'a mut SceneTally,
}

impl Trial<'_> {
    fn refutes(&mut self, clearances: [f64; 2], nearest: &Nearest) -> Result<(), String> {
        match (self.prove)(&self.scene_with(clearances), false) {
            SceneAnswer::Proven(_) => return Err(format!("{clearances:?} is proven in spite of {nearest:?}")),
            SceneAnswer::Contact(bodies, time) => drop(self.confirm(&bodies, time, clearances)?),
            SceneAnswer::Undecided => self.tally.undecided += 1,
        }
        Ok(())
    }

    fn proves(&mut self, margin: f64) -> Result<(), String> {
        let clearances = self.nearest.map(|it| it.map_or(0.0, |it| (it.distance - margin).max(0.0)));
        match (self.prove)(&self.scene_with(clearances), false) {
            SceneAnswer::Proven(_) => self.tally.proven += 1,
            SceneAnswer::Undecided => self.tally.undecided += 1,
            SceneAnswer::Contact(bodies, time) => {
                let (kind, pair) = self.confirm(&bodies, time, clearances)?;
                let lower = self.judge.nearest_around(pair, time);
                self.tally.corrections += 1;
                if lower.distance < 1e-6 {
                    self.allowed.push(pair);
                } else if self.nearest[kind].is_some_and(|known| lower.distance < known.distance - ACCURACY) {
                    self.nearest[kind] = Some(lower);
                } else {
                    return Err(format!("{clearances:?} is refuted by {lower:?}"));
                }
                return self.proves(margin);
            }
        }
        Ok(())
    }

    fn measures(&mut self) -> Result<(), String> {
        let SceneAnswer::Proven(Some(clearance)) = (self.prove)(&self.scene_with([0.0; 2]), true) else {
            self.tally.undecided += 1;
            return Ok(());
        };
        for (measured, nearest) in [clearance.from_obstacles, clearance.from_itself].iter().zip(self.nearest) {
            match (measured.as_ref().map(|it| it.distance), nearest.map(|it| it.distance)) {
                (None, None) => {}
                (Some(bound), Some(truth)) if bound < (1.0 - SLACK[0]) * truth - SLACK[1] - ACCURACY => {
                    self.tally.loose += 1
                }
                (Some(bound), Some(truth)) if bound <= truth => self.tally.measured += 1,
                _ => return Err(format!("{measured:?} is measured in spite of {nearest:?}")),
            }
        }
        Ok(())
    }

    fn measures_at(&self, kind: usize, time: f64) -> Result<(), String> {
        let clearance =
            self.scene_with([0.0; 2]).clearance_at(&self.case.position(time)).map_err(|it| it.to_string())?;
        let measured =
            [clearance.from_obstacles, clearance.from_itself][kind].as_ref().map_or(f64::NAN, |it| it.distance);
        let pairs = self.pairs[kind].iter().filter(|pair| !self.allowed.contains(pair));
        let truth = pairs.fold(f64::INFINITY, |least, &pair| self.judge.distance_at(pair, time, least));
        match (truth - AT_A_POSITION..=truth).contains(&measured) {
            true => Ok(()),
            false => Err(format!("a distance of {truth} at {time} s is measured as {measured}")),
        }
    }

    /// The kind and the pair of a contact that is one.
    fn confirm(
        &mut self,
        bodies: &[String; 2],
        time: f64,
        clearances: [f64; 2],
    ) -> Result<(usize, [usize; 2]), String> {
        let pair = bodies.each_ref().map(|name| name.parse().expect("a body's name is its index"));
        let kind = self.pairs.iter().position(|pairs| pairs.contains(&pair) && !self.allowed.contains(&pair));
        let (kind, distance) =
            (kind.ok_or(format!("{pair:?} may touch"))?, self.judge.distance_at(pair, time, f64::INFINITY));
        // Bodies within half a nanometre count as touching.
        if distance > (clearances[kind] - 5e-10).max(5e-10) + ACCURACY {
            return Err(format!("{pair:?} refute {clearances:?} at {time} s, but are {distance} apart"));
        }
        self.tally.refuted += 1;
        Ok((kind, pair))
    }

    fn scene_with(&self, [clearance, own]: [f64; 2]) -> Scene {
        let allow = |scene: Scene, pair: &[usize; 2]| scene.allowing(&pair[0].to_string(), &pair[1].to_string());
        let scene = self.allowed.iter().try_fold(self.scene.clone(), allow);
        scene
            .and_then(|it| it.with_clearance(clearance)?.with_self_clearance(own))
            .expect("the bodies are in the scene")
    }
}

fn scene(case: &Case) -> Result<Scene, Error> {
    let joint = |(index, joint): (usize, &super::case::Joint)| {
        let kind = if joint.slides { JointKind::Prismatic } else { JointKind::Revolute };
        match joint.mount {
            Mount::Frame(origin, axis) => Joint::new(index.to_string(), kind, origin, axis),
            Mount::Row([a, alpha, d, theta]) => Joint::standard_dh(index.to_string(), kind, Dh { a, alpha, d, theta }),
        }
    };
    let joints: Result<_, _> = case.joints[..case.driven].iter().enumerate().map(joint).collect();
    let mut scene = Scene::new(&joints.and_then(|it| Chain::new(it)?.with_tip(case.tip)).expect("the chain is valid"));
    for joint in &case.joints[case.driven..] {
        let (Mount::Frame(origin, axis), (leader, factor, offset)) = (joint.mount, joint.drive) else { continue };
        scene.add_follower(&Follower {
            parent: joint.parent,
            origin,
            axis,
            slides: joint.slides,
            leader,
            factor,
            offset,
        });
    }
    for (index, body) in case.bodies.iter().enumerate() {
        let (name, solid) = (index.to_string(), solid(&body.shape)?.at(body.pose)?);
        scene = match body.role {
            Role::Link(joint) => scene.with_link(&name, joint, solid)?.with_padding(&name, body.padding)?,
            Role::Carried => scene.with_carried(&name, solid)?.with_padding(&name, body.padding)?,
            Role::Obstacle => scene.with_obstacle(&name, solid)?,
        };
    }
    Ok(if case.checks_neighbours { scene.checking_neighbours() } else { scene })
}

fn solid(shape: &Shape) -> Result<Solid, Error> {
    match *shape {
        Shape::Block(size) => Solid::cuboid(size.into()),
        Shape::Capsule(radius, length) => Solid::capsule(radius, length),
        Shape::Cylinder(radius, length) => Solid::cylinder(radius, length),
        Shape::Cone(radius, length) => Solid::cone(radius, length),
        Shape::Plane { is_thin: false } => Solid::plane([0.0, 0.0, 1.0]),
        Shape::Plane { is_thin: true } => Solid::sheet([0.0, 0.0, 1.0]),
        Shape::Mesh { ref triangles, .. } => {
            let vertices: Vec<[f64; 3]> = triangles.iter().flatten().map(|&corner| corner.into()).collect();
            Solid::mesh(
                &vertices,
                &Vec::from_iter((0..triangles.len() as u32).map(|it| [0, 1, 2].map(|own| 3 * it + own))),
            )
        }
    }
}
