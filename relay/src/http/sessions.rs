use abeam_protocol::SessionId;
use abeam_protocol::api::{self, Credentials, Login, Sessions};
use axum::http::StatusCode;
use utoipa_axum::routes;

use super::extract::{Json, Path};
use super::{Routes, State};
use crate::accounts::Session;
use crate::error::{Error, Result};

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(log_in, list_sessions, log_out_everywhere))
        .routes(routes!(log_out))
        .routes(routes!(revoke_session))
}

/// Log in
#[utoipa::path(post, path = "/api/v1/sessions", tag = "Sessions", request_body = Credentials,
    responses((status = OK, body = Login)))]
async fn log_in(app: State, Json(credentials): Json<Credentials>) -> Result<Json<Login>> {
    Ok(Json(app.log_in(credentials).await?))
}

/// List your sessions, newest first
#[utoipa::path(get, path = "/api/v1/sessions", tag = "Sessions", security(("token" = [])),
    responses((status = OK, body = Sessions)))]
async fn list_sessions(app: State, current: Session) -> Result<Json<Sessions>> {
    let body = |it: Session| api::Session::new(it.id, it.created, it.expires, it.id == current.id);
    Ok(Json(Sessions::new(app.sessions_of(current.user).await?.into_iter().map(body).collect())))
}

/// Log out everywhere
#[utoipa::path(delete, path = "/api/v1/sessions", tag = "Sessions", security(("token" = [])),
    responses((status = NO_CONTENT)))]
async fn log_out_everywhere(app: State, session: Session) -> Result<StatusCode> {
    app.revoke_all(session.user).await?;
    Ok(StatusCode::NO_CONTENT)
}

/// Log out
#[utoipa::path(delete, path = "/api/v1/sessions/current", tag = "Sessions",
    security(("token" = [])), responses((status = NO_CONTENT)))]
async fn log_out(app: State, session: Session) -> Result<StatusCode> {
    app.revoke(&session).await?;
    Ok(StatusCode::NO_CONTENT)
}

/// End one of your sessions
#[utoipa::path(delete, path = "/api/v1/sessions/{id}", tag = "Sessions", security(("token" = [])),
    params(("id" = SessionId, Path)), responses((status = NO_CONTENT)))]
async fn revoke_session(
    app: State,
    current: Session,
    Path(id): Path<SessionId>,
) -> Result<StatusCode> {
    let sessions = app.sessions_of(current.user).await?;
    let session = sessions.iter().find(|session| session.id == id);
    app.revoke(session.ok_or_else(|| Error::no_such("session"))?).await?;
    Ok(StatusCode::NO_CONTENT)
}
