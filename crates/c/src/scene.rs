//! Scenes: an arm's shape, what it carries, and the obstacles around it.

use std::ffi::{CString, c_char};

use kinetempo::Solid;
use kinetempo::geometry::Clearance;
use kinetempo::nalgebra::{Isometry3, UnitQuaternion};

use crate::Robot;
use crate::boundary::{Outcome, Status, bad_input, c_text, free, given, guarded, made, numbers, text, told};

/// An arm's shape, what it carries, the obstacles around it, and how far they must stay apart.
pub struct Scene {
    scene: kinetempo::Scene,
    warnings: CString,
}

/// Reads the shapes of the robot's links from its URDF, and the obstacles from `file`: a MoveIt PlanningScene in YAML, or a
/// `.scene` file. With "", there are none yet; or, if the robot is in a scene, the new one is a copy of that.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kinetempo_scene_new(
    robot: Option<&Robot>,
    file: *const c_char,
    out: Option<&mut *mut Scene>,
) -> Status {
    made(out, || {
        // SAFETY: the crate's contract.
        let (robot, file) = (&given(robot, "robot")?.robot, unsafe { text(file, "file")? });
        let scene = match (robot.scene(), file) {
            (Some(scene), "") => scene.clone(),
            (Some(_), _) => {
                return Err(bad_input("the robot is in a scene already, whose obstacles `file` would drop"));
            }
            (None, _) => robot.read_scene((!file.is_empty()).then(|| std::path::Path::new(file)))?,
        };
        Ok(Scene { warnings: c_text(&scene.warnings().join("\n")), scene })
    })
}

/// Adds a solid that stands still to the body `name`. `pose` has 7 numbers, in the root frame: x, y, z, qx, qy, qz and qw.
///
/// The `shape` and its `count` `sizes` are "box" with 3 edges, "cylinder" with its radius and length, "sphere" with its
/// radius, "plane" with the normal behind which all is solid, or "mesh" with 9 coordinates for each triangle.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kinetempo_scene_add_obstacle(
    scene: Option<&mut Scene>,
    name: *const c_char,
    shape: *const c_char,
    sizes: *const f64,
    count: usize,
    pose: *const f64,
    pose_count: usize,
) -> Status {
    // SAFETY: the crate's contract.
    unsafe { add(scene, false, [name, shape], [(sizes, count), (pose, pose_count)]) }
}

/// The same for a solid that the tool carries. Its `pose` is in the tip's frame.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kinetempo_scene_add_carried(
    scene: Option<&mut Scene>,
    name: *const c_char,
    shape: *const c_char,
    sizes: *const f64,
    count: usize,
    pose: *const f64,
    pose_count: usize,
) -> Status {
    // SAFETY: the crate's contract.
    unsafe { add(scene, true, [name, shape], [(sizes, count), (pose, pose_count)]) }
}

unsafe fn add(
    scene: Option<&mut Scene>,
    is_carried: bool,
    [name, shape]: [*const c_char; 2],
    [sizes, pose]: [(*const f64, usize); 2],
) -> Status {
    guarded(|| {
        // SAFETY: the crate's contract.
        let (name, shape, sizes, pose) = unsafe {
            (
                text(name, "name")?,
                text(shape, "shape")?,
                numbers(sizes.0, sizes.1, "sizes")?,
                numbers(pose.0, pose.1, "pose")?,
            )
        };
        let &[x, y, z, qx, qy, qz, qw] = pose else { return Err(bad_input("`pose` must have 7 numbers")) };
        let pose = Isometry3::from_parts([x, y, z].into(), UnitQuaternion::new_normalize([qx, qy, qz, qw].into()));
        Ok(given(scene, "scene")?.scene.add(name, is_carried, solid(shape, sizes)?.at(pose)?)?)
    })
}

