//! Numbers and coordinates as people write them.

use unicode_normalization::UnicodeNormalization;

use crate::LatLon;
use crate::instruments::from_packed_minutes;

/// The text with plain digits, signs and points. No value in a track reaches the thousands, so a
/// comma is a point.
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

pub(crate) fn number(text: &str) -> Option<f64> {
    text.trim()
        .parse()
        .or_else(|_| plain(text).parse())
        .ok()
        .filter(|value: &f64| value.is_finite())
}

/// A number, and the unit or whatever else follows it.
pub(crate) fn quantity(text: &str) -> Option<(f64, &str)> {
    number(text).map(|value| (value, "")).or_else(|| {
        let (value, unit) = text.split_at(text.find(|c: char| c.is_alphabetic() || c == '°')?);
        Some((number(value)?, unit.trim()))
    })
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Axis {
    Latitude,
    Longitude,
}

/// Degrees, perhaps with minutes and seconds, and with a sign or a hemisphere before or after.
/// If `is_packed`, a lone number is NMEA's `dddmm.mmm`.
pub(crate) fn coordinate(text: &str, axis: Axis, is_packed: bool) -> Option<f64> {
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
            || whole.iter().any(|part| part.fract() != 0.0)
            || parts[1] >= 60.0
            || *last > 60.0 =>
        {
            return None;
        }
        _ => parts.iter().zip([1.0, 60.0, 3600.0]).map(|(part, share)| part / share).sum(),
    };
    Some(if is_minus { -degrees } else { degrees })
}

/// A latitude and then a longitude as someone types them, such as `41.37 2.21` or `41°22.2'N 2°12.6'E`.
pub fn position(text: &str) -> Option<LatLon> {
    let text = text.trim();
    let halves = |(lat, lon): (&str, &str)| {
        let lon = coordinate(lon.trim_start_matches([',', ';', ' ']), Axis::Longitude, false)?;
        LatLon::new(coordinate(lat, Axis::Latitude, false)?, lon).ok()
    };
    let words: Vec<_> = text.split_whitespace().collect();
    let (first, second) = words.split_at(words.len() / 2);
    let hemisphere = text.find(['N', 'S', 'n', 's']);
    let parted = match hemisphere {
        Some(0) => text.find(['E', 'W', 'e', 'w']).map(|at| text.split_at(at)),
        Some(at) => Some(text.split_at(at + 1)),
        None => text.split_once(';').or(text.split_once(", ")),
    };
    match parted {
        Some((lat, lon)) => halves((lat.trim_end_matches([',', ';', ' ']), lon)),
        None if words.len() == 1 => text.parse().ok(),
        None if words.len().is_multiple_of(2) => halves((&first.join(" "), &second.join(" "))),
        None => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_position_is_read_however_it_is_typed() {
        for text in [
            "41.37,-2.21",
            "41.37, -2.21",
            " 41,37 -2,21 ",
            "41.37N 2.21W",
            "41°22.2′N, 2°12.6′W",
            "N 41 22 12 W 002 12 36",
            "41 22.2 -2 12.6",
        ] {
            let read = position(text).map(|place| place.to_string());
            assert_eq!(read.as_deref(), Some("41.370000,-2.210000"), "{text}");
        }
        for text in ["", "Tern", "Sea 2", "41.37", "91 2", "41 22 2", "ESP 1234"] {
            assert_eq!(position(text), None, "{text}");
        }
    }
}
