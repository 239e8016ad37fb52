//! What a race and a trip have in common: a time that the user can move, and the weather at that
//! time.

mod controls;
mod timeline;
mod weather;

pub(crate) use self::controls::{Playback, PlaybackCommand};
pub(crate) use self::timeline::{TimeSpan, Timeline};
pub(crate) use self::weather::RecordedWeather;
