//! Rating the water at a trip's stops, which drops buoys there.

use std::time::Duration;

use abeam_nav::{LatLon, Time};
use abeam_protocol::api::{BuoyContent, BuoyKind, Crowding, Jellyfish, Plastic};
use eframe::egui::Ui;

use crate::app::{Bridge, Errand, Loaded};
use crate::pages::Page;
use crate::pages::buoy_form::{grades, rating};
use crate::trip::Voyage;
use crate::ui::{self, Button, Tone, icons};
use crate::words;

/// A trip that ends further than this from where it began has a stop at its end.
const AWAY_M: f64 = 500.0;

/// A buoy of the trip's that is as near as this to a stop has rated it.
const NEAR_M: f64 = 150.0;

/// Each with a time that the boat was there.
pub fn unrated(voyage: &Voyage) -> Vec<(LatLon, Time)> {
    let (story, mut fixes) = (&voyage.story, voyage.track.fixes());
    let place = |lat, lon| LatLon::new(lat, lon).unwrap_or_default();
    let stops = story.stops.iter().map(|it| (place(it.lat, it.lon), it.to));
    let end = fixes
        .next()
        .zip(fixes.next_back())
        .filter(|(first, last)| first.position.distance_m(last.position) > AWAY_M);
    let is_rated = |at: LatLon| {
        story.buoys.iter().any(|it| place(it.content.lat, it.content.lon).distance_m(at) < NEAR_M)
    };
    stops.chain(end.map(|(_, it)| (it.position, it.time))).filter(|it| !is_rated(it.0)).collect()
}

pub struct Rating {
    /// As others see it, so that no buoy is offered in a privacy zone.
    shared: Loaded<Voyage>,
    /// Each holds all that is said of one stop.
    stops: Option<Vec<BuoyContent>>,
    sending: Errand<usize>,
}

impl Default for Rating {
    fn default() -> Self {
        Self { shared: Loaded::lasting(Duration::MAX), stops: None, sending: Errand::default() }
    }
}

/// One for each thing that has been said.
fn buoys(said: &BuoyContent) -> impl Iterator<Item = BuoyContent> {
    let of = |kind, fill: fn(&mut BuoyContent, &BuoyContent)| {
        let mut buoy = BuoyContent::new(said.lat, said.lon, kind, "");
        buoy.observed = said.observed;
        fill(&mut buoy, said);
        buoy
    };
    let all = [
        of(BuoyKind::WaterClarity, |it, said| it.clarity = said.clarity),
        of(BuoyKind::Jellyfish, |it, said| it.jellyfish = said.jellyfish),
        of(BuoyKind::Plastic, |it, said| it.plastic = said.plastic),
        of(BuoyKind::Crowding, |it, said| it.crowding = said.crowding),
    ];
    all.into_iter().filter(|it| it.reading().is_some())
}

impl Page for Rating {
    fn title(&self) -> String {
        "Rate the water".into()
    }

    fn show(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        let Some((trip, own)) = bridge.trip.as_ref().zip(bridge.voyage()) else {
            return bridge.back();
        };
        let (id, telling) = (trip.id, trip.telling(true));
        let Some(shared) =
            self.shared.show(ui, &bridge.remote, |api| Voyage::load(api, id, telling))
        else {
            return;
        };
        let blank = |(place, time): (LatLon, Time)| {
            let mut it = BuoyContent::new(place.lat(), place.lon(), BuoyKind::Note, "");
            it.observed = Some(time);
            shared.track.run_at(time).and(Some(it))
        };
        let stops =
            self.stops.get_or_insert_with(|| unrated(own).into_iter().filter_map(blank).collect());
        ui::hint(
            ui,
            "What you say is dropped there as buoys, which everyone can read. Stops in your privacy zones are left out.",
        );
        for (number, it) in (1..).zip(stops) {
            let time = bridge.device.zone().brief(it.observed.unwrap_or(bridge.now), bridge.now);
            let place = LatLon::new(it.lat, it.lon).unwrap_or_default();
            if ui::Row::new(icons::ANCHOR, &format!("Stop {number}, {time}"))
                .detail(words::position(place))
                .show(ui)
            {
                bridge.sight.fit(vec![place]);
            }
            ui.push_id(number, |ui| {
                rating(ui, "From murky to clear", &mut it.clarity);
                grades(ui, "Jellyfish", Jellyfish::ALL, &mut it.jellyfish);
                grades(ui, "Plastic", Plastic::ALL, &mut it.plastic);
                grades(ui, "How busy", Crowding::ALL, &mut it.crowding);
            });
        }
    }

    fn footer(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        if let Some(count) = self.sending.take() {
            bridge.tell(Tone::Good, format!("{} dropped", words::count(count, "buoy")));
            bridge.back();
        }
        self.sending.show_error(ui);
        // After a failure part way, those that did get there are in the trip.
        let dropped = bridge.voyage().map_or(&[][..], |it| &it.story.buoys);
        let all: Vec<_> = self
            .stops
            .iter()
            .flatten()
            .flat_map(buoys)
            .filter(|it| dropped.iter().all(|buoy| buoy.content != *it))
            .collect();
        let name = format!("Drop {}", words::count(all.len(), "buoy"));
        if Button::primary(&name)
            .icon(icons::BUOY)
            .enabled(!all.is_empty() && self.sending.is_idle())
            .show(ui)
        {
            self.sending.send(&bridge.remote, |api| async move {
                for content in &all {
                    api.create_buoy(content).await?;
                }
                Ok(all.len())
            });
        }
    }
}
