use crate::folder::{Folder, assert_refused};
use crate::gantry::{among, assert_distances, assert_warned, gantry, job};

const TRIANGLE: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";

/// A link with one `shape`, on a joint of this `kind` that has the elements in `more`.
fn link(name: &str, parent: &str, kind: &str, more: &str, shape: &str) -> String {
    format!(
        r#"<link name="{name}"><collision><geometry>{shape}</geometry></collision></link>
        <joint name="{name}" type="{kind}"><parent link="{parent}"/><child link="{name}"/>{more}</joint>"#
    )
}

const POINT: &str = r#"<sphere radius="0"/>"#;
const FLOOR: &str = "obstacles = [{ plane = [0, 0, 1] }]";

fn own_distance(job: &kinetempo_io::Job, position: [f64; 3]) -> Option<f64> {
    job.robot()
        .scene()
        .unwrap()
        .clearance_at(&position)
        .unwrap()
        .from_itself
        .map(|it| (it.distance * 1e6).round() / 1e6)
}

#[test]
fn a_job_states_each_kind_of_solid() {
    let scene = "obstacles = [
        { name = 'table', box = [2, 4, 0.2], xyz = [0, 0, -0.1] },
        { cylinder = { radius = 0.5, length = 2 }, xyz = [10, 0, 0], rpy = [1.5707963267948966, 0, 0] },
        { sphere = 1, xyz = [0, 10, 0] },
        { plane = [0, 2, 0], xyz = [0, -9, 0] } ]";
    let expected = [([0.9, 1.9, 0.3], 0.3), ([10.0, 1.2, 0.0], 0.2), ([10.0, 0.0, 0.9], 0.4), ([0.0, 8.5, 0.0], 0.5)];
    let job = among(&[], scene).unwrap();
    assert_distances(&job, &expected);
    assert_distances(&job, &[([0.0, -8.0, 0.0], 1.0), ([0.0, -20.0, 0.0], 0.0)]);
}

#[test]
fn what_is_carried_is_in_the_tips_frame_whatever_the_tool() {
    let folder = Folder::with(&[("gantry.urdf", &gantry(""))]);
    let scene = format!("{FLOOR}\ncarried = [{{ name = 'part', sphere = 0.1, xyz = [0, 0, -0.3] }}]");
    assert_distances(&job(&folder, "tool = { xyz = [0, 0, -0.25] }", &scene).unwrap(), &[([0.0, 0.0, 1.0], 0.6)]);
    let allowed = job(&folder, "", &format!("{scene}\nallow = [['part', 'obstacle 1']]")).unwrap();
    assert_distances(&allowed, &[([0.0, 0.0, 1.0], 1.0)]);
}

#[test]
fn a_faulty_scene_is_refused_with_the_cause() {
    for (scene, cause) in [
        ("obstacles = [{ box = [1, 1, 1], sphere = 1 }]", "exactly one of"),
        ("obstacles = [{ box = [1, -1, 1] }]", "size of a box"),
        ("obstacles = [{ sphere = 1, scale = 2 }]", "only to a mesh"),
        ("obstacles = [{ sphere = 1, rpy = [0, 0, 90] }]", "looks like degrees"),
        ("obstacles = [{ plane = [0, 0, 0] }]", "normal"),
        ("obstacles = [{ name = 'z', sphere = 1 }]", "two kinds of body have the name `z`"),
        ("carried = [{ plane = [0, 0, 1] }]", "only an obstacle"),
        ("clearance = -1", "zero or more"),
        ("allow = ['z', 'z']", "pairs of names"),
        ("obstacles = [{ name = 'table', sphere = 1 }]\nallow = [['z', 'tabel']]", "did you mean `table`?"),
        ("obstacle = []", "did you mean `obstacles`?"),
    ] {
        assert_refused(among(&[], scene), cause);
    }
    assert_warned(&among(&[], "obstacles = [{ sphere = 1, xyz = [600, 0, 0] }]").unwrap(), "looks like millimetres");
    assert_refused(Folder::with(&[]).job("scene = {}\npath.waypoints = [[0]]"), "needs a [robot]");
    assert_refused(
        Folder::with(&[]).job("robot.model = 'two_link'\nscene = {}\npath.waypoints = [[0, 0]]"),
        "no moving link has a shape",
    );
}

