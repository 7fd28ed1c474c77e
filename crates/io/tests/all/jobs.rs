use kinetempo_io::{Job, Route};
use kinetempo_trajectory::Quantity;

use crate::robots;

#[test]
fn the_job_overrides_the_limits_file_which_overrides_the_robot() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("limits.yaml"), robots::LIMITS).unwrap();
    let text =
        "robot.model = 'two_link'\nlimits = { file = 'limits.yaml', velocity = [1, inf] }\npath.waypoints = [[0, 0]]";
    let job = Job::parse(text, folder.path().join("job.toml")).unwrap();
    let upper = |quantity, joint| job.limits().range(quantity, joint).upper();
    assert_eq!([upper(Quantity::Velocity, 0), upper(Quantity::Torque, 0), upper(Quantity::Torque, 1)], [1.0, 9.0, 2.0]);
    assert!(job.warnings().concat().contains("default_scaling = true"));
}

#[test]
fn a_faulty_job_is_refused_with_its_key_and_a_remedy() {
    let faults = [
        ("limits.velocty = 1\npath.waypoints = [[0]]", "did you mean `velocity`"),
        ("limits.velocity = nan\npath.waypoints = [[0]]", "`limits.velocity`"),
        ("limits.velocity = -1\npath.waypoints = [[0]]", "`limits.velocity`"),
        ("limits.torque = 1\npath.waypoints = [[0]]", "needs the robot's inertias"),
        ("path = { waypoints = [[0]], max_deviation = 0.1 }", "applies only to shape"),
        ("robot.model = 'two_link'\npath.waypoints = [[0, 0], [90, 45]]\nlimits.position = 3\nformat = 2", "upgrade"),
        ("limits.velocity = 1", "needs a [path]"),
    ];
    for (text, message) in faults {
        let error = Job::parse(text, "job.toml").unwrap_err().to_string();
        assert!(error.starts_with("job.toml") && error.contains(message), "{error}");
    }
}

#[test]
fn values_that_look_like_degrees_are_called_so() {
    let outcome = Job::parse("robot.model = 'two_link'\npath.waypoints = [[0, 0], [90, 45]]", "job.toml");
    assert!(outcome.map_or_else(|error| error.to_string(), |job| job.warnings().concat()).contains("degrees"));
}

#[test]
fn poses_are_read_in_millimetres_with_their_moves() {
    let text = "robot.model = 'two_link'
        path = { poses = [[500, 0, 0], [0, 500, 0], [-500, 0, 0]], moves = ['arc'], length_unit = 'mm', start = [1, -2] }";
    let job = Job::parse(text, "job.toml").unwrap();
    let Some(Route::Tool(route)) = job.route() else { panic!("the job has poses") };
    assert!((route.path.length() - std::f64::consts::FRAC_PI_2).abs() < 1e-12 && !route.with_orientation);
}

#[cfg(feature = "xacro")]
mod xacro {
    use super::*;

    fn job(expression: &str, keys: &str) -> Result<Job, String> {
        let folder = tempfile::tempdir().unwrap();
        let write = |name: &str, text: String| std::fs::write(folder.path().join(name), text).unwrap();
        let wrapped =
            |body: &str| format!(r#"<robot name="r" xmlns:xacro="http://www.ros.org/wiki/xacro">{body}</robot>"#);
        std::fs::create_dir(folder.path().join("elsewhere")).unwrap();
        write("elsewhere/speeds.yaml", "top: !degrees 180\n".to_owned());
        write(
            "elsewhere/parts.xacro",
            wrapped(&format!(
                r#"<xacro:property name="speeds" value="${{xacro.load_yaml('$(find parts)/speeds.yaml')}}"/>
            <xacro:macro name="axle" params="name"><link name="base"/><link name="arm"/>
            <joint name="${{name}}" type="continuous"><parent link="base"/><child link="arm"/>
            <limit velocity="${{{expression}}}"/></joint></xacro:macro>"#
            )),
        );
        write(
            "arm.urdf.xacro",
            wrapped(
                r#"<xacro:arg name="name" default="a"/><xacro:include filename="$(find parts)/parts.xacro"/><xacro:axle name="$(arg name)"/>"#,
            ),
        );
        let text = format!("path.waypoints = [[0]]\n[robot]\nfile = 'arm.urdf.xacro'\n{keys}");
        Job::parse(&text, folder.path().join("job.toml")).map_err(|error| error.to_string())
    }

    #[test]
    fn xacro_takes_packages_arguments_and_degrees() {
        let job = job("speeds['top'] - 2**0", "packages.parts = 'elsewhere'\narguments.name = 'waist'").unwrap();
        assert_eq!(job.limits().axes()[0].name(), "waist");
        assert!((job.limits().range(Quantity::Velocity, 0).upper() - (std::f64::consts::PI - 1.0)).abs() < 1e-9);
    }

    #[test]
    fn the_warnings_of_xacro_reach_the_robot() {
        let job = job("xacro.warning('worn') or 1", "packages.parts = 'elsewhere'").unwrap();
        assert!(job.robot().warnings()[0].contains("worn"));
    }

    #[test]
    fn a_missing_package_is_refused() {
        assert!(job("1", "").unwrap_err().contains("`parts` is not found"));
    }
}
