//! The results of the race that is being watched, and the log of what its organiser has done.

use std::time::Duration;

use abeam_protocol::api::{self, Placing, RaceState};
use eframe::egui::Ui;

use super::correction::CorrectionPage;
use super::{Export, entry_row};
use crate::app::{Bridge, Loaded};
use crate::pages::{Height, Page};
use crate::race::words::stopwatch;
use crate::ui::{self, Tone};
use crate::words;

pub struct Results {
    results: Loaded<api::Results>,
    export: Export,
}

impl Default for Results {
    fn default() -> Self {
        Self { results: Loaded::lasting(Duration::from_secs(5)), export: Export::default() }
    }
}

fn detail(it: &Placing) -> String {
    let times = match (it.corrected_s, it.elapsed_s) {
        (Some(corrected_s), Some(elapsed_s)) => {
            Some(format!("{}, from {}", stopwatch(corrected_s as f64), stopwatch(elapsed_s.into())))
        }
        (_, elapsed_s) => elapsed_s.map(|it| stopwatch(it.into())),
    };
    let points = it.points.map_or("Not finished yet".into(), |points| format!("{points} pt"));
    words::joined([it.code.map(|it| it.to_string()), times, Some(points)])
}

impl Page for Results {
    fn title(&self) -> String {
        "Results".into()
    }

    fn height(&self) -> Height {
        Height::Tall
    }

    fn is_for_members(&self) -> bool {
        false
    }

    fn show(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        let Some(race) = bridge.programme().map(|it| &it.race) else {
            return ui::hint(ui, "Loading…");
        };
        let (id, may_correct) =
            (race.id, bridge.is_organiser() && race.state != RaceState::Confirmed);
        let Some(results) =
            self.results.show(ui, &bridge.remote, |api| async move { api.results(id).await })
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
        if results.results.iter().any(|it| it.corrected_s.is_some()) {
            ui::hint(
                ui,
                "Each time is corrected for the boat's rating, from the time that it took.",
            );
        }
        let mut tapped = None;
        for it in &results.results {
            let row =
                entry_row(ui, &it.name, race.entries.iter().find(|entry| entry.number == it.entry));
            tapped = tapped.or(row
                .numbered(it.place)
                .detail(detail(it))
                .inert(!may_correct)
                .show(ui)
                .then_some(it));
        }
        for (index, line) in race.log.iter().enumerate() {
            if index == 0 {
                ui::caption(ui, "The committee's log");
            }
            let zone = bridge.device.zone();
            ui::hint(
                ui,
                &format!(
                    "{}, {}: {}",
                    zone.brief(line.time, bridge.now),
                    line.by,
                    zone.within(&line.text, line.time)
                ),
            );
        }
        if let Some(placing) = tapped {
            bridge.push(CorrectionPage::of(placing, race, bridge));
        }
    }

    fn footer(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        let Some(race) = bridge.programme().map(|it| &it.race) else { return };
        let (id, name) = (race.id, format!("{} {}", race.regatta_name, race.name));
        self.export
            .show(ui, bridge, &name, |api, format| async move { api.results_as(id, format).await });
    }
}
