//! What a scene says of single positions.

use crate::clearance::{Approach, Clearance};
use crate::error::Error;
use crate::layout::{Against, Posture};
use crate::probe::{Probe, TOUCH};
use crate::scene::Scene;

impl Scene {
    /// How near the arm is to the obstacles and to itself at `position`, to a nanometre or so.
    ///
    /// # Errors
    /// Unless each joint has a number within ±10⁶.
    pub fn clearance_at(&self, position: &[f64]) -> Result<Clearance, Error> {
        let posture = self.checked_posture(position)?;
        let [from_obstacles, from_itself] = [Against::Obstacles, Against::Itself].map(|against| {
            let mut probe = Probe::measuring(self, against, [0.0, TOUCH]);
            let mut open = probe.pairs();
            probe.look_inside(&open, (&posture, 0.0));
            if probe.contact().is_none() {
                open = probe.look(&open, (&posture, 0.0));
            }
            // A measured distance may be too long, so the slack grows until those pairs too are shown beyond the bound.
            while probe.nearest().is_some() && probe.bound() > 0.0 && !probe.look(&open, (&posture, 0.0)).is_empty() {
                probe.slack[1] *= 2.0;
            }
            Some(Approach { distance: probe.bound(), ..probe.nearest()? })
        });
        Ok(Clearance { from_obstacles, from_itself })
    }

    /// Internal: the names of the checked pairs of the arm's own bodies that touch at each of `positions`.
    #[doc(hidden)]
    pub fn touching_at_all(&self, positions: &[Vec<f64>]) -> Result<Vec<[String; 2]>, Error> {
        let postures: Vec<Posture> = positions.iter().map(|it| self.checked_posture(it)).collect::<Result<_, _>>()?;
        let mut probe = Probe::measuring(self, Against::Itself, [1.0, 0.0]);
        let mut by_names = std::collections::BTreeMap::<_, Vec<_>>::new();
        probe.pairs().into_iter().for_each(|pair| by_names.entry(probe.names(&pair)).or_default().push(pair));
        by_names.retain(|_, pairs| {
            postures.iter().all(|posture| {
                probe.reset();
                probe.look_inside(pairs, (posture, 0.0));
                probe.look(pairs, (posture, 0.0));
                probe.contact().is_some()
            })
        });
        Ok(by_names.into_keys().collect())
    }

    pub(crate) fn checked_posture(&self, position: &[f64]) -> Result<Posture, Error> {
        let joints = self.chain().joints().len();
        let posture = (position.len() == joints).then(|| self.layout().posture(&self.contents, position));
        posture.flatten().ok_or(Error::BadPosition(joints))
    }
}
