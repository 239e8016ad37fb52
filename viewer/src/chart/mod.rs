//! The chart: a slippy map of the coast, with servers' tiles over it, and the marks that go on it.

mod coast;
mod gestures;
mod map;
pub(crate) mod marks;
mod painter;
mod route_line;
mod tile_layer;
mod tile_textures;

pub(crate) use self::coast::ChartCoast;
pub(crate) use self::gestures::MapGestures;
pub(crate) use self::map::MapViewport;
pub(crate) use self::painter::ChartPainter;
pub(crate) use self::route_line::RouteLine;
pub(crate) use self::tile_layer::decode;
