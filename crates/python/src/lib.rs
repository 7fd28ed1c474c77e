//! The native half of the Python package. `python/kinetempo` has the other, which is what users call.

#![cfg(feature = "extension")]

mod errors;
mod interruptible;
mod job;
mod motion;
mod robot;
mod values;

use pyo3::prelude::*;

/// Runs the command, and returns its exit status.
#[pyfunction]
fn run_command(py: Python<'_>, arguments: Vec<std::ffi::OsString>) -> u8 {
    py.detach(|| kinetempo_cli::run(arguments))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<job::Job>()?;
    module.add_class::<job::Stop>()?;
    module.add_class::<motion::Motion>()?;
    module.add_class::<robot::Robot>()?;
    module.add_function(wrap_pyfunction!(job::check, module)?)?;
    module.add_function(wrap_pyfunction!(values::by_name, module)?)?;
    module.add_function(wrap_pyfunction!(run_command, module)?)
}
