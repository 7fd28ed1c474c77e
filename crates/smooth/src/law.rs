//! The speed profile on one run between stops.
//!
//! x = ṡ² is a quadratic spline in s, with one control value for each span, so u = s̈ = x′/2 is
//! continuous. At any point, x, u and u′ are linear in the controls of three neighbouring spans.
//!
//! No such spline can leave rest: with u = 0 there it would take for ever. A span that touches rest
//! has a constant s⃛ instead, on which x grows with the power 4/3 of the distance. At its far end
//! x = 1.5·h·u, which is what a control of zero, three quarters of the span away, gives. A span at a
//! moving end has as its control what the end's x and u give half a span on.

use std::ops::Range;

use kinetempo_constraints::quartic_law;

/// Nearer to rest than this share of a span, the formulas are taken at this share.
const NEAREST: f64 = 1e-12;

/// A stretch of the path between knots of the profile. It may cover several segments.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    /// The segment and the offset at which it starts.
    pub(crate) start: (usize, f64),
    pub(crate) length: f64,
    /// The share of each limit to leave unused here, beyond the usual margin.
    pub(crate) margin: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Law {
    /// At least three.
    pub(crate) spans: Vec<Span>,
    /// The first and the last follow from `ends`.
    pub(crate) controls: Vec<f64>,
    /// x and u at the start and at the end.
    pub(crate) ends: Ends,
}

pub(crate) type Ends = [[f64; 2]; 2];

/// Weights of the controls of the span before, the span itself and the span after.
pub(crate) type Form = [f64; 3];

/// x, u and u′ at one point.
#[derive(Clone, Copy)]
pub(crate) struct Forms {
    pub(crate) x: Form,
    pub(crate) u: Form,
    pub(crate) slope: Form,
}

#[inline(always)]
pub(crate) fn mix(a: f64, first: Form, b: f64, second: Form) -> Form {
    [a * first[0] + b * second[0], a * first[1] + b * second[1], a * first[2] + b * second[2]]
}

#[inline(always)]
pub(crate) fn dot(form: Form, controls: [f64; 3]) -> f64 {
    form[0] * controls[0] + form[1] * controls[1] + form[2] * controls[2]
}

impl Law {
    /// Sets the first and the last control.
    pub(crate) fn meet_ends(&mut self) {
        let (last, [start, end]) = (self.spans.len() - 1, self.ends);
        self.controls[0] = start[0] + start[1] * self.spans[0].length;
        self.controls[last] = end[0] - end[1] * self.spans[last].length;
    }

    /// Goes on with some `spans` of the `other` law.
    pub(crate) fn append(&mut self, other: &Self, spans: Range<usize>) {
        self.spans.extend_from_slice(&other.spans[spans.clone()]);
        self.controls.extend_from_slice(&other.controls[spans]);
    }

    /// Whether the span leaves rest (−1), comes to it (1), or neither (0).
    pub(crate) fn rest_side(&self, span: usize) -> i8 {
        match self.controls[span] {
            0.0 if span == 0 => -1,
            0.0 => 1,
            _ => 0,
        }
    }

    /// The controls that the forms of `span` weigh.
    #[inline]
    pub(crate) fn around(&self, span: usize) -> [f64; 3] {
        [
            span.checked_sub(1).map_or(0.0, |before| self.controls[before]),
            self.controls[span],
            self.controls.get(span + 1).copied().unwrap_or(0.0),
        ]
    }

    /// How far a span's control is from its knots.
    fn arm(&self, span: usize) -> f64 {
        self.spans[span].length * if self.rest_side(span) == 0 { 0.5 } else { 0.75 }
    }

    /// The weights of the two controls around `knot`, for x and for u.
    fn at_knot(&self, knot: usize) -> [[f64; 2]; 2] {
        if knot == 0 || knot == self.spans.len() {
            let (end, control) = (usize::from(knot > 0), self.controls[knot.saturating_sub(1)]);
            let shares = if control == 0.0 { [1.0, 0.0] } else { self.ends[end].map(|value| value / control) };
            return shares.map(|share| if knot == 0 { [0.0, share] } else { [share, 0.0] });
        }
        let (before, after) = (self.arm(knot - 1), self.arm(knot));
        let per_distance = 1.0 / (before + after);
        [[after * per_distance, before * per_distance], [-0.5 * per_distance, 0.5 * per_distance]]
    }

    /// The forms at `share` of the length of `span`.
    pub(crate) fn forms(&self, span: usize, share: f64) -> Forms {
        let ([x0, u0], [x1, u1]) =
            (self.at_knot(span).map(|w| [w[0], w[1], 0.0]), self.at_knot(span + 1).map(|w| [0.0, w[0], w[1]]));
        let h = self.spans[span].length;
        let (x, u, from_rest, sign) = match self.rest_side(span) {
            0 => {
                let u = mix(1.0 - share, u0, share, u1);
                return Forms {
                    x: mix(1.0, x0, h * share, mix(1.0, u0, 1.0, u)),
                    u,
                    slope: mix(-1.0 / h, u0, 1.0 / h, u1),
                };
            }
            -1 => (x1, u1, share, 1.0),
            _ => (x0, u0, 1.0 - share, -1.0),
        };
        let time = from_rest.max(NEAREST).cbrt();
        Forms {
            x: mix(time.powi(4), x, 0.0, x),
            u: mix(time, u, 0.0, u),
            slope: mix(sign / (3.0 * h * time * time), u, 0.0, u),
        }
    }

    /// The share of the length of `span` that is `part` of the way between two shares: in time next
    /// to rest, and in length elsewhere.
    pub(crate) fn between(&self, span: usize, shares: [f64; 2], part: f64) -> f64 {
        let along = |from: f64, to: f64| from + (to - from) * part;
        match self.rest_side(span) {
            0 => along(shares[0], shares[1]),
            -1 => along(shares[0].cbrt(), shares[1].cbrt()).powi(3),
            _ => 1.0 - along((1.0 - shares[0]).cbrt(), (1.0 - shares[1]).cbrt()).powi(3),
        }
    }

    /// ṡ and s̈ at a knot.
    pub(crate) fn state(&self, knot: usize) -> [f64; 2] {
        let controls = [self.controls[knot.saturating_sub(1)], self.controls[knot.min(self.spans.len() - 1)]];
        let [x, u] = self.at_knot(knot).map(|weights| weights[0] * controls[0] + weights[1] * controls[1]);
        [x.sqrt(), u]
    }

    /// The span as a polynomial in time, and its duration. It has the profile's ṡ and s̈ at both knots,
    /// so the acceleration stays continuous, and differs from it only to high order in between.
    pub(crate) fn quartic(&self, span: usize) -> ([f64; 4], f64) {
        quartic_law(self.spans[span].length, self.state(span), self.state(span + 1))
    }

    pub(crate) fn duration(&self) -> f64 {
        (0..self.spans.len()).map(|span| self.quartic(span).1).sum()
    }
}
