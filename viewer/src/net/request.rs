//! One request to the relay, whose answer is picked up in a later frame.

use abeam_client::{Api, ApiError, platform};
use eframe::egui::Ui;
use tokio::sync::oneshot;

use super::client::{ApiCall, RelayClient, describe_error};
use crate::ui::{self, Tone};

/// One request at a time, with what went wrong with the last.
#[derive(Debug)]
pub(crate) struct PendingRequest<T> {
    answer: Option<oneshot::Receiver<Result<T, ApiError>>>,
    pub error: Option<ApiError>,
}

impl<T> Default for PendingRequest<T> {
    fn default() -> Self {
        Self { answer: None, error: None }
    }
}

impl<T: Send + 'static> PendingRequest<T> {
    /// Sends a request that changes something on the relay, so all that has been fetched is then
    /// fetched again.
    pub(crate) fn send<F: ApiCall<T>>(&mut self, relay: &RelayClient, call: impl FnOnce(Api) -> F) {
        self.error = None;
        self.start(relay, call, RelayClient::invalidate);
    }

    /// Sends a request that makes nothing else out of date.
    pub(crate) fn fetch<F: ApiCall<T>>(
        &mut self,
        relay: &RelayClient,
        call: impl FnOnce(Api) -> F,
    ) {
        self.start(relay, call, RelayClient::request_repaint);
    }

    fn start<F: ApiCall<T>>(
        &mut self,
        relay: &RelayClient,
        call: impl FnOnce(Api) -> F,
        then: fn(&RelayClient),
    ) {
        let (reply, answer) = oneshot::channel();
        let call = call(relay.api.clone());
        let relay = relay.clone();
        self.answer = Some(answer);
        platform::spawn(async move {
            // Nobody is listening if the page was closed meanwhile.
            let _ = reply.send(call.await);
            then(&relay);
        });
    }

    pub(crate) fn is_idle(&self) -> bool {
        self.answer.is_none()
    }

    /// Returns the answer once, in the first frame after it has come.
    pub(crate) fn take(&mut self) -> Option<T> {
        let outcome = self.answer.as_mut()?.try_recv().ok()?;
        self.answer = None;
        self.error = outcome.as_ref().err().cloned();
        outcome.ok()
    }

    pub(crate) fn show_error(&self, ui: &mut Ui) {
        if let Some(error) = &self.error {
            ui::notice(ui, Tone::Trouble, &describe_error(error));
        }
    }
}
