//! Extractors whose refusals are problem documents that name the field at fault.

use std::time::Duration;

use abeam_nav::Bounds;
use abeam_protocol::limits;
use axum::body::Bytes;
use axum::extract::{FromRequest, FromRequestParts, Request};
use axum::http::request::Parts;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use futures_util::StreamExt;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use utoipa::IntoParams;

use super::supervise::Deadline;
use crate::foundations::checks;
use crate::foundations::error::{Error, Result};
use crate::foundations::paging::Paging;

/// A request's body, of at most `LIMIT` bytes.
#[derive(Debug)]
pub(super) struct Body<const LIMIT: usize = { limits::BODY_BYTES }>(pub Bytes);

impl<S: Sync, const LIMIT: usize> FromRequest<S> for Body<LIMIT> {
    type Rejection = Error;

    async fn from_request(request: Request, _: &S) -> Result<Self> {
        let too_large = || {
            let detail = format!("the body is larger than the limit of {} KiB", LIMIT >> 10);
            Error::new(StatusCode::PAYLOAD_TOO_LARGE, detail)
        };
        let kind = request.headers().get(header::CONTENT_TYPE);
        if kind.is_some_and(|kind| kind.as_bytes().starts_with(b"multipart/")) {
            let detail = "send the file itself as the body, as curl --data-binary does, not a form";
            return Err(Error::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, detail));
        }
        let deadline = request.extensions().get::<Deadline>().cloned();
        let started = tokio::time::Instant::now();
        let announced = request.headers().get(header::CONTENT_LENGTH);
        let announced =
            announced.and_then(|length| length.to_str().ok()?.parse().ok()).unwrap_or(0);
        let mut chunks = request.into_body().into_data_stream();
        let mut body = Vec::new();
        while body.len().max(announced) <= LIMIT {
            let allowed =
                Duration::from_secs_f64(body.len() as f64 / limits::LEAST_BYTES_A_SECOND as f64);
            let next =
                tokio::time::timeout_at(started + limits::BODY_TIME + allowed, chunks.next()).await;
            let slow =
                |_| Error::new(StatusCode::REQUEST_TIMEOUT, "the body is arriving too slowly");
            let Some(chunk) = next.map_err(slow)? else { return Ok(Self(body.into())) };
            body.extend_from_slice(&chunk.map_err(|error| Error::invalid("body", error))?);
            deadline.iter().for_each(Deadline::restart);
        }
        Err(too_large())
    }
}

/// JSON in or out. The content type of a request is not checked: `curl -d` sends the wrong one.
#[derive(Debug)]
pub(super) struct Json<T>(pub T);

impl<S: Sync, T: DeserializeOwned> FromRequest<S> for Json<T> {
    type Rejection = Error;

    async fn from_request(request: Request, state: &S) -> Result<Self> {
        parse_json(&<Body>::from_request(request, state).await?.0).map(Self)
    }
}

/// An empty body counts as an empty object.
pub(super) fn parse_json<T: DeserializeOwned>(bytes: &[u8]) -> Result<T> {
    let mut reader =
        serde_json::Deserializer::from_slice(if bytes.is_empty() { b"{}" } else { bytes });
    let value =
        serde_path_to_error::deserialize(&mut reader).map_err(|error| blame("body", &error))?;
    reader.end().map_err(|error| Error::invalid("body", error))?;
    Ok(value)
}

/// `whole` with the fields of `patch` in place of its own. Null clears a field.
pub(super) fn merged<T: Serialize + DeserializeOwned>(
    whole: &T,
    patch: Map<String, Value>,
) -> Result<T> {
    let whole = serde_json::to_value(whole).and_then(serde_json::from_value);
    let mut fields: Map<String, Value> = whole.map_err(Error::internal)?;
    fields.extend(patch);
    fields.retain(|_, value| !value.is_null());
    serde_path_to_error::deserialize(Value::Object(fields)).map_err(|error| blame("body", &error))
}

impl<T: Serialize> IntoResponse for Json<T> {
    fn into_response(self) -> Response {
        axum::Json(self.0).into_response()
    }
}

#[derive(Debug)]
pub(super) struct Query<T>(pub T);

impl<S: Sync, T: DeserializeOwned> FromRequestParts<S> for Query<T> {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self> {
        let pairs = form_urlencoded::parse(parts.uri.query().unwrap_or_default().as_bytes());
        let value = serde_path_to_error::deserialize(serde_urlencoded::Deserializer::new(pairs));
        value.map(Self).map_err(|error| blame("query", &error))
    }
}

#[derive(Debug)]
pub(super) struct Path<T>(pub T);

impl<S: Send + Sync, T: DeserializeOwned + Send> FromRequestParts<S> for Path<T> {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Result<Self> {
        let path = axum::extract::Path::from_request_parts(parts, state).await;
        path.map(|path| Self(path.0)).map_err(|_| Error::no_such("id"))
    }
}

/// Finds the field that a parse error is about, or failing that blames the `whole`.
fn blame<E: std::fmt::Display>(whole: &str, error: &serde_path_to_error::Error<E>) -> Error {
    let message = error.inner().to_string();
    let missing = message.strip_prefix("missing field `").and_then(|rest| rest.split('`').next());
    let path = error.path().to_string();
    match (path.as_str(), missing) {
        (".", Some(field)) => Error::invalid(field, "is required"),
        (_, Some(field)) => Error::invalid(&format!("{path}.{field}"), "is required"),
        ("." | "?", None) => Error::invalid(whole, message),
        (_, None) => Error::invalid(&path, message),
    }
}

/// Checks a `limit` parameter, which defaults to the `most` allowed.
pub(super) fn page_size(limit: Option<usize>, most: usize) -> Result<usize> {
    checks::within("limit", limit.unwrap_or(most), 1..=most)
}

pub(super) fn parse_bbox(text: &str) -> Result<Bounds> {
    text.parse().map_err(|error| Error::invalid("bbox", error))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct PageQuery {
    /// The most on a page. The default is also the limit: 500.
    limit: Option<usize>,
    /// Where the page starts. Follow `next` and do not make this up.
    after: Option<String>,
}

impl<S: Sync> FromRequestParts<S> for Paging {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Result<Self> {
        let Query(PageQuery { limit, after }) = Query::from_request_parts(parts, state).await?;
        let pairs = parts.uri.query().unwrap_or_default().split('&');
        let kept = pairs.filter(|pair| !pair.is_empty() && !pair.starts_with("after="));
        let base = kept.fold(format!("{}?", parts.uri.path()), |base, pair| base + pair + "&");
        Ok(Self { limit: page_size(limit, limits::PAGE_ITEMS)?, after, base })
    }
}
