use crate::command::Folder;

/// Two joints about the y axis, with more text in the second and in its link.
fn arm(limit: &str, joint: &str, link: &str) -> String {
    format!(
        r#"<robot name="r"><link name="a"/><link name="b"/><link name="c">{link}</link>
        <joint name="j" type="revolute"><parent link="a"/><child link="b"/><axis xyz="0 1 0"/><limit {limit}/></joint>
        <joint name="k" type="revolute"><parent link="b"/><child link="c"/><axis xyz="0 1 0"/>{joint}</joint></robot>"#
    )
}

const MIMIC: &str = r#"<limit lower="1" upper="1.5" velocity="0.5"/><mimic joint="j" multiplier="-2" offset="0.5"/>"#;

/// The job that `init` writes, which must plan.
fn job_for(urdf: &str, warning: &str) -> String {
    let folder = Folder::with(&[("arm.urdf", urdf)]);
    folder.run(&["init", "arm.urdf", "-o", "job.toml"]).expect(0, warning);
    folder.run(&["plan", "job.toml"]).expect(0, "");
    folder.read("job.toml")
}

#[test]
fn the_example_keeps_a_mimic_joint_in_its_range() {
    // The leader can use -0.5 to -0.25.
    let job = job_for(&arm(r#"lower="-3" upper="3" velocity="2""#, MIMIC, ""), "");
    assert!(job.contains("[-0.4],\n  [-0.35],"), "{job}");
}

#[test]
fn the_example_is_where_the_arm_can_hold_itself_or_else_says_that_it_cannot() {
    let weight = r#"<inertial><origin xyz="1 0 0"/><mass value="1"/><inertia ixx="1" iyy="1" izz="1"/></inertial>"#;
    let weak = |range: &str| {
        let limit = format!(r#"{range} velocity="2" effort="7""#);
        arm(&limit, &format!("<limit {limit}/>"), weight)
    };
    assert!(job_for(&weak(r#"lower="-2" upper="2""#), "").contains("# torque = [7.0, 7.0]"));
    assert!(job_for(&weak(r#"lower="-0.1" upper="0.1""#), "no torque limits").contains("\ntorque = inf  # NOT"));
}

#[test]
fn the_job_leaves_a_finger_out() {
    let job = job_for(&arm(r#"lower="-3" upper="3""#, "", "").replace(r#""k""#, r#""finger""#), "");
    assert!(job.contains("\ntip = \"b\"") && job.contains("# Columns: \"j\"\n"), "{job}");
}

#[test]
fn a_message_leaves_a_mimic_joint_out_and_check_still_holds_it_to_its_limits() {
    // The mimic joint goes from one end of its range to the other, at its top speed.
    let job = "robot.file = 'arm.urdf'\nlimits.acceleration = 4\npath.waypoints = [[-0.5], [-0.25]]";
    let urdf = arm(r#"lower="-3" upper="3" velocity="2""#, MIMIC, "");
    let folder = Folder::with(&[("arm.urdf", &urdf), ("job.toml", job)]);
    folder.run(&["plan", "job.toml", "-o", "m.yaml", "-o", "m.json"]).expect(0, "");
    assert!(folder.read("m.yaml").starts_with("joint_names:\n- \"j\"\npoints:"));
    folder.run(&["check", "job.toml", "m.yaml"]).expect(0, "");
    folder.run(&["check", "job.toml", "m.json"]).expect(0, "");
    std::fs::write(folder.path("arm.urdf"), urdf.replace(r#"velocity="0.5""#, r#"velocity="0.4""#)).unwrap();
    folder.run(&["check", "job.toml", "m.yaml"]).expect(1, "velocity");
}
