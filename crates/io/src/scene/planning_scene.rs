//! MoveIt's PlanningScene message in YAML, as ROS 1, ROS 2 and Robowflex write it.

use std::path::Path;

use kinetempo_geometry::Solid;

use super::cell::{self, Cell, Object};
use super::field::Field;
use crate::Error;
use crate::syntax::yaml::Yaml;
use crate::warning::Warning;

/// Reads the mesh at an address, with a scale.
pub(super) type MeshAt<'a> = &'a mut dyn FnMut(&str, [f64; 3]) -> Result<Solid, Error>;

pub(super) fn parse(text: &str, file: &Path, mesh_at: MeshAt<'_>, warnings: &mut Vec<Warning>) -> Result<Cell, Error> {
    let yaml = Yaml::parse(text, file)?;
    // The answer of the service `get_planning_scene` has the message under this key.
    let root = Field::root(yaml.get("scene").filter(|_| yaml.entries().len() == 1).unwrap_or(&yaml), file);
    let [world, state, matrix, frames, paddings, scales, is_diff] = root.fields(
        [
            "world",
            "robot_state",
            "allowed_collision_matrix",
            "fixed_frame_transforms",
            "link_padding",
            "link_scale",
            "is_diff",
        ],
        &["name", "robot_model_name", "object_colors"],
    )?;
    if root.value.entries().iter().all(|entry| entry.0 != "world") {
        return Err(root.error("has no `world`, so it is no PlanningScene, or is cut short"));
    }
    if is_diff.value.flag() == Some(true) {
        warnings.push(is_diff.error("is true, so the file may hold only a change to a scene; nothing else is checked"));
    }
    let [objects, octomap] = world.fields(["collision_objects", "octomap"], &[])?;
    if [&octomap.get("octomap").get("data"), &octomap.get("data")].iter().any(|data| !data.is_empty()) {
        return Err(octomap.error("cannot be read; give what it holds as boxes or as a mesh"));
    }
    let mut cell = Cell { objects: objects.each(|it| object(it, mesh_at))?, ..Cell::default() };
    read_state(&state, mesh_at, &mut cell)?;
    read_matrix(&matrix, &mut cell)?;
    cell.frames = frames.each(|frame| {
        // MoveIt has these the other way round than tf: the header names the new frame.
        let [header, target, transform] = frame.fields(["header", "child_frame_id", "transform"], &[])?;
        Ok((header.frame()?, transform.pose()?, target.text()?.trim_start_matches('/').to_owned()))
    })?;
    cell.paddings = paddings.each(|entry| {
        let [link, padding] = entry.fields(["link_name", "padding"], &[])?;
        Ok((link.text()?, padding.number()?))
    })?;
    scales.each(|entry| match entry.fields(["scale"], &["link_name"])?[0].number()? {
        1.0 => Ok(()),
        _ => Err(entry.error("scales a link, which is not supported; use `link_padding`")),
    })?;
    Ok(cell)
}

fn read_state(state: &Field<'_>, mesh_at: MeshAt<'_>, cell: &mut Cell) -> Result<(), Error> {
    let [joints, virtual_joints, attached] =
        state.fields(["joint_state", "multi_dof_joint_state", "attached_collision_objects"], &["is_diff"])?;
    let [names, positions] = joints.fields(["name", "position"], &["header", "velocity", "effort"])?;
    cell.joints = names.paired(&positions, Field::number)?;

    let [names, transforms] = virtual_joints.fields(["joint_names", "transforms"], &["header", "twist", "wrench"])?;
    let mut bases = names.paired(&transforms, Field::pose)?;
    cell.base = bases.pop();
    if !bases.is_empty() {
        return Err(virtual_joints.error("has several joints, but only one can place the arm's root"));
    }
    cell.attached = attached.each(|entry| {
        let [link, carried, touched] =
            entry.fields(["link_name", "object", "touch_links"], &["detach_posture", "weight"])?;
        let carried = object(&carried, mesh_at)?;
        cell.entries.extend(touched.each(|link| Ok(([carried.name.clone(), link.text()?], true)))?);
        Ok((carried, link.text()?))
    })?;
    Ok(())
}

