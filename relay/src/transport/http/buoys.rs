use std::sync::Arc;

use abeam_protocol::api::{Buoy, BuoyContent, BuoyPage, Confirmation, Reason};
use abeam_protocol::{BuoyId, limits};
use axum::response::Response;
use serde::Deserialize;
use serde_json::{Map, Value};
use utoipa::IntoParams;
use utoipa_axum::routes;

use super::callers::Create;
use super::extract::{Json, PageQuery, Path, Query, merged, parse_bbox};
use super::replies::{Created, Done, GPX, attachment};
use super::{ApiRouter, State};
use crate::domains::accounts::Session;
use crate::domains::buoys;
use crate::domains::buoys::{BuoySearch, Region};
use crate::foundations::access::Requester;
use crate::foundations::checks;
use crate::foundations::error::{Error, Result};
use crate::foundations::paging::Paging;
use crate::transport::state::RelayState;
use crate::use_cases::moderate_buoys;

pub(super) fn routes() -> ApiRouter {
    ApiRouter::new()
        .routes(routes!(list_buoys, create_buoy))
        .routes(routes!(export_geojson))
        .routes(routes!(export_gpx))
        .routes(routes!(read_buoy, change_buoy, delete_buoy))
        .routes(routes!(confirm_buoy))
        .routes(routes!(report_buoy))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct BuoyQuery {
    /// `WEST,SOUTH,EAST,NORTH`. If west is greater than east, it crosses 180°.
    bbox: Option<String>,
    /// With `lon` and `radius_m`, a circle in place of a box.
    lat: Option<f64>,
    lon: Option<f64>,
    radius_m: Option<f64>,
    /// One kind, or several with commas between.
    kind: Option<String>,
    /// A username. With no box or circle, your own list has hidden and expired buoys too.
    author: Option<String>,
}

impl BuoyQuery {
    fn search(self, app: &RelayState) -> Result<BuoySearch> {
        let region = match (self.bbox, self.lat, self.lon, self.radius_m) {
            (None, None, None, None) => None,
            (Some(bbox), None, None, None) => Some(Region::Box(parse_bbox(&bbox)?)),
            (None, Some(lat), Some(lon), Some(radius_m)) => {
                let radius_m = checks::within("radius_m", radius_m, limits::WATCH_RADIUS_M)?;
                Some(Region::Circle(checks::position("", lat, lon)?, radius_m))
            }
            _ => {
                return Err(Error::invalid(
                    "query",
                    "give either bbox, or all of lat, lon and radius_m",
                ));
            }
        };
        let kinds =
            self.kind.iter().flat_map(|kinds| kinds.split(',')).map(|kind| kind.trim().parse());
        let kinds =
            kinds.collect::<Result<_, _>>().map_err(|error| Error::invalid("kind", error))?;
        let author = self.author.map(|name| app.accounts.named(&name)).transpose()?;
        Ok(BuoySearch { region, kinds, author: author.map(|author| author.id) })
    }
}

/// Find buoys, newest first
#[utoipa::path(get, path = "/api/v1/buoys", tag = "Buoys", security((), ("token" = [])),
    params(BuoyQuery, PageQuery), responses((status = OK, body = BuoyPage)))]
async fn list_buoys(
    app: State,
    requester: Requester,
    Query(query): Query<BuoyQuery>,
    paging: Paging,
) -> Result<Json<BuoyPage>> {
    app.buoys.list(requester, &query.search(&app)?, &paging).await.map(Json)
}

/// Download buoys as GeoJSON
#[utoipa::path(get, path = "/api/v1/buoys.geojson", tag = "Buoys", params(BuoyQuery),
    responses((status = OK, content_type = "application/geo+json")))]
async fn export_geojson(app: State, Query(query): Query<BuoyQuery>) -> Result<Response> {
    let buoys = app.buoys.list_whole(&query.search(&app)?).await?;
    let file = app.uploads.reserve()?.run(move || buoys::geojson(&buoys).to_string()).await?;
    Ok(attachment("buoys", "geojson", "application/geo+json", file))
}

