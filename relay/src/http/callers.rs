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
use crate::access::Onlooker;
use crate::accounts::{Session, User};
use crate::app::App;
use crate::attempts::{Attempt, Maker};
use crate::error::{Error, Result};

pub fn bearer_token(headers: &HeaderMap) -> Result<Option<Secret>> {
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

pub fn idempotency_key(headers: &HeaderMap) -> Option<String> {
    headers.get(IDEMPOTENCY_KEY).map(|key| String::from_utf8_lossy(key.as_bytes()).into_owned())
}

/// Requires a login, and counts a write against the user's allowance.
impl FromRequestParts<Arc<App>> for Session {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, app: &Arc<App>) -> Result<Self> {
        let session = app.session(&required_token(&parts.headers)?)?;
        if !parts.method.is_safe() {
            app.throttles.write(session.user)?;
        }
        Ok(session)
    }
}

/// Serves anyone. A wrong token is still an error, so that an expired login does not look like an
/// empty sea.
impl FromRequestParts<Arc<App>> for Onlooker {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, app: &Arc<App>) -> Result<Self> {
        let pass = bearer_token(&parts.headers)?.map(|token| app.pass(&token)).transpose()?;
        Ok(pass.map(|pass| pass.onlooker).unwrap_or_default())
    }
}

#[derive(Debug)]
pub struct Staff<const ADMIN: bool>(pub Arc<User>);

/// A moderator or an admin.
pub type Moderator = Staff<false>;
pub type Admin = Staff<true>;

impl<const ADMIN: bool> FromRequestParts<Arc<App>> for Staff<ADMIN> {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, app: &Arc<App>) -> Result<Self> {
        let user = app.users.get(Session::from_request_parts(parts, app).await?.user)?;
        let needed = if ADMIN { Role::Admin } else { Role::Moderator };
        let refusal = || Error::forbidden(format!("that needs the role {needed}"));
        (user.role >= needed).then_some(Self(user)).ok_or_else(refusal)
    }
}

/// The client's address.
#[derive(Debug)]
pub struct Address(pub IpAddr);

impl FromRequestParts<Arc<App>> for Address {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, app: &Arc<App>) -> Result<Self> {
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
pub struct Making {
    token: Secret,
    key: Option<String>,
    path: String,
}

impl<S: Sync> FromRequestParts<S> for Making {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self> {
        let (token, key) = (required_token(&parts.headers)?, idempotency_key(&parts.headers));
        Ok(Self { token, key, path: parts.uri.path().into() })
    }
}

impl Making {
    pub async fn attempt(self, app: &App, body: &[u8]) -> Result<Attempt> {
        let maker = Maker::User(app.session(&self.token)?.user, &self.token);
        app.attempt(maker, self.key.as_deref(), &[self.path.as_bytes(), body]).await
    }
}

/// [`Making`] with a JSON body.
#[derive(Debug)]
pub struct Create<T, const LIMIT: usize = { abeam_protocol::limits::BODY_BYTES }>(
    pub Attempt,
    pub T,
);

impl<T: DeserializeOwned + Send, const LIMIT: usize> FromRequest<Arc<App>> for Create<T, LIMIT> {
    type Rejection = Error;

    async fn from_request(request: Request, app: &Arc<App>) -> Result<Self> {
        let (mut parts, body) = request.into_parts();
        let making = Making::from_request_parts(&mut parts, app).await?;
        let Body(bytes) =
            Body::<LIMIT>::from_request(Request::from_parts(parts, body), app).await?;
        let new = parse_json(&bytes)?;
        Ok(Self(making.attempt(app, &bytes).await?, new))
    }
}
