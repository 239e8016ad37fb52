//! Instants in UTC, to the millisecond.

use std::fmt;
use std::ops::{Add, Sub};
use std::str::FromStr;
use std::time::Duration;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

const DAY_MS: i64 = 86_400_000;

/// An instant between the years 1 and 9999.
///
/// It is RFC 3339 text in JSON, and Unix milliseconds in binary formats.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema), schema(value_type = String, format = DateTime))]
pub struct Time(i64);

/// Text that is not a date and time.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0:?} is not a time such as 2026-06-01T10:15:30Z")]
pub struct TimeError(String);

impl Time {
    pub const MIN: Self = Self(-62_135_596_800_000);
    pub const MAX: Self = Self(253_402_128_000_000);
    pub const UNIX_EPOCH: Self = Self(0);

    /// Saturates at [`Time::MIN`] and [`Time::MAX`], so arithmetic on input cannot overflow.
    pub fn from_unix_ms(ms: i64) -> Self {
        Self(ms.clamp(Self::MIN.0, Self::MAX.0))
    }

    /// Reads Unix seconds or milliseconds. They part at 1e11, which is the year 5138 as one and
    /// 1973 as the other.
    pub fn from_unix(number: f64) -> Self {
        Self::UNIX_EPOCH.plus_seconds(if number.abs() < 1e11 { number } else { number / 1000.0 })
    }

    pub(crate) fn in_utc(clock: jiff::civil::DateTime) -> Option<Self> {
        Some(Self::from_unix_ms(jiff::tz::Offset::UTC.to_timestamp(clock).ok()?.as_millisecond()))
    }

    pub(crate) fn millisecond_of_day(self) -> i64 {
        self.0.rem_euclid(DAY_MS)
    }

    /// The nearest time that has this time of day, which is today, yesterday or tomorrow.
    pub(crate) fn nearest_with_time_of_day(self, millisecond: i64) -> Self {
        self.plus_ms((millisecond - self.0 + DAY_MS / 2).rem_euclid(DAY_MS) - DAY_MS / 2)
    }

    pub fn unix_ms(self) -> i64 {
        self.0
    }

    pub fn unix_s(self) -> f64 {
        self.0 as f64 / 1000.0
    }

    /// The seconds since another time, which are negative when `earlier` is in fact later.
    pub fn seconds_since(self, earlier: Self) -> f64 {
        (self.0 - earlier.0) as f64 / 1000.0
    }

    pub fn plus_ms(self, ms: i64) -> Self {
        Self::from_unix_ms(self.0.saturating_add(ms))
    }

    pub fn plus_seconds(self, seconds: f64) -> Self {
        self.plus_ms((seconds * 1000.0).round() as i64)
    }

    /// Reads ISO 8601, taking a time with no zone as UTC. A date alone is refused.
    pub fn parse_assuming_utc(text: &str) -> Result<Self, TimeError> {
        text.parse().or_else(|error: TimeError| format!("{text}Z").parse().map_err(|_| error))
    }
}

impl Add<Duration> for Time {
    type Output = Self;

    fn add(self, duration: Duration) -> Self {
        self.plus_seconds(duration.as_secs_f64())
    }
}

impl Sub<Duration> for Time {
    type Output = Self;

    fn sub(self, duration: Duration) -> Self {
        self.plus_seconds(-duration.as_secs_f64())
    }
}

impl FromStr for Time {
    type Err = TimeError;

    fn from_str(text: &str) -> Result<Self, TimeError> {
        match text.parse::<jiff::Timestamp>() {
            Ok(instant) => Ok(Self::from_unix_ms(instant.as_millisecond())),
            Err(_) => Err(TimeError(text.chars().take(60).collect())),
        }
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let instant = jiff::Timestamp::from_millisecond(self.0).map_err(|_| fmt::Error)?;
        let decimals = if self.0 % 1000 == 0 { 0 } else { 3 };
        write!(f, "{instant:.decimals$}")
    }
}

impl fmt::Debug for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Serialize for Time {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if serializer.is_human_readable() {
            serializer.collect_str(self)
        } else {
            serializer.serialize_i64(self.0)
        }
    }
}

impl<'de> Deserialize<'de> for Time {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if deserializer.is_human_readable() {
            String::deserialize(deserializer)?.parse().map_err(de::Error::custom)
        } else {
            i64::deserialize(deserializer).map(Self::from_unix_ms)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn offsets_are_converted_to_utc() {
        let time: Time = "2023-07-01T12:58:00.25+02:00".parse().unwrap();
        assert_eq!(time.unix_ms(), 1_688_209_080_250);
        assert_eq!(time.to_string(), "2023-07-01T10:58:00.250Z");
    }

    #[test]
    fn a_missing_zone_is_utc_only_on_request() {
        assert!("2023-07-01T10:58:00".parse::<Time>().is_err());
        let time = Time::parse_assuming_utc("2023-07-01 10:58:00").unwrap();
        assert_eq!(time.to_string(), "2023-07-01T10:58:00Z");
        assert!(Time::parse_assuming_utc("2023-07-01").is_err());
    }

    #[test]
    fn extremes_saturate_and_still_print() {
        assert_eq!(Time::from_unix_ms(i64::MAX).plus_ms(i64::MAX), Time::MAX);
        assert_eq!(Time::from_unix_ms(i64::MIN).to_string(), "0001-01-01T00:00:00Z");
        assert_eq!(Time::MAX.to_string().parse(), Ok(Time::MAX));
    }
}
