//! A trip on the chart.

use abeam_nav::LatLon;
use eframe::egui::Ui;

use super::Bridge;
use crate::chart::{Map, marks};
use crate::ui::{Palette, icons};

/// What has been sailed by the moment that is shown is darker.
pub fn plot_trip(ui: &Ui, map: &Map, bridge: &Bridge, has_pins: bool) {
    let (Some(voyage), palette, now) = (bridge.voyage(), Palette::of(ui), bridge.shown_time())
    else {
        return;
    };
    for run in voyage.track.runs() {
        marks::line(
            ui,
            map,
            run.iter().map(|it| it.position),
            (2.0, palette.route.gamma_multiply(0.6)),
        );
        marks::line(
            ui,
            map,
            run.iter().take_while(|it| it.time <= now).map(|it| it.position),
            (3.0, palette.route),
        );
    }
    let story = &voyage.story;
    let stops = story.stops.iter().map(|it| (it.lat, it.lon, icons::ANCHOR));
    let photos = story.photos.iter().filter_map(|it| Some((it.lat?, it.lon?, icons::PHOTO)));
    let arrivals = story.arrivals.iter().map(|it| (it.lat, it.lon, icons::FLAG));
    let noted = story.notes.iter().filter_map(|it| voyage.track.place_at(it.time));
    let notes = noted.map(|it| (it.lat(), it.lon(), icons::NOTE));
    for (lat, lon, icon) in arrivals.chain(notes).chain(photos).chain(stops).filter(|_| has_pins) {
        let at = map.locate(LatLon::new(lat, lon).unwrap_or_default());
        marks::pin(ui, at, 12.0, palette.accent, &icon.to_string());
    }
}
