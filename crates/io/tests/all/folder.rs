//! Files in a folder of their own.

use std::path::PathBuf;

use kinetempo_io::{Job, Route};
use kinetempo_trajectory::Trajectory;

pub(crate) struct Folder(tempfile::TempDir);

impl Folder {
    pub(crate) fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| drop(folder.write(name, text)));
        folder
    }

    pub(crate) fn write(&self, name: &str, text: &str) -> PathBuf {
        let file = self.0.path().join(name);
        std::fs::create_dir_all(file.parent().unwrap()).unwrap();
        std::fs::write(&file, text).unwrap();
        file
    }

    pub(crate) fn job(&self, text: &str) -> Result<Job, String> {
        Job::read(self.write("job.toml", text)).map_err(|error| error.to_string())
    }

    pub(crate) fn waypoints(&self, job: &str) -> Result<Vec<Vec<f64>>, String> {
        let Some(Route::Joints { waypoints, .. }) = self.job(job)?.route().cloned() else { panic!("no waypoints") };
        Ok(waypoints)
    }

    pub(crate) fn for_check(&self, job: &str, trajectory: &str) -> Result<(Job, Trajectory), String> {
        let trajectory = self.0.path().join(trajectory);
        Job::read_for_check(self.write("job.toml", job), trajectory).map_err(|error| error.to_string())
    }
}

/// A URDF of joints that are each given as `name type parent child`, and perhaps the joint that it mimics by -2.
pub(crate) fn tree(joints: &[&str]) -> String {
    let joint = |line: &&str| {
        let words: Vec<&str> = line.split(' ').collect();
        let [name, kind, parent, child, ..] = words[..] else { panic!("{line}") };
        let mimic = words.get(4).map(|leader| format!(r#"<mimic joint="{leader}" multiplier="-2" offset="0.25"/>"#));
        format!(
            r#"<link name="{child}"/><joint name="{name}" type="{kind}"><parent link="{parent}"/><child link="{child}"/>
            <origin xyz="0 0 1"/><limit lower="-3" upper="3" velocity="5"/>{}</joint>"#,
            mimic.unwrap_or_default()
        )
    };
    format!(r#"<robot name="r"><link name="base"/>{}</robot>"#, joints.iter().map(joint).collect::<String>())
}

#[track_caller]
pub(crate) fn assert_refused<T>(outcome: Result<T, impl ToString>, cause: &str) {
    let message = outcome.err().map(|error| error.to_string());
    assert!(message.as_ref().is_some_and(|message| message.contains(cause)), "{message:?} lacks {cause}");
}
