//! Reading a job, and planning or checking it.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use kinetempo::io::{Keywords, Samples};
use kinetempo_cli::Checked;
use numpy::PyReadonlyArrayDyn;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::{detached, failed, raised, suggesting};
use crate::interruptible::solve;
use crate::motion::Motion;
use crate::robot::Robot;
use crate::values;

#[pyclass(frozen, module = "kinetempo._native")]
pub(crate) struct Job {
    job: Arc<kinetempo::Job>,
    keywords: Option<Keywords>,
}

/// Stops plans that run on other threads, where no signal arrives.
#[pyclass(frozen, module = "kinetempo._native")]
#[derive(Default)]
pub(crate) struct Stop(AtomicBool);

#[pymethods]
impl Stop {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    fn set(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

#[pymethods]
impl Job {
    #[staticmethod]
    fn read(py: Python<'_>, file: PathBuf) -> PyResult<Self> {
        detached(py, || Ok(Self { job: Arc::new(kinetempo::Job::read(file).map_err(raised)?), keywords: None }))
    }

    /// Paths are relative to the folder of `beside`, if that is given.
    #[staticmethod]
    fn of(
        py: Python<'_>,
        keywords: &Bound<'_, PyDict>,
        robot: Option<&Robot>,
        beside: Option<PathBuf>,
    ) -> PyResult<Self> {
        let keywords = values::keywords(keywords)?;
        let job = detached(py, || keywords.job(robot.map(|it| &it.0), &beside.unwrap_or_default()).map_err(raised))?;
        Ok(Self { job: Arc::new(job), keywords: Some(keywords) })
    }

    fn warnings(&self) -> &[String] {
        self.job.warnings()
    }

    /// What it was made of, in its tables.
    fn keywords<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        self.keywords.as_ref().map(|keywords| values::object(py, keywords.value())).transpose()
    }

    fn plan(&self, py: Python<'_>, stop: Option<&Stop>) -> PyResult<Motion> {
        detached(py, || {
            let problem = self.job.problem().ok_or(kinetempo::Error::NoRoute).map_err(raised)?.map_err(raised)?;
            let is_stopped = || stop.is_some_and(|stop| stop.0.load(Ordering::Relaxed));
            let motion = solve(&problem, &is_stopped)?;
            let motion = motion.map_err(|error| suggesting(&error, kinetempo::suggestion(&problem, &error)))?;
            Ok(Motion::planned(self.job.clone(), motion))
        })
    }
}

/// A trajectory as `check` is given it.
#[derive(FromPyObject)]
pub(crate) enum Given<'py> {
    Json {
        #[pyo3(item)]
        json: String,
    },
    File {
        #[pyo3(item)]
        file: PathBuf,
    },
    Arrays {
        #[pyo3(item)]
        arrays: [PyReadonlyArrayDyn<'py, f64>; 4],
    },
    Named {
        #[pyo3(item)]
        times: PyReadonlyArrayDyn<'py, f64>,
        #[pyo3(item)]
        named: Bound<'py, PyDict>,
    },
}

/// The verdict as JSON, what is wrong, the warnings, and the proven motion: the trajectory itself, or its cure.
type Verdict = (String, Option<String>, Vec<String>, Option<Motion>);

/// Checks a `trajectory` against a job `file`, or else against `keywords`. With a `tolerance`, the path is checked too.
#[pyfunction]
pub(crate) fn check(
    py: Python<'_>,
    trajectory: Given<'_>,
    file: Option<PathBuf>,
    keywords: &Bound<'_, PyDict>,
    robot: Option<&Robot>,
    tolerance: Option<f64>,
) -> PyResult<Verdict> {
    let (keywords, robot) = (values::keywords(keywords)?, robot.map(|it| &it.0));
    let frames;
    let samples = match &trajectory {
        Given::Named { times, named } => {
            frames = values::value("trajectory", named)?;
            Samples::Named { times: times.as_slice()?, values: &frames }
        }
        Given::Json { json } => Samples::Json(json),
        Given::File { file } => Samples::File(file),
        Given::Arrays { arrays: [times, positions, velocities, accelerations] } => Samples::Arrays {
            times: times.as_slice()?,
            values: [positions.as_slice()?, velocities.as_slice()?, accelerations.as_slice()?],
        },
    };
    detached(py, || {
        let read = match &file {
            Some(file) => kinetempo::Job::read_with_samples(file, samples),
            None => keywords.for_check(robot, samples),
        };
        let (job, trajectory) = read.map_err(raised)?;
        let whole = |_| file.as_ref().map_or_else(|| keywords.job(robot, Path::new("")), kinetempo::Job::read);
        let whole = tolerance.map(whole).transpose().map_err(raised)?;
        let checked = Checked::new(&job, whole.as_ref().zip(tolerance), trajectory, samples.file()).map_err(failed)?;
        let (object, faults, warnings) =
            (checked.object(), checked.faults(), [job.warnings(), &checked.warnings].concat());
        let proven = checked.outcome.ok().or(checked.cured).map(|certified| Motion::checked(Arc::new(job), certified));
        Ok((object.to_string(), faults, warnings, proven))
    })
}
