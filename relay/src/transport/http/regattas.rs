use abeam_protocol::RegattaId;
use abeam_protocol::api::{EntryChanges, NewEntry, Regatta, RegattaPage, RegattaRules, Series};
use axum::response::Response;
use serde_json::{Map, Value};
use utoipa_axum::routes;

use super::callers::Create;
use super::extract::{Json, PageQuery, Path, merged};
use super::replies::{Created, Done, table};
use super::{ApiRouter, State};
use crate::domains::accounts::Session;
use crate::domains::regattas::series_csv;
use crate::foundations::access::Requester;
use crate::foundations::clock;
use crate::foundations::error::Result;
use crate::foundations::paging::Paging;

pub(super) fn routes() -> ApiRouter {
    ApiRouter::new()
        .routes(routes!(list_regattas, create_regatta))
        .routes(routes!(read_regatta, change_regatta, delete_regatta))
        .routes(routes!(replace_join_code))
        .routes(routes!(enter))
        .routes(routes!(change_entry, withdraw))
        .routes(routes!(read_series))
        .routes(routes!(export_series))
}

/// List regattas: those that are listed, and those that you organise or have entered
#[utoipa::path(get, path = "/api/v1/regattas", tag = "Regattas", security((), ("token" = [])),
    params(PageQuery), responses((status = OK, body = RegattaPage)))]
async fn list_regattas(app: State, requester: Requester, paging: Paging) -> Json<RegattaPage> {
    Json(app.regattas.list(requester, &paging, clock::now()))
}

/// Organise a regatta
#[utoipa::path(post, path = "/api/v1/regattas", tag = "Regattas", security(("token" = [])),
    request_body = RegattaRules, responses((status = CREATED, body = Regatta)))]
async fn create_regatta(
    app: State,
    session: Session,
    Create(request, rules): Create<RegattaRules>,
) -> Result<Created<Regatta>> {
    let id = RegattaId(request.id);
    app.regattas.create(session.user, id, rules).await?;
    app.regattas.read(session.requester(), id, clock::now()).map(Created)
}

/// Read a regatta, with its entries and races
#[utoipa::path(get, path = "/api/v1/regattas/{id}", tag = "Regattas", security((), ("token" = [])),
    params(("id" = RegattaId, Path)), responses((status = OK, body = Regatta)))]
async fn read_regatta(
    app: State,
    requester: Requester,
    Path(id): Path<RegattaId>,
) -> Result<Json<Regatta>> {
    app.regattas.read(requester, id, clock::now()).map(Json)
}

/// Change a regatta's rules
///
/// What is left out stays as it is. Another handicap system clears the ratings.
#[utoipa::path(patch, path = "/api/v1/regattas/{id}", tag = "Regattas", security(("token" = [])),
    params(("id" = RegattaId, Path)), request_body = RegattaRules, responses((status = OK, body = Regatta)))]
async fn change_regatta(
    app: State,
    session: Session,
    Path(id): Path<RegattaId>,
    Json(patch): Json<Map<String, Value>>,
) -> Result<Json<Regatta>> {
    app.regattas.change_rules(session.user, id, |rules| merged(rules, patch), clock::now()).await?;
    app.regattas.read(session.requester(), id, clock::now()).map(Json)
}

/// Delete a regatta and its results, as its organiser or as a moderator
///
/// The boats keep their tracks.
#[utoipa::path(delete, path = "/api/v1/regattas/{id}", tag = "Regattas", security(("token" = [])),
    params(("id" = RegattaId, Path)), responses((status = NO_CONTENT)))]
async fn delete_regatta(app: State, session: Session, Path(id): Path<RegattaId>) -> Result<Done> {
    app.regattas.delete(session.user, id).await.map(Done)
}

/// Replace a regatta's join code
#[utoipa::path(post, path = "/api/v1/regattas/{id}/code", tag = "Regattas", security(("token" = [])),
    params(("id" = RegattaId, Path)), responses((status = OK, body = Regatta)))]
async fn replace_join_code(
    app: State,
    session: Session,
    Path(id): Path<RegattaId>,
) -> Result<Json<Regatta>> {
    app.regattas.replace_join_code(session.user, id).await?;
    app.regattas.read(session.requester(), id, clock::now()).map(Json)
}

/// Enter a boat with a join code
///
/// From now on, anyone can see the boat on the course of each race, whatever its visibility.
#[utoipa::path(post, path = "/api/v1/entries", tag = "Regattas", security(("token" = [])),
    request_body = NewEntry, responses((status = OK, body = Regatta)))]
async fn enter(app: State, session: Session, Json(new): Json<NewEntry>) -> Result<Json<Regatta>> {
    let id = app.regattas.enter(session.user, new, clock::now()).await?;
    app.regattas.read(session.requester(), id, clock::now()).map(Json)
}

/// Set an entry's rating, or show its track in past races
#[utoipa::path(patch, path = "/api/v1/regattas/{id}/entries/{entry}", tag = "Regattas", security(("token" = [])),
    params(("id" = RegattaId, Path), ("entry" = u32, Path)), request_body = EntryChanges,
    responses((status = OK, body = Regatta)))]
async fn change_entry(
    app: State,
    session: Session,
    Path(entry): Path<(RegattaId, u32)>,
    Json(changes): Json<EntryChanges>,
) -> Result<Json<Regatta>> {
    app.regattas.change_entry(session.user, entry, changes, clock::now()).await?;
    app.regattas.read(session.requester(), entry.0, clock::now()).map(Json)
}

/// Withdraw an entry, which takes its track out of every race
#[utoipa::path(delete, path = "/api/v1/regattas/{id}/entries/{entry}", tag = "Regattas", security(("token" = [])),
    params(("id" = RegattaId, Path), ("entry" = u32, Path)), responses((status = NO_CONTENT)))]
async fn withdraw(
    app: State,
    session: Session,
    Path(entry): Path<(RegattaId, u32)>,
) -> Result<Done> {
    app.regattas.withdraw(session.user, entry).await.map(Done)
}

/// Read the series' scores
#[utoipa::path(get, path = "/api/v1/regattas/{id}/series", tag = "Results",
    params(("id" = RegattaId, Path)), responses((status = OK, body = Series)))]
async fn read_series(app: State, Path(id): Path<RegattaId>) -> Result<Json<Series>> {
    Ok(Json(app.regattas.series(id, clock::now()).await?.1))
}

/// Download the series' scores
#[utoipa::path(get, path = "/api/v1/regattas/{id}/series/{format}", tag = "Results",
    params(("id" = RegattaId, Path), ("format" = String, Path, description = "`csv` or `json`")),
    responses((status = OK, content(("text/csv"), ("application/json")))))]
async fn export_series(
    app: State,
    Path((id, format)): Path<(RegattaId, String)>,
) -> Result<Response> {
    let (title, series) = app.regattas.series(id, clock::now()).await?;
    table(&title, &format, &series, series_csv)
}
