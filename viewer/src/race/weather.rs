//! The weather of any moment of a race, blended between whole hours.

use std::collections::BTreeMap;
use std::time::Duration;

use abeam_nav::{Bearing, LatLon, Time};
use abeam_protocol::api::{self, DataSource};
use abeam_protocol::stream::FleetWind;
use web_time::Instant;

use crate::net::{PendingRequest, RelayClient};
use crate::playback::RecordedWeather;

const HOUR_S: f64 = 3600.0;
const MOST_KEPT: usize = 200;
const PAUSE: Duration = Duration::from_millis(150);
const RETRY: Duration = Duration::from_secs(10);

/// An hour, and a latitude and longitude in hundredths of a degree.
type HourAndPlace = (i64, [i32; 2]);

/// A cache of hourly weather. It asks for one hour at a time, however fast the timeline is dragged.
#[derive(Debug, Default)]
pub(super) struct RaceWeather {
    known: BTreeMap<HourAndPlace, api::Conditions>,
    loading: PendingRequest<(HourAndPlace, api::Conditions)>,
    asked: Option<Instant>,
}

/// Where and when a race begins, and the way that its first leg goes.
pub(super) type RaceStart = (LatLon, Time, Bearing);

impl RaceWeather {
    fn hour(&mut self, relay: &RelayClient, place: LatLon, hour: f64) -> Option<api::Conditions> {
        self.known.extend(self.loading.take());
        if self.known.len() > MOST_KEPT {
            self.known.clear();
        }
        let key = (hour as i64, [place.lat(), place.lon()].map(|degrees| (100.0 * degrees) as i32));
        let pause = if self.loading.error.is_some() { RETRY } else { PAUSE };
        if !self.known.contains_key(&key)
            && self.loading.is_idle()
            && self.asked.is_none_or(|asked| asked.elapsed() > pause)
        {
            let time = Time::UNIX_EPOCH.plus_seconds(HOUR_S * hour);
            self.asked = Some(Instant::now());
            self.loading
                .fetch(relay, |api| async move { Ok((key, api.conditions(place, time).await?)) });
        }
        self.known.get(&key).cloned()
    }

    /// Returns the weather at a place and a time, once it has loaded. The fleet's own wind goes
    /// before the weather service's.
    pub(super) fn at(
        &mut self,
        relay: &RelayClient,
        (place, time): (LatLon, Time),
        (start, signal, first_leg): RaceStart,
        fleet: Option<FleetWind>,
    ) -> Option<RecordedWeather> {
        let hours = time.unix_s() / HOUR_S;
        let [before, after] =
            [0.0, 1.0].map(|offset| self.hour(relay, place, hours.floor() + offset));
        let first = self.hour(relay, start, (signal.unix_s() / HOUR_S).floor());
        let before = before?;
        let after = after?;
        let first = first?;

        // Weather that is made up anyway may as well make the first leg a beat.
        let drawn = |hour: &api::Conditions| match (hour.to_draw(), hour.weather.wind_source) {
            (real, DataSource::Simulated) => {
                real.with_wind(abeam_nav::weather::Wind { from: first_leg, ..real.wind })
            }
            (real, _) => real,
        };
        let mut conditions = drawn(&before).blend(&drawn(&after), hours - hours.floor());
        let mut wind_source = before.weather.wind_source;
        if let Some(fleet) = fleet {
            conditions.wind.from = fleet.direction();
            conditions.wind = fleet.measured().unwrap_or(conditions.wind);
            wind_source = fleet.measured().map_or(DataSource::Estimated, |_| DataSource::Measured);
        }
        Some(RecordedWeather {
            conditions,
            air_run_m: drawn(&first).wind.velocity() * time.seconds_since(signal)
                + signal.unix_s() % 86_400.0,
            sources: [wind_source, before.sea.source],
            credit: before.credit,
        })
    }
}
