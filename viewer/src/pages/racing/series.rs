//! A regatta's points over all its races.

use abeam_protocol::api::{self, Regatta};
use eframe::egui::Ui;

use super::{Export, entry_row};
use crate::app::{Bridge, Loaded};
use crate::pages::{Height, Page};
use crate::ui::{self, Tone, icons};

pub struct Series {
    regatta: Regatta,
    series: Loaded<api::Series>,
    export: Export,
}

impl Series {
    pub fn of(regatta: &Regatta) -> Self {
        Self { regatta: regatta.clone(), series: Loaded::default(), export: Export::default() }
    }
}

impl Page for Series {
    fn title(&self) -> String {
        "Series".into()
    }

    fn height(&self) -> Height {
        Height::Tall
    }

    fn is_for_members(&self) -> bool {
        false
    }

    fn show(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        let id = self.regatta.id;
        let Some(series) =
            self.series.show(ui, &bridge.remote, |api| async move { api.series(id).await })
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
        for it in &series.standings {
            let scores: Vec<_> = it.scores.iter().map(ToString::to_string).collect();
            let row = entry_row(
                ui,
                &it.name,
                self.regatta.entries.iter().find(|entry| entry.number == it.entry),
            );
            row.numbered(Some(it.place))
                .detail(format!("{} pt: {}", it.points, scores.join(", ")))
                .inert(true)
                .show(ui);
        }
    }

    fn footer(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        let id = self.regatta.id;
        self.export.show(ui, bridge, &self.regatta.rules.name, |api, format| async move {
            api.series_as(id, format).await
        });
    }
}
