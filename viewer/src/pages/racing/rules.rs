//! What an organiser chooses for a whole regatta, on making it or later.

use abeam_protocol::api::{Regatta, RegattaRules};
use abeam_protocol::{RegattaId, limits};
use eframe::egui::Ui;

use super::regatta::RegattaPage;
use super::regattas::RegattaListPage;
use crate::format;
use crate::net::PendingRequest;
use crate::pages::command::Commands;
use crate::pages::page::{Page, PageHeight};
use crate::state::{AppState, ModeCommand};
use crate::ui::{self, Button, Field, Tone, icons};

const DELAYS: [(u32, &str); 5] =
    [(0, "None"), (30, "30 s"), (120, "2 min"), (900, "15 min"), (14_400, "4 h")];

pub(super) struct RegattaRulesPage {
    /// The regatta that is being changed, or `None` for a new one.
    id: Option<RegattaId>,
    rules: RegattaRules,
    discards: String,
    saving: PendingRequest<Regatta>,
}

impl RegattaRulesPage {
    pub(super) fn of(regatta: Option<&Regatta>) -> Self {
        let rules = regatta.map_or_else(|| RegattaRules::new(""), |regatta| regatta.rules.clone());
        let discards =
            rules.discards_from.iter().map(usize::to_string).collect::<Vec<_>>().join(", ");
        Self {
            id: regatta.map(|regatta| regatta.id),
            rules,
            discards,
            saving: PendingRequest::default(),
        }
    }

    fn discards(&self) -> Option<Vec<usize>> {
        self.discards
            .split([',', ' '])
            .filter(|number| !number.is_empty())
            .map(|number| number.parse().ok())
            .collect()
    }
}

impl Page for RegattaRulesPage {
    fn title(&self) -> String {
        if self.id.is_some() { "Rules" } else { "A new regatta" }.into()
    }

    fn holds_work(&self) -> bool {
        true
    }

    fn height(&self) -> PageHeight {
        PageHeight::Tall
    }

    fn show(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        let rules = &mut self.rules;
        Field::new("The regatta's name", &mut rules.name, *limits::NAME_CHARS.end()).show(ui);
        ui::caption(ui, "Handicaps");
        rules.handicap =
            ui::chips(ui, &format::HANDICAPS.map(|(system, name, _)| (system, name)), |system| {
                system == rules.handicap
            })
            .unwrap_or(rules.handicap);
        if self.id.is_some() {
            ui::hint(ui, "Changing the system clears every boat's rating.");
        }
        ui::caption(ui, "Delay for spectators");
        rules.delay_s =
            ui::chips(ui, &DELAYS, |delay_s| delay_s == rules.delay_s).unwrap_or(rules.delay_s);
        ui::hint(ui, "It keeps crews from watching one another. It holds for you too.");
        rules.unlisted ^= ui::switch(ui, "List it for everyone", &mut !rules.unlisted);
        ui::switch(ui, "Score DNF by turnout, not by entries", &mut rules.scores_by_turnout);
        ui::caption(ui, "Drop a boat's worst score after this many races");
        Field::new("Never. For two discards, such as 4, 8", &mut self.discards, 60).show(ui);
        if self.discards().is_none() {
            ui::notice(ui, Tone::Caution, "Write whole numbers, with commas between them.");
        }

        let Some(id) = self.id else { return };
        if Button::plain("Replace the join code").icon(icons::KEY).twice().show(ui) {
            state.relay().submit("The old code no longer works", |api| async move {
                api.replace_join_code(id).await
            });
        }
        if Button::drastic("Delete the regatta and its results").icon(icons::DELETE).show(ui) {
            state.relay().submit("The regatta is deleted", |api| async move {
                api.delete_regatta(id).await
            });
            if state.mode.race_info().is_some_and(|info| info.race.regatta == id) {
                commands.add(ModeCommand::FollowLink(Default::default()));
            }
            commands.open_page(RegattaListPage::default());
        }
    }

    fn footer(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        self.saving.show_error(ui);
        let has_name = !self.rules.name.trim().is_empty();
        let button =
            Button::primary(if has_name { "Save the regatta" } else { "Give it a name first" });
        if button.enabled(has_name && self.discards().is_some() && self.saving.is_idle()).show(ui) {
            self.rules.discards_from = self.discards().unwrap_or_default();
            let id = self.id;
            let rules = self.rules.clone();
            self.saving.send(state.relay(), |api| async move {
                match id {
                    Some(id) => api.change_regatta(id, &rules).await,
                    None => api.create_regatta(&rules).await,
                }
            });
        }
        match self.saving.take() {
            Some(regatta) if self.id.is_none() => {
                commands.replace_page(RegattaPage::of(regatta.id))
            }
            Some(_) => commands.back(),
            None => {}
        }
    }
}
