//! Which service is asked, for what, and how.

use std::ops::RangeInclusive;
use std::time::Duration;

use abeam_nav::{LatLon, Time};
use abeam_protocol::Secret;
use abeam_protocol::api::Credit;
use serde_json::Value;

use super::quota::Allowance;
use super::series::Series;
use super::{open_meteo, open_weather};

const PATIENCE: Duration = Duration::from_secs(5);
/// This is fifty times the size of a usual reply.
const MOST_REPLY_BYTES: usize = 512 << 10;
const HOUR_S: f64 = 3600.0;
const DAY_S: f64 = 24.0 * HOUR_S;

/// Where a relay gets its weather.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum WeatherService {
    /// With forecasts, waves and history. It is free for non-commercial use.
    OpenMeteo,
    /// OpenWeather, with this API key. It gives no waves.
    OpenWeather(Secret),
}

/// Why a request gave nothing.
#[derive(Debug, thiserror::Error)]
pub(super) enum Failure {
    #[error("it says that the quota is used up")]
    OverQuota,
    #[error("it refuses the key, or the key's plan does not cover this")]
    Unauthorised,
    #[error("it answered HTTP {0}")]
    Refused(u16),
    #[error("its reply is not what it documents")]
    Garbled,
    #[error("{0}")]
    Unreachable(String),
}

impl WeatherService {
    /// A little under the published limits of the free plans, with a month's spread over its days.
    pub(super) fn allowance(&self) -> Allowance {
        match self {
            Self::OpenMeteo => &[(500, 60.0), (4500, HOUR_S), (9000, DAY_S)],
            Self::OpenWeather(_) => &[(50, 60.0), (30_000, DAY_S)],
        }
    }

    pub(super) fn credit(&self) -> Credit {
        match self {
            Self::OpenMeteo => {
                Credit::new("Weather data by Open-Meteo.com and DWD", "https://open-meteo.com/")
            }
            Self::OpenWeather(_) => {
                Credit::new("Weather data by OpenWeather", "https://openweathermap.org/")
            }
        }
    }

    /// The stretch of time round `time` that one fetch covers. `None` if the service has nothing then.
    pub(super) fn span(&self, time: Time, now: Time) -> Option<RangeInclusive<Time>> {
        let (length_s, first_year, days_ahead) = match self {
            Self::OpenMeteo => (DAY_S, 1940.1, 14.0),
            Self::OpenWeather(_) => (HOUR_S / 3.0, 1979.1, 4.0),
        };
        let start = Time::UNIX_EPOCH.plus_seconds((time.unix_s() / length_s).floor() * length_s);
        let year = 1970.0 + time.unix_s() / (365.25 * DAY_S);
        let is_covered = year > first_year && time.seconds_since(now) < days_ahead * DAY_S;
        is_covered.then(|| start..=start.plus_seconds(length_s))
    }

    /// The URL for the weather, and then the URL for the sea if the service has one.
    pub(super) fn urls(
        &self,
        base: Option<&str>,
        place: LatLon,
        start: Time,
        now: Time,
    ) -> Vec<String> {
        match self {
            Self::OpenMeteo => open_meteo::urls(base, place, start, now),
            Self::OpenWeather(key) => {
                let is_now = now.seconds_since(start).abs() < HOUR_S;
                vec![open_weather::url(base, key, place, (!is_now).then_some(start))]
            }
        }
    }

    pub(super) async fn fetch(
        &self,
        http: &reqwest::Client,
        url: &str,
        start: Time,
    ) -> Result<Series, Failure> {
        let unreachable =
            |error: reqwest::Error| Failure::Unreachable(error.without_url().to_string());
        let mut response = http.get(url).timeout(PATIENCE).send().await.map_err(unreachable)?;
        match response.status().as_u16() {
            200 => {}
            401 => return Err(Failure::Unauthorised),
            429 => return Err(Failure::OverQuota),
            status => return Err(Failure::Refused(status)),
        }
        let mut body = Vec::new();
        while let Some(chunk) = response.chunk().await.map_err(unreachable)? {
            body.extend(chunk);
            if body.len() > MOST_REPLY_BYTES {
                return Err(Failure::Garbled);
            }
        }
        let reply: Value = serde_json::from_slice(&body).map_err(|_| Failure::Garbled)?;
        match self {
            Self::OpenMeteo => Ok(open_meteo::read(&reply)),
            Self::OpenWeather(_) => Some(open_weather::read(&reply, start))
                .filter(|text| !text.is_empty())
                .ok_or(Failure::Garbled),
        }
    }
}
