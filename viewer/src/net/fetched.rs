//! Something that the relay holds, which is fetched again whenever it may have changed.

use std::time::Duration;

use abeam_client::{Api, ApiError};
use eframe::egui::Ui;
use web_time::Instant;

use super::client::{ApiCall, RelayClient};
use super::request::PendingRequest;
use crate::ui::{self, Button};

/// How soon what has failed to load is asked for again.
const RETRY: Duration = Duration::from_secs(10);

/// Something that the relay holds, kept fresh for as long as it is asked for.
#[derive(Debug)]
pub(crate) struct Fetched<T> {
    pub value: Option<T>,
    request: PendingRequest<T>,
    asked: Option<(u64, Instant)>,
    lifetime: Duration,
}

impl<T> Default for Fetched<T> {
    fn default() -> Self {
        Self::with_max_age(Duration::from_secs(20))
    }
}

impl<T> Fetched<T> {
    pub(crate) fn with_max_age(lifetime: Duration) -> Self {
        Self { value: None, request: PendingRequest::default(), asked: None, lifetime }
    }

    pub(crate) fn invalidate(&mut self) {
        self.asked = None;
    }

    /// Whether the relay has said that there is no such thing, or none for this user.
    pub(crate) fn is_gone(&self) -> bool {
        matches!(
            self.request.error.as_ref().and_then(ApiError::status),
            Some(401 | 403 | 404 | 410)
        )
    }
}

impl<T: Send + 'static> Fetched<T> {
    pub(crate) fn get<F: ApiCall<T>>(
        &mut self,
        relay: &RelayClient,
        call: impl FnOnce(Api) -> F,
    ) -> Option<&T> {
        self.value = self.request.take().or(self.value.take().filter(|_| !self.is_gone()));
        let revision = relay.revision();
        let has_failed = self.request.error.is_some() && !self.is_gone();
        let lifetime = if has_failed { self.lifetime.min(RETRY) } else { self.lifetime };
        let is_due =
            self.asked.is_none_or(|(then, at)| then != revision || at.elapsed() > lifetime);
        if is_due && self.request.is_idle() {
            self.asked = Some((revision, Instant::now()));
            self.request.fetch(relay, call);
        }
        self.value.as_ref()
    }

    /// Does as [`Fetched::get`] does, and while there is no value, shows why.
    pub(crate) fn show<F: ApiCall<T>>(
        &mut self,
        ui: &mut Ui,
        relay: &RelayClient,
        call: impl FnOnce(Api) -> F,
    ) -> Option<&T> {
        self.get(relay, call);
        self.value_or_status(ui, relay)
    }

    pub(crate) fn value_or_status(&self, ui: &mut Ui, relay: &RelayClient) -> Option<&T> {
        match (&self.value, &self.request.error) {
            (Some(_), _) => {}
            (None, None) => ui::hint(ui, "Loading…"),
            (None, Some(_)) => {
                self.request.show_error(ui);
                if Button::plain("Try again").enabled(self.request.is_idle()).show(ui) {
                    relay.invalidate();
                }
            }
        }
        self.value.as_ref()
    }
}
