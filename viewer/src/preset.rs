use std::str::FromStr;

use abeam_nav::weather::{Conditions, Waves, Wind};

use crate::UnknownName;

/// A kind of day, to see in place of the real one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Preset {
    Calm,
    Fair,
    Fresh,
    Rain,
    Storm,
    Fog,
}

impl Preset {
    pub(crate) const ALL: [(Self, &str); 6] = [
        (Self::Calm, "Calm"),
        (Self::Fair, "Fair"),
        (Self::Fresh, "Fresh"),
        (Self::Rain, "Rain"),
        (Self::Storm, "Storm"),
        (Self::Fog, "Fog"),
    ];

    /// The wind keeps the direction that it has in `real`, which is what the boats are sailing to.
    pub fn conditions(self, real: &Conditions) -> Conditions {
        let (force, cloud_cover, rain_mm_h, visibility_m) = match self {
            Self::Calm => (1.0, 0.15, 0.0, 60_000.0),
            Self::Fair => (3.6, 0.3, 0.0, 60_000.0),
            Self::Fresh => (6.0, 0.5, 0.0, 40_000.0),
            Self::Rain => (4.0, 1.0, 6.0, 5000.0),
            Self::Storm => (9.0, 1.0, 15.0, 2500.0),
            Self::Fog => (2.0, 0.5, 0.0, 220.0),
        };
        let mut it = real.with_wind(Wind::of_beaufort(force, real.wind.from));
        (it.cloud_cover, it.rain_mm_h, it.visibility_m) = (cloud_cover, rain_mm_h, visibility_m);
        if matches!(self, Self::Calm | Self::Fog) {
            it.wind_sea.height_m /= 3.0;
            it.swell = Waves { height_m: 0.3, period_s: 6.0, ..it.swell };
        }
        it
    }
}

impl FromStr for Preset {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, UnknownName> {
        let found = Self::ALL.iter().find(|(_, name)| name.eq_ignore_ascii_case(text));
        found.map(|it| it.0).ok_or(UnknownName("calm, fair, fresh, rain, storm, fog"))
    }
}
