//! How much work goes into a picture.

use serde::{Deserialize, Serialize};
use strum::EnumString;

use super::names::UnknownName;

#[derive(
    Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, EnumString,
)]
#[strum(serialize_all = "lowercase", parse_err_ty = UnknownName, parse_err_fn = unknown_quality)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Quality {
    /// A coarse sea, with no shadows, reflections of boats, or glow.
    Low,
    #[default]
    Medium,
    High,
}

impl Quality {
    pub(crate) fn pick<T>(self, low: T, settings: T, high: T) -> T {
        match self {
            Self::Low => low,
            Self::Medium => settings,
            Self::High => high,
        }
    }

    /// Returns how many cells each ring of the sea's mesh reaches from the eye.
    pub(crate) fn sea_cells(self) -> u32 {
        self.pick(32, 80, 128)
    }
}

fn unknown_quality(_: &str) -> UnknownName {
    UnknownName("low, medium, high")
}
