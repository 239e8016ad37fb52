use abeam_nav::Time;
use abeam_protocol::api::{Boat, BoatChanges, BoatKey, Boats, NewBoat, TrackPage};
use abeam_protocol::{BoatId, limits};
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::routes;

use super::callers::{Create, Making};
use super::extract::{Json, Path, Query, page_size};
use super::replies::{Created, Done};
use super::{Routes, State};
use crate::access::Onlooker;
use crate::accounts::Session;
use crate::error::{Error, Result};

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(create_boat, list_boats))
        .routes(routes!(read_boat, change_boat, delete_boat))
        .routes(routes!(rotate_key))
        .routes(routes!(read_track))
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
    let ids = app.relations.circle(session.user).flat_map(|owner| app.fleet.owned_by(owner));
    Json(Boats::new(ids.filter_map(|id| app.boat(session.onlooker(), id).ok()).collect()))
}

/// Read a boat and its newest position
#[utoipa::path(get, path = "/api/v1/boats/{id}", tag = "Boats", security((), ("token" = [])),
    params(("id" = BoatId, Path)), responses((status = OK, body = Boat)))]
async fn read_boat(app: State, onlooker: Onlooker, Path(id): Path<BoatId>) -> Result<Json<Boat>> {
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

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Span {
    /// The first time to include. By default, the start of the track.
    #[param(value_type = Option<String>, format = DateTime)]
    from: Option<Time>,
    /// The last time to include. By default, the end of the track.
    #[param(value_type = Option<String>, format = DateTime)]
    to: Option<Time>,
    /// The most fixes on a page. The default is also the limit: 10,000.
    limit: Option<usize>,
}

/// Read a boat's track
#[utoipa::path(get, path = "/api/v1/boats/{id}/track", tag = "Boats", security((), ("token" = [])),
    params(("id" = BoatId, Path), Span), responses((status = OK, body = TrackPage)))]
async fn read_track(
    app: State,
    onlooker: Onlooker,
    Path(id): Path<BoatId>,
    Query(span): Query<Span>,
) -> Result<Json<TrackPage>> {
    let (from, to) = (span.from.unwrap_or(Time::MIN), span.to.unwrap_or(Time::MAX));
    if from > to {
        return Err(Error::invalid("from", "must not be later than to"));
    }
    let limit = page_size(span.limit, limits::TRACK_PAGE_FIXES)?;
    let (fixes, next) = app.track(onlooker, id, from..=to, limit).await?;
    let next =
        next.map(|from| format!("/api/v1/boats/{id}/track?from={from}&to={to}&limit={limit}"));
    Ok(Json(TrackPage::new(fixes.into_iter().map(Into::into).collect(), next)))
}
