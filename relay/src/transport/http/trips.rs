use abeam_protocol::api::{
    FileHints, ImportedTrip, NewTrip, Trip, TripChanges, TripDetails, TripLink, TripMerge, TripPage,
};
use abeam_protocol::{BoatId, Secret, TripId};
use axum::Extension;
use axum::extract::Request;
use axum::http::HeaderMap;
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::routes;

use super::callers::{Create, CreateRequest};
use super::extract::{Json, PageQuery, Path, Query};
use super::links::public_url;
use super::replies::{Created, Done};
use super::supervise::Deadline;
use super::{ApiRouter, State, tracks};
use crate::domains::accounts::Session;
use crate::domains::logbook::TripReader;
use crate::foundations::access::Requester;
use crate::foundations::clock;
use crate::foundations::error::{Error, Result};
use crate::foundations::paging::Paging;
use crate::use_cases::{delete_track, trip_story};

pub(super) fn routes() -> ApiRouter {
    ApiRouter::new()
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
    app.logbook.list(session.user, &paging, clock::now()).await.map(Json)
}

/// Start a trip, or make one of a span of time
#[utoipa::path(post, path = "/api/v1/boats/{id}/trips", tag = "Logbook", security(("token" = [])),
    params(("id" = BoatId, Path)), request_body = NewTrip, responses((status = CREATED, body = Trip)))]
async fn start_trip(
    app: State,
    session: Session,
    Path(id): Path<BoatId>,
    Create(request, new): Create<NewTrip>,
) -> Result<Created<Trip>> {
    app.logbook.start(session.user, id, TripId(request.id), new, clock::now()).await.map(Created)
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
    let span = span.ok_or_else(|| Error::bad_file("every point is in the future, or at 0, 0"))?;
    Ok(Json(ImportedTrip::new(
        app.logbook.import(session.user, id, span, clock::now()).await?,
        upload,
    )))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct LinkKeyQuery {
    /// The secret key in the trip's share link.
    #[param(value_type = Option<String>)]
    key: Option<Secret>,
}

impl LinkKeyQuery {
    pub(super) fn of(self, requester: Requester) -> TripReader {
        TripReader { requester, key: self.key }
    }
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct TripQuery {
    /// For the owner: without what is in their privacy zones, as others have it.
    shared: Option<bool>,
}

/// Read a trip, with all that it holds
#[utoipa::path(get, path = "/api/v1/trips/{id}", tag = "Logbook", security((), ("token" = [])),
    params(("id" = TripId, Path), LinkKeyQuery, TripQuery), responses((status = OK, body = TripDetails)))]
async fn read_trip(
    app: State,
    requester: Requester,
    Path(id): Path<TripId>,
    Query(key): Query<LinkKeyQuery>,
    Query(query): Query<TripQuery>,
) -> Result<Json<TripDetails>> {
    trip_story::trip_story(
        &app,
        &key.of(requester),
        id,
        query.shared.unwrap_or(false),
        clock::now(),
    )
    .await
    .map(Json)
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
    app.logbook.edit(session.user, id, changes).await.map(Json)
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct DeletionQuery {
    /// Deletes its fixes from the boat's track too, for good.
    with_track: Option<bool>,
}

/// Delete a trip, with its notes and photos
#[utoipa::path(delete, path = "/api/v1/trips/{id}", tag = "Logbook", security(("token" = [])),
    params(("id" = TripId, Path), DeletionQuery), responses((status = NO_CONTENT)))]
async fn delete_trip(
    app: State,
    session: Session,
    Path(id): Path<TripId>,
    Query(extent): Query<DeletionQuery>,
) -> Result<Done> {
    delete_track::delete_trip(
        &app,
        session.user,
        id,
        extent.with_track.unwrap_or(false),
        clock::now(),
    )
    .await
    .map(Done)
}

/// End a trip that is under way
#[utoipa::path(post, path = "/api/v1/trips/{id}/end", tag = "Logbook", security(("token" = [])),
    params(("id" = TripId, Path)), responses((status = OK, body = Trip)))]
async fn end_trip(app: State, session: Session, Path(id): Path<TripId>) -> Result<Json<Trip>> {
    app.logbook.end(session.user, id, clock::now()).await.map(Json)
}

/// Merge another trip into this one
///
/// It stays shared with friends only if both were, and its link stops working.
#[utoipa::path(post, path = "/api/v1/trips/{id}/merge", tag = "Logbook", security(("token" = [])),
    params(("id" = TripId, Path)), request_body = TripMerge, responses((status = OK, body = Trip)))]
async fn merge_trips(
    app: State,
    session: Session,
    Path(id): Path<TripId>,
    Json(merger): Json<TripMerge>,
) -> Result<Json<Trip>> {
    app.logbook.merge(session.user, id, merger.with, clock::now()).await.map(Json)
}

/// Make a link to a trip, in place of any earlier one
#[utoipa::path(post, path = "/api/v1/trips/{id}/link", tag = "Logbook", security(("token" = [])),
    params(("id" = TripId, Path)), responses((status = CREATED, body = TripLink)))]
async fn link_trip(
    app: State,
    session: Session,
    Path(id): Path<TripId>,
    headers: HeaderMap,
    create: CreateRequest,
) -> Result<Created<TripLink>> {
    let key = create.identify(&app, &[]).await?.secret().clone();
    app.logbook.set_link(session.user, id, Some(&key)).await?;
    let url = format!("{}/#trip={id}&key={}", public_url(&app, &headers), key.expose());
    Ok(Created(TripLink::new(key, url.into())))
}

/// Revoke the link to a trip
#[utoipa::path(delete, path = "/api/v1/trips/{id}/link", tag = "Logbook", security(("token" = [])),
    params(("id" = TripId, Path)), responses((status = NO_CONTENT)))]
async fn unlink_trip(app: State, session: Session, Path(id): Path<TripId>) -> Result<Done> {
    app.logbook.set_link(session.user, id, None).await.map(Done)
}
