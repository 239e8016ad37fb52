use abeam_protocol::RouteId;
use abeam_protocol::api::{FileHints, ImportedRoutes, NewRoute, Route, RouteChanges, RoutePage};
use abeam_protocol::limits::ROUTE_BYTES;
use axum::response::Response;
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::routes;

use super::callers::{Create, Making};
use super::extract::{Body, Json, PageQuery, Path, Query, parse_bbox, parse_json};
use super::replies::{Created, Done, GPX, attachment};
use super::{Routes, State};
use crate::access::Onlooker;
use crate::accounts::Session;
use crate::error::{Error, Result};
use crate::paging::Paging;
use crate::routes::Shelf;

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(list_routes, create_route))
        .routes(routes!(import_routes))
        .routes(routes!(read_route, change_route, delete_route))
        .routes(routes!(export_route))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Which {
    /// One user's routes, as far as you may see them.
    owner: Option<String>,
    /// The public routes that start in `WEST,SOUTH,EAST,NORTH`.
    bbox: Option<String>,
}

/// List routes: by default, yours and your friends'
#[utoipa::path(get, path = "/api/v1/routes", tag = "Routes", security((), ("token" = [])),
    params(Which, PageQuery), responses((status = OK, body = RoutePage)))]
async fn list_routes(
    app: State,
    onlooker: Onlooker,
    Query(which): Query<Which>,
    paging: Paging,
) -> Result<Json<RoutePage>> {
    let shelf = match (which.owner, which.bbox, onlooker.user()) {
        (Some(_), Some(_), _) => return Err(Error::invalid("bbox", "cannot be given with owner")),
        (Some(owner), None, _) => Shelf::OwnedBy(app.users.named(&owner)?.id),
        (None, Some(bbox), _) => Shelf::PublicWithin(parse_bbox(&bbox)?),
        (None, None, Some(user)) => Shelf::Around(user),
        (None, None, None) => Shelf::PublicWithin(abeam_nav::Bounds::EARTH),
    };
    app.list_routes(onlooker, shelf, &paging).await.map(Json)
}

/// Add a route
#[utoipa::path(post, path = "/api/v1/routes", tag = "Routes", security(("token" = [])),
    request_body = NewRoute, responses((status = CREATED, body = Route)))]
async fn create_route(
    app: State,
    session: Session,
    Create(attempt, new): Create<NewRoute, ROUTE_BYTES>,
) -> Result<Created<Route>> {
    let mut made = app.create_routes(session.user, attempt.id, vec![new]).await?;
    made.pop().map(Created).ok_or_else(|| Error::internal("no route was made"))
}

/// Add the routes of a GPX, KML or other file, as private routes
#[utoipa::path(post, path = "/api/v1/routes/import", tag = "Routes", security(("token" = [])),
    params(FileHints), request_body(content = String, content_type = "application/gpx+xml"),
    responses((status = CREATED, body = ImportedRoutes)))]
async fn import_routes(
    app: State,
    session: Session,
    making: Making,
    Query(hints): Query<FileHints>,
    Body(file): Body<ROUTE_BYTES>,
) -> Result<Created<ImportedRoutes>> {
    let options = super::tracks::options(&hints)?;
    app.import_routes(session.user, making.attempt(&app, &file).await?, file, options)
        .await
        .map(Created)
}

/// Read a route
#[utoipa::path(get, path = "/api/v1/routes/{id}", tag = "Routes", security((), ("token" = [])),
    params(("id" = RouteId, Path)), responses((status = OK, body = Route)))]
async fn read_route(
    app: State,
    onlooker: Onlooker,
    Path(id): Path<RouteId>,
) -> Result<Json<Route>> {
    Ok(Json(app.route_body(app.route(onlooker, id).await?)))
}

/// Edit a route, unless someone else has since the revision that you read
#[utoipa::path(patch, path = "/api/v1/routes/{id}", tag = "Routes", security(("token" = [])),
    params(("id" = RouteId, Path)), request_body = RouteChanges, responses((status = OK, body = Route)))]
async fn change_route(
    app: State,
    session: Session,
    Path(id): Path<RouteId>,
    Body(changes): Body<ROUTE_BYTES>,
) -> Result<Json<Route>> {
    app.change_route(session.user, id, parse_json(&changes)?).await.map(Json)
}

/// Delete a route
#[utoipa::path(delete, path = "/api/v1/routes/{id}", tag = "Routes", security(("token" = [])),
    params(("id" = RouteId, Path)), responses((status = NO_CONTENT)))]
async fn delete_route(app: State, session: Session, Path(id): Path<RouteId>) -> Result<Done> {
    app.delete_route(session.user, id).await.map(Done)
}

/// Download a route as GPX
#[utoipa::path(get, path = "/api/v1/routes/{id}/gpx", tag = "Routes", security((), ("token" = [])),
    params(("id" = RouteId, Path)), responses((status = OK, content_type = "application/gpx+xml")))]
async fn export_route(app: State, onlooker: Onlooker, Path(id): Path<RouteId>) -> Result<Response> {
    let route = app.route(onlooker, id).await?;
    Ok(attachment(&route.name, "gpx", GPX, route.gpx().map_err(Error::internal)?))
}
