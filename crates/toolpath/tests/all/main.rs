//! Inverse kinematics along a path, judged by forward kinematics and closed forms.

mod arms;
mod notes;
mod solutions;
mod spare;
