//! The list of regattas.

use abeam_protocol::api::{self, RaceState};
use eframe::egui::Ui;

use super::rules::Rules;
use super::{Join, RegattaPage};
use crate::app::{Bridge, Loaded};
use crate::pages::Page;
use crate::ui::{self, Button, Palette, Row, icons};
use crate::words;

/// A race is listed on its own from this long before its start.
const SOON_S: f64 = 3600.0;

#[derive(Default)]
pub struct Regattas {
    /// All that has been loaded, and whether there is more.
    list: Loaded<(Vec<api::Regatta>, bool)>,
    more_pages: usize,
}

impl Page for Regattas {
    fn title(&self) -> String {
        "Races".into()
    }

    fn is_for_members(&self) -> bool {
        false
    }

    fn show(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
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
        let Some((all, has_more)) = self.list.show(ui, &bridge.remote, load) else { return };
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
        let now = bridge.now;
        let is_on = |race: &api::RaceSummary| {
            race.state == RaceState::Racing
                || race.state == RaceState::Scheduled && race.start_time.seconds_since(now) < SOON_S
        };
        for (regatta, race) in races.filter(|it| is_on(it.1)) {
            let row = Row::new(icons::PLAY, &race.name).colour(Palette::of(ui).good);
            if row
                .detail(format!("{} · {}", super::regatta::when(race, bridge), regatta.rules.name))
                .show(ui)
            {
                bridge.watch_race(race.id);
            }
        }
        for (index, regatta) in all.iter().enumerate() {
            if index == 0 {
                ui::caption(ui, "Regattas");
            }
            let whose = if bridge.account.is(&regatta.organiser) {
                "Yours".into()
            } else {
                format!("By {}", regatta.organiser)
            };
            let detail = [
                words::count(regatta.races.len(), "race"),
                words::count(regatta.entries.len(), "boat"),
                whose,
            ];
            if Row::new(icons::TROPHY, &regatta.rules.name).detail(detail.join(" · ")).show(ui) {
                bridge.push(RegattaPage::of(regatta.id));
            }
        }
        if *has_more && Button::plain("Show older ones").show(ui) {
            self.more_pages += 1;
            self.list.outdate();
        }
    }

    fn footer(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        if bridge.is_spectator {
            return;
        }
        match ui::buttons(ui, [Button::primary("Enter with a code"), Button::plain("Organise one")])
        {
            [true, _] => bridge.push(Join::with(String::new())),
            [_, true] => bridge.push(Rules::of(None)),
            _ => {}
        }
    }
}