#[test]
fn meshes_are_found_in_packages_and_beside_the_description_and_only_for_a_scene() {
    let hand = |address: &str| {
        let shape = format!(r#"<mesh filename="{address}" scale="2 1 1"/>"#);
        gantry(&link("hand", "z", "fixed", r#"<origin rpy="0 1.5707963267948966 0"/>"#, &shape))
    };
    let folder =
        Folder::with(&[("parts/package.xml", "<package><name>parts</name></package>"), ("parts/hand.obj", TRIANGLE)]);
    for (address, keys) in
        [("parts/hand.obj", ""), ("package://parts/hand.obj", ""), ("package://kit/hand.obj", "packages.kit = 'parts'")]
    {
        folder.write("gantry.urdf", &hand(address));
        assert_distances(&job(&folder, keys, FLOOR).unwrap(), &[([0.0, 0.0, 3.0], 1.0)]);
    }
    for (address, cause) in [
        ("package://no_such_kit/hand.obj", "for the link `hand`, the package `no_such_kit` is not found"),
        ("parts/other.obj", "other.obj is missing"),
    ] {
        folder.write("gantry.urdf", &hand(address));
        assert_refused(job(&folder, "", ""), cause);
        assert!(
            folder
                .job("robot = { file = 'gantry.urdf', tip = 'z' }\npath.waypoints = [[0, 0, 0]]")
                .unwrap()
                .robot()
                .scene()
                .is_none()
        );
    }
    folder.write("gantry.urdf", &gantry(&link("hand", "z", "fixed", "", r#"<ellipsoid a="1"/>"#)));
    assert_refused(job(&folder, "", ""), "cannot be checked");
}

#[test]
fn a_link_with_no_shape_is_told_of() {
    let hose = link("hose", "z", "fixed", "", POINT).replace("collision", "visual");
    assert_warned(
        &job(&Folder::with(&[("gantry.urdf", &gantry(&hose))]), "", "").unwrap(),
        "clearance of `x`, `y`, `hose`",
    );
}

#[test]
fn fingers_are_where_their_joints_are_held() {
    let down = r#"<axis xyz="0 0 -2"/><limit lower="0" upper="0.2"/>"#;
    let mimic = format!(r#"{down}<mimic joint="left" multiplier="2" offset="0.05"/>"#);
    let fingers = link("left", "z", "prismatic", down, POINT) + &link("right", "z", "prismatic", &mimic, POINT);
    let state = "world: {}\nrobot_state: {joint_state: {name: [x, left], position: [7, 0.2]}}";
    let folder = Folder::with(&[("gantry.urdf", &gantry(&fingers)), ("state.yaml", state)]);
    let at = |robot: &str, file: &str, distance: f64| {
        let job = job(&folder, robot, &format!("{FLOOR}\n{file}")).unwrap();
        assert_distances(&job, &[([0.0, 0.0, 1.0], distance)]);
        job
    };
    assert_warned(&at("", "", 0.95), "checked with `left` at 0");
    at("", "file = 'state.yaml'", 0.55);
    at("other_joints.left = 0.1", "file = 'state.yaml'", 0.75);
    assert_warned(&at("other_joints.left = 0.3", "", 0.35), "beyond its range of 0 to 0.2");
    assert_refused(job(&folder, "other_joints.x = 1", ""), "is on the chain");
    assert_refused(job(&folder, "other_joints.lft = 1", ""), "did you mean `left`?");
}

#[test]
fn a_link_off_the_chain_moves_with_the_joint_that_it_mimics() {
    let mimic = r#"<origin xyz="0 0 4"/><axis xyz="0 0 1"/><mimic joint="z" multiplier="-1"/>"#;
    let folder = Folder::with(&[("gantry.urdf", &gantry(&link("weight", "x", "prismatic", mimic, POINT)))]);
    let job = job(&folder, "", FLOOR).unwrap();
    assert_distances(&job, &[([0.0, 0.0, 1.0], 1.0), ([0.0, 0.0, 3.5], 0.5)]);
    assert_eq!(own_distance(&job, [7.0, 3.0, 4.0]), Some(5.0));
}

#[test]
fn an_srdf_says_which_links_are_checked_against_each_other() {
    let folder = Folder::with(&[("gantry.urdf", &gantry(&link("rail", "y", "fixed", "", POINT)))]);
    let with = |srdf: &str| {
        folder.write("a.srdf", &format!("<robot name='gantry'>{srdf}</robot>"));
        job(&folder, "srdf = 'a.srdf'", "").unwrap()
    };
    let off = "<disable_default_collisions link='rail'/>";
    assert_eq!(own_distance(&job(&folder, "", "").unwrap(), [0.0, 0.0, 2.0]), None);
    assert_eq!(own_distance(&with(""), [0.0, 0.0, 2.0]), Some(2.0));
    assert_eq!(own_distance(&with("<disable_collisions link1='z' link2='rail'/>"), [0.0, 0.0, 2.0]), None);
    assert_eq!(own_distance(&with(off), [0.0, 0.0, 2.0]), None);
    assert_eq!(
        own_distance(&with(&format!("{off}<enable_collisions link1='z' link2='rail'/>")), [0.0, 0.0, 2.0]),
        Some(2.0)
    );
    assert_warned(&with("<disable_collisions link1='z' link2='wing'/>"), "`wing`, which the robot does not have");
    assert_refused(job(&folder, "srdf = 'gantry.urdf'", ""), "not the top of an SRDF");
}

fn of_yaml(yaml: &str) -> Result<kinetempo_io::Job, String> {
    among(&[("cell.yaml", yaml), ("plate.obj", TRIANGLE)], "file = 'cell.yaml'")
}

/// The `world` of one ball of radius 1, with `more` fields.
fn ball(more: &str) -> String {
    format!(
        "world: {{collision_objects: [{{id: ball, primitives: [{{type: 2, dimensions: [1]}}], primitive_poses: [{{}}], {more}}}]}}\n"
    )
}

#[test]
fn a_planning_scene_has_each_kind_of_shape() {
    let yaml = r#"
name: cell
world:
  collision_objects:
  - header: {stamp: {sec: 0, nanosec: 0}, frame_id: base}
    pose: {position: {x: 10.0, y: 0.0, z: 0.0}, orientation: {x: 0.0, y: 0.0, z: 0.7071067811865476, w: 0.7071067811865476}}
    id: shelf
    type: {key: '', db: ''}
    primitives:
    - {type: 1, dimensions: [2.0, 0.2, 0.2], polygon: {points: []}}
    - {type: 3, dimensions: [4.0, 0.5]}
    - {type: cone, dimensions: [2.0, 0.5]}
    primitive_poses:
    - {position: [0, 0, 0], orientation: [0, 0, 0, 1]}
    - {position: [10, 0, 0], orientation: [0, 0, 0, 0]}
    - {position: [20, 0, 0], orientation: [0, 0, 0, 1]}
    operation: "\0"
  - id: 7
    meshes:
    - {triangles: [{vertex_indices: [0, 1, 2]}], vertices: [{x: 0, y: 0, z: 0}, {x: 1, y: 0, z: 0}, {x: 0, y: 1, z: 0}]}
    - {resource: plate.obj, dimensions: [3, 3, 3]}
    mesh_poses: [{position: {z: 5}}, {position: {z: 9}}]
    planes: [{coef: [0, 0, 2, 8]}]
    plane_poses: [{}]
  octomap: {octomap: {binary: false, id: '', resolution: 0.0, data: []}}
---
"#;
    let job = of_yaml(yaml).unwrap();
    assert_distances(
        &job,
        &[([10.0, 1.5, 0.0], 0.5), ([10.0, 10.0, 2.25], 0.25), ([10.0, 20.0, 1.5], 0.5), ([10.8, 20.0, -1.0], 0.3)],
    );
    assert_distances(
        &job,
        &[([0.2, 0.2, 5.5], 0.5), ([2.0, 0.5, 9.5], 0.5), ([0.0, 0.0, -3.0], 1.0), ([0.0, 0.0, -6.0], 2.0)],
    );
}

#[test]
fn objects_are_in_their_frames_and_the_arm_where_its_virtual_joint_has_it() {
    let moved = "robot_state: {multi_dof_joint_state: {joint_names: [v], transforms: [{translation: [0, 0, 2], rotation: [0, 0, 1, 0]}]}}\n";
    let table = "fixed_frame_transforms: [{header: {frame_id: table}, child_frame_id: world, transform: {translation: [5, 0, 0]}}]\n";
    for (yaml, center) in [
        (ball("") + moved, [0.0, 0.0, -2.0]),
        (ball("header: {frame_id: /base}") + moved, [0.0; 3]),
        (ball("header: {frame_id: table}") + table, [5.0, 0.0, 0.0]),
        (ball("header: {frame_id: table}") + table + moved, [-5.0, 0.0, -2.0]),
    ] {
        let [x, y, z] = center;
        assert_distances(&of_yaml(&yaml).unwrap(), &[([x + 3.0, y, z], 2.0), ([x, y, z - 2.0], 1.0)]);
    }
}

#[test]
fn attached_objects_padding_and_allowed_pairs_count() {
    let attached = "robot_state: {attached_collision_objects: [{link_name: z, touch_links: [z], object: \
                    {id: rod, pose: {position: [0, 0, -1]}, primitives: [{type: box, dimensions: [0.1, 0.1, 1]}]}}]}\n";
    let matrix = |entries: &str| format!("{attached}allowed_collision_matrix: {{{entries}}}\n");
    let entry =
        |flag: &str| format!("entry_names: [rod, ball], entry_values: [{{enabled: [false, {flag}]}}, [{flag}, false]]");
    let default = "default_entry_names: [rod], default_entry_values: [true]";
    for (more, distance) in [
        (attached.to_owned(), 2.5),
        ("link_padding: [{link_name: z, padding: 0.25}, {link_name: x, padding: 1}]".to_owned(), 3.75),
        (matrix(&entry("true")), 4.0),
        (matrix(&entry("false")), 2.5),
        (matrix(default), 4.0),
        (matrix(&format!("{default}, {}", entry("false"))), 2.5),
    ] {
        assert_distances(&of_yaml(&(ball("") + &more)).unwrap(), &[([0.0, 0.0, 5.0], distance)]);
    }
}

#[test]
fn what_a_planning_scene_has_and_we_cannot_read_is_refused() {
    for (yaml, cause) in [
        ("world: {octomap: {octomap: {data: [1, 2]}}}".to_owned(), "`world.octomap` cannot be read"),
        ("name: cell".to_owned(), "has no `world`"),
        ("world: {collision_object: []}".to_owned(), "did you mean `collision_objects`?"),
        (ball("header: {frame_id: camera}"), "`ball` is given in the frame `camera`"),
        (ball("header: {frame_id: y}").replace("id: y", "id: 'y'"), "which moves"),
        (ball("operation: 1"), "removes or moves"),
        (ball("pose: {orientation: [0, 0, 90, 1]}"), "a quaternion has the length"),
        (ball("").replace("type: 2", "type: 5"), "give the shape as a mesh"),
        (ball("").replace("[{}]", "[]"), "a pose for each of the 1 shapes"),
        (ball("").replace("[1]", "['...']"), "dimensions[0]` must be a finite number"),
        (ball("") + "link_scale: [{link_name: z, scale: 1.1}]", "scales a link"),
    ] {
        assert_refused(of_yaml(&yaml), cause);
    }
    assert_warned(&of_yaml(&(ball("") + "is_diff: true")).unwrap(), "only a change");
}

#[test]
fn a_scene_file_is_read_in_its_old_and_its_new_form() {
    let shapes =
        "2\ncylinder\n0.5 4\n0 0 0\n0 0 0 1\n0 0 0 0\nmesh\n3 1\n0 0 0\n1 0 0\n0 1 0\n0 1 2\n0 0 9\n0 0 0 1\n0 0 0 0\n";
    let old = format!("(noname)+\n* a post\n{shapes}.\n");
    let new = format!("(noname)+\n* a post\n3 0 0\n0 0 0 1\n{shapes}1\ntip\n0 0 0\n0 0 0 1\n.\n");
    for (text, x) in [(old, 0.0), (new, 3.0)] {
        let job = among(&[("cell.scene", &text)], "file = 'cell.scene'").unwrap();
        assert_distances(&job, &[([x + 1.5, 0.0, 1.9], 1.0), ([x, 0.0, 2.5], 0.5), ([x + 0.2, 0.2, 9.5], 0.5)]);
        for length in (0..text.len() - 2).step_by(5) {
            assert_refused(among(&[("cell.scene", &text[..length])], "file = 'cell.scene'"), "cell.scene");
        }
    }
}
