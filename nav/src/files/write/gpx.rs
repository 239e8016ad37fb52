use std::io::{self, Write};

use quick_xml::escape::escape;

use super::TrackWriter;
use crate::files::Point;
use crate::files::gpx::NUMBERS;

const HEAD: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<gpx version="1.1" creator="Abeam" xmlns="http://www.topografix.com/GPX/1/1" xmlns:tpx="http://www.garmin.com/xmlschemas/TrackPointExtension/v2" xmlns:abeam="urn:abeam:gpx:1">"#;

/// Which of the numbers Garmin's extension has, in its order. The rest are in ours.
const GARMINS: [usize; 4] = [6, 5, 0, 1];

/// Writes GPX 1.1, which wants its waypoints first, then its routes, then its tracks.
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
}

impl<W: Write> TrackWriter for GpxWriter<W> {
    fn begin_track(&mut self, name: &str) -> io::Result<()> {
        let (_, end) = std::mem::replace(&mut self.section, ("trkpt", "</trkseg></trk>\n"));
        writeln!(self.out, "{end}<trk><name>{}</name><trkseg>", text(name))
    }

    fn point(&mut self, point: &Point) -> io::Result<()> {
        let (out, (element, _), numbers) = (&mut self.out, self.section, point.numbers());
        write!(
            out,
            r#"<{element} lat="{}" lon="{}">"#,
            point.position.lat(),
            point.position.lon()
        )?;
        child(out, "", "time", point.time)?;
        child(out, "", "name", point.name.as_deref().map(text))?;
        child(out, "", "desc", point.description.as_deref().map(text))?;
        if numbers.iter().any(Option::is_some) {
            write!(out, "<extensions><tpx:TrackPointExtension>")?;
            GARMINS
                .iter()
                .try_for_each(|&index| child(out, "tpx:", NUMBERS[index], numbers[index]))?;
            write!(out, "</tpx:TrackPointExtension>")?;
            let mut ours = (0..NUMBERS.len()).filter(|index| !GARMINS.contains(index));
            ours.try_for_each(|index| child(out, "abeam:", NUMBERS[index], numbers[index]))?;
            write!(out, "</extensions>")?;
        }
        writeln!(out, "</{element}>")
    }

    fn finish(&mut self) -> io::Result<()> {
        writeln!(self.out, "{}</gpx>", self.section.1)?;
        self.out.flush()
    }
}

fn child(
    out: &mut impl Write,
    prefix: &str,
    name: &str,
    value: Option<impl std::fmt::Display>,
) -> io::Result<()> {
    value.map_or(Ok(()), |value| write!(out, "<{prefix}{name}>{value}</{prefix}{name}>"))
}

/// The text escaped for XML, and without the few characters that XML cannot hold at all.
fn text(text: &str) -> String {
    let is_illegal = |c: char| (c < ' ' && !"\t\n".contains(c)) || "\u{fffe}\u{ffff}".contains(c);
    escape(text.replace(is_illegal, "")).into_owned()
}
