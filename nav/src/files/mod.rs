//! Reading and writing track files. See `docs/sailor/files.md` for what is accepted.

mod advice;
mod archive;
mod builder;
mod csv;
mod dates;
mod document;
mod fit;
mod geojson;
mod gpx;
mod kml;
mod nmea;
mod numbers;
mod options;
mod paths;
mod text;
mod write;
mod xml;

use std::io::{self, BufRead, Cursor, Read};

pub use self::advice::{Hint, HintWording};
use self::builder::DocumentBuilder;
pub use self::document::{Document, FixesError, Path, Point, VesselTrack};
pub use self::numbers::position;
pub use self::options::{CodePage, DateOrder, Day, OptionError, Options, SpeedUnit, TimeZone};
pub use self::write::{Format, GpxWriter, TrackWriter, csv_text};
use crate::instruments::looks_like_nmea;

/// The most bytes that a file may have. A season of logging at 1 Hz in the wordiest GPX fits.
pub const MAX_FILE_BYTES: u64 = 1 << 30;
/// The most points that a file may have. They are two months at 1 Hz, in about a gigabyte of
/// memory.
pub const MAX_POINTS: usize = 5_000_000;
/// GPX needs about eight levels. Far more is a broken or hostile file.
pub const MAX_NESTING: usize = 128;

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    #[error("the file is empty")]
    Empty,
    #[error("this is not GPX, KML, KMZ, GeoJSON, FIT, NMEA or a CSV table of positions: {0}")]
    UnknownFormat(String),
    #[error("{0}")]
    Malformed(String),
    /// The file can be read in more than one way. This says how, and which option settles it.
    #[error("{0}")]
    Ambiguous(String),
    #[error("the file holds more than the limit of {} MiB", .0 >> 20)]
    TooLarge(u64),
    #[error("the file has more than the limit of {0} points")]
    TooManyPoints(usize),
    #[error("the file is nested deeper than the limit of {MAX_NESTING} levels")]
    TooDeep,
    #[error(transparent)]
    Io(#[from] io::Error),
}

type Result<T> = std::result::Result<T, ReadError>;

/// Reads a file of any kind as it streams past. It is known by its content, and not by its name.
pub fn read(source: impl Read) -> Result<Document> {
    read_with(source, &Options::default())
}

pub fn read_with(mut source: impl Read, options: &Options) -> Result<Document> {
    let mut builder = DocumentBuilder::new(options);
    read_limited(&mut source, &mut builder, true)?;
    Ok(builder.finish())
}

/// The limit holds for a file, and again for what is unpacked from it.
fn read_limited(
    source: &mut dyn Read,
    builder: &mut DocumentBuilder<'_>,
    may_unpack: bool,
) -> Result<()> {
    let limit = builder.options.most_bytes;
    let mut limited = source.take(limit.saturating_add(1));
    let outcome =
        peek(&mut limited, 12).map_err(ReadError::Io).and_then(|(head, mut file)| match head[..] {
            [_, _, _, _, _, _, _, _, b'.', b'F', b'I', b'T'] => fit::read(&mut file, builder),
            [b'P', b'K', 3, 4, ..] if may_unpack => archive::read_zip(&mut file, builder),
            [0x1f, 0x8b, ..] if may_unpack => archive::read_gzip(&mut file, builder),
            _ => read_text(&mut file, builder),
        });
    if limited.limit() == 0 { Err(ReadError::TooLarge(limit)) } else { outcome }
}

fn read_text(source: &mut dyn Read, builder: &mut DocumentBuilder<'_>) -> Result<()> {
    let mut decoded = text::decode(source, builder)?;
    read_utf8(&mut decoded, builder)?;
    decoded.report(builder);
    Ok(())
}

fn read_utf8(source: &mut dyn Read, builder: &mut DocumentBuilder<'_>) -> Result<()> {
    let (head, whole) = peek(source, 64 << 10)?;
    let (head, text) =
        (String::from_utf8_lossy(&head), &mut io::BufReader::new(whole) as &mut dyn BufRead);
    match head.trim_start().chars().next() {
        None => Err(ReadError::Empty),
        Some('<') => xml::read(text, builder),
        _ if is_nmea(&head) => nmea::read(text, builder),
        Some('{') => geojson::read(text, builder),
        _ => csv::read(text, csv::TableLayout::find(&head, builder)?, builder),
    }
}

/// A log can have comments, and noise between its sentences.
fn is_nmea(head: &str) -> bool {
    let lines =
        head.split(['\r', '\n']).filter(|line| !line.trim().is_empty() && !line.starts_with('#'));
    let (sentences, others): (Vec<_>, Vec<_>) = lines.partition(|line| looks_like_nmea(line));
    10 * sentences.len() > others.len() && !head.contains("\"coordinates\"")
}

/// Returns the first bytes of a source, and a reader of the whole source from its start.
fn peek<R: Read>(mut source: R, bytes: u64) -> io::Result<(Vec<u8>, impl Read + use<R>)> {
    let mut head = Vec::new();
    source.by_ref().take(bytes).read_to_end(&mut head)?;
    Ok((head.clone(), Cursor::new(head).chain(source)))
}

/// The former name of [`TimeZone`].
#[deprecated(note = "renamed to `TimeZone`")]
pub type Zone = TimeZone;
/// The former name of [`VesselTrack`].
#[deprecated(note = "renamed to `VesselTrack`")]
pub type Traffic = VesselTrack;

#[cfg(test)]
mod tests;
