use std::fmt;

use kinetempo_trajectory::{Axis, Limits, Quantity};

/// What is wrong at one place of a trajectory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// The quantity is beyond its limit. `value` is one that it certainly reaches.
    Exceeded,
    /// The quantity jumps by `value`, at a break or from rest. `limit` is the tolerance.
    Jump,
    /// Standing still at an end takes `value`, which is beyond the limit.
    CannotHold,
    /// Neither a proof nor a violation was found. `value` is the best bound, which may be infinite.
    Unproven,
    /// The motion is `value` away from a waypoint, an end state or a mimic joint's leader. `limit` is what is allowed.
    Missed,
    /// Two [bodies](Finding::bodies) touch, or are only `value` apart. `limit` is the clearance that is asked for.
    Contact,
}

/// One place where a trajectory fails its certificate.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Finding {
    /// What is wrong.
    pub fault: Fault,
    /// Which quantity it concerns.
    pub quantity: Quantity,
    /// The joint's index; 0 for a quantity of the whole arm.
    pub joint: usize,
    /// The joint's name and kind.
    pub axis: Axis,
    /// The piece's index.
    pub piece: usize,
    /// When, in seconds.
    pub time: f64,
    /// See [`Fault`].
    pub value: f64,
    /// The end of the range that `value` is measured against.
    pub limit: f64,
    /// `value` as a share of the limit; above 1.
    pub share: f64,
    /// If the model is uncertain, the load on which it is worst, in words.
    pub load: Option<String>,
    /// If it concerns the clearance, the names of the two bodies.
    pub bodies: Option<Box<[String; 2]>>,
    /// What is missed, as the end of a sentence that starts with "from".
    pub(crate) wanted: Option<String>,
}

impl Finding {
    /// A `value` of `(quantity, joint)` in `(piece, time)`, whose size is above `limit`.
    pub(crate) fn new(
        fault: Fault,
        limits: &Limits,
        (quantity, joint): (Quantity, usize),
        (piece, time): (usize, f64),
        value: f64,
        limit: f64,
    ) -> Self {
        let (axis, share) = (limits.bearer(quantity, joint), value.abs() / limit);
        Self { fault, quantity, joint, axis, piece, time, value, limit, share, load: None, bodies: None, wanted: None }
    }

    /// A `value` beyond the limit on `(quantity, joint)`, in `(piece, time)`.
    pub(crate) fn beyond(
        fault: Fault,
        limits: &Limits,
        (quantity, joint): (Quantity, usize),
        (piece, time): (usize, f64),
        value: f64,
    ) -> Self {
        let range = limits.range(quantity, joint);
        let limit = if value < range.lower() { range.lower() } else { range.upper() };
        let share = if value.is_finite() { limits.share(quantity, joint, value) } else { f64::INFINITY };
        Self { share, ..Self::new(fault, limits, (quantity, joint), (piece, time), value, limit) }
    }

    /// Internal: if it concerns the clearance, what is wrong, with this `place` in the place of the time.
    #[doc(hidden)]
    pub fn contact(&self, place: &str) -> Option<String> {
        let ([first, second], clearance) = (self.bodies.as_deref()?, self.axis.amount(self.quantity, self.limit));
        Some(match (self.fault, self.value > 0.5 * crate::tolerance::CLEARANCE) {
            (Fault::Contact, false) => format!("`{first}` touches `{second}` {place}"),
            (Fault::Contact, true) => {
                format!("`{first}` comes nearer to `{second}` than the clearance of {clearance} {place}")
            }
            _ => format!("`{first}` could be neither proven clear of `{second}` {place} nor shown too near it"),
        })
    }

    /// Violations come before doubts, contacts and then jumps before other violations, and then larger shares.
    pub(crate) fn is_worse_than(&self, other: &Self) -> bool {
        let rank = |finding: &Self| match finding.fault {
            Fault::Unproven => 0,
            Fault::Exceeded | Fault::Missed => 1,
            Fault::CannotHold => 2,
            Fault::Jump => 3,
            Fault::Contact => 4,
        };
        (rank(self), self.share) > (rank(other), other.share)
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { quantity, time, .. } = self;
        let name = self.axis.name();
        let (value, limit) = (self.axis.amount(*quantity, self.value), self.axis.amount(*quantity, self.limit));
        let digits = value.digits_beside(limit);
        let time = kinetempo_trajectory::Amount::new(*time, "s");
        let wanted = self.wanted.as_deref().unwrap_or("what is asked for");
        let what = match quantity {
            Quantity::Deviation => "position".to_owned(),
            Quantity::RotationDeviation => "orientation".to_owned(),
            other => other.to_string(),
        };
        if let Some(contact) = self.contact(&format!("at {time:.4}")) {
            return f.write_str(&contact);
        }
        match self.fault {
            Fault::Missed => write!(
                f,
                "the {what} of {name} is {value:.digits$} from {wanted} at {time:.6}, but only {limit:.digits$} is allowed"
            ),
            Fault::Unproven if self.wanted.is_some() => write!(
                f,
                "the {what} of {name} near {time:.6} could be neither proven within {limit:.digits$} of {wanted} nor \
                 shown further off"
            ),
            Fault::Exceeded | Fault::Contact => {
                write!(
                    f,
                    "the {quantity} of {name} reaches {value:.digits$} at {time:.6}, but its limit is {limit:.digits$}"
                )
            }
            Fault::Jump => write!(f, "the {quantity} of {name} jumps by {value} at {time:.6}"),
            Fault::CannotHold => write!(
                f,
                "{name} needs {value:.digits$} to hold the arm at {time:.6}, but its {quantity} limit is {limit:.digits$}"
            ),
            Fault::Unproven => write!(
                f,
                "the {quantity} of {name} near {time:.6} could be neither proven within {limit:.digits$} nor shown \
                 beyond it; the best bound is {value:.digits$}"
            ),
        }?;
        self.load.iter().try_for_each(|load| write!(f, "; that is with {load}"))
    }
}
