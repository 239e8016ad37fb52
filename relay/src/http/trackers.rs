use abeam_protocol::api::Outcome;
use axum::extract::RawQuery;
use axum::http::{HeaderMap, header};
use axum::response::IntoResponse;
use utoipa_axum::routes;

use super::extract::{Body, Json};
use super::{Routes, State};
use crate::clock;
use crate::error::Result;
use crate::ingest::osmand::Report;
use crate::ingest::owntracks;

/// The apps act on a reply's body, so what became of a report is in a header.
type Told = [(&'static str, &'static str); 1];

fn told(outcome: Outcome) -> Told {
    [("abeam-outcome", outcome.as_str())]
}

fn text(headers: &HeaderMap, name: header::HeaderName) -> Option<&str> {
    headers.get(name)?.to_str().ok()
}

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(report_by_get, report_by_post))
        .routes(routes!(report_as_owntracks))
}

/// Report a position as the OsmAnd app does
#[utoipa::path(get, path = "/ingest/osmand", tag = "Trackers",
    params(
        ("id" = String, Query, description = "The boat's tracker key"),
        ("lat" = Option<f64>, Query),
        ("lon" = Option<f64>, Query),
        ("timestamp" = Option<String>, Query, description = "Unix seconds or milliseconds, or ISO 8601"),
        ("speed" = Option<f64>, Query),
        ("speed_unit" = Option<String>, Query, description = "`kn` (the default), `mps` or `kmh`"),
        ("bearing" = Option<f64>, Query, description = "Course over ground, in degrees"),
    ),
    responses((status = OK, description = "Dealt with. The header Abeam-Outcome says how")))]
async fn report_by_get(app: State, query: RawQuery, headers: HeaderMap) -> Result<Told> {
    report_by_post(app, query, headers, Body(Default::default())).await
}

/// Report a position as Traccar Client does
///
/// The parameters are those of `GET`, in the query or as a form. Traccar Client 9's JSON also works.
#[utoipa::path(post, path = "/ingest/osmand", tag = "Trackers",
    request_body(content((Object = "application/x-www-form-urlencoded"), (Object = "application/json"))),
    responses((status = OK, description = "Dealt with. The header Abeam-Outcome says how")))]
async fn report_by_post(
    app: State,
    RawQuery(query): RawQuery,
    headers: HeaderMap,
    Body(body): Body,
) -> Result<Told> {
    let agent = text(&headers, header::USER_AGENT).unwrap_or_default();
    let report = Report::parse(&query.unwrap_or_default(), &body)?.sent_by(agent);
    let tracker = app.tracker(&report.key()?)?;
    app.take_report(tracker.boat, report.fix(clock::now())?).await.map(told)
}

/// Report a position as OwnTracks does
///
/// The password of HTTP Basic authentication is the tracker key.
#[utoipa::path(post, path = "/ingest/owntracks", tag = "Trackers", request_body = Object,
    responses((status = OK, description = "Dealt with. The body is an empty list", body = Vec<Object>)))]
async fn report_as_owntracks(
    app: State,
    headers: HeaderMap,
    Body(body): Body<{ abeam_protocol::limits::OWNTRACKS_BYTES }>,
) -> Result<impl IntoResponse> {
    let tracker = app.tracker(&owntracks::key(text(&headers, header::AUTHORIZATION))?)?;
    let outcome = app.take_report(tracker.boat, owntracks::fix(&body, clock::now())?).await?;
    // With any other body, the Android app sends the report again for ever.
    Ok((told(outcome), Json([(); 0])))
}
