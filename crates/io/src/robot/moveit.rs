//! MoveIt's and ros2_control's `joint_limits.yaml`.

use std::path::{Path, PathBuf};

use kinetempo_problem::loosened::loosened;
use kinetempo_trajectory::{Axis, Interval, Limits, Quantity};

use super::{ROS_WORDS, franka};
use crate::syntax::text;
use crate::syntax::words::{listed, nearest, quoted};
use crate::syntax::yaml::Yaml;
use crate::warning::{Warning, worded};
use crate::{Error, Robot, size};

const OTHER_KEYS: [&str; 8] = [
    "has_deceleration_limits",
    "max_deceleration",
    "has_soft_limits",
    "soft_lower_limit",
    "soft_upper_limit",
    "k_position",
    "k_velocity",
    "angle_wraparound",
];

const SCALING_KEYS: [(&str, Quantity); 2] = [
    ("default_velocity_scaling_factor", Quantity::Velocity),
    ("default_acceleration_scaling_factor", Quantity::Acceleration),
];

/// A `joint_limits.yaml`, as MoveIt, ros2_control and Franka write it.
///
/// A true `has_…_limits` sets a limit, and a joint or quantity that is not mentioned keeps what it had. A false one
/// removes a limit, but as in MoveIt it leaves the description's range of positions.
#[derive(Clone, Debug)]
pub struct LimitsFile {
    file: PathBuf,
    joints: Vec<(String, Yaml)>,
    scaling: [f64; 2],
    /// In Franka's layout, the robot's names may have a prefix that the file's lack.
    is_frankas: bool,
    warnings: Vec<Warning>,
}

impl LimitsFile {
    /// Reads `file`.
    ///
    /// # Errors
    /// If the file cannot be read, is too large, or is malformed or ambiguous.
    pub fn read(file: impl AsRef<Path>) -> Result<Self, Error> {
        let file = file.as_ref();
        Self::parse(&text::read(file, size::LIMITS_BYTES)?, file)
    }

    /// Parses `text`. Errors name it as `file`.
    ///
    /// # Errors
    /// If the text is too large, malformed or ambiguous.
    pub fn parse(text: &str, file: impl AsRef<Path>) -> Result<Self, Error> {
        let file = file.as_ref();
        text::check_size(file, text.len() as u64, size::LIMITS_BYTES)?;
        let document = Yaml::parse(text, file)?;
        let holder = match document.maps_with("joint_limits")[..] {
            [holder] => holder,
            [] if franka::is_its_layout(&document) => {
                let mut warnings = Vec::new();
                let joints = franka::entries(&document, file, &mut warnings)?;
                return Ok(Self { file: file.to_owned(), joints, scaling: [1.0; 2], is_frankas: true, warnings });
            }
            [] => {
                let message =
                    "the key `joint_limits` is missing or empty, and no joint has a `limit` as in Franka's files";
                return Err(Error::invalid(file, None, message));
            }
            _ => return Err(Error::invalid(file, None, "the key `joint_limits` stands in several places; keep one")),
        };
        let mut scaling = [1.0; 2];
        for ((key, _), factor) in SCALING_KEYS.iter().zip(&mut scaling) {
            if let Some(value) = holder.get(key) {
                let number = value.number().filter(|&number| number > 0.0 && number <= 1.0);
                *factor = number.ok_or_else(|| {
                    Error::invalid(file, None, format!("`{key}` must be above 0 and at most 1, but is {value}"))
                })?;
            }
        }
        let joints = holder.get("joint_limits").map_or(&[][..], Yaml::entries).to_vec();
        Ok(Self { file: file.to_owned(), joints, scaling, is_frankas: false, warnings: Vec::new() })
    }

    /// Franka's layout has no switches and always an effort, so that does not ask for torque limits on a `robot` whose
    /// torques are unknown.
    pub(crate) fn for_robot(mut self, robot: &Robot) -> Self {
        let has_effort = self.is_frankas && self.joints.iter().any(|(_, values)| values.get("max_effort").is_some());
        if let Some(why) = robot.missing_dynamics().filter(|_| has_effort) {
            for (_, values) in &mut self.joints {
                *values = Yaml::Map(values.entries().iter().filter(|it| !it.0.contains("effort")).cloned().collect());
            }
            self.warnings.push(self.error(format!("its `effort` limits are not applied, since {why}")));
        }
        self
    }

    /// The file's default scaling factors for velocity and for acceleration. [`Self::apply`] leaves
    /// them out.
    pub fn default_scaling(&self) -> (f64, f64) {
        self.scaling.into()
    }

