//! The factorisation beside a dense one, and the convex loop beside a general solver.

mod convex;
mod skyline;
