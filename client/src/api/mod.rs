//! Typed calls to the HTTP API, one file for each resource.

mod accounts;
mod alerts;
mod boats;
mod buoys;
mod moderation;
mod privacy;
mod regattas;
mod routes;
mod surroundings;
mod trips;

use std::error::Error as _;
use std::time::Duration;

use abeam_protocol::Secret;
use abeam_protocol::api::{IDEMPOTENCY_KEY, Problem};
use reqwest::{Method, RequestBuilder, Response};
use serde::de::DeserializeOwned;

pub use self::buoys::BuoyQuery;
pub use self::moderation::BuoySelection;
pub use self::trips::TripQuery;
use crate::{RelayUrl, platform};

/// How long a call may take. It is longer than the relay's own limit, so that the relay's
/// explanation arrives.
const TIMEOUT: Duration = Duration::from_secs(30);
/// How long a photo or an export may take over a poor link.
const TRANSFER_TIMEOUT: Duration = Duration::from_secs(1800);
/// The waits before a create is tried again.
const RETRIES: [Duration; 2] = [Duration::from_millis(500), Duration::from_secs(2)];

/// Why a call to the API failed.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ApiError {
    /// The relay answered with an error.
    #[error("{}", .0.detail)]
    Refused(Problem),
    /// No answer came. The text gives the cause.
    #[error("cannot reach the relay: {0}")]
    Unreachable(String),
    /// An answer came that is not what an Abeam relay sends. The text says how.
    #[error("the reply is not an Abeam relay's: {0}")]
    Unexpected(String),
}

impl ApiError {
    /// The HTTP status of a refusal.
    pub fn status(&self) -> Option<u16> {
        match self {
            Self::Refused(problem) => Some(problem.status),
            _ => None,
        }
    }
}

impl From<reqwest::Error> for ApiError {
    fn from(error: reqwest::Error) -> Self {
        let error = error.without_url();
        let root = std::iter::successors(error.source(), |&cause| cause.source()).last();
        let cause = root.map_or_else(|| error.to_string(), ToString::to_string);
        if error.is_decode() { Self::Unexpected(cause) } else { Self::Unreachable(cause) }
    }
}

type Result<T> = std::result::Result<T, ApiError>;

/// A relay's API, as one user or as nobody. Clones share their connections.
#[derive(Debug, Clone)]
pub struct Api {
    http: reqwest::Client,
    /// The relay that this client calls.
    relay: RelayUrl,
    /// The token that this client sends, if it has one.
    token: Option<Secret>,
}

impl Api {
    /// Makes a client that is not logged in. It connects only when a call is made.
    pub fn new(relay: RelayUrl) -> Result<Self> {
        let http = reqwest::Client::builder();
        // The relay closes a connection that has idled for 30 s: let go of it first.
        #[cfg(not(target_arch = "wasm32"))]
        let http = http.pool_idle_timeout(Duration::from_secs(20));
        Ok(Self { http: http.build()?, relay, token: None })
    }

    /// The same client with a session's or a share link's token, or with `None` as nobody.
    pub fn with_token(&self, token: impl Into<Option<Secret>>) -> Self {
        Self { token: token.into(), ..self.clone() }
    }

    /// The relay that this client calls.
    pub fn relay(&self) -> &RelayUrl {
        &self.relay
    }

    /// The token that this client sends, if it has one.
    pub fn token(&self) -> Option<&Secret> {
        self.token.as_ref()
    }

    /// Fetches the page that another page names as its `next`.
    pub async fn next_page<Page: DeserializeOwned>(&self, next: &str) -> Result<Page> {
        self.get(on_this_relay(next)?).await
    }

    /// Fetches a file that a reply names by its path, such as a photo.
    pub async fn download(&self, path: &str) -> Result<Vec<u8>> {
        let request = self.request(Method::GET, on_this_relay(path)?).timeout(TRANSFER_TIMEOUT);
        Ok(send(request).await?.bytes().await?.into())
    }

    async fn get<T: DeserializeOwned>(&self, path: &str) -> Result<T> {
        json(self.request(Method::GET, path)).await
    }

    async fn delete(&self, path: &str) -> Result<()> {
        done(self.request(Method::DELETE, path)).await
    }

    fn request(&self, method: Method, path: &str) -> RequestBuilder {
        let request = self.http.request(method, self.relay.join(path)).timeout(TIMEOUT);
        match &self.token {
            Some(token) => request.bearer_auth(token.expose()),
            None => request,
        }
    }
}

async fn send(request: RequestBuilder) -> Result<Response> {
    let response = request.send().await?;
    let status = response.status();
    if status.is_success() {
        return Ok(response);
    }
    let unexpected = |_| ApiError::Unexpected(format!("it is HTTP {status}"));
    Err(response.json().await.map_or_else(unexpected, ApiError::Refused))
}

async fn json<T: DeserializeOwned>(request: RequestBuilder) -> Result<T> {
    Ok(send(request).await?.json().await?)
}

/// Tries again if the answer is lost or the relay is unwell. The key keeps that from making two.
async fn create<T: DeserializeOwned>(request: RequestBuilder) -> Result<T> {
    let request = request.header(IDEMPOTENCY_KEY, format!("{:032x}", fastrand::u128(..)));
    for wait in RETRIES {
        let Some(attempt) = request.try_clone() else { break };
        match json(attempt).await {
            Err(ApiError::Unreachable(_) | ApiError::Refused(Problem { status: 503, .. })) => {}
            outcome => return outcome,
        }
        platform::sleep(wait).await;
    }
    json(request).await
}

/// A token is never sent anywhere else.
fn on_this_relay(path: &str) -> Result<&str> {
    let elsewhere = || ApiError::Unexpected("a path is not on this relay".into());
    Some(path).filter(|path| path.starts_with('/')).ok_or_else(elsewhere)
}

async fn done(request: RequestBuilder) -> Result<()> {
    send(request).await.map(drop)
}

/// Makes text safe as one segment of a path, or one value of a query.
fn escaped(text: &str) -> String {
    url::form_urlencoded::byte_serialize(text.as_bytes()).collect::<String>().replace('+', "%20")
}

fn query(parameters: &impl serde::Serialize) -> Result<String> {
    serde_urlencoded::to_string(parameters).map_err(|error| ApiError::Unexpected(error.to_string()))
}
