//! Every boat of the race, as it stands at the moment that is shown.

use abeam_protocol::stream::Racer;
use eframe::egui::Ui;

use super::entry_row;
use super::racer::RacerPage;
use crate::app::Bridge;
use crate::pages::Page;
use crate::race::words;
use crate::ui::{self, icons};

pub struct Fleet;

/// Such as "+40 m · 0:12 · to Windward".
pub fn progress(racer: &Racer, bridge: &Bridge) -> String {
    words::status(racer).unwrap_or_else(|| {
        let is_first = bridge.picture().and_then(|it| it.rank(racer.entry)) == Some(1);
        let next = bridge.programme().and_then(|it| it.plan.names.get(racer.next));
        crate::words::joined([
            Some(words::standing(racer, is_first, bridge.preferences.units)),
            racer.gap_s.filter(|_| !is_first).map(|it| words::stopwatch(it.into())),
            next.map(|name| format!("to {name}")),
        ])
    })
}

/// Gives the entry that was tapped.
fn rows(ui: &mut Ui, bridge: &Bridge, left_out: Option<u32>) -> Option<u32> {
    let (programme, picture) = bridge.programme().zip(bridge.picture())?;
    if picture.moment.racers.is_empty() {
        ui::empty(
            ui,
            icons::BOAT,
            "No boats are entered",
            "Sailors enter with the regatta's join code.",
        );
    }
    let is_tapped = |racer: &&Racer| {
        let row = entry_row(ui, programme.name(racer.entry), programme.entry(racer.entry));
        row.numbered(picture.rank(racer.entry)).detail(progress(racer, bridge)).show(ui)
    };
    picture
        .moment
        .racers
        .iter()
        .filter(|it| Some(it.entry) != left_out)
        .filter(is_tapped)
        .map(|it| it.entry)
        .max()
}

impl Page for Fleet {
    fn title(&self) -> String {
        "Fleet".into()
    }

    fn is_for_members(&self) -> bool {
        false
    }

    fn show(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        if let Some(entry) = rows(ui, bridge, None) {
            let page = RacerPage::following(entry, bridge);
            bridge.push(page);
        }
    }
}

/// Choosing a boat to compare this entry with.
pub struct Rivals(pub u32);

impl Page for Rivals {
    fn title(&self) -> String {
        "Compare with".into()
    }

    fn is_for_members(&self) -> bool {
        false
    }

    fn show(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        if let Some((entry, race)) = rows(ui, bridge, Some(self.0)).zip(bridge.race.as_mut()) {
            race.rival = Some(entry);
            bridge.back();
        }
    }
}
