//! Every boat of the race, as it stands at the moment that is shown.

use abeam_protocol::stream::Racer;
use eframe::egui::Ui;

use super::racer::RacerPage;
use super::widgets::entry_row;
use crate::format;
use crate::pages::command::Commands;
use crate::pages::page::Page;
use crate::race::RaceCommand;
use crate::state::{AppState, ViewCommand};
use crate::ui::{self, icons};

#[derive(Default)]
pub(crate) struct FleetPage;

/// Says how a boat is doing, such as "+40 m · 0:12 · to Windward".
pub(super) fn progress(racer: &Racer, state: &AppState) -> String {
    format::racer_status(racer).unwrap_or_else(|| {
        let is_first = state.mode.race_frame().and_then(|frame| frame.rank(racer.entry)) == Some(1);
        let next = state.mode.race_info().and_then(|info| info.plan.names.get(racer.next));
        format::joined([
            Some(format::standing(racer, is_first, state.preferences.units)),
            racer.gap_s.filter(|_| !is_first).map(|gap_s| format::stopwatch(gap_s.into())),
            next.map(|name| format!("to {name}")),
        ])
    })
}

/// Shows a row for each boat, and returns the entry that was tapped.
fn rows(ui: &mut Ui, state: &AppState, left_out: Option<u32>) -> Option<u32> {
    let (info, frame) = state.mode.race_info().zip(state.mode.race_frame())?;
    if frame.moment.racers.is_empty() {
        ui::empty(
            ui,
            icons::BOAT,
            "No boats are entered",
            "Sailors enter with the regatta's join code.",
        );
    }
    let is_tapped = |racer: &&Racer| {
        let row = entry_row(ui, info.name(racer.entry), info.entry(racer.entry));
        row.numbered(frame.rank(racer.entry)).detail(progress(racer, state)).show(ui)
    };
    frame
        .moment
        .racers
        .iter()
        .filter(|racer| Some(racer.entry) != left_out)
        .filter(is_tapped)
        .map(|racer| racer.entry)
        .max()
}

impl Page for FleetPage {
    fn title(&self) -> String {
        "Fleet".into()
    }

    fn needs_login(&self) -> bool {
        false
    }

    fn show(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        if let Some(entry) = rows(ui, state, None) {
            if let Some(boat) = state.mode.race_info().and_then(|info| info.entry(entry)?.boat) {
                commands.add(ViewCommand::Follow(boat));
            }
            commands.push_page(RacerPage::of(entry, state));
        }
    }
}

/// Choosing a boat to compare this entry with.
pub(super) struct RivalPickerPage(pub u32);

impl Page for RivalPickerPage {
    fn title(&self) -> String {
        "Compare with".into()
    }

    fn needs_login(&self) -> bool {
        false
    }

    fn show(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        if let Some(entry) = rows(ui, state, Some(self.0)) {
            commands.add(RaceCommand::CompareWith(Some(entry)));
            commands.back();
        }
    }
}
