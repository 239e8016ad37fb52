//! Keeps the window's title and the browser's address in step with the state.

use std::time::Duration;

use web_time::Instant;

use crate::device::Device;
use crate::format;
use crate::net::StreamStatus;
use crate::state::{AppState, Viewpoint};

/// Browsers limit how often an address may change.
const ADDRESS_PERIOD: Duration = Duration::from_millis(700);

/// Remembers what the device was last given, so that it is given only changes.
#[derive(Debug)]
pub(super) struct DeviceSync {
    title: String,
    fragment: String,
    fragment_set_at: Instant,
}

impl DeviceSync {
    pub(super) fn new() -> Self {
        Self { title: String::new(), fragment: String::new(), fragment_set_at: Instant::now() }
    }

    pub(super) fn update_title(&mut self, device: &Device, state: &AppState) {
        let status = match state.world.stream.status {
            StreamStatus::Live => format::count(state.world.boats.len(), "boat"),
            _ => "Not connected".into(),
        };
        let race = state.mode.race_info().map(|info| &info.race.name);
        let title = match race.or(state.followed_boat().map(|boat| &boat.name)) {
            Some(subject) => format!("{subject} - {status} - Abeam"),
            None => format!("{status} - Abeam"),
        };
        if self.title != title {
            device.set_title(&title);
            self.title = title;
        }
    }

    /// Returns the view that the user has typed over the address, if they have.
    pub(super) fn update_address(
        &mut self,
        device: &Device,
        state: &AppState,
    ) -> Option<Viewpoint> {
        if self.fragment_set_at.elapsed() <= ADDRESS_PERIOD {
            return None;
        }
        let fragment = state.viewpoint(false).to_string();
        let typed = device.swap_fragment(&self.fragment, &fragment);
        let view = typed.as_deref().map(Viewpoint::read);
        self.fragment = typed.unwrap_or(fragment);
        self.fragment_set_at = Instant::now();
        view
    }
}
