use abeam_protocol::api::{Credentials, Role, User};
use axum::http::StatusCode;
use utoipa_axum::routes;

use super::extract::Json;
use super::{Routes, State};
use crate::accounts::Session;
use crate::error::Result;

pub fn routes() -> Routes {
    Routes::new().routes(routes!(register)).routes(routes!(me))
}

/// Register
#[utoipa::path(post, path = "/api/v1/users", tag = "Account", request_body = Credentials,
    responses((status = CREATED, body = User)))]
async fn register(app: State, Json(new): Json<Credentials>) -> Result<(StatusCode, Json<User>)> {
    Ok((StatusCode::CREATED, Json(app.register(new, Role::User).await?.body())))
}

/// Read your account
#[utoipa::path(get, path = "/api/v1/me", tag = "Account", security(("token" = [])),
    responses((status = OK, body = User)))]
async fn me(app: State, session: Session) -> Result<Json<User>> {
    Ok(Json(app.users.get(session.user)?.body()))
}