/// Download buoys as GPX waypoints
#[utoipa::path(get, path = "/api/v1/buoys.gpx", tag = "Buoys", params(BuoyQuery),
    responses((status = OK, content_type = "application/gpx+xml")))]
async fn export_gpx(app: State, Query(query): Query<BuoyQuery>) -> Result<Response> {
    let buoys = app.buoys.list_whole(&query.search(&app)?).await?;
    Ok(attachment("buoys", "gpx", GPX, buoys::gpx(&buoys).map_err(Error::internal)?))
}

/// Drop a buoy
#[utoipa::path(post, path = "/api/v1/buoys", tag = "Buoys", security(("token" = [])),
    request_body = BuoyContent, responses((status = CREATED, body = Buoy)))]
async fn create_buoy(
    app: State,
    session: Session,
    Create(request, content): Create<BuoyContent>,
) -> Result<Created<Buoy>> {
    let buoy = app.buoys.create(session.user, BuoyId(request.id), content).await?;
    announce_soon(&app, buoy.id);
    Ok(Created(buoy))
}

/// Read a buoy
#[utoipa::path(get, path = "/api/v1/buoys/{id}", tag = "Buoys", security((), ("token" = [])),
    params(("id" = BuoyId, Path)), responses((status = OK, body = Buoy)))]
async fn read_buoy(app: State, requester: Requester, Path(id): Path<BuoyId>) -> Result<Json<Buoy>> {
    app.buoys.read(requester, id).await.map(Json)
}

/// Edit your buoy
///
/// Send only the fields to change. Null clears one.
#[utoipa::path(patch, path = "/api/v1/buoys/{id}", tag = "Buoys", security(("token" = [])),
    params(("id" = BuoyId, Path)), request_body = BuoyContent, responses((status = OK, body = Buoy)))]
async fn change_buoy(
    app: State,
    session: Session,
    Path(id): Path<BuoyId>,
    Json(patch): Json<Map<String, Value>>,
) -> Result<Json<Buoy>> {
    let buoy = app.buoys.edit(session.user, id, |content| merged(content, patch)).await?;
    announce_soon(&app, id);
    Ok(Json(buoy))
}

/// The author does not wait for the alerts to go out. If this fails, upkeep finishes it.
fn announce_soon(app: &Arc<RelayState>, buoy: BuoyId) {
    let state = Arc::clone(app);
    app.work.spawn(async move { state.alerts.announce(buoy).await });
}

/// Delete your buoy
#[utoipa::path(delete, path = "/api/v1/buoys/{id}", tag = "Buoys", security(("token" = [])),
    params(("id" = BuoyId, Path)), responses((status = NO_CONTENT)))]
async fn delete_buoy(app: State, session: Session, Path(id): Path<BuoyId>) -> Result<Done> {
    app.buoys.delete(session.user, id).await.map(Done)
}

/// Say that a buoy is still there, or that it is gone
#[utoipa::path(put, path = "/api/v1/buoys/{id}/confirmation", tag = "Buoys", security(("token" = [])),
    params(("id" = BuoyId, Path)), request_body = Confirmation, responses((status = OK, body = Buoy)))]
async fn confirm_buoy(
    app: State,
    session: Session,
    Path(id): Path<BuoyId>,
    Json(say): Json<Confirmation>,
) -> Result<Json<Buoy>> {
    app.buoys.confirm(session.user, id, say.verdict).await.map(Json)
}

/// Report a buoy to the moderators
#[utoipa::path(put, path = "/api/v1/buoys/{id}/report", tag = "Buoys", security(("token" = [])),
    params(("id" = BuoyId, Path)), request_body = Reason, responses((status = NO_CONTENT)))]
async fn report_buoy(
    app: State,
    session: Session,
    Path(id): Path<BuoyId>,
    Json(why): Json<Reason>,
) -> Result<Done> {
    moderate_buoys::report_buoy(&app, session.user, id, &why.reason).await.map(Done)
}
