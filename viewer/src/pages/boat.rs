//! One of the user's own boats.

use abeam_protocol::BoatId;
use abeam_protocol::api::{Boat, BoatChanges, Visibility};
use eframe::egui::Ui;

use super::Page;
use super::launch::Launch;
use super::links::Links;
use super::look::LookEditor;
use super::phone::{Phone, ThisDevice};
use crate::app::{Beacon, Bridge};
use crate::device::Device;
use crate::ui::{self, Button, Row, icons};
use crate::words;

pub struct BoatPage {
    id: BoatId,
    name: String,
}

impl BoatPage {
    pub fn named(id: BoatId, name: &str) -> Self {
        Self { id, name: name.into() }
    }
}

impl Page for BoatPage {
    fn title(&self) -> String {
        self.name.clone()
    }

    fn show(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        let Some(boat) = bridge.account.own_boat(self.id).cloned() else {
            return ui::hint(ui, "Loading…");
        };
        let id = boat.id;
        self.name.clone_from(&boat.name);
        if bridge.boat(id).is_some() && Button::primary("Go aboard").icon(icons::HELM).show(ui) {
            bridge.sight.follow(id);
            bridge.close();
        }
        if boat.simulated {
            simulation(ui, &boat, bridge);
        } else {
            if Device::IS_BROWSER {
                let is_sending = bridge.beacon.as_ref().is_some_and(|it| it.boat == id);
                let detail = if is_sending { "On" } else { "While this page is on the screen" };
                if Row::new(icons::LOCATE, "Track with this device").detail(detail).show(ui) {
                    bridge.push(ThisDevice::of(id));
                }
            }
            if Row::new(icons::PHONE, "Connect a phone")
                .detail("It then tracks from your pocket")
                .show(ui)
            {
                bridge.push(Phone::of(id));
            }
        }
        if Row::new(icons::LINK, "Share links").detail("For people with no account").show(ui) {
            bridge.push(Links::of(id));
        }
        if Row::new(icons::PAINT, "Name, model and colours").show(ui) {
            bridge.push(LookEditor::of(&boat));
        }
        if boat.progress.is_some() && Row::new(icons::ROUTE, "Leave its route").show(ui) {
            bridge.remote.act("It has no active route now", |api| async move {
                api.deactivate_route(id).await
            });
        }
        if let Some(visibility) = audience(ui, "Who sees it", boat.visibility) {
            let mut changes = BoatChanges::new();
            changes.visibility = Some(visibility);
            bridge.remote.act("", |api| async move { api.change_boat(id, &changes).await });
        }
        ui.add_space(8.0);
        if Button::drastic("Delete this boat and its tracks").icon(icons::DELETE).show(ui) {
            bridge.remote.act(format!("{} is deleted", boat.name), |api| async move {
                api.delete_boat(id).await
            });
            bridge
                .beacon
                .take_if(|it| it.boat == id)
                .into_iter()
                .for_each(|it| it.stop(&bridge.device));
            Beacon::erase(&bridge.device, id);
            bridge.sight.find_a_boat();
            bridge.back();
        }
    }
}

fn simulation(ui: &mut Ui, boat: &Boat, bridge: &mut Bridge) {
    let (id, is_afloat) = (boat.id, boat.helm.is_some());
    let title = if is_afloat { "Move it" } else { "Put it on the water" };
    if Row::new(icons::PLACE, title).detail("Anywhere in the world").show(ui) {
        bridge.push(Launch::of(id, &boat.look));
    }
    if is_afloat && Row::new(icons::STOP, "Stop sailing it").show(ui) {
        bridge.remote.act("It has stopped", |api| async move { api.stop_simulation(id).await });
    }
}

/// Gives the one that was tapped.
pub fn audience(ui: &mut Ui, caption: &str, now: Visibility) -> Option<Visibility> {
    ui::caption(ui, caption);
    ui::chips(ui, &words::AUDIENCES, |it| it == now)
}
