use abeam_protocol::UserId;
use abeam_protocol::api::{Credentials, PasswordChange, PasswordConfirmation, Settings, User};
use axum::http::HeaderMap;
use axum::response::Response;
use utoipa_axum::routes;

use super::callers::{ClientIp, idempotency_key};
use super::extract::Json;
use super::replies::{Created, Done, attachment};
use super::{ApiRouter, State};
use crate::domains::accounts::Session;
use crate::foundations::clock;
use crate::foundations::error::Result;
use crate::foundations::idempotency::{Creator, IdempotentRequest};
use crate::use_cases::export_account;

pub(super) fn routes() -> ApiRouter {
    ApiRouter::new()
        .routes(routes!(read_settings))
        .routes(routes!(register))
        .routes(routes!(me, delete_account))
        .routes(routes!(change_password))
        .routes(routes!(export))
}

/// Find out who may register
#[utoipa::path(get, path = "/api/v1/settings", tag = "Account", responses((status = OK, body = Settings)))]
async fn read_settings(app: State) -> Result<Json<Settings>> {
    Ok(Json(Settings::new(app.accounts.registration().await?)))
}

/// Register
#[utoipa::path(post, path = "/api/v1/users", tag = "Account", request_body = Credentials,
    responses((status = CREATED, body = User)))]
async fn register(
    app: State,
    ClientIp(from): ClientIp,
    headers: HeaderMap,
    Json(new): Json<Credentials>,
) -> Result<Created<User>> {
    app.throttles.registration(from)?;
    let key = idempotency_key(&headers);
    let creator = Creator::Registering(&new.username);
    let request = IdempotentRequest::begin(&app.records, creator, key.as_deref(), &[]).await?;
    Ok(Created(app.accounts.register(UserId(request.id), new).await?.body()))
}

/// Read your account
#[utoipa::path(get, path = "/api/v1/me", tag = "Account", security(("token" = [])),
    responses((status = OK, body = User)))]
async fn me(app: State, session: Session) -> Result<Json<User>> {
    Ok(Json(app.accounts.get(session.user)?.body()))
}

/// Delete your account, with your boats, tracks, routes, buoys and photos
#[utoipa::path(delete, path = "/api/v1/me", tag = "Account", security(("token" = [])),
    request_body = PasswordConfirmation, responses((status = NO_CONTENT)))]
async fn delete_account(
    app: State,
    session: Session,
    ClientIp(from): ClientIp,
    Json(proof): Json<PasswordConfirmation>,
) -> Result<Done> {
    app.throttles.login(from, &app.accounts.name_of(session.user))?;
    crate::use_cases::delete_account::delete_account(&app, session.user, proof.password)
        .await
        .map(Done)
}

/// Change your password, which ends your other sessions
#[utoipa::path(put, path = "/api/v1/me/password", tag = "Account", security(("token" = [])),
    request_body = PasswordChange, responses((status = NO_CONTENT)))]
async fn change_password(
    app: State,
    session: Session,
    ClientIp(from): ClientIp,
    Json(change): Json<PasswordChange>,
) -> Result<Done> {
    app.throttles.login(from, &app.accounts.name_of(session.user))?;
    app.accounts.change_password(&session, change).await.map(Done)
}

/// Download all of your data
#[utoipa::path(get, path = "/api/v1/me/export", tag = "Account", security(("token" = [])),
    responses((status = OK, description = "account.json, tracks as GPX, and photos", content_type = "application/zip")))]
async fn export(app: State, session: Session) -> Result<Response> {
    let name = format!("abeam-{}", app.accounts.name_of(session.user));
    let archive =
        export_account::export_account(&app, &app.downloads, session, clock::now()).await?;
    Ok(attachment(&name, "zip", "application/zip", archive))
}
