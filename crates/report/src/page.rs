//! The page as a whole.

use std::io::{self, Write};

use kinetempo_certify::{Certified, Peak};
use kinetempo_dynamics::Dynamics;
use kinetempo_kinematics::Chain;
use kinetempo_problem::Problem;
use kinetempo_trajectory::{Amount, Quantity};

use crate::binding::BINDS;
use crate::html::escaped;
use crate::samples::Samples;
use crate::{arm, binding, charts, route, scene};

/// A report on a certified motion.
#[derive(Clone, Debug)]
pub struct Report<'a> {
    title: String,
    motion: &'a Certified,
    chain: Option<&'a Chain>,
    dynamics: Option<&'a Dynamics>,
    problem: Option<&'a Problem>,
    warnings: Vec<String>,
}

impl<'a> Report<'a> {
    /// A report with no animation and no torques.
    pub fn new(title: impl Into<String>, motion: &'a Certified) -> Self {
        Self { title: title.into(), motion, chain: None, dynamics: None, problem: None, warnings: Vec::new() }
    }

    /// Sets the geometry, for the animation.
    #[must_use]
    pub fn with_chain(self, chain: impl Into<Option<&'a Chain>>) -> Self {
        Self { chain: chain.into(), ..self }
    }

    /// Sets the model, for the charts of torque and voltage.
    #[must_use]
    pub fn with_dynamics(self, dynamics: impl Into<Option<&'a Dynamics>>) -> Self {
        Self { dynamics: dynamics.into(), ..self }
    }

    /// Sets the problem that the motion solves, to show its route beside the motion.
    #[must_use]
    pub fn with_problem(self, problem: impl Into<Option<&'a Problem>>) -> Self {
        Self { problem: problem.into(), ..self }
    }

    /// Adds remarks to show under the verdict.
    #[must_use]
    pub fn with_warnings(mut self, warnings: &[String]) -> Self {
        self.warnings.extend_from_slice(warnings);
        self
    }

    /// Writes the page.
    ///
    /// # Errors
    /// If a chart cannot be drawn, or writing fails.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let samples = Samples::new(self.motion, self.dynamics);
        let warning = |text: &String| format!("<p class=\"warning\">{}</p>\n", escaped(text));
        write!(
            out,
            r#"<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>{title}</title><style>{style}</style></head><body>
<h1>{title}</h1>
<p class="verdict"><b>Certified.</b> The motion takes <b>{duration:.5}</b>, and is proven to keep the limits below at every instant.</p>
{warnings}<div class="beside"><div><h2>Proven peaks</h2><p class="note">Upper bounds, as shares of each limit. A dash means no limit.</p>
{peaks}</div><div>{arm}</div></div>
{scene}<h2>Which limit binds when</h2>
<p class="note">The most used limit at each time, where it is above {binds}%. Raising one near the top saves the most time.</p>
{timeline}
{route}<h2>Each quantity</h2><p class="note">The pictures are drawn from samples. The proof is not.</p>
{quantities}
<h2>Phase plane</h2>
{phase_plane}
</body></html>
"#,
            title = escaped(&self.title),
            style = include_str!("style.css"),
            duration = Amount::new(self.motion.duration(), "s").rounded_up(5),
            warnings = self.warnings.iter().map(warning).collect::<String>(),
            peaks = self.peaks(&samples) + &self.peaks_of_the_arm() + &self.on_the_model(),
            arm = self.chain.and_then(|chain| arm::animation(chain, self.motion)).unwrap_or_default(),
            scene = scene::section(self.motion).map_err(io::Error::other)?,
            binds = (100.0 * BINDS).round(),
            timeline = binding::timeline(&samples),
            route = self
                .problem
                .map(|problem| route::section(problem, &samples))
                .transpose()
                .map_err(io::Error::other)?
                .unwrap_or_default(),
            quantities = charts::quantities(&samples).map_err(io::Error::other)?,
            phase_plane = charts::phase_plane(&samples).map_err(io::Error::other)?,
        )
    }

    fn peaks(&self, samples: &Samples<'_>) -> String {
        let limits = self.motion.limits();
        let quantities = || Quantity::ALL.iter().copied().filter(|&quantity| limits.is_limited(quantity));
        let mut table = "<table><thead><tr><th>joint</th>".to_owned();
        table.extend(quantities().map(|quantity| format!("<th>{quantity}</th>")));
        table.extend(samples.rms_torque(0).map(|_| "<th>RMS torque</th>"));
        table += "</tr></thead><tbody>\n";
        for (joint, axis) in limits.axes().iter().enumerate() {
            table += &format!("<tr><th>{}</th>", escaped(axis.name()));
            table.extend(quantities().map(|quantity| match self.motion.peak_share(quantity, joint) {
                Some(share) if share >= BINDS => {
                    format!("<td class=\"reached\">{}</td>", Amount::percentage(share, false))
                }
                Some(share) => format!("<td>{}</td>", Amount::percentage(share, false)),
                None => "<td>–</td>".to_owned(),
            }));
            table.extend(
                samples.rms_torque(joint).map(|rms| format!("<td>{:.3}</td>", axis.amount(Quantity::Torque, rms))),
            );
            table += "</tr>\n";
        }
        table + "</tbody></table>"
    }

    /// The table of the tool's rates and of the deviations, if any is proven.
    fn peaks_of_the_arm(&self) -> String {
        let row = |peak: &Peak| {
            let ((value, limit), share) = (peak.amounts(), Amount::percentage(peak.share(), false));
            let class = if peak.share() >= BINDS { " class=\"reached\"" } else { "" };
            format!("<tr><th>{}</th><td>{value}</td><td>{limit}</td><td{class}>{share}</td></tr>\n", peak.quantity)
        };
        let rows: String = self.motion.peaks().iter().map(row).collect();
        let head = "<thead><tr><th>arm</th><th>at most</th><th>limit</th><th>share</th></tr></thead>";
        if rows.is_empty() { rows } else { format!("\n<table>{head}<tbody>\n{rows}</tbody></table>") }
    }

    fn on_the_model(&self) -> String {
        let Some(model) = self.dynamics else { return String::new() };
        let worst =
            if model.is_uncertain() { " Torques are those of the model's worst load at each time." } else { "" };
        format!(
            "\n<p class=\"note\">The RMS torque sizes a motor. It is taken from samples, over the motion alone.{worst}</p>"
        )
    }
}
