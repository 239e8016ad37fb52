//! GPX 1.0, 1.1 and files that name no version.
//!
//! The `gpx` crate refuses a whole file for one odd point or a missing version, both common in what
//! watches and plotters write. This reader keeps what is usable and counts the rest.

use std::io::BufRead;

use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesRef, BytesStart, Event};

use super::{Document, MAX_NESTING, Path, Point, ReadError};
use crate::{Bearing, LatLon, Speed, Time};

pub fn read(source: impl BufRead) -> Result<Document, ReadError> {
    let mut reader = quick_xml::Reader::from_reader(source);
    reader.config_mut().expand_empty_elements = true;
    reader.config_mut().allow_dangling_amp = true;
    let mut gpx = Gpx::default();
    let mut buffer = Vec::new();
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer) {
            Ok(Event::Start(element)) => gpx.open(&element)?,
            Ok(Event::End(_)) => gpx.close(),
            Ok(Event::Text(text)) => gpx.push_text(&text.xml10_content())?,
            Ok(Event::CData(text)) => gpx.push_text(&text.xml10_content())?,
            Ok(Event::GeneralRef(entity)) => gpx.push_text(&resolve(&entity))?,
            // A syntax error is the input ending inside a tag, as when a logger loses power.
            Ok(Event::Eof) | Err(quick_xml::Error::Syntax(_))
                if reader.get_mut().fill_buf()?.is_empty() =>
            {
                return gpx.finish();
            }
            Ok(_) => {}
            Err(error) => {
                let (offset, reason) = (reader.error_position(), error.to_string());
                return Err(ReadError::Malformed { offset, reason });
            }
        }
    }
}

