//! The OpenAPI document, and Swagger UI to browse it with. Nothing is loaded from elsewhere.

use std::sync::Arc;

use abeam_protocol::api::IDEMPOTENCY_KEY;
use axum::Extension;
use axum::http::header;
use axum::response::{IntoResponse, Redirect};
use utoipa::PartialSchema;
use utoipa::openapi::path::{ParameterBuilder, ParameterIn};
use utoipa::openapi::security::{Http, HttpAuthScheme, SecurityScheme};
use utoipa::openapi::{Content, OpenApi, Ref, ResponseBuilder};
use utoipa_axum::routes;

use super::ApiRouter;
use super::extract::{Json, Path};
use crate::foundations::error::{Error, Result};

const POLICY: &str = "default-src 'self'; img-src 'self' data: blob:; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'";

pub(super) fn routes() -> ApiRouter {
    ApiRouter::new().routes(routes!(openapi)).routes(routes!(browse)).routes(routes!(browser_file))
}

/// Read this document
#[utoipa::path(get, path = "/api/v1/openapi.json", tag = "Operations", responses((status = OK, body = Object)))]
async fn openapi(Extension(document): Extension<Arc<OpenApi>>) -> impl IntoResponse {
    Json(&*document).into_response()
}

/// Browse this document
#[utoipa::path(get, path = "/api/v1/docs", tag = "Operations", responses((status = TEMPORARY_REDIRECT)))]
async fn browse() -> Redirect {
    Redirect::temporary("docs/index.html")
}

/// Fetch a file of that page
#[utoipa::path(get, path = "/api/v1/docs/{file}", tag = "Operations", params(("file" = String, Path)),
    responses((status = OK)))]
async fn browser_file(Path(name): Path<String>) -> Result<impl IntoResponse> {
    // By default the page sends the document's address to a validator on the web.
    let config =
        utoipa_swagger_ui::Config::from("../openapi.json").validator_url("none").use_base_layout();
    let file = utoipa_swagger_ui::serve(&name, Arc::new(config)).map_err(Error::internal)?;
    let file = file.ok_or_else(|| Error::no_such("file"))?;
    Ok((
        [
            (header::CONTENT_TYPE, file.content_type),
            (header::CONTENT_SECURITY_POLICY, POLICY.into()),
        ],
        file.bytes,
    ))
}

/// The bearer token, the problem document that any operation can answer with, and the header
/// that every create takes.
pub(super) fn describe_what_all_share(document: &mut OpenApi) {
    let bearer = SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer));
    document.components.get_or_insert_default().add_security_scheme("token", bearer);
    let problem = ResponseBuilder::new()
        .description("What went wrong, as an RFC 9457 problem document")
        .content("application/problem+json", Content::new(Some(Ref::from_schema_name("Problem"))))
        .build();
    let retry_key = ParameterBuilder::new()
        .name(IDEMPOTENCY_KEY)
        .parameter_in(ParameterIn::Header)
        .description(Some("Any unique text. A retry with the same key makes nothing new."))
        .schema(Some(String::schema()))
        .build();
    for path in document.paths.paths.values_mut() {
        let methods =
            [&mut path.get, &mut path.put, &mut path.post, &mut path.patch, &mut path.delete];
        for operation in methods.into_iter().flatten() {
            operation.responses.responses.insert("default".into(), problem.clone().into());
            if operation.responses.responses.contains_key("201") {
                operation.parameters.get_or_insert_default().push(retry_key.clone().into());
            }
        }
    }
}
