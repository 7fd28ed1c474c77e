use std::f64::consts::PI;

use crate::Error;
use crate::syntax::document::Section;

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

    pub(crate) fn stated(self, is_length: bool) -> Option<Unit> {
        if is_length { self.length } else { self.angle }
    }

    pub(crate) fn to_si(self, is_length: bool, value: f64) -> f64 {
        self.stated(is_length).map_or(value, |unit| unit.to_si(value))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Unit {
    Radian,
    Degree,
    Metre,
    Centimetre,
    Millimetre,
    Inch,
}

impl Unit {
    pub(crate) fn named(name: &str) -> Option<Self> {
        Some(match name.trim().to_lowercase().as_str() {
            "rad" | "radian" | "radians" => Self::Radian,
            "deg" | "degree" | "degrees" | "°" | "º" => Self::Degree,
            "m" | "metre" | "metres" | "meter" | "meters" => Self::Metre,
            "cm" => Self::Centimetre,
            "mm" | "millimetre" | "millimetres" | "millimeter" | "millimeters" => Self::Millimetre,
            "in" | "inch" | "inches" => Self::Inch,
            _ => return None,
        })
    }

    pub(crate) fn is_length(self) -> bool {
        !matches!(self, Self::Radian | Self::Degree)
    }

    pub(crate) fn to_si(self, value: f64) -> f64 {
        match self {
            Self::Radian | Self::Metre => value,
            Self::Degree => value / 180.0 * PI,
            Self::Centimetre => value / 100.0,
            Self::Millimetre => value / 1000.0,
            Self::Inch => value * 0.0254,
        }
    }
}

/// How many of the unit of time with this `name` make a second.
pub(crate) fn ticks_named(name: &str) -> Option<u32> {
    Some(match name.trim().to_lowercase().as_str() {
        "s" | "sec" | "secs" | "second" | "seconds" => 1,
        "ms" | "msec" | "msecs" | "millis" | "millisecond" | "milliseconds" => 1_000,
        "us" | "µs" | "μs" | "usec" | "usecs" | "micros" | "microsecond" | "microseconds" => 1_000_000,
        "ns" | "nsec" | "nsecs" | "nanos" | "nanosec" | "nanosecond" | "nanoseconds" => 1_000_000_000,
        _ => return None,
    })
}
