use std::ffi::CStr;
use std::ptr::{null, null_mut};

use crate::Status::*;
use crate::*;

#[track_caller]
fn assert_fails(status: Status, expected: Status, cause: &str) {
    // SAFETY: the message is text that lives until the next failure.
    let message = unsafe { CStr::from_ptr(kinetempo_last_error()) }.to_str().unwrap();
    assert!(status == expected && message.contains(cause), "{status:?}: {message}");
}

/// One joint with a velocity of 1 and an acceleration of 2.
struct Setup(Box<Robot>, Box<Limits>, Box<Options>);

/// The handle that `make` gives.
fn boxed<T>(make: impl FnOnce(Option<&mut *mut T>) -> Status) -> Box<T> {
    let mut handle = null_mut();
    assert_eq!(make(Some(&mut handle)), KINETEMPO_OK);
    // SAFETY: handles are boxes.
    unsafe { Box::from_raw(handle) }
}

impl Setup {
    fn new() -> Self {
        let robot = boxed(|out| kinetempo_robot_with_joints(1, out));
        let mut limits = boxed(|out| kinetempo_limits_new(Some(&robot), out));
        for (quantity, value) in [(c"velocity", 1.0), (c"acceleration", 2.0)] {
            // SAFETY: here and below, each pointer is null or to a live value of the stated length.
            assert_eq!(unsafe { kinetempo_limits_set(Some(&mut limits), quantity.as_ptr(), &value, 1) }, KINETEMPO_OK);
        }
        Self(robot, limits, boxed(|out| kinetempo_options_new(out)))
    }

    fn plan(&self, waypoints: *const f64, count: usize, out: Option<&mut *mut Motion>) -> Status {
        unsafe { kinetempo_plan(Some(&self.0), Some(&self.1), Some(&self.2), waypoints, count, out) }
    }
}

fn sample(motion: &Motion, time: f64) -> [f64; 3] {
    let [mut q, mut v, mut a] = [0.0; 3];
    assert_eq!(unsafe { kinetempo_motion_sample(Some(motion), time, &mut q, &mut v, &mut a, 1) }, KINETEMPO_OK);
    [q, v, a]
}

fn duration(motion: &Motion) -> f64 {
    let mut seconds = 0.0;
    assert_eq!(kinetempo_motion_duration(Some(motion), Some(&mut seconds)), KINETEMPO_OK);
    seconds
}

#[test]
fn the_header_is_the_generated_one() {
    let (folder, mut header) = (std::path::Path::new(env!("CARGO_MANIFEST_DIR")), Vec::new());
    let builder = cbindgen::Builder::new().with_config(cbindgen::Config::from_root_or_default(folder));
    builder.with_src(folder.join("src/lib.rs")).generate().unwrap().write(&mut header);
    let file = folder.join("include/kinetempo.h");
    if std::env::var_os("UPDATE_HEADER").is_some() {
        std::fs::write(&file, &header).unwrap();
    }
    assert!(std::fs::read(file).unwrap() == header, "run this test with UPDATE_HEADER=1");
}

#[test]
fn a_trapezoid_is_planned_and_sampled_without_allocating() {
    let motion = boxed(|out| Setup::new().plan([0.0, 2.0].as_ptr(), 2, out));
    assert!((duration(&motion) - 2.5).abs() < 1e-3);
    let mut state = [0.0; 3];
    assert_eq!(allocation_counter::measure(|| state = sample(&motion, 0.25)).count_total, 0);
    assert!(state.iter().zip([0.0625, 0.5, 2.0]).all(|(is, exact)| (is - exact).abs() < 1e-3), "{state:?}");
}

