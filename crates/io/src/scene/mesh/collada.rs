//! COLLADA: each instance of a geometry, where its nodes put it, in metres. As in ROS, `<up_axis>` turns nothing.

use std::collections::HashMap;
use std::path::Path;
use std::str::FromStr;

use nalgebra::{Matrix4, Point3, Rotation3, Unit, Vector3};

use super::faces::Faces;
use crate::syntax::words::quoted;
use crate::syntax::xml::{self, Element};
use crate::{Error, size};

/// Instances of instances multiply. So the nodes and vertices that they stand for are counted, up to this.
const MOST_WORK: usize = 3 * kinetempo_geometry::MOST_TRIANGLES;
const WORK_OF_A_NODE: usize = 30;

struct Reader<'a> {
    by_id: HashMap<&'a str, Element<'a>>,
    geometries: HashMap<&'a str, Faces>,
    faces: Faces,
    work: usize,
}

pub(super) fn parse(text: &str, file: &Path) -> Result<Faces, Error> {
    xml::parse(text, file, |root| {
        if root.name() != "COLLADA" {
            return Err(root.error("is the top element, but a COLLADA file starts with <COLLADA>"));
        }
        let by_id = root.node.descendants().filter_map(|node| Some((node.attribute("id")?, root.at(node)))).collect();
        let mut reader = Reader { by_id, geometries: HashMap::new(), faces: Faces::default(), work: 0 };
        let unit = root.child("asset").and_then(|asset| asset.child("unit"));
        let metres = unit.map(|unit| unit.not_negative("meter")).transpose()?.flatten().unwrap_or(1.0);
        let scene = match root.child("scene").and_then(|scene| scene.child("instance_visual_scene")) {
            Some(instance) => Some(reader.target(instance, "url")?.1),
            None => root.child("library_visual_scenes").and_then(|library| library.child("visual_scene")),
        };
        let scene = scene.ok_or_else(|| root.error("has no <visual_scene>, which says where its meshes are"))?;
        reader.add_node(scene, Matrix4::new_scaling(metres), 0)?;
        Ok(reader.faces)
    })
}

impl<'a> Reader<'a> {
    /// The element that the `attribute` of this one refers to, after its id.
    fn target(&self, element: Element<'a>, attribute: &str) -> Result<(&'a str, Element<'a>), Error> {
        let reference = element.require(attribute)?;
        let found = reference.strip_prefix('#').and_then(|id| Some((id, *self.by_id.get(id)?)));
        found.ok_or_else(|| element.error(format!("refers to {}, which is not in the file", quoted(reference))))
    }

    fn spend(&mut self, work: usize, element: Element<'_>) -> Result<(), Error> {
        self.work += work;
        if self.work <= MOST_WORK { Ok(()) } else { Err(element.error("makes the mesh too large")) }
    }

    fn add_node(&mut self, node: Element<'a>, mut pose: Matrix4<f64>, depth: usize) -> Result<(), Error> {
        if depth > size::NESTING {
            return Err(node.error("is nested too deeply, or is an instance of itself"));
        }
        let children = || node.node.children().filter(|child| child.is_element()).map(|child| node.at(child));
        self.spend(WORK_OF_A_NODE * (1 + children().count()), node)?;
        for child in children() {
            pose *= transform(child)?;
        }
        children().try_for_each(|child| match child.name() {
            "node" => self.add_node(child, pose, depth + 1),
            "instance_node" => self.add_node(self.target(child, "url")?.1, pose, depth + 1),
            "instance_geometry" => self.add_instance(child, &pose),
            "instance_controller" => Err(child.error("is a skinned mesh, which is not read; export a rigid one")),
            _ => Ok(()),
        })
    }

    fn add_instance(&mut self, instance: Element<'a>, pose: &Matrix4<f64>) -> Result<(), Error> {
        let (id, geometry) = self.target(instance, "url")?;
        if !self.geometries.contains_key(id) {
            self.geometries.insert(id, self.geometry(geometry)?);
        }
        self.spend(self.geometries[id].vertices.len().max(3 * self.geometries[id].triangles.len()), instance)?;
        let (own, first) = (&self.geometries[id], self.faces.vertices.len() as u32);
        let placed = |&vertex: &[f64; 3]| <[f64; 3]>::from(pose.transform_point(&Point3::from(vertex)));
        self.faces.vertices.extend(own.vertices.iter().map(placed));
        self.faces.triangles.extend(own.triangles.iter().map(|corners| corners.map(|corner| first + corner)));
        Ok(())
    }

    fn geometry(&self, geometry: Element<'a>) -> Result<Faces, Error> {
        let mesh = geometry.child("mesh").ok_or_else(|| geometry.error("is no <mesh>; export it as triangles"))?;
        let positions = mesh.child("vertices").and_then(|vertices| input(vertices, "POSITION"));
        let positions = positions.ok_or_else(|| mesh.error("has no <vertices> with a POSITION"))?;
        let mut faces = Faces { vertices: self.points(self.target(positions, "source")?.1)?, triangles: Vec::new() };
        for kind in ["triangles", "polylist", "polygons", "trifans", "tristrips"] {
            mesh.children(kind).try_for_each(|primitive| add_primitive(&mut faces, primitive))?;
        }
        Ok(faces)
    }

