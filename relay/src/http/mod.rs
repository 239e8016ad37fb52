//! The HTTP API: one file for each resource. A route and its OpenAPI entry are declared together.

mod boats;
mod extract;
mod friends;
mod health;
mod sessions;
mod stream;
mod supervise;
mod trackers;
mod users;

use std::sync::Arc;

use axum::http::StatusCode;
use axum::{Extension, Router, middleware};
use utoipa::OpenApi;
use utoipa::openapi::security::{Http, HttpAuthScheme, SecurityScheme};
use utoipa::openapi::{Content, Ref, ResponseBuilder};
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
        .merge(health::routes())
        .merge(users::routes())
        .merge(sessions::routes())
        .merge(friends::routes())
        .merge(boats::routes())
        .merge(trackers::routes())
        .merge(stream::routes())
        .split_for_parts();
    describe_what_all_share(&mut document);
    let wrong_method =
        || Error::new(StatusCode::METHOD_NOT_ALLOWED, "the route does not take that method");
    router
        .fallback(async || Error::no_such("route"))
        .method_not_allowed_fallback(move || async move { wrong_method() })
        .layer(middleware::from_fn_with_state(supervise::Supervisor::new(&app), supervise::run))
        .layer(Extension(Arc::new(document)))
        .with_state(app)
}

/// The bearer token, and the problem document that any operation can answer with.
fn describe_what_all_share(document: &mut utoipa::openapi::OpenApi) {
    let bearer = SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer));
    document.components.get_or_insert_default().add_security_scheme("token", bearer);
    let problem = ResponseBuilder::new()
        .description("What went wrong, as an RFC 9457 problem document")
        .content("application/problem+json", Content::new(Some(Ref::from_schema_name("Problem"))))
        .build();
    for path in document.paths.paths.values_mut() {
        let methods =
            [&mut path.get, &mut path.put, &mut path.post, &mut path.patch, &mut path.delete];
        for operation in methods.into_iter().flatten() {
            operation.responses.responses.insert("default".into(), problem.clone().into());
        }
    }
}