#[test]
fn a_moving_start_and_changes_under_way_take_their_closed_forms() {
    let mut setup = Setup::new();
    assert_eq!(unsafe { kinetempo_options_set_shape(Some(&mut setup.2), c"free".as_ptr(), 0.0) }, KINETEMPO_OK);
    assert_eq!(unsafe { kinetempo_options_set_start(Some(&mut setup.2), &1.0, &0.0, 1) }, KINETEMPO_OK);
    let motion = boxed(|out| setup.plan([0.0, 4.0].as_ptr(), 2, out));
    assert!((duration(&motion) - 4.25).abs() < 1e-3);
    let stopped = boxed(|out| kinetempo_motion_stop_at(Some(&motion), 1.0, out));
    assert!((duration(&stopped) - 1.5).abs() < 0.01);
    let back = boxed(|out| unsafe { kinetempo_motion_change_waypoints_at(Some(&motion), 1.0, &0.0, 1, out) });
    assert!(sample(&back, 100.0)[0].abs() < 1e-9 && (duration(&back) - 3.25).abs() < 0.01);
}

#[test]
fn a_check_finds_the_peak_between_two_points() {
    let setup = Setup::new();
    // From rest to rest over 1 rad, a cubic's acceleration peaks at 6/T².
    let check = |seconds: f64, count: usize| unsafe {
        let (times, positions, velocities) = ([0.0, seconds], [0.0, 1.0], [0.0; 2]);
        let (robot, limits, options) = (Some(&*setup.0), Some(&*setup.1), Some(&*setup.2));
        kinetempo_check(
            robot,
            limits,
            options,
            times.as_ptr(),
            2,
            positions.as_ptr(),
            velocities.as_ptr(),
            count,
            null(),
            0,
        )
    };
    assert_eq!(check(1.74, 2), KINETEMPO_OK);
    assert_fails(check(1.73, 2), KINETEMPO_IMPOSSIBLE, "acceleration of joint_1");
    assert_fails(check(1.74, 1), KINETEMPO_BAD_INPUT, "1 positions");
    assert_fails(check(f64::NAN, 2), KINETEMPO_BAD_INPUT, "not finite");
}

#[test]
fn null_pointers_and_wrong_lengths_are_errors() {
    let (mut setup, mut out, mut room) = (Setup::new(), std::ptr::dangling_mut(), [7.0; 2]);
    assert_fails(setup.plan(null(), 2, Some(&mut out)), KINETEMPO_BAD_INPUT, "`waypoints` is null");
    assert!(out.is_null());
    assert_fails(setup.plan(&0.0, 1, None), KINETEMPO_BAD_INPUT, "`out` is null");
    for count in [0, usize::MAX] {
        assert_fails(setup.plan(&0.0, count, Some(&mut out)), KINETEMPO_BAD_INPUT, "must have from 1 to");
    }
    assert_fails(setup.plan(&f64::NAN, 1, Some(&mut out)), KINETEMPO_BAD_INPUT, "waypoint 1");
    let motion = boxed(|out| setup.plan(&0.0, 1, out));
    unsafe {
        let at = room.as_mut_ptr();
        assert_fails(kinetempo_motion_sample(Some(&motion), 0.0, at, at, at, 2), KINETEMPO_BAD_INPUT, "1 joints");
        assert_fails(
            kinetempo_motion_sample(Some(&motion), 0.0, at, at, null_mut(), 1),
            KINETEMPO_BAD_INPUT,
            "is null",
        );
        assert_fails(kinetempo_motion_sample(None, 0.0, at, at, at, 1), KINETEMPO_BAD_INPUT, "`motion` is null");
        assert_fails(
            kinetempo_limits_set(Some(&mut setup.1), c"speed".as_ptr(), at, 1),
            KINETEMPO_BAD_INPUT,
            "velocity",
        );
        assert_fails(kinetempo_limits_set(Some(&mut setup.1), c"jerk".as_ptr(), at, 2), KINETEMPO_BAD_INPUT, "2");
        assert_fails(kinetempo_plan_job(null(), Some(&mut out)), KINETEMPO_BAD_INPUT, "`file` is null");
        kinetempo_motion_free(null_mut());
    }
    assert_eq!(room, [7.0; 2]);
}

#[test]
fn a_panic_does_not_cross_the_boundary() {
    assert_fails(boundary::guarded(|| panic!("on purpose")), KINETEMPO_INTERNAL_ERROR, "bug");
}

