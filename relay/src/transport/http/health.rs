use std::time::Duration;

use axum::http::header;
use axum::response::IntoResponse;
use utoipa_axum::routes;

use super::{ApiRouter, State};
use crate::foundations::error::{Error, Result};

/// This is shorter than a load balancer's probe waits.
const PING_TIME: Duration = Duration::from_secs(2);

pub(super) fn routes() -> ApiRouter {
    ApiRouter::new().routes(routes!(health)).routes(routes!(readiness)).routes(routes!(metrics))
}

/// Check that the relay is running
#[utoipa::path(get, path = "/healthz", tag = "Operations", responses((status = OK, body = str)))]
async fn health() -> &'static str {
    "ok\n"
}

/// Check that the relay can reach its store
#[utoipa::path(get, path = "/readyz", tag = "Operations", responses((status = OK, body = str)))]
async fn readiness(app: State) -> Result<&'static str> {
    if !app.cluster.is_in_touch() {
        return Err(Error::unavailable("the store's changes are not coming"));
    }
    let ping = tokio::spawn(async move { app.records.ping().await });
    let late = |_| Error::unavailable("the store is not answering");
    tokio::time::timeout(PING_TIME, ping).await.map_err(late)?.map_err(Error::internal)??;
    Ok("ready\n")
}

/// Read the Prometheus metrics
#[utoipa::path(get, path = "/metrics", tag = "Operations", responses((status = OK, body = str)))]
async fn metrics(app: State) -> Result<impl IntoResponse> {
    app.metrics.journal_fixes.set(app.journal.waiting() as i64);
    app.metrics.driven_races.set(app.regattas.driven_count() as i64);
    let format = "application/openmetrics-text; version=1.0.0; charset=utf-8";
    Ok(([(header::CONTENT_TYPE, format)], app.metrics.text().map_err(Error::internal)?))
}
