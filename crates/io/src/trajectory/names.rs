use std::path::Path;

use kinetempo_trajectory::Axis;

use crate::syntax::words::quoted;
use crate::{Error, size};

pub(super) fn check_names<T: AsRef<str> + PartialEq>(names: &[T], file: &Path) -> Result<(), Error> {
    if !(1..=size::JOINTS).contains(&names.len()) {
        return Err(Error::invalid(file, None, format!("there must be from 1 to {} joints", size::JOINTS)));
    }
    match (1..names.len()).find(|&index| names[..index].contains(&names[index])) {
        Some(index) => {
            Err(Error::invalid(file, None, format!("the joint {} is named twice", quoted(names[index].as_ref()))))
        }
        None => Ok(()),
    }
}

/// Refuses names with which a file of so many `joints` could not be read back.
pub(super) fn check_axes(axes: &[Axis], joints: usize) -> std::io::Result<()> {
    let message =
        match (1..axes.len()).find(|&index| axes[..index].iter().any(|axis| axis.name() == axes[index].name())) {
            _ if axes.len() != joints => format!("there are {} names for {joints} joints", axes.len()),
            Some(index) => format!("the joint {} is named twice", quoted(axes[index].name())),
            None => return Ok(()),
        };
    Err(std::io::Error::new(std::io::ErrorKind::InvalidInput, message))
}
