//! A boat's fixes as trips: where each begins and ends, what it adds up to, and how to play it again.

mod log;
mod recording;
mod splitter;

pub use self::log::{Figures, Log, Stop};
pub use self::recording::{Recording, Thinner};
pub use self::splitter::Splitter;

#[cfg(test)]
mod tests;
