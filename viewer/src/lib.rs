//! The 3D viewer: a window on a relay, or one picture with no window.
//!
//! A picture is a pure function of its `Scene`. `render` draws scenes and knows nothing of the
//! network; `app` makes one for each frame from the stream.

mod app;
mod labels;
#[cfg(not(target_arch = "wasm32"))]
mod native;
mod render;
mod scene;
#[cfg(not(target_arch = "wasm32"))]
mod still;

pub use app::Options;
#[cfg(not(target_arch = "wasm32"))]
pub use native::{WindowError, open_window};
pub use render::Quality;
pub use scene::{CameraMode, Conditions};
#[cfg(not(target_arch = "wasm32"))]
pub use still::{Still, StillError};

/// A word that is not one of those allowed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("expected one of: {0}")]
pub struct UnknownName(&'static str);
