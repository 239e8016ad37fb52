//! KMZ, and any other ZIP or gzip with a track in it.

use std::io::{Cursor, Read};

use zip::ZipArchive;

use super::{DocumentBuilder, ReadError, Result, read_limited};

/// The endings of the names to look for in an archive, with the likeliest to be the track first.
const EXTENSIONS: [&str; 10] =
    ["doc.kml", ".kml", ".gpx", ".fit", ".geojson", ".csv", ".nmea", ".log", ".txt", ".json"];

pub(crate) fn read_gzip(source: &mut dyn Read, builder: &mut DocumentBuilder<'_>) -> Result<()> {
    read_limited(&mut flate2::read::MultiGzDecoder::new(source), builder, false)
}

/// A ZIP's index is at its end, so it is held in memory. What it holds is streamed.
pub(crate) fn read_zip(source: &mut dyn Read, builder: &mut DocumentBuilder<'_>) -> Result<()> {
    let broken = |error| ReadError::Malformed(format!("the ZIP archive is broken: {error}"));
    let mut bytes = Vec::new();
    source.read_to_end(&mut bytes)?;
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(broken)?;
    let name = |index| Some(archive.name_for_index(index)?.ok()?.to_lowercase());
    let names: Vec<_> =
        (0..archive.len()).filter_map(|index| Some((index, name(index)?))).collect();
    if names.iter().any(|(_, name)| name == "xl/workbook.xml" || name == "content.xml") {
        return Err(ReadError::UnknownFormat("it is a spreadsheet; save it as CSV".into()));
    }
    let rank = |(index, name): &(usize, String)| {
        let rank = EXTENSIONS.iter().position(|extension| name.ends_with(extension));
        rank.filter(|_| !name.starts_with("__macosx/")).map(|rank| (rank, *index))
    };
    let tracks: Vec<_> = names.iter().filter_map(rank).collect();
    let (_, index) = tracks
        .iter()
        .min()
        .ok_or(ReadError::UnknownFormat("it is a ZIP archive with no track in it".into()))?;
    (1..tracks.len()).for_each(|_| builder.skip("other file in the archive"));
    read_limited(&mut archive.by_index(*index).map_err(broken)?, builder, false)
}
