//! A trip on the chart.

use abeam_nav::LatLon;
use eframe::egui::Ui;

use super::view::TripView;
use crate::chart::{MapViewport, marks};
use crate::ui::{Palette, icons};

/// Draws a trip's track. What has been sailed by the moment that is shown is darker.
pub(crate) fn draw_trip(ui: &Ui, map: &MapViewport, trip: &TripView, has_pins: bool) {
    let Some(trip_data) = &trip.data.value else { return };
    let palette = Palette::of(ui);
    let now = trip.timeline.time();
    for run in trip_data.track.runs() {
        marks::line(
            ui,
            map,
            run.iter().map(|fix| fix.position),
            (2.0, palette.route.gamma_multiply(0.6)),
        );
        marks::line(
            ui,
            map,
            run.iter().take_while(|fix| fix.time <= now).map(|fix| fix.position),
            (3.0, palette.route),
        );
    }
    let details = &trip_data.details;
    let stops = details.stops.iter().map(|stop| (stop.lat, stop.lon, icons::ANCHOR));
    let photos =
        details.photos.iter().filter_map(|photo| Some((photo.lat?, photo.lon?, icons::PHOTO)));
    let arrivals = details.arrivals.iter().map(|arrival| (arrival.lat, arrival.lon, icons::FLAG));
    let noted = details.notes.iter().filter_map(|note| trip_data.track.place_at(note.time));
    let notes = noted.map(|place| (place.lat(), place.lon(), icons::NOTE));
    for (lat, lon, icon) in arrivals.chain(notes).chain(photos).chain(stops).filter(|_| has_pins) {
        let at = map.locate(LatLon::new(lat, lon).unwrap_or_default());
        marks::pin(ui, at, 12.0, palette.accent, &icon.to_string());
    }
}
