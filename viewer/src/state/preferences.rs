//! The user's settings.

use abeam_nav::Speed;
use serde::{Deserialize, Serialize};

use crate::device::Device;
use crate::format::Units;
use crate::scene::Quality;

const STORAGE_KEY: &str = "preferences";

/// The user's settings. They are kept on the device, and not with the account.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Preferences {
    pub units: Units,
    pub is_night: bool,
    /// The quality of the picture. With none, it adapts to hold the frame rate.
    pub quality: Option<Quality>,
    pub hides_inset: bool,
    /// Whether to draw at the full rate when untouched, as a screen in the clubhouse must.
    pub never_rests: bool,
    pub passage_kn: Option<f64>,
}

impl Preferences {
    pub(crate) fn load(device: &Device) -> Self {
        device.load(STORAGE_KEY).unwrap_or_default()
    }

    pub(crate) fn store(self, device: &Device) {
        device.store(STORAGE_KEY, &self);
    }

    /// Returns the speed that routes are timed at.
    pub(crate) fn passage_speed(self) -> Speed {
        Speed::from_knots(self.passage_kn.unwrap_or(5.0).max(1.0))
    }
}
