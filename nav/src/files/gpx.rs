//! GPX 1.0, 1.1 and files that name no version.
//!
//! The `gpx` crate refuses a whole file for one odd point or a missing version, both common in what
//! watches and plotters write. This reader keeps what is usable and counts the rest.

use quick_xml::events::BytesStart;

use super::builder::name;
use super::numbers::{Axis, coordinate, number};
use super::xml::{XmlFormat, last_two};
use super::{DocumentBuilder, Path, Point, Result};

/// The elements of [`Point::numbers`]: children of the point in GPX 1.0, and among its extensions in 1.1.
pub(crate) const NUMBERS: [&str; 8] =
    ["speed", "course", "heading", "winddir", "windspeed", "depth", "wtemp", "heel"];

#[derive(Default)]
pub(crate) struct Gpx {
    /// The point being read, unless its position was unusable.
    point: Option<Point>,
    numbers: [Option<f64>; 8],
}

impl XmlFormat for Gpx {
    fn open(
        &mut self,
        path: &[String],
        element: &BytesStart<'_>,
        builder: &mut DocumentBuilder<'_>,
    ) -> Result<()> {
        match last_two(path) {
            ["gpx", "trk"] => {
                builder.count().map(|()| builder.document.tracks.push(Path::default()))?
            }
            ["gpx", "rte"] => {
                builder.count().map(|()| builder.document.routes.push(Path::default()))?
            }
            ["trk" | "trkseg", "trkpt"] | ["rte", "rtept"] | ["gpx", "wpt"]
                if matches!(&*path[1], "trk" | "rte" | "wpt") =>
            {
                let degrees = |name, axis| {
                    coordinate(&element.try_get_attribute(name).ok()??.value, axis, false)
                };
                let position = builder
                    .position(degrees("lat", Axis::Latitude), degrees("lon", Axis::Longitude))?;
                (self.point, self.numbers) = (position.map(Point::at), Default::default());
            }
            [_, "trkpt" | "rtept" | "wpt"] => builder.skip("point outside its track or route"),
            _ => {}
        }
        Ok(())
    }

    fn close(
        &mut self,
        path: &[String],
        text: &str,
        builder: &mut DocumentBuilder<'_>,
    ) -> Result<()> {
        let document = &mut builder.document;
        let paths = if path.get(1).is_some_and(|parent| parent == "rte") {
            &mut document.routes
        } else {
            &mut document.tracks
        };
        match (last_two(path), &mut self.point) {
            (["trk" | "rte", "name"], _) if path.len() == 3 => {
                paths.last_mut().into_iter().for_each(|path| path.name = name(text))
            }
            ([_, element @ ("trkpt" | "rtept" | "wpt")], Some(point)) => {
                point.set_numbers(self.numbers);
                let points = if element == "wpt" {
                    Some(&mut document.waypoints)
                } else {
                    paths.last_mut().map(|path| &mut path.points)
                };
                points.into_iter().for_each(|points| points.extend(self.point.take()));
            }
            (["trkpt" | "rtept" | "wpt", "name"], Some(point)) => point.name = name(text),
            (["rtept" | "wpt", "desc"], Some(point)) => point.description = name(text),
            (["trkpt" | "rtept" | "wpt", "time"], Some(point)) => point.time = builder.time(text),
            ([_, element], Some(_)) => {
                let element = if element == "cog" { "course" } else { element };
                NUMBERS
                    .iter()
                    .position(|&known| known == element)
                    .into_iter()
                    .for_each(|index| self.numbers[index] = number(text));
            }
            _ => {}
        }
        Ok(())
    }
}
