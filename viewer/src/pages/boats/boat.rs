//! One of the user's own boats.

use abeam_protocol::BoatId;
use abeam_protocol::api::{Boat, BoatChanges};
use eframe::egui::Ui;

use super::editor::BoatEditorPage;
use super::place::PlaceBoatPage;
use super::share_links::ShareLinksPage;
use super::tracking::{ConnectPhonePage, DeviceTrackingPage};
use crate::device::Device;
use crate::pages::command::Commands;
use crate::pages::page::Page;
use crate::pages::widgets::audience_chips;
use crate::state::{AppState, TrackingCommand, ViewCommand};
use crate::ui::{self, Button, Row, icons};

pub(super) struct BoatPage {
    id: BoatId,
    name: String,
}

impl BoatPage {
    pub(super) fn named(id: BoatId, name: &str) -> Self {
        Self { id, name: name.into() }
    }
}

impl Page for BoatPage {
    fn title(&self) -> String {
        self.name.clone()
    }

    fn show(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        let Some(boat) = state.account().own_boat(self.id).cloned() else {
            return ui::hint(ui, "Loading…");
        };
        let id = boat.id;
        self.name.clone_from(&boat.name);
        if state.world.boat(id).is_some() && Button::primary("Go aboard").icon(icons::HELM).show(ui)
        {
            commands.add(ViewCommand::Follow(id));
            commands.close_pages();
        }
        if boat.simulated {
            simulation(ui, &boat, state, commands);
        } else {
            if Device::IS_BROWSER {
                let is_sending = state.tracking.boat() == Some(id);
                let detail = if is_sending { "On" } else { "While this page is on the screen" };
                if Row::new(icons::LOCATE, "Track with this device").detail(detail).show(ui) {
                    commands.push_page(DeviceTrackingPage::of(id));
                }
            }
            if Row::new(icons::PHONE, "Connect a phone")
                .detail("It then tracks from your pocket")
                .show(ui)
            {
                commands.push_page(ConnectPhonePage::of(id));
            }
        }
        if Row::new(icons::LINK, "Share links").detail("For people with no account").show(ui) {
            commands.push_page(ShareLinksPage::of(id));
        }
        if Row::new(icons::PAINT, "Name, model and colours").show(ui) {
            commands.push_page(BoatEditorPage::of(&boat));
        }
        if boat.progress.is_some() && Row::new(icons::ROUTE, "Leave its route").show(ui) {
            state.relay().submit("It has no active route now", |api| async move {
                api.deactivate_route(id).await
            });
        }
        if let Some(visibility) = audience_chips(ui, "Who sees it", boat.visibility) {
            let mut changes = BoatChanges::new();
            changes.visibility = Some(visibility);
            state.relay().submit("", |api| async move { api.change_boat(id, &changes).await });
        }
        ui.add_space(8.0);
        if Button::drastic("Delete this boat and its tracks").icon(icons::DELETE).show(ui) {
            state.relay().submit(format!("{} is deleted", boat.name), |api| async move {
                api.delete_boat(id).await
            });
            commands.add(TrackingCommand::Erase(id));
            commands.add(ViewCommand::FindBoat);
            commands.back();
        }
    }
}

fn simulation(ui: &mut Ui, boat: &Boat, state: &AppState, commands: &mut Commands) {
    let id = boat.id;
    let is_afloat = boat.helm.is_some();
    let title = if is_afloat { "Move it" } else { "Put it on the water" };
    if Row::new(icons::PLACE, title).detail("Anywhere in the world").show(ui) {
        commands.push_page(PlaceBoatPage::of(id, &boat.look));
    }
    if is_afloat && Row::new(icons::STOP, "Stop sailing it").show(ui) {
        state.relay().submit("It has stopped", |api| async move { api.stop_simulation(id).await });
    }
}
