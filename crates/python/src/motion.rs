//! A motion: sampling it, changing it, and writing it.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use kinetempo::io::{StoredTrajectory, write_json};
use kinetempo::trajectory::{Axis, End};
use kinetempo::{Certified, Job, State, Trajectory};
use kinetempo_cli::{Destinations, Outputs};
use numpy::{PyArray1, PyReadonlyArrayDyn, PyReadwriteArrayDyn};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::{bad_input, detached, failed, raised};
use crate::values;

#[pyclass(frozen, module = "kinetempo._native")]
pub(crate) struct Motion(Held);

enum Held {
    Planned(Arc<Job>, Box<kinetempo::Motion>),
    Checked(Arc<Job>, Certified),
    /// Out of a pickle, so without its proof.
    Stored(Vec<Axis>, Trajectory),
}

/// How points are written.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Format {
    dt: Option<f64>,
    max_points: Option<i64>,
    period: Option<f64>,
    decimals: Option<i64>,
    effort: bool,
    effort_without_gravity: bool,
    goal: bool,
}

/// A point's seconds and nanoseconds, and its positions, velocities, accelerations and effort.
type Point = ((u64, u32), [Vec<f64>; 4]);

impl Format {
    /// A number that is out of range becomes one that is refused with its name.
    fn outputs(self, output: Vec<PathBuf>) -> Outputs {
        let Self { dt, effort, effort_without_gravity, goal, .. } = self;
        Outputs {
            max_points: self.max_points.map(|most| most.clamp(0, u32::MAX.into()) as u32),
            period: self.period.map(|seconds| Duration::from_nanos((seconds * 1e9).round() as u64)),
            decimals: self.decimals.map(|decimals| decimals.try_into().unwrap_or(u8::MAX)),
            output,
            dt,
            effort,
            effort_without_gravity,
            goal,
        }
    }
}

impl Motion {
    pub(crate) fn planned(job: Arc<Job>, motion: kinetempo::Motion) -> Self {
        Self(Held::Planned(job, Box::new(motion)))
    }

    pub(crate) fn checked(job: Arc<Job>, certified: Certified) -> Self {
        Self(Held::Checked(job, certified))
    }

    fn curve(&self) -> (&[Axis], &Trajectory) {
        match &self.0 {
            Held::Planned(_, motion) => (motion.limits().axes(), motion),
            Held::Checked(_, certified) => (certified.limits().axes(), certified),
            Held::Stored(axes, trajectory) => (axes, trajectory),
        }
    }

    fn proven(&self) -> PyResult<(&Arc<Job>, &Certified, Option<&kinetempo::Motion>)> {
        match &self.0 {
            Held::Planned(job, motion) => Ok((job, motion, Some(motion))),
            Held::Checked(job, certified) => Ok((job, certified, None)),
            Held::Stored(..) => Err(bad_input("a pickle does not hold the proof of a checked motion; check it again")),
        }
    }

    fn changed(
        &self,
        py: Python<'_>,
        change: impl FnOnce(&Job, &kinetempo::Motion) -> PyResult<kinetempo::Motion> + Send,
    ) -> PyResult<Self> {
        let (job, _, motion) = self.proven()?;
        let motion = motion.ok_or_else(|| bad_input("only a motion that was planned here can be changed"))?;
        detached(py, || Ok(Self::planned(job.clone(), change(job, motion)?)))
    }
}

#[pymethods]
impl Motion {
    /// The motion of [`Self::json`], which `rests` at these ends.
    #[staticmethod]
    fn stored(py: Python<'_>, json: &str, rests: [bool; 2]) -> PyResult<Self> {
        let stored = detached(py, || StoredTrajectory::parse(json, "pickle.json", None).map_err(raised))?;
        let ends = rests.map(|rests| if rests { End::Rest } else { End::Moving });
        Ok(Self(Held::Stored(stored.axes, stored.trajectory.with_ends(ends))))
    }

    /// The polynomials of `stored`, proven to meet all that this motion does.
    fn replaced_by(&self, py: Python<'_>, stored: &Self) -> PyResult<Self> {
        self.changed(py, |_, motion| motion.replaced_by(stored.curve().1.clone()).map_err(raised))
    }

    fn json(&self, py: Python<'_>) -> PyResult<String> {
        let ((axes, trajectory), mut text) = (self.curve(), Vec::new());
        detached(py, || write_json(&mut text, axes, trajectory).map_err(bad_input))?;
        Ok(String::from_utf8_lossy(&text).into_owned())
    }

    fn rests(&self) -> PyResult<[bool; 2]> {
        Ok(self.proven()?.1.ends().map(|end| end == End::Rest))
    }

    fn duration(&self) -> f64 {
        self.curve().1.duration()
    }

    fn limits_hold_from(&self) -> PyResult<f64> {
        Ok(self.proven()?.2.map_or(0.0, kinetempo::Motion::limits_hold_from))
    }

