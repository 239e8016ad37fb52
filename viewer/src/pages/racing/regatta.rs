//! One regatta: its races, and the way to its entries, its series and its rules.

use abeam_protocol::RegattaId;
use abeam_protocol::api::{RaceState, RaceSummary, Regatta};
use eframe::egui::Ui;

use super::course_editor::CourseEditorPage;
use super::entries::EntryListPage;
use super::join::JoinRegattaPage;
use super::rules::RegattaRulesPage;
use super::series::SeriesPage;
use crate::format;
use crate::net::Fetched;
use crate::pages::command::Commands;
use crate::pages::general::ShowLinkPage;
use crate::pages::page::Page;
use crate::state::AppState;
use crate::ui::{self, Button, Palette, Row, icons};

pub(super) struct RegattaPage {
    id: RegattaId,
    regatta: Fetched<Regatta>,
}

impl RegattaPage {
    pub(super) fn of(id: RegattaId) -> Self {
        Self { id, regatta: Fetched::default() }
    }
}

pub(super) fn race_status(race: &RaceSummary, state: &AppState) -> String {
    let to_go_s = race.start_time.seconds_since(state.now());
    let start = state.time_zone.brief(race.start_time, state.now());
    match race.state {
        RaceState::Scheduled if (0.0..3600.0).contains(&to_go_s) => {
            format!("Starts in {}", format::duration(to_go_s))
        }
        RaceState::Racing | RaceState::Postponed => format::race_state(race.state).into(),
        state => format!("{start} · {}", format::race_state(state)),
    }
}

fn invitation(ui: &mut Ui, code: &str, state: &AppState, commands: &mut Commands) {
    let spaced = format!(
        "Join code {} {}",
        code.get(..4).unwrap_or(code),
        code.get(4..).unwrap_or_default()
    );
    if Row::new(icons::KEY, &spaced).detail("Show sailors its link and QR code").show(ui) {
        commands.push_page(ShowLinkPage {
            url: format!("{}/#join={code}", state.session.public_url()),
            advice: "Sailors open this, or type the code under Races, to enter their boats. Whoever has it can enter.",
            embed: None,
        });
    }
}

pub(super) fn share_race(ui: &mut Ui, state: &AppState, commands: &mut Commands) {
    if let Some(id) = state.mode.race().map(|race| race.id)
        && Row::new(icons::SHARE, "Share this race").detail("Spectators need no account").show(ui)
    {
        let relay = state.session.public_url();
        commands.push_page(ShowLinkPage {
            url: format!("{relay}/#race={id}"),
            advice: "Whoever opens it watches the race, live or afterwards, with no account.",
            embed: Some(format!("{relay}/embed#race={id}")),
        });
    }
}

impl Page for RegattaPage {
    fn title(&self) -> String {
        "Regatta".into()
    }

    fn needs_login(&self) -> bool {
        false
    }

    fn show(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        let id = self.id;
        let Some(regatta) =
            self.regatta.show(ui, state.relay(), |api| async move { api.regatta(id).await })
        else {
            return;
        };
        let rules = &regatta.rules;
        let watched = state.mode.race().map(|race| race.id);
        let handicap = format::HANDICAPS
            .iter()
            .skip(1)
            .find(|&&(system, _, _)| system == rules.handicap)
            .map(|&(_, name, _)| name.into());
        let delay = (rules.delay_s > 0)
            .then(|| format!("shown {} late", format::duration(rules.delay_s.into())));
        let about = format::joined([Some(format!("By {}", regatta.organiser)), handicap, delay]);
        Row::new(icons::TROPHY, &rules.name).detail(about).inert(true).show(ui);

        regatta.join_code.iter().for_each(|code| invitation(ui, code, state, commands));
        if regatta.races.iter().any(|race| Some(race.id) == watched) {
            share_race(ui, state, commands);
        }
        if Row::new(icons::BOAT, "Entries")
            .detail(format::count(regatta.entries.len(), "boat"))
            .show(ui)
        {
            commands.push_page(EntryListPage::of(id));
        }
        if !regatta.races.is_empty()
            && Row::new(icons::RANKS, "Series").detail("The points of all its races").show(ui)
        {
            commands.push_page(SeriesPage::of(regatta));
        }
        if regatta.join_code.is_some()
            && Row::new(icons::RULES, "Rules").detail("Handicaps, discards and the delay").show(ui)
        {
            commands.push_page(RegattaRulesPage::of(Some(regatta)));
        }

        ui::caption(ui, "Races");
        if regatta.races.is_empty() {
            ui::hint(ui, "None has been added yet.");
        }
        for race in regatta.races.iter().rev() {
            let colour = (Some(race.id) == watched).then(|| Palette::of(ui).accent);
            if Row::new(icons::PLAY, &race.name)
                .colour(colour)
                .detail(race_status(race, state))
                .show(ui)
            {
                commands.watch_race(race.id);
            }
        }
    }

    fn footer(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        match self.regatta.value.as_ref().map(|regatta| regatta.join_code.is_some()) {
            Some(true) if Button::primary("Add a race").icon(icons::ADD).show(ui) => {
                let editor = CourseEditorPage::for_new_race(self.id, state);
                commands.push_page(editor);
            }
            Some(false)
                if !state.session.is_spectator && Button::plain("Enter with a code").show(ui) =>
            {
                commands.push_page(JoinRegattaPage::with(String::new()));
            }
            _ => {}
        }
    }
}

/// Opens the regatta of the race that is being watched.
pub(crate) fn open_regatta(state: &AppState, commands: &mut Commands) {
    if let Some(id) = state.mode.race_info().map(|info| info.race.regatta) {
        commands.open_page(RegattaPage::of(id));
    }
}
