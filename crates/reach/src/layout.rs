//! Laying out a better grid for parabolas.
//!
//! Cut into n parts, a span loses 1/n² of what it does whole. For a given total loss the parts are fewest when n is in
//! proportion to the cube root of that loss. Here n need not be whole: neighbours pool their parts, so a stretch that
//! cruises ends up with fewer spans than it had.

use kinetempo_constraints::Span;

use crate::grid;
use crate::refine::{MOST_PARTS, cube_root};

/// The part around a switch is this share of its span, which then loses so many times less.
const BRACKET: f64 = 0.16;
const BRACKETED: f64 = 25.0;

/// A span that wants more parts than this needs more than that.
const MOST_BRACKETED: f64 = 12.0;

/// A span that wants more parts than this may have a kink, which a long neighbour must not reach into.
const MOST_POOLED: f64 = 1.5;

/// A pool's parts are rounded up from this fraction on.
const ROUNDED_UP: f64 = 0.4;

/// What a span's profile says about it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Need {
    /// In seconds.
    pub(crate) loss: f64,
    /// The fraction of it at which it switches to a lower s̈, if it does.
    pub(crate) switch: Option<f32>,
    /// Under one if it may be merged with its neighbours.
    pub(crate) least_parts: f32,
}

/// What becomes of a span.
#[derive(Clone, Copy, Debug)]
enum Fate {
    /// It brings so many parts into a pool.
    Pooled(f64),
    Cut(u8),
    /// It is cut on both sides of its switch.
    Bracketed(f32),
}

impl Fate {
    fn of(need: &Need, wanted: f64, may_pool: bool) -> Self {
        let least = f64::from(need.least_parts);
        match need.switch {
            Some(at) if (wanted >= MOST_POOLED || least > 1.0) && wanted < MOST_BRACKETED => Self::Bracketed(at),
            None if may_pool && wanted.max(least) < MOST_POOLED => Self::Pooled(wanted.max(least)),
            _ => Self::Cut(((wanted + 0.5).max(least + 0.99) as u8).clamp(1, MOST_PARTS)),
        }
    }

    fn parts(self) -> f64 {
        match self {
            Self::Pooled(parts) => parts,
            Self::Cut(parts) => parts.into(),
            Self::Bracketed(_) => 3.0,
        }
    }

    /// The share of its loss that is left. What is cut as finely as it may be is left to the next pass.
    fn left(self) -> f64 {
        match self {
            Self::Cut(MOST_PARTS) => 0.0,
            Self::Bracketed(_) => 1.0 / BRACKETED,
            _ => self.parts().powi(-2),
        }
    }
}

/// A grid with its profile, which the spans of a new grid expect.
#[derive(Clone, Copy)]
pub(crate) struct Solved<'a> {
    pub(crate) spans: &'a [Span],
    pub(crate) speeds_squared: &'a [f64],
}

impl Solved<'_> {
    /// A grid that loses about `aim` seconds, or has about `most` spans. Unless it `may_pool`, it keeps every point.
    pub(crate) fn improved(self, needs: &[Need], aim: f64, most: f64, may_pool: bool) -> Vec<Span> {
        let fates = fates(needs, aim, most, may_pool);
        let mut layout = Layout { spans: Vec::with_capacity(2 * self.spans.len()), pool: Vec::new() };
        for (index, (&(mut span), &fate)) in self.spans.iter().zip(&fates).enumerate() {
            span.expected = [self.speeds_squared[index], self.speeds_squared[index + 1]];
            match fate {
                Fate::Pooled(parts) => layout.pool(span, parts),
                Fate::Cut(parts) => layout.keep(grid::cut_evenly(span, parts.into())),
                Fate::Bracketed(at) => {
                    for (part, like) in self.around_switch(index, span, at.into()) {
                        let own = fates[like].parts() * part.length / self.spans[like].length;
                        match fates[like] {
                            Fate::Pooled(_) if own < MOST_POOLED => layout.pool(part, own),
                            _ => layout.keep([part]),
                        }
                    }
                }
            }
        }
        layout.keep([]);
        layout.spans
    }

    /// The parts of the `span` that switches `at` a fraction of it, each with the index of the span that it is like.
    fn around_switch(self, index: usize, span: Span, at: f64) -> impl Iterator<Item = (Span, usize)> {
        const SHORTEST: f64 = 0.25 * BRACKET;
        let (from, to) = (at - 0.5 * BRACKET, at + 0.5 * BRACKET);
        let (from, to) = (if from < SHORTEST { 0.0 } else { from }, if to > 1.0 - SHORTEST { 1.0 } else { to });
        let sides = [(0.0, from, index - 1), (from, to, index), (to, 1.0, index + 1)];
        let lowest = span.expected[0].min(span.expected[1]);
        sides.into_iter().filter(|(from, to, _)| from < to).map(move |(from, to, like)| {
            let mut part = grid::part(span, from, to);
            part.expected = [from, to].map(|at| self.arcs(index, at)).map(|[left, right]| left.min(right).max(lowest));
            (part, like)
        })
    }

    /// Where the parabolas of a span's two neighbours meet above it, as a fraction of it.
    pub(crate) fn switch(self, index: usize) -> Option<f32> {
        (index > 0 && index + 1 < self.spans.len() && self.spans[index].at_rest == [false; 2]).then_some(())?;
        let slope = |k: usize| (self.speeds_squared[k + 1] - self.speeds_squared[k]) / self.spans[k].length;
        let [before, own, after] = [index - 1, index, index + 1].map(slope);
        (before > own && own > after).then(|| {
            // Where their chords meet, and one step of Newton's method.
            let at = (own - after) / (before - after);
            let [left, right] = self.arcs(index, at);
            (at + (right - left) / ((before - after) * self.spans[index].length)).clamp(0.0, 1.0) as f32
        })
    }

    /// ṡ² at a fraction of a span, on the parabolas of the span before it and of the one after.
    fn arcs(self, index: usize, at: f64) -> [f64; 2] {
        [(index - 1, 1.0, at), (index + 1, 0.0, at - 1.0)].map(|(other, edge, beyond)| {
            let (span, at) = (&self.spans[other], edge + beyond * self.spans[index].length / self.spans[other].length);
            let [start, end] = [self.speeds_squared[other], self.speeds_squared[other + 1]];
            // A short neighbour's bow says little about what is far from it.
            let near = at.clamp(-1.0, 2.0);
            start + (end - start) * at + 2.0 * span.bow * near * (1.0 - near)
        })
    }
}

