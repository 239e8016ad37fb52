use abeam_nav::coast::TileId;
use abeam_protocol::api::Site;
use axum::http::header;
use axum::response::IntoResponse;
use utoipa_axum::routes;

use super::extract::{Json, Path};
use super::{ApiRouter, State};
use crate::foundations::error::{Error, Result};

pub(super) fn routes() -> ApiRouter {
    ApiRouter::new().routes(routes!(read_site)).routes(routes!(read_coast))
}

/// Read the relay's address, and where its viewers get their tiles
#[utoipa::path(get, path = "/api/v1/site", tag = "Viewer", responses((status = OK, body = Site)))]
async fn read_site(app: State) -> Json<Site> {
    let mut site = Site::new();
    let config = &app.config;
    site.public_url = config.public_url.clone();
    site.elevation_url = config.elevation_url.clone();
    site.charts.clone_from(&config.charts);
    Json(site)
}

/// Fetch a tile of the shoreline
///
/// It is `degrees` a side, which is 1, 10 or 90, and counted from 180° west and from the South Pole.
#[utoipa::path(get, path = "/api/v1/coast/{degrees}/{column}/{row}", tag = "Viewer",
    params(("degrees" = u32, Path), ("column" = u32, Path), ("row" = u32, Path)),
    responses((status = OK, content_type = "application/octet-stream")))]
async fn read_coast(
    app: State,
    Path((degrees, column, row)): Path<(u32, u32, u32)>,
) -> Result<impl IntoResponse> {
    let tile =
        app.config.coast.as_ref().and_then(|pack| pack.excerpt(TileId { degrees, column, row }));
    let a_month = [(header::CACHE_CONTROL, "public, max-age=2592000")];
    Ok((a_month, tile.ok_or_else(|| Error::no_such("tile"))?))
}
