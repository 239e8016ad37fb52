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
mod manual;
mod members;
mod moderation;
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
use axum::http::StatusCode;
use axum::middleware::Next;
use axum::response::Response;
use axum::{Extension, Router, middleware};
use utoipa::OpenApi;
use utoipa_axum::router::OpenApiRouter;

use crate::app::App;
use crate::error::Error;

type Routes = OpenApiRouter<Arc<App>>;
type State = axum::extract::State<Arc<App>>;

#[derive(OpenApi)]
#[openapi(
    info(title = "Abeam", description = "The API of an Abeam relay. Not for navigation."),
    components(schemas(abeam_protocol::api::Problem))
)]
struct Document;

pub fn router(app: Arc<App>) -> Router {
    let (router, mut document) = Routes::with_openapi(Document::openapi())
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
        .merge(manual::routes())
        .split_for_parts();
    manual::describe_what_all_share(&mut document);
    let wrong_method =
        || Error::new(StatusCode::METHOD_NOT_ALLOWED, "the route does not take that method");
    router
        .fallback(async || Error::no_such("route"))
        .method_not_allowed_fallback(move || async move { wrong_method() })
        .layer(middleware::from_fn_with_state(Arc::clone(&app), catch_up))
        .layer(middleware::from_fn_with_state(supervise::Supervisor::new(&app), supervise::run))
        .layer(Extension(Arc::new(document)))
        .with_state(app)
}

/// In a cluster, a request sees all that was done before it, through whichever relay. With the store
/// down it is answered from memory as that is.
async fn catch_up(app: State, request: Request, next: Next) -> Response {
    if let Some(cluster) = app
        .cluster
        .as_ref()
        .filter(|it| it.is_in_touch() && request.uri().path().starts_with("/api/"))
    {
        let _ = cluster.catch_up().await;
    }
    next.run(request).await
}
