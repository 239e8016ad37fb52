use abeam_protocol::api::Photo;
use abeam_protocol::limits::PHOTO_BYTES;
use abeam_protocol::{BuoyId, PhotoId};
use axum::extract::{FromRequest, Request};
use axum::http::header;
use axum::response::IntoResponse;
use utoipa_axum::routes;

use super::callers::Making;
use super::extract::{Body, Path};
use super::replies::{Created, Done};
use super::{Routes, State};
use crate::access::Onlooker;
use crate::accounts::Session;
use crate::darkroom::Size;
use crate::error::Result;

type Ids = Path<(BuoyId, PhotoId)>;

pub const JPEG: [(header::HeaderName, &str); 1] = [(header::CONTENT_TYPE, "image/jpeg")];

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(add_photo))
        .routes(routes!(read_photo, delete_photo))
        .routes(routes!(read_thumbnail))
}

/// Add a photo to your buoy
///
/// The body is the file itself: JPEG, PNG or WebP.
#[utoipa::path(post, path = "/api/v1/buoys/{id}/photos", tag = "Buoys", security(("token" = [])),
    params(("id" = BuoyId, Path)), request_body(content(("image/jpeg"), ("image/png"), ("image/webp"))),
    responses((status = CREATED, body = Photo)))]
async fn add_photo(
    app: State,
    session: Session,
    Path(id): Path<BuoyId>,
    making: Making,
    request: Request,
) -> Result<Created<Photo>> {
    let ticket = app.expect_photo(session.user, id).await?;
    let Body(file) = Body::<PHOTO_BYTES>::from_request(request, &()).await?;
    app.add_photo(session.user, id, making.attempt(&app, &file).await?, (ticket, file))
        .await
        .map(Created)
}

/// Fetch a photo
#[utoipa::path(get, path = "/api/v1/buoys/{id}/photos/{photo}", tag = "Buoys", security((), ("token" = [])),
    params(("id" = BuoyId, Path), ("photo" = PhotoId, Path)), responses((status = OK, content_type = "image/jpeg")))]
async fn read_photo(
    app: State,
    onlooker: Onlooker,
    Path((id, photo)): Ids,
) -> Result<impl IntoResponse> {
    Ok((JPEG, app.photo(onlooker, id, photo, Size::Full).await?))
}

/// Fetch a photo's thumbnail
#[utoipa::path(get, path = "/api/v1/buoys/{id}/photos/{photo}/thumbnail", tag = "Buoys", security((), ("token" = [])),
    params(("id" = BuoyId, Path), ("photo" = PhotoId, Path)), responses((status = OK, content_type = "image/jpeg")))]
async fn read_thumbnail(
    app: State,
    onlooker: Onlooker,
    Path((id, photo)): Ids,
) -> Result<impl IntoResponse> {
    Ok((JPEG, app.photo(onlooker, id, photo, Size::Thumbnail).await?))
}

/// Delete a photo from your buoy
#[utoipa::path(delete, path = "/api/v1/buoys/{id}/photos/{photo}", tag = "Buoys", security(("token" = [])),
    params(("id" = BuoyId, Path), ("photo" = PhotoId, Path)), responses((status = NO_CONTENT)))]
async fn delete_photo(app: State, session: Session, Path((id, photo)): Ids) -> Result<Done> {
    app.delete_photo(session.user, id, photo).await.map(Done)
}
