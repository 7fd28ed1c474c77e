//! What goes to stdout about a certified trajectory.

use kinetempo::{Certified, Quantity};
use serde_json::{Map, Value, json};

use crate::failure::printable;

/// Each joint's proven peak as a share of each limit.
pub(crate) fn table(certified: &Certified) -> String {
    let limits = certified.limits();
    let quantities: Vec<Quantity> =
        Quantity::ALL.iter().copied().filter(|&quantity| limits.is_limited(quantity)).collect();
    let names: Vec<String> = limits.axes().iter().map(|axis| printable(axis.name())).collect();
    let width = names.iter().map(|name| name.chars().count()).max().unwrap_or(0).max("proven peak".len());
    let column = |quantity: Quantity| quantity.key().len().max("100.0%".len());

    let mut table = format!("{:width$}", "proven peak");
    table.extend(quantities.iter().map(|&quantity| format!("  {quantity:>0$}", column(quantity))));
    for (joint, name) in names.iter().enumerate() {
        table += &format!("\n{name:width$}");
        table.extend(quantities.iter().map(|&quantity| {
            let share =
                certified.peak_share(quantity, joint).map_or("-".to_owned(), |share| format!("{:.1}%", 100.0 * share));
            format!("  {share:>0$}", column(quantity))
        }));
    }
    table + "\n"
}

/// The keys that `plan --json` and `check --json` share.
pub(crate) fn object(certified: &Certified) -> Value {
    let limits = certified.limits();
    let mut peaks = Map::new();
    for &quantity in Quantity::ALL.iter().filter(|&&quantity| limits.is_limited(quantity)) {
        let shares: Vec<_> = (0..limits.joints()).map(|joint| certified.peak_share(quantity, joint)).collect();
        peaks.insert(quantity.key().to_owned(), json!(shares));
    }
    json!({
        "certified": true,
        "duration": certified.duration(),
        "joints": limits.axes().iter().map(|axis| axis.name()).collect::<Vec<_>>(),
        "peak_shares": peaks,
        "pieces": certified.pieces(),
    })
}
