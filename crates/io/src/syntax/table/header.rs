//! Finding a table's header, and reading names and units from it.

use crate::syntax::units::{Unit, ticks_named};

/// A line above the data.
pub(super) struct Line {
    pub(super) number: usize,
    pub(super) commented: bool,
    pub(super) cells: Vec<String>,
}

/// What the lines above the data say of the columns.
#[derive(Default)]
pub(super) struct Header {
    /// The line with the names, or else with the units.
    pub(super) line: Option<usize>,
    pub(super) headings: Vec<Heading>,
    /// The lines that were read as rows of units.
    pub(super) unit_lines: Vec<usize>,
}

/// The head of one column.
#[derive(Clone, Debug, Default)]
pub(crate) struct Heading {
    /// As written.
    pub(crate) text: String,
    /// Without the unit.
    pub(crate) name: String,
    /// What stands in brackets after the name, or a known unit that ends it.
    pub(crate) unit: Option<String>,
    /// What rows of units have in this column.
    pub(crate) row_units: Vec<String>,
}

/// Names of columns that number, time or describe the rows.
const BOOKKEEPING: [&str; 26] = [
    "",
    "i",
    "n",
    "no",
    "nr",
    "id",
    "idx",
    "index",
    "row",
    "step",
    "seq",
    "point",
    "waypoint",
    "pose",
    "unnamed0",
    "name",
    "label",
    "comment",
    "note",
    "t",
    "time",
    "times",
    "stamp",
    "timestamp",
    "seconds",
    "timefromstart",
];

/// Names of a column of times, each before any that it starts with.
const TIMES: [&str; 8] = ["timefromstart", "timestamps", "timestamp", "stamp", "times", "time", "ts", "t"];

impl Heading {
    pub(super) fn new(text: &str) -> Self {
        // A leading apostrophe keeps a name from being a formula in a spreadsheet.
        let text = text.strip_prefix('\'').unwrap_or(text);
        let bracketed = text.strip_suffix([')', ']']).and_then(|rest| rest.rsplit_once(['(', '[']));
        let bracketed = bracketed.filter(|(_, unit)| !unit.bytes().all(|byte| byte.is_ascii_digit()));
        let suffixed = text.rsplit_once(['_', ' ', '/']).filter(|(_, unit)| Unit::named(unit).is_some());
        let (name, unit) = match bracketed.or(suffixed).or(text.strip_suffix('°').map(|name| (name, "°"))) {
            Some((name, unit)) => (name.trim_end_matches([' ', '_']), Some(unit.trim().to_owned())),
            None => (text, None),
        };
        Self { text: text.to_owned(), name: name.to_owned(), unit, row_units: Vec::new() }
    }

    /// Every unit that is stated for the column, if it holds `name`. A name's own ending is no unit.
    pub(crate) fn units(&self, name: &str) -> impl Iterator<Item = &str> {
        let ends_the_name = simplified(&self.text) == simplified(name) && self.name != name;
        self.unit.iter().filter(move |_| !ends_the_name).chain(&self.row_units).map(String::as_str)
    }

    pub(crate) fn is_bookkeeping(&self) -> bool {
        let is_note = words(&self.name).first().is_some_and(|word| word == "note" || word == "comment");
        is_note || BOOKKEEPING.contains(&simplified(&self.name).as_str())
    }

    /// If it heads times, the unit that ends its name, which may be empty.
    pub(crate) fn time_unit(&self) -> Option<String> {
        let name = simplified(&self.name);
        let rests = TIMES.iter().filter_map(|word| name.strip_prefix(word)).chain((name == "seconds").then_some("s"));
        rests.into_iter().find(|rest| rest.is_empty() || ticks_named(rest).is_some()).map(str::to_owned)
    }

    pub(crate) fn is_time(&self) -> bool {
        self.time_unit().is_some()
    }