    fn joint_count(&self) -> usize {
        self.curve().1.joints()
    }

    fn joints(&self) -> Vec<&str> {
        self.curve().0.iter().map(Axis::name).collect()
    }

    fn waypoint_times<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        PyArray1::from_slice(py, self.curve().1.waypoint_times())
    }

    fn breaks<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        PyArray1::from_slice(py, self.curve().1.breaks())
    }

    /// By piece, joint and power.
    fn coefficients<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        PyArray1::from_slice(py, self.curve().1.all_coefficients())
    }

    fn warnings(&self) -> &[String] {
        if let Held::Planned(_, motion) = &self.0 { motion.warnings() } else { &[] }
    }

    /// What `plan --json` says of it, if it was planned.
    fn summary(&self) -> Option<String> {
        Some(kinetempo_cli::planned_object(self.proven().ok()?.2?).to_string())
    }

    /// Fills `states` by derivative, time and joint.
    fn sample(
        &self,
        py: Python<'_>,
        times: PyReadonlyArrayDyn<'_, f64>,
        mut states: PyReadwriteArrayDyn<'_, f64>,
    ) -> PyResult<()> {
        let (curve, times, states) = (self.curve().1, times.as_slice()?, states.as_slice_mut()?);
        detached(py, || {
            let (joints, mut state) = (curve.joints(), State::default());
            for (index, &time) in times.iter().enumerate() {
                if time.is_nan() {
                    return Err(bad_input("a time is not a number"));
                }
                curve.update(time, &mut state);
                for (order, values) in
                    [&state.position, &state.velocity, &state.acceleration, &state.jerk].into_iter().enumerate()
                {
                    states[(order * times.len() + index) * joints..][..joints].copy_from_slice(values);
                }
            }
            Ok(())
        })
    }

    fn change_speed_at(&self, py: Python<'_>, time: f64, share: f64) -> PyResult<Self> {
        self.changed(py, |_, motion| motion.change_speed_at(time, share).map_err(raised))
    }

    fn change_waypoints_at(&self, py: Python<'_>, time: f64, waypoints: Vec<Vec<f64>>) -> PyResult<Self> {
        self.changed(py, |_, motion| motion.change_waypoints_at(time, &waypoints).map_err(raised))
    }

    /// Also gives the warnings about `limits`, and those as they were read.
    fn change_limits_at<'py>(
        &self,
        py: Python<'py>,
        time: f64,
        limits: &Bound<'py, PyDict>,
    ) -> PyResult<(Self, Vec<String>, Bound<'py, PyAny>)> {
        let (keywords, mut warnings) = (values::keywords(limits)?, Vec::new());
        let changed = self.changed(py, |job, motion| {
            let limits;
            (limits, warnings) = keywords.over(motion.limits_asked_by(time).clone(), job.robot()).map_err(raised)?;
            motion.replace_limits_at(time, limits).map_err(raised)
        })?;
        Ok((changed, warnings, values::object(py, keywords.value())?))
    }

    /// Writes `file`, and gives the warnings about it.
    fn save(&self, py: Python<'_>, file: PathBuf, format: Format) -> PyResult<Vec<String>> {
        let ((job, certified, planned), outputs) = (self.proven()?, format.outputs(vec![file]));
        detached(py, || {
            let destinations = Destinations::new(&outputs, job).map_err(failed)?;
            let written = destinations.write(certified, planned, self.warnings()).map_err(failed)?;
            Ok([destinations.idle_flags(), written.warnings].concat())
        })
    }

    /// The driven joints, the points of a message, and the warnings about them.
    fn points(&self, py: Python<'_>, format: Format) -> PyResult<(Vec<String>, Vec<Point>, Vec<String>)> {
        let ((job, certified, planned), outputs) = (self.proven()?, format.outputs(Vec::new()));
        detached(py, || {
            let (destinations, mut warnings) = (Destinations::new(&outputs, job).map_err(failed)?, Vec::new());
            let fitted =
                destinations.points(certified, planned, Path::new(""), false, &mut warnings).map_err(failed)?;
            let points = fitted.message().points.iter().cloned().map(|it| {
                let time = (it.time_from_start.as_secs(), it.time_from_start.subsec_nanos());
                (time, [it.positions, it.velocities, it.accelerations, it.effort])
            });
            Ok((fitted.message().axes.iter().map(|axis| axis.name().to_owned()).collect(), points.collect(), warnings))
        })
    }

    fn report(&self, py: Python<'_>) -> PyResult<String> {
        let ((job, certified, planned), outputs, mut page) = (self.proven()?, Outputs::default(), Vec::new());
        detached(py, || {
            let destinations = Destinations::new(&outputs, job).map_err(failed)?;
            destinations.report(certified, planned, self.warnings()).write(&mut page).map_err(bad_input)
        })?;
        Ok(String::from_utf8_lossy(&page).into_owned())
    }
}
