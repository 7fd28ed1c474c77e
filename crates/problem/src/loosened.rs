//! Internal: limits that one source loosens or removes from the source below it.

use std::fmt;

use kinetempo_trajectory::{Amount, Axis, Interval, Limits, Quantity};

/// Ends that differ by less than this share are the same number, written in other units or with fewer digits.
const SAME: f64 = 1e-9;

/// A quantity on which one source allows more than another. It prints as a clause with both values.
#[derive(Clone, Debug)]
pub struct Loosened {
    /// What is limited.
    pub quantity: Quantity,
    /// Each joint on which it does, with the old range and the new.
    joints: Vec<(Axis, Interval, Interval)>,
}

/// The quantities on which `after` allows more than `before`.
pub fn loosened(before: &Limits, after: &Limits) -> impl Iterator<Item = Loosened> {
    Quantity::ALL.iter().filter_map(move |&quantity| {
        let change = |(joint, axis): (usize, &Axis)| {
            let (old, new) = (before.range(quantity, joint), after.range(quantity, joint));
            let wider = new.upper() > old.upper() + SAME * old.upper().abs()
                || new.lower() < old.lower() - SAME * old.lower().abs();
            wider.then(|| (axis.clone(), old, new))
        };
        let joints: Vec<_> = before.axes().iter().enumerate().filter_map(change).collect();
        (!joints.is_empty()).then_some(Loosened { quantity, joints })
    })
}

impl fmt::Display for Loosened {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = |old: f64, new: f64| Amount::new(old, "").digits_beside(Amount::new(new, ""));
        let change = |(axis, old, new): &(Axis, Interval, Interval)| {
            let digits = digits(old.lower(), new.lower()).max(digits(old.upper(), new.upper()));
            let [old, new] = [old, new].map(|&range| described(axis, self.quantity, range, digits));
            format!("`{}` from {old} to {new}", axis.name())
        };
        let changes: Vec<String> = self.joints.iter().map(change).collect();
        write!(f, "loosens the {} limit of {}", self.quantity, changes.join(", "))
    }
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
