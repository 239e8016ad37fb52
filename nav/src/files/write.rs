//! Writing GPX 1.1 as a stream, so that no track is too long.

use std::io::{self, Write};

use quick_xml::escape::escape;

use super::Point;

const HEAD: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<gpx version="1.1" creator="Abeam" xmlns="http://www.topografix.com/GPX/1/1" xmlns:tpx="http://www.garmin.com/xmlschemas/TrackPointExtension/v2">"#;

/// GPX wants its waypoints first, then its routes, then its tracks.
#[derive(Debug)]
pub struct GpxWriter<W> {
    out: W,
    /// The element of the points now being written, and what closes their parent.
    section: (&'static str, &'static str),
}

impl<W: Write> GpxWriter<W> {
    /// Points are waypoints until a route or a track is begun.
    pub fn new(mut out: W) -> io::Result<Self> {
        writeln!(out, "{HEAD}")?;
        Ok(Self { out, section: ("wpt", "") })
    }

    pub fn begin_route(&mut self, name: &str) -> io::Result<()> {
        let (_, end) = std::mem::replace(&mut self.section, ("rtept", "</rte>\n"));
        writeln!(self.out, "{end}<rte><name>{}</name>", text(name))
    }

    pub fn begin_track(&mut self, name: &str) -> io::Result<()> {
        let (_, end) = std::mem::replace(&mut self.section, ("trkpt", "</trkseg></trk>\n"));
        writeln!(self.out, "{end}<trk><name>{}</name><trkseg>", text(name))
    }

    pub fn point(&mut self, point: &Point) -> io::Result<()> {
        let (out, (element, _)) = (&mut self.out, self.section);
        write!(
            out,
            r#"<{element} lat="{}" lon="{}">"#,
            point.position.lat(),
            point.position.lon()
        )?;
        child(out, "time", point.time)?;
        child(out, "name", point.name.as_deref().map(text))?;
        child(out, "desc", point.description.as_deref().map(text))?;
        if point.sog.is_some() || point.cog.is_some() {
            write!(out, "<extensions><tpx:TrackPointExtension>")?;
            child(out, "tpx:speed", point.sog.map(|sog| sog.mps()))?;
            child(out, "tpx:course", point.cog.map(|cog| cog.degrees()))?;
            write!(out, "</tpx:TrackPointExtension></extensions>")?;
        }
        writeln!(out, "</{element}>")
    }

    pub fn finish(mut self) -> io::Result<W> {
        writeln!(self.out, "{}</gpx>", self.section.1)?;
        Ok(self.out)
    }
}

fn child(
    out: &mut impl Write,
    name: &str,
    value: Option<impl std::fmt::Display>,
) -> io::Result<()> {
    value.map_or(Ok(()), |value| write!(out, "<{name}>{value}</{name}>"))
}

/// Escaped, and without the few characters that XML cannot hold at all.
fn text(text: &str) -> String {
    let is_illegal = |c: char| (c < ' ' && !"\t\n".contains(c)) || "\u{fffe}\u{ffff}".contains(c);
    escape(text.replace(is_illegal, "")).into_owned()
}
