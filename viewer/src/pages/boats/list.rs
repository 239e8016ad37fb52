//! The list of a user's boats.

use abeam_protocol::api;
use eframe::egui::Ui;

use super::boat::BoatPage;
use super::editor::BoatEditorPage;
use super::tracking::DeviceTrackingPage;
use crate::device::Device;
use crate::format;
use crate::pages::command::Commands;
use crate::pages::general::CircleListPage;
use crate::pages::page::Page;
use crate::scene::Boat;
use crate::state::AppState;
use crate::ui::{self, Button, Palette, Row, icons};

#[derive(Default)]
pub(crate) struct BoatListPage;

impl Page for BoatListPage {
    fn title(&self) -> String {
        "My boats".into()
    }

    fn show(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        if state.account().boats.value_or_status(ui, state.relay()).is_none() {
            // With no signal, tracking must still be at hand.
            let kept: Vec<_> =
                state.account().keys().map(|(id, name, _)| (id, name.to_owned())).collect();
            for (id, name) in kept.into_iter().filter(|_| Device::IS_BROWSER) {
                if Row::new(icons::LOCATE, &name).detail("Track with this device").show(ui) {
                    commands.push_page(DeviceTrackingPage::of(id));
                }
            }
            return;
        }
        let boats: Vec<_> = state.account().own_boats().cloned().collect();
        if boats.is_empty() {
            ui::empty(
                ui,
                icons::BOAT,
                "You have no boat yet",
                "Add your real one, which a phone can track. Or try Abeam from home, in a simulated one.",
            );
        }
        for boat in &boats {
            if boat_row(ui, boat, state).show(ui) {
                commands.push_page(BoatPage::named(boat.id, &boat.name));
            }
        }
        if !boats.is_empty()
            && Row::new(icons::ZONE, "Privacy zones")
                .detail("Places where nobody sees your boats")
                .show(ui)
        {
            commands.push_page(CircleListPage::zones());
        }
    }

    fn footer(&mut self, ui: &mut Ui, _: &AppState, commands: &mut Commands) {
        let [real, simulated] =
            ui::buttons(ui, [Button::primary("Add my boat"), Button::plain("Simulate one")]);
        if real || simulated {
            commands.push_page(BoatEditorPage::new(simulated));
        }
    }
}

/// Returns a boat's row, which says where it is or when it was last heard of.
pub(crate) fn boat_row<'a>(ui: &Ui, boat: &'a api::Boat, state: &AppState) -> Row<'a> {
    let detail = match (state.world.boat(boat.id), &boat.position) {
        (Some(out), _) => state.preferences.units.boat(out, state.whereabouts(out.pose.position)),
        (None, Some(last)) => {
            format!("Last seen {}", format::ago(state.now().seconds_since(last.time)))
        }
        (None, None) if boat.simulated => "Simulated, and not on the water".into(),
        (None, None) => "It has no position yet".into(),
    };
    let paint = Boat::with_look(boat.id, &boat.name, &boat.look).paint();
    Row::new(icons::BOAT, &boat.name).detail(detail).colour(Palette::of(ui).tinted(paint))
}
