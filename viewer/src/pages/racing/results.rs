//! The results of the race that is being watched, and the log of what its organiser has done.

use std::time::Duration;

use abeam_protocol::api::{self, Placing, RaceState};
use eframe::egui::Ui;

use super::correction::CorrectionPage;
use super::export::ExportButtons;
use super::widgets::entry_row;
use crate::format;
use crate::net::Fetched;
use crate::pages::command::Commands;
use crate::pages::page::{Page, PageHeight};
use crate::state::AppState;
use crate::ui::{self, Tone};

pub(crate) struct ResultsPage {
    results: Fetched<api::Results>,
    export: ExportButtons,
}

impl Default for ResultsPage {
    fn default() -> Self {
        Self {
            results: Fetched::with_max_age(Duration::from_secs(5)),
            export: ExportButtons::default(),
        }
    }
}

fn detail(placing: &Placing) -> String {
    let times = match (placing.corrected_s, placing.elapsed_s) {
        (Some(corrected_s), Some(elapsed_s)) => Some(format!(
            "{}, from {}",
            format::stopwatch(corrected_s as f64),
            format::stopwatch(elapsed_s.into())
        )),
        (_, elapsed_s) => elapsed_s.map(|elapsed_s| format::stopwatch(elapsed_s.into())),
    };
    let points = placing.points.map_or("Not finished yet".into(), |points| format!("{points} pt"));
    format::joined([placing.code.map(|code| code.to_string()), times, Some(points)])
}

impl Page for ResultsPage {
    fn title(&self) -> String {
        "Results".into()
    }

    fn height(&self) -> PageHeight {
        PageHeight::Tall
    }

    fn needs_login(&self) -> bool {
        false
    }

    fn show(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        let Some(race) = state.mode.race_info().map(|info| &info.race) else {
            return ui::hint(ui, "Loading…");
        };
        let id = race.id;
        let may_correct = state.is_organiser() && race.state != RaceState::Confirmed;
        let Some(results) =
            self.results.show(ui, state.relay(), |api| async move { api.results(id).await })
        else {
            return;
        };
        match (race.state, results.provisional) {
            (RaceState::Abandoned, _) => {
                ui::notice(ui, Tone::Caution, "This race is abandoned, and does not count.")
            }
            (_, false) => ui::notice(ui, Tone::Good, "Confirmed by the organiser."),
            _ if may_correct => ui::notice(
                ui,
                Tone::Caution,
                "Provisional. Tap a boat to correct it, and confirm under Manage.",
            ),
            _ => ui::notice(ui, Tone::Caution, "Provisional, from the boats' tracks."),
        }
        if results.results.iter().any(|placing| placing.corrected_s.is_some()) {
            ui::hint(
                ui,
                "Each time is corrected for the boat's rating, from the time that it took.",
            );
        }
        let mut tapped = None;
        for placing in &results.results {
            let row = entry_row(
                ui,
                &placing.name,
                race.entries.iter().find(|entry| entry.number == placing.entry),
            );
            tapped = tapped.or(row
                .numbered(placing.place)
                .detail(detail(placing))
                .inert(!may_correct)
                .show(ui)
                .then_some(placing));
        }
        for (index, line) in race.log.iter().enumerate() {
            if index == 0 {
                ui::caption(ui, "The committee's log");
            }
            let zone = state.time_zone;
            ui::hint(
                ui,
                &format!(
                    "{}, {}: {}",
                    zone.brief(line.time, state.now()),
                    line.by,
                    zone.within(&line.text, line.time)
                ),
            );
        }
        if let Some(placing) = tapped {
            commands.push_page(CorrectionPage::of(placing, race, state));
        }
    }

    fn footer(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        let Some(race) = state.mode.race_info().map(|info| &info.race) else { return };
        let id = race.id;
        let name = format!("{} {}", race.regatta_name, race.name);
        self.export.show(ui, state, commands, &name, |api, format| async move {
            api.results_as(id, format).await
        });
    }
}
