//! Writing tracks as a stream, so that none is too long. Each format reads back as it was written.

mod csv;
mod geojson;
mod gpx;

use std::io::{self, Write};

pub use self::csv::csv_text;
pub(crate) use self::csv::needs_guard;
pub use self::gpx::GpxWriter;
use super::{OptionError, Point};

/// A format that tracks can be written in.
#[derive(Debug, Clone, Copy, PartialEq, Eq, strum::EnumString, strum::IntoStaticStr)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
#[strum(parse_err_ty = OptionError, parse_err_fn = unknown_format)]
#[non_exhaustive]
pub enum Format {
    Gpx,
    GeoJson,
    Csv,
}

impl Format {
    /// The ending of such a file's name, without the dot.
    pub fn extension(self) -> &'static str {
        self.into()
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

fn unknown_format(_: &str) -> OptionError {
    OptionError("gpx, geojson or csv")
}

/// Writes tracks to a file of some [`Format`], a point at a time.
pub trait TrackWriter {
    fn begin_track(&mut self, name: &str) -> io::Result<()>;
    fn point(&mut self, point: &Point) -> io::Result<()>;
    /// Ends the file, and flushes it.
    fn finish(&mut self) -> io::Result<()>;
}