/// Entities that a file defines for itself are left as written, never expanded.
fn resolve(entity: &BytesRef<'_>) -> String {
    let name = entity.xml10_content();
    match (entity.resolve_char_ref(), resolve_predefined_entity(&name)) {
        (Ok(Some(character)), _) => character.to_string(),
        (_, Some(text)) => text.to_owned(),
        _ => format!("&{name};"),
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Element {
    Root,
    Track,
    Segment,
    Route,
    TrackPoint,
    RoutePoint,
    Waypoint,
    Name,
    Description,
    Time,
    Speed,
    Course,
    Other,
}

#[derive(Default)]
struct Gpx {
    document: Document,
    seen_root: bool,
    open: Vec<Element>,
    text: String,
    /// The point being read, unless its position was unusable.
    point: Option<Point>,
}

impl Gpx {
    fn open(&mut self, start: &BytesStart<'_>) -> Result<(), ReadError> {
        use Element::*;
        if self.open.len() == MAX_NESTING {
            return Err(ReadError::TooDeep);
        }
        let element = match (self.open.last(), start.local_name().as_ref()) {
            (None, "gpx") => Root,
            (None, other) => {
                let other: String = other.chars().take(40).collect();
                return Err(ReadError::UnknownFormat(format!("it starts with <{other}>")));
            }
            (Some(Root), "trk") => Track,
            (Some(Root), "rte") => Route,
            (Some(Root), "wpt") => Waypoint,
            (Some(Track), "trkseg") => Segment,
            (Some(Track | Segment), "trkpt") => TrackPoint,
            (Some(Route), "rtept") => RoutePoint,
            (Some(Track | Route | TrackPoint | RoutePoint | Waypoint), "name") => Name,
            (Some(RoutePoint | Waypoint), "desc") => Description,
            (Some(TrackPoint | RoutePoint | Waypoint), "time") => Time,
            // Children of the point in GPX 1.0, and anywhere among its extensions in 1.1.
            (_, "speed") => Speed,
            (_, "course") => Course,
            (_, "trkpt" | "rtept" | "wpt") => {
                self.skip("point outside its track or route");
                Other
            }
            _ => Other,
        };
        match element {
            Root => self.seen_root = true,
            Track => self.document.tracks.push(Path::default()),
            Route => self.document.routes.push(Path::default()),
            TrackPoint | RoutePoint | Waypoint => match position(start) {
                Ok(position) => self.point = Some(Point { position, ..Point::default() }),
                Err(reason) => self.skip(reason),
            },
            _ => {}
        }
        self.open.push(element);
        self.text.clear();
        Ok(())
    }

    fn push_text(&mut self, text: &str) -> Result<(), ReadError> {
        use Element::*;
        match self.open.last() {
            Some(Name | Description | Time | Speed | Course) => self.text.push_str(text),
            None if !self.seen_root && !text.trim().is_empty() => {
                return Err(ReadError::UnknownFormat("it is not XML".into()));
            }
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self) {
        let Self { document, point, text, open, .. } = self;
        let text = text.trim();
        let name = || (!text.is_empty()).then(|| text.to_owned());
        match (open.pop(), open.last(), point.as_mut()) {
            (Some(Element::TrackPoint), ..) => append(&mut document.tracks, point.take()),
            (Some(Element::RoutePoint), ..) => append(&mut document.routes, point.take()),
            (Some(Element::Waypoint), ..) => document.waypoints.extend(point.take()),
            (Some(Element::Name), Some(Element::Track), _) => rename(&mut document.tracks, name()),
            (Some(Element::Name), Some(Element::Route), _) => rename(&mut document.routes, name()),
            (Some(Element::Name), _, Some(point)) => point.name = name(),
            (Some(Element::Description), _, Some(point)) => point.description = name(),
            (Some(Element::Speed), _, Some(point)) => {
                point.sog = number(text).and_then(Speed::try_from_mps);
            }
            (Some(Element::Course), _, Some(point)) => {
                point.cog = number(text).and_then(Bearing::try_from_degrees);
            }
            (Some(Element::Time), _, Some(point)) if !text.is_empty() => {
                point.time = text.parse().ok().or_else(|| {
                    let assumed = Time::parse_assuming_utc(text).ok();
                    document.times_without_zone += usize::from(assumed.is_some());
                    assumed
                });
                if point.time.is_none() {
                    self.skip("time that is not ISO 8601 (the point is kept without it)");
                }
            }
            _ => {}
        }
    }

    fn skip(&mut self, reason: &'static str) {
        *self.document.skipped.entry(reason).or_default() += 1;
    }

    fn finish(mut self) -> Result<Document, ReadError> {
        if !self.seen_root {
            return Err(ReadError::Empty);
        }
        if !self.open.is_empty() {
            self.skip("end of the file, which is cut short");
        }
        Ok(self.document)
    }
}

fn append(paths: &mut [Path], point: Option<Point>) {
    if let Some(path) = paths.last_mut() {
        path.points.extend(point);
    }
}

fn rename(paths: &mut [Path], name: Option<String>) {
    if let Some(path) = paths.last_mut() {
        path.name = name;
    }
}

fn position(element: &BytesStart<'_>) -> Result<LatLon, &'static str> {
    let degrees = |name| number(&element.try_get_attribute(name).ok()??.value);
    let (lat, lon) = degrees("lat").zip(degrees("lon")).ok_or("point with no readable position")?;
    LatLon::new(lat, lon).map_err(|_| "point with a latitude or longitude out of range")
}

/// Some programs write their locale's decimal comma. No value here reaches the thousands.
fn number(text: &str) -> Option<f64> {
    text.trim().parse().or_else(|_| text.trim().replacen(',', ".", 1).parse()).ok()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use crate::files::{Document, ReadError, read};

    const SAMPLE: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
        <gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1">
          <metadata><name>Not a track</name><time>2020-01-01T00:00:00Z</time></metadata>
          <wpt lat="41.38" lon="2.2"><name>Port Olímpic</name></wpt>
          <rte><name>Out &amp; back</name><rtept lat="41.3" lon="2.2"/></rte>
          <trk><name><![CDATA[Llaüt <1>]]></name>
            <trkseg><trkpt lat="41.37" lon="2.21"><time>2026-06-01T12:00:00+02:00</time>
              <extensions><x:speed>2.5</x:speed><x:name>No</x:name></extensions></trkpt></trkseg>
            <trkseg><trkpt lat="41.371" lon="2.212"/></trkseg>
          </trk>
        </gpx>"#;

    fn track_of(points: &str) -> Document {
        read(format!("<gpx><trk><trkseg>{points}</trkseg></trk></gpx>").as_bytes()).unwrap()
    }

    #[test]
    fn tracks_routes_and_waypoints_are_read() {
        let document = read(SAMPLE.as_bytes()).unwrap();
        assert_eq!(document.waypoints[0].name.as_deref(), Some("Port Olímpic"));
        assert_eq!(document.routes[0].name.as_deref(), Some("Out & back"));
        let track = &document.tracks[0];
        assert_eq!(track.name.as_deref(), Some("Llaüt <1>"));
        let [first, second] = &track.points[..] else { panic!("{track:?}") };
        assert_eq!(first.time.unwrap().to_string(), "2026-06-01T10:00:00Z");
        assert_eq!((first.sog.unwrap().mps(), &first.name), (2.5, &None));
        assert_eq!((second.position.lon(), second.time), (2.212, None));
        assert!(document.skipped.is_empty());
    }

    #[test]
    fn every_encoding_reads_the_same() {
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
            text.encode_utf16().flat_map(bytes).collect()
        };
        let marked = format!("\u{feff}{SAMPLE}");
        let latin = SAMPLE.replace("UTF-8", "ISO-8859-1").chars().map(|c| c as u8).collect();
        for bytes in [
            marked.clone().into_bytes(),
            utf16(&marked, u16::to_le_bytes),
            utf16(SAMPLE, u16::to_be_bytes),
            SAMPLE.replace("UTF-8", "UTF-16").into_bytes(),
            latin,
        ] {
            assert_eq!(read(&bytes[..]).unwrap(), read(SAMPLE.as_bytes()).unwrap());
        }
    }

    #[test]
    fn bad_points_are_counted_and_the_rest_kept() {
        let document = track_of(
            r#"<trkpt lat="91" lon="0"><time>2026-06-01T10:00:00Z</time></trkpt>
               <trkpt lat="NaN" lon="0"/><trkpt lon="2"/>
               <trkpt lat="41,5" lon="2,5"><time>2026-06-01 10:00:01</time></trkpt>
               <trkpt lat="1" lon="2"><time>teatime</time></trkpt>"#,
        );
        assert_eq!(document.tracks[0].points.len(), 2);
        assert_eq!(document.tracks[0].points[0].position.lat(), 41.5);
        assert_eq!(document.skipped.values().collect::<Vec<_>>(), [&2, &1, &1]);
        assert_eq!(document.times_without_zone, 1);
    }

    #[test]
    fn a_file_cut_short_keeps_its_whole_points_and_says_so() {
        let cut = SAMPLE.find("lat=\"41.371").unwrap() + 8;
        let document = read(&SAMPLE.as_bytes()[..cut]).unwrap();
        assert_eq!(document.tracks[0].points.len(), 1);
        assert!(document.skipped.keys().any(|reason| reason.contains("cut short")));
    }

    #[test]
    fn other_files_are_refused_by_cause() {
        let error = |text: &str| read(text.as_bytes()).unwrap_err();
        assert!(matches!(error(" \n"), ReadError::Empty));
        assert!(error("<kml></kml>").to_string().contains("<kml>"));
        assert!(error("lat,lon\n1,2").to_string().contains("not XML"));
        assert!(matches!(error("<gpx><trk></rte></gpx>"), ReadError::Malformed { .. }));
        assert!(matches!(error(&format!("<gpx>{}", "<a>".repeat(99))), ReadError::TooDeep));
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn damage_never_panics_or_invents_points(
            damage in prop::collection::vec((0..SAMPLE.len(), any::<u8>()), 1..6),
        ) {
            let mut bytes = SAMPLE.as_bytes().to_vec();
            for (at, byte) in damage {
                bytes[at] = byte;
            }
            if let Ok(document) = read(&bytes[..]) {
                prop_assert!(document.tracks.iter().flat_map(|track| &track.points).count() <= 2);
            }
        }
    }
}
