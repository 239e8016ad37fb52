//! The 3D viewer: a window on a relay, or one picture with no window.
//!
//! A picture is a pure function of its `Scene`. `render` draws scenes and knows nothing of the
//! network; `app` makes one for each frame from the stream.

mod app;
mod labels;
mod land;
mod light;
mod models;
#[cfg(not(target_arch = "wasm32"))]
mod native;
mod noise;
mod preset;
mod quality;
mod render;
mod scene;
#[cfg(not(target_arch = "wasm32"))]
mod still;
#[cfg(not(target_arch = "wasm32"))]
mod studio;

pub use app::Options;
pub use land::Elevation;
pub use models::{ModelError, OwnModel};
#[cfg(not(target_arch = "wasm32"))]
pub use native::{WindowError, open_window};
pub use preset::Preset;
pub use quality::Quality;
pub use scene::CameraMode;
#[cfg(not(target_arch = "wasm32"))]
#[doc(hidden)]
pub use {render::Tally, still::Rehearsal};
#[cfg(not(target_arch = "wasm32"))]
pub use {still::Still, studio::StillError};

/// A word that is not one of those allowed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("expected one of: {0}")]
pub struct UnknownName(&'static str);
