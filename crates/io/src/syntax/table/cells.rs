//! Lines into cells, and cells into numbers.

/// What stands between the cells of a line.
pub(super) enum Separator {
    Character(u8),
    Spaces,
}

impl Separator {
    /// Decides from the first lines that hold numbers.
    pub(super) fn detect(text: &str) -> Self {
        let mostly_digits = |line: &&str| {
            line.bytes().filter(u8::is_ascii_digit).count() > line.chars().filter(|c| c.is_alphabetic()).count()
        };
        let rows =
            text.lines().filter(|line| comment(line).is_none() && line.bytes().any(|byte| byte.is_ascii_digit()));
        let mut sample: Vec<&str> = rows.clone().take(100).filter(mostly_digits).map(str::trim).collect();
        if sample.is_empty() {
            sample = rows.take(100).map(str::trim).collect();
        }
        let in_most = |test: &dyn Fn(&str) -> bool| 2 * sample.iter().filter(|line| test(line)).count() > sample.len();
        let has = |mark: char| !in_most(&|line| !line.trim_end_matches(';').contains(mark)) && !sample.is_empty();
        // Such a comma is inside a number: it has digits on both sides, and spaces part the cells.
        let decimal_commas = in_most(&|line| {
            line.contains(char::is_whitespace)
                && line.split_whitespace().all(|word| {
                    number(word.trim_matches('"')).is_some() && !word.ends_with(',') && !word.starts_with(',')
                })
        });
        match () {
            () if has(';') => Self::Character(b';'),
            () if has('|') => Self::Character(b'|'),
            () if has('\t') && (!has(',') || in_most(&|line| !line.contains(",\t") && !line.contains("\t,"))) => {
                Self::Character(b'\t')
            }
            () if has(',') && !decimal_commas => Self::Character(b','),
            () => Self::Spaces,
        }
    }

    /// The trimmed cells of `line`, without empty ones at its end.
    pub(super) fn split(&self, line: &str) -> Vec<String> {
        let trim = |cell: &str| {
            cell.trim_matches(|c: char| c.is_whitespace() || c == '\u{200b}').trim_matches('"').trim().to_owned()
        };
        let mut cells: Vec<String> = match *self {
            Self::Spaces => line.split_whitespace().map(trim).collect(),
            Self::Character(mark) if !line.contains('"') => line.split(char::from(mark)).map(trim).collect(),
            // A line at a time, so that a stray quote cannot swallow the rows below it.
            Self::Character(mark) => {
                let mut builder = csv::ReaderBuilder::new();
                let mut reader =
                    builder.has_headers(false).delimiter(mark).buffer_capacity(256).from_reader(line.as_bytes());
                reader
                    .records()
                    .next()
                    .and_then(Result::ok)
                    .map_or_else(Vec::new, |record| record.iter().map(trim).collect())
            }
        };
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
        cells
    }
}

/// What follows the mark, if `line` is a comment. `#` alone may head an index column, and `#N/A`
/// and its kin are a spreadsheet's errors; neither is a comment.
pub(super) fn comment(line: &str) -> Option<&str> {
    const SHEET_ERRORS: [&str; 7] = ["#N/A", "#VALUE!", "#REF!", "#DIV/0!", "#NUM!", "#NAME?", "#NULL!"];
    let line = line.trim_start().trim_start_matches('"');
    if SHEET_ERRORS.iter().any(|error| line.starts_with(error)) {
        return None;
    }
    ["#", "//", "%"]
        .into_iter()
        .find_map(|mark| line.strip_prefix(mark))
        .filter(|rest| !rest.starts_with([',', ';', '\t']))
}

/// The number in `cell`, with a decimal point or comma, and any kind of minus sign.
pub(super) fn number(cell: &str) -> Option<f64> {
    cell.parse()
        .ok()
        .or_else(|| cell.trim_start_matches('\'').replace(['\u{2212}', '\u{2013}'], "-").replace(',', ".").parse().ok())
}

/// Whether `cell` is meant as a number, well written or not. A date is not.
pub(super) fn looks_numeric(cell: &str) -> bool {
    let digits = cell.trim_start_matches(['-', '+', '\u{2212}', '(', '.']);
    let is_date = digits.matches(['-', '/', ':']).count() >= 2 || digits.matches('.').count() >= 2;
    number(cell).is_some() || (digits.starts_with(|c: char| c.is_ascii_digit()) && !is_date && !cell.contains(' '))
}

/// The number in `cell` times 10⁹, to the nearest whole number and with no other rounding.
pub(crate) fn billionths(cell: &str) -> Option<i128> {
    const MOST_DIGITS: usize = 36;
    let plain = cell.trim_start_matches('\'').replace(['\u{2212}', '\u{2013}'], "-").replace(',', ".");
    let (mantissa, exponent) = plain.split_once(['e', 'E']).unwrap_or((&plain, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let fraction = fraction.get(..fraction.len().min(MOST_DIGITS.saturating_sub(whole.len())))?;
    let digits: i128 = format!("{whole}{fraction}").parse().ok()?;
    let shift = exponent.parse::<i32>().ok()?.checked_add(9 - fraction.len() as i32)?;
    match 10_i128.checked_pow(shift.unsigned_abs()) {
        Some(scale) if shift >= 0 => digits.checked_mul(scale),
        Some(scale) => Some(digits.checked_add(digits.signum() * (scale / 2))? / scale),
        None => (shift < 0).then_some(0),
    }
}
