use crate::Error;
use crate::syntax::document::Section;
use crate::syntax::table::Table;
use crate::syntax::units::Unit;
use crate::syntax::words::quoted;

/// The units that a job states for its waypoints or poses. Where it states none, a file's header
/// may, and otherwise they are radians and metres.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Units {
    pub(crate) angle: Option<Unit>,
    pub(crate) length: Option<Unit>,
}

impl Units {
    /// Angles are in degrees.
    #[must_use]
    pub fn with_degrees(self) -> Self {
        Self { angle: Some(Unit::Degree), ..self }
    }

    /// Lengths are in millimetres.
    #[must_use]
    pub fn with_millimetres(self) -> Self {
        Self { length: Some(Unit::Millimetre), ..self }
    }

    /// From the keys `angle_unit` and `length_unit`.
    pub(crate) fn read(section: &Section<'_>) -> Result<Self, Error> {
        let unit = |key: &str, is_length: bool, choices: &str| {
            let Some(entry) = section.get(key) else { return Ok(None) };
            let unit = Unit::named(entry.text()?).filter(|unit| unit.is_length() == is_length);
            unit.map(Some).ok_or_else(|| entry.error(format!("must be {choices}")))
        };
        Ok(Self {
            angle: unit("angle_unit", false, r#""rad" or "deg""#)?,
            length: unit("length_unit", true, r#""m", "cm", "mm" or "in""#)?,
        })
    }

    /// These units, and `unit` unless another one than radians or metres is stated for its kind.
    pub(crate) fn and(mut self, unit: Unit) -> Self {
        let own = if unit.is_length() { &mut self.length } else { &mut self.angle };
        *own = own.filter(|own| !own.is_si()).or(Some(unit));
        self
    }

    pub(crate) fn stated(self, is_length: bool) -> Option<Unit> {
        if is_length { self.length } else { self.angle }
    }

    pub(crate) fn to_si(self, is_length: bool, value: f64) -> f64 {
        self.stated(is_length).map_or(value, |unit| unit.to_si(value))
    }
}

/// The unit of the column that holds `name`, from its heading, a row of units or the job, which must all agree.
pub(crate) fn unit_of(
    table: &Table,
    column: usize,
    name: &str,
    is_length: bool,
    units: Units,
) -> Result<Option<Unit>, Error> {
    let (mut agreed, mut source) = (units.stated(is_length), "the job");
    for text in table.headings.get(column).into_iter().flat_map(|heading| heading.units(name)) {
        let refuse = |why: String| {
            Err(table.error(format!("column {} has the unit {}{why}", table.column_name(column), quoted(text))))
        };
        match Unit::named(text) {
            None => return refuse("; use rad, deg, m, cm, mm or in".to_owned()),
            Some(unit) if unit.is_length() != is_length => {
                return refuse(format!(", but must be {}", if is_length { "a length" } else { "an angle" }));
            }
            Some(unit) if agreed.is_some_and(|agreed| agreed != unit) => {
                return refuse(format!(", but {source} states another; make them agree"));
            }
            unit => (agreed, source) = (unit, "its header also"),
        }
    }
    Ok(agreed)
}
