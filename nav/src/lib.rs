//! Seamanship as pure functions. Nothing here opens a socket, reads a clock or needs a GPU.

mod bounds;
pub mod coast;
pub mod files;
mod fix;
mod geo;
pub mod instruments;
pub mod mercator;
pub mod motion;
pub mod plausibility;
pub mod race;
pub mod route;
pub mod sailing;
pub mod scoring;
pub mod sea;
pub mod sky;
mod time;
pub mod trail;
pub mod trip;
mod units;
pub mod weather;

pub use bounds::{Bounds, BoundsError};
pub use fix::{Fix, Readings};
pub use geo::{LatLon, LocalFrame, PositionError};
pub use time::{Time, TimeError};
pub use units::{Bearing, Speed};
