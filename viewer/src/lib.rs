//! The viewer: a chart and a sea in 3D, in a window or a browser, or one picture with neither.
//!
//! A picture is a pure function of its `Scene`. The app makes one for each frame from its state,
//! and lays pages and controls over it. Those only read the state, and ask for changes with
//! commands.

// The modules are in layers, from the lowest. A module may use only those in its own group and in
// the groups above, and no two use each other.

// What a picture is made of.
mod land;
mod models;
mod noise;
mod scene;

// Drawing.
mod chart;
mod format;
mod offscreen;
mod render;
mod ui;

// The outside world.
mod device;
mod net;

// Races and trips.
mod film;
mod playback;
mod race;
mod trip;

// All that the interactive viewer knows.
mod state;

// What shows that state, and asks for changes to it.
mod hud;
mod pages;
mod views;

// The frame loop, which applies those changes.
mod app;

#[cfg(not(target_arch = "wasm32"))]
pub use app::{WindowError, open_window};
pub use film::{Film, FilmError, Progress};
pub use land::Elevation;
pub use models::{ModelError, OwnModel};
#[cfg(not(target_arch = "wasm32"))]
pub use offscreen::Still;
pub use offscreen::StillError;
pub use scene::{Backdrop, CameraMode, Effects, Preset, Quality, UnknownName};
pub use state::{JoinCode, Options, Viewpoint};
pub use trip::TripKey;
#[cfg(not(target_arch = "wasm32"))]
#[doc(hidden)]
pub use {offscreen::PreparedStill, render::FrameStats};

#[cfg(not(target_arch = "wasm32"))]
#[doc(hidden)]
#[deprecated(note = "renamed to `PreparedStill`")]
pub type Rehearsal = PreparedStill;

#[cfg(not(target_arch = "wasm32"))]
#[doc(hidden)]
#[deprecated(note = "renamed to `FrameStats`")]
pub type Tally = FrameStats;
