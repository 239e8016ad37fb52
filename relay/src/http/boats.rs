use abeam_protocol::BoatId;
use abeam_protocol::api::{Boat, BoatChanges, BoatKey, Boats, NewBoat};
use utoipa_axum::routes;

use super::callers::{Create, Making};
use super::extract::{Json, Path};
use super::replies::{Created, Done};
use super::{Routes, State};
use crate::access::Onlooker;
use crate::accounts::Session;
use crate::error::Result;

pub fn routes() -> Routes {
    Routes::new()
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
    Create(attempt, new): Create<NewBoat>,
) -> Result<Created<BoatKey>> {
    app.create_boat(session.user, attempt, new).await.map(Created)
}

/// Replace a boat's tracker key. The old one stops working at once
#[utoipa::path(post, path = "/api/v1/boats/{id}/key", tag = "Boats", security(("token" = [])),
    params(("id" = BoatId, Path)), responses((status = CREATED, body = BoatKey)))]
async fn rotate_key(
    app: State,
    session: Session,
    Path(id): Path<BoatId>,
    making: Making,
) -> Result<Created<BoatKey>> {
    app.rotate_key(session.user, id, making.attempt(&app, &[]).await?).await.map(Created)
}

/// List your boats, then those of your friends that you may see
#[utoipa::path(get, path = "/api/v1/boats", tag = "Boats", security(("token" = [])),
    responses((status = OK, body = Boats)))]
async fn list_boats(app: State, session: Session) -> Json<Boats> {
    let ids: Vec<_> =
        app.relations.circle(session.user).flat_map(|owner| app.fleet.owned_by(owner)).collect();
    app.freshen(ids.clone()).await;
    Json(Boats::new(
        ids.into_iter().filter_map(|id| app.boat(session.onlooker(), id).ok()).collect(),
    ))
}

/// Read a boat and its newest position
#[utoipa::path(get, path = "/api/v1/boats/{id}", tag = "Boats", security((), ("token" = [])),
    params(("id" = BoatId, Path)), responses((status = OK, body = Boat)))]
async fn read_boat(app: State, onlooker: Onlooker, Path(id): Path<BoatId>) -> Result<Json<Boat>> {
    app.freshen(vec![id]).await;
    Ok(Json(app.boat(onlooker, id)?))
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
    app.change_boat(session.user, id, changes).await?;
    Ok(Json(app.boat(session.onlooker(), id)?))
}

/// Delete a boat and its whole track
#[utoipa::path(delete, path = "/api/v1/boats/{id}", tag = "Boats", security(("token" = [])),
    params(("id" = BoatId, Path)), responses((status = NO_CONTENT)))]
async fn delete_boat(app: State, session: Session, Path(id): Path<BoatId>) -> Result<Done> {
    app.delete_boat(session.user, id).await.map(Done)
}
