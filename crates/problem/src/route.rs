use kinetempo_paths::{Path, Shape};

use crate::ToolRoute;

/// Where the arm is to go.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Route {
    /// Through joint values.
    #[non_exhaustive]
    Joints {
        /// The waypoints, in radians and metres.
        waypoints: Vec<Vec<f64>>,
        /// What the motion does between them.
        shape: Shape,
    },
    /// Along a path that is already built.
    Path(Path),
    /// Through poses of the tip.
    Tool(Box<ToolRoute>),
}

impl Route {
    /// Through `waypoints`, in radians and metres, with this `shape` between them.
    pub fn joints(waypoints: Vec<Vec<f64>>, shape: Shape) -> Self {
        Self::Joints { waypoints, shape }
    }
}

impl From<Path> for Route {
    fn from(path: Path) -> Self {
        Self::Path(path)
    }
}

impl From<ToolRoute> for Route {
    fn from(route: ToolRoute) -> Self {
        Self::Tool(Box::new(route))
    }
}
