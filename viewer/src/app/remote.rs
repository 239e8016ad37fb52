//! Calls to the relay from code that cannot wait for them.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use abeam_client::platform::{self, MaybeSend};
use abeam_client::{Api, ApiError};
use eframe::egui::{Context, Ui};
use tokio::sync::oneshot;
use web_time::Instant;

use super::Toasts;
use crate::ui::{self, Button, Tone};
use crate::words;

/// How soon what has failed to load is asked for again.
const RETRY: Duration = Duration::from_secs(10);

pub trait Call<T>: Future<Output = Result<T, ApiError>> + MaybeSend + 'static {}

impl<T, F: Future<Output = Result<T, ApiError>> + MaybeSend + 'static> Call<T> for F {}

#[derive(Debug, Clone)]
pub struct Remote {
    pub api: Api,
    pub toasts: Toasts,
    context: Context,
    /// It rises whenever what has been loaded may be out of date.
    revision: Arc<AtomicU64>,
}

impl Remote {
    pub fn new(api: Api, context: &Context) -> Self {
        Self { api, toasts: Toasts::default(), context: context.clone(), revision: Arc::default() }
    }

    pub fn outdate(&self) {
        self.revision.fetch_add(1, Ordering::Relaxed);
        self.context.request_repaint();
    }

    /// Makes a change whose outcome needs only a toast.
    pub fn act<T, F: Call<T>>(&self, success: impl Into<String>, call: impl FnOnce(Api) -> F) {
        let (remote, success, call) = (self.clone(), success.into(), call(self.api.clone()));
        platform::spawn(async move {
            match call.await {
                Ok(_) if success.is_empty() => {}
                Ok(_) => remote.toasts.add(Tone::Good, success),
                Err(error) => remote.toasts.add(Tone::Trouble, explain(&error)),
            }
            remote.outdate();
        });
    }
}

pub fn explain(error: &ApiError) -> String {
    match error {
        ApiError::Unreachable(_) => {
            "The relay cannot be reached. Check the connection, and try again.".into()
        }
        other => words::sentence(&other.to_string()),
    }
}

/// One call at a time, and what went wrong with the last.
#[derive(Debug)]
pub struct Errand<T> {
    answer: Option<oneshot::Receiver<Result<T, ApiError>>>,
    pub error: Option<ApiError>,
}

impl<T> Default for Errand<T> {
    fn default() -> Self {
        Self { answer: None, error: None }
    }
}

impl<T: Send + 'static> Errand<T> {
    /// For a call that changes something on the relay.
    pub fn send<F: Call<T>>(&mut self, remote: &Remote, call: impl FnOnce(Api) -> F) {
        self.error = None;
        self.start(remote, call, Remote::outdate);
    }

    /// For one that outdates nothing else.
    pub fn ask<F: Call<T>>(&mut self, remote: &Remote, call: impl FnOnce(Api) -> F) {
        self.start(remote, call, |remote| remote.context.request_repaint());
    }

    fn start<F: Call<T>>(
        &mut self,
        remote: &Remote,
        call: impl FnOnce(Api) -> F,
        then: fn(&Remote),
    ) {
        let ((reply, answer), remote, call) =
            (oneshot::channel(), remote.clone(), call(remote.api.clone()));
        self.answer = Some(answer);
        platform::spawn(async move {
            // Nobody is listening if the page was closed meanwhile.
            let _ = reply.send(call.await);
            then(&remote);
        });
    }

    pub fn is_idle(&self) -> bool {
        self.answer.is_none()
    }

    /// What it brought, once.
    pub fn take(&mut self) -> Option<T> {
        let outcome = self.answer.as_mut()?.try_recv().ok()?;
        (self.answer, self.error) = (None, outcome.as_ref().err().cloned());
        outcome.ok()
    }

    pub fn show_error(&self, ui: &mut Ui) {
        if let Some(error) = &self.error {
            ui::notice(ui, Tone::Trouble, &explain(error));
        }
    }
}

/// Something that the relay holds, kept fresh for as long as it is asked for.
#[derive(Debug)]
pub struct Loaded<T> {
    pub value: Option<T>,
    errand: Errand<T>,
    asked: Option<(u64, Instant)>,
    lifetime: Duration,
}

impl<T> Default for Loaded<T> {
    fn default() -> Self {
        Self::lasting(Duration::from_secs(20))
    }
}

impl<T> Loaded<T> {
    pub fn lasting(lifetime: Duration) -> Self {
        Self { value: None, errand: Errand::default(), asked: None, lifetime }
    }

    pub fn outdate(&mut self) {
        self.asked = None;
    }

    /// Whether the relay has said that there is no such thing, or none for this user.
    pub fn is_gone(&self) -> bool {
        matches!(self.errand.error.as_ref().and_then(ApiError::status), Some(401 | 403 | 404 | 410))
    }
}

impl<T: Send + 'static> Loaded<T> {
    pub fn get<F: Call<T>>(&mut self, remote: &Remote, call: impl FnOnce(Api) -> F) -> Option<&T> {
        self.value = self.errand.take().or(self.value.take().filter(|_| !self.is_gone()));
        let revision = remote.revision.load(Ordering::Relaxed);
        let has_failed = self.errand.error.is_some() && !self.is_gone();
        let lifetime = if has_failed { self.lifetime.min(RETRY) } else { self.lifetime };
        let is_due =
            self.asked.is_none_or(|(then, at)| then != revision || at.elapsed() > lifetime);
        if is_due && self.errand.is_idle() {
            self.asked = Some((revision, Instant::now()));
            self.errand.ask(remote, call);
        }
        self.value.as_ref()
    }

    /// The same, and while there is nothing to give, it says why.
    pub fn show<F: Call<T>>(
        &mut self,
        ui: &mut Ui,
        remote: &Remote,
        call: impl FnOnce(Api) -> F,
    ) -> Option<&T> {
        self.get(remote, call);
        self.shown(ui, remote)
    }

    pub fn shown(&self, ui: &mut Ui, remote: &Remote) -> Option<&T> {
        match (&self.value, &self.errand.error) {
            (Some(_), _) => {}
            (None, None) => ui::hint(ui, "Loading…"),
            (None, Some(_)) => {
                self.errand.show_error(ui);
                if Button::plain("Try again").enabled(self.errand.is_idle()).show(ui) {
                    remote.outdate();
                }
            }
        }
        self.value.as_ref()
    }
}
