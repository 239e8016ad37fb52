use abeam_nav::Speed;
use serde::{Deserialize, Serialize};

use crate::Quality;
use crate::words::Units;

/// They are kept on the device, and not with the account.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    pub units: Units,
    pub is_night: bool,
    /// With none, whatever holds the frame rate.
    pub quality: Option<Quality>,
    pub hides_inset: bool,
    /// For a screen in the clubhouse, which nobody touches.
    pub never_rests: bool,
    pub passage_kn: Option<f64>,
}

impl Preferences {
    /// What routes are timed at.
    pub fn passage_speed(self) -> Speed {
        Speed::from_knots(self.passage_kn.unwrap_or(5.0).max(1.0))
    }
}
