//! Replaying a trip from the logbook.

mod chart;
mod data;
mod key;
mod view;

pub(crate) use self::chart::draw_trip;
pub(crate) use self::data::{TripData, trip_title};
pub use self::key::TripKey;
pub(crate) use self::view::TripView;
