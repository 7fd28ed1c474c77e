//! What `kinetempo inspect` says of an arm's shape.

use kinetempo::{Quantity, Robot};

/// A pair that touches at so many positions, spread over the joints' ranges, is taken to touch at all.
const POSITIONS: usize = 64;

/// Each solid, and the pairs that touch in every pose. A fault is told, and is no failure, since a job with no scene reads none
/// of this.
pub(crate) fn listing(robot: &Robot) -> String {
    let scene = match robot.read_scene(None) {
        Ok(scene) if scene.solids().next().is_some() => scene,
        Ok(_) => return "\nshapes    none: no link has a <collision>\n".to_owned(),
        Err(error) => return format!("\nshapes    unknown: {error}\n"),
    };
    let width = scene.names().map(|name| name.chars().count()).fold("link".len(), usize::max);
    let mut text = format!("\n{:width$}  shape\n", "link");
    text.extend(scene.solids().map(|(name, solid)| format!("{name:width$}  {solid}\n")));
    text.extend(scene.warnings().iter().map(|warning| format!("note: {warning}\n")));

    let touching = scene.touching_at_all(&positions(robot)).unwrap_or_default();
    if touching.is_empty() {
        return text + "\nno pair that is checked touches in every pose\n";
    }
    text += &format!("\nthese touch in each of {POSITIONS} poses, so leave them out in an SRDF, or under `allow`:\n");
    text + &touching.iter().map(|[first, second]| format!("  {first} and {second}\n")).collect::<String>()
}

/// Each joint steps through its range by an irrational share of its own, so that no two move alike.
fn positions(robot: &Robot) -> Vec<Vec<f64>> {
    let limits = robot.limits();
    let value = |number: usize, joint: usize| {
        let (range, turn) = (limits.range(Quantity::Position, joint), std::f64::consts::TAU);
        let lower = range.lower().max(range.upper().min(0.5 * turn) - turn);
        lower + (range.upper() - lower).min(turn) * (number as f64 * (joint as f64 + 2.0).ln()).fract()
    };
    let position = |number: usize| {
        let mut position: Vec<f64> = (0..limits.joints()).map(|joint| value(number, joint)).collect();
        kinetempo::Arm::from(robot).couple(&mut position);
        position
    };
    (1..=POSITIONS).map(position).collect()
}
