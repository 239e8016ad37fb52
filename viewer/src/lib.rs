//! The viewer: a chart and a sea in 3D, in a window or a browser, or one picture with neither.
//!
//! A picture is a pure function of its `Scene`. `render` draws scenes and knows nothing of the
//! network; `app` makes one for each frame from the stream, and lays `pages` over it.

mod app;
mod chart;
mod device;
mod film;
mod labels;
mod land;
mod light;
mod models;
mod noise;
mod overlay;
mod pages;
mod preset;
mod quality;
mod race;
mod render;
mod scene;
#[cfg(not(target_arch = "wasm32"))]
mod still;
mod studio;
mod tiles;
mod trip;
mod ui;
mod words;

pub use app::{JoinCode, Options, TripKey, Viewpoint};
#[cfg(not(target_arch = "wasm32"))]
pub use device::{WindowError, open_window};
pub use film::{Film, FilmError, Progress};
pub use land::Elevation;
pub use models::{ModelError, OwnModel};
pub use preset::Preset;
pub use quality::Quality;
pub use scene::{Backdrop, CameraMode, Effects};
#[cfg(not(target_arch = "wasm32"))]
pub use still::Still;
pub use studio::StillError;
#[cfg(not(target_arch = "wasm32"))]
#[doc(hidden)]
pub use {render::Tally, still::Rehearsal};

/// A word that is not one of those allowed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("expected one of: {0}")]
pub struct UnknownName(&'static str);
