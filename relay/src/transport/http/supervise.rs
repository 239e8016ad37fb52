//! Runs each request to its end, on a task of its own and within a time limit.
//!
//! A handler that was dropped when its client hung up could stop between two commits, or in the
//! middle of a call to the store. Here it finishes regardless, and only the wait for its answer is given up.

use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use abeam_protocol::limits;
use axum::body::{Body, BodyDataStream, Bytes, HttpBody};
use axum::extract::{MatchedPath, Request, State};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use futures_util::{Stream, StreamExt};
use tokio::sync::{Notify, Semaphore};
use tokio::time::Instant;
use tokio_util::task::TaskTracker;

use crate::foundations::error::{Error, Result};
use crate::transport::state::RelayState;

/// Bounds the memory of requests that pile up behind a store that has hung.
const MOST_IN_HAND: usize = 8192;

/// A request's time limit, which runs from the last of its body to arrive.
#[derive(Debug, Clone, Default)]
pub(super) struct Deadline(Arc<Notify>);

impl Deadline {
    pub(super) fn restart(&self) {
        self.0.notify_one();
    }

    async fn passed(&self) {
        while tokio::time::timeout(limits::REQUEST_TIME, self.0.notified()).await.is_ok() {}
    }
}

/// A body that is read on for a moment if it is refused. Closing on a sender in mid-flow would reset
/// the connection before it had read why.
struct DrainedOnDrop(Option<BodyDataStream>);

impl Stream for DrainedOnDrop {
    type Item = Result<Bytes, axum::Error>;

    fn poll_next(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        let Some(chunks) = &mut self.0 else { return Poll::Ready(None) };
        let chunk = ready!(chunks.poll_next_unpin(context));
        self.0.take_if(|_| chunk.is_none());
        Poll::Ready(chunk)
    }
}

impl Drop for DrainedOnDrop {
    fn drop(&mut self) {
        if let (Some(rest), Ok(runtime)) = (self.0.take(), tokio::runtime::Handle::try_current()) {
            let read = rest.take_while(|chunk| std::future::ready(chunk.is_ok())).count();
            runtime.spawn(async { tokio::time::timeout(Duration::from_secs(2), read).await });
        }
    }
}

#[derive(Debug, Clone)]
pub(super) struct Supervisor {
    places: Arc<Semaphore>,
    work: TaskTracker,
}

impl Supervisor {
    pub(super) fn new(app: &RelayState) -> Self {
        Self { places: Arc::new(Semaphore::new(MOST_IN_HAND)), work: app.work.clone() }
    }

    async fn answer(self, mut request: Request, next: Next) -> Result<Response, Error> {
        let busy = |_| Error::unavailable("the relay has too many requests in hand");
        let place = self.places.try_acquire_owned().map_err(busy)?;
        let deadline = request.extensions_mut().get_or_insert_default::<Deadline>().clone();
        if !request.body().is_end_stream() {
            request =
                request.map(|body| Body::from_stream(DrainedOnDrop(Some(body.into_data_stream()))));
        }
        let handler = self.work.spawn(async move {
            let _place = place;
            next.run(request).await
        });
        tokio::select! {
            answer = handler => answer.map_err(Error::internal),
            () = deadline.passed() => Err(Error::unavailable("this is taking too long, and may yet be done")),
        }
    }
}

pub(super) async fn run(
    State(supervisor): State<Supervisor>,
    request: Request,
    next: Next,
) -> Response {
    // The route's pattern is logged and never the URL, which can hold a tracker key.
    let route = request.extensions().get::<MatchedPath>().cloned();
    let method = request.method().clone();
    let started = Instant::now();
    let response = supervisor.answer(request, next).await.into_response();

    let route = route.as_ref().map_or("unknown", MatchedPath::as_str);
    let status = response.status().as_u16();
    let ms = started.elapsed().as_millis() as u64;
    tracing::debug!(%method, route, status, ms, "request");
    response
}
