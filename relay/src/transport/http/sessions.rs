use abeam_protocol::SessionId;
use abeam_protocol::api::{Credentials, Login, Sessions};
use utoipa_axum::routes;

use super::callers::ClientIp;
use super::extract::{Json, Path};
use super::replies::Done;
use super::{ApiRouter, State};
use crate::domains::accounts::Session;
use crate::foundations::error::{Error, Result};

pub(super) fn routes() -> ApiRouter {
    ApiRouter::new()
        .routes(routes!(log_in, list_sessions, log_out_everywhere))
        .routes(routes!(log_out))
        .routes(routes!(revoke_session))
}

/// Log in
#[utoipa::path(post, path = "/api/v1/sessions", tag = "Sessions", request_body = Credentials,
    responses((status = OK, body = Login)))]
async fn log_in(
    app: State,
    ClientIp(from): ClientIp,
    Json(credentials): Json<Credentials>,
) -> Result<Json<Login>> {
    app.throttles.login(from, &credentials.username)?;
    Ok(Json(app.accounts.log_in(credentials).await?))
}

/// List your sessions, newest first
#[utoipa::path(get, path = "/api/v1/sessions", tag = "Sessions", security(("token" = [])),
    responses((status = OK, body = Sessions)))]
async fn list_sessions(app: State, current: Session) -> Result<Json<Sessions>> {
    let sessions = app.accounts.sessions_of(current.user).await?;
    Ok(Json(Sessions::new(sessions.iter().map(|session| session.body(&current)).collect())))
}

/// Log out everywhere
#[utoipa::path(delete, path = "/api/v1/sessions", tag = "Sessions", security(("token" = [])),
    responses((status = NO_CONTENT)))]
async fn log_out_everywhere(app: State, session: Session) -> Result<Done> {
    app.accounts.log_out_everywhere(session.user).await.map(Done)
}

/// Log out
#[utoipa::path(delete, path = "/api/v1/sessions/current", tag = "Sessions",
    security(("token" = [])), responses((status = NO_CONTENT)))]
async fn log_out(app: State, session: Session) -> Result<Done> {
    app.accounts.log_out(&session).await.map(Done)
}

/// End one of your sessions
#[utoipa::path(delete, path = "/api/v1/sessions/{id}", tag = "Sessions", security(("token" = [])),
    params(("id" = SessionId, Path)), responses((status = NO_CONTENT)))]
async fn revoke_session(app: State, current: Session, Path(id): Path<SessionId>) -> Result<Done> {
    let sessions = app.accounts.sessions_of(current.user).await?;
    let session = sessions.iter().find(|session| session.id == id);
    app.accounts.log_out(session.ok_or_else(|| Error::no_such("session"))?).await.map(Done)
}
