//! Reading track files. See `docs/positions.md` for what is accepted.

mod gpx;
mod text;
mod write;

use std::collections::BTreeMap;
use std::io::{self, Read};

pub use self::write::GpxWriter;
use crate::{Bearing, Fix, LatLon, Speed, Time};

/// A season of logging at 1 Hz in the wordiest GPX fits in this.
pub const MAX_FILE_BYTES: u64 = 1 << 30;
/// GPX needs about eight levels. Far more is a broken or hostile file.
pub const MAX_NESTING: usize = 64;

/// What a file holds.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Document {
    pub tracks: Vec<Path>,
    pub routes: Vec<Path>,
    pub waypoints: Vec<Point>,
    /// What could not be used, as a count for each reason.
    pub skipped: BTreeMap<&'static str, usize>,
    /// How many times had no zone, and were taken as UTC.
    pub times_without_zone: usize,
}

/// A track or a route, with its points in the file's order.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Path {
    pub name: Option<String>,
    pub points: Vec<Point>,
}

#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Point {
    pub position: LatLon,
    pub name: Option<String>,
    pub description: Option<String>,
    pub time: Option<Time>,
    pub sog: Option<Speed>,
    pub cog: Option<Bearing>,
}

impl From<Fix> for Point {
    fn from(Fix { time, position, sog, cog, .. }: Fix) -> Self {
        Self { time: Some(time), sog, cog, ..Self::at(position) }
    }
}

impl Point {
    pub fn at(position: LatLon) -> Self {
        Self { position, ..Self::default() }
    }

    /// `None` for a point with no time.
    pub fn fix(&self) -> Option<Fix> {
        Some(Fix::new(self.time?, self.position).with_sog(self.sog).with_cog(self.cog))
    }
}

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    #[error("the file is empty")]
    Empty,
    #[error("this is not a GPX file: {0}")]
    UnknownFormat(String),
    #[error("the XML is broken near byte {offset}: {reason}")]
    Malformed { offset: u64, reason: String },
    #[error("the file is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20)]
    TooLarge,
    #[error("elements are nested deeper than the limit of {MAX_NESTING}")]
    TooDeep,
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// Reads a file as it streams past.
pub fn read(source: impl Read) -> Result<Document, ReadError> {
    let mut limited = source.take(MAX_FILE_BYTES + 1);
    let document = gpx::read(text::decode(&mut limited)?);
    if limited.limit() == 0 { Err(ReadError::TooLarge) } else { document }
}
