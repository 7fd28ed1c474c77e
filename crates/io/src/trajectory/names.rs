//! The rules on the names of a trajectory's joints.

use std::io;
use std::path::Path;

use kinetempo_trajectory::Axis;

use crate::path::matching::repeated;
use crate::syntax::words::quoted;
use crate::{Error, size};

pub(super) fn check_names(names: &[impl AsRef<str> + PartialEq], file: &Path) -> Result<(), Error> {
    let fault = if (1..=size::JOINTS).contains(&names.len()) {
        named_twice(names)
    } else {
        Some(format!("there must be from 1 to {} joints", size::JOINTS))
    };
    fault.map_or(Ok(()), |message| Err(Error::invalid(file, None, message)))
}

/// Refuses names with which a file of so many `joints` could not be read back.
pub(super) fn check_axes(axes: &[Axis], joints: usize) -> io::Result<()> {
    let miscounted = (axes.len() != joints).then(|| format!("there are {} names for {joints} joints", axes.len()));
    let fault = miscounted.or_else(|| named_twice(&axes.iter().map(Axis::name).collect::<Vec<_>>()));
    fault.map_or(Ok(()), |message| Err(io::Error::new(io::ErrorKind::InvalidInput, message)))
}

fn named_twice(names: &[impl AsRef<str> + PartialEq]) -> Option<String> {
    repeated(names).map(|name| format!("the joint {} is named twice", quoted(name.as_ref())))
}
