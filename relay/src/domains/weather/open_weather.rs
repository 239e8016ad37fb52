//! OpenWeather: one moment's weather in each request, and no waves.

use abeam_nav::{LatLon, Time};
use abeam_protocol::Secret;
use serde_json::Value;

use super::series::Quantity::*;
use super::series::Series;

/// The service reports this much for any day that is clearer.
const MOST_VISIBILITY_M: f64 = 10_000.0;

/// With no `time`, for the present. Other times need the key's owner to have One Call 3.0.
/// The URL holds the key, so it must never be logged.
pub(super) fn url(base: Option<&str>, key: &Secret, place: LatLon, time: Option<Time>) -> String {
    let path = match time {
        Some(time) => format!("3.0/onecall/timemachine?dt={:.0}&", time.unix_s()),
        None => "2.5/weather?".into(),
    };
    let key: String = form_urlencoded::byte_serialize(key.expose().as_bytes()).collect();
    let base = base.unwrap_or("https://api.openweathermap.org");
    format!(
        "{base}/data/{path}lat={:.2}&lon={:.2}&units=metric&appid={key}",
        place.lat(),
        place.lon()
    )
}

/// A reply is filed under the `time` that it was asked for: its own is that of a station's last report.
pub(super) fn read(reply: &Value, time: Time) -> Series {
    let reply = reply.pointer("/data/0").unwrap_or(reply);
    let mut series = Series::default();
    let number = |paths: &[&str]| paths.iter().find_map(|path| reply.pointer(path)?.as_f64());
    let Some(cloud_pct) = number(&["/clouds/all", "/clouds"]) else { return series };
    let kind = number(&["/weather/0/id"]).unwrap_or(800.0) as u16;
    let implied_rain_mm_h = match kind {
        200..300 | 502..=504 | 522 => 12.0,
        300..400 => 0.4,
        500..700 => 1.5,
        _ => 0.0,
    };
    let rain_mm_h = number(&["/rain/1h", "/snow/1h"]).or(number(&["/rain/3h"]).map(|mm| mm / 3.0));
    let visibility_m = number(&["/visibility"]).or((kind == 741).then_some(400.0));
    // No air is as hot as 150 °C, or as cold as 150 K.
    let celsius = |degrees: f64| if degrees > 150.0 { degrees - 273.15 } else { degrees };
    for (quantity, value) in [
        // The service leaves the speed out in a calm.
        (WindMps, number(&["/wind/speed", "/wind_speed"]).or(Some(0.0))),
        (WindFrom, number(&["/wind/deg", "/wind_deg"])),
        (GustMps, number(&["/wind/gust", "/wind_gust"])),
        (CloudPct, Some(cloud_pct)),
        (RainMmH, rain_mm_h.or(Some(implied_rain_mm_h))),
        (VisibilityM, visibility_m.filter(|&metres| metres < MOST_VISIBILITY_M)),
        (AirC, number(&["/main/temp", "/temp"]).map(celsius)),
        (PressureHpa, number(&["/main/pressure", "/pressure"])),
    ] {
        series.put(quantity, time, value);
    }
    series
}
