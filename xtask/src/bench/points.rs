//! What the formats for drivers cost in duration.

use std::time::Duration;

use anyhow::Result;
use kinetempo::{ControllerMotion, Job, PointFormat};

use crate::project;

pub(super) fn table() -> Result<String> {
    let mut rows = Vec::new();
    for (flags, max_points, milliseconds, decimals) in [
        ("None", None, None, None),
        ("`--max-points 200`", Some(200), None, None),
        ("`--period 0.004`", None, Some(4), None),
        ("`--decimals 6`", None, None, Some(6)),
        ("All three", Some(200), Some(4), Some(6)),
    ] {
        let (mut format, mut row) = (PointFormat::default(), vec![flags.to_owned()]);
        (format.max_points, format.period, format.decimals) =
            (max_points, milliseconds.map(Duration::from_millis), decimals);
        for limits in ["kinematic", "torque", "jerk"] {
            let job = Job::read(project::path(&format!("fixtures/bench/{limits}.toml")))?;
            let motion = kinetempo::plan_job(&job)?;
            let fitted = ControllerMotion::with_format(job.robot(), &motion, &format)?;
            let slower = 100.0 * (fitted.rebuilt().duration() / motion.duration() - 1.0);
            row.push(format!("{slower:+.2}%, {} points", fitted.message().points.len()));
        }
        rows.push(row);
    }
    Ok(project::table(&["Flags", "Kinematic limits", "Torque limits", "A jerk limit"], &rows))
}
