//! The list of the buoys nearby.

use abeam_nav::LatLon;
use eframe::egui::Ui;

use super::circles::Circles;
use super::{BuoyForm, BuoyPage, Page};
use crate::app::{Bridge, Turn};
use crate::ui::{self, Button, Palette, Row, icons};
use crate::words;

const MOST_LISTED: usize = 40;

#[derive(Default)]
pub struct Buoys {
    /// It is fixed when the page opens, so that the list holds still.
    near: Option<LatLon>,
}

impl Buoys {
    pub fn near(place: LatLon) -> Self {
        Self { near: Some(place) }
    }
}

impl Page for Buoys {
    fn title(&self) -> String {
        "Buoys".into()
    }

    fn is_for_members(&self) -> bool {
        false
    }

    fn show(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        let (here, mut tapped) =
            (self.near.get_or_insert(bridge.sight.centre()).earth_centred(), None);
        let mut buoys: Vec<_> = bridge.connection.buoys.values().collect();
        buoys.sort_by_cached_key(|(buoy, _)| here.distance(buoy.position.earth_centred()) as u64);
        ui::hint(ui, "Buoys are sailors' reports, and not navigation marks.");
        if bridge.set_aside.is_some() {
            let row = Row::new(icons::EDIT, "Go on with your buoy").detail("It is not dropped yet");
            match row.show_with(ui, [Button::bare(icons::DELETE, "Throw it away").twice()]) {
                (true, _) => bridge.turns.extend(bridge.set_aside.take().map(Turn::Push)),
                (_, [true]) => bridge.set_aside = None,
                _ => {}
            }
        }
        if buoys.is_empty() {
            let advice =
                "Sailors drop buoys to tell each other of hazards, anchorages, jellyfish and more.";
            ui::empty(ui, icons::BUOY, "No buoys near here", advice);
        }
        for (buoy, card) in buoys.into_iter().take(MOST_LISTED) {
            let title = words::buoy_title(buoy.kind, card.reading.as_deref());
            let age = words::ago(bridge.now.seconds_since(card.observed));
            let text = Some(card.text.clone()).filter(|it| !it.is_empty());
            let detail = words::joined([bridge.whereabouts(buoy.position), text.or(Some(age))]);
            let row = Row::new(words::buoy_kind(buoy.kind).1, &title).detail(detail);
            if row.colour(Palette::of(ui).tinted(buoy.paint())).show(ui) {
                tapped = Some(card.id);
            }
        }
        tapped.into_iter().for_each(|id| bridge.push(BuoyPage::going_to(id)));
        if !bridge.is_spectator {
            ui::hint(ui, "Double-tap the water to drop one just there.");
        }
    }

    fn footer(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        if bridge.is_spectator {
            return;
        }
        match ui::buttons(
            ui,
            [
                Button::primary("Drop a buoy").icon(icons::ADD),
                Button::plain("Alerts").icon(icons::ALERT),
            ],
        ) {
            [true, _] => bridge.push(BuoyForm::at(bridge.sight.centre())),
            [_, true] => bridge.push(Circles::alerts()),
            _ => {}
        }
    }
}
