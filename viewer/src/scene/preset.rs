//! Kinds of weather that the user can choose by name.

use abeam_nav::weather::{Conditions, Waves, Wind};
use strum::{EnumString, IntoStaticStr, VariantArray};

use super::names::UnknownName;

/// A kind of day, to see in place of the real one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, EnumString, IntoStaticStr, VariantArray)]
#[strum(ascii_case_insensitive, parse_err_ty = UnknownName, parse_err_fn = unknown_preset)]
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
    pub(crate) fn name(self) -> &'static str {
        self.into()
    }

    /// Returns this kind of day. The wind keeps the direction that it has in `real`, which is what
    /// the boats are sailing to.
    pub fn conditions(self, real: &Conditions) -> Conditions {
        let (force, cloud_cover, rain_mm_h, visibility_m) = match self {
            Self::Calm => (1.0, 0.15, 0.0, 60_000.0),
            Self::Fair => (3.6, 0.3, 0.0, 60_000.0),
            Self::Fresh => (6.0, 0.5, 0.0, 40_000.0),
            Self::Rain => (4.0, 1.0, 6.0, 5000.0),
            Self::Storm => (9.0, 1.0, 15.0, 2500.0),
            Self::Fog => (2.0, 0.5, 0.0, 220.0),
        };
        let mut conditions = real.with_wind(Wind::of_beaufort(force, real.wind.from));
        conditions.cloud_cover = cloud_cover;
        conditions.rain_mm_h = rain_mm_h;
        conditions.visibility_m = visibility_m;
        if matches!(self, Self::Calm | Self::Fog) {
            conditions.wind_sea.height_m /= 3.0;
            conditions.swell = Waves { height_m: 0.3, period_s: 6.0, ..conditions.swell };
        }
        conditions
    }
}

fn unknown_preset(_: &str) -> UnknownName {
    UnknownName("calm, fair, fresh, rain, storm, fog")
}
