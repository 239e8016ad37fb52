use abeam_protocol::api::Photo;
use abeam_protocol::limits::PHOTO_BYTES;
use abeam_protocol::{BuoyId, PhotoId, UserId};
use axum::extract::{FromRequest, Request};
use axum::http::header;
use axum::response::IntoResponse;
use bytes::Bytes;
use utoipa_axum::routes;

use super::callers::CreateRequest;
use super::extract::{Body, Path};
use super::replies::{Created, Done};
use super::{ApiRouter, State};
use crate::domains::accounts::Session;
use crate::foundations::access::Requester;
use crate::foundations::error::Result;
use crate::foundations::images;
use crate::foundations::images::{EncodedPhoto, PhotoSize};
use crate::transport::state::RelayState;

type Ids = Path<(BuoyId, PhotoId)>;

pub(super) const JPEG: [(header::HeaderName, &str); 1] = [(header::CONTENT_TYPE, "image/jpeg")];

/// A photo that has been received and encoded again, for a buoy or a trip.
#[derive(Debug)]
pub(super) struct PhotoUpload {
    pub id: PhotoId,
    pub encoded: EncodedPhoto,
    /// The file as it was sent, with its metadata.
    pub file: Bytes,
}

impl PhotoUpload {
    /// A refusal for want of room comes before the body is read.
    pub(super) async fn receive(
        app: &RelayState,
        user: UserId,
        create: CreateRequest,
        request: Request,
    ) -> Result<Self> {
        app.throttles.photo(user)?;
        let permit = app.uploads.reserve()?;
        let Body(file) = Body::<PHOTO_BYTES>::from_request(request, &()).await?;
        let id = PhotoId(create.identify(app, &file).await?.id);
        let sent = file.clone();
        let encoded = permit.run(move || images::reencode(&sent)).await??;
        Ok(Self { id, encoded, file })
    }
}

pub(super) fn routes() -> ApiRouter {
    ApiRouter::new()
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
    create: CreateRequest,
    request: Request,
) -> Result<Created<Photo>> {
    app.buoys.check_author(session.user, id).await?;
    let upload = PhotoUpload::receive(&app, session.user, create, request).await?;
    app.buoys.add_photo(session.user, id, upload.id, upload.encoded).await.map(Created)
}

/// Fetch a photo
#[utoipa::path(get, path = "/api/v1/buoys/{id}/photos/{photo}", tag = "Buoys", security((), ("token" = [])),
    params(("id" = BuoyId, Path), ("photo" = PhotoId, Path)), responses((status = OK, content_type = "image/jpeg")))]
async fn read_photo(
    app: State,
    requester: Requester,
    Path((id, photo)): Ids,
) -> Result<impl IntoResponse> {
    Ok((JPEG, app.buoys.photo(requester, id, photo, PhotoSize::Full).await?))
}

/// Fetch a photo's thumbnail
#[utoipa::path(get, path = "/api/v1/buoys/{id}/photos/{photo}/thumbnail", tag = "Buoys", security((), ("token" = [])),
    params(("id" = BuoyId, Path), ("photo" = PhotoId, Path)), responses((status = OK, content_type = "image/jpeg")))]
async fn read_thumbnail(
    app: State,
    requester: Requester,
    Path((id, photo)): Ids,
) -> Result<impl IntoResponse> {
    Ok((JPEG, app.buoys.photo(requester, id, photo, PhotoSize::Thumbnail).await?))
}

/// Delete a photo from your buoy
#[utoipa::path(delete, path = "/api/v1/buoys/{id}/photos/{photo}", tag = "Buoys", security(("token" = [])),
    params(("id" = BuoyId, Path), ("photo" = PhotoId, Path)), responses((status = NO_CONTENT)))]
async fn delete_photo(app: State, session: Session, Path((id, photo)): Ids) -> Result<Done> {
    app.buoys.delete_photo(session.user, id, photo).await.map(Done)
}
