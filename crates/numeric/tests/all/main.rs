//! The crate's tests, in one binary so that they link once.

mod arithmetic;
mod enclosures;
mod lanes;
mod polynomials;
mod support;
