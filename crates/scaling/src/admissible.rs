//! Sets of scale factors.

use kinetempo_numeric::polynomial;
use kinetempo_trajectory::Quantity;

/// The largest factor that is told apart from "any".
const LARGEST: f64 = 1e30;

/// The limit that a motion reaches at an [`Edge`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cause {
    /// What is limited.
    pub quantity: Quantity,
    /// The joint's index.
    pub joint: usize,
    /// When, on the clock of the unscaled motion.
    pub time: f64,
}

/// An end of a range of admissible factors.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Edge {
    /// How many times as fast the motion runs.
    pub factor: f64,
    /// `None` at zero and at infinity.
    pub cause: Option<Cause>,
}

/// The factors c at which a motion keeps its limits, (40).
///
/// It is usually one range from zero. It starts above zero where the arm cannot hold still, may be
/// empty, and may have gaps where a limit depends on the velocity.
#[derive(Clone, Debug, PartialEq)]
pub struct Admissible {
    ranges: Vec<[Edge; 2]>,
    /// The highest "at least" and the lowest "at most" of all instants and limits.
    demands: [Edge; 2],
}

impl Admissible {
    pub(crate) fn all() -> Self {
        let edge = |factor| Edge { factor, cause: None };
        let whole = [edge(0.0), edge(f64::INFINITY)];
        Self { ranges: vec![whole], demands: whole }
    }

    /// The slowest and the fastest edge of each range, in increasing order.
    pub fn ranges(&self) -> &[[Edge; 2]] {
        &self.ranges
    }

    /// Whether no factor is admissible.
    pub fn is_empty(&self) -> bool {
        self.ranges.is_empty()
    }

    /// Whether the motion may run `factor` times as fast.
    pub fn contains(&self, factor: f64) -> bool {
        self.ranges.iter().any(|[slowest, fastest]| (slowest.factor..=fastest.factor).contains(&factor))
    }

    /// c⁺, the largest admissible factor.
    pub fn fastest(&self) -> Option<Edge> {
        self.ranges.last().map(|range| range[1])
    }

    /// c⁻, the smallest admissible factor.
    pub fn slowest(&self) -> Option<Edge> {
        self.ranges.first().map(|range| range[0])
    }

    /// The largest admissible factor that is at most `factor`.
    pub fn at_most(&self, factor: f64) -> Option<Edge> {
        let &[_, fastest] = self.ranges.iter().rfind(|range| range[0].factor <= factor)?;
        Some(if fastest.factor <= factor { fastest } else { Edge { factor, cause: None } })
    }

    /// If the set is empty, the two strongest demands: a factor of at least the first, and of at
    /// most the second. A limit that no factor keeps demands at most 0.
    pub fn conflict(&self) -> Option<[Edge; 2]> {
        self.is_empty().then_some(self.demands)
    }

    /// Every factor at which an instant between samples could change what is reported.
    pub(crate) fn edges(&self) -> Vec<f64> {
        let edges = self.ranges.iter().flatten().copied().chain(self.conflict().into_iter().flatten());
        edges.map(|edge| edge.factor).filter(|factor| factor.is_finite()).collect()
    }

    /// Keeps the factors at which the cubic `room` is not negative, (35) and (39).
    pub(crate) fn require(&mut self, room: &[f64; 4], cause: Cause) {
        if self.demands[1].factor.is_finite() {
            let mut hull = *room;
            polynomial::substitute(&mut hull, 0.0, self.demands[1].factor);
            polynomial::to_bernstein(&mut hull);
            if hull.iter().all(|&value| value >= 0.0) {
                return;
            }
        }
        let edge = |factor: f64| Edge { factor, cause: (factor > 0.0 && factor.is_finite()).then_some(cause) };
        let mut inside = room.iter().find(|&&term| term != 0.0).is_none_or(|&term| term > 0.0);
        let (mut ranges, mut from) = (Vec::new(), 0.0);
        for root in positive_roots(room).chain([f64::INFINITY]) {
            ranges.extend(inside.then_some([edge(from), edge(root)]));
            (inside, from) = (!inside, root);
        }
        let never = [edge(0.0), Edge { factor: 0.0, cause: Some(cause) }];
        let demands = [ranges.first().unwrap_or(&never)[0], ranges.last().unwrap_or(&never)[1]];
        self.intersect(&Self { ranges, demands });
    }

    pub(crate) fn intersect(&mut self, other: &Self) {
        let tighter = |own: &[Edge; 2], other: &[Edge; 2]| {
            [
                if other[0].factor > own[0].factor { other[0] } else { own[0] },
                if other[1].factor < own[1].factor { other[1] } else { own[1] },
            ]
        };
        let pairs = self.ranges.iter().flat_map(|own| other.ranges.iter().map(move |other| tighter(own, other)));
        self.ranges = pairs.filter(|[slowest, fastest]| slowest.factor < fastest.factor).collect();
        self.demands = tighter(&self.demands, &other.demands);
    }
}

/// Where a cubic changes sign above zero.
fn positive_roots(cubic: &[f64; 4]) -> impl Iterator<Item = f64> + use<> {
    let degree = cubic.iter().rposition(|&term| term != 0.0).unwrap_or(0);
    // Fujiwara's bound, which is within a small factor of the largest root.
    let ratios = (0..degree).map(|power| (cubic[power] / cubic[degree]).abs().powf(1.0 / (degree - power) as f64));
    let bound = (2.1 * ratios.fold(0.0, f64::max)).min(LARGEST);
    polynomial::roots(&cubic[..=degree], 0, 0.0, bound).collect::<Vec<_>>().into_iter()
}
