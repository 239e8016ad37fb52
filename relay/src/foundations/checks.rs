//! Checks on what users send. Each error names its field.

use std::fmt::Display;
use std::ops::RangeInclusive;

use abeam_nav::{LatLon, PositionError, Time};
use abeam_protocol::limits;

use crate::foundations::clock;
use crate::foundations::error::{Error, Result};

pub(crate) fn length(field: &str, text: &str, chars: RangeInclusive<usize>) -> Result<()> {
    if chars.contains(&text.chars().count()) {
        return Ok(());
    }
    Err(Error::invalid(field, format!("must be {} to {} characters", chars.start(), chars.end())))
}

/// Checks and trims a name or other single line.
pub(crate) fn line(field: &str, text: &str, chars: RangeInclusive<usize>) -> Result<String> {
    plain(field, text.trim(), chars, &[])
}

/// Checks and trims a name that may be empty.
pub(crate) fn label(text: &str) -> Result<String> {
    line("name", text, limits::NAME_CHARS)
}

/// Checks and trims text that may have line breaks.
pub(crate) fn paragraph(field: &str, text: &str, least: usize) -> Result<String> {
    plain(field, &text.trim().replace("\r\n", "\n"), least..=limits::TEXT_CHARS, &['\n', '\t'])
}

pub(crate) fn reason(text: &str) -> Result<String> {
    paragraph("reason", text, 1)
}

fn plain(
    field: &str,
    text: &str,
    chars: RangeInclusive<usize>,
    allowed: &[char],
) -> Result<String> {
    length(field, text, chars)?;
    if text.chars().any(|c| c.is_control() && !allowed.contains(&c)) {
        return Err(Error::invalid(field, "must not hold control characters"));
    }
    Ok(text.to_owned())
}

pub(crate) fn within<T: PartialOrd + Display>(
    field: &str,
    value: T,
    range: RangeInclusive<T>,
) -> Result<T> {
    let outside =
        || Error::invalid(field, format!("must be from {} to {}", range.start(), range.end()));
    Some(value).filter(|value| range.contains(value)).ok_or_else(outside)
}

/// `prefix` goes before the names `lat` and `lon`.
pub(crate) fn position(prefix: &str, lat: f64, lon: f64) -> Result<LatLon> {
    LatLon::new(lat, lon).map_err(|error| {
        let field = if matches!(error, PositionError::Longitude(_)) { "lon" } else { "lat" };
        Error::invalid(&format!("{prefix}{field}"), error)
    })
}

/// When a share link or an invitation ends.
pub(crate) fn expiry(expires_in_s: u64) -> Result<Time> {
    Ok(clock::now().plus_seconds(within("expires_in_s", expires_in_s, limits::GRANT_S)? as f64))
}

/// Refuses one more of something if `count` has reached the limit.
pub(crate) fn room(count: usize, limit: usize, things: &str) -> Result<()> {
    let full = || Error::conflict(format!("you have reached the limit of {limit} {things}"));
    (count < limit).then_some(()).ok_or_else(full)
}
