use std::sync::Arc;

use abeam_protocol::api::{Credentials, PasswordChange, Proof, Settings, User};
use axum::http::HeaderMap;
use axum::response::Response;
use utoipa_axum::routes;

use super::callers::{Address, idempotency_key};
use super::extract::Json;
use super::replies::{Created, Done, attachment};
use super::{Routes, State};
use crate::accounts::Session;
use crate::attempts::Maker;
use crate::error::Result;

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(read_settings))
        .routes(routes!(register))
        .routes(routes!(me, delete_account))
        .routes(routes!(change_password))
        .routes(routes!(export))
}

/// Find out who may register
#[utoipa::path(get, path = "/api/v1/settings", tag = "Account", responses((status = OK, body = Settings)))]
async fn read_settings(app: State) -> Result<Json<Settings>> {
    Ok(Json(Settings::new(app.registration().await?)))
}

/// Register
#[utoipa::path(post, path = "/api/v1/users", tag = "Account", request_body = Credentials,
    responses((status = CREATED, body = User)))]
async fn register(
    app: State,
    Address(from): Address,
    headers: HeaderMap,
    Json(new): Json<Credentials>,
) -> Result<Created<User>> {
    app.throttles.registration(from)?;
    let attempt = app
        .attempt(Maker::Newcomer(&new.username), idempotency_key(&headers).as_deref(), &[])
        .await?;
    Ok(Created(app.register(attempt, new).await?.body()))
}

/// Read your account
#[utoipa::path(get, path = "/api/v1/me", tag = "Account", security(("token" = [])),
    responses((status = OK, body = User)))]
async fn me(app: State, session: Session) -> Result<Json<User>> {
    Ok(Json(app.users.get(session.user)?.body()))
}

/// Delete your account, with your boats, tracks, routes, buoys and photos
#[utoipa::path(delete, path = "/api/v1/me", tag = "Account", security(("token" = [])),
    request_body = Proof, responses((status = NO_CONTENT)))]
async fn delete_account(
    app: State,
    session: Session,
    Address(from): Address,
    Json(proof): Json<Proof>,
) -> Result<Done> {
    app.throttles.login(from, &app.users.name_of(session.user))?;
    app.delete_account(session.user, proof.password).await.map(Done)
}

/// Change your password, which ends your other sessions
#[utoipa::path(put, path = "/api/v1/me/password", tag = "Account", security(("token" = [])),
    request_body = PasswordChange, responses((status = NO_CONTENT)))]
async fn change_password(
    app: State,
    session: Session,
    Address(from): Address,
    Json(change): Json<PasswordChange>,
) -> Result<Done> {
    app.throttles.login(from, &app.users.name_of(session.user))?;
    app.change_password(&session, change).await.map(Done)
}

/// Download all of your data
#[utoipa::path(get, path = "/api/v1/me/export", tag = "Account", security(("token" = [])),
    responses((status = OK, description = "account.json, tracks as GPX, and photos", content_type = "application/zip")))]
async fn export(app: State, session: Session) -> Result<Response> {
    let name = format!("abeam-{}", app.users.name_of(session.user));
    Ok(attachment(&name, "zip", "application/zip", Arc::clone(&app).export(session).await?))
}
