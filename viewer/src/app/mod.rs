//! The interactive viewer: its frame loop, and the one place where commands are applied.

#[cfg(target_arch = "wasm32")]
mod browser;
mod controller;
mod device_sync;
mod files;
mod frame_loop;
mod keys;
#[cfg(not(target_arch = "wasm32"))]
mod window;

#[cfg(not(target_arch = "wasm32"))]
pub use self::window::{WindowError, open_window};
