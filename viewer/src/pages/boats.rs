//! The list of a user's boats.

use abeam_protocol::api;
use eframe::egui::Ui;

use super::Page;
use super::boat::BoatPage;
use super::circles::Circles;
use super::look::{LookEditor, likeness};
use super::phone::ThisDevice;
use crate::app::Bridge;
use crate::device::Device;
use crate::ui::{self, Button, Palette, Row, icons};
use crate::words;

pub struct Boats;

impl Page for Boats {
    fn title(&self) -> String {
        "My boats".into()
    }

    fn show(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        if bridge.account.boats.shown(ui, &bridge.remote).is_none() {
            // With no signal, this must still be at hand.
            let kept: Vec<_> =
                bridge.account.keys().map(|(id, name, _)| (id, name.to_owned())).collect();
            for (id, name) in kept.into_iter().filter(|_| Device::IS_BROWSER) {
                if Row::new(icons::LOCATE, &name).detail("Track with this device").show(ui) {
                    bridge.push(ThisDevice::of(id));
                }
            }
            return;
        }
        let boats: Vec<_> = bridge.account.own_boats().cloned().collect();
        if boats.is_empty() {
            ui::empty(
                ui,
                icons::BOAT,
                "You have no boat yet",
                "Add your real one, which a phone can track. Or try Abeam from home, in a simulated one.",
            );
        }
        for boat in &boats {
            if row(ui, boat, bridge).show(ui) {
                bridge.push(BoatPage::named(boat.id, &boat.name));
            }
        }
        if !boats.is_empty()
            && Row::new(icons::ZONE, "Privacy zones")
                .detail("Places where nobody sees your boats")
                .show(ui)
        {
            bridge.push(Circles::zones());
        }
    }

    fn footer(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        let [real, simulated] =
            ui::buttons(ui, [Button::primary("Add my boat"), Button::plain("Simulate one")]);
        if real || simulated {
            bridge.push(LookEditor::new(simulated));
        }
    }
}

/// With where it is, or when it was last heard of.
pub fn row<'a>(ui: &Ui, boat: &'a api::Boat, bridge: &Bridge) -> Row<'a> {
    let detail = match (bridge.boat(boat.id), &boat.position) {
        (Some(out), _) => bridge.preferences.units.boat(out, bridge.whereabouts(out.pose.position)),
        (None, Some(last)) => {
            format!("Last seen {}", words::ago(bridge.now.seconds_since(last.time)))
        }
        (None, None) if boat.simulated => "Simulated, and not on the water".into(),
        (None, None) => "It has no position yet".into(),
    };
    let paint = likeness(boat.id, &boat.name, &boat.look).paint();
    Row::new(icons::BOAT, &boat.name).detail(detail).colour(Palette::of(ui).tinted(paint))
}