fn solid(shape: &str, sizes: &[f64]) -> Outcome<Solid> {
    Ok(match (shape, sizes) {
        ("box", &[x, y, z]) => Solid::cuboid([x, y, z]),
        ("cylinder", &[radius, length]) => Solid::cylinder(radius, length),
        ("sphere", &[radius]) => Solid::sphere(radius),
        ("plane", &[x, y, z]) => Solid::plane([x, y, z]),
        ("mesh", _) if sizes.len().is_multiple_of(9) => {
            let triangles = (0..sizes.len() as u32 / 9).map(|index| [0, 1, 2].map(|corner| 3 * index + corner));
            Solid::mesh(sizes.as_chunks().0, &Vec::from_iter(triangles))
        }
        _ => Err(bad_input(
            "the shapes are box with 3 sizes, cylinder with 2, sphere with 1, plane with 3, and mesh with 9 for each triangle",
        ))?,
    }?)
}

/// Sets how far the arm must stay from the obstacles, and from itself, in metres. Both are 0 at first.
#[unsafe(no_mangle)]
pub extern "C" fn kinetempo_scene_set_clearance(
    scene: Option<&mut Scene>,
    from_obstacles: f64,
    from_itself: f64,
) -> Status {
    guarded(|| {
        let scene = &mut given(scene, "scene")?.scene;
        *scene = scene.clone().with_clearance(from_obstacles)?.with_self_clearance(from_itself)?;
        Ok(())
    })
}

/// Lets the two bodies with these names touch.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kinetempo_scene_allow(
    scene: Option<&mut Scene>,
    first: *const c_char,
    second: *const c_char,
) -> Status {
    guarded(|| {
        // SAFETY: the crate's contract.
        let (first, second) = unsafe { (text(first, "first")?, text(second, "second")?) };
        Ok(given(scene, "scene")?.scene.allow(first, second)?)
    })
}

/// The arm's distance from the obstacles and from itself at `position`, in metres. It is 0 for a contact, and infinite
/// where nothing is checked.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kinetempo_scene_clearance_at(
    scene: Option<&Scene>,
    position: *const f64,
    count: usize,
    from_obstacles: Option<&mut f64>,
    from_itself: Option<&mut f64>,
) -> Status {
    guarded(|| {
        // SAFETY: the crate's contract.
        let position = unsafe { numbers(position, count, "position")? };
        tell(&given(scene, "scene")?.scene.clearance_at(position)?, from_obstacles, from_itself)
    })
}

pub(crate) fn tell(clearance: &Clearance, from_obstacles: Option<&mut f64>, from_itself: Option<&mut f64>) -> Outcome {
    let outs = (given(from_obstacles, "from_obstacles")?, given(from_itself, "from_itself")?);
    [*outs.0, *outs.1] = [&clearance.from_obstacles, &clearance.from_itself]
        .map(|it| it.as_ref().map_or(f64::INFINITY, |it| it.distance));
    Ok(())
}

/// What was doubtful in the files, such as a link with no shape, one thing to a line, or "". It lives as long as the scene.
#[unsafe(no_mangle)]
pub extern "C" fn kinetempo_scene_warnings(scene: Option<&Scene>, out: Option<&mut *const c_char>) -> Status {
    told(out, || Ok(given(scene, "scene")?.warnings.as_ptr()))
}

/// Puts the robot in the scene as that is now. Each of its plans and checks then proves the clearance too.
#[unsafe(no_mangle)]
pub extern "C" fn kinetempo_robot_set_scene(robot: Option<&mut Robot>, scene: Option<&Scene>) -> Status {
    guarded(|| {
        let robot = &mut given(robot, "robot")?.robot;
        *robot = robot.clone().with_scene(given(scene, "scene")?.scene.clone())?;
        Ok(())
    })
}

/// Frees a scene, or does nothing for null. A robot that was put in it stays there.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kinetempo_scene_free(scene: *mut Scene) {
    // SAFETY: the crate's contract.
    unsafe { free(scene) }
}
