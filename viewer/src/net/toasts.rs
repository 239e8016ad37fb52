//! The queue of toasts. Requests that end in the background add to it, so it is shared.

use std::sync::Arc;

use abeam_protocol::BuoyId;
use parking_lot::Mutex;

use crate::ui::Tone;

const MOST_SHOWN: usize = 3;

#[derive(Debug, Clone)]
pub(crate) struct Toast {
    pub tone: Tone,
    pub text: String,
    pub buoy: Option<BuoyId>,
    /// When the toast goes. This is set when it is first shown, so a toast that comes to a hidden
    /// viewer waits.
    pub until_s: Option<f64>,
}

/// The toasts that are waiting or on the screen. Clones share them.
#[derive(Debug, Clone, Default)]
pub(crate) struct Toasts(Arc<Mutex<Vec<Toast>>>);

impl Toasts {
    pub(crate) fn add(&self, tone: Tone, text: String) {
        self.push(Toast { tone, text, buoy: None, until_s: None });
    }

    /// Adds a toast that opens a buoy when it is tapped.
    pub(crate) fn add_about(&self, text: String, buoy: Option<BuoyId>) {
        self.push(Toast { tone: Tone::News, text, buoy, until_s: None });
    }

    /// Visits each toast, the oldest first, and keeps those for which `keep` returns true.
    pub(crate) fn retain(&self, keep: impl FnMut(&mut Toast) -> bool) {
        self.0.lock().retain_mut(keep);
    }

    fn push(&self, toast: Toast) {
        let mut all = self.0.lock();
        all.retain(|other| other.text != toast.text);
        if all.len() == MOST_SHOWN {
            all.remove(0);
        }
        all.push(toast);
    }
}
