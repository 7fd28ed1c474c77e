//! Finding a table's header, and reading names and units from it.

use crate::units::Unit;

/// A line above the data.
pub(super) struct Line {
    pub(super) number: usize,
    pub(super) commented: bool,
    pub(super) cells: Vec<String>,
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
}

/// Units of time, and how many of each make a second.
pub(crate) const TIME_UNITS: [(&str, f64); 7] =
    [("s", 1.0), ("sec", 1.0), ("seconds", 1.0), ("ms", 1e3), ("us", 1e6), ("µs", 1e6), ("ns", 1e9)];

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

impl Heading {
    fn new(text: &str) -> Self {
        // A leading apostrophe keeps a name from being a formula in a spreadsheet.
        let text = text.strip_prefix('\'').unwrap_or(text);
        let bracketed = text.strip_suffix([')', ']']).and_then(|rest| rest.rsplit_once(['(', '[']));
        let bracketed = bracketed.filter(|(_, unit)| !unit.bytes().all(|byte| byte.is_ascii_digit()));
        let suffixed = text.rsplit_once(['_', ' ', '/']).filter(|(_, unit)| Unit::named(unit).is_some());
        let (name, unit) = match bracketed.or(suffixed).or(text.strip_suffix('°').map(|name| (name, "°"))) {
            Some((name, unit)) => (name.trim_end_matches([' ', '_']), Some(unit.trim().to_owned())),
            None => (text, None),
        };
        Self { text: text.to_owned(), name: name.to_owned(), unit }
    }

    pub(crate) fn is_bookkeeping(&self) -> bool {
        BOOKKEEPING.contains(&simplified(&self.name).as_str())
    }
}

/// `name` without its letter case and word separators.
pub(crate) fn simplified(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The header's line and headings, from the lines above data that is `width` cells wide.
///
/// It is the last line, apart from a row of units below it. A comment counts if it has exactly the
/// data's width, as NumPy writes it. A line of one cell above wider data is a title.
pub(super) fn find(above: &[Line], width: usize) -> Option<(usize, Vec<Heading>)> {
    let bare = |cell: &str| cell.trim_matches(['(', ')', '[', ']']).to_owned();
    let is_units = |line: &&Line| {
        let known = |cell: &String| bare(cell).split('/').next().and_then(Unit::named).is_some();
        (line.cells.iter().any(known) || line.cells.iter().all(|cell| matches!(bare(cell).as_str(), "-" | "s")))
            && line.cells.iter().all(|cell| {
                known(cell)
                    || matches!(bare(cell).as_str(), "" | "-" | "1")
                    || TIME_UNITS.iter().any(|unit| unit.0 == bare(cell))
            })
    };
    let units = above.last().filter(is_units);
    let candidates = above[..above.len() - usize::from(units.is_some())].iter().rev();
    let header = candidates.clone().find(|line| !line.commented && (line.cells.len() > 1 || width == 1));
    let header = header.or(candidates.take(1).find(|line| line.commented && line.cells.len() == width && width > 1));

    let mut headings: Vec<Heading> = match header {
        Some(line) => line.cells.iter().map(|cell| Heading::new(cell)).collect(),
        None => (1..=units?.cells.len()).map(|number| Heading::new(&format!("joint_{number}"))).collect(),
    };
    for (heading, unit) in headings.iter_mut().zip(units.map_or(&[][..], |line| &line.cells)) {
        heading.unit = heading.unit.take().or(Some(bare(unit)).filter(|unit| !matches!(unit.as_str(), "" | "-" | "1")));
    }
    Some((header.or(units)?.number, headings))
}
