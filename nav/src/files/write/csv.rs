use std::io::{self, Write};

use super::TrackWriter;
use crate::Speed;
use crate::files::Point;

const HEADER: &str =
    "track,time,lat,lon,sog_kn,cog_deg,heading_deg,wind_from_deg,wind_kn,depth_m,water_c,heel_deg";

/// Whether a spreadsheet would run the text as a formula. Such text gets an apostrophe before it.
pub(crate) fn needs_guard(text: &str) -> bool {
    text.trim_start_matches('\'').starts_with(['=', '+', '-', '@', '\t', '\r'])
}

/// A user's text as a cell. It is always in quotes, which a spreadsheet that parts cells at
/// semicolons also keeps to.
pub fn csv_text(text: &str) -> String {
    format!("\"{}{}\"", if needs_guard(text) { "'" } else { "" }, text.replace('"', "\"\""))
}

pub(crate) struct Writer<W> {
    out: W,
    /// The track's name as a cell.
    name: String,
}

impl<W: Write> Writer<W> {
    /// The byte-order mark tells Excel that it is UTF-8.
    pub(crate) fn new(mut out: W) -> io::Result<Self> {
        write!(out, "\u{feff}{HEADER}\r\n")?;
        Ok(Self { out, name: String::new() })
    }
}

impl<W: Write> TrackWriter for Writer<W> {
    fn begin_track(&mut self, name: &str) -> io::Result<()> {
        self.name = csv_text(name);
        Ok(())
    }

    fn point(&mut self, point: &Point) -> io::Result<()> {
        let time = point.time.map(|time| time.to_string()).unwrap_or_default();
        write!(self.out, "{},{time},{},{}", self.name, point.position.lat(), point.position.lon())?;
        for (index, value) in point.numbers().into_iter().enumerate() {
            // Nine decimals hide the noise of converting, and lose nothing that was measured.
            let knots = |mps| (Speed::from_mps(mps).knots() * 1e9).round() / 1e9;
            let value =
                value.map(|value| if matches!(index, 0 | 4) { knots(value) } else { value });
            write!(self.out, ",{}", value.map(|value| value.to_string()).unwrap_or_default())?;
        }
        write!(self.out, "\r\n")
    }

    fn finish(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
