use abeam_nav::Time;
use abeam_protocol::api::{NewRace, Race, RaceOrder, Results, SailedLegs, Standings};
use abeam_protocol::{RaceId, RegattaId};
use axum::http::header;
use axum::response::{IntoResponse, Response};
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::routes;

use super::callers::Create;
use super::extract::{Json, Path, Query};
use super::replies::{Created, Done, table};
use super::{ApiRouter, State};
use crate::domains::accounts::Session;
use crate::domains::regattas::results_csv;
use crate::foundations::clock;
use crate::foundations::error::Result;

pub(super) fn routes() -> ApiRouter {
    ApiRouter::new()
        .routes(routes!(create_race))
        .routes(routes!(read_race, delete_race))
        .routes(routes!(give_order))
        .routes(routes!(read_standings))
        .routes(routes!(read_legs))
        .routes(routes!(read_window))
        .routes(routes!(read_results))
        .routes(routes!(export_results))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct TimeQuery {
    /// By default, and at most, the latest that spectators may see.
    time: Option<Time>,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct WindowQuery {
    /// Any time in the window.
    time: Time,
    /// The seconds between its moments. A window is a hundred such steps long.
    step_s: u32,
}

/// Add a race to a regatta
#[utoipa::path(post, path = "/api/v1/regattas/{id}/races", tag = "Races", security(("token" = [])),
    params(("id" = RegattaId, Path)), request_body = NewRace, responses((status = CREATED, body = Race)))]
async fn create_race(
    app: State,
    session: Session,
    Path(regatta): Path<RegattaId>,
    Create(request, new): Create<NewRace>,
) -> Result<Created<Race>> {
    let id = RaceId(request.id);
    app.regattas.create_race(session.user, regatta, id, new, clock::now()).await?;
    app.regattas.read_race(id, clock::now()).await.map(Created)
}

/// Read a race, with its course, entries, events and log
#[utoipa::path(get, path = "/api/v1/races/{id}", tag = "Races",
    params(("id" = RaceId, Path)), responses((status = OK, body = Race)))]
async fn read_race(app: State, Path(id): Path<RaceId>) -> Result<Json<Race>> {
    app.regattas.read_race(id, clock::now()).await.map(Json)
}

/// Delete a race
#[utoipa::path(delete, path = "/api/v1/races/{id}", tag = "Races", security(("token" = [])),
    params(("id" = RaceId, Path)), responses((status = NO_CONTENT)))]
async fn delete_race(app: State, session: Session, Path(id): Path<RaceId>) -> Result<Done> {
    app.regattas.delete_race(session.user, id).await.map(Done)
}

/// Run a race: start, postpone, recall, move a mark, shorten, abandon, correct or confirm
#[utoipa::path(post, path = "/api/v1/races/{id}/orders", tag = "Races", security(("token" = [])),
    params(("id" = RaceId, Path)), request_body = RaceOrder, responses((status = OK, body = Race)))]
async fn give_order(
    app: State,
    session: Session,
    Path(id): Path<RaceId>,
    Json(order): Json<RaceOrder>,
) -> Result<Json<Race>> {
    app.regattas.give_order(session.user, id, order, clock::now()).await?;
    app.regattas.read_race(id, clock::now()).await.map(Json)
}

/// Read the ranks, gaps and passings at a moment
#[utoipa::path(get, path = "/api/v1/races/{id}/standings", tag = "Races",
    params(("id" = RaceId, Path), TimeQuery), responses((status = OK, body = Standings)))]
async fn read_standings(
    app: State,
    Path(id): Path<RaceId>,
    Query(when): Query<TimeQuery>,
) -> Result<Json<Standings>> {
    app.regattas.standings(id, when.time.unwrap_or(Time::MAX), clock::now()).await.map(Json)
}

/// Read how an entry has sailed each leg
#[utoipa::path(get, path = "/api/v1/races/{id}/legs/{entry}", tag = "Races",
    params(("id" = RaceId, Path), ("entry" = u32, Path), TimeQuery), responses((status = OK, body = SailedLegs)))]
async fn read_legs(
    app: State,
    Path((id, entry)): Path<(RaceId, u32)>,
    Query(when): Query<TimeQuery>,
) -> Result<Json<SailedLegs>> {
    app.regattas.legs(id, entry, when.time.unwrap_or(Time::MAX), clock::now()).await.map(Json)
}

/// Read a window of the replay
///
/// It is MessagePack, and is described in the manual's `developer/protocol.md`.
#[utoipa::path(get, path = "/api/v1/races/{id}/replay", tag = "Races",
    params(("id" = RaceId, Path), WindowQuery), responses((status = OK, content_type = "application/vnd.msgpack")))]
async fn read_window(
    app: State,
    Path(id): Path<RaceId>,
    Query(at): Query<WindowQuery>,
) -> Result<Response> {
    let window = app.regattas.window(id, at.time, at.step_s, clock::now()).await?;
    Ok(([(header::CONTENT_TYPE, "application/vnd.msgpack")], window).into_response())
}

/// Read a race's results
#[utoipa::path(get, path = "/api/v1/races/{id}/results", tag = "Results",
    params(("id" = RaceId, Path)), responses((status = OK, body = Results)))]
async fn read_results(app: State, Path(id): Path<RaceId>) -> Result<Json<Results>> {
    Ok(Json(app.regattas.results(id, clock::now()).await?.1))
}

/// Download a race's results
#[utoipa::path(get, path = "/api/v1/races/{id}/results/{format}", tag = "Results",
    params(("id" = RaceId, Path), ("format" = String, Path, description = "`csv` or `json`")),
    responses((status = OK, content(("text/csv"), ("application/json")))))]
async fn export_results(
    app: State,
    Path((id, format)): Path<(RaceId, String)>,
) -> Result<Response> {
    let (title, results) = app.regattas.results(id, clock::now()).await?;
    table(&title, &format, &results, results_csv)
}
