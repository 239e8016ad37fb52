//! The shoreline of the whole world, from a tiled pack. `docs/host/coast.md` has its format.

mod build;
mod gshhg;
mod pack;
mod projection;
mod shore;

pub use self::build::{Detail, build};
pub use self::gshhg::read_gshhg;
pub use self::pack::{Pack, PackError, Ring, TileId};
pub use self::projection::LocalProjection;
pub use self::shore::{Grid, Shore};

/// The former name of [`LocalProjection`].
#[deprecated(note = "renamed to `LocalProjection`")]
pub type Plat = LocalProjection;

#[cfg(test)]
mod tests;
