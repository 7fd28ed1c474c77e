//! Joints' names within longer or shorter labels, as `elbow_joint` is in `ur5/elbow_joint/angle` and in `elbow`.

use std::ops::Range;

use super::headings::is_rate;
use crate::syntax::table::{numbered, simplified, words};

/// A shorter part of a name, such as `x` or `j1`, says too little about which joint is meant.
const SHORTEST_PART: usize = 3;

/// Labels that spell every joint in one way.
pub(crate) struct Spelt {
    /// For each joint, the index of its label.
    pub(crate) labels: Vec<usize>,
    /// Whether they have words that the names lack.
    pub(crate) has_other_words: bool,
}

/// The `labels` that have each of `names` between the same words, if there is just one such set.
pub(crate) fn spelt_alike(labels: &[&str], names: &[&str]) -> Option<Spelt> {
    let cores = cores(names);
    let first = cores.first()?;
    let simple: Vec<String> = labels.iter().map(|label| simplified(label)).collect();
    let mut found = Vec::new();
    for label in labels.iter().map(|label| words(label)) {
        for run in runs(&label, first) {
            let (before, after) = (label[..run.start].concat(), label[run.end..].concat());
            let label_of = |core: &String| {
                let wanted = format!("{before}{core}{after}");
                only((0..simple.len()).filter(|&index| simple[index] == wanted))
            };
            let others: Vec<&String> = label.iter().filter(|word| !words(names[0]).contains(word)).collect();
            let spelt = cores.iter().map(label_of).collect::<Option<Vec<usize>>>();
            let spelt = spelt.map(|labels| Spelt { labels, has_other_words: !others.is_empty() });
            found.extend(spelt.map(|spelt| (spelt, others.iter().any(|word| is_rate(word)))));
        }
    }
    if found.len() > 1 {
        found.retain(|(_, is_of_rates)| !is_of_rates);
    }
    let (spelt, _) = only(found.into_iter())?;
    (1..names.len()).all(|joint| !spelt.labels[..joint].contains(&spelt.labels[joint])).then_some(spelt)
}

/// The one of `names` that `label` points to: it holds that name, or is a part of no other.
pub(crate) fn joint_meant(label: &str, names: &[&str]) -> Option<usize> {
    let (cores, label) = (cores(names), words(label));
    let held = || (0..names.len()).filter(|&joint| runs(&label, &cores[joint]).next().is_some());
    if let Some(longest) = held().map(|joint| cores[joint].len()).max() {
        return only(held().filter(|&joint| cores[joint].len() == longest));
    }
    let part = Some(label.concat()).filter(|part| part.len() >= SHORTEST_PART)?;
    only((0..names.len()).filter(|&joint| runs(&words(names[joint]), &part).next().is_some()))
}

/// The first of `labels` that points to another joint than the one in its place, and that joint.
pub(crate) fn contradiction(labels: &[&str], names: &[&str]) -> Option<(usize, usize)> {
    if are_counted(labels) {
        return None;
    }
    let meant = labels.iter().enumerate().filter_map(|(place, label)| Some((place, joint_meant(label, names)?)));
    meant.into_iter().find(|(place, joint)| place != joint)
}

/// Whether `labels` are one stem with rising numbers, and so only count the joints, perhaps from 0.
pub(crate) fn are_counted(labels: &[&str]) -> bool {
    let numbers = labels.iter().map(|label| numbered(label)).collect::<Option<Vec<_>>>();
    numbers.is_some_and(|numbers| numbers.is_sorted_by(|one, next| one.0 == next.0 && one.1 < next.1))
}

/// The names, simplified, without the words that all start or end with. A bare number names no joint, since some count
/// from 0 and some from 1, so each keeps a word.
fn cores(names: &[&str]) -> Vec<String> {
    let mut cores: Vec<Vec<String>> = names.iter().map(|name| words(name)).collect();
    let has_word = |rest: &[String]| rest.iter().any(|word| word.starts_with(char::is_alphabetic));
    let can_shorten = |cores: &[Vec<String>]| {
        cores.len() > 1
            && cores.iter().all(|core| {
                core.split_last().is_some_and(|(last, rest)| Some(last) == cores[0].last() && has_word(rest))
            })
    };
    // From the end, and then reversed from the start.
    for _ in 0..2 {
        while can_shorten(&cores) {
            cores.iter_mut().for_each(|core| drop(core.pop()));
        }
        cores.iter_mut().for_each(|core| core.reverse());
    }
    cores.iter().map(|core| core.concat()).collect()
}

/// Where consecutive `words` spell `text`.
fn runs(words: &[String], text: &str) -> impl Iterator<Item = Range<usize>> {
    (0..words.len()).filter_map(move |start| {
        let (mut rest, mut end) = (text, start);
        while !rest.is_empty() {
            rest = rest.strip_prefix(words.get(end)?.as_str())?;
            end += 1;
        }
        (end > start).then_some(start..end)
    })
}

fn only<T>(mut items: impl Iterator<Item = T>) -> Option<T> {
    items.next().filter(|_| items.next().is_none())
}
