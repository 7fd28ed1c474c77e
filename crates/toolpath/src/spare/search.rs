//! The sequence of convex steps.

use kinetempo_constraints::Capacities;
use kinetempo_kinematics::Projector;

use super::guide::Guide;
use super::nodes::Nodes;
use super::shares::Gauge;
use super::task::Spare;
use crate::Error;
use crate::route::follower;

/// The first and the last radius of a step: in radians of spare motion, and in the logarithm of a duration.
const FIRST_RADIUS: f64 = 0.3;
const LAST_RADIUS: f64 = 0.006;

/// The radius shrinks by this factor after a step that gains less than this share.
const SHRINKING: f64 = 0.55;
const GAINING: f64 = 2e-3;
const MOST_STEPS: usize = 40;

/// How a search is made.
#[derive(Clone, Copy, Debug)]
pub struct Attempt {
    /// Whether the arm must be able to stand still everywhere, and keep further from its position limits.
    pub is_cautious: bool,
    /// Unless it is 0, which of some fixed directions the first guess drifts in.
    pub drift: i32,
}

/// What a search came to.
pub enum Found {
    Guide(Guide),
    /// The path leaves the arm no freedom.
    NoFreedom,
    /// No first guess reaches the end of the path.
    Nothing,
}

impl Spare<'_> {
    /// Searches from the route's `start`.
    ///
    /// # Errors
    /// If it is cancelled.
    pub fn search(&self, attempt: Attempt) -> Result<Found, Error> {
        let mut projector = Projector::new(follower(self.chain, self.route));
        let capacities = Capacities::new(self.limits, self.dynamics, &self.route.start);
        let Some(mut nodes) = Nodes::first(self, &mut projector, &capacities, attempt.drift) else {
            return Ok(Found::Nothing);
        };
        let freedom = (0..nodes.len())
            .step_by(nodes.len().div_ceil(7))
            .map(|node| projector.spare_motions(nodes.at(node), nodes.joints).len());
        let freedom = freedom.min().unwrap_or(0) / nodes.joints;
        if freedom == 0 {
            return Ok(Found::NoFreedom);
        }

        let mut gauge = Gauge::new(self, &nodes, &capacities, attempt.is_cautious);
        let mut radius = FIRST_RADIUS;
        let (mut motions, mut least) = (vec![0.0; nodes.len() * freedom * nodes.joints], f64::INFINITY);
        for step in 0..MOST_STEPS {
            self.watch.tick(1.0 - 0.9_f64.powi(step as i32)).map_err(|_| Error::Cancelled)?;
            // The first node is the given start.
            for (node, motions) in motions.chunks_mut(freedom * nodes.joints).enumerate().skip(1) {
                let own = projector.spare_motions(nodes.at(node), freedom);
                motions.fill(0.0);
                motions[..own.len()].copy_from_slice(&own);
            }
            let (program, cost) = gauge.linearise(&nodes, &motions, radius);
            radius *= if cost < least * (1.0 - GAINING) { 1.0 } else { SHRINKING };
            least = least.min(cost);
            if radius <= LAST_RADIUS {
                break;
            }
            match nodes.moved(&program.solve(radius), &motions, &mut projector, &self.route.path) {
                Some(moved) => nodes = moved,
                None => radius *= SHRINKING,
            }
        }
        Ok(Found::Guide(Guide::of(&nodes, projector.units())))
    }
}
