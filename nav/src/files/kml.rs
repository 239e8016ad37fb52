//! KML. A line is a route and a `gx:Track` is a track. Points are waypoints, unless they have times.

use std::mem::take;

use quick_xml::events::BytesStart;

use super::builder::name;
use super::numbers::number;
use super::xml::{XmlFormat, last_two};
use super::{DocumentBuilder, Path, Point, Result};
use crate::{LatLon, Time};

#[derive(Default)]
pub(crate) struct Kml {
    placemark: Placemark,
    /// The `gx:Track` being read has its times and its places in two lists.
    times: Vec<Option<Time>>,
    places: Vec<Option<LatLon>>,
    /// The name of the folder being read, and the index of the track that its timed points make.
    folder: Option<String>,
    breadcrumbs: Option<usize>,
}

#[derive(Default)]
struct Placemark {
    name: Option<String>,
    description: Option<String>,
    time: Option<Time>,
    spots: Vec<Point>,
    line: Vec<Point>,
    track: Vec<Point>,
}

impl XmlFormat for Kml {
    fn open(
        &mut self,
        path: &[String],
        _: &BytesStart<'_>,
        builder: &mut DocumentBuilder<'_>,
    ) -> Result<()> {
        if let [_, "polygon" | "model" | "groundoverlay" | "networklink"] = last_two(path) {
            builder.skip("area, model, overlay or link");
        }
        Ok(())
    }

    fn close(
        &mut self,
        path: &[String],
        text: &str,
        builder: &mut DocumentBuilder<'_>,
    ) -> Result<()> {
        let placemark = &mut self.placemark;
        match last_two(path) {
            ["placemark", "name"] => placemark.name = name(text),
            ["placemark", "description"] => placemark.description = name(text),
            ["timestamp", "when"] | ["timespan", "begin"]
                if path.iter().rev().nth(2).is_some_and(|element| element == "placemark") =>
            {
                placemark.time = builder.time(text)
            }
            ["track", "when"] => builder.count().map(|()| self.times.push(builder.time(text)))?,
            ["track", "coord"] => self.places.push(place(
                text.split([' ', ',']).filter(|part| !part.trim().is_empty()),
                builder,
            )?),
            [_, "track"] => self.end_track(),
            [shape @ ("point" | "linestring"), "coordinates"] => {
                let points =
                    if shape == "point" { &mut placemark.spots } else { &mut placemark.line };
                // Spaces part the points, but some writers put them after the commas too.
                let tight = text.split(',').map(str::trim).collect::<Vec<_>>().join(",");
                for tuple in tight.split_whitespace() {
                    points.extend(place(tuple.split(','), builder)?.map(Point::at));
                }
            }
            ["folder", "name"] => (self.folder, self.breadcrumbs) = (name(text), None),
            [_, "folder"] => (self.folder, self.breadcrumbs) = (None, None),
            [_, "placemark"] => self.end_placemark(builder),
            _ => {}
        }
        Ok(())
    }

    fn cut_short(&mut self, builder: &mut DocumentBuilder<'_>) {
        self.end_track();
        self.end_placemark(builder);
    }
}

impl Kml {
    fn end_track(&mut self) {
        let times = take(&mut self.times).into_iter().chain(std::iter::repeat(None));
        let point = |(place, time): (Option<LatLon>, _)| Some(Point { time, ..Point::at(place?) });
        self.placemark
            .track
            .extend(take(&mut self.places).into_iter().zip(times).filter_map(point));
    }

    fn end_placemark(&mut self, builder: &mut DocumentBuilder<'_>) {
        let (Placemark { name, description, time, spots, line, track }, document) =
            (take(&mut self.placemark), &mut builder.document);
        for (points, paths) in [(line, &mut document.routes), (track, &mut document.tracks)] {
            paths.extend((!points.is_empty()).then(|| Path { name: name.clone(), points }));
        }
        for spot in spots {
            let point =
                Point { name: name.clone(), description: description.clone(), time, ..spot };
            if time.is_none() {
                document.waypoints.push(point);
                continue;
            }
            let index = *self.breadcrumbs.get_or_insert_with(|| {
                document.tracks.push(Path { name: self.folder.clone(), points: Vec::new() });
                document.tracks.len() - 1
            });
            document.tracks[index].points.push(point);
        }
    }
}

/// Longitude comes first.
fn place<'a>(
    mut parts: impl Iterator<Item = &'a str>,
    builder: &mut DocumentBuilder<'_>,
) -> Result<Option<LatLon>> {
    let [lon, lat] = [(); 2].map(|()| parts.next().and_then(number));
    builder.position(lat, lon)
}
