use abeam_protocol::api::FixOutcome;
use axum::extract::RawQuery;
use axum::http::{HeaderMap, header};
use axum::response::IntoResponse;
use utoipa_axum::routes;

use super::extract::{Body, Json};
use super::{ApiRouter, State};
use crate::foundations::clock;
use crate::foundations::error::Result;
use crate::transport::trackers::osmand::OsmAndParams;
use crate::transport::trackers::owntracks;
use crate::use_cases::ingest;

/// The apps act on a reply's body, so what became of a report is in a header.
type OutcomeHeader = [(&'static str, &'static str); 1];

fn outcome_header(outcome: FixOutcome) -> OutcomeHeader {
    [("abeam-outcome", outcome.as_str())]
}

fn text(headers: &HeaderMap, name: header::HeaderName) -> Option<&str> {
    headers.get(name)?.to_str().ok()
}

pub(super) fn routes() -> ApiRouter {
    ApiRouter::new()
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
async fn report_by_get(app: State, query: RawQuery, headers: HeaderMap) -> Result<OutcomeHeader> {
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
) -> Result<OutcomeHeader> {
    let agent = text(&headers, header::USER_AGENT).unwrap_or_default();
    let report = OsmAndParams::parse(&query.unwrap_or_default(), &body)?.sent_by(agent);
    let tracker = app.fleet.tracker_access(&report.key()?)?;
    ingest::take_phone_report(&app, tracker.boat, report.fix(clock::now())?, clock::now())
        .await
        .map(outcome_header)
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
    let tracker =
        app.fleet.tracker_access(&owntracks::key(text(&headers, header::AUTHORIZATION))?)?;
    let outcome = ingest::take_phone_report(
        &app,
        tracker.boat,
        owntracks::fix(&body, clock::now())?,
        clock::now(),
    )
    .await?;
    // With any other body, the Android app sends the report again for ever.
    Ok((outcome_header(outcome), Json([(); 0])))
}
