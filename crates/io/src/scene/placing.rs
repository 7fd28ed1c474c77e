//! Putting a cell around an arm: the frames that its objects are given in, and the pairs that may touch.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use kinetempo_geometry::Scene;
use nalgebra::Isometry3;

use super::cell::{Cell, Object};
use super::srdf::Srdf;
use crate::Error;
use crate::robot::urdf::Mount;
use crate::syntax::words::quoted;

/// `scene`, with the objects of `cell`. The arm's links have these `mounts`.
pub(super) fn with_objects(
    mut scene: Scene,
    (cell, file): (&Cell, &Path),
    srdf: &Srdf,
    mounts: &HashMap<&str, Mount>,
) -> Result<Scene, Error> {
    let refused = |object: &Object, why: String| Error::invalid(file, None, format!("{} {why}", quoted(&object.name)));
    let mut frames = frames(cell, srdf, mounts);
    let objects = cell.objects.iter().map(|object| (object, None));
    for (object, link) in objects.chain(cell.attached.iter().map(|(object, link)| (object, Some(link.as_str())))) {
        let carrier = link
            .map(|link| mounts.get(link).ok_or_else(|| format!("is attached to {}, which is no link", quoted(link))));
        let carrier = carrier.transpose().map_err(|why| refused(object, why))?.map(|mount| mount.body);
        let name = link.filter(|_| object.frame.is_empty()).unwrap_or(&object.frame);
        let frame = match frames.get(name) {
            Some(frame) if frame.body == carrier.flatten() => Mount { pose: frame.pose * object.pose, ..*frame },
            Some(_) if link.is_some() => {
                Err(refused(object, format!("is given in {}, which does not move with it", quoted(name))))?
            }
            Some(_) => Err(refused(
                object,
                format!("is given in {}, which moves; attach it, or use a fixed frame", quoted(name)),
            ))?,
            None => Err(refused(
                object,
                format!("is given in the frame {}, which is no link and has no transform", quoted(name)),
            ))?,
        };
        for solid in &object.solids {
            let added = solid.clone().at(frame.pose).and_then(|solid| match frame.body {
                Some(_) => scene.with_attached(&object.name, frame.body, solid),
                None => scene.with_obstacle(&object.name, solid),
            });
            scene = added.map_err(|error| refused(object, format!("is wrong: {error}")))?;
        }
        frames.entry(&object.name).or_insert(frame);
    }
    for (link, padding) in cell.paddings.iter().filter(|(_, padding)| *padding != 0.0) {
        if scene.has(link) {
            scene = scene.with_padding(link, *padding).map_err(|error| Error::invalid(file, None, error))?;
        }
    }
    Ok(scene)
}

/// The links, the names that the world has, and the fixed frames.
fn frames<'a>(cell: &'a Cell, srdf: &'a Srdf, mounts: &HashMap<&'a str, Mount>) -> HashMap<&'a str, Mount> {
    let world = Mount { body: None, pose: cell.base.as_ref().map_or(Isometry3::identity(), |base| base.1.inverse()) };
    let mut frames = mounts.clone();
    let own = cell.frames.iter().filter(|(name, _, target)| name.is_empty() || name == target).map(|frame| &frame.2);
    for name in srdf.worlds.iter().chain(own).map(|name| name.trim_start_matches('/')).chain(["", "world"]) {
        frames.entry(name).or_insert(world);
    }
    for (name, pose, target) in &cell.frames {
        if let Some(&target) = frames.get(target.as_str()).filter(|target| target.body.is_none()) {
            frames.entry(name).or_insert(Mount { pose: target.pose * pose, ..target });
        }
    }
    frames
}

/// `scene`, with the pairs that either file lets touch. Names of links with no shape are common there, and are passed over.
pub(super) fn with_allowed(mut scene: Scene, cell: &Cell, srdf: &Srdf, links: &HashMap<&str, Mount>) -> Scene {
    fn both_ways([first, second]: &[String; 2]) -> [[&str; 2]; 2] {
        [[first, second], [second, first]]
    }
    let names: Vec<String> = scene.names().map(str::to_owned).collect();
    let mut pairs: Vec<[&str; 2]> = srdf.disabled.iter().map(|pair| both_ways(pair)[0]).collect();
    pairs.extend(cell.entries.iter().filter(|entry| entry.1).map(|entry| both_ways(&entry.0)[0]));

    let enabled: HashSet<[&str; 2]> = srdf.enabled.iter().flat_map(both_ways).collect();
    let of_links = srdf.unchecked.iter().flat_map(|link| links.keys().map(move |other| [link.as_str(), other]));
    pairs.extend(of_links.filter(|pair| !enabled.contains(pair)));

    let entered: HashSet<[&str; 2]> = cell.entries.iter().flat_map(|entry| both_ways(&entry.0)).collect();
    let never: HashSet<&str> = cell.defaults.iter().filter(|it| !it.1).map(|it| it.0.as_str()).collect();
    let always = cell.defaults.iter().filter(|it| it.1).map(|it| it.0.as_str());
    let by_default = always.flat_map(|name| names.iter().map(move |other| [name, other]));
    pairs.extend(by_default.filter(|pair| !entered.contains(pair) && !never.contains(pair[1])));

    pairs.retain(|pair| pair.iter().all(|name| scene.has(name)));
    for [first, second] in pairs {
        scene = scene.allowing(first, second).expect("the scene has both");
    }
    scene
}
