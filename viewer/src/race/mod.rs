//! Watching a race, live or again. What is shown is a function of the timeline's time alone.

mod chart;
mod compose;
mod director;
mod frame;
mod info;
mod laid_course;
mod replay_cache;
#[cfg(test)]
mod simulated_race;
mod view;
mod weather;

pub(crate) use self::chart::{draw_course, draw_race};
pub(crate) use self::frame::RaceFrame;
pub(crate) use self::info::{RaceInfo, entry_paint};
pub(crate) use self::laid_course::LaidCourse;
pub(crate) use self::view::{RaceCommand, RaceView};
