//! What planning does about a contact: it gives up the part of a deviation that is not clear, or else tells the place.

use kinetempo_certify::{Contacts, Rejection};
use kinetempo_paths::{Place, Room};
use kinetempo_problem::{Path, Scene, ToolRoute, Trajectory};

use crate::error::Error;
use crate::task::Task;

/// Where a curve touches, it is next allowed this share of how far it was from the polyline. A smaller share would give away
/// more of the clear room, and a larger one would take more rounds.
const NARROWER: f64 = 0.7;

/// After so many rounds, a place that still touches has a few hundred-thousandths of its room left, and a stop costs no more.
const MOST_NARROWINGS: usize = 30;

/// A tool's curve is known to touch only once it has its joints and its timing, so it gets fewer rounds, with larger steps.
pub(crate) const MOST_TOOL_NARROWINGS: usize = 6;
const NARROWER_MOVE: f64 = 0.5;

/// The calmest curve in as much of `room` as is clear. `None` if there is none, or `pace` says to stop.
pub(crate) fn clear_fit(mut room: Room<'_>, scene: Option<&Scene>, pace: &dyn Fn(f64) -> bool) -> Option<Path> {
    let mut curve = room.fit(pace)?;
    for _ in 0..MOST_NARROWINGS {
        let Some((scene, motion)) = scene.zip(as_motion(&curve)) else { return Some(curve) };
        let contacts = Contacts::of(&motion, scene);
        let mut next = contacts.first_after(f64::NEG_INFINITY);
        if next.is_none() {
            return Some(curve);
        }
        while let Some(parameter) = next {
            let beyond = room.narrow(&curve, parameter, NARROWER)?;
            next = (beyond < motion.duration()).then(|| contacts.first_after(beyond)).flatten();
        }
        curve = room.fit(&|_| pace(1.0))?;
    }
    None
}

/// The motion whose time is the parameter of `curve`.
fn as_motion(curve: &Path) -> Option<Trajectory> {
    let coefficients = curve.segments().flat_map(|segment| segment.cubics.as_flattened()).copied().collect();
    Trajectory::new(curve.joints(), curve.knots().to_vec(), coefficients).ok()
}

/// Takes room from each move of `route` on which the motion of this `rejection` touches.
pub(crate) fn narrow_moves(route: &mut ToolRoute, rejection: &Rejection) {
    let (motion, moves) = (rejection.trajectory(), route.path.poses().len() - 1);
    let Some(scene) = rejection.requirements().scene() else { return };
    let (contacts, times) = (Contacts::of(motion, scene), motion.waypoint_times());
    route.move_deviations.resize(moves, route.max_deviation);
    route.max_rotation_deviation.iter_mut().for_each(|deviation| *deviation *= NARROWER_MOVE);
    let mut next = Some(rejection.worst().time);
    while let Some(time) = next {
        let ahead = times.partition_point(|&passed| passed <= time);
        route.move_deviations.iter_mut().take(ahead).next_back().into_iter().for_each(|it| *it *= NARROWER_MOVE);
        next = times.get(ahead).filter(|_| ahead < moves).and_then(|&beyond| contacts.first_after(beyond));
    }
}

/// `error`, with the place on the route in the place of the time if it is of a contact.
pub(crate) fn placed(error: Error, task: &Task<'_>) -> Error {
    let (Error::Unproven(rejection), true) = (&error, error.touches()) else { return error };
    let (motion, finding) = (rejection.trajectory(), rejection.worst());
    let mut place = Place::among(motion.waypoint_times().iter().copied(), finding.time);
    if let (Some(&[from, to]), true) =
        (motion.waypoint_times().get(place.waypoint..place.waypoint + 2), place.fraction > 0.0)
    {
        place.fraction = (way(motion, [from, finding.time]) / way(motion, [from, to])).clamp(f64::MIN_POSITIVE, 0.999);
    }
    let is_between = task.free_path().is_some() && place.fraction > 0.0;
    Error::Contact {
        place: if task.problem.tool_route().is_some() { place.of_poses() } else { place },
        finding: Box::new(finding.clone()),
        remedy: if is_between { "; no way round is searched for, so add a waypoint that leads round it" } else { "" },
    }
}

/// About how far the joints go between two times.
fn way(motion: &Trajectory, [from, to]: [f64; 2]) -> f64 {
    const STEPS: usize = 100;
    let speed = |time: f64| motion.derivative(1, time).map(|velocity| velocity * velocity).sum::<f64>().sqrt();
    let step = (to - from) / STEPS as f64;
    (0..STEPS).map(|index| speed(from + step * (index as f64 + 0.5)) * step).sum::<f64>().max(f64::MIN_POSITIVE)
}
