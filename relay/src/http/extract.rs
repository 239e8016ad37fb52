//! Extractors whose refusals are problem documents that name the field at fault.

use std::sync::Arc;
use std::time::Duration;

use abeam_protocol::{Secret, limits};
use axum::body::Bytes;
use axum::extract::{FromRequest, FromRequestParts, Request};
use axum::http::request::Parts;
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{IntoResponse, Response};
use futures_util::StreamExt;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::access::Onlooker;
use crate::accounts::Session;
use crate::app::App;
use crate::error::{Error, Result};

/// Less than a request's whole time, so that a slow sender is told that the fault is its own.
const BODY_TIME: Duration = Duration::from_secs(10);

pub fn bearer_token(headers: &HeaderMap) -> Result<Option<Secret>> {
    let Some(value) = headers.get(header::AUTHORIZATION) else { return Ok(None) };
    match value.to_str().ok().and_then(|value| value.split_once(' ')) {
        Some((scheme, token)) if scheme.eq_ignore_ascii_case("bearer") => {
            Ok(Some(token.trim().into()))
        }
        _ => Err(Error::unauthorised("the Authorization header must be: Bearer TOKEN")),
    }
}

/// A handler that takes a session requires a login.
impl FromRequestParts<Arc<App>> for Session {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, app: &Arc<App>) -> Result<Self> {
        let missing =
            || Error::unauthorised("log in, and send the header Authorization: Bearer TOKEN");
        app.sessions.authenticate(&bearer_token(&parts.headers)?.ok_or_else(missing)?)
    }
}

/// A handler that takes an onlooker serves anyone. A wrong token is still an error, so that an
/// expired login does not look like an empty sea.
impl FromRequestParts<Arc<App>> for Onlooker {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, app: &Arc<App>) -> Result<Self> {
        let session = bearer_token(&parts.headers)?.map(|token| app.sessions.authenticate(&token));
        Ok(Self { user: session.transpose()?.map(|session| session.user) })
    }
}

/// A request's body, of at most `LIMIT` bytes.
#[derive(Debug)]
pub struct Body<const LIMIT: usize = { limits::BODY_BYTES }>(pub Bytes);

impl<S: Sync, const LIMIT: usize> FromRequest<S> for Body<LIMIT> {
    type Rejection = Error;

    async fn from_request(request: Request, _: &S) -> Result<Self> {
        let too_large = || {
            let detail = format!("the body is larger than the limit of {} KiB", LIMIT >> 10);
            Error::new(StatusCode::PAYLOAD_TOO_LARGE, detail)
        };
        let mut chunks = request.into_body().into_data_stream();
        let read = async {
            let mut body = Vec::new();
            while let Some(chunk) = chunks.next().await {
                body.extend_from_slice(&chunk.map_err(|error| Error::invalid("body", error))?);
                if body.len() > LIMIT {
                    return Err(too_large());
                }
            }
            Ok(Self(body.into()))
        };
        let slow = |_| Error::new(StatusCode::REQUEST_TIMEOUT, "the body did not arrive in time");
        let outcome = tokio::time::timeout(BODY_TIME, read).await.map_err(slow)?;
        if outcome.is_err() {
            // Closing on a sender in mid-flow resets the connection before it reads the refusal.
            tokio::spawn(tokio::time::timeout(Duration::from_secs(2), chunks.count()));
        }
        outcome
    }
}

/// JSON in or out. The content type of a request is not checked: `curl -d` sends the wrong one.
#[derive(Debug)]
pub struct Json<T>(pub T);

impl<S: Sync, T: DeserializeOwned> FromRequest<S> for Json<T> {
    type Rejection = Error;

    async fn from_request(request: Request, state: &S) -> Result<Self> {
        let Body(bytes) = <Body>::from_request(request, state).await?;
        let mut reader = serde_json::Deserializer::from_slice(&bytes);
        let value = serde_path_to_error::deserialize(&mut reader).map_err(|e| blame("body", &e))?;
        reader.end().map_err(|error| Error::invalid("body", error))?;
        Ok(Self(value))
    }
}

impl<T: Serialize> IntoResponse for Json<T> {
    fn into_response(self) -> Response {
        axum::Json(self.0).into_response()
    }
}

#[derive(Debug)]
pub struct Query<T>(pub T);

impl<S: Sync, T: DeserializeOwned> FromRequestParts<S> for Query<T> {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self> {
        let pairs = form_urlencoded::parse(parts.uri.query().unwrap_or_default().as_bytes());
        let value = serde_path_to_error::deserialize(serde_urlencoded::Deserializer::new(pairs));
        value.map(Self).map_err(|error| blame("query", &error))
    }
}

#[derive(Debug)]
pub struct Path<T>(pub T);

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
pub fn page_size(limit: Option<usize>, most: usize) -> Result<usize> {
    let size = Some(limit.unwrap_or(most)).filter(|size| (1..=most).contains(size));
    size.ok_or_else(|| Error::invalid("limit", format!("must be from 1 to {most}")))
}
