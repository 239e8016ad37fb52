use abeam_nav::Time;
use abeam_nav::weather::Wind;
use abeam_protocol::api::Conditions;
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::routes;

use super::extract::{Json, Query};
use super::{Routes, State};
use crate::access::Onlooker;
use crate::error::Result;
use crate::{checks, clock};

pub fn routes() -> Routes {
    Routes::new().routes(routes!(read_conditions))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Where {
    lat: f64,
    lon: f64,
    /// By default, now.
    time: Option<Time>,
}

/// Read the sun, the moon, the weather and the sea at a place
#[utoipa::path(get, path = "/api/v1/conditions", tag = "Conditions", security((), ("token" = [])),
    params(Where), responses((status = OK, body = Conditions)))]
async fn read_conditions(
    app: State,
    onlooker: Onlooker,
    Query(at): Query<Where>,
) -> Result<Json<Conditions>> {
    let (place, time) = (checks::position("", at.lat, at.lon)?, at.time.unwrap_or_else(clock::now));
    let mut report = app.forecasts.look_up(place, time).await;
    if let Some(wind) = Wind::measured(app.fixes_with_wind(onlooker), place, time) {
        report.take_measured(wind);
    }
    Ok(Json(report.body(place, time)))
}
