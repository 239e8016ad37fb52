//! Adding a boat, or changing how it looks. The sea shows it meanwhile.

use abeam_protocol::api::{self, BoatChanges, BoatKey, Colour, Model, NewBoat, Visibility};
use abeam_protocol::{BoatId, Secret, limits};
use eframe::egui::Ui;

use super::boat::BoatPage;
use super::place::PlaceBoatPage;
use crate::net::PendingRequest;
use crate::pages::command::Commands;
use crate::pages::page::Page;
use crate::pages::widgets::audience_chips;
use crate::scene::Boat;
use crate::state::{AccountCommand, AppState};
use crate::ui::{self, Button, Field};

const MODELS: [(Model, &str); 6] = [
    (Model::Sloop, "Sloop"),
    (Model::Racer, "Racer"),
    (Model::Dinghy, "Dinghy"),
    (Model::Catamaran, "Catamaran"),
    (Model::Llaut, "Llaüt"),
    (Model::Workboat, "Workboat"),
];
const HULLS: [([u8; 3], &str); 14] = [
    ([22, 52, 120], "Navy"),
    ([236, 236, 230], "White"),
    ([176, 34, 32], "Red"),
    ([14, 104, 84], "Green"),
    ([228, 168, 36], "Yellow"),
    ([36, 150, 196], "Blue"),
    ([26, 28, 32], "Black"),
    ([222, 98, 28], "Orange"),
    ([96, 54, 136], "Purple"),
    ([104, 24, 44], "Claret"),
    ([130, 200, 180], "Mint"),
    ([226, 130, 160], "Pink"),
    ([140, 86, 44], "Varnished"),
    ([150, 156, 162], "Grey"),
];
const SAILS: [([u8; 3], &str); 7] = [
    ([240, 237, 226], "White"),
    ([226, 204, 160], "Cream"),
    ([150, 66, 40], "Tan"),
    ([92, 95, 102], "Grey"),
    ([196, 40, 40], "Red"),
    ([50, 100, 190], "Blue"),
    ([236, 190, 50], "Yellow"),
];

pub(crate) struct BoatEditorPage {
    /// The boat that is being changed, or `None` for a new boat.
    id: Option<BoatId>,
    boat: NewBoat,
    /// Whether another page needs the boat, and is gone back to once it is saved.
    is_in_passing: bool,

    sail_number: String,
    /// The answer has the tracker key, if the boat is new.
    saving: PendingRequest<(BoatId, Option<Secret>)>,
}

impl BoatEditorPage {
    pub(crate) fn new(is_simulated: bool) -> Self {
        let mut boat = NewBoat::new("");
        boat.simulated = is_simulated;
        boat.look.hull_colour = Some(Colour(HULLS[0].0));
        Self {
            id: None,
            boat,
            sail_number: String::new(),
            is_in_passing: false,
            saving: PendingRequest::default(),
        }
    }

    pub(crate) fn in_passing() -> Self {
        Self { is_in_passing: true, ..Self::new(false) }
    }

    pub(crate) fn of(boat: &api::Boat) -> Self {
        let mut page = Self::new(boat.simulated);
        page.id = Some(boat.id);
        page.boat.name = boat.name.clone();
        page.boat.look = boat.look.clone();
        Self { sail_number: boat.look.sail_number.clone().unwrap_or_default(), ..page }
    }

    fn as_boat(&self) -> Boat {
        Boat::with_look(self.id.unwrap_or(BoatId(0)), &self.boat.name, &self.boat.look)
    }

    fn save(&mut self, state: &AppState) {
        let id = self.id;
        let boat = self.boat.clone();
        self.saving.send(state.relay(), |api| async move {
            let Some(id) = id else {
                return api.create_boat(&boat).await.map(|made| (made.id, Some(made.tracker_key)));
            };
            let mut changes = BoatChanges::new();
            changes.name = Some(boat.name);
            changes.look = Some(boat.look);
            api.change_boat(id, &changes).await.map(|_| (id, None))
        });
    }
}

impl Page for BoatEditorPage {
    fn title(&self) -> String {
        match (self.id, self.boat.simulated) {
            (Some(_), _) => "How it looks",
            (None, true) => "A simulated boat",
            (None, false) => "Your boat",
        }
        .into()
    }

    fn preview_boat(&self) -> Option<Boat> {
        Some(self.as_boat())
    }

    fn show(&mut self, ui: &mut Ui, _: &AppState, _: &mut Commands) {
        let shown = self.as_boat();
        Field::new("Boat's name", &mut self.boat.name, *limits::BOAT_NAME_CHARS.end()).show(ui);
        let look = &mut self.boat.look;
        look.model =
            ui::chips(ui, &MODELS, |model| model == look.model.unwrap_or_default()).or(look.model);
        ui::caption(ui, "Hull");
        look.hull_colour =
            ui::swatches(ui, "hull", &HULLS, Some(shown.paint())).map(Colour).or(look.hull_colour);
        if shown.dimensions().has_sails() {
            ui::caption(ui, "Sails");
            look.sail_colour = ui::swatches(ui, "sails", &SAILS, Some(shown.sailcloth()))
                .map(Colour)
                .or(look.sail_colour);
            Field::new(
                "Sail number, if it has one",
                &mut self.sail_number,
                *limits::SAIL_NUMBER_CHARS.end(),
            )
            .show(ui);
            self.sail_number.make_ascii_uppercase();
            look.sail_number =
                Some(self.sail_number.trim().to_owned()).filter(|number| !number.is_empty());
        }
        if self.id.is_none() {
            let visibility = self.boat.visibility.unwrap_or(Visibility::Friends);
            self.boat.visibility =
                audience_chips(ui, "Who sees it", visibility).or(Some(visibility));
        }
    }

    fn footer(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        self.saving.show_error(ui);
        let has_name = !self.boat.name.trim().is_empty();
        let name = if has_name { "Save the boat" } else { "Give it a name first" };
        if Button::primary(name).enabled(has_name && self.saving.is_idle()).show(ui) {
            self.save(state);
        }
        match self.saving.take() {
            Some((id, Some(_))) if self.boat.simulated => {
                commands.replace_page(PlaceBoatPage::of(id, &self.boat.look))
            }
            Some((id, Some(key))) => {
                commands.add(AccountCommand::KeepKey {
                    boat_name: self.boat.name.clone(),
                    key: BoatKey::new(id, key),
                });
                match self.is_in_passing {
                    true => commands.back(),
                    false => commands.replace_page(BoatPage::named(id, &self.boat.name)),
                }
            }
            Some((_, None)) => commands.back(),
            None => {}
        }
    }
}
