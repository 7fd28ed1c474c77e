//! A robot, with its kinematics and dynamics on batches.

use std::collections::HashMap;
use std::path::PathBuf;

use kinetempo::io::{Urdf, XacroOptions};
use numpy::{PyReadonlyArrayDyn, PyReadwriteArrayDyn};
use pyo3::prelude::*;

use crate::errors::{bad_input, detached, raised};

#[pyclass(frozen, module = "kinetempo._native")]
pub(crate) struct Robot(pub(crate) kinetempo::Robot);

/// For each limited quantity, its key and each joint's lower and upper end.
type Ranges = Vec<(&'static str, Vec<(f64, f64)>)>;

#[pymethods]
impl Robot {
    #[staticmethod]
    fn from_urdf(
        py: Python<'_>,
        file: PathBuf,
        tip: Option<&str>,
        arguments: HashMap<String, String>,
        packages: HashMap<String, PathBuf>,
    ) -> PyResult<Self> {
        let mut xacro = XacroOptions::default();
        (xacro.arguments, xacro.packages) = (arguments, packages);
        detached(py, || Urdf::read(file, &xacro).and_then(|urdf| urdf.robot(tip)).map(Self).map_err(raised))
    }

    #[staticmethod]
    fn from_string(py: Python<'_>, text: &str, tip: Option<&str>) -> PyResult<Self> {
        detached(py, || Urdf::parse(text, "<string>").and_then(|urdf| urdf.robot(tip)).map(Self).map_err(raised))
    }

    #[staticmethod]
    fn from_dh_table(py: Python<'_>, file: PathBuf) -> PyResult<Self> {
        detached(py, || kinetempo::Robot::from_dh_table(file).map(Self).map_err(raised))
    }

    #[staticmethod]
    fn built_in(name: &str) -> PyResult<Self> {
        let unknown = || bad_input(format!("the built-in robots are {}", kinetempo::Robot::BUILT_IN.join(" and ")));
        kinetempo::Robot::built_in(name).map(Self).ok_or_else(unknown)
    }

    fn joints(&self) -> Vec<&str> {
        self.0.axes().iter().map(|axis| axis.name()).collect()
    }

    fn warnings(&self) -> &[String] {
        self.0.warnings()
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