#[test]
fn new_limits_tell_from_when_they_hold() {
    let mut setup = Setup::new();
    let motion = boxed(|out| setup.plan([0.0, 9.0].as_ptr(), 2, out));
    assert_eq!(unsafe { kinetempo_limits_set(Some(&mut setup.1), c"velocity".as_ptr(), &0.5, 1) }, KINETEMPO_OK);
    let slower = boxed(|out| kinetempo_motion_change_limits_at(Some(&motion), 2.0, Some(&setup.1), out));
    let mut since = 0.0;
    assert_eq!(kinetempo_motion_limits_hold_from(Some(&slower), Some(&mut since)), KINETEMPO_OK);
    assert!((2.249..2.26).contains(&since) && sample(&slower, since)[1] <= 0.5, "{since}");
}

#[test]
fn a_scene_is_built_measured_and_kept_clear_of() {
    let urdf =
        cr#"<robot name="r"><link name="base"/><link name="ball"><collision><geometry><sphere radius="0.1"/></geometry>
        </collision></link><joint name="x" type="prismatic"><parent link="base"/><child link="ball"/>
        <limit lower="-9" upper="9" velocity="1" acceleration="2"/></joint></robot>"#;
    let mut robot = boxed(|out| unsafe { kinetempo_robot_from_string(urdf.as_ptr(), c"".as_ptr(), out) });
    let mut scene = boxed(|out| unsafe { kinetempo_scene_new(Some(&robot), c"".as_ptr(), out) });
    let at = |x: f64| [x, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0];
    let mut add = |name: &CStr, shape: &CStr, sizes: &[f64], pose: [f64; 7]| unsafe {
        kinetempo_scene_add_obstacle(
            Some(&mut scene),
            name.as_ptr(),
            shape.as_ptr(),
            sizes.as_ptr(),
            sizes.len(),
            pose.as_ptr(),
            7,
        )
    };
    assert_eq!(add(c"crate", c"box", &[1.0; 3], at(3.0)), KINETEMPO_OK);
    assert_eq!(add(c"plate", c"mesh", &[0.0, -1.0, -1.0, 0.0, 1.0, -1.0, 0.0, 0.0, 1.0], at(-1.0)), KINETEMPO_OK);
    assert_fails(add(c"post", c"cylinder", &[1.0], at(0.0)), KINETEMPO_BAD_INPUT, "cylinder with 2");
    assert_fails(add(c"post", c"sphere", &[1.0], [0.0; 7]), KINETEMPO_BAD_INPUT, "quaternion");
    assert_fails(add(c"ball", c"sphere", &[1.0], at(0.0)), KINETEMPO_BAD_INPUT, "the name `ball`");
    let status = unsafe {
        kinetempo_scene_add_carried(
            Some(&mut scene),
            c"part".as_ptr(),
            c"sphere".as_ptr(),
            &0.1,
            1,
            at(0.2).as_ptr(),
            7,
        )
    };
    assert_eq!((status, kinetempo_scene_set_clearance(Some(&mut scene), 0.05, 0.0)), (KINETEMPO_OK, KINETEMPO_OK));

    let [mut around, mut own] = [0.0; 2];
    assert_eq!(
        unsafe { kinetempo_scene_clearance_at(Some(&scene), &0.0, 1, Some(&mut around), Some(&mut own)) },
        KINETEMPO_OK
    );
    assert!((around - 0.9).abs() < 1e-8 && own == f64::INFINITY, "{around} and {own}");

    assert_eq!(kinetempo_robot_set_scene(Some(&mut robot), Some(&scene)), KINETEMPO_OK);
    let limits = boxed(|out| kinetempo_limits_new(Some(&robot), out));
    let setup = Setup(robot, limits, boxed(|out| kinetempo_options_new(out)));
    let motion = boxed(|out| setup.plan([0.0, 2.0].as_ptr(), 2, out));
    assert_eq!(kinetempo_motion_clearance(Some(&motion), Some(&mut around), Some(&mut own)), KINETEMPO_OK);
    assert!((0.195..=0.2).contains(&around), "{around}");
    assert_fails(
        setup.plan([0.0, 2.18].as_ptr(), 2, Some(&mut null_mut())),
        KINETEMPO_IMPOSSIBLE,
        "`part` comes nearer to `crate`",
    );
}
