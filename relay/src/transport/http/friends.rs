use abeam_protocol::api::{Friend, Friends};
use utoipa_axum::routes;

use super::extract::{Json, Path};
use super::replies::Done;
use super::{ApiRouter, State};
use crate::domains::accounts::Session;
use crate::foundations::error::Result;

pub(super) fn routes() -> ApiRouter {
    ApiRouter::new().routes(routes!(list_friends)).routes(routes!(ask_friendship, end_friendship))
}

/// List your friends, and requests in both directions
#[utoipa::path(get, path = "/api/v1/friends", tag = "Friends", security(("token" = [])),
    responses((status = OK, body = Friends)))]
async fn list_friends(app: State, session: Session) -> Json<Friends> {
    Json(Friends::new(app.friends.of(session.user)))
}

/// Ask to be friends, or accept
#[utoipa::path(put, path = "/api/v1/friends/{username}", tag = "Friends", security(("token" = [])),
    params(("username" = String, Path)), responses((status = OK, body = Friend)))]
async fn ask_friendship(
    app: State,
    session: Session,
    Path(name): Path<String>,
) -> Result<Json<Friend>> {
    let other = app.accounts.named(&name)?;
    Ok(Json(Friend::new(other.username.clone(), app.friends.ask(session.user, other.id).await?)))
}

/// End a friendship, or withdraw or decline a request
#[utoipa::path(delete, path = "/api/v1/friends/{username}", tag = "Friends", security(("token" = [])),
    params(("username" = String, Path)), responses((status = NO_CONTENT)))]
async fn end_friendship(app: State, session: Session, Path(name): Path<String>) -> Result<Done> {
    app.friends.end(session.user, app.accounts.named(&name)?.id).await.map(Done)
}
