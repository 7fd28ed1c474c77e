use crate::command::{Folder, fixture};

/// The example cell, with one text replaced by another.
fn cell(old: &str, new: &str) -> String {
    let job = std::fs::read_to_string(fixture("cell.toml")).unwrap();
    assert!(job.contains(old), "{old}");
    job.replace(old, new).replace("\"robots/", &format!("\"{}", fixture("robots/").replace('\\', "/")))
}

/// The same with no scene.
fn blind() -> String {
    cell("", "").split("[scene]").next().unwrap().to_owned()
}

#[test]
fn a_plan_in_a_cell_tells_its_clearance_and_its_files_pass_the_check() {
    let folder = Folder::with(&[("job.toml", &cell("\"wall\"", "\"<wall>\""))]);
    let planned = folder
        .run(&["plan", "job.toml", "--json", "-o", "a.json", "-o", "a.yaml", "-o", "a.html"])
        .expect(0, "")
        .json();
    let nearest = &planned["clearance"]["obstacles"];
    assert!(
        nearest["distance"].as_f64().unwrap() >= 0.005 - 1e-9 && planned["unchecked"] == serde_json::json!([]),
        "{planned}"
    );
    for file in ["a.json", "a.yaml"] {
        let checked = folder.run(&["check", "job.toml", file, "--path"]).expect(0, "");
        assert!(
            checked.stdout.contains("from the obstacles: ") && !checked.stdout.contains("no scene"),
            "{}",
            checked.stdout
        );
    }
    let report = folder.read("a.html");
    assert!(report.contains("<title>&lt;wall&gt;</title>") && !report.contains("<wall>"));
}

#[test]
fn a_motion_that_was_planned_blind_is_refuted_and_has_no_cure() {
    let folder = Folder::with(&[("job.toml", &cell("", "")), ("blind.toml", &blind())]);
    let planned = folder.run(&["plan", "blind.toml", "--json", "-o", "a.json"]).expect(0, "").json();
    assert!(planned["unchecked"][0] == "no scene" && planned["clearance"].is_null());
    assert!(folder.run(&["check", "blind.toml", "a.json"]).expect(0, "").stdout.contains("clearance (no scene)"));

    let checked = folder.run(&["check", "job.toml", "a.json", "--json", "-o", "cured.json"]).expect(1, "`wall`").json();
    assert!(checked["verdict"] == "violated" && checked["worst"]["quantity"] == "clearance", "{checked}");
    assert_eq!(checked["worst"]["bodies"][1], "wall");
    assert!(!folder.path("cured.json").exists());
}

#[test]
fn a_cure_is_proven_in_the_scene() {
    let folder = Folder::with(&[("job.toml", &cell("", ""))]);
    folder.run(&["plan", "job.toml", "-o", "a.json"]).expect(0, "");
    folder
        .run(&["check", "job.toml", "a.json", "--scale", "acceleration=0.5", "-o", "cured.html"])
        .expect(1, "cures it");
    assert!(folder.read("cured.html").contains("<h2>Clearance</h2>"));
}

#[test]
fn inspect_lists_the_shapes_and_the_pairs_that_always_touch() {
    let folder = Folder::with(&[("none.srdf", "<robot name='arm6'/>")]);
    let plain = folder.run(&["inspect", &fixture("robots/arm6.urdf")]).expect(0, "").stdout;
    assert!(plain.contains("cylinder of radius 0.045 m and length 0.425 m") && plain.contains("no pair"), "{plain}");
    let all = folder.run(&["inspect", &fixture("robots/arm6.urdf"), "--srdf", "none.srdf"]).expect(0, "").stdout;
    assert!(all.contains("  wrist_2_link and wrist_1_link\n") && !all.contains("wrist_3_link and base"), "{all}");
}
