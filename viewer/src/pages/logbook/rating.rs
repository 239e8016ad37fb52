//! Rating the water at a trip's stops, which drops buoys there.

use std::time::Duration;

use abeam_nav::{LatLon, Time};
use abeam_protocol::api::{BuoyContent, BuoyKind, Crowding, Jellyfish, Plastic};
use eframe::egui::Ui;

use crate::format;
use crate::net::{Fetched, PendingRequest};
use crate::pages::command::Commands;
use crate::pages::page::Page;
use crate::pages::widgets::{grades, rating};
use crate::state::{AppState, ViewCommand};
use crate::trip::TripData;
use crate::ui::{self, Button, Tone, icons};

/// A trip that ends further than this from where it began has a stop at its end.
const AWAY_M: f64 = 500.0;

/// A buoy of the trip's that is as near as this to a stop has rated it.
const NEAR_M: f64 = 150.0;

/// Returns the stops that have not been rated, each with a time that the boat was there.
pub(super) fn unrated(trip_data: &TripData) -> Vec<(LatLon, Time)> {
    let details = &trip_data.details;
    let mut fixes = trip_data.track.fixes();
    let place = |lat, lon| LatLon::new(lat, lon).unwrap_or_default();
    let stops = details.stops.iter().map(|stop| (place(stop.lat, stop.lon), stop.to));
    let end = fixes
        .next()
        .zip(fixes.next_back())
        .filter(|(first, last)| first.position.distance_m(last.position) > AWAY_M);
    let is_rated = |at: LatLon| {
        details
            .buoys
            .iter()
            .any(|buoy| place(buoy.content.lat, buoy.content.lon).distance_m(at) < NEAR_M)
    };
    stops
        .chain(end.map(|(_, fix)| (fix.position, fix.time)))
        .filter(|&(stop, _)| !is_rated(stop))
        .collect()
}

pub(super) struct WaterRatingPage {
    /// The trip as others see it, so that no buoy is offered in a privacy zone.
    shared: Fetched<TripData>,
    /// Each of these holds all that is said of one stop.
    stops: Option<Vec<BuoyContent>>,
    sending: PendingRequest<usize>,
}

impl Default for WaterRatingPage {
    fn default() -> Self {
        Self {
            shared: Fetched::with_max_age(Duration::MAX),
            stops: None,
            sending: PendingRequest::default(),
        }
    }
}

/// Returns one buoy for each thing that has been said of a stop.
fn buoys(said: &BuoyContent) -> impl Iterator<Item = BuoyContent> {
    let of = |kind, fill: fn(&mut BuoyContent, &BuoyContent)| {
        let mut buoy = BuoyContent::new(said.lat, said.lon, kind, "");
        buoy.observed = said.observed;
        fill(&mut buoy, said);
        buoy
    };
    let all = [
        of(BuoyKind::WaterClarity, |buoy, said| buoy.clarity = said.clarity),
        of(BuoyKind::Jellyfish, |buoy, said| buoy.jellyfish = said.jellyfish),
        of(BuoyKind::Plastic, |buoy, said| buoy.plastic = said.plastic),
        of(BuoyKind::Crowding, |buoy, said| buoy.crowding = said.crowding),
    ];
    all.into_iter().filter(|buoy| buoy.reading().is_some())
}

impl Page for WaterRatingPage {
    fn title(&self) -> String {
        "Rate the water".into()
    }

    fn show(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        let Some((trip, own)) = state.mode.trip().zip(state.mode.trip_data()) else {
            return commands.back();
        };
        let id = trip.id;
        let query = trip.query(true);
        let Some(shared) =
            self.shared.show(ui, state.relay(), |api| TripData::load(api, id, query))
        else {
            return;
        };
        let blank = |(place, time): (LatLon, Time)| {
            let mut content = BuoyContent::new(place.lat(), place.lon(), BuoyKind::Note, "");
            content.observed = Some(time);
            shared.track.run_at(time).and(Some(content))
        };
        let stops =
            self.stops.get_or_insert_with(|| unrated(own).into_iter().filter_map(blank).collect());
        ui::hint(
            ui,
            "What you say is dropped there as buoys, which everyone can read. Stops in your privacy zones are left out.",
        );
        for (number, stop) in (1..).zip(stops) {
            let time = state.time_zone.brief(stop.observed.unwrap_or(state.now()), state.now());
            let place = LatLon::new(stop.lat, stop.lon).unwrap_or_default();
            if ui::Row::new(icons::ANCHOR, &format!("Stop {number}, {time}"))
                .detail(format::position(place))
                .show(ui)
            {
                commands.add(ViewCommand::Fit(vec![place]));
            }
            ui.push_id(number, |ui| {
                rating(ui, "From murky to clear", &mut stop.clarity);
                grades(ui, "Jellyfish", Jellyfish::ALL, &mut stop.jellyfish);
                grades(ui, "Plastic", Plastic::ALL, &mut stop.plastic);
                grades(ui, "How busy", Crowding::ALL, &mut stop.crowding);
            });
        }
    }

    fn footer(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        if let Some(count) = self.sending.take() {
            commands.notify(Tone::Good, format!("{} dropped", format::count(count, "buoy")));
            commands.back();
        }
        self.sending.show_error(ui);
        // After a failure part way, those that did get there are in the trip.
        let dropped = state.mode.trip_data().map_or(&[][..], |trip| &trip.details.buoys);
        let all: Vec<_> = self
            .stops
            .iter()
            .flatten()
            .flat_map(buoys)
            .filter(|content| dropped.iter().all(|buoy| buoy.content != *content))
            .collect();
        let name = format!("Drop {}", format::count(all.len(), "buoy"));
        if Button::primary(&name)
            .icon(icons::BUOY)
            .enabled(!all.is_empty() && self.sending.is_idle())
            .show(ui)
        {
            self.sending.send(state.relay(), |api| async move {
                for content in &all {
                    api.create_buoy(content).await?;
                }
                Ok(all.len())
            });
        }
    }
}
