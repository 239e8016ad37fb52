//! Entering a boat with a regatta's code.

use abeam_protocol::BoatId;
use abeam_protocol::api::{NewEntry, Regatta};
use eframe::egui::Ui;

use super::entries::EntryPage;
use super::regatta::RegattaPage;
use super::regattas::RegattaListPage;
use super::widgets::rating_field;
use crate::net::PendingRequest;
use crate::pages::boats::BoatEditorPage;
use crate::pages::command::Commands;
use crate::pages::page::{Page, PageHeight};
use crate::state::AppState;
use crate::ui::{self, Button, Field, Tone, icons};

pub(crate) struct JoinRegattaPage {
    code: String,
    boat: Option<BoatId>,
    typed_rating: String,
    /// The rating, or `None` while what is typed is no rating.
    rating: Option<Option<f64>>,
    entering: PendingRequest<Regatta>,
}

impl JoinRegattaPage {
    pub(crate) fn with(code: String) -> Self {
        Self {
            code,
            boat: None,
            typed_rating: String::new(),
            rating: None,
            entering: PendingRequest::default(),
        }
    }
}

impl Page for JoinRegattaPage {
    fn title(&self) -> String {
        "Enter a regatta".into()
    }

    fn holds_work(&self) -> bool {
        true
    }

    fn height(&self) -> PageHeight {
        PageHeight::Tall
    }

    fn show(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        Field::new("The organiser's join code", &mut self.code, 12).show(ui);
        if state.account().boats.value_or_status(ui, state.relay()).is_none() {
            return;
        }
        let boats: Vec<_> =
            state.account().own_boats().map(|boat| (boat.id, boat.name.as_str())).collect();
        if boats.is_empty() {
            ui::paragraph(ui, "First add the boat that you will race.");
            if Button::primary("Add my boat").icon(icons::ADD).show(ui) {
                commands.push_page(BoatEditorPage::in_passing());
            }
            return;
        }
        ui::caption(ui, "The boat");
        self.boat = ui::chips(ui, &boats, |boat| Some(boat) == self.boat)
            .or(self.boat)
            .or(Some(boats[0].0));
        self.rating = rating_field(ui, &mut self.typed_rating, None);
        ui::hint(
            ui,
            "Anyone will be able to watch this boat in the regatta's races, and to replay them: from ten minutes before \
             each start until it has finished, and only near the course. Your privacy zones hold. You can withdraw.",
        );
    }

    fn footer(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        self.entering.show_error(ui);
        let ready = self
            .boat
            .zip(self.rating)
            .filter(|_| !self.code.trim().is_empty() && self.entering.is_idle());
        if let (true, Some((boat, rating))) =
            (Button::primary("Enter the boat").enabled(ready.is_some()).show(ui), ready)
        {
            let mut entry = NewEntry::new(&self.code, boat);
            entry.rating = rating;
            self.entering.send(state.relay(), |api| async move { api.enter(&entry).await });
        }
        if let Some(regatta) = self.entering.take() {
            commands.notify(Tone::Good, format!("You are entered in {}", regatta.rules.name));
            commands.open_page(RegattaListPage::default());
            commands.push_page(RegattaPage::of(regatta.id));
            if let Some(entry) = regatta.entries.iter().find(|entry| entry.boat == self.boat) {
                commands.push_page(EntryPage::of(&regatta, entry));
            }
        }
    }
}
