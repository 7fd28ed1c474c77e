//! Which limit binds when.

use std::collections::BTreeMap;

use kinetempo_trajectory::{Amount, Limit, Quantity, ToolKind};

use crate::html::escaped;
use crate::samples::Samples;

/// A limit binds where it is the most used one, and is used to this share.
pub(crate) const BINDS: f64 = 0.95;

/// The most rows. Limits that bind for less time are left out.
const MOST_ROWS: usize = 14;

/// Where the bars start and how long they can be, and the height of a row, in pixels.
const LEFT: f64 = 300.0;
const WIDTH: f64 = 530.0;
const ROW: usize = 20;

/// A timeline with a row for each limit that binds, the longest first.
pub(crate) fn timeline(samples: &Samples<'_>) -> String {
    let (limits, count) = (samples.motion.limits(), samples.states.len());
    let mut rows: BTreeMap<Option<(Quantity, usize)>, Vec<usize>> = BTreeMap::new();
    for sample in 0..count {
        let shares = limits.each().filter(|limit| limit.quantity != Quantity::Position).filter_map(
            |Limit { quantity, joint, .. }| {
                Some((limits.share(quantity, joint, samples.value(sample, quantity, joint)?), (quantity, joint)))
            },
        );
        let binding = shares.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|most| most.0 >= BINDS);
        rows.entry(binding.map(|most| most.1)).or_default().push(sample);
    }
    let mut rows: Vec<_> = rows.into_iter().collect();
    rows.sort_by_key(|(limit, when)| (limit.is_none(), std::cmp::Reverse(when.len())));
    rows.truncate(MOST_ROWS);

    let (step, bottom) = (WIDTH / count as f64, ROW * rows.len());
    let mut svg = format!(r#"<svg role="img" width="900" viewBox="0 0 900 {}" font-size="13">"#, bottom + ROW);
    for (index, (limit, when)) in rows.iter().enumerate() {
        let (label, colour) = match *limit {
            Some((quantity, joint)) => {
                (format!("{quantity} of {}", limits.bearer(quantity, joint).name()), colour(quantity))
            }
            None => ("no limit".to_owned(), "#999"),
        };
        let (top, baseline) = (ROW * index + 3, ROW * index + 15);
        let bar = |run: &[usize]| {
            let (left, width) = (LEFT + step * run[0] as f64, (step * run.len() as f64).max(0.6));
            format!("M{left:.1} {top}h{width:.1}v14h-{width:.1}z")
        };
        svg += &format!(
            r##"<text x="{}" y="{baseline}" text-anchor="end">{}</text><path d="M{LEFT} {top}h{WIDTH}v14H{LEFT}z" fill="#f3f3f3"/><path d="{}" fill="{colour}"/><text x="895" y="{baseline}" text-anchor="end">{:.1}%</text>"##,
            LEFT - 10.0,
            escaped(&label),
            when.chunk_by(|a, b| a + 1 == *b).map(bar).collect::<String>(),
            100.0 * when.len() as f64 / count as f64,
        );
    }
    for share in [0.0, 0.25, 0.5, 0.75, 1.0] {
        let (x, time) = (LEFT + WIDTH * share, Amount::new(samples.motion.duration() * share, "s"));
        svg += &format!(r#"<text x="{x}" y="{}" text-anchor="middle">{time:.3}</text>"#, bottom + 15);
    }
    svg + "</svg>"
}

fn colour(quantity: Quantity) -> &'static str {
    match (quantity, ToolKind::of(quantity).map(ToolKind::order)) {
        (Quantity::Velocity, _) | (_, Some(1)) => "#0072b2",
        (Quantity::Acceleration, _) | (_, Some(_)) => "#009e73",
        (Quantity::Jerk | Quantity::TorqueRate, _) => "#cc79a7",
        _ => "#d55e00",
    }
}