fn read_matrix(matrix: &Field<'_>, cell: &mut Cell) -> Result<(), Error> {
    let [names, rows, default_names, default_values] =
        matrix.fields(["entry_names", "entry_values", "default_entry_names", "default_entry_values"], &[])?;
    let read_row = |row: &Field<'_>| match row.value {
        Yaml::Map(_) => names.paired(&row.fields(["enabled"], &[])?[0], Field::flag),
        _ => names.paired(row, Field::flag),
    };
    let rows = names.paired(&rows, read_row)?;
    for (index, (first, row)) in rows.iter().enumerate() {
        // Where the two halves of the matrix differ, the pair is checked.
        let entry = |(other, (second, is_allowed)): (usize, &(String, bool))| {
            ([first.clone(), second.clone()], *is_allowed && rows[other].1[index].1)
        };
        cell.entries.extend(row[..index].iter().enumerate().map(entry));
    }
    cell.defaults = default_names.paired(&default_values, Field::flag)?;
    Ok(())
}

fn object(field: &Field<'_>, mesh_at: MeshAt<'_>) -> Result<Object, Error> {
    let [id, header, pose, operation, primitives, primitive_poses, meshes, mesh_poses, planes, plane_poses] = field
        .fields(
            [
                "id",
                "header",
                "pose",
                "operation",
                "primitives",
                "primitive_poses",
                "meshes",
                "mesh_poses",
                "planes",
                "plane_poses",
            ],
            &["type", "subframe_names", "subframe_poses"],
        )?;
    // ROS 2 prints this byte as a character.
    if !["", "0", "\0", "add", "2", "\u{2}", "append"].contains(&operation.text()?.to_lowercase().as_str()) {
        return Err(
            operation.error("removes or moves an object of a scene that is not in the file; give the whole scene")
        );
    }
    let plane = |it: &Field<'_>| it.blame(cell::sheet(it.fields(["coef"], &[])?[0].array()?));
    let kinds = [
        (primitives.each(primitive)?, primitive_poses),
        (meshes.each(|it| mesh(it, mesh_at))?, mesh_poses),
        (planes.each(plane)?, plane_poses),
    ];
    let mut solids = Vec::new();
    for (shapes, poses) in kinds {
        match poses.each(Field::pose)? {
            each if each.is_empty() && !pose.is_empty() => solids.extend(shapes),
            each if each.len() != shapes.len() => {
                return Err(poses.error(format!("must have a pose for each of the {} shapes", shapes.len())));
            }
            each => solids
                .extend(poses.blame(
                    shapes.into_iter().zip(each).map(|(it, pose)| it.at(pose)).collect::<Result<Vec<_>, _>>(),
                )?),
        }
    }
    if solids.is_empty() || id.is_empty() {
        return Err(field.error("needs an `id`, and `primitives`, `meshes` or `planes`"));
    }
    Ok(Object { name: id.text()?, frame: header.frame()?, pose: pose.pose()?, solids })
}

fn primitive(field: &Field<'_>) -> Result<Solid, Error> {
    let [kind, sizes] = field.fields(["type", "dimensions"], &["polygon"])?;
    field.blame(match kind.text()?.to_lowercase().as_str() {
        "1" | "box" => Solid::cuboid(sizes.array()?),
        "2" | "sphere" => Solid::sphere(sizes.array::<1>()?[0]),
        "3" | "cylinder" => sizes.array().map(|[height, radius]| Solid::cylinder(radius, height))?,
        "4" | "cone" => sizes.array().map(|[height, radius]| Solid::cone(radius, height))?,
        _ => return Err(kind.error("is no box, sphere, cylinder or cone; give the shape as a mesh")),
    })
}

/// One with its vertices and triangles, or one that names a file, as Robowflex has it.
fn mesh(field: &Field<'_>, mesh_at: MeshAt<'_>) -> Result<Solid, Error> {
    if field.value.get("resource").is_some() {
        let [resource, scale] = field.fields(["resource", "dimensions"], &[])?;
        return mesh_at(&resource.text()?, if scale.is_empty() { [1.0; 3] } else { scale.array()? });
    }
    let [vertices, triangles] = field.fields(["vertices", "triangles"], &[])?;
    let corners = |triangle: &Field<'_>| {
        let indices = if let Yaml::Map(_) = triangle.value { &triangle.get("vertex_indices") } else { triangle };
        Ok(indices.array()?.map(|index| if index >= 0.0 && index.fract() == 0.0 { index as u32 } else { u32::MAX }))
    };
    field.blame(Solid::mesh(&vertices.each(|vertex| vertex.vector(["x", "y", "z"]))?, &triangles.each(corners)?))
}