    /// `limits` with the velocities and accelerations times the default scaling factors.
    ///
    /// # Errors
    /// If a scaled limit admits no motion.
    pub fn scale(&self, mut limits: Limits) -> Result<Limits, Error> {
        for ((key, quantity), factor) in SCALING_KEYS.into_iter().zip(self.scaling) {
            for joint in 0..limits.joints() {
                let range = limits.range(quantity, joint);
                let scaled = limits.with_joint_range(quantity, joint, range.lower() * factor, range.upper() * factor);
                limits = scaled.map_err(|error| self.error(format!("with `{key}`, {error}")))?;
            }
        }
        Ok(limits)
    }

    /// `limits` with the file's entries laid over them, matched by joint name. What is doubtful is
    /// added to `warnings`, and so is every limit that the file loosens.
    ///
    /// # Errors
    /// If the file names none of the joints, or an entry is misspelt or admits no motion.
    pub fn apply(&self, limits: Limits, warnings: &mut Vec<String>) -> Result<Limits, Error> {
        let mut own = Vec::new();
        let applied = self.laid_over(limits, &mut own);
        warnings.extend(worded(&own));
        applied
    }

    /// Internal: whether it has an entry for each joint of `limits`, and can be applied to them.
    #[doc(hidden)]
    pub fn covers(&self, limits: Limits) -> bool {
        self.entries_for(limits.axes()).is_ok_and(|entries| entries.iter().all(Option::is_some))
            && self.laid_over(limits, &mut Vec::new()).is_ok()
    }

    fn entries_for(&self, axes: &[Axis]) -> Result<Vec<Option<JointEntry<'_>>>, Error> {
        let prefix = if self.is_frankas { franka::prefix(&self.joints, axes, &self.file)? } else { "" };
        let entry = |axis: &Axis| {
            let (name, values) = self.joints.iter().find(|it| Some(it.0.trim()) == axis.name().strip_prefix(prefix))?;
            Some(JointEntry { file: &self.file, name, values })
        };
        Ok(axes.iter().map(entry).collect())
    }

    pub(crate) fn error(&self, message: impl std::fmt::Display) -> Error {
        Error::invalid(&self.file, None, message)
    }

    pub(crate) fn laid_over(&self, mut limits: Limits, warnings: &mut Vec<Warning>) -> Result<Limits, Error> {
        let (entries, before) = (self.entries_for(limits.axes())?, limits.clone());
        warnings.extend_from_slice(&self.warnings);
        let missing = listed(before.axes().iter().zip(&entries).filter(|it| it.1.is_none()).map(|it| it.0.name()));
        if entries.iter().all(Option::is_none) {
            let stated = listed(self.joints.iter().map(|entry| entry.0.as_str()));
            return Err(self.error(format!("it has limits for {stated}, but the joints are {missing}")));
        }
        if !missing.is_empty() {
            warnings.push(self.error(format!("it has no entry for {missing}")));
        }
        for (joint, entry) in entries.iter().enumerate() {
            let Some(entry) = entry else { continue };
            entry.check_keys(warnings)?;
            for (word, quantity) in ROS_WORDS {
                let (lower, upper) = entry.range(word, quantity, limits.range(quantity, joint), warnings)?;
                limits = limits
                    .with_joint_range(quantity, joint, lower, upper)
                    .map_err(|error| entry.error(&format!("max_{word}"), error))?;
            }
        }
        warnings.extend(loosened(&before, &limits).map(|change| self.error(format!("it {change}"))));
        Ok(limits)
    }
}

struct JointEntry<'a> {
    file: &'a Path,
    name: &'a str,
    values: &'a Yaml,
}

