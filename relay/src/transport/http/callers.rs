//! Extractors for who is asking. What a handler takes says who may call it.

use std::net::{IpAddr, SocketAddr};
use std::sync::Arc;

use abeam_protocol::Secret;
use abeam_protocol::api::{IDEMPOTENCY_KEY, Role};
use axum::extract::{ConnectInfo, FromRequest, FromRequestParts, Request};
use axum::http::request::Parts;
use axum::http::{HeaderMap, header};
use serde::de::DeserializeOwned;

use super::extract::{Body, parse_json};
use crate::domains::accounts::{Session, User};
use crate::foundations::access::Requester;
use crate::foundations::error::{Error, Result};
use crate::foundations::idempotency::{Creator, IdempotentRequest};
use crate::transport::state::RelayState;
use crate::use_cases::authenticate;

pub(super) fn bearer_token(headers: &HeaderMap) -> Result<Option<Secret>> {
    let Some(value) = headers.get(header::AUTHORIZATION) else { return Ok(None) };
    match value.to_str().ok().and_then(|value| value.split_once(' ')) {
        Some((scheme, token)) if scheme.eq_ignore_ascii_case("bearer") => {
            Ok(Some(token.trim().into()))
        }
        _ => Err(Error::unauthorised("the Authorization header must be: Bearer TOKEN")),
    }
}

fn required_token(headers: &HeaderMap) -> Result<Secret> {
    let missing = || Error::unauthorised("log in, and send the header Authorization: Bearer TOKEN");
    bearer_token(headers)?.ok_or_else(missing)
}

pub(super) fn idempotency_key(headers: &HeaderMap) -> Option<String> {
    headers.get(IDEMPOTENCY_KEY).map(|key| String::from_utf8_lossy(key.as_bytes()).into_owned())
}

/// Requires a login, and counts a write against the user's allowance.
impl FromRequestParts<Arc<RelayState>> for Session {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, app: &Arc<RelayState>) -> Result<Self> {
        let session = authenticate::session(app, &required_token(&parts.headers)?)?;
        if !parts.method.is_safe() {
            app.throttles.write(session.user)?;
        }
        Ok(session)
    }
}

/// Serves anyone. A wrong token is still an error, so that an expired login does not look like an
/// empty sea.
impl FromRequestParts<Arc<RelayState>> for Requester {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, app: &Arc<RelayState>) -> Result<Self> {
        let token = bearer_token(&parts.headers)?;
        let access = token.map(|token| authenticate::session_or_link(app, &token)).transpose()?;
        Ok(access.map(|access| access.requester).unwrap_or_default())
    }
}

#[derive(Debug)]
pub(super) struct Staff<const ADMIN: bool>(pub Arc<User>);

/// A moderator or an admin.
pub(super) type Moderator = Staff<false>;
pub(super) type Admin = Staff<true>;

impl<const ADMIN: bool> FromRequestParts<Arc<RelayState>> for Staff<ADMIN> {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, app: &Arc<RelayState>) -> Result<Self> {
        let user = app.accounts.get(Session::from_request_parts(parts, app).await?.user)?;
        let needed = if ADMIN { Role::Admin } else { Role::Moderator };
        let refusal = || Error::forbidden(format!("that needs the role {needed}"));
        (user.role >= needed).then_some(Self(user)).ok_or_else(refusal)
    }
}

/// The client's address.
#[derive(Debug)]
pub(super) struct ClientIp(pub IpAddr);

impl FromRequestParts<Arc<RelayState>> for ClientIp {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, app: &Arc<RelayState>) -> Result<Self> {
        let from_proxy = || {
            // A client can send the header too. Only the last entry is the proxy's own.
            let values = parts.headers.get_all(app.config.client_ip_header.as_ref()?);
            let last = values.iter().next_back()?.to_str().ok()?.rsplit(',').next()?.trim();
            last.parse().ok().or(last.parse().ok().map(|with_port: SocketAddr| with_port.ip()))
        };
        let peer = parts.extensions.get::<ConnectInfo<SocketAddr>>().map(|peer| peer.ip());
        from_proxy().or(peer).map(Self).ok_or_else(|| Error::internal("a request has no address"))
    }
}

/// A user's request to make something, which may be a retry.
#[derive(Debug)]
pub(super) struct CreateRequest {
    token: Secret,
    key: Option<String>,
    path: String,
}

impl<S: Sync> FromRequestParts<S> for CreateRequest {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self> {
        let token = required_token(&parts.headers)?;
        let key = idempotency_key(&parts.headers);
        Ok(Self { token, key, path: parts.uri.path().into() })
    }
}

impl CreateRequest {
    /// Finds the id and the secret of what is to be made, which are the same in a retry.
    pub(super) async fn identify(self, app: &RelayState, body: &[u8]) -> Result<IdempotentRequest> {
        let creator = Creator::User(authenticate::session(app, &self.token)?.user, &self.token);
        IdempotentRequest::begin(
            &app.records,
            creator,
            self.key.as_deref(),
            &[self.path.as_bytes(), body],
        )
        .await
    }
}

/// [`CreateRequest`] with a JSON body.
#[derive(Debug)]
pub(super) struct Create<T, const LIMIT: usize = { abeam_protocol::limits::BODY_BYTES }>(
    pub IdempotentRequest,
    pub T,
);

impl<T: DeserializeOwned + Send, const LIMIT: usize> FromRequest<Arc<RelayState>>
    for Create<T, LIMIT>
{
    type Rejection = Error;

    async fn from_request(request: Request, app: &Arc<RelayState>) -> Result<Self> {
        let (mut parts, body) = request.into_parts();
        let create = CreateRequest::from_request_parts(&mut parts, app).await?;
        let Body(bytes) =
            Body::<LIMIT>::from_request(Request::from_parts(parts, body), app).await?;
        let new = parse_json(&bytes)?;
        Ok(Self(create.identify(app, &bytes).await?, new))
    }
}
