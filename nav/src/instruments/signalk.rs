//! Signal K deltas, which are in SI units: radians and kelvin.

use serde_json::Value;

use super::readings::Gauge::{self, *};
use super::{FixAssembler, LineResult, Vessel};
use crate::{Bearing, Fix, LatLon, Speed, Time};

const POSITION: &str = "navigation.position";
const ZERO_CELSIUS_K: f64 = 273.15;

#[derive(Debug, Default)]
pub(crate) struct SignalKState {
    /// The context that the server's hello gave for the boat itself.
    own: String,
}

impl SignalKState {
    pub(crate) fn hear(&mut self, line: &str, assembler: &mut FixAssembler) -> LineResult {
        let delta: Value = serde_json::from_str(line).map_err(|_| "line that is not JSON")?;
        let vessel = |text: &str| text.trim_start_matches("vessels.").to_owned();
        if let Some(own) = delta["self"].as_str() {
            self.own = vessel(own);
        }
        let context = delta["context"].as_str().map_or("self".into(), vessel);
        for update in delta["updates"].as_array().into_iter().flatten() {
            let values = update["values"].as_array().into_iter().flatten();
            let values: Vec<_> = values
                .filter_map(|entry| Some((entry["path"].as_str()?, &entry["value"])))
                .collect();
            if context == "self" || context == self.own {
                own_update(
                    &values,
                    update["timestamp"].as_str().and_then(|text| text.parse().ok()),
                    assembler,
                );
            } else if let Some(vessel) = other_vessel(&context, &values) {
                assembler.sight(vessel)?;
            }
        }
        Ok(())
    }
}

fn own_update(values: &[(&str, &Value)], time: Option<Time>, assembler: &mut FixAssembler) {
    if let Some(position) = position(values) {
        time.into_iter().for_each(|time| assembler.set_clock(time, true));
        assembler.place(position, time.is_some(), None);
    }
    for (gauge, value) in values.iter().filter_map(|(path, value)| reading(path, value)) {
        assembler.readings.set(gauge, Some(value));
    }
}

fn reading(path: &str, value: &Value) -> Option<(Gauge, f64)> {
    let (plain, degrees) = (value.as_f64(), value.as_f64().map(f64::to_degrees));
    Some(match path {
        "navigation.speedOverGround" => (Sog, plain?),
        "navigation.courseOverGroundTrue" => (Cog, degrees?.rem_euclid(360.0)),
        "navigation.headingTrue" => (TrueHeading, degrees?),
        "navigation.headingMagnetic" => (MagneticHeading, degrees?),
        "navigation.magneticVariation" => (Variation, degrees?),
        "navigation.attitude" => (Heel, value["roll"].as_f64()?.to_degrees()),
        "environment.wind.angleApparent" => (ApparentWindAngle, degrees?),
        "environment.wind.speedApparent" => (ApparentWindSpeed, plain?),
        "environment.wind.angleTrueWater" | "environment.wind.angleTrueGround" => {
            (TrueWindAngle, degrees?)
        }
        "environment.wind.directionTrue" => (TrueWindDirection, degrees?),
        "environment.wind.directionMagnetic" => (MagneticWindDirection, degrees?),
        "environment.wind.speedTrue" | "environment.wind.speedOverGround" => {
            (TrueWindSpeed, plain?)
        }
        "environment.depth.belowTransducer" => (DepthBelowTransducer, plain?),
        "environment.depth.belowSurface" | "environment.depth.belowKeel" => (Depth, plain?),
        "environment.water.temperature" => (WaterTemperature, plain? - ZERO_CELSIUS_K),
        _ => return None,
    })
}

fn find<'a>(values: &[(&str, &'a Value)], path: &str) -> Option<&'a Value> {
    values.iter().find(|(found, _)| *found == path).map(|&(_, value)| value)
}

fn position(values: &[(&str, &Value)]) -> Option<LatLon> {
    let value = find(values, POSITION)?;
    LatLon::new(value["latitude"].as_f64()?, value["longitude"].as_f64()?).ok()
}

/// A server keeps the values of one AIS message together in one update.
fn other_vessel(context: &str, values: &[(&str, &Value)]) -> Option<Vessel> {
    let mmsi = context.strip_prefix("urn:mrn:imo:mmsi:")?.parse().ok()?;
    let number = |path| find(values, path)?.as_f64();
    let bearing = |path| Bearing::try_from_degrees(number(path)?.to_degrees());
    let fix = position(values).map(|position| {
        Fix::new(Time::UNIX_EPOCH, position)
            .with_sog(number("navigation.speedOverGround").and_then(Speed::try_from_mps))
            .with_cog(bearing("navigation.courseOverGroundTrue"))
            .with_heading(bearing("navigation.headingTrue"))
    });
    let name = values.iter().find_map(|&(path, value)| match path {
        "" => value["name"].as_str(),
        "name" => value.as_str(),
        _ => None,
    });
    (name.is_some() || fix.is_some()).then(|| Vessel { mmsi, name: name.map(str::to_owned), fix })
}
