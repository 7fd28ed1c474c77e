use kinetempo_problem::{Chain, Dynamics, Limits, Options, ToolRoute, Watch};

/// A tool path, the arm and its limits.
#[derive(Clone, Copy)]
pub struct Spare<'a> {
    pub chain: &'a Chain,
    pub route: &'a ToolRoute,
    pub limits: &'a Limits,
    pub dynamics: Option<&'a Dynamics>,
    pub options: &'a Options,
    pub watch: Watch<'a>,
}
