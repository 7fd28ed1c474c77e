//! Internal: limits that one source loosens or removes from the source below it.

use kinetempo_trajectory::{Amount, Axis, Interval, Limits, Quantity};

/// Ends that differ by less than this share are the same number, written in other units or with fewer digits.
const SAME: f64 = 1e-9;

/// For each quantity on which `after` allows more than `before`, the quantity and a clause with both values.
pub fn loosened(before: &Limits, after: &Limits) -> impl Iterator<Item = (Quantity, String)> {
    Quantity::ALL.iter().filter_map(move |&quantity| {
        let change = |(joint, axis): (usize, &Axis)| {
            let (old, new) = (before.range(quantity, joint), after.range(quantity, joint));
            let wider = new.upper() > old.upper() + SAME * old.upper().abs()
                || new.lower() < old.lower() - SAME * old.lower().abs();
            wider.then(|| {
                let ends = [(old.lower(), new.lower()), (old.upper(), new.upper())];
                let digits =
                    ends.map(|(old, new)| Amount::new(old, "").digits_beside(Amount::new(new, ""))).into_iter().max();
                let [old, new] = [old, new].map(|range| described(axis, quantity, range, digits.unwrap_or(4)));
                format!("`{}` from {old} to {new}", axis.name())
            })
        };
        let changes: Vec<String> = before.axes().iter().enumerate().filter_map(change).collect();
        (!changes.is_empty()).then(|| (quantity, format!("loosens the {quantity} limit of {}", changes.join(", "))))
    })
}

/// A range with its unit, to so many significant `digits`.
pub fn described(axis: &Axis, quantity: Quantity, range: Interval, digits: usize) -> String {
    let upper = axis.amount(quantity, range.upper());
    match range.lower() {
        _ if range == Interval::ALL => "none".to_owned(),
        lower if lower == -range.upper() => format!("±{upper:.digits$}"),
        lower => format!("{:.digits$}…{upper:.digits$}", Amount::new(lower, "")),
    }
}
