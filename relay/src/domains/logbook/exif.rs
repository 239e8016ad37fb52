//! When a photo was taken, as its camera wrote it down.

use std::io::Cursor;

use abeam_nav::Time;
use exif::{DateTime, In, Reader, Tag, Value};

/// Many cameras write their clock's time and not its zone, which is then taken to be `utc_offset_s`.
pub(crate) fn time_taken(file: &[u8], utc_offset_s: i32) -> Option<Time> {
    let exif = Reader::new().read_from_container(&mut Cursor::new(file)).ok()?;
    let text = |tag| match &exif.get_field(tag, In::PRIMARY)?.value {
        Value::Ascii(lines) => lines.first(),
        _ => None,
    };
    let mut clock =
        DateTime::from_ascii(text(Tag::DateTimeOriginal).or(text(Tag::DateTime))?).ok()?;
    let written = text(Tag::OffsetTimeOriginal)
        .and_then(|offset| clock.parse_offset(offset).ok().and(clock.offset));
    let offset_s = written.map_or(utc_offset_s, |minutes| 60 * i32::from(minutes));
    let DateTime { year, month, day, hour, minute, second, .. } = clock;
    let as_utc: Time =
        format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}Z").parse().ok()?;
    Some(as_utc.plus_seconds(-f64::from(offset_s)))
}
