//! What several pages of the logbook fetch and say of trips.

use abeam_protocol::api::Trip;
use eframe::egui::Ui;

use crate::state::AppState;
use crate::trip::TripData;
use crate::{format, ui};

/// Returns the trip that is shown. While there is none, it shows why.
pub(super) fn trip_or_status<'a>(ui: &mut Ui, state: &'a AppState) -> Option<&'a TripData> {
    match state.mode.trip().filter(|trip| !trip.data.is_gone()) {
        Some(trip) => trip.data.value_or_status(ui, state.relay()),
        None => {
            let advice =
                "It has been deleted, or it is not shared with you, or its link has ended.";
            ui::empty(ui, ui::icons::HISTORY, "There is no such trip", advice);
            None
        }
    }
}

/// Describes a trip, such as "21 June 2026 · 12.4 nmi".
pub(super) fn trip_summary(trip: &Trip, state: &AppState) -> String {
    let date = format::date(trip.from.plus_seconds(state.time_zone.0(trip.from)));
    format::joined([
        Some(if trip.under_way { "Under way".into() } else { date }),
        trip.figures.as_ref().map(|figures| state.preferences.units.distance(figures.distance_m)),
        (!state.account().is(&trip.owner)).then(|| format!("By {}", trip.owner)),
        trip.boat.simulated.then(|| "simulated".into()),
    ])
}

/// Fetches every page of the list of trips.
pub(super) async fn all_trips(api: abeam_client::Api) -> Result<Vec<Trip>, abeam_client::ApiError> {
    let mut page = api.trips().await?;
    let mut trips = std::mem::take(&mut page.trips);
    while let Some(next) = &page.next {
        page = api.next_page(next).await?;
        trips.append(&mut page.trips);
    }
    Ok(trips)
}
