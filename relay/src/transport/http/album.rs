use abeam_protocol::api::{Caption, NewNote, Note, PhotoHints, TripPhoto};
use abeam_protocol::{NoteId, PhotoId, TripId};
use axum::extract::Request;
use axum::response::IntoResponse;
use utoipa_axum::routes;

use super::callers::{Create, CreateRequest};
use super::extract::{Json, Path, Query};
use super::photos::{JPEG, PhotoUpload};
use super::replies::{Created, Done};
use super::trips::LinkKeyQuery;
use super::{ApiRouter, State};
use crate::domains::accounts::Session;
use crate::domains::logbook::time_taken;
use crate::foundations::access::Requester;
use crate::foundations::clock;
use crate::foundations::error::Result;
use crate::foundations::images::PhotoSize;

type Ids = Path<(TripId, PhotoId)>;

pub(super) fn routes() -> ApiRouter {
    ApiRouter::new()
        .routes(routes!(add_note))
        .routes(routes!(delete_note))
        .routes(routes!(add_trip_photo))
        .routes(routes!(read_trip_photo, caption_trip_photo, delete_trip_photo))
        .routes(routes!(read_trip_thumbnail))
}

/// Write a note on your trip
#[utoipa::path(post, path = "/api/v1/trips/{id}/notes", tag = "Logbook", security(("token" = [])),
    params(("id" = TripId, Path)), request_body = NewNote, responses((status = CREATED, body = Note)))]
async fn add_note(
    app: State,
    session: Session,
    Path(id): Path<TripId>,
    Create(request, new): Create<NewNote>,
) -> Result<Created<Note>> {
    app.logbook.add_note(session.user, id, NoteId(request.id), new, clock::now()).await.map(Created)
}

/// Delete a note
#[utoipa::path(delete, path = "/api/v1/trips/{id}/notes/{note}", tag = "Logbook", security(("token" = [])),
    params(("id" = TripId, Path), ("note" = NoteId, Path)), responses((status = NO_CONTENT)))]
async fn delete_note(
    app: State,
    session: Session,
    Path((id, note)): Path<(TripId, NoteId)>,
) -> Result<Done> {
    app.logbook.delete_note(session.user, id, note).await.map(Done)
}

/// Add a photo to your trip
///
/// The body is the file itself: JPEG, PNG or WebP. Of its metadata, only when it was taken is kept.
#[utoipa::path(post, path = "/api/v1/trips/{id}/photos", tag = "Logbook", security(("token" = [])),
    params(("id" = TripId, Path), PhotoHints), request_body(content(("image/jpeg"), ("image/png"), ("image/webp"))),
    responses((status = CREATED, body = TripPhoto)))]
async fn add_trip_photo(
    app: State,
    session: Session,
    Path(id): Path<TripId>,
    Query(hints): Query<PhotoHints>,
    create: CreateRequest,
    request: Request,
) -> Result<Created<TripPhoto>> {
    let mut hints = app.logbook.check_photo_hints(session.user, id, hints).await?;
    let upload = PhotoUpload::receive(&app, session.user, create, request).await?;
    let offset_s = hints.utc_offset_s.unwrap_or(0);
    hints.taken = hints.taken.or(time_taken(&upload.file, offset_s));
    app.logbook.add_photo(session.user, id, upload.id, upload.encoded, hints).await.map(Created)
}

/// Fetch a trip's photo
#[utoipa::path(get, path = "/api/v1/trips/{id}/photos/{photo}", tag = "Logbook", security((), ("token" = [])),
    params(("id" = TripId, Path), ("photo" = PhotoId, Path), LinkKeyQuery), responses((status = OK, content_type = "image/jpeg")))]
async fn read_trip_photo(
    app: State,
    requester: Requester,
    Path((id, photo)): Ids,
    Query(key): Query<LinkKeyQuery>,
) -> Result<impl IntoResponse> {
    Ok((JPEG, app.logbook.photo(&key.of(requester), id, photo, PhotoSize::Full).await?))
}

/// Fetch the thumbnail of a trip's photo
#[utoipa::path(get, path = "/api/v1/trips/{id}/photos/{photo}/thumbnail", tag = "Logbook", security((), ("token" = [])),
    params(("id" = TripId, Path), ("photo" = PhotoId, Path), LinkKeyQuery), responses((status = OK, content_type = "image/jpeg")))]
async fn read_trip_thumbnail(
    app: State,
    requester: Requester,
    Path((id, photo)): Ids,
    Query(key): Query<LinkKeyQuery>,
) -> Result<impl IntoResponse> {
    Ok((JPEG, app.logbook.photo(&key.of(requester), id, photo, PhotoSize::Thumbnail).await?))
}

/// Change a photo's caption
#[utoipa::path(patch, path = "/api/v1/trips/{id}/photos/{photo}", tag = "Logbook", security(("token" = [])),
    params(("id" = TripId, Path), ("photo" = PhotoId, Path)), request_body = Caption, responses((status = NO_CONTENT)))]
async fn caption_trip_photo(
    app: State,
    session: Session,
    Path((id, photo)): Ids,
    Json(new): Json<Caption>,
) -> Result<Done> {
    app.logbook.caption_photo(session.user, id, photo, &new.caption).await.map(Done)
}

/// Delete a photo from your trip
#[utoipa::path(delete, path = "/api/v1/trips/{id}/photos/{photo}", tag = "Logbook", security(("token" = [])),
    params(("id" = TripId, Path), ("photo" = PhotoId, Path)), responses((status = NO_CONTENT)))]
async fn delete_trip_photo(app: State, session: Session, Path((id, photo)): Ids) -> Result<Done> {
    app.logbook.delete_photo(session.user, id, photo).await.map(Done)
}
