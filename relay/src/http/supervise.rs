//! Runs each request to its end, on a task of its own and within a time limit.
//!
//! A handler that was dropped when its client hung up could stop between writing to the store and
//! updating memory. Here it finishes regardless, and only the wait for its answer is given up.

use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use abeam_protocol::limits;
use axum::body::{Body, BodyDataStream, Bytes, HttpBody};
use axum::extract::{MatchedPath, Request, State};
use axum::http::{HeaderValue, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use futures_util::{Stream, StreamExt};
use tokio::sync::{Notify, Semaphore};
use tokio::time::Instant;
use tokio_util::task::TaskTracker;

use crate::app::App;
use crate::error::Error;

/// Bounds the memory of requests that pile up behind a store that has hung.
const MOST_IN_HAND: usize = 8192;

/// A request's time limit, which runs from the last of its body to arrive.
#[derive(Debug, Clone, Default)]
pub struct Deadline(Arc<Notify>);

impl Deadline {
    pub fn restart(&self) {
        self.0.notify_one();
    }

    async fn passed(&self) {
        while tokio::time::timeout(limits::REQUEST_TIME, self.0.notified()).await.is_ok() {}
    }
}

/// A body that is read on for a moment if it is refused. Closing on a sender in mid-flow would reset
/// the connection before it had read why.
struct Lingering(Option<BodyDataStream>);

impl Stream for Lingering {
    type Item = Result<Bytes, axum::Error>;

    fn poll_next(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        let Some(chunks) = &mut self.0 else { return Poll::Ready(None) };
        let chunk = ready!(chunks.poll_next_unpin(context));
        self.0.take_if(|_| chunk.is_none());
        Poll::Ready(chunk)
    }
}

impl Drop for Lingering {
    fn drop(&mut self) {
        if let (Some(rest), Ok(runtime)) = (self.0.take(), tokio::runtime::Handle::try_current()) {
            let read = rest.take_while(|chunk| std::future::ready(chunk.is_ok())).count();
            runtime.spawn(async { tokio::time::timeout(Duration::from_secs(2), read).await });
        }
    }
}

#[derive(Debug, Clone)]
pub struct Supervisor {
    places: Arc<Semaphore>,
    work: TaskTracker,
}

impl Supervisor {
    pub fn new(app: &App) -> Self {
        Self { places: Arc::new(Semaphore::new(MOST_IN_HAND)), work: app.work.clone() }
    }

    async fn answer(self, mut request: Request, next: Next) -> Result<Response, Error> {
        let busy = |_| Error::unavailable("the relay has too many requests in hand");
        let place = self.places.try_acquire_owned().map_err(busy)?;
        let deadline = request.extensions_mut().get_or_insert_default::<Deadline>().clone();
        if !request.body().is_end_stream() {
            request =
                request.map(|body| Body::from_stream(Lingering(Some(body.into_data_stream()))));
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

pub async fn run(State(supervisor): State<Supervisor>, request: Request, next: Next) -> Response {
    // The route's pattern is logged and never the URL, which can hold a tracker key.
    let route = request.extensions().get::<MatchedPath>().cloned();
    let (method, started) = (request.method().clone(), Instant::now());
    let mut response = supervisor.answer(request, next).await.into_response();

    let headers = response.headers_mut();
    headers.insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    headers.entry(header::REFERRER_POLICY).or_insert(HeaderValue::from_static("no-referrer"));
    let no_scripts = "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'";
    headers.entry(header::CONTENT_SECURITY_POLICY).or_insert(HeaderValue::from_static(no_scripts));
    headers.entry(header::CACHE_CONTROL).or_insert(HeaderValue::from_static("no-store"));
    let route = route.as_ref().map_or("unknown", MatchedPath::as_str);
    let (status, ms) = (response.status().as_u16(), started.elapsed().as_millis() as u64);
    tracing::debug!(%method, route, status, ms, "request");
    response
}
