//! Writing a ROS 2 `JointTrajectory`.

use std::io::{self, Write};

use super::points::JointTrajectory;

impl JointTrajectory {
    /// Writes the message as YAML for ROS 2. Numbers read back to the same bits.
    ///
    /// # Errors
    /// If the axes do not name each joint of every point once, or writing fails.
    pub fn write_yaml(&self, out: &mut dyn Write) -> io::Result<()> {
        self.write_indented(out, "")
    }

    /// Writes it as the goal of a `FollowJointTrajectory` action, which has it under the key `trajectory`.
    ///
    /// # Errors
    /// As [`Self::write_yaml`].
    pub fn write_goal_yaml(&self, out: &mut dyn Write) -> io::Result<()> {
        self.check_widths()?;
        out.write_all(b"trajectory:\n")?;
        self.write_indented(out, "  ")
    }

    pub(super) fn check_widths(&self) -> io::Result<()> {
        let rates = self.points.iter().flat_map(|point| [&point.velocities, &point.accelerations, &point.effort]);
        let mut lists = rates.filter(|list| !list.is_empty()).chain(self.points.iter().map(|point| &point.positions));
        super::names::check_axes(
            &self.axes,
            lists.find(|list| list.len() != self.axes.len()).map_or(self.axes.len(), Vec::len),
        )
    }

    fn write_indented(&self, out: &mut dyn Write, indent: &str) -> io::Result<()> {
        self.check_widths()?;
        writeln!(out, "{indent}joint_names:")?;
        self.axes.iter().try_for_each(|axis| writeln!(out, "{indent}- \"{}\"", escaped(axis.name())))?;
        writeln!(out, "{indent}points:")?;
        for point in &self.points {
            let time = point.time_from_start;
            writeln!(out, "{indent}- time_from_start: {{sec: {}, nanosec: {}}}", time.as_secs(), time.subsec_nanos())?;
            let lists = [
                ("positions", &point.positions),
                ("velocities", &point.velocities),
                ("accelerations", &point.accelerations),
                ("effort", &point.effort),
            ];
            for (key, values) in lists.into_iter().filter(|list| !list.1.is_empty()) {
                let values: Vec<String> = values.iter().map(|&value| float(value)).collect();
                writeln!(out, "{indent}  {key}: [{}]", values.join(", "))?;
            }
        }
        Ok(())
    }
}

/// ROS reads YAML 1.1, where a float needs a point, and its exponent a sign: `1e-5` would be text.
fn float(value: f64) -> String {
    let text = format!("{:?}", value + 0.0);
    let Some((digits, exponent)) = text.split_once('e') else { return text };
    let (point, sign) =
        (if digits.contains('.') { "" } else { ".0" }, if exponent.starts_with('-') { "" } else { "+" });
    format!("{digits}{point}e{sign}{exponent}")
}

fn escaped(name: &str) -> String {
    let escape = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        _ if c.is_ascii_graphic() || c == ' ' || c.is_alphanumeric() => c.to_string(),
        _ => format!("\\U{:08x}", u32::from(c)),
    };
    name.chars().map(escape).collect()
}
