//! Printed values beside ours.

use kinetempo_plot::Figure;

use crate::project;

/// A paper's table of comparisons, and its figures.
#[derive(Default)]
pub(super) struct Comparison {
    rows: Vec<Vec<String>>,
    reasons: Vec<String>,
    unexplained: usize,
    figures: Vec<(String, Figure)>,
}

/// `ours` with as many decimals as `reference` has, and whether it is within one unit of the last.
/// Papers cut digits off as often as they round them.
fn beside(reference: &str, ours: f64) -> (String, bool) {
    let decimals = reference.split_once('.').map_or(0, |(_, decimals)| decimals.len());
    let agrees = reference.parse().is_ok_and(|value: f64| (value - ours).abs() < 0.1_f64.powi(decimals as i32));
    (format!("{ours:.decimals$}"), agrees)
}

impl Comparison {
    /// A number that must come out as printed.
    pub(super) fn value(&mut self, what: &str, printed: &str, ours: f64) {
        self.values(what, &[printed.to_owned()], &[ours]);
    }

    /// Several such numbers in one row.
    pub(super) fn values(&mut self, what: &str, printed: &[String], ours: &[f64]) {
        let (ours, agree): (Vec<_>, Vec<_>) = printed.iter().zip(ours).map(|(it, &ours)| beside(it, ours)).unzip();
        self.claim(what, &printed.join(", "), &ours.join(", "), !agree.contains(&false));
    }

    /// A number that differs from the print for a known `reason`. It must come out as `recomputed`.
    pub(super) fn corrected(&mut self, what: &str, printed: &str, recomputed: &str, ours: f64, reason: &str) {
        let (ours, agrees) = beside(recomputed, ours);
        self.differs(what, printed, &ours, agrees, reason);
    }

    /// A statement of the paper, and whether our result bears it out.
    pub(super) fn claim(&mut self, what: &str, printed: &str, ours: &str, holds: bool) {
        self.row([what, printed, ours], holds.then(|| "agrees".to_owned()));
    }

    /// A number that is shown beside the print, where the two are not meant to be the same.
    pub(super) fn shown(&mut self, what: &str, printed: &str, ours: &str) {
        self.row([what, printed, ours], Some("shown".to_owned()));
    }

    /// A result that differs for a known `reason`, if it is `as_expected` for that reason.
    pub(super) fn differs(&mut self, what: &str, printed: &str, ours: &str, as_expected: bool, reason: &str) {
        let number = 1 + self.reasons.iter().position(|known| known == reason).unwrap_or_else(|| {
            self.reasons.push(reason.to_owned());
            self.reasons.len() - 1
        });
        self.row([what, printed, ours], as_expected.then(|| format!("see note {number}")));
    }

    fn row(&mut self, cells: [&str; 3], verdict: Option<String>) {
        self.unexplained += usize::from(verdict.is_none());
        self.rows
            .push(cells.map(str::to_owned).into_iter().chain([verdict.unwrap_or("UNEXPLAINED".to_owned())]).collect());
    }

    pub(super) fn figure(&mut self, file: impl Into<String>, figure: Figure) {
        self.figures.push((file.into(), figure));
    }

    pub(super) fn figures(&self) -> &[(String, Figure)] {
        &self.figures
    }

    pub(super) fn unexplained(&self) -> usize {
        self.unexplained
    }

    pub(super) fn markdown(&self) -> String {
        let notes: String =
            self.reasons.iter().zip(1..).map(|(reason, number)| format!("{number}. {reason}\n")).collect();
        project::table(&["Quantity", "Printed", "Ours", "Verdict"], &self.rows)
            + if notes.is_empty() { "" } else { "\n" }
            + &notes
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_difference_is_unexplained_unless_it_matches_the_recomputation() {
        let mut comparison = Comparison::default();
        comparison.value("cut off", "0.916", 0.9166);
        comparison.corrected("misprint", "3.0371", "2.4681", 2.46812, "another joint binds");
        assert_eq!(comparison.unexplained(), 0);
        comparison.value("wrong", "0.916", 0.9171);
        comparison.corrected("wrong too", "3.0371", "2.4681", 2.5, "another joint binds");
        assert_eq!(comparison.unexplained(), 2);
    }
}
