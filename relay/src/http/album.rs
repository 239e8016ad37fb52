use abeam_protocol::api::{Caption, NewNote, Note, PhotoHints, TripPhoto};
use abeam_protocol::limits::PHOTO_BYTES;
use abeam_protocol::{NoteId, PhotoId, TripId};
use axum::extract::{FromRequest, Request};
use axum::response::IntoResponse;
use utoipa_axum::routes;

use super::callers::{Create, Making};
use super::extract::{Body, Json, Path, Query};
use super::photos::JPEG;
use super::replies::{Created, Done};
use super::trips::Key;
use super::{Routes, State};
use crate::access::Onlooker;
use crate::accounts::Session;
use crate::darkroom::Size;
use crate::error::Result;

type Ids = Path<(TripId, PhotoId)>;

pub fn routes() -> Routes {
    Routes::new()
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
    Create(attempt, new): Create<NewNote>,
) -> Result<Created<Note>> {
    app.add_note(session.user, id, NoteId(attempt.id), new).await.map(Created)
}

/// Delete a note
#[utoipa::path(delete, path = "/api/v1/trips/{id}/notes/{note}", tag = "Logbook", security(("token" = [])),
    params(("id" = TripId, Path), ("note" = NoteId, Path)), responses((status = NO_CONTENT)))]
async fn delete_note(
    app: State,
    session: Session,
    Path((id, note)): Path<(TripId, NoteId)>,
) -> Result<Done> {
    app.delete_note(session.user, id, note).await.map(Done)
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
    Query(mut hints): Query<PhotoHints>,
    making: Making,
    request: Request,
) -> Result<Created<TripPhoto>> {
    let ticket = app.expect_trip_photo(session.user, id, &mut hints).await?;
    let Body(file) = Body::<PHOTO_BYTES>::from_request(request, &()).await?;
    let photo = PhotoId(making.attempt(&app, &file).await?.id);
    app.add_trip_photo(session.user, (id, photo), (ticket, file), hints).await.map(Created)
}

/// Fetch a trip's photo
#[utoipa::path(get, path = "/api/v1/trips/{id}/photos/{photo}", tag = "Logbook", security((), ("token" = [])),
    params(("id" = TripId, Path), ("photo" = PhotoId, Path), Key), responses((status = OK, content_type = "image/jpeg")))]
async fn read_trip_photo(
    app: State,
    onlooker: Onlooker,
    Path((id, photo)): Ids,
    Query(key): Query<Key>,
) -> Result<impl IntoResponse> {
    Ok((JPEG, app.trip_photo(&key.of(onlooker), id, photo, Size::Full).await?))
}

/// Fetch the thumbnail of a trip's photo
#[utoipa::path(get, path = "/api/v1/trips/{id}/photos/{photo}/thumbnail", tag = "Logbook", security((), ("token" = [])),
    params(("id" = TripId, Path), ("photo" = PhotoId, Path), Key), responses((status = OK, content_type = "image/jpeg")))]
async fn read_trip_thumbnail(
    app: State,
    onlooker: Onlooker,
    Path((id, photo)): Ids,
    Query(key): Query<Key>,
) -> Result<impl IntoResponse> {
    Ok((JPEG, app.trip_photo(&key.of(onlooker), id, photo, Size::Thumbnail).await?))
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
    app.caption_trip_photo(session.user, id, photo, &new.caption).await.map(Done)
}

/// Delete a photo from your trip
#[utoipa::path(delete, path = "/api/v1/trips/{id}/photos/{photo}", tag = "Logbook", security(("token" = [])),
    params(("id" = TripId, Path), ("photo" = PhotoId, Path)), responses((status = NO_CONTENT)))]
async fn delete_trip_photo(app: State, session: Session, Path((id, photo)): Ids) -> Result<Done> {
    app.delete_trip_photo(session.user, id, photo).await.map(Done)
}
