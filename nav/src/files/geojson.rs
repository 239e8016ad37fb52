//! GeoJSON, one feature at a time. Lines are tracks. Points are waypoints, unless they have times.

use std::collections::HashMap;
use std::io::BufRead;

use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value};

use super::builder::name;
use super::{DocumentBuilder, Path, Point, ReadError, Result};
use crate::Time;

/// The properties of [`Point::numbers`], each a list with a value for every point of a line.
pub(crate) const NUMBERS: [&str; 8] = [
    "sog_mps",
    "cog_deg",
    "heading_deg",
    "wind_from_deg",
    "wind_mps",
    "depth_m",
    "water_c",
    "heel_deg",
];

pub(crate) fn read(source: &mut dyn BufRead, builder: &mut DocumentBuilder<'_>) -> Result<()> {
    let mut reader = FeatureReader { builder, by_name: HashMap::new(), failure: None };
    let mut json = serde_json::Deserializer::from_reader(source);
    // There can be an object on each line.
    let outcome = loop {
        match TopLevelVisitor(&mut reader).deserialize(&mut json) {
            Ok(()) if json.end().is_err() => {}
            outcome => break outcome,
        }
    };
    match (reader.failure, outcome) {
        (Some(failure), _) => Err(failure),
        (None, Ok(())) => Ok(()),
        (None, Err(error)) if error.is_io() => Err(ReadError::Io(error.into())),
        (None, Err(error)) if error.is_eof() => {
            builder.skip("end of the file, which is cut short");
            Ok(())
        }
        (None, Err(error)) if error.to_string().contains("recursion limit") => {
            Err(ReadError::TooDeep)
        }
        (None, Err(error)) => Err(ReadError::Malformed(format!("the JSON is broken: {error}"))),
    }
}

struct FeatureReader<'a, 'b> {
    builder: &'a mut DocumentBuilder<'b>,
    /// The index of each track that has times. Features of one name are one track.
    by_name: HashMap<Option<String>, usize>,
    /// Serde's errors are only text, so ours waits here.
    failure: Option<ReadError>,
}

/// The outermost object, whose list of features is never held whole.
struct TopLevelVisitor<'r, 'a, 'b>(&'r mut FeatureReader<'a, 'b>);

impl<'de> DeserializeSeed<'de> for TopLevelVisitor<'_, '_, '_> {
    type Value = ();

    fn deserialize<D: de::Deserializer<'de>>(self, json: D) -> std::result::Result<(), D::Error> {
        json.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for TopLevelVisitor<'_, '_, '_> {
    type Value = ();

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("a GeoJSON object, or a list of features")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut members: A) -> std::result::Result<(), A::Error> {
        let (mut object, mut is_collection) = (Map::new(), false);
        while let Some(key) = members.next_key::<String>()? {
            if key == "features" {
                members.next_value_seed(TopLevelVisitor(self.0))?;
                is_collection = true;
            } else {
                object.insert(key, members.next_value()?);
            }
        }
        let object = Value::Object(object);
        let outcome = check_system(&object)
            .and_then(|()| if is_collection { Ok(()) } else { self.0.feature(&object) });
        self.0.stop_on(outcome)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut features: A) -> std::result::Result<(), A::Error> {
        while let Some(feature) = features.next_element()? {
            let outcome = self.0.feature(&feature);
            self.0.stop_on(outcome)?;
        }
        Ok(())
    }
}

fn check_system(object: &Value) -> Result<()> {
    match object["crs"]["properties"]["name"].as_str() {
        Some(system) if !["CRS84", "4326", "4258"].iter().any(|code| system.ends_with(code)) => {
            Err(ReadError::Malformed(format!(
                "the coordinates are in {system:.60}; export them as WGS 84"
            )))
        }
        _ => Ok(()),
    }
}

impl FeatureReader<'_, '_> {
    fn stop_on<E: de::Error>(&mut self, outcome: Result<()>) -> std::result::Result<(), E> {
        self.failure = outcome.err();
        if self.failure.is_some() { Err(E::custom("stopped")) } else { Ok(()) }
    }

