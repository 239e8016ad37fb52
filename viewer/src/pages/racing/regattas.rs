//! The list of regattas.

use abeam_protocol::api::{self, RaceState};
use eframe::egui::Ui;

use super::join::JoinRegattaPage;
use super::regatta::{RegattaPage, race_status};
use super::rules::RegattaRulesPage;
use crate::format;
use crate::net::Fetched;
use crate::pages::command::Commands;
use crate::pages::page::Page;
use crate::state::AppState;
use crate::ui::{self, Button, Palette, Row, icons};

/// A race is listed on its own from this long before its start.
const SOON_S: f64 = 3600.0;

#[derive(Default)]
pub(crate) struct RegattaListPage {
    /// The regattas that have been loaded, and whether there are more.
    list: Fetched<(Vec<api::Regatta>, bool)>,
    more_pages: usize,
}

impl Page for RegattaListPage {
    fn title(&self) -> String {
        "Races".into()
    }

    fn needs_login(&self) -> bool {
        false
    }

    fn show(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        let more_pages = self.more_pages;
        let load = |api: abeam_client::Api| async move {
            let mut page = api.regattas().await?;
            let mut all = std::mem::take(&mut page.regattas);
            for _ in 0..more_pages {
                let Some(next) = &page.next else { break };
                page = api.next_page(next).await?;
                all.append(&mut page.regattas);
            }
            Ok((all, page.next.is_some()))
        };
        let Some((all, has_more)) = self.list.show(ui, state.relay(), load) else { return };
        if all.is_empty() {
            ui::empty(
                ui,
                icons::TROPHY,
                "No regattas yet",
                "Organise one: lay a course, and give the sailors its code. Anyone can then watch.",
            );
        }

        let races =
            all.iter().flat_map(|regatta| regatta.races.iter().map(move |race| (regatta, race)));
        let now = state.now();
        let is_on = |race: &api::RaceSummary| {
            race.state == RaceState::Racing
                || race.state == RaceState::Scheduled && race.start_time.seconds_since(now) < SOON_S
        };
        for (regatta, race) in races.filter(|(_, race)| is_on(race)) {
            let row = Row::new(icons::PLAY, &race.name).colour(Palette::of(ui).good);
            if row.detail(format!("{} · {}", race_status(race, state), regatta.rules.name)).show(ui)
            {
                commands.watch_race(race.id);
            }
        }
        for (index, regatta) in all.iter().enumerate() {
            if index == 0 {
                ui::caption(ui, "Regattas");
            }
            let whose = if state.account().is(&regatta.organiser) {
                "Yours".into()
            } else {
                format!("By {}", regatta.organiser)
            };
            let detail = [
                format::count(regatta.races.len(), "race"),
                format::count(regatta.entries.len(), "boat"),
                whose,
            ];
            if Row::new(icons::TROPHY, &regatta.rules.name).detail(detail.join(" · ")).show(ui) {
                commands.push_page(RegattaPage::of(regatta.id));
            }
        }
        if *has_more && Button::plain("Show older ones").show(ui) {
            self.more_pages += 1;
            self.list.invalidate();
        }
    }

    fn footer(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        if state.session.is_spectator {
            return;
        }
        match ui::buttons(ui, [Button::primary("Enter with a code"), Button::plain("Organise one")])
        {
            [true, _] => commands.push_page(JoinRegattaPage::with(String::new())),
            [_, true] => commands.push_page(RegattaRulesPage::of(None)),
            _ => {}
        }
    }
}
