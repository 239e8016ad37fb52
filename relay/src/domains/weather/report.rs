//! From what a service said, or did not say, to conditions that are labelled for what they are.

use abeam_nav::sky::Sky;
use abeam_nav::weather::{Conditions, Waves, Wind};
use abeam_nav::{Bearing, LatLon, Speed, Time};
use abeam_protocol::api::{self, Credit, DataSource};
use abeam_protocol::stream::LocalWeather;

use super::series::Quantity::{self, *};
use super::series::WaveComponent::{self, Swell, Whole, WindSea};

/// A sea's peak period over its mean period, for a JONSWAP spectrum.
const PEAK_OVER_MEAN: f64 = 1.2;
/// Water that a wave model does not cover is a lake, a river or a harbour.
const SHELTERED_FETCH_M: f64 = 8000.0;

/// A figure, and how far it can be trusted.
pub(super) type Known = Option<(f64, DataSource)>;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct WeatherReport {
    pub conditions: Conditions,
    weather_source: DataSource,
    wind_source: DataSource,
    sea_source: DataSource,
    is_sheltered: bool,
    credit: Option<Credit>,
    gust_mps: Option<f64>,
    air_c: Option<f64>,
    pressure_hpa: Option<f64>,
    water_c: Option<f64>,
}

impl WeatherReport {
    /// `has_wave_model` is whether a wave model answered for the place, even with nulls.
    pub(crate) fn new(
        known: impl Fn(Quantity) -> Known,
        has_wave_model: bool,
        credit: Option<Credit>,
    ) -> Self {
        let value = |quantity| known(quantity).map(|(value, _)| value);
        let mut conditions = Conditions::default();
        let Conditions { wind, cloud_cover, rain_mm_h, visibility_m, .. } = &mut conditions;
        wind.speed = value(WindMps).map_or(wind.speed, Speed::from_mps);
        wind.from = value(WindFrom).map_or(wind.from, Bearing::from_degrees);
        *cloud_cover = value(CloudPct).map_or(*cloud_cover, |percent| percent / 100.0);
        *rain_mm_h = value(RainMmH).unwrap_or(0.0);
        *visibility_m = value(VisibilityM)
            .unwrap_or(Conditions::default().with_rain(*rain_mm_h).visibility_m)
            .max(20.0);

        let weather_source = known(WindMps).map_or(DataSource::Simulated, |(_, source)| source);
        let mut report = Self {
            conditions,
            weather_source,
            wind_source: weather_source,
            sea_source: DataSource::Simulated,
            is_sheltered: has_wave_model,
            credit: credit.filter(|_| known(WindMps).or(known(HeightM(Whole))).is_some()),
            gust_mps: value(GustMps),
            air_c: value(AirC),
            pressure_hpa: value(PressureHpa),
            water_c: value(WaterC),
        };
        // One model gives zeros in place of nulls near a coast.
        match known(HeightM(Whole)).filter(|&(height_m, _)| height_m > 0.0) {
            Some((height_m, source)) => report.take_sea(height_m, source, value),
            None => report.estimate_sea(),
        }
        report
    }

    /// Takes a wind that a boat has measured. A sea that was only guessed from the wind changes with it.
    pub(crate) fn take_measured(&mut self, wind: Wind) {
        self.conditions.wind = wind;
        self.wind_source = DataSource::Measured;
        self.gust_mps = None;
        if [DataSource::Estimated, DataSource::Simulated].contains(&self.sea_source) {
            self.estimate_sea();
        }
    }

    pub(crate) fn outlook(&self) -> LocalWeather {
        LocalWeather::of(
            &self.conditions,
            [self.weather_source, self.sea_source],
            self.credit.clone(),
        )
    }

    pub(crate) fn body(self, place: LatLon, time: Time) -> api::Conditions {
        let round = |value: f64| (value * 100.0).round() / 100.0;
        let Sky { sun, moon, moon_lit, is_moon_waxing, .. } = Sky::over(place, time);
        let conditions = self.conditions;
        let [[sun_x, sun_y], [moon_x, moon_y]] =
            [sun, moon].map(|body| [body.azimuth.degrees(), body.elevation_deg].map(round));
        let [wind_kn, from_deg, cloud_pct, rain_mm_h] = [
            conditions.wind.speed.knots(),
            conditions.wind.from.degrees(),
            100.0 * conditions.cloud_cover,
            conditions.rain_mm_h,
        ]
        .map(round);
        let source = self.weather_source;
        let wind_source = self.wind_source;
        let mut weather = api::Weather::new(
            source,
            wind_source,
            wind_kn,
            from_deg,
            cloud_pct,
            rain_mm_h,
            conditions.visibility_m.round(),
        );
        weather.gust_kn = self.gust_mps.map(|mps| round(Speed::from_mps(mps).knots()));
        weather.air_c = self.air_c.map(round);
        weather.pressure_hpa = self.pressure_hpa.map(round);
        let [wind_sea, swell] = [conditions.wind_sea, conditions.swell].map(|waves| {
            api::Waves::new(
                round(waves.height_m),
                round(waves.period_s),
                round(waves.from.degrees()),
            )
        });
        let mut sea =
            api::SeaState::new(self.sea_source, round(conditions.wave_height_m()), wind_sea, swell);
        sea.water_c = self.water_c.map(round);
        let moon = api::Moon::new(moon_x, moon_y, round(100.0 * moon_lit), is_moon_waxing);
        api::Conditions::new(time, api::Sun::new(sun_x, sun_y), moon, weather, sea, self.credit)
    }

    fn estimate_sea(&mut self) {
        let wind = self.conditions.wind;
        self.conditions = self.conditions.with_wind(wind);
        if self.is_sheltered {
            self.conditions.wind_sea = Waves::over_fetch(wind, SHELTERED_FETCH_M);
            self.conditions.swell = Waves::default();
        }
        let is_made_up = self.wind_source == DataSource::Simulated;
        self.sea_source = if is_made_up { DataSource::Simulated } else { DataSource::Estimated };
    }

    /// The whole height is kept, and shared out as far as the service says how.
    fn take_sea(
        &mut self,
        whole_m: f64,
        source: DataSource,
        value: impl Fn(Quantity) -> Option<f64>,
    ) {
        let wind = self.conditions.wind;
        let wind_sea_m =
            value(HeightM(WindSea)).unwrap_or(Waves::in_open_sea(wind).height_m).min(whole_m);
        let waves = |part: WaveComponent, height_m: f64| {
            let stated = |quantity: fn(WaveComponent) -> Quantity| {
                value(quantity(part)).or(value(quantity(Whole)))
            };
            let usual =
                Waves::of_height(height_m, stated(From).map_or(wind.from, Bearing::from_degrees));
            // Waves that were much steeper than usual would break.
            let period_s =
                stated(PeriodS).map(|mean_s| (PEAK_OVER_MEAN * mean_s).max(0.8 * usual.period_s));
            Waves { period_s: period_s.unwrap_or(usual.period_s), ..usual }
        };
        self.conditions.wind_sea = waves(WindSea, wind_sea_m);
        self.conditions.swell = waves(Swell, (whole_m.powi(2) - wind_sea_m.powi(2)).sqrt());
        self.sea_source = source;
    }
}
