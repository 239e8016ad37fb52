use std::time::Duration;

use axum::http::StatusCode;

use crate::foundations::store::StoreError;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a request was not carried out, in words meant for whoever sent it.
#[derive(Debug, Clone, thiserror::Error)]
#[error("{detail}")]
pub(crate) struct Error {
    status: StatusCode,
    detail: String,
    field: Option<String>,
    retry_after: Option<Duration>,
}

impl Error {
    pub(crate) fn new(status: StatusCode, detail: impl Into<String>) -> Self {
        Self { status, detail: detail.into(), field: None, retry_after: None }
    }

    pub(crate) fn invalid(field: &str, fault: impl std::fmt::Display) -> Self {
        Self::new(StatusCode::BAD_REQUEST, format!("{field}: {fault}")).in_field(field)
    }

    /// Refuses a track file, in its reader's words.
    pub(crate) fn bad_file(cause: impl ToString) -> Self {
        Self::invalid("body", cause.to_string())
    }

    pub(crate) fn unauthorised(detail: &str) -> Self {
        Self::new(StatusCode::UNAUTHORIZED, detail)
    }

    pub(crate) fn forbidden(detail: impl Into<String>) -> Self {
        Self::new(StatusCode::FORBIDDEN, detail)
    }

    pub(crate) fn banned(reason: &str) -> Self {
        Self::forbidden(format!("this account is banned: {reason}"))
    }

    /// This is also the answer for what exists but may not be seen, so that the two cannot be told apart.
    pub(crate) fn no_such(thing: &str) -> Self {
        Self::new(StatusCode::NOT_FOUND, format!("there is no such {thing}"))
    }

    pub(crate) fn conflict(detail: impl Into<String>) -> Self {
        Self::new(StatusCode::CONFLICT, detail)
    }

    pub(crate) fn unavailable(cause: &str) -> Self {
        Self::new(StatusCode::SERVICE_UNAVAILABLE, format!("{cause}; try again shortly"))
            .retry_after(Duration::from_secs(5))
    }

    /// Logs a fault of the relay's own. The sender learns only that there was one.
    pub(crate) fn internal(cause: impl std::fmt::Display) -> Self {
        tracing::error!(%cause, "internal error");
        Self::new(StatusCode::INTERNAL_SERVER_ERROR, "the relay failed; its log has the cause")
    }

    pub(crate) fn status(&self) -> StatusCode {
        self.status
    }

    pub(crate) fn field(&self) -> Option<&str> {
        self.field.as_deref()
    }

    /// How long the sender should wait before trying again.
    pub(crate) fn wait(&self) -> Option<Duration> {
        self.retry_after
    }

    pub(crate) fn in_field(self, field: &str) -> Self {
        Self { field: Some(field.into()), ..self }
    }

    pub(crate) fn retry_after(self, wait: Duration) -> Self {
        Self { retry_after: Some(wait), ..self }
    }
}

impl From<StoreError> for Error {
    fn from(cause: StoreError) -> Self {
        // The cause can name hosts and paths, so it goes to the log and not to the sender.
        tracing::error!(%cause, "the store failed");
        Self::unavailable("the store is not available")
    }
}
