//! The live picture: who is where now, and the frames that tell each viewer.

mod buoy_cache;
mod cells;
mod frame_queue;
mod groups;
mod handle;
mod races;
mod subscribers;
#[cfg(test)]
mod tests;
mod viewer;
mod weather_cache;
mod world;

pub(crate) use self::buoy_cache::BuoyLoad;
pub(crate) use self::cells::Cell;
pub(crate) use self::frame_queue::{FrameQueue, FrameSink};
pub(crate) use self::groups::Topic;
pub(crate) use self::handle::{ViewerHandle, WorldHandle};
pub(crate) use self::viewer::Interest;
pub(crate) use self::weather_cache::WeatherCell;
pub(crate) use self::world::{BoatListing, Input, LiveWorld};
