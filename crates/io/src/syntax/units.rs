//! The names of units.

use std::f64::consts::PI;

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

    pub(crate) fn is_si(self) -> bool {
        matches!(self, Self::Radian | Self::Metre)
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
