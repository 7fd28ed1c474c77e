//! A robot, with its kinematics and dynamics on batches.

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;

use kinetempo::geometry::Clearance;
use kinetempo::io::{Urdf, XacroOptions};
use numpy::{PyReadonlyArrayDyn, PyReadwriteArrayDyn};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::{bad_input, detached, raised};

#[pyclass(frozen, module = "kinetempo._native")]
pub(crate) struct Robot(pub(crate) kinetempo::Robot, Vec<String>);

impl Robot {
    /// With the warnings of its description.
    fn new(robot: kinetempo::Robot) -> Self {
        let warnings = robot.warnings().to_vec();
        Self(robot, warnings)
    }
}

/// For each limited quantity, its key and each joint's lower and upper end.
type Ranges = Vec<(&'static str, Vec<(f64, f64)>)>;

/// A distance, and the two bodies.
type Nearest = Option<(f64, [String; 2])>;

#[pymethods]
impl Robot {
    // Pickles of earlier releases have no SRDF and no other joints.
    #[staticmethod]
    #[pyo3(signature = (file, tip, arguments, packages, srdf = None, other_joints = None))]
    fn from_urdf(
        py: Python<'_>,
        file: PathBuf,
        tip: Option<&str>,
        arguments: HashMap<String, String>,
        packages: HashMap<String, PathBuf>,
        srdf: Option<PathBuf>,
        other_joints: Option<BTreeMap<String, f64>>,
    ) -> PyResult<Self> {
        let mut xacro = XacroOptions::default();
        (xacro.arguments, xacro.packages) = (arguments, packages);
        let read = || {
            let urdf = srdf.into_iter().fold(Urdf::read(file, &xacro)?, Urdf::with_srdf);
            other_joints
                .iter()
                .flatten()
                .try_fold(urdf, |urdf, (name, &value)| urdf.with_other_joint(name, value))?
                .robot(tip)
        };
        detached(py, || read().map(Self::new).map_err(raised))
    }

    #[staticmethod]
    fn from_string(py: Python<'_>, text: &str, tip: Option<&str>) -> PyResult<Self> {
        detached(py, || Urdf::parse(text, "<string>").and_then(|urdf| urdf.robot(tip)).map(Self::new).map_err(raised))
    }

    #[staticmethod]
    fn from_dh_table(py: Python<'_>, file: PathBuf) -> PyResult<Self> {
        detached(py, || kinetempo::Robot::from_dh_table(file).map(Self::new).map_err(raised))
    }

    #[staticmethod]
    fn built_in(name: &str) -> PyResult<Self> {
        let unknown = || bad_input(format!("the built-in robots are {}", kinetempo::Robot::BUILT_IN.join(" and ")));
        kinetempo::Robot::built_in(name).map(Self::new).ok_or_else(unknown)
    }

    fn joints(&self) -> Vec<&str> {
        self.0.axes().iter().map(|axis| axis.name()).collect()
    }

    fn warnings(&self) -> &[String] {
        &self.1
    }

    /// `robot` in the scene of `keywords`. Paths are relative to the folder of `beside`.
    #[staticmethod]
    fn in_scene(py: Python<'_>, robot: &Self, keywords: &Bound<'_, PyDict>, beside: PathBuf) -> PyResult<Self> {
        let keywords = crate::values::keywords(keywords)?;
        detached(py, || {
            keywords.around(&robot.0, &beside).map(|(robot, warnings)| Self(robot, warnings)).map_err(raised)
        })
    }

    /// For each row of `positions`, the nearest pair with an obstacle and that of the arm itself.
    fn clearance(&self, py: Python<'_>, positions: PyReadonlyArrayDyn<'_, f64>) -> PyResult<Vec<[Nearest; 2]>> {
        let scene = self.0.scene().ok_or_else(|| bad_input("the robot is in no scene; `with_scene` puts it in one"))?;
        let nearest = |position: &[f64]| {
            let Clearance { from_obstacles, from_itself, .. } = scene.clearance_at(position).map_err(raised)?;
            Ok([from_obstacles, from_itself].map(|approach| approach.map(|it| (it.distance, it.bodies))))
        };
        let positions = positions.as_slice()?;
        detached(py, || positions.chunks(self.0.axes().len()).map(nearest).collect())
    }

    fn limits(&self) -> Ranges {
        let limits = self.0.limits();
        let ranges = |quantity| {
            (0..limits.joints()).map(|joint| limits.range(quantity, joint)).map(|it| (it.lower(), it.upper())).collect()
        };
        kinetempo::Quantity::ALL.iter().filter(|&&it| limits.is_limited(it)).map(|&it| (it.key(), ranges(it))).collect()
    }

    /// Fills `poses` with a 4 × 4 matrix for each row of `positions`.
    fn forward_kinematics(
        &self,
        py: Python<'_>,
        positions: PyReadonlyArrayDyn<'_, f64>,
        mut poses: PyReadwriteArrayDyn<'_, f64>,
    ) -> PyResult<()> {
        let chain = self.0.chain().ok_or_else(|| bad_input("the robot's geometry is not known"))?;
        let (positions, poses) = (positions.as_slice()?, poses.as_slice_mut()?);
        detached(py, || {
            for (position, pose) in positions.chunks(chain.joints().len()).zip(poses.chunks_exact_mut(16)) {
                pose.copy_from_slice(
                    chain.forward(position).map_err(bad_input)?.to_homogeneous().transpose().as_slice(),
                );
            }
            Ok(())
        })
    }

    fn inverse_dynamics(
        &self,
        py: Python<'_>,
        states: [PyReadonlyArrayDyn<'_, f64>; 3],
        mut torques: PyReadwriteArrayDyn<'_, f64>,
    ) -> PyResult<()> {
        let missing = || {
            bad_input(format!("this needs the robot's inertias, but {}", self.0.missing_dynamics().unwrap_or_default()))
        };
        let (model, torques) = (self.0.dynamics().ok_or_else(missing)?, torques.as_slice_mut()?);
        let (positions, velocities, accelerations) =
            (states[0].as_slice()?, states[1].as_slice()?, states[2].as_slice()?);
        detached(py, || model.torques(positions, velocities, accelerations, torques).map_err(bad_input))
    }
}
