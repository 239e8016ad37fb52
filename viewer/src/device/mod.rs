//! What differs between a desktop and a browser. Each has a [`Device`] with the same methods.

mod camera;
#[cfg_attr(not(target_arch = "wasm32"), path = "desktop.rs")]
#[cfg_attr(target_arch = "wasm32", path = "browser.rs")]
mod here;
#[cfg(not(target_arch = "wasm32"))]
mod window;
mod zone;

use std::sync::Arc;

use abeam_nav::Fix;
use abeam_protocol::limits;
use eframe::egui_wgpu::{WgpuSetup, WgpuSetupCreateNew};
use serde::Serialize;
use serde::de::DeserializeOwned;

pub use self::camera::{Camera, Stance};
pub use self::here::Device;
#[cfg(not(target_arch = "wasm32"))]
pub use self::window::{WindowError, open_window};

pub use self::zone::Zone;

/// What the device's own receiver gives: a fix, or what the user can do about having none.
pub type Reading = Result<Fix, &'static str>;

/// What the user has done to an item of the outline, which is named by its id.
#[derive(Debug)]
#[cfg_attr(
    not(target_arch = "wasm32"),
    expect(dead_code, reason = "a window's outline is only read")
)]
pub enum Deed {
    Press(u64),
    Type {
        id: u64,
        text: String,
        is_entered: bool,
    },
    /// Whether a field has the keyboard now.
    Focus(bool),
    Back,
}

#[derive(Debug, Clone)]
pub struct File {
    pub name: String,
    pub bytes: Vec<u8>,
}

impl File {
    /// Nothing that the relay takes is larger than a track.
    fn check_size(name: &str, bytes: u64) -> Result<(), String> {
        let too_large = || {
            format!(
                "{name} is over {} MB, which is the most that can be sent.",
                limits::TRACK_FILE_BYTES >> 20
            )
        };
        (bytes <= limits::TRACK_FILE_BYTES as u64).then_some(()).ok_or_else(too_large)
    }
}

impl Device {
    /// What cannot be read counts as not there.
    pub fn recall<T: DeserializeOwned>(&self, key: &str) -> Option<T> {
        serde_json::from_str(&self.read(key)?).ok()
    }

    /// Remembering `None` is forgetting.
    pub fn remember(&self, key: &str, value: &impl Serialize) {
        self.write(key, serde_json::to_string(value).ok().filter(|it| it != "null"));
    }

    pub fn forget(&self, key: &str) {
        self.write(key, None);
    }
}

fn graphics() -> WgpuSetup {
    let mut setup = WgpuSetupCreateNew::without_display_handle();
    setup.device_descriptor = Arc::new(crate::render::device_descriptor);
    setup.into()
}

/// Keeps apart what is stored for different relays, in a form that suits a file's name.
fn scope(relay: &abeam_client::RelayUrl) -> String {
    form_urlencoded::byte_serialize(relay.to_string().as_bytes()).collect()
}
