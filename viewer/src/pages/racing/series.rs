//! A regatta's points over all its races.

use abeam_protocol::api::{self, Regatta};
use eframe::egui::Ui;

use super::export::ExportButtons;
use super::widgets::entry_row;
use crate::net::Fetched;
use crate::pages::command::Commands;
use crate::pages::page::{Page, PageHeight};
use crate::state::AppState;
use crate::ui::{self, Tone, icons};

pub(super) struct SeriesPage {
    regatta: Regatta,
    series: Fetched<api::Series>,
    export: ExportButtons,
}

impl SeriesPage {
    pub(super) fn of(regatta: &Regatta) -> Self {
        Self {
            regatta: regatta.clone(),
            series: Fetched::default(),
            export: ExportButtons::default(),
        }
    }
}

impl Page for SeriesPage {
    fn title(&self) -> String {
        "Series".into()
    }

    fn height(&self) -> PageHeight {
        PageHeight::Tall
    }

    fn needs_login(&self) -> bool {
        false
    }

    fn show(&mut self, ui: &mut Ui, state: &AppState, _: &mut Commands) {
        let id = self.regatta.id;
        let Some(series) =
            self.series.show(ui, state.relay(), |api| async move { api.series(id).await })
        else {
            return;
        };
        if series.races.is_empty() {
            return ui::empty(
                ui,
                icons::RANKS,
                "No race has ended yet",
                "Each one counts here as soon as it has.",
            );
        }
        if series.provisional {
            ui::notice(
                ui,
                Tone::Caution,
                "Provisional, until the organiser has confirmed every race.",
            );
        }
        ui::hint(ui, "The fewest points win. A score in brackets is dropped.");
        for standing in &series.standings {
            let scores: Vec<_> = standing.scores.iter().map(ToString::to_string).collect();
            let row = entry_row(
                ui,
                &standing.name,
                self.regatta.entries.iter().find(|entry| entry.number == standing.entry),
            );
            row.numbered(Some(standing.place))
                .detail(format!("{} pt: {}", standing.points, scores.join(", ")))
                .inert(true)
                .show(ui);
        }
    }

    fn footer(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        let id = self.regatta.id;
        self.export.show(ui, state, commands, &self.regatta.rules.name, |api, format| async move {
            api.series_as(id, format).await
        });
    }
}
