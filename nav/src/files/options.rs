//! What a user can say about a file that does not say it itself.

use std::str::FromStr;

use encoding_rs::Encoding;

use super::{Hint, HintWording, MAX_FILE_BYTES, MAX_POINTS, dates};
use crate::{Speed, Time};

/// What the user says about a file, and the limits on reading it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Options {
    /// The zone of times that have none. By default it is UTC.
    pub zone: Option<TimeZone>,
    /// The first day, for times of day with no date.
    pub date: Option<Day>,
    /// Which comes first in a date such as 01/02/2026.
    pub date_order: Option<DateOrder>,
    /// The code page of text that is not Unicode and does not declare its encoding.
    pub encoding: Option<CodePage>,
    /// A name for each column of a table, in place of its own header's.
    pub columns: Vec<String>,
    /// The unit of a column of speeds that states none.
    pub speed_unit: Option<SpeedUnit>,
    /// The most bytes that the file may have, and that it may unpack to.
    pub most_bytes: u64,
    /// The most points that the file may have.
    pub most_points: usize,
    /// How errors and notes refer to these options when they advise one.
    pub wording: HintWording,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            zone: None,
            date: None,
            date_order: None,
            encoding: None,
            columns: Vec::new(),
            speed_unit: None,
            most_bytes: MAX_FILE_BYTES,
            most_points: MAX_POINTS,
            wording: Hint::as_parameter,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("expected {0}")]
pub struct OptionError(pub(super) &'static str);

/// A time zone by name, or a fixed offset.
#[derive(Debug, Clone, PartialEq)]
pub struct TimeZone(pub(super) jiff::tz::TimeZone);

impl FromStr for TimeZone {
    type Err = OptionError;

    fn from_str(text: &str) -> Result<Self, OptionError> {
        let zone = jiff::tz::TimeZone::get(text)
            .ok()
            .or_else(|| dates::offset(text).map(jiff::tz::TimeZone::fixed));
        zone.map(Self)
            .ok_or(OptionError("a zone such as Europe/Madrid, or an offset such as +02:00"))
    }
}

/// A day of the calendar.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Day(pub(super) jiff::civil::Date);

impl Day {
    /// A day to use when only the time between points matters.
    pub const ANY: Self = Self(jiff::civil::date(2000, 1, 1));

    pub(super) fn midnight_utc(self) -> Option<Time> {
        Time::in_utc(self.0.into())
    }
}

impl FromStr for Day {
    type Err = OptionError;

    fn from_str(text: &str) -> Result<Self, OptionError> {
        text.parse().map(Self).map_err(|_| OptionError("a date such as 2026-06-01"))
    }
}

/// Which comes first in a date such as 01/02/2026.
#[derive(Debug, Clone, Copy, PartialEq, Eq, strum::EnumString)]
#[strum(parse_err_ty = OptionError, parse_err_fn = unknown_order)]
#[non_exhaustive]
pub enum DateOrder {
    #[strum(serialize = "dmy")]
    DayFirst,
    #[strum(serialize = "mdy")]
    MonthFirst,
}

fn unknown_order(_: &str) -> OptionError {
    OptionError("dmy or mdy")
}

/// An encoding of text, such as windows-1252.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct CodePage(pub(super) &'static Encoding);

impl FromStr for CodePage {
    type Err = OptionError;

    fn from_str(text: &str) -> Result<Self, OptionError> {
        let known = match text.to_ascii_lowercase().as_str() {
            "cp932" => Some(encoding_rs::SHIFT_JIS),
            "cp936" => Some(encoding_rs::GBK),
            "cp949" => Some(encoding_rs::EUC_KR),
            label => Encoding::for_label_no_replacement(label.as_bytes()),
        };
        known.map(Self).ok_or(OptionError("an encoding such as windows-1252, shift_jis or utf-8"))
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum SpeedUnit {
    Knots,
    MetresASecond,
    KilometresAnHour,
    MilesAnHour,
}

impl SpeedUnit {
    /// `None` for a value that is not a speed.
    pub fn speed(self, value: f64) -> Option<Speed> {
        match self {
            Self::Knots => Speed::try_from_knots(value),
            Self::MetresASecond => Speed::try_from_mps(value),
            Self::KilometresAnHour => Speed::try_from_mps(value / 3.6),
            Self::MilesAnHour => Speed::try_from_mps(value * 0.44704),
        }
    }
}

impl FromStr for SpeedUnit {
    type Err = OptionError;

    fn from_str(text: &str) -> Result<Self, OptionError> {
        match text.to_ascii_lowercase().replace('/', "").as_str() {
            "kn" | "kt" | "kts" | "knot" | "knots" | "knoten" | "nd" | "nds" | "nudos" => {
                Ok(Self::Knots)
            }
            "mps" | "ms" => Ok(Self::MetresASecond),
            "kmh" | "kph" | "kmph" => Ok(Self::KilometresAnHour),
            "mph" => Ok(Self::MilesAnHour),
            _ => Err(OptionError("kn, mps, kmh or mph")),
        }
    }
}
