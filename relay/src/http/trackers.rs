use axum::extract::RawQuery;
use utoipa_axum::routes;

use super::extract::Body;
use super::{Routes, State};
use crate::clock;
use crate::error::{Error, Result};
use crate::ingest::osmand::Report;

pub fn routes() -> Routes {
    Routes::new().routes(routes!(report_by_get, report_by_post))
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
    responses((status = OK, description = "Stored, or a report with no position")))]
async fn report_by_get(app: State, query: RawQuery) -> Result<()> {
    report_by_post(app, query, Body(Default::default())).await
}

/// Report a position as Traccar Client does
///
/// The parameters are those of `GET`, in the query or as a form. Traccar Client 9's JSON also works.
#[utoipa::path(post, path = "/ingest/osmand", tag = "Trackers",
    request_body(content((Object = "application/x-www-form-urlencoded"), (Object = "application/json"))),
    responses((status = OK, description = "Stored, or a report with no position")))]
async fn report_by_post(app: State, RawQuery(query): RawQuery, Body(body): Body) -> Result<()> {
    let report = Report::parse(&query.unwrap_or_default(), &body)?;
    let (tracker, now) = (app.tracker(&report.key()?)?, clock::now());
    let check = |fix| {
        app.check_fix(tracker.boat, fix, now).map_err(|error| Error::invalid("timestamp", error))
    };
    let fix = report.fix(now).and_then(|fix| fix.map(check).transpose());
    match fix.inspect_err(|_| _ = app.metrics.fixes_rejected.inc())? {
        Some(fix) => app.admit(tracker.boat, vec![fix]).await,
        None => Ok(()),
    }
}
