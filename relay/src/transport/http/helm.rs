//! Sending a boat along a route, and sailing a simulated one.

use abeam_protocol::BoatId;
use abeam_protocol::api::{Boat, HelmOrder, Placement, RouteActivation};
use utoipa_axum::routes;

use super::extract::{Json, Path};
use super::replies::Done;
use super::{ApiRouter, State};
use crate::domains::accounts::Session;
use crate::foundations::clock;
use crate::foundations::error::Result;
use crate::use_cases::ingest;

pub(super) fn routes() -> ApiRouter {
    ApiRouter::new().routes(routes!(activate_route, deactivate_route)).routes(routes!(
        place_boat,
        steer_boat,
        stop_simulation
    ))
}

/// Set a boat's active route
#[utoipa::path(put, path = "/api/v1/boats/{id}/route", tag = "Routes", security(("token" = [])),
    params(("id" = BoatId, Path)), request_body = RouteActivation, responses((status = OK, body = Boat)))]
async fn activate_route(
    app: State,
    session: Session,
    Path(id): Path<BoatId>,
    Json(activation): Json<RouteActivation>,
) -> Result<Json<Boat>> {
    app.fleet.activate_route(session.user, id, activation).await?;
    app.fleet.read(session.requester(), id, clock::now()).map(Json)
}

/// Clear a boat's active route
#[utoipa::path(delete, path = "/api/v1/boats/{id}/route", tag = "Routes", security(("token" = [])),
    params(("id" = BoatId, Path)), responses((status = NO_CONTENT)))]
async fn deactivate_route(app: State, session: Session, Path(id): Path<BoatId>) -> Result<Done> {
    app.fleet.deactivate_route(session.user, id).await.map(Done)
}

/// Put a simulated boat anywhere, and have the relay sail it
#[utoipa::path(put, path = "/api/v1/boats/{id}/simulation", tag = "Simulation", security(("token" = [])),
    params(("id" = BoatId, Path)), request_body = Placement, responses((status = OK, body = Boat)))]
async fn place_boat(
    app: State,
    session: Session,
    Path(id): Path<BoatId>,
    Json(placement): Json<Placement>,
) -> Result<Json<Boat>> {
    if let Some(queued) = app.fleet.place(session.user, id, placement, clock::now()).await? {
        ingest::pass_to_races(&app, queued).await?;
    }
    app.fleet.read(session.requester(), id, clock::now()).map(Json)
}

/// Steer a simulated boat, set its throttle, or switch its autopilot
#[utoipa::path(patch, path = "/api/v1/boats/{id}/simulation", tag = "Simulation", security(("token" = [])),
    params(("id" = BoatId, Path)), request_body = HelmOrder, responses((status = OK, body = Boat)))]
async fn steer_boat(
    app: State,
    session: Session,
    Path(id): Path<BoatId>,
    Json(order): Json<HelmOrder>,
) -> Result<Json<Boat>> {
    if let Some(queued) = app.fleet.steer(session.user, id, order, clock::now()).await? {
        ingest::pass_to_races(&app, queued).await?;
    }
    app.fleet.read(session.requester(), id, clock::now()).map(Json)
}

/// Stop sailing a simulated boat
#[utoipa::path(delete, path = "/api/v1/boats/{id}/simulation", tag = "Simulation", security(("token" = [])),
    params(("id" = BoatId, Path)), responses((status = NO_CONTENT)))]
async fn stop_simulation(app: State, session: Session, Path(id): Path<BoatId>) -> Result<Done> {
    app.fleet.stop_simulation(session.user, id).await.map(Done)
}
