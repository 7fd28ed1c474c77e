//! Python's objects as the values of a job, and back.

use kinetempo::io::{Content, Keywords, NamedRows, Value, size};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArrayDyn, PyUntypedArray, PyUntypedArrayMethods};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyFloat, PyInt, PyList, PyString, PyTuple};

use crate::errors::{bad_input, raised};

/// No job nests deeper than this, with a step for each conversion of a frame, a series or a number.
const DEEPEST: usize = 8;

/// The most values that the keywords of one job may hold.
const MOST_VALUES: usize = size::ROWS * 16;

pub(crate) fn keywords(keywords: &Bound<'_, PyDict>) -> PyResult<Keywords> {
    Keywords::new(entries(keywords, 0, &mut { MOST_VALUES })?).map_err(raised)
}

/// The `object` that is given under `key`.
pub(crate) fn value(key: &str, object: &Bound<'_, PyAny>) -> PyResult<Value> {
    content(key, object, 0, &mut { MOST_VALUES }).map(Value::from)
}

/// The derivatives of this `order` of the `joints`, row after row, from an `object` with names; and the warnings.
#[pyfunction]
pub(crate) fn by_name<'py>(
    key: &str,
    object: &Bound<'py, PyAny>,
    joints: Vec<String>,
    order: usize,
) -> PyResult<(Bound<'py, PyArray1<f64>>, Vec<String>)> {
    let joints: Vec<&str> = joints.iter().map(String::as_str).collect();
    let rows = NamedRows::read(key, value(key, object)?, &joints, order).map_err(raised)?;
    Ok((rows.values.into_pyarray(object.py()), rows.warnings))
}

fn arrays(py: Python<'_>) -> PyResult<Bound<'_, PyModule>> {
    py.import("kinetempo._arrays")
}

/// A value of `None` is the same as none.
fn entries(table: &Bound<'_, PyDict>, depth: usize, room: &mut usize) -> PyResult<Vec<(String, Value)>> {
    // Converting a value may run Python code, which could change the dictionary.
    let items: Vec<_> = table.iter().filter(|item| !item.1.is_none()).collect();
    let entry = |(key, object): (Bound<'_, PyAny>, Bound<'_, PyAny>)| {
        let key: String = key.extract().map_err(|_| bad_input(format!("the key {key} is not text")))?;
        let content = content(&key, &object, depth + 1, room)?;
        Ok((key, content.into()))
    };
    items.into_iter().map(entry).collect()
}

/// The `object` that is given under `key`. Each of its values takes some of the `room`.
fn content(key: &str, object: &Bound<'_, PyAny>, depth: usize, room: &mut usize) -> PyResult<Content> {
    let array = object.cast::<PyUntypedArray>().ok();
    *room =
        match room.checked_sub(array.map_or(1, |array| array.len().max(array.shape().first().copied().unwrap_or(1)))) {
            Some(left) if depth <= DEEPEST => left,
            Some(_) => return Err(bad_input(format!("`{key}` is nested too deeply"))),
            None => return Err(bad_input(format!("`{key}` has more than {MOST_VALUES} values"))),
        };
    let mut list = |items: Vec<Bound<'_, PyAny>>| {
        let items = items.iter().map(|item| content(key, item, depth + 1, room).map(Value::from));
        items.collect::<PyResult<_>>().map(Content::List)
    };
    if let Ok(number) = object.cast::<PyFloat>() {
        Ok(Content::Number(number.value()))
    } else if let Ok(flag) = object.cast::<PyBool>() {
        Ok(Content::Flag(flag.is_true()))
    } else if object.is_instance_of::<PyInt>() {
        Ok(object.extract().map_or(Content::Other, Content::Whole))
    } else if object.is_instance_of::<PyString>() {
        Ok(object.extract().map_or(Content::Other, Content::Text))
    } else if let Ok(items) = object.cast::<PyList>() {
        list(items.iter().collect())
    } else if let Ok(items) = object.cast::<PyTuple>() {
        list(items.iter().collect())
    } else if let Ok(table) = object.cast::<PyDict>() {
        entries(table, depth, room).map(Content::Table)
    } else if let Some(numbers) = plain_numbers(object) {
        Ok(numbers)
    } else if object.is_instance(&arrays(object.py())?.getattr("Labelled")?)? {
        let labels: Vec<String> = object.getattr("labels")?.extract()?;
        match content(key, &object.getattr("values")?, depth, room)? {
            Content::List(values) if values.len() == labels.len() => Ok(Content::Labelled(labels, values)),
            _ => Err(bad_input(format!("`{key}` must have one value for each label"))),
        }
    } else {
        let plain = arrays(object.py())?.call_method1("plain", (object, key))?;
        content(key, &plain, depth + 1, room)
    }
}

/// An array of one or two dimensions that holds 64-bit numbers in order.
fn plain_numbers(object: &Bound<'_, PyAny>) -> Option<Content> {
    let array: PyReadonlyArrayDyn<'_, f64> = object.cast_exact::<PyUntypedArray>().ok()?.extract().ok()?;
    let values = array.as_slice().ok().filter(|_| array.is_c_contiguous())?;
    match *array.shape() {
        [_] => Some(Content::List(values.iter().map(|&value| Content::Number(value).into()).collect())),
        [_, width] => Some(Content::Rows(values.chunks(width.max(1)).map(<[f64]>::to_vec).collect())),
        _ => None,
    }
}

pub(crate) fn object<'py>(py: Python<'py>, value: &Value) -> PyResult<Bound<'py, PyAny>> {
    match &value.content {
        Content::Number(number) => number.into_bound_py_any(py),
        Content::Whole(whole) => whole.into_bound_py_any(py),
        Content::Flag(flag) => flag.into_bound_py_any(py),
        Content::Text(text) => text.into_bound_py_any(py),
        Content::List(values) => {
            values.iter().map(|it| object(py, it)).collect::<PyResult<Vec<_>>>()?.into_bound_py_any(py)
        }
        Content::Labelled(labels, values) => {
            let values = values.iter().map(|it| object(py, it)).collect::<PyResult<Vec<_>>>()?;
            arrays(py)?.call_method1("Labelled", (labels, values))
        }
        Content::Rows(rows) => rows.into_bound_py_any(py),
        Content::Table(entries) => {
            let table = PyDict::new(py);
            entries.iter().try_for_each(|(key, value)| table.set_item(key, object(py, value)?))?;
            Ok(table.into_any())
        }
        Content::Other => Ok(py.None().into_bound(py)),
    }
}
