//! Adding a boat, or changing how it looks. The sea shows it meanwhile.

use abeam_nav::motion::Pose;
use abeam_nav::{Bearing, LatLon};
use abeam_protocol::api::{self, BoatChanges, BoatKey, Colour, Look, Model, NewBoat, Visibility};
use abeam_protocol::{BoatId, Secret, limits};
use eframe::egui::Ui;

use super::Page;
use super::boat::{BoatPage, audience};
use super::launch::Launch;
use crate::app::{Bridge, Errand};
use crate::scene::Boat;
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

pub fn likeness(id: BoatId, name: &str, look: &Look) -> Boat {
    let pose = Pose::new(LatLon::default(), Default::default(), Bearing::NORTH);
    Boat { look: look.clone(), ..Boat::new(id, name, pose) }
}

pub struct LookEditor {
    /// `None` for a new boat.
    id: Option<BoatId>,
    boat: NewBoat,
    /// Another page needs a boat, and is gone back to.
    is_in_passing: bool,

    sail_number: String,
    /// With the key, if the boat is new.
    saving: Errand<(BoatId, Option<Secret>)>,
}

impl LookEditor {
    pub fn new(is_simulated: bool) -> Self {
        let mut boat = NewBoat::new("");
        (boat.simulated, boat.look.hull_colour) = (is_simulated, Some(Colour(HULLS[0].0)));
        Self {
            id: None,
            boat,
            sail_number: String::new(),
            is_in_passing: false,
            saving: Errand::default(),
        }
    }

    pub fn in_passing() -> Self {
        Self { is_in_passing: true, ..Self::new(false) }
    }

    pub fn of(boat: &api::Boat) -> Self {
        let mut it = Self::new(boat.simulated);
        (it.id, it.boat.name, it.boat.look) = (Some(boat.id), boat.name.clone(), boat.look.clone());
        Self { sail_number: boat.look.sail_number.clone().unwrap_or_default(), ..it }
    }

    fn likeness(&self) -> Boat {
        likeness(self.id.unwrap_or(BoatId(0)), &self.boat.name, &self.boat.look)
    }

    fn save(&mut self, bridge: &Bridge) {
        let (id, boat) = (self.id, self.boat.clone());
        self.saving.send(&bridge.remote, |api| async move {
            let Some(id) = id else {
                return api.create_boat(&boat).await.map(|it| (it.id, Some(it.tracker_key)));
            };
            let mut changes = BoatChanges::new();
            (changes.name, changes.look) = (Some(boat.name), Some(boat.look));
            api.change_boat(id, &changes).await.map(|_| (id, None))
        });
    }
}

impl Page for LookEditor {
    fn title(&self) -> String {
        match (self.id, self.boat.simulated) {
            (Some(_), _) => "How it looks",
            (None, true) => "A simulated boat",
            (None, false) => "Your boat",
        }
        .into()
    }

    fn boat_on_show(&self) -> Option<Boat> {
        Some(self.likeness())
    }

    fn show(&mut self, ui: &mut Ui, _: &mut Bridge) {
        let shown = self.likeness();
        Field::new("Boat's name", &mut self.boat.name, *limits::BOAT_NAME_CHARS.end()).show(ui);
        let look = &mut self.boat.look;
        look.model =
            ui::chips(ui, &MODELS, |it| it == look.model.unwrap_or_default()).or(look.model);
        ui::caption(ui, "Hull");
        look.hull_colour =
            ui::swatches(ui, "hull", &HULLS, Some(shown.paint())).map(Colour).or(look.hull_colour);
        if shown.particulars().has_sails() {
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
            look.sail_number = Some(self.sail_number.trim().to_owned()).filter(|it| !it.is_empty());
        }
        if self.id.is_none() {
            let visibility = self.boat.visibility.unwrap_or(Visibility::Friends);
            self.boat.visibility = audience(ui, "Who sees it", visibility).or(Some(visibility));
        }
    }

    fn footer(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        self.saving.show_error(ui);
        let has_name = !self.boat.name.trim().is_empty();
        let name = if has_name { "Save the boat" } else { "Give it a name first" };
        if Button::primary(name).enabled(has_name && self.saving.is_idle()).show(ui) {
            self.save(bridge);
        }
        match self.saving.take() {
            Some((id, Some(_))) if self.boat.simulated => {
                bridge.replace(Launch::of(id, &self.boat.look))
            }
            Some((id, Some(key))) => {
                bridge.account.keep_key(&bridge.device, &self.boat.name, BoatKey::new(id, key));
                match self.is_in_passing {
                    true => bridge.back(),
                    false => bridge.replace(BoatPage::named(id, &self.boat.name)),
                }
            }
            Some((_, None)) => bridge.back(),
            None => {}
        }
    }
}
