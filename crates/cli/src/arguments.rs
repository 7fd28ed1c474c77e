//! The command line.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand};
use kinetempo::{Planner, Quantity};

const OVERVIEW: &str = "\
Examples:
  kinetempo inspect ur5.urdf
  kinetempo init ur5.urdf -o job.toml
  kinetempo plan job.toml -o motion.yaml -o report.html
  kinetempo check job.toml motion.yaml

Exit status:
  0  a certified trajectory
  1  the input is well formed but cannot be done, or a check found a violation or no proof
  2  bad input";

const PLAN_EXAMPLES: &str = "\
Examples:
  kinetempo plan job.toml -o motion.yaml -o report.html
  kinetempo plan job.toml --scale velocity=0.25,acceleration=0.25 -o first_run.yaml
  kinetempo plan job.toml -o rows.csv --period 0.004
  kinetempo plan job.toml -o goal.yaml --goal --max-points 200 --period 0.001
  kinetempo plan jobs/*.toml -o 'out/{job}.json' --json";

const CHECK_EXAMPLES: &str = "\
Examples:
  kinetempo check job.toml from_moveit.yaml
  kinetempo check job.toml motion.json --path
  kinetempo check job.toml samples.csv -o cured.yaml";

const ROBOT_EXAMPLES: &str = "\
Examples:
  kinetempo inspect ur.urdf.xacro --arg ur_type=ur5 --package ur_description=src/ur_description
  kinetempo init panda.urdf --tip panda_link8 --limits joint_limits.yaml -o job.toml";

/// The fastest motion that a robot arm's motors allow, with a proof that no limit is exceeded.
#[derive(Parser)]
#[command(name = "kinetempo", version, after_help = OVERVIEW)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub(crate) command: Command,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Plan jobs, and prove the results
    #[command(after_help = PLAN_EXAMPLES)]
    Plan(Plan),
    /// Prove or refute that a trajectory keeps a job's limits; -o writes it slowed down until it does
    #[command(after_help = CHECK_EXAMPLES)]
    Check(Check),
    /// List a robot's chains, joints, limits and shapes
    #[command(after_help = ROBOT_EXAMPLES)]
    Inspect(Inspect),
    /// Write a commented job for a robot
    #[command(after_help = ROBOT_EXAMPLES)]
    Init(Init),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(kinetempo completions bash)")]
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub(crate) struct Plan {
    /// The job files; several are planned in parallel, and one that fails does not stop the others
    #[arg(value_name = "JOB.toml", required = true)]
    pub(crate) jobs: Vec<PathBuf>,
    #[command(flatten)]
    pub(crate) outputs: Outputs,
    #[command(flatten)]
    pub(crate) scales: Scales,
    /// Use this planner, whatever the job says
    #[arg(long, value_name = "NAME", value_parser = planner())]
    pub(crate) planner: Option<Planner>,
    /// Use so many threads; the result is the same for any number [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub(crate) threads: Option<u16>,
    /// Also tell what was tried, and why the motion that is given has won
    #[arg(long)]
    pub(crate) explain: bool,
    /// Print a JSON object for each job, one to a line, instead of the table
    #[arg(long)]
    pub(crate) json: bool,
}

#[derive(Args)]
pub(crate) struct Check {
    /// The job file with the robot and the limits; it needs a path only for --path
    #[arg(value_name = "JOB.toml")]
    pub(crate) job: PathBuf,
    /// The trajectory: kinetempo's .json, a ROS JointTrajectory in .yaml, or samples in .csv
    pub(crate) trajectory: PathBuf,
    #[command(flatten)]
    pub(crate) outputs: Outputs,
    #[command(flatten)]
    pub(crate) scales: Scales,
    /// Also prove that the motion follows the job's path
    #[arg(long)]
    pub(crate) path: bool,
    /// With --path: allow it so much further from the path than the job does, in radians and metres
    #[arg(long, value_name = "DISTANCE", default_value_t = 0.0, value_parser = distance, requires = "path", allow_negative_numbers = true)]
    pub(crate) path_tolerance: f64,
    /// Print one JSON object instead of the table
    #[arg(long)]
    pub(crate) json: bool,
}

#[derive(Args)]
pub(crate) struct Scales {
    /// Use only this share of a limit, on top of the job's own `scale`: velocity=0.25,torque=0.9. May be repeated
    #[arg(long, value_name = "LIMIT=FACTOR", value_parser = scale, value_delimiter = ',')]
    pub(crate) scale: Vec<(Quantity, f64)>,
}

// Which files to write, and how. A doc comment here would show in the help.
#[allow(missing_docs)]
#[derive(Args, Default)]
pub struct Outputs {
    /// Write the motion: .json (exact), .csv (samples), .yaml (ROS 2) or .html (report). May be repeated;
    /// {job} stands for the job file's name
    #[arg(short, long = "output", value_name = "FILE")]
    pub output: Vec<PathBuf>,
    /// The time between samples in a .csv [default: 0.001]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub dt: Option<f64>,
    /// Write at most so many points to a .yaml or .csv, and prove the curve through them
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(2..), allow_negative_numbers = true)]
    pub max_points: Option<u32>,
    /// Likewise, with every time a multiple of this; a .csv has a row for each
    #[arg(long, value_name = "SECONDS", value_parser = period, allow_negative_numbers = true)]
    pub period: Option<Duration>,
    /// Likewise, with every value rounded to so many decimals
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(..=15), allow_negative_numbers = true)]
    pub decimals: Option<u8>,
    /// Give each point of a .yaml the torques to feed forward
    #[arg(long)]
    pub effort: bool,
    /// The same without the torques that hold the arm, for an interface that adds those itself
    #[arg(long)]
    pub effort_without_gravity: bool,
    /// Write a .yaml as the goal of a FollowJointTrajectory action, for `ros2 action send_goal --stdin`
    #[arg(long)]
    pub goal: bool,
}

#[derive(Args)]
pub(crate) struct RobotFile {
    /// A URDF, a xacro file, a Denavit-Hartenberg table in TOML, or puma560 or two_link
    pub(crate) robot: PathBuf,
    /// The link at which the chain ends
    #[arg(long, value_name = "LINK")]
    pub(crate) tip: Option<String>,
    /// For xacro: an argument's value. May be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = pair)]
    pub(crate) arg: Vec<(String, String)>,
    /// For xacro and meshes: a package's folder. May be repeated
    #[arg(long, value_name = "NAME=FOLDER", value_parser = pair)]
    pub(crate) package: Vec<(String, String)>,
}

#[derive(Args)]
pub(crate) struct Inspect {
    #[command(flatten)]
    pub(crate) robot: RobotFile,
    /// The SRDF, which says which pairs of links are never checked
    #[arg(long, value_name = "FILE")]
    pub(crate) srdf: Option<PathBuf>,
}

#[derive(Args)]
pub(crate) struct Init {
    #[command(flatten)]
    pub(crate) robot: RobotFile,
    /// The vendor's joint_limits.yaml [default: one that is found near the robot and names its joints]
    #[arg(long, value_name = "FILE")]
    pub(crate) limits: Option<PathBuf>,
    /// Write the job to this new file instead of stdout
    #[arg(short, long, value_name = "JOB.toml")]
    pub(crate) output: Option<PathBuf>,
}

/// Also takes ROS's `NAME:=VALUE`.
fn pair(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("it needs an equals sign")?;
    Ok((name.trim_end_matches(':').to_owned(), value.to_owned()))
}

fn scale(text: &str) -> Result<(Quantity, f64), String> {
    let all = || Quantity::ALL.iter().chain(Quantity::OF_THE_TOOL).copied().filter(|&it| it != Quantity::Position);
    let (name, factor) = text.split_once('=').ok_or("it must name the limit, as in velocity=0.25")?;
    let unknown = || format!("the limits are {}", all().map(Quantity::key).collect::<Vec<_>>().join(", "));
    let quantity = all().find(|quantity| quantity.key() == name.trim()).ok_or_else(unknown)?;
    let factor = factor.trim().parse().ok().filter(|&factor: &f64| factor > 0.0 && factor <= 1.0);
    Ok((quantity, factor.ok_or("the factor must be above 0 and at most 1")?))
}

fn distance(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|distance| (0.0..=1e9).contains(distance)).ok_or("it must be a number from 0 up")
}

fn planner() -> impl TypedValueParser<Value = Planner> {
    PossibleValuesParser::new(Planner::ALL.iter().map(|planner| planner.name()))
        .try_map(|name| Planner::named(&name).ok_or("no such planner"))
}

fn period(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds: &f64| (25e-6..=10.0).contains(seconds));
    Ok(Duration::from_nanos((seconds.ok_or("it must be from 0.000025 to 10 seconds")? * 1e9).round() as u64))
}

fn seconds(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|seconds: &f64| seconds.is_normal() && *seconds > 0.0)
        .ok_or("it must be a number of seconds above zero")
}
