use crate::folder::{Folder, assert_refused};
use crate::gantry::{among, assert_distances, assert_warned, gantry, job};

/// The faces of the tetrahedron between the origin and the three unit points.
const TETRAHEDRON: [[[f32; 3]; 3]; 4] = {
    let [o, x, y, z] = [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    [[o, y, x], [o, x, z], [o, z, y], [x, y, z]]
};
const AROUND_IT: &[([f64; 3], f64)] = &[([3.0, 0.0, 0.0], 2.0), ([0.2, 0.2, -0.5], 0.5), ([0.2, 0.2, 0.2], 0.0)];

fn text_stl() -> String {
    let facet = |corners: &[[f32; 3]; 3]| {
        let vertices: String = corners.iter().map(|[x, y, z]| format!("  vertex {x:e} {y} {z}\n")).collect();
        format!("facet normal 0 0 0\n outer loop\n{vertices} endloop\nendfacet\n")
    };
    format!("solid a part\n{}endsolid a part\n", TETRAHEDRON.iter().map(facet).collect::<String>())
}

/// Its title starts as that of a text file does.
fn binary_stl(triangles: &[[[f32; 3]; 3]]) -> Vec<u8> {
    let mut bytes = [format!("{:80}", "solid part").as_bytes(), &(triangles.len() as u32).to_le_bytes()].concat();
    for triangle in triangles {
        bytes.extend(
            [0; 12].into_iter().chain(triangle.as_flattened().iter().flat_map(|it| it.to_le_bytes())).chain([0; 2]),
        );
    }
    bytes
}

fn read(name: &str, content: impl AsRef<[u8]>, more: &str) -> Result<kinetempo_io::Job, String> {
    let folder = Folder::with(&[("gantry.urdf", &gantry(""))]);
    std::fs::write(folder.write(name, ""), content).unwrap();
    job(&folder, "", &format!("obstacles = [{{ mesh = '{name}'{more} }}]"))
}

fn collada(asset: &str, primitive: &str, nodes: &str) -> String {
    format!(
        r##"<?xml version="1.0"?><COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema"><asset>{asset}</asset>
        <library_geometries><geometry id="g"><mesh>
          <source id="s"><float_array id="a" count="12">0 0 0 1 0 0 0 1 0 0 0 1</float_array>
            <technique_common><accessor source="#a" count="4" stride="3"/></technique_common></source>
          <vertices id="v"><input semantic="POSITION" source="#s"/></vertices>{primitive}
        </mesh></geometry></library_geometries>
        <library_nodes><node id="shared"><instance_geometry url="#g"/></node></library_nodes>
        <library_visual_scenes><visual_scene id="scene">{nodes}</visual_scene></library_visual_scenes>
        <scene><instance_visual_scene url="#scene"/></scene></COLLADA>"##
    )
}

const VERTEX: &str = r##"<input semantic="VERTEX" source="#v" offset="0"/>"##;
const INSTANCE: &str = r##"<node><instance_geometry url="#g"/></node>"##;

fn triangles() -> String {
    format!(r#"<triangles count="4">{VERTEX}<p>0 2 1 0 1 3 0 3 2 1 2 3</p></triangles>"#)
}

#[test]
fn each_format_gives_the_same_solid() {
    let obj = "# a part\nmtllib a.mtl\nv 0 0 0\nv 1 0 0 1\nv 0 1 0 0.5 0.5 0.5\nv 0 0 \\\n1\nvn 0 0 1\ng all\n\
               f 1 3 2\nf 1/1 2/1 4/1\nf 1//1 4//1 3//1\nf -3 -2 -1 # the last";
    assert_distances(&read("a.stl", text_stl(), "").unwrap(), AROUND_IT);
    assert_distances(&read("a.STL", text_stl().to_uppercase().replace('\n', "\r\n"), "").unwrap(), AROUND_IT);
    assert_distances(&read("a.stl", binary_stl(&TETRAHEDRON), "").unwrap(), AROUND_IT);
    assert_distances(&read("a.obj", obj, "").unwrap(), AROUND_IT);
    let with_normals =
        r##"<input semantic="NORMAL" source="#s" offset="0"/><input semantic="VERTEX" source="#v" offset="1"/>"##;
    for primitive in [
        triangles(),
        format!(
            "<polylist>{with_normals}<vcount>3 3 3 3</vcount><p>9 0 9 2 9 1 9 0 9 1 9 3 9 0 9 3 9 2 9 1 9 2 9 3</p></polylist>"
        ),
        format!("<polygons>{VERTEX}<p>0 2 1</p><p>0 1 3</p><p>0 3 2</p><ph><p>1 2 3</p></ph></polygons>"),
        format!("<tristrips>{VERTEX}<p>0 1 2 3 0 1</p></tristrips>"),
        format!("<trifans>{VERTEX}<p>0 2 1 3 2</p><p>1 2 3</p></trifans>"),
    ] {
        assert_distances(
            &read("a.dae", collada("<up_axis>Y_UP</up_axis>", &primitive, INSTANCE), "").unwrap(),
            AROUND_IT,
        );
    }
}

#[test]
fn a_mesh_is_scaled_and_then_placed() {
    let job =
        read("a.stl", text_stl(), ", scale = [-2, 1, 1], xyz = [0, 0, 5], rpy = [0, 0, 1.5707963267948966]").unwrap();
    assert_distances(&job, &[([0.0, -3.0, 5.0], 1.0), ([-0.1, -0.1, 5.1], 0.0)]);
    assert_warned(&read("a.stl", text_stl(), ", scale = 0.001").unwrap(), "is 0.0010 m long");
    assert_warned(&read("a.stl", text_stl(), ", scale = 400").unwrap(), "needs a scale of 0.001");
}

#[test]
fn each_instance_of_a_collada_geometry_is_where_its_nodes_put_it() {
    // In decimetres. The second is stretched along x, turned to y, and then moved with its parent.
    let nodes = format!(
        r##"{INSTANCE}<node><matrix>1 0 0 50 0 1 0 0 0 0 1 0 0 0 0 1</matrix>
        <node><translate>0 0 20</translate><rotate>0 0 1 90</rotate><scale>10 1 1</scale><instance_node url="#shared"/></node></node>"##
    );
    let job = read("a.dae", collada(r#"<unit meter="0.1"/>"#, &triangles(), &nodes), "").unwrap();
    assert_distances(&job, &[([0.6, 0.0, 0.0], 0.5), ([5.0, 1.25, 2.0], 0.25)]);
}

#[test]
fn a_concave_polygon_keeps_its_notch() {
    // An L, from a corner that does not see all of it.
    let job = read("a.obj", "v 2 0 0\nv 2 1 0\nv 1 1 0\nv 1 2 0\nv 0 2 0\nv 0 0 0\nf 1 2 3 4 5 6\n", "").unwrap();
    assert_distances(
        &job,
        &[([1.2, 1.3, 0.0], 0.2), ([0.5, 1.9, 0.1], 0.1), ([1.9, 0.5, 0.1], 0.1), ([0.2, 0.2, 0.1], 0.1)],
    );
}

#[test]
fn no_mesh_that_is_cut_short_is_read_in_part() {
    let whole = [
        ("a.stl", binary_stl(&TETRAHEDRON)),
        ("a.stl", text_stl().into()),
        ("a.dae", collada("", &triangles(), INSTANCE).into()),
    ];
    for (name, bytes) in whole {
        // The name after `endsolid` may be lost.
        for length in (0..bytes.len() - 9).step_by(7) {
            assert_refused(read(name, &bytes[..length], ""), name);
        }
    }
    assert_refused(read("a.stl", &binary_stl(&TETRAHEDRON)[..234], ""), "states 4 triangles, but holds 3");
}

#[test]
fn a_faulty_mesh_is_refused_with_the_cause() {
    let mut broken = TETRAHEDRON;
    broken[2][1][0] = f32::NAN;
    let looped = r##"<node id="n"><instance_node url="#n"/></node>"##;
    let doubling: String = (0..40)
        .map(|level| {
            format!(
                r##"<node id="n{level}"><instance_node url="#n{0}"/><instance_node url="#n{0}"/></node>"##,
                level + 1
            )
        })
        .collect();
    for (name, content, cause) in [
        ("a.stl", binary_stl(&broken), "triangle 3 of the mesh"),
        ("a.stl", binary_stl(&[]), "has no triangle"),
        ("a.obj", Vec::new(), "has no triangle"),
        ("a.stl", text_stl().replacen("1e0", "nan", 1).into(), "a.stl:6: a vertex needs three finite numbers"),
        ("a.obj", "v 0 0 0\nf 1 2 3".into(), "a.obj:2: a face has a corner that is no vertex"),
        ("a.obj", "v 0,5 0 0".into(), "decimal points"),
        ("a.obj", "surf 0 1 0 1 1 2 3 4".into(), "`surf` is not read"),
        ("a.dae", collada("", &triangles().replace("2 3<", "2 4<"), INSTANCE).into(), "a corner that is no vertex"),
        ("a.dae", collada("", &triangles().replace(" 1 2 3<", "<"), INSTANCE).into(), "not as many indices"),
        ("a.dae", collada("", &triangles(), looped).into(), "an instance of itself"),
        ("a.dae", collada("", &triangles(), &(doubling + r#"<node id="n40"/>"#)).into(), "too large"),
        ("a.dae", collada("", &triangles(), r#"<node><instance_controller url="x"/></node>"#).into(), "skinned"),
        ("a.ply", "ply".into(), "must be an .stl, .obj or .dae"),
    ] {
        assert_refused(read(name, content, ""), cause);
    }
    assert_refused(among(&[], "obstacles = [{ mesh = 'none.stl' }]"), "none.stl: cannot read it");
}
