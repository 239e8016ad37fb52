//! Numbers and coordinates as people write them.

use unicode_normalization::UnicodeNormalization;

use crate::instruments::from_packed_minutes;

/// With plain digits, signs and points. No value in a track reaches the thousands, so a comma is a point.
fn plain(text: &str) -> String {
    text.trim()
        .replace(['º', '˚'], "°")
        .nfkc()
        .map(|c| match c {
            '\u{2212}' | '\u{2013}' => '-',
            ',' => '.',
            other => other,
        })
        .collect()
}

pub fn number(text: &str) -> Option<f64> {
    text.trim().parse().or_else(|_| plain(text).parse()).ok().filter(|it: &f64| it.is_finite())
}

/// A number, and the unit or whatever else follows it.
pub fn quantity(text: &str) -> Option<(f64, &str)> {
    number(text).map(|value| (value, "")).or_else(|| {
        let (value, unit) = text.split_at(text.find(|c: char| c.is_alphabetic() || c == '°')?);
        Some((number(value)?, unit.trim()))
    })
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Axis {
    Latitude,
    Longitude,
}

/// Degrees, perhaps with minutes and seconds, and with a sign or a hemisphere before or after.
/// If `is_packed`, a lone number is NMEA's `dddmm.mmm`.
pub fn coordinate(text: &str, axis: Axis, is_packed: bool) -> Option<f64> {
    let lone = |value: f64| if is_packed { from_packed_minutes(value) } else { Some(value) };
    if let Some(value) = number(text) {
        return lone(value);
    }
    let text = plain(text).to_uppercase().replace("DEG", "°");
    let [plus, minus] = if axis == Axis::Latitude { ['N', 'S'] } else { ['E', 'W'] };
    // Any other letter is a word, the wrong axis, or an O that is east in German and west in French.
    let is_minus = match text.chars().filter(char::is_ascii_alphabetic).collect::<Vec<_>>()[..] {
        [] => text.starts_with(['-', '(']) || text.ends_with('-'),
        [letter] if letter == minus => true,
        [letter] if letter == plus && !text.starts_with('-') => false,
        _ => return None,
    };
    let parts =
        text.split(|c: char| !c.is_ascii_digit() && c != '.').filter(|part| !part.is_empty());
    let parts: Vec<f64> = parts.map(|part| part.parse().ok()).collect::<Option<_>>()?;
    let (last, whole) = parts.split_last()?;
    let degrees = match parts[..] {
        [degrees] => lone(degrees)?,
        _ if parts.len() > 3
            || whole.iter().any(|it| it.fract() != 0.0)
            || parts[1] >= 60.0
            || *last > 60.0 =>
        {
            return None;
        }
        _ => parts.iter().zip([1.0, 60.0, 3600.0]).map(|(part, share)| part / share).sum(),
    };
    Some(if is_minus { -degrees } else { degrees })
}
