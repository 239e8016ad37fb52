use std::time::{SystemTime, UNIX_EPOCH};

use abeam_nav::Time;

/// The relay's clock, which every client follows.
pub(crate) fn now() -> Time {
    Time::UNIX_EPOCH + SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default()
}
