//! Replies other than plain JSON.

use abeam_protocol::api::Problem;
use axum::body::Body;
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde::Serialize;

use crate::foundations::error::{Error, Result};

pub(super) const GPX: &str = "application/gpx+xml";

/// The reply 201, with what was made.
#[derive(Debug)]
pub(super) struct Created<T>(pub T);

impl<T: Serialize> IntoResponse for Created<T> {
    fn into_response(self) -> Response {
        (StatusCode::CREATED, axum::Json(self.0)).into_response()
    }
}

/// The reply 204, which has no body.
#[derive(Debug)]
pub(super) struct Done(pub ());

impl IntoResponse for Done {
    fn into_response(self) -> Response {
        StatusCode::NO_CONTENT.into_response()
    }
}

/// A file to save. Of its name, which users choose, only what is safe in a header is kept.
pub(super) fn attachment(
    name: &str,
    extension: &str,
    content_type: &'static str,
    body: impl Into<Body>,
) -> Response {
    let name = name.replace(|c: char| !c.is_ascii_alphanumeric(), "-");
    let disposition = format!("attachment; filename=\"{name}.{extension}\"");
    (
        [(header::CONTENT_TYPE, content_type), (header::CONTENT_DISPOSITION, &disposition)],
        body.into(),
    )
        .into_response()
}

/// Something that can be saved as `json`, or as `csv`.
pub(super) fn table<T: Serialize>(
    name: &str,
    format: &str,
    value: &T,
    csv: fn(&T) -> String,
) -> Result<Response> {
    match format {
        "csv" => Ok(attachment(name, format, "text/csv; charset=utf-8", csv(value))),
        "json" => {
            let json = serde_json::to_vec_pretty(value).map_err(Error::internal)?;
            Ok(attachment(name, format, "application/json", json))
        }
        _ => Err(Error::invalid("format", "expected csv or json")),
    }
}

impl IntoResponse for Error {
    fn into_response(self) -> Response {
        let title = self.status().canonical_reason().unwrap_or_default();
        let mut problem = Problem::new(self.status().as_u16(), title, self.to_string());
        problem.field = self.field().map(Into::into);
        let content_type = [(header::CONTENT_TYPE, "application/problem+json")];
        let mut response = (self.status(), content_type, axum::Json(problem)).into_response();
        let headers = response.headers_mut();
        if let Some(wait) = self.wait() {
            headers.insert(header::RETRY_AFTER, (wait.as_secs_f64().ceil().max(1.0) as u64).into());
        }
        if self.status() == StatusCode::UNAUTHORIZED {
            headers.insert(header::WWW_AUTHENTICATE, HeaderValue::from_static("Bearer"));
        }
        response
    }
}
