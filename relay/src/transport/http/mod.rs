//! The HTTP API: one file for each resource. A route and its OpenAPI entry are declared together.

mod album;
mod alerts;
mod boats;
mod buoys;
mod callers;
mod conditions;
mod extract;
mod friends;
mod health;
mod helm;
mod links;
mod members;
mod moderation;
mod openapi;
mod pages;
mod photos;
mod privacy;
mod races;
mod regattas;
mod replies;
mod routes;
mod sessions;
mod site;
mod stream;
mod supervise;
mod trackers;
mod tracks;
mod trips;
mod users;

use std::sync::Arc;

use axum::extract::Request;
use axum::http::{HeaderName, HeaderValue, StatusCode, header};
use axum::middleware::Next;
use axum::response::Response;
use axum::{Extension, Router, middleware};
use tower_http::set_header::SetResponseHeaderLayer;
use utoipa::OpenApi;
use utoipa_axum::router::OpenApiRouter;

use crate::foundations::error::{Error, Result};
use crate::transport::state::RelayState;

/// Routes, together with their entries in the OpenAPI document.
type ApiRouter = OpenApiRouter<Arc<RelayState>>;
type State = axum::extract::State<Arc<RelayState>>;

const NO_SCRIPTS: &str = "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'";

#[derive(OpenApi)]
#[openapi(
    info(title = "Abeam", description = "The API of an Abeam relay. Not for navigation."),
    components(schemas(abeam_protocol::api::Problem))
)]
struct OpenApiDocument;

pub(super) fn router(app: Arc<RelayState>) -> Router {
    let (router, mut document) = ApiRouter::with_openapi(OpenApiDocument::openapi())
        .merge(users::routes())
        .merge(sessions::routes())
        .merge(friends::routes())
        .merge(boats::routes())
        .merge(tracks::routes())
        .merge(helm::routes())
        .merge(trackers::routes())
        .merge(stream::routes())
        .merge(routes::routes())
        .merge(buoys::routes())
        .merge(photos::routes())
        .merge(trips::routes())
        .merge(album::routes())
        .merge(regattas::routes())
        .merge(races::routes())
        .merge(conditions::routes())
        .merge(alerts::routes())
        .merge(privacy::routes())
        .merge(links::routes())
        .merge(moderation::routes())
        .merge(members::routes())
        .merge(site::routes())
        .merge(pages::routes())
        .merge(health::routes())
        .merge(openapi::routes())
        .split_for_parts();
    openapi::describe_what_all_share(&mut document);
    let wrong_method =
        || Error::new(StatusCode::METHOD_NOT_ALLOWED, "the route does not take that method");
    router
        .fallback(async || Error::no_such("route"))
        .method_not_allowed_fallback(move || async move { wrong_method() })
        .layer(middleware::from_fn_with_state(Arc::clone(&app), catch_up))
        .layer(middleware::from_fn_with_state(supervise::Supervisor::new(&app), supervise::run))
        .layer(by_default(header::X_CONTENT_TYPE_OPTIONS, "nosniff"))
        .layer(by_default(header::REFERRER_POLICY, "no-referrer"))
        .layer(by_default(header::CONTENT_SECURITY_POLICY, NO_SCRIPTS))
        .layer(by_default(header::CACHE_CONTROL, "no-store"))
        .layer(Extension(Arc::new(document)))
        .with_state(app)
}

/// Adds a header to each reply that does not set it itself.
fn by_default(name: HeaderName, value: &'static str) -> SetResponseHeaderLayer<HeaderValue> {
    SetResponseHeaderLayer::if_not_present(name, HeaderValue::from_static(value))
}

/// No request is answered from memory that another relay has made stale. In a cluster, a request sees all
/// that was done before it, through whichever relay. With the store down, it gets memory as that is.
async fn catch_up(app: State, request: Request, next: Next) -> Result<Response, Error> {
    app.lease.check().await?;
    if request.uri().path().starts_with("/api/") && app.cluster.is_in_touch() {
        let _ = app.cluster.catch_up().await;
    }
    Ok(next.run(request).await)
}
