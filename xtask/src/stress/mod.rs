//! `cargo xtask stress`: random feasible jobs, judged independently of the certificate.

mod case;
mod changes;
mod points;
mod recorded;
mod spare;
mod states;
mod tube;
mod verdict;

use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use clap::{Args, ValueEnum};
use kinetempo::Planner;
use rayon::prelude::*;

use crate::project;
use case::Case;
use verdict::Outcome;

/// Cases run in batches of this many, between looks at the clock.
const BATCH: u64 = 256;

/// So many failures of each planner are printed.
const SHOWN: usize = 200;

#[derive(Args)]
pub(crate) struct Arguments {
    /// How many cases for each planner
    #[arg(long, default_value_t = 1000)]
    cases: u64,
    /// The first case's seed; the others count up from it
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Only this planner [default: all]
    #[arg(long, value_parser = |name: &str| Planner::named(name).ok_or("no such planner"))]
    planner: Option<Planner>,
    /// Instead of random jobs for each planner, jobs of this kind for the default one
    #[arg(long, conflicts_with_all = ["planner", "controller", "real"])]
    kind: Option<Kind>,
    /// Give each planner's jobs uncertain models, limits on the tool, moving ends and tool paths
    #[arg(long)]
    real: bool,
    /// Stop each planner's run after about so many seconds
    #[arg(long)]
    seconds: Option<u64>,
    /// Also fit each motion for a ROS controller, and judge what that rebuilds
    #[arg(long)]
    controller: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
enum Kind {
    /// Circles, helices, rasters, zigzags and grids, with rounding, noise and pauses, as joints and as poses
    Recorded,
    /// From state to state, with starts and targets on the limits
    States,
    /// Chains of a plan, changes under way, written points and checks
    Changes,
    /// Redundant arms, rails, free axes and positions alone, with a speed and a deviation for each move
    Spare,
    /// Motions written with few points, on a period, or with few decimals
    Points,
}

/// A family of cases.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Suite {
    Planner(Planner),
    Real(Planner),
    Kind(Kind),
}

impl Suite {
    fn judge(self, seed: u64, controller: bool) -> Outcome {
        verdict::guarded(|| match self {
            Self::Planner(planner) => verdict::of(&Case::draw(planner, seed), controller),
            Self::Real(planner) => verdict::of(&Case::draw_mixed(planner, seed), controller),
            Self::Kind(Kind::Recorded) => recorded::judge(seed).map(Some),
            Self::Kind(Kind::States) => states::judge_case(seed).map(Some),
            Self::Kind(Kind::Changes) => {
                changes::draw(seed).and_then(|(case, chain)| changes::judge(&case, &chain)).map(Some)
            }
            Self::Kind(Kind::Spare) => spare::judge(seed),
            Self::Kind(Kind::Points) => points::judge(seed).map(Some),
        })
    }

    /// The flag that picks it, and that flag's value.
    fn flag(self) -> (&'static str, String) {
        match self {
            Self::Planner(planner) => ("--planner", planner.to_string()),
            Self::Real(planner) => ("--real --planner", planner.to_string()),
            Self::Kind(kind) => ("--kind", format!("{kind:?}").to_lowercase()),
        }
    }
}

#[derive(Default)]
struct Tally {
    cases: u64,
    refusals: u64,
    repaired: u64,
    slowed_down: u64,
    failures: Vec<(u64, String)>,
    slowest: (Duration, u64),
}

