//! The conditions where a viewer is looking.

#![expect(clippy::too_many_arguments, reason = "a record's `new` takes each required field")]

use abeam_nav::weather::{Conditions, Waves, Wind};
use abeam_nav::{Bearing, Speed};

use super::codec::records;
use crate::api::{Credit, DataSource};

records! {
    /// The weather and the sea at the centre of the watch. All who watch one place get the same.
    pub struct LocalWeather {
        /// Where the weather comes from: a [`DataSource`], or a word from a later version.
        pub weather_source: String,
        /// Where the waves come from, in the same words.
        pub sea_source: String,
        wind_mps: f32,
        wind_from_deg: f32,
        cloud_cover: f32,
        rain_mm_h: f32,
        visibility_m: f32,
        /// Height in metres, period in seconds, and where from in degrees.
        wind_sea: [f32; 3],
        swell: [f32; 3],
        ..
        /// The text and the link of a credit that must be shown with the figures.
        pub credit: Option<(String, String)>,
    }
}

impl LocalWeather {
    /// Packs conditions for the stream, with where the weather and the sea come from.
    pub fn of(
        conditions: &Conditions,
        [weather, sea]: [DataSource; 2],
        credit: Option<Credit>,
    ) -> Self {
        let waves = |waves: Waves| {
            [waves.height_m, waves.period_s, waves.from.degrees()].map(|value| value as f32)
        };
        Self {
            weather_source: weather.to_string(),
            sea_source: sea.to_string(),
            wind_mps: conditions.wind.speed.mps() as f32,
            wind_from_deg: conditions.wind.from.degrees() as f32,
            cloud_cover: conditions.cloud_cover as f32,
            rain_mm_h: conditions.rain_mm_h as f32,
            visibility_m: conditions.visibility_m as f32,
            wind_sea: waves(conditions.wind_sea),
            swell: waves(conditions.swell),
            credit: credit.map(|credit| (credit.text, credit.url)),
        }
    }

    /// Unpacks the conditions. Whatever was sent, each figure is held to what is possible on Earth.
    pub fn conditions(&self) -> Conditions {
        let within = |value: f32, least: f64, most: f64| f64::from(value).max(least).min(most);
        let bearing = |degrees: f32| Bearing::from_degrees(degrees.into());
        let waves = |[height_m, period_s, from_deg]: [f32; 3]| Waves {
            height_m: within(height_m, 0.0, 30.0),
            period_s: within(period_s, 0.0, 40.0),
            from: bearing(from_deg),
        };
        let mut conditions = Conditions::default();
        let speed = Speed::from_mps(within(self.wind_mps, 0.0, 120.0));
        conditions.wind = Wind { from: bearing(self.wind_from_deg), speed };
        conditions.cloud_cover = within(self.cloud_cover, 0.0, 1.0);
        conditions.rain_mm_h = within(self.rain_mm_h, 0.0, 500.0);
        conditions.visibility_m = within(self.visibility_m, 1.0, 1e6);
        (conditions.wind_sea, conditions.swell) = (waves(self.wind_sea), waves(self.swell));
        conditions
    }
}
