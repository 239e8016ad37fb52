//! The logbook's pages. All but the list are about the trip that the viewer is on.

mod album;
mod film;
mod list;
mod manage;
mod rating;
mod trip;

use abeam_protocol::api::Trip;
use eframe::egui::Ui;

pub use self::film::FilmPage;
pub use self::list::Logbook;
pub use self::trip::TripPage;
use crate::app::Bridge;
use crate::trip::Voyage;
use crate::{ui, words};

/// While there is none, it says why.
fn voyage<'a>(ui: &mut Ui, bridge: &'a Bridge) -> Option<&'a Voyage> {
    match bridge.trip.as_ref().filter(|it| !it.voyage.is_gone()) {
        Some(trip) => trip.voyage.shown(ui, &bridge.remote),
        None => {
            let advice =
                "It has been deleted, or it is not shared with you, or its link has ended.";
            ui::empty(ui, ui::icons::HISTORY, "There is no such trip", advice);
            None
        }
    }
}

/// Such as "21 June 2026 · 12.4 nmi".
fn summary(trip: &Trip, bridge: &Bridge) -> String {
    let date = words::date(trip.from.plus_seconds(bridge.device.zone().0(trip.from)));
    words::joined([
        Some(if trip.under_way { "Under way".into() } else { date }),
        trip.figures.as_ref().map(|it| bridge.preferences.units.distance(it.distance_m)),
        (!bridge.account.is(&trip.owner)).then(|| format!("By {}", trip.owner)),
        trip.boat.simulated.then(|| "simulated".into()),
    ])
}

/// Every page of the list.
async fn all_trips(api: abeam_client::Api) -> Result<Vec<Trip>, abeam_client::ApiError> {
    let mut page = api.trips().await?;
    let mut trips = std::mem::take(&mut page.trips);
    while let Some(next) = &page.next {
        page = api.next_page(next).await?;
        trips.append(&mut page.trips);
    }
    Ok(trips)
}
