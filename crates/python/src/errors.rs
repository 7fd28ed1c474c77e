//! Our errors as Python's exceptions.

use std::panic::{AssertUnwindSafe, catch_unwind};

use kinetempo::{Cause, Error};
use kinetempo_cli::Failure;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

pyo3::import_exception!(kinetempo._errors, BadInput);
pyo3::import_exception!(kinetempo._errors, Impossible);

pub(crate) fn bad_input(message: impl ToString) -> PyErr {
    BadInput::new_err((message.to_string(),))
}

/// The exception for `error`, with a `suggestion` after its message.
pub(crate) fn suggesting(error: &Error, suggestion: Option<&str>) -> PyErr {
    let diagnosis = error.diagnosis();
    let cause = match diagnosis.cause {
        Cause::BadInput => "bad_input",
        Cause::OutOfRange => "out_of_range",
        Cause::CannotHold => "cannot_hold",
        Cause::TooFast => "too_fast",
        Cause::OutOfReach => "out_of_reach",
        Cause::Singular => "singular",
        Cause::Contact => "contact",
        Cause::Cancelled => "cancelled",
        _ => "not_found",
    };
    let arguments = (
        suggestion.map_or_else(|| error.to_string(), |suggestion| format!("{error}; {suggestion}")),
        cause,
        diagnosis.joint.map(|axis| axis.name().to_owned()),
        diagnosis.limit.map(|limit| limit.key()),
        diagnosis.place.map(|place| place.waypoint as f64 + place.fraction),
    );
    if error.is_bad_input() { BadInput::new_err(arguments) } else { Impossible::new_err(arguments) }
}

pub(crate) fn raised(error: impl Into<Error>) -> PyErr {
    suggesting(&error.into(), None)
}

pub(crate) fn failed(failure: impl Into<Failure>) -> PyErr {
    match failure.into() {
        failure @ Failure::Impossible(_) => Impossible::new_err((failure.message(),)),
        failure @ Failure::BadInput(_) => bad_input(failure.message()),
    }
}

/// Does `work` while other Python threads run. A panic becomes an exception that `except Exception` catches.
pub(crate) fn detached<T: Send>(py: Python<'_>, work: impl FnOnce() -> PyResult<T> + Send) -> PyResult<T> {
    let bug = |_| Err(PyRuntimeError::new_err("kinetempo has a bug; the message above says where"));
    py.detach(|| catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(bug))
}
