//! One NMEA 0183 sentence, cut into fields.
//!
//! The `nmea` crate wants a checksum and letters for a talker, and real boats give neither.

use jiff::civil;

use crate::{LatLon, Time};

#[derive(Debug)]
pub(crate) struct Sentence<'a> {
    /// The address, and then the data.
    fields: Vec<&'a str>,
    /// When a receiver got the sentence, if a tag block before it says.
    pub received: Option<Time>,
}

/// Where the first sentence in a line starts. Loggers put their own time before it.
fn start(line: &str) -> Option<usize> {
    let is_address = |rest: &[u8]| {
        let length = rest
            .iter()
            .take_while(|byte| byte.is_ascii_uppercase() || byte.is_ascii_digit())
            .count();
        (4..=8).contains(&length)
            && rest[length - 1].is_ascii_uppercase()
            && rest.get(length) == Some(&b',')
    };
    line.match_indices(['$', '!'])
        .map(|(at, _)| at)
        .find(|at| is_address(&line.as_bytes()[at + 1..]))
}

pub(crate) fn looks_like_nmea(text: &str) -> bool {
    start(text).is_some()
}

impl<'a> Sentence<'a> {
    pub(crate) fn parse(line: &'a str) -> Result<Self, &'static str> {
        if line.trim_start().starts_with('#') {
            return Err("comment line");
        }
        let (before, rest) = line.split_at(start(line).ok_or("line that is not an NMEA sentence")?);
        let body = match rest[1..].split_once('*') {
            Some((body, after)) => {
                // Some senders leave out a leading zero.
                let digits =
                    after.split(|c: char| !c.is_ascii_hexdigit()).next().unwrap_or_default();
                let sum = u8::from_str_radix(&digits[..digits.len().min(2)], 16).ok();
                Some(body)
                    .filter(|_| sum == Some(checksum(body)))
                    .ok_or("sentence with a wrong checksum")?
            }
            // With no checksum, only this shows that one sentence was cut short by the next.
            None if start(&rest[1..]).is_some() => return Err("sentence that runs into another"),
            None => rest[1..].trim_end(),
        };
        let tags = before.split('\\').nth(1).unwrap_or_default().split([',', '*']);
        let received =
            tags.filter_map(|tag| tag.strip_prefix("c:")?.parse().ok()).map(Time::from_unix).next();
        Ok(Self { fields: body.split(',').collect(), received })
    }

    /// The sentence's kind, such as `RMC`, whoever the talker is. A maker's own sentence has none.
    pub(crate) fn kind(&self) -> &'a str {
        Some(self.fields[0])
            .filter(|address| address.len() == 5 && !address.starts_with('P'))
            .map_or("", |address| &address[2..])
    }

    /// Fields count from 1, and those past the end are empty.
    pub(crate) fn text(&self, field: usize) -> &'a str {
        self.fields.get(field).map_or("", |text| text.trim())
    }

    pub(crate) fn len(&self) -> usize {
        self.fields.len()
    }

    pub(crate) fn number(&self, field: usize) -> Option<f64> {
        self.text(field).parse().ok().filter(|number: &f64| number.is_finite())
    }

    /// A number whose sign is the letter after it.
    pub(crate) fn signed(&self, field: usize, [plus, minus]: [&str; 2]) -> Option<f64> {
        let letter = self.text(field + 1);
        self.number(field)
            .filter(|_| letter == plus || letter == minus)
            .map(|value| if letter == minus { -value } else { value })
    }

    /// Reads a position from four fields, in degrees and minutes.
    pub(crate) fn position(&self, field: usize) -> Option<LatLon> {
        let degrees = |field, letters| from_packed_minutes(self.signed(field, letters)?);
        LatLon::new(degrees(field, ["N", "S"])?, degrees(field + 2, ["E", "W"])?).ok()
    }

    /// Reads a field of `hhmmss.ss` as milliseconds from midnight.
    pub(crate) fn time_of_day(&self, field: usize) -> Option<i64> {
        let text = self.text(field);
        let [hour, minute] = [0, 2].map(|at| text.get(at..at + 2)?.parse::<u8>().ok());
        let second =
            text.get(4..)?.parse::<f64>().ok().filter(|second| (0.0..61.0).contains(second))?;
        let minutes = i64::from(hour.filter(|&hour| hour < 24)?) * 60
            + i64::from(minute.filter(|&minute| minute < 60)?);
        Some(minutes * 60_000 + (second * 1000.0).round() as i64)
    }
}

/// Converts `dddmm.mmm`, with its sign, to degrees.
pub(crate) fn from_packed_minutes(packed: f64) -> Option<f64> {
    let (degrees, minutes) = ((packed / 100.0).trunc(), packed % 100.0);
    (minutes.abs() < 60.0).then_some(degrees + minutes / 60.0)
}

/// A year of two digits is one since GPS began, in 1980.
pub(crate) fn midnight(day: &str, month: &str, year: &str) -> Option<Time> {
    let year = match year.parse().ok()? {
        year @ 0..80 => year + 2000,
        year @ 80..100 => year + 1900,
        year => year,
    };
    let date = civil::Date::new(year, month.parse().ok()?, day.parse().ok()?).ok()?;
    Time::in_utc(date.into())
}

pub(crate) fn checksum(body: &str) -> u8 {
    body.bytes().fold(0, |sum, byte| sum ^ byte)
}
