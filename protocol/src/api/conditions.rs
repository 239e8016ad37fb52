use abeam_nav::weather::{self, Wind};
use abeam_nav::{Bearing, Speed, Time};

words! {
    /// Where a figure comes from.
    #[cfg_attr(feature = "openapi", schema(as = Source))]
    pub enum DataSource {
        /// A boat's own instrument, nearby.
        Measured = "measured",
        /// A weather service, for that time.
        Forecast = "forecast",
        /// A weather service that is no longer answering, for an earlier time or from an earlier run.
        LastKnown = "last_known",
        /// Worked out from the wind.
        Estimated = "estimated",
        /// Made up, because nothing is known.
        Simulated = "simulated",
    }
}

bodies! {
    /// The sky, the weather and the sea at one place and time.
    pub struct Conditions {
        pub time: Time,
        pub sun: Sun,
        pub moon: Moon,
        pub weather: Weather,
        pub sea: SeaState,
        /// What must be shown beside the figures, if they are from a weather service.
        pub credit: Option<Credit>,
    }

    /// Geometric angles, with no refraction.
    pub struct Sun {
        pub azimuth_deg: f64,
        pub elevation_deg: f64,
    }

    pub struct Moon {
        pub azimuth_deg: f64,
        pub elevation_deg: f64,
        /// How much of its disc is lit.
        pub lit_pct: f64,
        pub waxing: bool,
    }

    pub struct Weather {
        pub source: DataSource,
        /// The same as `source`, unless a boat nearby has measured the wind.
        pub wind_source: DataSource,
        pub wind_kn: f64,
        pub wind_from_deg: f64,
        pub cloud_pct: f64,
        pub rain_mm_h: f64,
        pub visibility_m: f64,
        #[new(default)]
        pub gust_kn: Option<f64>,
        #[new(default)]
        pub air_c: Option<f64>,
        #[new(default)]
        pub pressure_hpa: Option<f64>,
    }

    pub struct SeaState {
        pub source: DataSource,
        /// The significant height of wind sea and swell together.
        pub height_m: f64,
        pub wind_sea: Waves,
        pub swell: Waves,
        #[new(default)]
        pub water_c: Option<f64>,
    }

    pub struct Waves {
        pub height_m: f64,
        /// At the peak of the spectrum.
        pub period_s: f64,
        pub from_deg: f64,
    }

    pub struct Credit {
        #[new(into)]
        pub text: String,
        #[new(into)]
        pub url: String,
    }
}

impl Conditions {
    pub fn to_draw(&self) -> weather::Conditions {
        let waves = |&Waves { height_m, period_s, from_deg }: &Waves| weather::Waves {
            height_m,
            period_s,
            from: Bearing::from_degrees(from_deg),
        };
        let Weather { wind_kn, wind_from_deg, cloud_pct, rain_mm_h, visibility_m, .. } =
            self.weather;
        let mut it = weather::Conditions::default();
        it.wind =
            Wind { from: Bearing::from_degrees(wind_from_deg), speed: Speed::from_knots(wind_kn) };
        (it.cloud_cover, it.rain_mm_h, it.visibility_m) =
            (cloud_pct / 100.0, rain_mm_h, visibility_m);
        (it.wind_sea, it.swell) = (waves(&self.sea.wind_sea), waves(&self.sea.swell));
        it
    }
}