fn tally(suite: Suite, controller: bool, seeds: impl IntoParallelIterator<Item = u64>, tally: &mut Tally) {
    let run = |seed| (seed, Instant::now(), suite.judge(seed, controller));
    let outcomes: Vec<_> =
        seeds.into_par_iter().map(run).map(|(seed, start, outcome)| (seed, start.elapsed(), outcome)).collect();
    for (seed, took, outcome) in outcomes {
        (tally.cases, tally.slowest) = (tally.cases + 1, tally.slowest.max((took, seed)));
        match outcome {
            Outcome::Safe(work) => {
                tally.repaired += u64::from(work.repairs > 0);
                tally.slowed_down += u64::from(work.slowed_down);
            }
            Outcome::RightlyRefused => tally.refusals += 1,
            Outcome::Failed(why) => tally.failures.push((seed, why)),
        }
    }
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let (mut rows, mut failures) = (Vec::new(), 0);
    let planners = Planner::ALL
        .iter()
        .filter(|&&planner| arguments.kind.is_none() && arguments.planner.is_none_or(|only| only == planner));
    for suite in planners
        .copied()
        .map(if arguments.real { Suite::Real } else { Suite::Planner })
        .chain(arguments.kind.map(Suite::Kind))
    {
        let (flag, name) = suite.flag();
        let (start, end, mut all) = (Instant::now(), arguments.seed.saturating_add(arguments.cases), Tally::default());
        for first in (arguments.seed..end).step_by(BATCH as usize) {
            let known = all.failures.len();
            tally(suite, arguments.controller, first..end.min(first.saturating_add(BATCH)), &mut all);
            for (seed, why) in all.failures.iter().take(SHOWN).skip(known) {
                eprintln!("{flag} {name} --seed {seed} --cases 1: {why}");
            }
            if arguments.seconds.is_some_and(|seconds| start.elapsed().as_secs() >= seconds) {
                break;
            }
        }
        failures += all.failures.len();
        let counts = [all.cases, all.failures.len() as u64, all.refusals, all.repaired, all.slowed_down]
            .map(|count| count.to_string());
        let times = [
            format!("{:.2} s (seed {})", all.slowest.0.as_secs_f64(), all.slowest.1),
            format!("{:.0} s", start.elapsed().as_secs_f64()),
        ];
        rows.push([name].into_iter().chain(counts).chain(times).collect());
    }
    print!(
        "{}",
        project::table(
            &["Cases of", "Cases", "Failures", "Rightly refused", "Repaired", "Slowed down", "Slowest case", "In all"],
            &rows
        )
    );
    ensure!(failures == 0, "{failures} cases failed");
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Cases that each stand for a kind of fault.
    const REGRESSIONS: &[(Suite, &[u64])] = &[
        (Suite::Planner(Planner::Scaling), &[178, 223, 275, 279, 377, 422, 683]),
        (Suite::Planner(Planner::Direct), &[105, 194, 689, 3181]),
        (Suite::Kind(Kind::Recorded), &[840, 1932, 3450, 5114, 7188, 12024, 16220]),
        (Suite::Real(Planner::Scaling), &[111]),
        (Suite::Real(Planner::Reach), &[270, 469]),
        (Suite::Planner(Planner::Reach), &[1633, 91870, 493_842]),
        (Suite::Real(Planner::Proximate), &[734]),
        (Suite::Real(Planner::Via), &[316]),
        (Suite::Real(Planner::Smooth), &[44, 245, 3747]),
        (Suite::Kind(Kind::Points), &[101, 184, 691]),
        (Suite::Kind(Kind::States), &[61950, 117_121]),
        (Suite::Planner(Planner::Pivot), &[89, 127, 357, 436, 3447, 4111, 4884, 11761]),
    ];

    #[test]
    fn a_short_run_and_every_case_that_once_failed_pass() {
        let kinds = Kind::value_variants().iter().copied().map(Suite::Kind);
        for suite in
            Planner::ALL.iter().flat_map(|&planner| [Suite::Planner(planner), Suite::Real(planner)]).chain(kinds)
        {
            let regressions = REGRESSIONS.iter().filter(|known| known.0 == suite).flat_map(|known| known.1).copied();
            let count = match suite {
                Suite::Real(Planner::Via) => 3,
                Suite::Planner(Planner::Via) | Suite::Real(_) => 10,
                Suite::Kind(Kind::Spare | Kind::Points) => 30,
                Suite::Planner(_) | Suite::Kind(_) => 60,
            };
            let mut all = Tally::default();
            tally(suite, true, (0..count).chain(regressions).collect::<Vec<u64>>(), &mut all);
            assert_eq!(all.failures, [], "{suite:?}");
        }
    }
}