    fn points(&self, source: Element<'a>) -> Result<Vec<[f64; 3]>, Error> {
        let accessor = source.child("technique_common").and_then(|technique| technique.child("accessor"));
        let accessor = accessor.ok_or_else(|| source.error("has no <accessor>"))?;
        let numbers: Vec<f64> = list(self.target(accessor, "source")?.1)?;
        let (count, stride) = (whole(accessor, "count", 0)?, whole(accessor, "stride", 3)?.max(3));
        let rows = numbers.get(whole(accessor, "offset", 0)?..).unwrap_or_default().chunks(stride);
        let points: Vec<[f64; 3]> = rows.filter_map(|row| row.first_chunk().copied()).take(count).collect();
        if points.len() == count { Ok(points) } else { Err(accessor.error("counts more vertices than its array has")) }
    }
}

fn add_primitive(faces: &mut Faces, primitive: Element<'_>) -> Result<(), Error> {
    // Each corner has an index for each offset that an input names.
    let offsets: Vec<usize> = primitive.children("input").map(|it| whole(it, "offset", 0)).collect::<Result<_, _>>()?;
    let own = input(primitive, "VERTEX").ok_or_else(|| primitive.error("has no <input> of the VERTEX"))?;
    let (offset, stride) = (whole(own, "offset", 0)?, 1 + offsets.into_iter().max().unwrap_or(0));
    let corners_of = |indices: Element<'_>| -> Result<Vec<u32>, Error> {
        Ok(list::<u32>(indices)?.into_iter().skip(offset).step_by(stride).collect())
    };
    // A polygon with holes is taken whole.
    let lists = primitive.children("p").chain(primitive.children("ph").filter_map(|polygon| polygon.child("p")));
    let lists: Vec<Vec<u32>> = lists.map(corners_of).collect::<Result<_, _>>()?;
    let (all, stated) = (lists.concat(), whole(primitive, "count", 0)?);
    let sizes: Vec<usize> = match primitive.name() {
        "triangles" => vec![3; all.len() / 3],
        "polylist" => primitive
            .child("vcount")
            .map(list::<u32>)
            .transpose()?
            .into_iter()
            .flatten()
            .map(|it| it as usize)
            .collect(),
        _ => lists.iter().map(Vec::len).collect(),
    };
    if sizes.len() < stated || sizes.iter().sum::<usize>() != all.len() {
        return Err(primitive.error("has not as many indices as its faces need"));
    }
    let mut rest = &all[..];
    let added =
        sizes.into_iter().try_for_each(|size| match (primitive.name(), rest.split_off(..size).unwrap_or_default()) {
            ("tristrips", corners) => corners
                .windows(3)
                .zip([[0, 1, 2], [1, 0, 2]].iter().cycle())
                .try_for_each(|(three, order)| faces.add(&order.map(|corner| three[corner]))),
            ("trifans", [hub, rim @ ..]) => rim.windows(2).try_for_each(|edge| faces.add(&[*hub, edge[0], edge[1]])),
            (_, corners) => faces.add(corners),
        });
    added.map_err(|why| primitive.error(format!("is wrong: {why}")))
}

/// What an element of a node does to all that is in the node.
fn transform(element: Element<'_>) -> Result<Matrix4<f64>, Error> {
    if !["matrix", "translate", "scale", "rotate", "lookat", "skew"].contains(&element.name()) {
        return Ok(Matrix4::identity());
    }
    match (element.name(), &list::<f64>(element)?[..]) {
        ("matrix", rows @ &[.., 0.0, 0.0, 0.0, 1.0]) if rows.len() == 16 => Ok(Matrix4::from_row_slice(rows)),
        ("translate", &[x, y, z]) => Ok(Matrix4::new_translation(&Vector3::new(x, y, z))),
        ("scale", &[x, y, z]) => Ok(Matrix4::new_nonuniform_scaling(&Vector3::new(x, y, z))),
        ("rotate", &[_, _, _, 0.0]) => Ok(Matrix4::identity()),
        ("rotate", &[x, y, z, degrees]) => {
            Ok(Rotation3::from_axis_angle(&Unit::new_normalize(Vector3::new(x, y, z)), degrees.to_radians()).into())
        }
        _ => Err(element.error("is no shift, turn, scale or affine matrix that can be read")),
    }
}

fn input<'a>(parent: Element<'a>, semantic: &str) -> Option<Element<'a>> {
    parent.children("input").find(|input| input.attribute("semantic") == Some(semantic))
}

fn whole(element: Element<'_>, attribute: &str, default: usize) -> Result<usize, Error> {
    let parsed =
        element.attribute(attribute).map_or(Ok(default), |text| text.trim().parse::<u32>().map(|it| it as usize));
    parsed.map_err(|_| element.error(format!("needs a whole number as its {attribute}")))
}

fn list<T: FromStr>(element: Element<'_>) -> Result<Vec<T>, Error> {
    let number = |word: &str| {
        word.parse().map_err(|_| element.error(format!("has {}, which is no number of its kind", quoted(word))))
    };
    let texts = element.node.children().filter(|child| child.is_text()).filter_map(|child| child.text());
    texts.flat_map(str::split_whitespace).map(number).collect()
}
