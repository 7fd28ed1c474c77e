//! What goes to stdout about a trajectory.

use kinetempo::certify::{Approach, Clearance, Peak};
use kinetempo::paths::Shape;
use kinetempo::trajectory::Amount;
use kinetempo::{Certified, Limits, Motion, Quantity};
use serde_json::{Map, Value, json};

use crate::failure::printable;

/// The quantities that have a limit on any joint.
pub(crate) fn limited(limits: &Limits) -> impl Iterator<Item = Quantity> {
    Quantity::ALL.iter().copied().filter(|&quantity| limits.is_limited(quantity))
}

/// Lines with the first column to the left, and the others to the right.
pub(crate) fn aligned(rows: &[Vec<String>]) -> String {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let cell = |(column, text): (usize, &String)| match (column, printable(text).replace('\n', " ")) {
        (0, text) => format!("{text:0$}", width(0)),
        (_, text) => format!("  {text:>0$}", width(column)),
    };
    rows.iter().map(|row| row.iter().enumerate().map(cell).collect::<String>() + "\n").collect()
}

/// A duration, rounded up.
pub(crate) fn seconds(duration: f64) -> String {
    format!("{:.5}", Amount::new(duration, "s").rounded_up(5))
}

/// A line that offers the direct planner, for a polyline on which it would probably pay: one of few points, with a
/// deviation that matters beside its legs, on which speeding up and turning take much of the time.
pub(crate) fn hint(motion: &Motion) -> &'static str {
    let (problem, limits) = (motion.problem(), motion.limits());
    let Some((path, Shape::Polyline { max_deviation, .. })) = problem.path().map(|path| (path, path.shape())) else {
        return "";
    };
    let (mut length, mut cruising, legs) = (0.0, 0.0, path.waypoints().len() - 1);
    for (from, to) in path.waypoints().zip(path.waypoints().skip(1)) {
        let ways = || from.iter().zip(to).map(|(from, to)| to - from);
        length += ways().map(|way| way * way).sum::<f64>().sqrt();
        cruising +=
            ways().enumerate().map(|(joint, way)| limits.share(Quantity::Velocity, joint, way)).fold(0.0, f64::max);
    }
    let is_open = problem.options().planner.is_none() && problem.options().duration.is_none();
    // In a scene, its curve is of use only if it happens to be clear.
    let pays = problem.arm().scene().is_none()
        && (2..=200).contains(&legs)
        && max_deviation * legs as f64 >= 0.02 * length
        && motion.duration() > 1.25 * cruising;
    if is_open && pays { "hint      --planner direct uses all of max_deviation, and is probably faster\n" } else { "" }
}

/// Each joint's proven `peak` as a share of each limit, with whether that limit is `passed`.
pub(crate) fn table(
    limits: &Limits,
    peak: impl Fn(Quantity, usize) -> Option<f64>,
    passed: impl Fn(Quantity, usize) -> bool,
) -> String {
    let header = std::iter::once("proven peak").chain(limited(limits).map(Quantity::key)).map(str::to_owned);
    let mut rows = vec![header.collect::<Vec<_>>()];
    for (joint, axis) in limits.axes().iter().enumerate() {
        let cell = |quantity| {
            peak(quantity, joint).map_or("-".to_owned(), |share| Amount::percentage(share, passed(quantity, joint)))
        };
        rows.push(std::iter::once(axis.name().to_owned()).chain(limited(limits).map(cell)).collect());
    }
    if rows[0].len() > 1 { aligned(&rows) } else { String::new() }
}

/// The proven `peaks` of the tool and of the deviations, after an empty line.
pub(crate) fn of_the_arm(peaks: &[Peak], passed: impl Fn(Quantity) -> bool) -> String {
    let row = |peak: &Peak| {
        let (value, limit) = peak.amounts();
        let share = Amount::percentage(peak.share(), passed(peak.quantity));
        vec![peak.quantity.key().to_owned(), value.to_string(), limit.to_string(), share]
    };
    let header = ["proven peak", "at most", "limit", "share"].map(str::to_owned).to_vec();
    let rows: Vec<_> = std::iter::once(header).chain(peaks.iter().map(row)).collect();
    if peaks.is_empty() { String::new() } else { format!("\n{}", aligned(&rows)) }
}

