//! A gantry whose only moving shape is a point, so that its clearance measures what was read.

use kinetempo_io::Job;

use crate::folder::Folder;

/// The point is on the link `z`, which is where the three joints say. `more` is put in the URDF.
pub(crate) fn gantry(more: &str) -> String {
    let slide = |name: &str, parent: &str, axis: &str| {
        format!(
            r#"<joint name="{name}" type="prismatic"><parent link="{parent}"/><child link="{name}"/><axis xyz="{axis}"/>
            <limit lower="-99" upper="99" velocity="1"/></joint>"#
        )
    };
    let joints = slide("x", "base", "1 0 0") + &slide("y", "x", "0 1 0") + &slide("z", "y", "0 0 1");
    format!(
        r#"<robot name="gantry"><link name="base"/><link name="x"/><link name="y"/>
        <link name="z"><collision><geometry><sphere radius="0"/></geometry></collision></link>{joints}{more}</robot>"#
    )
}

/// The job of `gantry.urdf`, with more keys of `[robot]` and these of `[scene]`.
pub(crate) fn job(folder: &Folder, robot: &str, scene: &str) -> Result<Job, String> {
    folder.job(&format!(
        "[robot]\nfile = 'gantry.urdf'\ntip = 'z'\n{robot}\n[scene]\n{scene}\n[path]\nwaypoints = [[9, 9, 9]]"
    ))
}

/// That of the plain gantry beside these `files`.
pub(crate) fn among(files: &[(&str, &str)], scene: &str) -> Result<Job, String> {
    job(&Folder::with(&[files, &[("gantry.urdf", &gantry(""))]].concat()), "", scene)
}

/// Each position has this distance from the obstacles.
#[track_caller]
pub(crate) fn assert_distances(job: &Job, expected: &[([f64; 3], f64)]) {
    for (position, distance) in expected {
        let nearest = job.robot().scene().unwrap().clearance_at(position).unwrap().from_obstacles.unwrap();
        assert!((nearest.distance - distance).abs() < 1e-6, "{position:?} has {nearest:?}, and not {distance}");
    }
}

#[track_caller]
pub(crate) fn assert_warned(job: &Job, words: &str) {
    assert!(job.warnings().iter().any(|warning| warning.contains(words)), "{:?} lack {words}", job.warnings());
}
