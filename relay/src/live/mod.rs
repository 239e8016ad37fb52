//! The live picture: who is where now, and the frames that tell each viewer.

mod cells;
mod groups;
mod hub;
mod moorings;
mod outlet;
mod races;
mod roll;
mod skies;
mod viewer;
mod world;

pub use cells::Cell;
pub use groups::Topic;
pub use hub::{Hub, Seat};
pub use outlet::{Outlet, Queue};
pub use viewer::Interest;
pub use world::{Input, Listing};

#[cfg(test)]
mod tests;
