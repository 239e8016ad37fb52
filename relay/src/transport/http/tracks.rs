use std::ops::RangeInclusive;
use std::str::FromStr;
use std::sync::Arc;

use abeam_nav::Time;
use abeam_nav::files::{Format, Options};
use abeam_protocol::api::{FileHints, TrackPage, Uploaded};
use abeam_protocol::{BoatId, UserId, limits};
use axum::Extension;
use axum::extract::{FromRequest, Request};
use axum::response::Response;
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::routes;

use super::extract::{Body, Json, Path, Query, page_size};
use super::replies::{Done, attachment};
use super::supervise::Deadline;
use super::{ApiRouter, State};
use crate::domains::accounts::Session;
use crate::domains::fleet::TrackQuery;
use crate::foundations::access::Requester;
use crate::foundations::clock;
use crate::foundations::error::{Error, Result};
use crate::transport::state::RelayState;
use crate::use_cases::upload_track::TrackFile;

pub(super) fn routes() -> ApiRouter {
    ApiRouter::new()
        .routes(routes!(read_track, upload_track, delete_track))
        .routes(routes!(export_track))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct SpanQuery {
    /// The first time to include. By default, the start of the track.
    from: Option<Time>,
    /// The last time to include. By default, the end of the track.
    to: Option<Time>,
    /// For the owner: every fix that was stored, GPS spikes too.
    raw: Option<bool>,
}

impl SpanQuery {
    fn of(self, boat: BoatId, requester: Requester) -> Result<TrackQuery> {
        let span = ordered(self.from.unwrap_or(Time::MIN), self.to.unwrap_or(Time::MAX))?;
        Ok(TrackQuery { boat, requester, span, raw: self.raw.unwrap_or(false) })
    }
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct SizeQuery {
    /// The most fixes on a page. The default is also the limit: 10,000.
    limit: Option<usize>,
}

/// Read a boat's track
#[utoipa::path(get, path = "/api/v1/boats/{id}/track", tag = "Tracks", security((), ("token" = [])),
    params(("id" = BoatId, Path), SpanQuery, SizeQuery), responses((status = OK, body = TrackPage)))]
async fn read_track(
    app: State,
    requester: Requester,
    Path(id): Path<BoatId>,
    Query(span): Query<SpanQuery>,
    Query(size): Query<SizeQuery>,
) -> Result<Json<TrackPage>> {
    let query = span.of(id, requester)?;
    let limit = page_size(size.limit, limits::TRACK_PAGE_FIXES)?;
    let (fixes, next) = app.fleet.track(&query, limit, clock::now()).await?;
    let to = query.span.end();
    let raw = query.raw;
    let next = next.map(|from| {
        format!("/api/v1/boats/{id}/track?from={from}&to={to}&raw={raw}&limit={limit}")
    });
    Ok(Json(TrackPage::new(fixes.into_iter().map(Into::into).collect(), next)))
}

/// Download a boat's track as a file
#[utoipa::path(get, path = "/api/v1/boats/{id}/track/{format}", tag = "Tracks", security((), ("token" = [])),
    params(("id" = BoatId, Path), ("format" = String, Path, description = "`gpx`, `geojson` or `csv`"), SpanQuery),
    responses((status = OK, content(("application/gpx+xml"), ("application/geo+json"), ("text/csv")))))]
async fn export_track(
    app: State,
    requester: Requester,
    Path((id, format)): Path<(BoatId, String)>,
    Query(span): Query<SpanQuery>,
) -> Result<Response> {
    let (query, format): (_, Format) = (span.of(id, requester)?, parsed("format", &format)?);
    // Any refusal must come before the download starts.
    app.fleet.track(&query, 1, clock::now()).await?;
    let name = app.fleet.read(requester, id, clock::now())?.name;
    let fleet = Arc::clone(&app.fleet);
    let download =
        app.downloads.start(move |out| fleet.write_track(query, format, out, clock::now()))?;
    Ok(attachment(&name, format.extension(), format.media_type(), download))
}

/// Add a file's track to a boat's, with its own times
///
/// The body is the file: GPX, KML, KMZ, GeoJSON, FIT, NMEA or CSV. Sending it twice doubles nothing.
#[utoipa::path(post, path = "/api/v1/boats/{id}/track", tag = "Tracks", security(("token" = [])),
    params(("id" = BoatId, Path), FileHints), request_body(content(("application/octet-stream"))),
    responses((status = OK, body = Uploaded)))]
async fn upload_track(
    app: State,
    session: Session,
    Path(id): Path<BoatId>,
    Query(hints): Query<FileHints>,
    Extension(deadline): Extension<Deadline>,
    request: Request,
) -> Result<Json<Uploaded>> {
    upload(&app, (session.user, id), hints, deadline, request)
        .await
        .map(|(uploaded, _)| Json(uploaded))
}

/// Reads a file into a boat's track. It also returns the span of the fixes that were taken.
pub(super) async fn upload(
    app: &RelayState,
    (user, id): (UserId, BoatId),
    hints: FileHints,
    deadline: Deadline,
    request: Request,
) -> Result<(Uploaded, Option<(Time, Time)>)> {
    app.fleet.check_owner(user, id)?;
    let options = options(&hints)?;
    let permit = app.uploads.reserve()?;
    let Body(file) = Body::<{ limits::TRACK_FILE_BYTES }>::from_request(request, &()).await?;
    let file =
        permit.run(move || TrackFile::read(&file, options, hints.track.as_deref())).await??;
    crate::use_cases::upload_track::upload_track(app, id, file, clock::now(), || deadline.restart())
        .await
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct DeletionQuery {
    /// The first time to delete.
    from: Time,
    /// The last time to delete.
    to: Time,
}

/// Delete part of a boat's track for good
#[utoipa::path(delete, path = "/api/v1/boats/{id}/track", tag = "Tracks", security(("token" = [])),
    params(("id" = BoatId, Path), DeletionQuery), responses((status = NO_CONTENT)))]
async fn delete_track(
    app: State,
    session: Session,
    Path(id): Path<BoatId>,
    Query(cut): Query<DeletionQuery>,
) -> Result<Done> {
    crate::use_cases::delete_track::delete_track(
        &app,
        session.user,
        id,
        ordered(cut.from, cut.to)?,
        clock::now(),
    )
    .await
    .map(Done)
}

fn ordered(from: Time, to: Time) -> Result<RangeInclusive<Time>> {
    (from <= to)
        .then_some(from..=to)
        .ok_or_else(|| Error::invalid("from", "must not be later than to"))
}

pub(super) fn options(hints: &FileHints) -> Result<Options> {
    fn hint<T: FromStr<Err: std::fmt::Display>>(
        field: &str,
        text: &Option<String>,
    ) -> Result<Option<T>> {
        text.as_ref().map(|text| parsed(field, text)).transpose()
    }
    let mut options = Options::default();
    // An offset's plus sign that was not escaped arrives as a space.
    options.zone = hint("timezone", &hints.timezone.as_ref().map(|zone| zone.replace(' ', "+")))?;
    options.date = hint("date", &hints.date)?;
    options.date_order = hint("date_order", &hints.date_order)?;
    options.encoding = hint("encoding", &hints.encoding)?;
    options.speed_unit = hint("speed_unit", &hints.speed_unit)?;
    options.columns =
        hints.columns.iter().flat_map(|names| names.split(',')).map(String::from).collect();
    Ok(options)
}

fn parsed<T: FromStr<Err: std::fmt::Display>>(field: &str, text: &str) -> Result<T> {
    text.parse().map_err(|error| Error::invalid(field, error))
}
