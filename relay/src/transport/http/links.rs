use abeam_protocol::api::{LINK_PATH, Links, NewLink, ShareLink};
use abeam_protocol::{BoatId, LinkId, Secret};
use axum::http::{HeaderMap, header};
use utoipa_axum::routes;

use super::callers::Create;
use super::extract::{Json, Path};
use super::replies::{Created, Done};
use super::{ApiRouter, State};
use crate::domains::accounts::Session;
use crate::foundations::error::Result;
use crate::transport::state::RelayState;

pub(super) fn routes() -> ApiRouter {
    ApiRouter::new()
        .routes(routes!(create_link))
        .routes(routes!(list_links))
        .routes(routes!(revoke_link))
}

/// Make a share link to a boat
///
/// Its token serves as a bearer token for that boat, in the API and on the stream.
#[utoipa::path(post, path = "/api/v1/boats/{id}/links", tag = "Privacy", security(("token" = [])),
    params(("id" = BoatId, Path)), request_body = NewLink, responses((status = CREATED, body = ShareLink)))]
async fn create_link(
    app: State,
    session: Session,
    Path(id): Path<BoatId>,
    headers: HeaderMap,
    Create(request, new): Create<NewLink>,
) -> Result<Created<ShareLink>> {
    let mut link = app.links.create(session.user, id, request, new).await?;
    link.url = link.token.as_ref().map(|token| url_of(&app, &headers, token).into());
    Ok(Created(link))
}

/// List your share links
#[utoipa::path(get, path = "/api/v1/links", tag = "Privacy", security(("token" = [])),
    responses((status = OK, body = Links)))]
async fn list_links(app: State, session: Session) -> Result<Json<Links>> {
    Ok(Json(Links::new(app.links.of(session.user).await?)))
}

/// Revoke a share link
#[utoipa::path(delete, path = "/api/v1/links/{id}", tag = "Privacy", security(("token" = [])),
    params(("id" = LinkId, Path)), responses((status = NO_CONTENT)))]
async fn revoke_link(app: State, session: Session, Path(id): Path<LinkId>) -> Result<Done> {
    app.links.revoke(session.user, id).await.map(Done)
}

pub(super) fn url_of(app: &RelayState, headers: &HeaderMap, token: &Secret) -> String {
    format!("{}{LINK_PATH}{}", public_url(app, headers), token.expose())
}

pub(super) fn public_url(app: &RelayState, headers: &HeaderMap) -> String {
    let host = headers.get(header::HOST).and_then(|host| host.to_str().ok()).unwrap_or("localhost");
    app.config.public_url.clone().unwrap_or_else(|| format!("http://{host}"))
}