    fn feature(&mut self, feature: &Value) -> Result<()> {
        match (feature.get("geometry"), feature["type"].is_string()) {
            (Some(geometry), _) => self.geometry(geometry, &feature["properties"]),
            (None, true) => self.geometry(feature, &Value::Null),
            (None, false) => Err(ReadError::UnknownFormat("it is JSON with no geometry".into())),
        }
    }

    fn geometry(&mut self, geometry: &Value, properties: &Value) -> Result<()> {
        let first = |keys: &[&str]| {
            keys.iter()
                .map(|&key| &properties[key])
                .find(|value| !value.is_null())
                .unwrap_or(&Value::Null)
        };
        let title = first(&["boat", "vessel", "name", "Name", "title", "nom", "nombre"])
            .as_str()
            .and_then(name);
        let (coordinates, lists) = (&geometry["coordinates"], &properties["coordinateProperties"]);
        let places: Vec<_> = match geometry["type"].as_str().unwrap_or_default() {
            "GeometryCollection" => {
                return items(&geometry["geometries"])
                    .try_for_each(|part| self.geometry(part, properties));
            }
            "Point" => vec![coordinates],
            "LineString" | "MultiPoint" => items(coordinates).collect(),
            "MultiLineString" => items(coordinates).flat_map(items).collect(),
            _ => {
                self.builder.skip("feature that is not a point or a line");
                return Ok(());
            }
        };
        let times = lists.get("times").unwrap_or(first(&["coordTimes", "times", "timestamps"]));
        let moment = match (properties["date"].as_str(), properties["time"].as_str()) {
            (Some(date), Some(clock)) if clock.len() <= 12 => format!("{date} {clock}").into(),
            _ => first(&["time", "timestamp", "datetime"]).clone(),
        };
        let times = if geometry["type"] == "Point" { vec![&moment] } else { flattened(times) };
        let numbers = NUMBERS.map(|key| flattened(&lists[key]));

        let mut points = Vec::new();
        for (index, place) in places.into_iter().enumerate() {
            let Some(position) = self.builder.position(number(&place[1]), number(&place[0]))?
            else {
                continue;
            };
            // Some writers put Unix time after the height.
            let time = self.time(times.get(index).unwrap_or(&&place[3]));
            let mut point = Point { time, ..Point::at(position) };
            point.set_numbers(
                numbers.each_ref().map(|list| list.get(index).and_then(|value| value.as_f64())),
            );
            points.push(point);
        }
        self.add(
            title,
            points,
            geometry["type"].as_str().is_some_and(|kind| kind.ends_with("Point")),
        );
        Ok(())
    }

    fn time(&mut self, value: &Value) -> Option<Time> {
        match value {
            Value::String(text) => self.builder.time(text),
            Value::Number(number) => self.builder.time(&number.to_string()),
            _ => None,
        }
    }

    fn add(&mut self, name: Option<String>, points: Vec<Point>, are_spots: bool) {
        let document = &mut self.builder.document;
        if points.iter().any(|point| point.time.is_some()) {
            let index = *self.by_name.entry(name.clone()).or_insert_with(|| {
                document.tracks.push(Path { name, points: Vec::new() });
                document.tracks.len() - 1
            });
            document.tracks[index].points.extend(points);
        } else if are_spots {
            document
                .waypoints
                .extend(points.into_iter().map(|point| Point { name: name.clone(), ..point }));
        } else if !points.is_empty() {
            document.tracks.push(Path { name, points });
        }
    }
}

fn number(value: &Value) -> Option<f64> {
    value.as_f64().or_else(|| super::numbers::number(value.as_str()?))
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

/// A list, or a list of lists as one.
fn flattened(list: &Value) -> Vec<&Value> {
    items(list)
        .flat_map(|item| item.as_array().map_or(std::slice::from_ref(item), Vec::as_slice))
        .collect()
}
