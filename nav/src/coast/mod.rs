//! The shoreline of the whole world, from a tiled pack. `docs/host/coast.md` has its format.

mod build;
mod gshhg;
mod pack;
mod plat;
mod shore;

pub use self::build::{Detail, build};
pub use self::gshhg::read_gshhg;
pub use self::pack::{Pack, PackError, Ring, TileId};
pub use self::plat::Plat;
pub use self::shore::{Grid, Shore};

#[cfg(test)]
mod tests;
