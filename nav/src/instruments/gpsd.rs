//! The JSON objects of gpsd.

use serde_json::Value;

use super::readings::Gauge::*;
use super::{FixAssembler, LineResult, Vessel, ais};
use crate::{LatLon, Time};

pub(crate) fn hear(line: &str, assembler: &mut FixAssembler) -> LineResult {
    let object: Value = serde_json::from_str(line).map_err(|_| "line that is not JSON")?;
    let number = |key: &str| object[key].as_f64();
    match object["class"].as_str().unwrap_or_default() {
        "TPV" => {
            let has_fix = number("mode").is_some_and(|mode| mode >= 2.0);
            let time = object["time"]
                .as_str()
                .and_then(|text| text.parse::<Time>().ok())
                .filter(|_| has_fix);
            time.into_iter().for_each(|time| assembler.set_clock(time, true));
            for (key, gauge) in [
                ("speed", Sog),
                ("track", Cog),
                ("magvar", Variation),
                ("depth", Depth),
                ("wtemp", WaterTemperature),
                ("wangler", ApparentWindAngle),
                ("wspeedr", ApparentWindSpeed),
                ("wanglet", TrueWindDirection),
                ("wanglem", MagneticWindDirection),
                ("wspeedt", TrueWindSpeed),
            ] {
                assembler.readings.set(gauge, number(key));
            }
            let position =
                number("lat").zip(number("lon")).and_then(|(lat, lon)| LatLon::new(lat, lon).ok());
            assembler.place(
                position.filter(|_| has_fix).ok_or("report with no valid position")?,
                time.is_some(),
                None,
            );
        }
        "ATT" => {
            for (key, gauge) in [
                ("heading", TrueHeading),
                ("mheading", MagneticHeading),
                ("roll", Heel),
                ("depth", Depth),
            ] {
                assembler.readings.set(gauge, number(key));
            }
        }
        "AIS" => {
            return assembler
                .sight(vessel(&object).ok_or("AIS message of a type that Abeam does not use")?);
        }
        _ => {}
    }
    Ok(())
}

fn vessel(object: &Value) -> Option<Vessel> {
    let kind =
        object["type"].as_u64().filter(|kind| matches!(kind, 1..=3 | 5 | 18 | 19 | 24 | 27))?;
    let (degree, unit) = match (object["scaled"] == true, kind) {
        (true, _) => (1.0, 1.0),
        (false, 27) => (600.0, 1.0),
        (false, _) => (600_000.0, 10.0),
    };
    let value = |key: &str, scale: f64| object[key].as_f64().unwrap_or(f64::NAN) / scale;
    let sog_kn =
        Some(value("speed", unit)).filter(|&knots| (kind, knots) != (27, 63.0)).unwrap_or(f64::NAN);
    let fix = ais::fix(
        value("lat", degree),
        value("lon", degree),
        sog_kn,
        value("course", unit),
        value("heading", 1.0),
    );
    Some(Vessel {
        mmsi: object["mmsi"].as_u64()?.try_into().ok()?,
        name: object["shipname"].as_str().map(str::to_owned),
        fix,
    })
}
