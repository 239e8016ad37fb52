use abeam_protocol::ZoneId;
use abeam_protocol::api::{Blocks, NewZone, PrivacyZone, Zones};
use utoipa_axum::routes;

use super::callers::Create;
use super::extract::{Json, Path};
use super::replies::{Created, Done};
use super::{ApiRouter, State};
use crate::domains::accounts::Session;
use crate::foundations::error::Result;

pub(super) fn routes() -> ApiRouter {
    ApiRouter::new()
        .routes(routes!(list_blocks))
        .routes(routes!(block, unblock))
        .routes(routes!(list_zones, add_zone))
        .routes(routes!(delete_zone))
}

/// List those you have blocked
#[utoipa::path(get, path = "/api/v1/blocks", tag = "Privacy", security(("token" = [])),
    responses((status = OK, body = Blocks)))]
async fn list_blocks(app: State, session: Session) -> Json<Blocks> {
    Json(Blocks::new(app.friends.blocked_by(session.user)))
}

/// Block a user
///
/// It ends any friendship. Neither of you sees the other's boats or routes, or is alerted to their buoys.
#[utoipa::path(put, path = "/api/v1/blocks/{username}", tag = "Privacy", security(("token" = [])),
    params(("username" = String, Path)), responses((status = NO_CONTENT)))]
async fn block(app: State, session: Session, Path(name): Path<String>) -> Result<Done> {
    app.friends.block(session.user, app.accounts.named(&name)?.id).await.map(Done)
}

/// Unblock a user
#[utoipa::path(delete, path = "/api/v1/blocks/{username}", tag = "Privacy", security(("token" = [])),
    params(("username" = String, Path)), responses((status = NO_CONTENT)))]
async fn unblock(app: State, session: Session, Path(name): Path<String>) -> Result<Done> {
    app.friends.unblock(session.user, app.accounts.named(&name)?.id).await.map(Done)
}

/// List your privacy zones
#[utoipa::path(get, path = "/api/v1/zones", tag = "Privacy", security(("token" = [])),
    responses((status = OK, body = Zones)))]
async fn list_zones(app: State, session: Session) -> Result<Json<Zones>> {
    Ok(Json(Zones::new(app.accounts.get(session.user)?.zones.clone())))
}

/// Add a privacy zone, which also covers the past
#[utoipa::path(post, path = "/api/v1/zones", tag = "Privacy", security(("token" = [])),
    request_body = NewZone, responses((status = CREATED, body = PrivacyZone)))]
async fn add_zone(
    app: State,
    session: Session,
    Create(request, new): Create<NewZone>,
) -> Result<Created<PrivacyZone>> {
    app.accounts.add_zone(session.user, ZoneId(request.id), new).await.map(Created)
}

/// Delete a privacy zone, which also uncovers the past
#[utoipa::path(delete, path = "/api/v1/zones/{id}", tag = "Privacy", security(("token" = [])),
    params(("id" = ZoneId, Path)), responses((status = NO_CONTENT)))]
async fn delete_zone(app: State, session: Session, Path(id): Path<ZoneId>) -> Result<Done> {
    app.accounts.delete_zone(session.user, id).await.map(Done)
}
