//! `cargo xtask stress`: random feasible jobs, judged independently of the certificate.

mod case;
mod changes;
mod points;
mod recorded;
mod scenes;
mod spare;
mod states;
mod stored;
mod tube;
mod verdict;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow, ensure};
use clap::{Args, ValueEnum};
use kinetempo::{Planner, Work};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::project;
use case::Case;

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
    /// Store each failing case as a job in this folder
    #[arg(long)]
    save: Option<PathBuf>,
    /// Instead of random jobs, judge this stored one
    #[arg(long, exclusive = true)]
    replay: Option<PathBuf>,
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
    /// The proof alone, of arms in cells whose clearance is just below and just above the true one
    Scenes,
}

/// A family of cases.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Suite {
    Planner(Planner),
    Real(Planner),
    Kind(Kind),
}

/// How a case is judged, with what that needs besides the case.
#[derive(Deserialize, Serialize)]
#[serde(rename_all = "snake_case")]
enum Judge {
    Plan,
    /// `clean` is the duration on the clean figure, in seconds.
    Recorded {
        clean: f64,
        rival: Option<recorded::Rival>,
    },
    State(states::Earlier),
    Changes(changes::Chain),
    Spare,
    Points(points::Format),
}

impl Judge {
    /// The work that `case` took, or `None` if it was rightly refused.
    fn of(&self, case: &Case, controller: bool) -> Result<Option<Work>> {
        match self {
            Self::Plan => verdict::of(case, controller),
            Self::Recorded { clean, rival } => recorded::judge(case, *clean, *rival).map(Some),
            Self::State(earlier) => states::judge_case(case, earlier).map(Some),
            Self::Changes(chain) => changes::judge(case, chain).map(Some),
            Self::Spare => spare::judge(case),
            Self::Points(format) => points::judge(case, *format).map(Some),
        }
    }
}

fn replay(file: &std::path::Path) -> Result<()> {
    let (case, judge) = stored::read::<Judge>(file)?;
    judge.of(&case, true).map(drop)
}

impl Suite {
    fn draw(self, seed: u64) -> Result<(Case, Judge)> {
        match self {
            Self::Planner(planner) => Ok((Case::draw(planner, seed), Judge::Plan)),
            Self::Real(planner) => Ok((Case::draw_mixed(planner, seed), Judge::Plan)),
            Self::Kind(Kind::Recorded) => {
                recorded::draw(seed).map(|(case, clean, rival)| (case, Judge::Recorded { clean, rival }))
            }
            Self::Kind(Kind::States) => states::draw(seed).map(|(case, earlier)| (case, Judge::State(earlier))),
            Self::Kind(Kind::Changes) => changes::draw(seed),
            Self::Kind(Kind::Spare) => Ok((spare::draw(seed)?, Judge::Spare)),
            Self::Kind(Kind::Points) => points::draw(seed).map(|(case, format)| (case, Judge::Points(format))),
            Self::Kind(Kind::Scenes) => Err(anyhow!("these cases are no jobs, so they cannot be stored")),
        }
    }

    /// As [`Judge::of`]. A panic is a failure too.
    fn judge(self, seed: u64, controller: bool) -> Result<Option<Work>> {
        let judge = || match self {
            Self::Kind(Kind::Scenes) => scenes::judge(seed).map(Some),
            _ => self.draw(seed).and_then(|(case, judge)| judge.of(&case, controller)),
        };
        std::panic::catch_unwind(judge).unwrap_or_else(|_| Err(anyhow!("it panicked")))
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

fn tally(suite: Suite, controller: bool, seeds: std::ops::Range<u64>, tally: &mut Tally) {
    let run = |seed| (seed, Instant::now(), suite.judge(seed, controller));
    let outcomes: Vec<_> =
        seeds.into_par_iter().map(run).map(|(seed, start, outcome)| (seed, start.elapsed(), outcome)).collect();
    for (seed, took, outcome) in outcomes {
        (tally.cases, tally.slowest) = (tally.cases + 1, tally.slowest.max((took, seed)));
        match outcome {
            Ok(Some(work)) => {
                tally.repaired += u64::from(work.repairs > 0);
                tally.slowed_down += u64::from(work.slowed_down);
            }
            Ok(None) => tally.refusals += 1,
            Err(why) => tally.failures.push((seed, format!("{why:#}"))),
        }
    }
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    if let Some(file) = &arguments.replay {
        return replay(file);
    }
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
                if let Some(folder) = &arguments.save
                    && let Ok((case, judge)) = suite.draw(*seed)
                {
                    stored::write(&folder.join(format!("{name}_{seed}.toml")), &case, judge)?;
                }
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

    #[test]
    fn a_short_run_passes() {
        let kinds = Kind::value_variants().iter().copied().map(Suite::Kind);
        for suite in
            Planner::ALL.iter().flat_map(|&planner| [Suite::Planner(planner), Suite::Real(planner)]).chain(kinds)
        {
            let count = match suite {
                Suite::Real(Planner::Via) | Suite::Kind(Kind::Scenes) => 3,
                Suite::Planner(Planner::Via) | Suite::Real(_) => 10,
                Suite::Kind(Kind::Spare | Kind::Points) => 30,
                Suite::Planner(_) | Suite::Kind(_) => 60,
            };
            let mut all = Tally::default();
            tally(suite, true, 0..count, &mut all);
            assert_eq!(all.failures, [], "{suite:?}");
        }
    }

    #[test]
    fn every_job_that_once_failed_passes() {
        let files = std::fs::read_dir(project::path("fixtures/regressions")).unwrap().map(|it| it.unwrap().path());
        let jobs: Vec<PathBuf> = files.filter(|file| file.extension().is_some_and(|it| it == "toml")).collect();
        let failures: Vec<_> = jobs.par_iter().filter_map(|job| Some((job, replay(job).err()?))).collect();
        assert!(!jobs.is_empty() && failures.is_empty(), "{failures:#?}");
    }

    #[test]
    fn a_stored_case_is_planned_as_it_was() {
        let folder = tempfile::tempdir().unwrap();
        let suites = [Suite::Real(Planner::Reach), Suite::Kind(Kind::States), Suite::Kind(Kind::Changes)];
        for (suite, seed) in suites.into_iter().flat_map(|suite| (0..8).map(move |seed| (suite, seed))) {
            let ((case, judge), file) = (suite.draw(seed).unwrap(), folder.path().join("job.toml"));
            stored::write(&file, &case, judge).unwrap();
            let read = stored::read::<Judge>(&file).unwrap().0;
            let [own, other] = [case, read].map(|case| case.plan().map_or(0.0, |motion| motion.duration()));
            assert!(kinetempo_testing::close(own, other, 1e-6), "{suite:?} {seed}: {own} s and {other} s");
        }
    }
}