/// The fates that leave a loss of about `aim` with at most `most` spans. A few corrections find their density.
fn fates(needs: &[Need], aim: f64, most: f64, may_pool: bool) -> Vec<Fate> {
    const CORRECTIONS: usize = 12;
    let roots: Vec<f64> = needs.iter().map(|need| cube_root(need.loss)).collect();
    let (mut density, mut fates) = (0.8 * (roots.iter().sum::<f64>() / aim).sqrt(), Vec::with_capacity(needs.len()));
    for attempt in 0..CORRECTIONS {
        fates.clear();
        fates.extend(needs.iter().zip(&roots).map(|(need, root)| Fate::of(need, root * density, may_pool)));
        let left: f64 = needs.iter().zip(&fates).map(|(need, fate)| need.loss * fate.left()).sum();
        let count: f64 = fates.iter().map(|fate| fate.parts()).sum();
        let correction = (left / aim).sqrt().min(most / count).clamp(0.3, 3.0);
        // Parts come in whole numbers, so the aim may be out of reach; then too many is the safe side.
        if (0.98..=1.01).contains(&correction) || (correction < 1.0 && count <= most && attempt >= CORRECTIONS / 2) {
            break;
        }
        density *= if correction > 1.0 { correction.max(1.0 + 0.02 * attempt as f64) } else { correction };
    }
    fates
}

/// A grid in the making.
struct Layout {
    spans: Vec<Span>,
    /// The neighbours that come after those, each with the parts that it brings.
    pool: Vec<(Span, f64)>,
}

impl Layout {
    fn pool(&mut self, span: Span, parts: f64) {
        let rests = span.at_rest != [false; 2];
        if rests || self.pool.last().is_some_and(|(last, _)| (last.segment, last.margin) != (span.segment, span.margin))
        {
            self.keep([]);
        }
        self.pool.push((span, parts));
        if rests {
            self.keep([]);
        }
    }

    /// Shares out the pool, and appends `spans` as they are.
    fn keep(&mut self, spans: impl IntoIterator<Item = Span>) {
        if let (Some(&(mut open, _)), Some(&(last, _))) = (self.pool.first(), self.pool.last()) {
            let total: f64 = self.pool.iter().map(|(_, parts)| parts).sum();
            let count = (total - ROUNDED_UP).ceil().max(1.0);
            let mut close = |until: Span| {
                let end = until.start + until.length;
                (open.length, open.expected[1], open.at_rest[1]) =
                    (end - open.start, until.expected[1], until.at_rest[1]);
                open.bow = until.bow * (open.length / until.length).powi(2);
                self.spans.push(open);
                (open.start, open.expected[0], open.at_rest[0]) = (end, until.expected[1], false);
            };
            let (mut passed, mut closed) = (0.0, 1.0);
            for (span, parts) in self.pool.drain(..) {
                while closed < count && total * closed / count <= passed + parts {
                    close(grid::part(span, 0.0, (total * closed / count - passed) / parts));
                    closed += 1.0;
                }
                passed += parts;
            }
            close(last);
        }
        self.spans.extend(spans);
    }
}
