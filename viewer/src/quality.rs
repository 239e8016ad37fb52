//! How much work goes into a picture.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::UnknownName;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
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
    pub(crate) fn pick<T>(self, low: T, medium: T, high: T) -> T {
        match self {
            Self::Low => low,
            Self::Medium => medium,
            Self::High => high,
        }
    }

    /// How many cells each ring of the sea's mesh reaches from the eye.
    pub(crate) fn sea_cells(self) -> u32 {
        self.pick(32, 80, 128)
    }
}

impl FromStr for Quality {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, UnknownName> {
        match text {
            "low" => Ok(Self::Low),
            "medium" => Ok(Self::Medium),
            "high" => Ok(Self::High),
            _ => Err(UnknownName("low, medium, high")),
        }
    }
}
