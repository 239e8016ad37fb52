use abeam_protocol::RouteId;
use abeam_protocol::api::{FileHints, ImportedRoutes, NewRoute, Route, RouteChanges, RoutePage};
use abeam_protocol::limits::ROUTE_BYTES;
use axum::response::Response;
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::routes;

use super::callers::{Create, CreateRequest};
use super::extract::{Body, Json, PageQuery, Path, Query, parse_bbox, parse_json};
use super::replies::{Created, Done, GPX, attachment};
use super::{ApiRouter, State};
use crate::domains::accounts::Session;
use crate::domains::routes::{RouteFilter, read_routes};
use crate::foundations::access::Requester;
use crate::foundations::error::{Error, Result};
use crate::foundations::paging::Paging;

pub(super) fn routes() -> ApiRouter {
    ApiRouter::new()
        .routes(routes!(list_routes, create_route))
        .routes(routes!(import_routes))
        .routes(routes!(read_route, change_route, delete_route))
        .routes(routes!(export_route))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct RouteQuery {
    /// One user's routes, as far as you may see them.
    owner: Option<String>,
    /// The public routes that start in `WEST,SOUTH,EAST,NORTH`.
    bbox: Option<String>,
}

/// List routes: by default, yours and your friends'
#[utoipa::path(get, path = "/api/v1/routes", tag = "Routes", security((), ("token" = [])),
    params(RouteQuery, PageQuery), responses((status = OK, body = RoutePage)))]
async fn list_routes(
    app: State,
    requester: Requester,
    Query(query): Query<RouteQuery>,
    paging: Paging,
) -> Result<Json<RoutePage>> {
    let filter = match (query.owner, query.bbox, requester.user()) {
        (Some(_), Some(_), _) => return Err(Error::invalid("bbox", "cannot be given with owner")),
        (Some(owner), None, _) => RouteFilter::OwnedBy(app.accounts.named(&owner)?.id),
        (None, Some(bbox), _) => RouteFilter::PublicWithin(parse_bbox(&bbox)?),
        (None, None, Some(user)) => RouteFilter::OfUserAndFriends(user),
        (None, None, None) => RouteFilter::PublicWithin(abeam_nav::Bounds::EARTH),
    };
    app.routes.list(requester, filter, &paging).await.map(Json)
}

/// Add a route
#[utoipa::path(post, path = "/api/v1/routes", tag = "Routes", security(("token" = [])),
    request_body = NewRoute, responses((status = CREATED, body = Route)))]
async fn create_route(
    app: State,
    session: Session,
    Create(request, new): Create<NewRoute, ROUTE_BYTES>,
) -> Result<Created<Route>> {
    let mut made = app.routes.create(session.user, request.id, vec![new]).await?;
    made.pop().map(Created).ok_or_else(|| Error::internal("no route was made"))
}

/// Add the routes of a GPX, KML or other file, as private routes
#[utoipa::path(post, path = "/api/v1/routes/import", tag = "Routes", security(("token" = [])),
    params(FileHints), request_body(content = String, content_type = "application/gpx+xml"),
    responses((status = CREATED, body = ImportedRoutes)))]
async fn import_routes(
    app: State,
    session: Session,
    create: CreateRequest,
    Query(hints): Query<FileHints>,
    Body(file): Body<ROUTE_BYTES>,
) -> Result<Created<ImportedRoutes>> {
    let options = super::tracks::options(&hints)?;
    let first_id = create.identify(&app, &file).await?.id;
    let (new, skipped) = app.uploads.reserve()?.run(move || read_routes(&file, options)).await??;
    let made = app.routes.create(session.user, first_id, new).await?;
    Ok(Created(ImportedRoutes::new(made, skipped)))
}

/// Read a route
#[utoipa::path(get, path = "/api/v1/routes/{id}", tag = "Routes", security((), ("token" = [])),
    params(("id" = RouteId, Path)), responses((status = OK, body = Route)))]
async fn read_route(
    app: State,
    requester: Requester,
    Path(id): Path<RouteId>,
) -> Result<Json<Route>> {
    Ok(Json(app.routes.body(app.routes.get(requester, id).await?)))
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
    app.routes.edit(session.user, id, parse_json(&changes)?).await.map(Json)
}

/// Delete a route
#[utoipa::path(delete, path = "/api/v1/routes/{id}", tag = "Routes", security(("token" = [])),
    params(("id" = RouteId, Path)), responses((status = NO_CONTENT)))]
async fn delete_route(app: State, session: Session, Path(id): Path<RouteId>) -> Result<Done> {
    app.routes.delete(session.user, id).await.map(Done)
}

/// Download a route as GPX
#[utoipa::path(get, path = "/api/v1/routes/{id}/gpx", tag = "Routes", security((), ("token" = [])),
    params(("id" = RouteId, Path)), responses((status = OK, content_type = "application/gpx+xml")))]
async fn export_route(
    app: State,
    requester: Requester,
    Path(id): Path<RouteId>,
) -> Result<Response> {
    let route = app.routes.get(requester, id).await?;
    Ok(attachment(&route.name, "gpx", GPX, route.gpx().map_err(Error::internal)?))
}