/// Both as an object, with the joints' names.
pub(crate) fn peaks(limits: &Limits, of_the_arm: &[Peak], peak: impl Fn(Quantity, usize) -> Option<f64>) -> Value {
    let shares = |quantity| (0..limits.joints()).map(|joint| peak(quantity, joint)).collect::<Vec<_>>();
    let shares: Map<_, _> = limited(limits).map(|it| (it.key().to_owned(), json!(shares(it)))).collect();
    let entry = |it: &Peak| json!({"value": it.value.value(), "limit": it.limit, "share": it.share()});
    let peaks: Map<_, _> = of_the_arm.iter().map(|it| (it.quantity.key().to_owned(), entry(it))).collect();
    let joints: Vec<&str> = limits.axes().iter().map(|axis| axis.name()).collect();
    json!({"joints": joints, "peak_shares": shares, "peaks": peaks})
}

/// What `unchecked` has where no clearance is proven.
pub(crate) const NO_SCENE: &str = "no scene";

/// Each kind of approach, after its key and its name in a sentence.
fn approaches(clearance: &Clearance) -> [(&str, &str, Option<&Approach>); 2] {
    let Clearance { from_obstacles, from_itself, .. } = clearance;
    [("obstacles", "the obstacles", from_obstacles.as_ref()), ("self", "itself", from_itself.as_ref())]
}

/// A line for the least clearance of each kind.
pub(crate) fn clearance_lines(clearance: Option<&Clearance>) -> String {
    let line = |(_, what, approach): (&str, &str, Option<&Approach>)| {
        let Approach { distance, bodies: [first, second], time, .. } = approach?;
        let (distance, time) = (Amount::new(*distance, "m").rounded_down(3), Amount::new(*time, "s"));
        let pair = printable(&format!("{first} and {second}")).replace('\n', " ");
        Some(format!("clearance at least {distance:.3} from {what}: {pair}, at {time:.3}\n"))
    };
    clearance.into_iter().flat_map(approaches).filter_map(line).collect()
}

/// The same as an object, or null where there is no scene.
pub(crate) fn clearance_object(clearance: Option<&Clearance>) -> Value {
    let entry =
        |it: &Approach| json!({"distance": it.distance, "bodies": it.bodies, "time": it.time, "points": it.points});
    clearance
        .map_or(Value::Null, |it| approaches(it).into_iter().map(|(key, _, it)| (key, json!(it.map(entry)))).collect())
}

pub(crate) fn certified_table(certified: &Certified) -> String {
    table(certified.limits(), |quantity, joint| certified.peak_share(quantity, joint), |_, _| false)
        + &of_the_arm(certified.peaks(), |_| false)
}

/// The keys that `plan --json` and `check --json` share.
pub(crate) fn certified_object(certified: &Certified) -> Value {
    let mut object =
        peaks(certified.limits(), certified.peaks(), |quantity, joint| certified.peak_share(quantity, joint));
    object["certified"] = true.into();
    object["duration"] = certified.duration().into();
    object["clearance"] = clearance_object(certified.clearance());
    object["pieces"] = certified.pieces().into();
    object
}

/// What `plan --json` says of a motion itself.
pub fn planned_object(motion: &Motion) -> Value {
    let mut object = certified_object(motion);
    object["planner"] = motion.planner().name().into();
    object["proof_cells"] = motion.work().proof_cells.into();
    object["unchecked"] = motion.requirements().scene().is_none().then_some(NO_SCENE).into_iter().collect();
    object["repairs"] = motion.work().repairs.into();
    object
}
