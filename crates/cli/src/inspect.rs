//! `kinetempo inspect`.

use kinetempo::trajectory::Amount;
use kinetempo::{Quantity, Robot};

use crate::arguments::Inspect;
use crate::description::Description;
use crate::failure::{Failure, print, printable, warn};
use crate::summary::{aligned, limited};

pub(crate) fn run(Inspect { robot: arguments, srdf }: &Inspect) -> Result<(), Failure> {
    let description = match (Description::read(arguments)?, srdf) {
        (Description::Urdf(urdf), Some(srdf)) => Description::Urdf(urdf.with_srdf(srdf)),
        (_, Some(_)) => {
            return Err(anyhow::anyhow!("{}: --srdf applies only to a URDF", arguments.robot.display()).into());
        }
        (description, None) => description,
    };
    let chains = match (&arguments.tip, description.chain_ends()) {
        (Some(tip), _) => vec![vec![tip.as_str()]],
        (None, chains) if chains.is_empty() => vec![Vec::new()],
        // The arm alone is what a job gets by default.
        (None, chains) => description.flange().map(|flange| vec![flange]).into_iter().chain(chains).collect(),
    };
    for (index, tips) in chains.iter().enumerate() {
        let robot = description.robot(tips.first().copied())?;
        warn(robot.warnings());
        let gap = if index > 0 { "\n" } else { "" };
        let tips = match (&description, tips.first()) {
            (Description::Urdf(urdf), Some(tip)) => {
                format!("links     {}\ntips      {}\n", urdf.links_to(tip)?.join(", "), tips.join(", "))
            }
            _ => String::new(),
        };
        let masses = match robot.dynamics() {
            Some(model) => format!("{:.4} moving", Amount::new(model.links().iter().map(|it| it.mass()).sum(), "kg")),
            None => format!("unknown: {}", robot.missing_dynamics().unwrap_or_default()),
        };
        let (number, count) = (index + 1, chains.len());
        print(&printable(&format!(
            "{gap}chain     {number} of {count}\n{tips}masses    {masses}\n\n{}",
            joints(&robot)
        )))?;
    }
    if let Description::Urdf(_) = description {
        print(&printable(&crate::shapes::listing(&description.robot(chains[0].first().copied())?)))?;
    }
    Ok(())
}

fn joints(robot: &Robot) -> String {
    let limits = robot.limits();
    let header = ["joint", "type"].into_iter().chain(limited(&limits).map(Quantity::key)).map(str::to_owned);
    let mut rows = vec![header.collect::<Vec<_>>()];
    for (index, joint) in robot.chain().iter().flat_map(|chain| chain.joints()).enumerate() {
        let cell = |quantity| {
            let (range, axis) = (limits.range(quantity, index), &limits.axes()[index]);
            match (range.lower(), range.upper()) {
                (f64::NEG_INFINITY, f64::INFINITY) => "-".to_owned(),
                (lower, upper) if lower == -upper => format!("±{}", axis.amount(quantity, upper)),
                (lower, upper) => format!("{} to {}", Amount::new(lower, ""), axis.amount(quantity, upper)),
            }
        };
        let kind = format!("{:?}", joint.kind()).to_lowercase();
        rows.push([joint.name().to_owned(), kind].into_iter().chain(limited(&limits).map(cell)).collect());
    }
    aligned(&rows)
}
