use abeam_protocol::api::{
    FileHints, ImportedTrip, Merger, NewTrip, Story, Trip, TripChanges, TripLink, TripPage,
};
use abeam_protocol::{BoatId, Secret, TripId};
use axum::Extension;
use axum::extract::Request;
use axum::http::HeaderMap;
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::routes;

use super::callers::{Create, Making};
use super::extract::{Json, PageQuery, Path, Query};
use super::links::public_url;
use super::replies::{Created, Done};
use super::supervise::Deadline;
use super::{Routes, State, tracks};
use crate::access::Onlooker;
use crate::accounts::Session;
use crate::error::Result;
use crate::ingest::bad_file;
use crate::logbook::Reader;
use crate::paging::Paging;

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(list_trips))
        .routes(routes!(start_trip))
        .routes(routes!(import_trip))
        .routes(routes!(read_trip, change_trip, delete_trip))
        .routes(routes!(end_trip))
        .routes(routes!(merge_trips))
        .routes(routes!(link_trip, unlink_trip))
}

/// List your trips, and those that friends share
#[utoipa::path(get, path = "/api/v1/trips", tag = "Logbook", security(("token" = [])), params(PageQuery),
    responses((status = OK, body = TripPage)))]
async fn list_trips(app: State, session: Session, paging: Paging) -> Result<Json<TripPage>> {
    app.list_trips(session.user, &paging).await.map(Json)
}

/// Start a trip, or make one of a span of time
#[utoipa::path(post, path = "/api/v1/boats/{id}/trips", tag = "Logbook", security(("token" = [])),
    params(("id" = BoatId, Path)), request_body = NewTrip, responses((status = CREATED, body = Trip)))]
async fn start_trip(
    app: State,
    session: Session,
    Path(id): Path<BoatId>,
    Create(attempt, new): Create<NewTrip>,
) -> Result<Created<Trip>> {
    app.start_trip(session.user, id, TripId(attempt.id), new).await.map(Created)
}

/// Import a track file as one trip
///
/// The body is the file, as for a boat's track. Sending it twice gives the same trip.
#[utoipa::path(post, path = "/api/v1/boats/{id}/trips/import", tag = "Logbook", security(("token" = [])),
    params(("id" = BoatId, Path), FileHints), request_body(content(("application/octet-stream"))),
    responses((status = OK, body = ImportedTrip)))]
async fn import_trip(
    app: State,
    session: Session,
    Path(id): Path<BoatId>,
    Query(hints): Query<FileHints>,
    Extension(deadline): Extension<Deadline>,
    request: Request,
) -> Result<Json<ImportedTrip>> {
    let (upload, span) = tracks::upload(&app, (session.user, id), hints, deadline, request).await?;
    let span = span.ok_or_else(|| bad_file("every point is in the future, or at 0, 0"))?;
    Ok(Json(ImportedTrip::new(app.import_trip(session.user, id, span).await?, upload)))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Key {
    /// That of a link to the trip.
    #[param(value_type = Option<String>)]
    key: Option<Secret>,
}

impl Key {
    pub fn of(self, onlooker: Onlooker) -> Reader {
        Reader { onlooker, key: self.key }
    }
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Telling {
    /// For the owner: without what is in their privacy zones, as others have it.
    shared: Option<bool>,
}

/// Read a trip, with all that it holds
#[utoipa::path(get, path = "/api/v1/trips/{id}", tag = "Logbook", security((), ("token" = [])),
    params(("id" = TripId, Path), Key, Telling), responses((status = OK, body = Story)))]
async fn read_trip(
    app: State,
    onlooker: Onlooker,
    Path(id): Path<TripId>,
    Query(key): Query<Key>,
    Query(telling): Query<Telling>,
) -> Result<Json<Story>> {
    app.story(&key.of(onlooker), id, telling.shared.unwrap_or(false)).await.map(Json)
}

/// Rename a trip, or share it with friends
#[utoipa::path(patch, path = "/api/v1/trips/{id}", tag = "Logbook", security(("token" = [])),
    params(("id" = TripId, Path)), request_body = TripChanges, responses((status = OK, body = Trip)))]
async fn change_trip(
    app: State,
    session: Session,
    Path(id): Path<TripId>,
    Json(changes): Json<TripChanges>,
) -> Result<Json<Trip>> {
    app.change_trip(session.user, id, changes).await.map(Json)
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Extent {
    /// Deletes its fixes from the boat's track too, for good.
    with_track: Option<bool>,
}

/// Delete a trip, with its notes and photos
#[utoipa::path(delete, path = "/api/v1/trips/{id}", tag = "Logbook", security(("token" = [])),
    params(("id" = TripId, Path), Extent), responses((status = NO_CONTENT)))]
async fn delete_trip(
    app: State,
    session: Session,
    Path(id): Path<TripId>,
    Query(extent): Query<Extent>,
) -> Result<Done> {
    app.delete_trip(session.user, id, extent.with_track.unwrap_or(false)).await.map(Done)
}

/// End a trip that is under way
#[utoipa::path(post, path = "/api/v1/trips/{id}/end", tag = "Logbook", security(("token" = [])),
    params(("id" = TripId, Path)), responses((status = OK, body = Trip)))]
async fn end_trip(app: State, session: Session, Path(id): Path<TripId>) -> Result<Json<Trip>> {
    app.end_trip(session.user, id).await.map(Json)
}

/// Merge another trip into this one
///
/// It stays shared with friends only if both were, and its link stops working.
#[utoipa::path(post, path = "/api/v1/trips/{id}/merge", tag = "Logbook", security(("token" = [])),
    params(("id" = TripId, Path)), request_body = Merger, responses((status = OK, body = Trip)))]
async fn merge_trips(
    app: State,
    session: Session,
    Path(id): Path<TripId>,
    Json(merger): Json<Merger>,
) -> Result<Json<Trip>> {
    app.merge_trips(session.user, id, merger.with).await.map(Json)
}

/// Make a link to a trip, in place of any earlier one
#[utoipa::path(post, path = "/api/v1/trips/{id}/link", tag = "Logbook", security(("token" = [])),
    params(("id" = TripId, Path)), responses((status = CREATED, body = TripLink)))]
async fn link_trip(
    app: State,
    session: Session,
    Path(id): Path<TripId>,
    headers: HeaderMap,
    making: Making,
) -> Result<Created<TripLink>> {
    let key = making.attempt(&app, &[]).await?.secret().clone();
    app.link_trip(session.user, id, Some(&key)).await?;
    let url = format!("{}/#trip={id}&key={}", public_url(&app, &headers), key.expose());
    Ok(Created(TripLink::new(key, url.into())))
}

/// Revoke the link to a trip
#[utoipa::path(delete, path = "/api/v1/trips/{id}/link", tag = "Logbook", security(("token" = [])),
    params(("id" = TripId, Path)), responses((status = NO_CONTENT)))]
async fn unlink_trip(app: State, session: Session, Path(id): Path<TripId>) -> Result<Done> {
    app.link_trip(session.user, id, None).await.map(Done)
}
