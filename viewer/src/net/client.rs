//! Calls to the relay from code that cannot wait for them.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use abeam_client::platform::{self, MaybeSend};
use abeam_client::{Api, ApiError};
use eframe::egui::Context;

use super::toasts::Toasts;
use crate::format;
use crate::ui::Tone;

pub(crate) trait ApiCall<T>:
    Future<Output = Result<T, ApiError>> + MaybeSend + 'static
{
}

impl<T, F: Future<Output = Result<T, ApiError>> + MaybeSend + 'static> ApiCall<T> for F {}

/// Sends requests to the relay, and knows when earlier answers have gone out of date. Clones share
/// that.
#[derive(Debug, Clone)]
pub(crate) struct RelayClient {
    pub api: Api,
    pub toasts: Toasts,
    context: Context,
    /// This number rises whenever what has been fetched may be out of date.
    revision: Arc<AtomicU64>,
}

impl RelayClient {
    pub(crate) fn new(api: Api, context: &Context) -> Self {
        Self { api, toasts: Toasts::default(), context: context.clone(), revision: Arc::default() }
    }

    pub(super) fn revision(&self) -> u64 {
        self.revision.load(Ordering::Relaxed)
    }

    pub(super) fn request_repaint(&self) {
        self.context.request_repaint();
    }

    /// Has every [`Fetched`](super::Fetched) value fetched again when it is next used.
    pub(crate) fn invalidate(&self) {
        self.revision.fetch_add(1, Ordering::Relaxed);
        self.context.request_repaint();
    }

    /// Sends a change whose outcome needs only a toast. With an empty `success`, only a failure is
    /// shown.
    pub(crate) fn submit<T, F: ApiCall<T>>(
        &self,
        success: impl Into<String>,
        call: impl FnOnce(Api) -> F,
    ) {
        let relay = self.clone();
        let success = success.into();
        let call = call(self.api.clone());
        platform::spawn(async move {
            match call.await {
                Ok(_) if success.is_empty() => {}
                Ok(_) => relay.toasts.add(Tone::Good, success),
                Err(error) => relay.toasts.add(Tone::Trouble, describe_error(&error)),
            }
            relay.invalidate();
        });
    }
}

pub(crate) fn describe_error(error: &ApiError) -> String {
    match error {
        ApiError::Unreachable(_) => {
            "The relay cannot be reached. Check the connection, and try again.".into()
        }
        other => format::sentence(&other.to_string()),
    }
}
