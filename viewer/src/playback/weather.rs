//! The weather of a time that has passed.

use abeam_nav::weather::Conditions;
use abeam_protocol::api::{Credit, DataSource};
use glam::DVec2;

/// The weather of a moment in a race or a trip. It is shown as it is, and not blended with what was
/// shown before.
#[derive(Debug)]
pub(crate) struct RecordedWeather {
    pub conditions: Conditions,
    pub air_run_m: DVec2,
    /// The sources of the wind and of the sea.
    pub sources: [DataSource; 2],
    pub credit: Option<Credit>,
}
