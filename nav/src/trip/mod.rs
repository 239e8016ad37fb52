//! A boat's fixes as trips: where each begins and ends, what it adds up to, and how to play it again.

mod meter;
mod recording;
mod splitter;

pub use self::meter::{Figures, Stop, TripMeter};
pub use self::recording::{Recording, TrackThinner};
pub use self::splitter::TripSplitter;

/// The former name of [`TripMeter`].
#[deprecated(note = "renamed to `TripMeter`")]
pub type Log = TripMeter;
/// The former name of [`TripSplitter`].
#[deprecated(note = "renamed to `TripSplitter`")]
pub type Splitter = TripSplitter;
/// The former name of [`TrackThinner`].
#[deprecated(note = "renamed to `TrackThinner`")]
pub type Thinner = TrackThinner;

#[cfg(test)]
mod tests;
