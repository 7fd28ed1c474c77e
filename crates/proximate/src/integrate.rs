//! Two-sided integration with decoupling: the algorithm of section 4.1.
//!
//! The lower of the two ends advances. Once both are above the lowest local minimum of the ceiling
//! between them, that minimum is on the optimal profile (Theorem 1), and the problem falls into two.
//! A Cartesian tree of the minima gives the lowest one of each range in amortised constant time, and
//! an explicit stack takes the place of recursion, so the whole is linear in the worst case.

use rayon::prelude::*;

/// Sections up to this long go to one thread.
const SECTION: usize = 16_384;

const NONE: u32 = u32::MAX;

/// A local minimum of the ceiling, with the lowest ones to its left and right that are not lower.
#[derive(Clone, Copy)]
struct Minimum {
    index: u32,
    left: u32,
    right: u32,
}

/// A range of controls whose two ends have values, and the tree that holds all minima inside it.
#[derive(Clone, Copy)]
struct Section {
    ends: [(usize, f64); 2],
    tree: u32,
}

struct Integration<'a, F> {
    ceiling: &'a [f64],
    minima: Vec<Minimum>,
    reach: F,
}

/// The highest controls under `ceiling`, whose first and last entries are the boundary values.
///
/// `reach(k, z, forward)` is the highest control beyond link k, which joins controls k and k + 1,
/// given z on its near side. It must be at least z. Also returns how often `reach` was called.
pub(crate) fn integrate(ceiling: &[f64], reach: impl Fn(usize, f64, bool) -> f64 + Sync) -> (Vec<f64>, usize) {
    let (minima, root) = cartesian_tree(ceiling);
    let (integration, last) = (Integration { ceiling, minima, reach }, ceiling.len() - 1);
    let mut controls = ceiling.to_vec();

    let whole = Section { ends: [(0, ceiling[0]), (last, ceiling[last])], tree: root };
    let (sections, mut steps) = integration.run(whole, &mut controls, 0, if last > 2 * SECTION { SECTION } else { 0 });
    // Neighbouring sections share an end, so each batch works on a copy of its range.
    let batches: Vec<&[Section]> = sections.chunk_by(|a, b| a.ends[0].0 / SECTION == b.ends[0].0 / SECTION).collect();
    let solve = |batch: &&[Section]| {
        let (first, last) = (batch[0].ends[0].0, batch[batch.len() - 1].ends[1].0);
        let mut part = controls[first..=last].to_vec();
        let steps: usize = batch.iter().map(|&section| integration.run(section, &mut part, first, 0).1).sum();
        (first, part, steps)
    };
    let parts: Vec<_> = if batches.is_empty() { Vec::new() } else { batches.par_iter().map(solve).collect() };
    for (first, part, part_steps) in parts {
        controls[first..].iter_mut().zip(part).for_each(|(control, value)| *control = control.min(value));
        steps += part_steps;
    }
    (controls, steps)
}

impl<F: Fn(usize, f64, bool) -> f64> Integration<'_, F> {
    /// Integrates `section` into `controls`, which start at index `first`. Sections shorter than
    /// `put_off` are returned instead, from left to right.
    fn run(&self, section: Section, controls: &mut [f64], first: usize, put_off: usize) -> (Vec<Section>, usize) {
        let (mut open, mut later, mut steps) = (vec![section], Vec::new(), 0);
        while let Some(Section { mut ends, mut tree }) = open.pop() {
            if ends[1].0 - ends[0].0 < put_off {
                later.push(Section { ends, tree });
                continue;
            }
            loop {
                tree = self.lowest_between(tree, ends[0].0, ends[1].0);
                if let Some(minimum) = self.minima.get(tree as usize) {
                    let point = (minimum.index as usize, self.ceiling[minimum.index as usize]);
                    if ends[0].1.min(ends[1].1) >= point.1 {
                        open.push(Section { ends: [point, ends[1]], tree: minimum.right });
                        open.push(Section { ends: [ends[0], point], tree: minimum.left });
                        break;
                    }
                }
                // The step onto the other end lowers that end, if its own last step overshot.
                let side = usize::from(ends[1].1 < ends[0].1);
                let (from, value) = ends[side];
                let (link, to) = if side == 0 { (from, from + 1) } else { (from - 1, from - 1) };
                controls[to - first] = controls[to - first].min((self.reach)(link, value, side == 0));
                ends[side] = (to, controls[to - first]);
                steps += 1;
                if ends[0].0 == ends[1].0 {
                    break;
                }
            }
        }
        (later, steps)
    }

    /// The lowest minimum of `tree` that is strictly between two indices.
    fn lowest_between(&self, mut tree: u32, left: usize, right: usize) -> u32 {
        while let Some(minimum) = self.minima.get(tree as usize) {
            tree = match minimum.index as usize {
                index if index <= left => minimum.right,
                index if index >= right => minimum.left,
                _ => break,
            };
        }
        tree
    }
}

/// The inner local minima of `ceiling`, and the index of the lowest.
fn cartesian_tree(ceiling: &[f64]) -> (Vec<Minimum>, u32) {
    let (mut minima, mut spine): (Vec<Minimum>, Vec<u32>) = (Vec::new(), Vec::new());
    for index in (1..ceiling.len() - 1).filter(|&i| ceiling[i] < ceiling[i - 1] && ceiling[i] <= ceiling[i + 1]) {
        let (own, mut left) = (minima.len() as u32, NONE);
        while let Some(higher) = spine.pop_if(|top| ceiling[minima[*top as usize].index as usize] > ceiling[index]) {
            left = higher;
        }
        if let Some(&parent) = spine.last() {
            minima[parent as usize].right = own;
        }
        minima.push(Minimum { index: index as u32, left, right: NONE });
        spine.push(own);
    }
    (minima, spine.first().copied().unwrap_or(NONE))
}

#[cfg(test)]
mod tests {
    use kinetempo_testing::Draw;

    use super::*;

    /// Since no step can force a fall, a pass in each direction gives the same optimum.
    #[test]
    fn the_result_is_that_of_two_plain_passes_with_one_step_for_each_link() {
        for (seed, count) in (0..200).map(|seed| (seed, 2 + seed as usize)).chain([(7, 100_000)]) {
            let mut draw = Draw::new(seed);
            let mut level = 5.0_f64;
            let ceiling: Vec<f64> = (0..count)
                .map(|_| {
                    level = (level + draw.between(-2.0, 2.0).round()).abs();
                    level
                })
                .collect();
            let gains = draw.vector(2 * count, 2.0);
            let reach = |link: usize, z: f64, forward: bool| z + gains[2 * link + usize::from(forward)].max(0.0);

            let mut expected = ceiling.clone();
            (1..count).for_each(|k| expected[k] = expected[k].min(reach(k - 1, expected[k - 1], true)));
            (1..count).rev().for_each(|k| expected[k - 1] = expected[k - 1].min(reach(k - 1, expected[k], false)));
            assert_eq!(integrate(&ceiling, reach), (expected, count - 1), "seed {seed}");
        }
    }
}
