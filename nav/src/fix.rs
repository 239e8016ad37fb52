use crate::weather::Wind;
use crate::{Bearing, LatLon, Speed, Time};

/// One report of where a boat was. Every position source yields these.
///
/// What the source did not measure stays `None`: estimates are made later, and labelled.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Fix {
    pub time: Time,
    pub position: LatLon,
    /// Speed over ground.
    pub sog: Option<Speed>,
    /// Course over ground.
    pub cog: Option<Bearing>,
    /// Where the bow points.
    pub heading: Option<Bearing>,
    pub readings: Readings,
    /// How many times as fast as it was sailed the fix's recording was played. It is 1 for a live
    /// boat.
    pub pace: f64,
}

/// What a boat's other instruments said at the time of a fix.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Readings {
    /// The true wind.
    pub wind: Option<Wind>,
    pub depth_m: Option<f64>,
    pub water_c: Option<f64>,
    /// Positive with the starboard side down.
    pub heel_deg: Option<f64>,
}

impl Readings {
    /// A value that nothing on Earth could give counts as not measured.
    pub fn new(
        wind: Option<Wind>,
        depth_m: Option<f64>,
        water_c: Option<f64>,
        heel_deg: Option<f64>,
    ) -> Self {
        let within =
            |value: Option<f64>, least, most| value.filter(|value| (least..=most).contains(value));
        Self {
            wind: wind.filter(|wind| wind.speed.mps() <= 120.0),
            depth_m: within(depth_m, -20.0, 11_000.0),
            water_c: within(water_c, -5.0, 60.0),
            heel_deg: within(heel_deg, -180.0, 180.0),
        }
    }

    /// The wind's direction and its speed in m/s, then depth, water temperature and heel.
    pub fn numbers(self) -> [Option<f64>; 5] {
        let (from, speed) = self.wind.map(|wind| (wind.from.degrees(), wind.speed.mps())).unzip();
        [from, speed, self.depth_m, self.water_c, self.heel_deg]
    }

    /// The reverse of [`Readings::numbers`].
    pub fn from_numbers([from, speed, depth_m, water_c, heel_deg]: [Option<f64>; 5]) -> Self {
        let wind =
            from.and_then(Bearing::try_from_degrees).zip(speed.and_then(Speed::try_from_mps));
        Self::new(wind.map(|(from, speed)| Wind { from, speed }), depth_m, water_c, heel_deg)
    }
}

impl Fix {
    /// The fastest that a recording can be played, which is a day in a second.
    pub const MOST_PACE: f64 = 100_000.0;

    pub fn new(time: Time, position: LatLon) -> Self {
        Self {
            time,
            position,
            sog: None,
            cog: None,
            heading: None,
            readings: Readings::default(),
            pace: 1.0,
        }
    }

    pub fn with_sog(self, sog: impl Into<Option<Speed>>) -> Self {
        Self { sog: sog.into(), ..self }
    }

    pub fn with_cog(self, cog: impl Into<Option<Bearing>>) -> Self {
        Self { cog: cog.into(), ..self }
    }

    pub fn with_heading(self, heading: impl Into<Option<Bearing>>) -> Self {
        Self { heading: heading.into(), ..self }
    }

    pub fn with_readings(self, readings: Readings) -> Self {
        Self { readings, ..self }
    }

    /// A pace that cannot be one counts as 1.
    pub fn with_pace(self, pace: impl Into<Option<f64>>) -> Self {
        Self {
            pace: pace.into().filter(|pace| (1.0..=Self::MOST_PACE).contains(pace)).unwrap_or(1.0),
            ..self
        }
    }
}
