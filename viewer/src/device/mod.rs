//! What differs between a desktop and a browser. Each has a [`Device`] with the same methods.

mod camera;
mod file;
pub(crate) mod outline;
#[cfg_attr(not(target_arch = "wasm32"), path = "desktop.rs")]
#[cfg_attr(target_arch = "wasm32", path = "browser.rs")]
mod platform;
mod time_zone;

use std::path::PathBuf;

use abeam_client::KeyValueStore;
use abeam_nav::Fix;
use serde::Serialize;
use serde::de::DeserializeOwned;

pub(crate) use self::camera::{DeviceCamera, DevicePose};
pub(crate) use self::file::UserFile;
pub(crate) use self::outline::OutlineEvent;
pub(crate) use self::platform::Device;
pub(crate) use self::time_zone::TimeZone;

#[cfg(target_arch = "wasm32")]
pub(crate) use self::platform::{fragment, recover};

/// What the device's own receiver gives: a fix, or what the user can do about having none.
pub(crate) type PositionReading = Result<Fix, &'static str>;

/// Where a desktop keeps its files. A browser has no use for the paths.
#[derive(Debug, Clone, Default)]
#[cfg_attr(target_arch = "wasm32", expect(dead_code, reason = "a browser has no files"))]
pub(crate) struct DevicePaths {
    pub state_folder: Option<PathBuf>,
    pub outline_file: Option<PathBuf>,
}

impl KeyValueStore for Device {
    fn get(&self, key: &str) -> Option<String> {
        self.read(key)
    }

    fn set(&self, key: &str, text: Option<String>) {
        self.write(key, text);
    }
}

impl Device {
    /// Reads a value that is stored on the device. One that cannot be read counts as not there.
    pub(crate) fn load<T: DeserializeOwned>(&self, key: &str) -> Option<T> {
        serde_json::from_str(&self.read(key)?).ok()
    }

    /// Stores a value on the device as JSON. Storing `None` removes it.
    pub(crate) fn store(&self, key: &str, value: &impl Serialize) {
        self.write(key, serde_json::to_string(value).ok().filter(|json| json != "null"));
    }

    pub(crate) fn remove(&self, key: &str) {
        self.write(key, None);
    }
}

/// Returns a prefix that keeps apart what is stored for different relays, in a form that suits a
/// file's name.
fn scope(relay: &abeam_client::RelayUrl) -> String {
    form_urlencoded::byte_serialize(relay.to_string().as_bytes()).collect()
}
