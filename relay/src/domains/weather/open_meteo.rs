//! Open-Meteo: a day's hourly weather in one request, and its waves in another.

use abeam_nav::{LatLon, Time};
use serde_json::Value;

use super::series::Quantity::{self, *};
use super::series::Series;
use super::series::WaveComponent::{Swell, Whole, WindSea};

/// A request with no more than ten variables counts as one call.
const WEATHER: [(&str, Quantity); 8] = [
    ("wind_speed_10m", WindMps),
    ("wind_direction_10m", WindFrom),
    ("wind_gusts_10m", GustMps),
    ("cloud_cover", CloudPct),
    ("precipitation", RainMmH),
    ("temperature_2m", AirC),
    ("pressure_msl", PressureHpa),
    ("visibility", VisibilityM),
];
const MARINE: [(&str, Quantity); 10] = [
    ("wave_height", HeightM(Whole)),
    ("wave_period", PeriodS(Whole)),
    ("wave_direction", From(Whole)),
    ("wind_wave_height", HeightM(WindSea)),
    ("wind_wave_period", PeriodS(WindSea)),
    ("wind_wave_direction", From(WindSea)),
    ("swell_wave_height", HeightM(Swell)),
    ("swell_wave_period", PeriodS(Swell)),
    ("swell_wave_direction", From(Swell)),
    ("sea_surface_temperature", WaterC),
];
/// The names that the service's older replies use.
const FORMER: [(&str, Quantity); 5] = [
    ("windspeed", WindMps),
    ("winddirection", WindFrom),
    ("temperature", AirC),
    ("windspeed_10m", WindMps),
    ("winddirection_10m", WindFrom),
];
/// The forecast host keeps 92 days at most, and not for every model.
const RECENT_S: f64 = 30.0 * 86_400.0;
/// 1 January 2022. Before it there is only reanalysis, with no visibility and no swell.
const FORECASTS_BEGIN_S: f64 = 1_640_995_200.0;

/// For the weather and for the sea, on the UTC day that starts at `day` and the one after.
pub(super) fn urls(base: Option<&str>, place: LatLon, day: Time, now: Time) -> Vec<String> {
    let date = |time: Time| format!("{:.10}", time.to_string());
    let url = |host: &str, path: &str, variables: &[(&str, Quantity)], more: &str| {
        format!(
            "{}/v1/{path}?latitude={:.2}&longitude={:.2}&start_date={}&end_date={}&hourly={}{more}\
             &wind_speed_unit=ms&timeformat=unixtime&cell_selection=sea",
            base.map_or(format!("https://{host}.open-meteo.com"), str::to_owned),
            place.lat(),
            place.lon(),
            date(day),
            date(day.plus_seconds(86_400.0)),
            variables.iter().map(|variable| variable.0).collect::<Vec<_>>().join(","),
        )
    };
    if day.unix_s() < FORECASTS_BEGIN_S {
        return vec![
            url("archive-api", "archive", &WEATHER[..7], ",weather_code"),
            url("marine-api", "marine", &MARINE[..3], "&models=era5_ocean"),
        ];
    }
    let host = if now.seconds_since(day) < RECENT_S { "api" } else { "historical-forecast-api" };
    vec![url(host, "forecast", &WEATHER, ",weather_code"), url("marine-api", "marine", &MARINE, "")]
}

/// Units and times are taken from what the reply says they are, whatever was asked for.
pub(super) fn read(reply: &Value) -> Series {
    let reply = reply.get(0).unwrap_or(reply);
    let mut series = Series::default();
    let offset_s = reply["utc_offset_seconds"].as_f64().unwrap_or(0.0);
    for block in ["current", "current_weather", "hourly"] {
        let values = &reply[block];
        let units = &reply[format!("{block}_units")];
        let hours = values["interval"].as_f64().unwrap_or(3600.0) / 3600.0;
        let column = |name: &str| {
            let rows = each(&values["time"]).iter().zip(each(&values[name]));
            rows.filter_map(|(time, value)| Some((instant(time, offset_s)?, value.as_f64()?)))
        };
        for (name, quantity) in WEATHER.into_iter().chain(MARINE).chain(FORMER) {
            let unit = units[name].as_str().unwrap_or_default();
            column(name)
                .for_each(|(time, value)| series.put(quantity, time, in_si(value, unit, hours)));
        }
        for (time, code) in column("weather_code").chain(column("weathercode")) {
            let (cloud_pct, rain_mm_h, visibility_m) = implied_by(code as u8);
            series.put(CloudPct, time, cloud_pct);
            series.put(RainMmH, time, rain_mm_h);
            series.put(VisibilityM, time, visibility_m);
        }
    }
    series
}

fn each(value: &Value) -> &[Value] {
    value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice)
}

fn instant(time: &Value, offset_s: f64) -> Option<Time> {
    let local = || Some(Time::parse_assuming_utc(time.as_str()?).ok()?.plus_seconds(-offset_s));
    time.as_f64().map(Time::from_unix).or_else(local)
}

/// Precipitation is a sum over so many `hours`.
fn in_si(value: f64, unit: &str, hours: f64) -> Option<f64> {
    Some(match unit {
        "m/s" | "°" | "%" | "m" | "s" | "°C" | "hPa" => value,
        "km/h" => value / 3.6,
        "kn" => abeam_nav::Speed::try_from_knots(value)?.mps(),
        "mph" | "mp/h" => value * 0.447_04,
        "ft" => value * 0.3048,
        "°F" => (value - 32.0) / 1.8,
        "mm" => value / hours,
        "inch" => value * 25.4 / hours,
        _ => return None,
    })
}

/// Typical cloud, rain and visibility for a WMO code, for a reply that has no figures for them.
fn implied_by(code: u8) -> (f64, f64, Option<f64>) {
    match code {
        0..=3 => ([0.0, 20.0, 55.0, 100.0][usize::from(code)], 0.0, None),
        45 | 48 => (100.0, 0.0, Some(400.0)),
        51..=57 => (100.0, 0.4, None),
        65 | 67 | 82 | 95..=99 => (100.0, 12.0, None),
        _ => (90.0, 2.5, None),
    }
}