impl JointEntry<'_> {
    fn error(&self, key: &str, message: impl std::fmt::Display) -> Error {
        Error::invalid(self.file, None, format!("{} of {}: {message}", quoted(key), quoted(self.name)))
    }

    /// A misspelt limit must never be ignored, but other tools keep keys of their own here.
    fn check_keys(&self, warnings: &mut Vec<Warning>) -> Result<(), Error> {
        if !matches!(self.values, Yaml::Map(_) | Yaml::Null) {
            return Err(
                self.error("joint_limits", format!("expected keys such as `max_velocity`, but found {}", self.values))
            );
        }
        let keys = ROS_WORDS
            .iter()
            .flat_map(|(word, _)| [format!("has_{word}_limits"), format!("max_{word}"), format!("min_{word}")]);
        let known: Vec<String> = keys.chain(OTHER_KEYS.map(str::to_owned)).collect();
        for (key, value) in self.values.entries().iter().filter(|entry| !known.contains(&entry.0)) {
            // A switch is never a slip for a number, however alike their names are.
            let is_switch = value.flag().is_some() || *value == Yaml::Null;
            let alike = known.iter().map(String::as_str).filter(|name| !is_switch || name.starts_with("has_"));
            let is_cut_short = |name: &&str| key.len() >= "max_vel".len() && name.starts_with(key.as_str());
            match nearest(key, alike.clone()).or(alike.clone().find(is_cut_short)) {
                Some(meant) if self.would_lose(meant, value) => {
                    return Err(self.error(key, format!("this is not a known key; did you mean `{meant}`?")));
                }
                _ => warnings.push(self.error(key, "this key is not known, and is ignored")),
            }
        }
        Ok(())
    }

    /// Whether a limit goes unapplied, if a key with this `value` is a slip for `meant` and is ignored.
    fn would_lose(&self, meant: &str, value: &Yaml) -> bool {
        let is_stated = |key: &str| self.values.get(key).is_some();
        match meant.strip_prefix("has_").and_then(|rest| rest.strip_suffix("_limits")) {
            Some(_) if value.flag() == Some(false) || *value == Yaml::Null || is_stated(meant) => false,
            // Any other maximum is applied without its switch.
            Some(word) => ["soft", "deceleration"].contains(&word) || !is_stated(&format!("max_{word}")),
            None => {
                let word = meant.strip_prefix("max_").or(meant.strip_prefix("min_"));
                let is_off = word.is_some_and(|word| self.switch(word).is_ok_and(|switch| switch == Some(false)));
                !is_off && (word.is_some() || meant.starts_with("soft_"))
            }
        }
    }

    fn read<T>(&self, key: &str, read: fn(&Yaml) -> Option<T>, what: &str) -> Result<Option<T>, Error> {
        let value = self.values.get(key);
        value
            .map(|value| read(value).ok_or_else(|| self.error(key, format!("must be {what}, but is {value}"))))
            .transpose()
    }

    fn number(&self, key: &str) -> Result<Option<f64>, Error> {
        self.read(key, Yaml::number, "a number")
    }

    fn switch(&self, word: &str) -> Result<Option<bool>, Error> {
        self.read(&format!("has_{word}_limits"), Yaml::flag, "true or false")
    }

    fn range(
        &self,
        word: &str,
        quantity: Quantity,
        before: Interval,
        warnings: &mut Vec<Warning>,
    ) -> Result<(f64, f64), Error> {
        let (switch, key) = (self.switch(word)?, format!("max_{word}"));
        let upper = self.number(&key)?;
        let mirrored = upper.filter(|_| quantity != Quantity::Position).map(|upper| -upper);
        let lower = self.number(&format!("min_{word}"))?.or(mirrored);
        let stated = (lower.unwrap_or(before.lower()), upper.unwrap_or(before.upper()));
        let mut range = match switch {
            Some(false) if quantity == Quantity::Position => (before.lower(), before.upper()),
            Some(false) => (f64::NEG_INFINITY, f64::INFINITY),
            Some(true) if upper.is_none() && before == Interval::ALL => {
                return Err(self.error(&key, format!("it is missing, although `has_{word}_limits` is true")));
            }
            Some(true) => stated,
            // MoveIt writes zero for a rate that has no limit.
            None if (lower, upper) == (None, None) || (quantity != Quantity::Position && upper == Some(0.0)) => {
                (before.lower(), before.upper())
            }
            None => {
                warnings.push(
                    self.error(&key, format!("without `has_{word}_limits`, it is used only where it is the stricter")),
                );
                (stated.0.max(before.lower()), stated.1.min(before.upper()))
            }
        };
        let mut narrow = |lower: Option<f64>, upper: Option<f64>| {
            range = (range.0.max(lower.unwrap_or(range.0)), range.1.min(upper.unwrap_or(range.1)))
        };
        if quantity == Quantity::Position && self.switch("soft")? == Some(true) {
            narrow(self.number("soft_lower_limit")?, self.number("soft_upper_limit")?);
        }
        if quantity == Quantity::Acceleration && self.switch("deceleration")? == Some(true) {
            let braking = self.number("max_deceleration")?.map(f64::abs);
            narrow(braking.map(|braking| -braking), braking);
        }
        Ok(range)
    }
}
