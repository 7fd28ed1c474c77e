//! A job's `[scene]`.

use kinetempo_geometry::{Scene, Solid};

use super::notes::Notes;
use super::placement::placement_in;
use super::robot::require_tip;
use crate::scene::mesh::Meshes;
use crate::syntax::document::{Entry, Section};
use crate::syntax::words::{quoted, suggestion};
use crate::{Error, Robot, Units};

pub(super) const KEYS: &[&str] = &["file", "clearance", "self_clearance", "allow", "obstacles", "carried"];

const SHAPES: &[&str] = &["box", "cylinder", "sphere", "mesh", "plane"];

/// A solid that is placed further off than this, in metres, is likely to be given in millimetres.
const FURTHEST_LIKELY: f64 = 50.0;

/// `robot` in the scene of this `section`. If it is in one already, the section adds to that.
pub(super) fn read(section: &Section<'_>, robot: Robot, notes: &mut Notes) -> Result<Robot, Error> {
    if robot.chain().is_none() {
        return Err(section.error("needs a [robot] with a `file`, which has the arm's shape"));
    }
    let mut meshes = Meshes::default();
    let mut scene = match robot.scene() {
        Some(scene) => {
            section.forbid(&["file"], "would drop the scene that the robot is in").map(|()| scene.clone())?
        }
        None => crate::scene::read(&robot, section.read("file", Entry::path)?.as_deref(), &mut meshes)?,
    };
    if robot.urdf.is_none() && robot.scene().is_none() {
        meshes
            .warnings
            .push(section.error("checks only what the tool carries, since only a URDF gives the links a shape"));
    }
    let mut far = None;
    for (key, noun) in [("obstacles", "obstacle"), ("carried", "carried part")] {
        for (entry, number) in items(section, key)?.into_iter().zip(1..) {
            let item = entry.section(&[&["name", "scale", "xyz", "rpy", "rotation_vector"], SHAPES].concat())?;
            let name = item.read("name", Entry::text)?.map_or_else(|| format!("{noun} {number}"), str::to_owned);
            let pose = placement_in(&item, Units::default())?;
            let solid = entry.blame(solid(&item, &mut meshes)?.at(pose))?;
            far = far.or(item.get("xyz").filter(|_| pose.translation.vector.norm() > FURTHEST_LIKELY));
            if key == "carried" {
                require_tip(&robot, &entry)?;
            }
            entry.blame(scene.add(&name, key == "carried", solid))?;
        }
    }
    meshes.warnings.extend(far.map(|entry| entry.error("is in metres, but looks like millimetres")));
    if let Some(entry) = section.get("clearance") {
        scene = entry.blame(scene.with_clearance(entry.not_negative()?))?;
    }
    if let Some(entry) = section.get("self_clearance") {
        scene = entry.blame(scene.with_self_clearance(entry.not_negative()?))?;
    }
    for entry in items(section, "allow")? {
        scene = allowing(scene, &entry)?;
    }
    notes.files.append(&mut meshes.files);
    notes.warnings.append(&mut meshes.warnings);
    section.blame(robot.with_scene(scene))
}

fn items<'a>(section: &Section<'a>, key: &str) -> Result<Vec<Entry<'a>>, Error> {
    Ok(section.read(key, |entry| Ok(entry.list()?.collect()))?.unwrap_or_default())
}

fn solid(item: &Section<'_>, meshes: &mut Meshes) -> Result<Solid, Error> {
    let given: Vec<_> = item.entries().filter(|(key, _)| SHAPES.contains(key)).collect();
    let [(kind, entry)] = &given[..] else {
        return Err(item.error("needs exactly one of `box`, `cylinder`, `sphere`, `mesh` and `plane`"));
    };
    if *kind == "mesh" {
        let scale = |it: &Entry<'_>| if it.is_list() { it.array() } else { Ok([it.positive()?; 3]) };
        return meshes.read(&entry.path()?, item.read("scale", scale)?.unwrap_or([1.0; 3]));
    }
    item.forbid(&["scale"], "applies only to a mesh")?;
    entry.blame(match *kind {
        "box" => Solid::cuboid(entry.array()?),
        "sphere" => Solid::sphere(entry.not_negative()?),
        "plane" => Solid::plane(entry.array()?),
        _ => {
            let sizes = entry.section(&["radius", "length"])?;
            Solid::cylinder(sizes.require("radius")?.not_negative()?, sizes.require("length")?.not_negative()?)
        }
    })
}

fn allowing(scene: Scene, pair: &Entry<'_>) -> Result<Scene, Error> {
    let names = pair.list().ok().and_then(|names| names.map(|name| name.text().ok()).collect::<Option<Vec<_>>>());
    let Some(&[first, second]) = names.as_deref() else {
        return Err(pair.error("must be a list of pairs of names, such as [[\"gripper\", \"part\"]]"));
    };
    match [first, second].into_iter().find(|name| !scene.has(name)) {
        Some(name) => {
            Err(pair.error(format!("names {}, which has no shape; {}", quoted(name), suggestion(name, scene.names()))))
        }
        None => pair.blame(scene.allowing(first, second)),
    }
}
