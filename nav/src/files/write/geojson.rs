use std::io::{self, Write};

use serde_json::{Map, Value, json};

use super::TrackWriter;
use crate::files::Point;
use crate::files::geojson::NUMBERS;

/// A line's times come after its places, so it is held in memory. A longer track is several lines.
const LINE_POINTS: usize = 50_000;

pub(crate) struct Writer<W> {
    out: W,
    name: String,
    line: Vec<Point>,
    separator: &'static str,
}

impl<W: Write> Writer<W> {
    pub(crate) fn new(mut out: W) -> io::Result<Self> {
        write!(out, r#"{{"type":"FeatureCollection","features":["#)?;
        Ok(Self { out, name: String::new(), line: Vec::new(), separator: "\n" })
    }

    fn end_line(&mut self) -> io::Result<()> {
        let line = std::mem::take(&mut self.line);
        let Some(kind) = [None, Some("MultiPoint"), Some("LineString")][line.len().min(2)] else {
            return Ok(());
        };
        let mut lists = Map::from_iter([(
            "times".into(),
            line.iter().map(|point| json!(point.time)).collect(),
        )]);
        for (index, key) in NUMBERS.into_iter().enumerate() {
            let values: Vec<_> = line.iter().map(|point| point.numbers()[index]).collect();
            lists.extend(
                values.iter().any(Option::is_some).then(|| (key.into(), Value::from(values))),
            );
        }
        let coordinates: Vec<_> =
            line.iter().map(|point| [point.position.lon(), point.position.lat()]).collect();
        let feature = json!({
            "type": "Feature",
            "geometry": {"type": kind, "coordinates": coordinates},
            "properties": {"name": self.name, "coordinateProperties": lists},
        });
        write!(self.out, "{}{feature}", std::mem::replace(&mut self.separator, ",\n"))
    }
}

impl<W: Write> TrackWriter for Writer<W> {
    fn begin_track(&mut self, name: &str) -> io::Result<()> {
        self.end_line()?;
        self.name = name.into();
        Ok(())
    }

    fn point(&mut self, point: &Point) -> io::Result<()> {
        // A map would draw a line across 180° the long way round.
        let crosses = self
            .line
            .last()
            .is_some_and(|last| (last.position.lon() - point.position.lon()).abs() > 180.0);
        if crosses || self.line.len() == LINE_POINTS {
            self.end_line()?;
        }
        self.line.push(point.clone());
        Ok(())
    }

    fn finish(&mut self) -> io::Result<()> {
        self.end_line()?;
        writeln!(self.out, "\n]}}")?;
        self.out.flush()
    }
}
