/// Why a model could not be built or evaluated.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A list does not have one entry for each joint.
    #[error("got {found} {what}, but the robot has {expected} joints")]
    #[non_exhaustive]
    WrongLength {
        /// What the list holds.
        what: &'static str,
        /// The number of joints.
        expected: usize,
        /// The number of entries.
        found: usize,
    },
    /// The named quantity holds a NaN or an infinity.
    #[error("the {0} must be finite")]
    NotFinite(&'static str),
    /// The named quantity is below zero.
    #[error("the {0} must not be negative")]
    Negative(&'static str),
    /// The named number is not from 0 to 1.
    #[error("the {0} must be from 0 to 1")]
    NotAShare(&'static str),
    /// No body has such an inertia tensor.
    #[error("the inertia tensor must be symmetric, with no negative principal moment")]
    BadTensor,
}

pub(crate) fn require_finite<'a>(what: &'static str, values: impl IntoIterator<Item = &'a f64>) -> Result<(), Error> {
    if values.into_iter().all(|x| x.is_finite()) { Ok(()) } else { Err(Error::NotFinite(what)) }
}

#[inline(always)]
pub(crate) fn require_length<T>(what: &'static str, values: &[T], expected: usize) -> Result<(), Error> {
    if values.len() == expected { Ok(()) } else { Err(Error::WrongLength { what, expected, found: values.len() }) }
}
