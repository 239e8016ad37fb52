use abeam_nav::weather::{self, Wind};
use abeam_nav::{Bearing, Speed, Time};

words! {
    /// Where a figure of the weather or the sea comes from.
    #[cfg_attr(feature = "openapi", schema(as = Source))]
    pub enum DataSource {
        /// A boat nearby measured it.
        Measured = "measured",
        /// A weather service gave it for that time.
        Forecast = "forecast",
        /// A weather service that is no longer answering gave it for an earlier time, or in an
        /// earlier run.
        LastKnown = "last_known",
        /// It was worked out from other figures, such as waves from the wind.
        Estimated = "estimated",
        /// It is made up, because nothing is known.
        Simulated = "simulated",
    }
}

bodies! {
    /// The sky, the weather and the sea at one place and time.
    pub struct Conditions {
        /// The time that the figures are for.
        pub time: Time,
        /// Where the sun is.
        pub sun: Sun,
        /// Where the moon is, and its phase.
        pub moon: Moon,
        /// The wind and the air.
        pub weather: Weather,
        /// The waves and the water.
        pub sea: SeaState,
        /// What must be shown beside the figures, if they are from a weather service.
        pub credit: Option<Credit>,
    }

    /// Where the sun is in the sky. The angles are geometric, with no refraction.
    pub struct Sun {
        /// The sun's bearing, in degrees clockwise from true north.
        pub azimuth_deg: f64,
        /// The sun's height above the horizon, in degrees. It is negative at night.
        pub elevation_deg: f64,
    }

    /// Where the moon is in the sky, and its phase. The angles are geometric, with no refraction.
    pub struct Moon {
        /// The moon's bearing, in degrees clockwise from true north.
        pub azimuth_deg: f64,
        /// The moon's height above the horizon, in degrees. It is negative when the moon has set.
        pub elevation_deg: f64,
        /// How much of the moon's disc is lit, from 0 to 100.
        pub lit_pct: f64,
        /// Whether the lit part is growing.
        pub waxing: bool,
    }

    /// The wind and the air at one place and time.
    pub struct Weather {
        /// Where the figures come from.
        pub source: DataSource,
        /// Where the wind comes from. It is the same as `source`, unless a boat nearby has measured
        /// the wind.
        pub wind_source: DataSource,
        /// The mean speed of the true wind, in knots.
        pub wind_kn: f64,
        /// The direction that the wind blows from, in degrees true.
        pub wind_from_deg: f64,
        /// How much of the sky is cloud, from 0 to 100.
        pub cloud_pct: f64,
        /// The rate of rain, in millimetres an hour.
        pub rain_mm_h: f64,
        /// How far one can see, in metres.
        pub visibility_m: f64,
        /// The speed of gusts in knots, if a weather service gave it.
        #[new(default)]
        pub gust_kn: Option<f64>,
        /// The air's temperature in °C, if a weather service gave it.
        #[new(default)]
        pub air_c: Option<f64>,
        /// The air's pressure in hectopascals, if a weather service gave it.
        #[new(default)]
        pub pressure_hpa: Option<f64>,
    }

    /// The waves and the water at one place and time.
    pub struct SeaState {
        /// Where the figures come from.
        pub source: DataSource,
        /// The significant height of wind sea and swell together, in metres.
        pub height_m: f64,
        /// The waves that the local wind has raised.
        pub wind_sea: Waves,
        /// The waves that have come from elsewhere.
        pub swell: Waves,
        /// The water's temperature in °C, if a weather service gave it.
        #[new(default)]
        pub water_c: Option<f64>,
    }

    /// One system of waves: a wind sea, or a swell.
    pub struct Waves {
        /// The significant height in metres, which is the mean of the highest third of the waves.
        pub height_m: f64,
        /// The period at the peak of the spectrum, in seconds.
        pub period_s: f64,
        /// The direction that the waves come from, in degrees true.
        pub from_deg: f64,
    }

    /// Whom to credit for data that is shown.
    pub struct Credit {
        /// The words to show.
        #[new(into)]
        pub text: String,
        /// Where the words link to. It is empty if they link nowhere.
        #[new(into)]
        pub url: String,
    }
}

impl Conditions {
    /// The wind, the air and the waves in the form that pictures and simulated boats take.
    pub fn to_draw(&self) -> weather::Conditions {
        let waves = |&Waves { height_m, period_s, from_deg }: &Waves| weather::Waves {
            height_m,
            period_s,
            from: Bearing::from_degrees(from_deg),
        };
        let Weather { wind_kn, wind_from_deg, cloud_pct, rain_mm_h, visibility_m, .. } =
            self.weather;
        let mut conditions = weather::Conditions::default();
        conditions.wind =
            Wind { from: Bearing::from_degrees(wind_from_deg), speed: Speed::from_knots(wind_kn) };
        (conditions.cloud_cover, conditions.rain_mm_h, conditions.visibility_m) =
            (cloud_pct / 100.0, rain_mm_h, visibility_m);
        (conditions.wind_sea, conditions.swell) =
            (waves(&self.sea.wind_sea), waves(&self.sea.swell));
        conditions
    }
}
