//! Drawing with no window, for a still picture or the frames of a film.

mod overlay;
mod renderer;
#[cfg(not(target_arch = "wasm32"))]
mod still;
#[cfg(test)]
mod tests;

pub(crate) use self::renderer::OffscreenRenderer;
pub use self::renderer::StillError;

#[cfg(not(target_arch = "wasm32"))]
pub(crate) use self::renderer::open_gpu;
#[cfg(not(target_arch = "wasm32"))]
pub use self::still::{PreparedStill, Still};
