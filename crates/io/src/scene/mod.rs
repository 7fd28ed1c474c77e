//! An arm's shape and its cell, from files.

mod cell;
mod dot_scene;
mod field;
pub(crate) mod mesh;
mod placing;
mod planning_scene;
mod srdf;

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use kinetempo_geometry::Scene;
use kinetempo_syntax::packages::Packages;

use crate::robot::urdf::collision::Geometry;
use crate::robot::urdf::shape::Shapes;
use crate::syntax::text;
use crate::syntax::words::{listed, quoted};
use crate::warning::{Warning, worded};
use crate::{Error, Robot, Urdf, size};
use cell::Cell;
use mesh::Meshes;
use srdf::Srdf;

impl Robot {
    /// Reads the shapes of the arm's links from its URDF, and the obstacles from a `file` if one is given: a MoveIt
    /// PlanningScene in YAML, or a `.scene` file. Add to the scene, and then [put the robot in it](Self::with_scene).
    ///
    /// A robot with no URDF has no shape until it is [given one](Scene::with_link).
    ///
    /// # Errors
    /// If the robot's geometry is not known, or a mesh, the SRDF or the file is missing, faulty or holds what cannot be read.
    pub fn read_scene<'a>(&self, file: impl Into<Option<&'a Path>>) -> Result<Scene, Error> {
        let mut meshes = Meshes::default();
        let mut scene = read(self, file.into(), &mut meshes)?;
        worded(&meshes.warnings).into_iter().for_each(|warning| scene.warn(warning));
        Ok(scene)
    }
}

/// The files that are read and the warnings go to `meshes`.
pub(crate) fn read(robot: &Robot, file: Option<&Path>, meshes: &mut Meshes) -> Result<Scene, Error> {
    let Some(chain) = &robot.described else {
        return Err(Error::invalid(Path::new(""), None, "a scene needs the robot's description"));
    };
    let urdf = robot.urdf.as_deref();
    let cell = file.map(|file| read_cell(file, urdf, meshes)).transpose()?.unwrap_or_default();
    let (mut scene, mut srdf, mut mounts) = (Scene::new(chain), Srdf::default(), HashMap::new());
    if let Some(urdf) = urdf {
        let shapes = urdf.shapes(&mut scene, &cell.joints, &mut meshes.warnings)?;
        scene = with_links(scene, urdf, &shapes, meshes)?;
        mounts = shapes.mounts;
        if let Some(file) = &urdf.srdf {
            srdf = Srdf::read(file, &urdf.options)?;
            let strangers =
                srdf.disabled.iter().flatten().map(String::as_str).filter(|name| !mounts.contains_key(name));
            let strangers = listed(std::collections::BTreeSet::from_iter(strangers));
            let doubt = || Warning::invalid(file, None, format!("it names {strangers}, which the robot does not have"));
            meshes.warnings.extend((!strangers.is_empty()).then(doubt));
            meshes.files.push(file.clone());
            scene = scene.checking_neighbours();
        }
    }
    if let Some(file) = file {
        if let Some((joint, _)) = cell.base.as_ref().filter(|base| urdf.is_some_and(|urdf| urdf.has_joint(&base.0))) {
            return Err(Error::invalid(
                file,
                None,
                format!("it moves {}, which has several axes; fix that in the URDF", quoted(joint)),
            ));
        }
        scene = placing::with_objects(scene, (&cell, file), &srdf, &mounts)?;
    }
    Ok(placing::with_allowed(scene, &cell, &srdf, &mounts))
}

fn read_cell(file: &Path, urdf: Option<&Urdf>, meshes: &mut Meshes) -> Result<Cell, Error> {
    let text = text::read(file, size::SCENE_BYTES)?;
    meshes.files.push(file.to_owned());
    if file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("scene")) {
        return dot_scene::parse(&text, file);
    }
    let (mut packages, mut warnings) =
        (Packages::new(file, urdf.map(|it| it.options.packages.clone()).unwrap_or_default()), Vec::new());
    let mut mesh_at = |address: &str, scale| {
        let mesh = located(address, file, &mut packages, meshes).map_err(|why| Error::invalid(file, None, why))?;
        meshes.read(&mesh, scale)
    };
    let cell = planning_scene::parse(&text, file, &mut mesh_at, &mut warnings)?;
    meshes.warnings.append(&mut warnings);
    Ok(cell)
}

fn with_links(mut scene: Scene, urdf: &Urdf, shapes: &Shapes<'_>, meshes: &mut Meshes) -> Result<Scene, Error> {
    let mut packages = Packages::new(&urdf.source, urdf.options.packages.clone());
    for &(link, collision) in &shapes.collisions {
        let refused =
            |why: String| Error::invalid(&urdf.file, collision.line, format!("for the link {}, {why}", quoted(link)));
        let solid = match &collision.geometry {
            Geometry::Primitive(solid) => solid.clone(),
            Geometry::Mesh(address, scale) => {
                let mesh = located(address, &urdf.source, &mut packages, meshes).map_err(refused)?;
                meshes.read(&mesh, *scale)?
            }
        };
        let mount = shapes.mounts[link];
        let added = solid.at(mount.pose * collision.origin).and_then(|solid| scene.with_link(link, mount.body, solid));
        scene = added.map_err(|error| refused(error.to_string()))?;
    }
    Ok(scene)
}

/// The mesh file that an `address` in the file `origin` stands for.
fn located(address: &str, origin: &Path, packages: &mut Packages, meshes: &mut Meshes) -> Result<PathBuf, String> {
    let address = address.trim().replace('\\', "/");
    let file = match address.split_once("://") {
        Some(("package" | "model", rest)) => {
            let (name, inside) = rest.split_once('/').unwrap_or((rest, ""));
            let (folder, doubt) = packages.folder(name)?;
            meshes.warnings.extend(doubt.map(|doubt| Warning::invalid(origin, None, doubt)));
            folder.join(inside.trim_start_matches('/'))
        }
        Some(("file", path)) => origin.with_file_name("").join(path),
        Some(_) => {
            return Err(format!(
                "the mesh {} is no file; only package://, file:// and paths are read",
                quoted(&address)
            ));
        }
        None => origin.with_file_name("").join(&address),
    };
    Packages::require_those_in(&file.to_string_lossy())?;
    if file.is_file() { Ok(file) } else { Err(format!("the mesh {} is missing", file.display())) }
}
