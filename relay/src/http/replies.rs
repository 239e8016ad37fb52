//! Replies other than plain JSON.

use axum::body::Body;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde::Serialize;

use crate::error::{Error, Result};

pub const GPX: &str = "application/gpx+xml";

/// 201, with what was made.
#[derive(Debug)]
pub struct Created<T>(pub T);

impl<T: Serialize> IntoResponse for Created<T> {
    fn into_response(self) -> Response {
        (StatusCode::CREATED, axum::Json(self.0)).into_response()
    }
}

/// 204.
#[derive(Debug)]
pub struct Done(pub ());

impl IntoResponse for Done {
    fn into_response(self) -> Response {
        StatusCode::NO_CONTENT.into_response()
    }
}

/// A file to save. Of its name, which users choose, only what is safe in a header is kept.
pub fn attachment(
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
pub fn table<T: Serialize>(
    name: &str,
    format: &str,
    it: &T,
    csv: fn(&T) -> String,
) -> Result<Response> {
    match format {
        "csv" => Ok(attachment(name, format, "text/csv; charset=utf-8", csv(it))),
        "json" => {
            let json = serde_json::to_vec_pretty(it).map_err(Error::internal)?;
            Ok(attachment(name, format, "application/json", json))
        }
        _ => Err(Error::invalid("format", "expected csv or json")),
    }
}
