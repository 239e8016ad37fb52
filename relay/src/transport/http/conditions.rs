use abeam_nav::Time;
use abeam_nav::weather::Wind;
use abeam_protocol::api::Conditions;
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::routes;

use super::extract::{Json, Query};
use super::{ApiRouter, State};
use crate::foundations::access::Requester;
use crate::foundations::error::Result;
use crate::foundations::{checks, clock};

pub(super) fn routes() -> ApiRouter {
    ApiRouter::new().routes(routes!(read_conditions))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct PlaceQuery {
    lat: f64,
    lon: f64,
    /// By default, now.
    time: Option<Time>,
}

/// Read the sun, the moon, the weather and the sea at a place
#[utoipa::path(get, path = "/api/v1/conditions", tag = "Conditions", security((), ("token" = [])),
    params(PlaceQuery), responses((status = OK, body = Conditions)))]
async fn read_conditions(
    app: State,
    requester: Requester,
    Query(at): Query<PlaceQuery>,
) -> Result<Json<Conditions>> {
    let place = checks::position("", at.lat, at.lon)?;
    let time = at.time.unwrap_or_else(clock::now);
    let mut report = app.forecasts.look_up(place, time).await;
    if let Some(wind) =
        Wind::measured(app.fleet.fixes_with_wind(requester, clock::now()), place, time)
    {
        report.take_measured(wind);
    }
    Ok(Json(report.body(place, time)))
}
