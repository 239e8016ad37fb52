//! Entering a boat with a regatta's code.

use abeam_protocol::BoatId;
use abeam_protocol::api::{NewEntry, Regatta};
use eframe::egui::Ui;

use super::entries::EntryPage;
use super::{RegattaPage, Regattas, rating_field};
use crate::app::{Bridge, Errand};
use crate::pages::look::LookEditor;
use crate::pages::{Height, Page};
use crate::ui::{self, Button, Field, Tone, icons};

pub struct Join {
    code: String,
    boat: Option<BoatId>,
    typed_rating: String,
    /// `None` while what is typed is no rating.
    rating: Option<Option<f64>>,
    entering: Errand<Regatta>,
}

impl Join {
    pub fn with(code: String) -> Self {
        Self {
            code,
            boat: None,
            typed_rating: String::new(),
            rating: None,
            entering: Errand::default(),
        }
    }
}

impl Page for Join {
    fn title(&self) -> String {
        "Enter a regatta".into()
    }

    fn holds_work(&self) -> bool {
        true
    }

    fn height(&self) -> Height {
        Height::Tall
    }

    fn show(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        Field::new("The organiser's join code", &mut self.code, 12).show(ui);
        if bridge.account.boats.shown(ui, &bridge.remote).is_none() {
            return;
        }
        let boats: Vec<_> =
            bridge.account.own_boats().map(|boat| (boat.id, boat.name.as_str())).collect();
        if boats.is_empty() {
            ui::paragraph(ui, "First add the boat that you will race.");
            if Button::primary("Add my boat").icon(icons::ADD).show(ui) {
                bridge.push(LookEditor::in_passing());
            }
            return;
        }
        ui::caption(ui, "The boat");
        self.boat =
            ui::chips(ui, &boats, |it| Some(it) == self.boat).or(self.boat).or(Some(boats[0].0));
        self.rating = rating_field(ui, &mut self.typed_rating, None);
        ui::hint(
            ui,
            "Anyone will be able to watch this boat in the regatta's races, and to replay them: from ten minutes before \
             each start until it has finished, and only near the course. Your privacy zones hold. You can withdraw.",
        );
    }

    fn footer(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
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
            self.entering.send(&bridge.remote, |api| async move { api.enter(&entry).await });
        }
        if let Some(regatta) = self.entering.take() {
            bridge.tell(Tone::Good, format!("You are entered in {}", regatta.rules.name));
            bridge.open(Regattas::default());
            bridge.push(RegattaPage::of(regatta.id));
            if let Some(entry) = regatta.entries.iter().find(|it| it.boat == self.boat) {
                bridge.push(EntryPage::of(&regatta, entry));
            }
        }
    }
}
