//! Runs each request to its end, on a task of its own and within a time limit.
//!
//! A handler that was dropped when its client hung up could stop between writing to the store and
//! updating memory. Here it finishes regardless, and only the wait for its answer is given up.

use std::sync::Arc;
use std::time::Instant;

use abeam_protocol::limits;
use axum::extract::{MatchedPath, Request, State};
use axum::http::{HeaderValue, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use tokio::sync::Semaphore;
use tokio_util::task::TaskTracker;

use crate::app::App;
use crate::error::Error;

/// Bounds the memory of requests that pile up behind a store that has hung.
const MOST_IN_HAND: usize = 8192;

#[derive(Debug, Clone)]
pub struct Supervisor {
    places: Arc<Semaphore>,
    work: TaskTracker,
}

impl Supervisor {
    pub fn new(app: &App) -> Self {
        Self { places: Arc::new(Semaphore::new(MOST_IN_HAND)), work: app.work.clone() }
    }

    async fn answer(self, request: Request, next: Next) -> Result<Response, Error> {
        let busy = |_| Error::unavailable("the relay has too many requests in hand");
        let place = self.places.try_acquire_owned().map_err(busy)?;
        let handler = self.work.spawn(async move {
            let _place = place;
            next.run(request).await
        });
        let late = |_| Error::unavailable("the store is not answering");
        let answer = tokio::time::timeout(limits::REQUEST_TIME, handler).await.map_err(late)?;
        answer.map_err(Error::internal)
    }
}

pub async fn run(State(supervisor): State<Supervisor>, request: Request, next: Next) -> Response {
    // The route's pattern is logged and never the URL, which can hold a tracker key.
    let route = request.extensions().get::<MatchedPath>().cloned();
    let (method, started) = (request.method().clone(), Instant::now());
    let mut response = supervisor.answer(request, next).await.into_response();

    let headers = response.headers_mut();
    headers.insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    headers.entry(header::CACHE_CONTROL).or_insert(HeaderValue::from_static("no-store"));
    let route = route.as_ref().map_or("unknown", MatchedPath::as_str);
    let (status, ms) = (response.status().as_u16(), started.elapsed().as_millis() as u64);
    tracing::debug!(%method, route, status, ms, "request");
    response
}
