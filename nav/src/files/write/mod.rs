//! Writing tracks as a stream, so that none is too long. Each format reads back as it was written.

mod csv;
mod geojson;
mod gpx;

use std::io::{self, Write};
use std::str::FromStr;

pub use self::csv::{csv_text, needs_guard};
pub use self::gpx::GpxWriter;
use super::{OptionError, Point};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    Gpx,
    GeoJson,
    Csv,
}

impl Format {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Gpx => "gpx",
            Self::GeoJson => "geojson",
            Self::Csv => "csv",
        }
    }

    pub fn media_type(self) -> &'static str {
        match self {
            Self::Gpx => "application/gpx+xml",
            Self::GeoJson => "application/geo+json",
            Self::Csv => "text/csv; charset=utf-8",
        }
    }

    pub fn writer<'a>(self, out: impl Write + 'a) -> io::Result<Box<dyn TrackWriter + 'a>> {
        Ok(match self {
            Self::Gpx => Box::new(GpxWriter::new(out)?),
            Self::GeoJson => Box::new(geojson::Writer::new(out)?),
            Self::Csv => Box::new(csv::Writer::new(out)?),
        })
    }
}

impl FromStr for Format {
    type Err = OptionError;

    fn from_str(text: &str) -> Result<Self, OptionError> {
        let known = [Self::Gpx, Self::GeoJson, Self::Csv]
            .into_iter()
            .find(|it| it.extension().eq_ignore_ascii_case(text));
        known.ok_or(OptionError("gpx, geojson or csv"))
    }
}

pub trait TrackWriter {
    fn begin_track(&mut self, name: &str) -> io::Result<()>;
    fn point(&mut self, point: &Point) -> io::Result<()>;
    /// Ends the file, and flushes it.
    fn finish(&mut self) -> io::Result<()>;
}
