use abeam_protocol::BoatId;
use abeam_protocol::api::{Boat, BoatChanges, BoatKey, Boats, NewBoat};
use utoipa_axum::routes;

use super::callers::{Create, CreateRequest};
use super::extract::{Json, Path};
use super::replies::{Created, Done};
use super::{ApiRouter, State};
use crate::domains::accounts::Session;
use crate::foundations::access::Requester;
use crate::foundations::clock;
use crate::foundations::error::Result;

pub(super) fn routes() -> ApiRouter {
    ApiRouter::new()
        .routes(routes!(create_boat, list_boats))
        .routes(routes!(read_boat, change_boat, delete_boat))
        .routes(routes!(rotate_key))
}

/// Add a boat
#[utoipa::path(post, path = "/api/v1/boats", tag = "Boats", security(("token" = [])),
    request_body = NewBoat, responses((status = CREATED, body = BoatKey)))]
async fn create_boat(
    app: State,
    session: Session,
    Create(request, new): Create<NewBoat>,
) -> Result<Created<BoatKey>> {
    app.fleet.create(session.user, request, new, clock::now()).await.map(Created)
}

/// Replace a boat's tracker key. The old one stops working at once
#[utoipa::path(post, path = "/api/v1/boats/{id}/key", tag = "Boats", security(("token" = [])),
    params(("id" = BoatId, Path)), responses((status = CREATED, body = BoatKey)))]
async fn rotate_key(
    app: State,
    session: Session,
    Path(id): Path<BoatId>,
    create: CreateRequest,
) -> Result<Created<BoatKey>> {
    let key = create.identify(&app, &[]).await?.secret().clone();
    app.fleet.rotate_key(session.user, id, key).await.map(Created)
}

/// List your boats, then those of your friends that you may see
#[utoipa::path(get, path = "/api/v1/boats", tag = "Boats", security(("token" = [])),
    responses((status = OK, body = Boats)))]
async fn list_boats(app: State, session: Session) -> Json<Boats> {
    Json(Boats::new(app.fleet.list(session.user, clock::now()).await))
}

/// Read a boat and its newest position
#[utoipa::path(get, path = "/api/v1/boats/{id}", tag = "Boats", security((), ("token" = [])),
    params(("id" = BoatId, Path)), responses((status = OK, body = Boat)))]
async fn read_boat(app: State, requester: Requester, Path(id): Path<BoatId>) -> Result<Json<Boat>> {
    app.fleet.refresh(vec![id], clock::now()).await;
    Ok(Json(app.fleet.read(requester, id, clock::now())?))
}

/// Rename a boat, or change who may see it
#[utoipa::path(patch, path = "/api/v1/boats/{id}", tag = "Boats", security(("token" = [])),
    params(("id" = BoatId, Path)), request_body = BoatChanges, responses((status = OK, body = Boat)))]
async fn change_boat(
    app: State,
    session: Session,
    Path(id): Path<BoatId>,
    Json(changes): Json<BoatChanges>,
) -> Result<Json<Boat>> {
    app.fleet.edit(session.user, id, changes).await?;
    Ok(Json(app.fleet.read(session.requester(), id, clock::now())?))
}

/// Delete a boat and its whole track
#[utoipa::path(delete, path = "/api/v1/boats/{id}", tag = "Boats", security(("token" = [])),
    params(("id" = BoatId, Path)), responses((status = NO_CONTENT)))]
async fn delete_boat(app: State, session: Session, Path(id): Path<BoatId>) -> Result<Done> {
    crate::use_cases::delete_boat::delete_boat(&app, session.user, id).await.map(Done)
}