    /// Its name and unit, also where a rate's unit ends it as in `a_vel_deg_s` or `a_vel_rad/s`.
    pub(crate) fn with_rate_unit(&self) -> Self {
        let is_time = |per: String| per.starts_with('s') || per.ends_with('s') || per == "min";
        let suffixed =
            self.text.rsplit_once(['_', '/']).and_then(|(rest, per)| Some((rest.rsplit_once(['_', ' '])?, per)));
        match suffixed {
            Some(((name, unit), per)) if Unit::named(unit).is_some() && is_time(per.to_lowercase()) => {
                Self { name: name.to_owned(), unit: Some(format!("{unit}/{per}")), ..self.clone() }
            }
            _ => self.clone(),
        }
    }
}

/// The words and numbers of `name` in lower case, so that `Wrist1JointPos` has those of `wrist_1_joint_pos`.
pub(crate) fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    for (before, c) in std::iter::once(' ').chain(name.chars()).zip(name.chars()) {
        if before.is_numeric() != c.is_numeric() || (before.is_lowercase() && c.is_uppercase()) {
            spaced.push(' ');
        }
        spaced.push(if c.is_alphanumeric() { c } else { ' ' });
    }
    spaced.split_whitespace().map(simplified).collect()
}

/// The stem and the number of a name like `qd3`.
pub(crate) fn numbered(name: &str) -> Option<(String, u32)> {
    let name = simplified(name);
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    Some((stem.to_owned(), name[stem.len()..].parse().ok()?))
}

/// `name` without its letter case and word separators.
pub(crate) fn simplified(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The header in the lines above data that is `width` cells wide.
///
/// It is the last line that is not a row of units. A comment counts if it has exactly the data's width, as NumPy
/// writes it. A line of one cell above wider data is a title. Rows of units count wherever they stand.
pub(super) fn find(above: &[Line], width: usize) -> Header {
    let is_wide = |line: &Line| line.cells.len() > 1 || width == 1;
    let (mut names, mut units): (Vec<&Line>, Vec<&Line>) = (Vec::new(), Vec::new());
    for line in above {
        let below_names = names.last().is_some_and(|names| names.cells.len() >= width.max(line.cells.len()));
        // The first row of data may end in empty cells, and so be narrower than its names and units.
        let fits = (is_wide(line) && line.cells.len() <= width) || (below_names && !line.commented);
        if fits && is_units(line, below_names) {
            units.push(line);
        } else {
            names.push(line);
        }
    }
    let header = names.iter().rev().find(|line| !line.commented && is_wide(line));
    let header = header.or(names.last().filter(|line| line.commented && line.cells.len() == width && width > 1));
    let mut headings: Vec<Heading> = match (header, units.first()) {
        (Some(line), _) => line.cells.iter().map(|cell| Heading::new(cell)).collect(),
        (None, Some(_)) => (1..=width).map(|number| Heading::new(&format!("joint_{number}"))).collect(),
        (None, None) => return Header::default(),
    };
    for line in &units {
        for (heading, unit) in headings.iter_mut().zip(&line.cells) {
            heading.row_units.extend(Some(bare(unit).to_owned()).filter(|unit| !is_blank(unit)));
        }
    }
    let unit_lines = units.iter().map(|line| line.number).collect();
    Header { line: header.or(units.first()).map(|line| line.number), headings, unit_lines }
}

fn bare(cell: &str) -> &str {
    cell.trim_matches(['(', ')', '[', ']']).trim()
}

fn is_blank(unit: &str) -> bool {
    matches!(unit, "" | "-" | "1")
}

/// Whether all cells that say anything are units. Just below a row of names, half of them are enough, so that a
/// unit that is not known is refused and not taken for a name.
fn is_units(line: &Line, below_names: bool) -> bool {
    let stated = line.cells.iter().map(|cell| bare(cell)).filter(|cell| !is_blank(cell));
    let is_known = |cell: &&str| cell.split('/').next().and_then(Unit::named).is_some() || ticks_named(cell).is_some();
    let (known, all) = (stated.clone().filter(is_known).count(), stated.count());
    known == all || (below_names && !line.commented && 2 * known >= all)
}
