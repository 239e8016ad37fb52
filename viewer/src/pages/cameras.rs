use eframe::egui::Ui;

use super::Page;
use crate::app::Bridge;
use crate::ui::{self, Palette, Row, icons};
use crate::{CameraMode, words};

pub struct Cameras;

impl Page for Cameras {
    fn title(&self) -> String {
        "Camera".into()
    }

    fn is_for_members(&self) -> bool {
        false
    }

    fn show(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        if let Some(race) = &mut bridge.race {
            let layers = &mut race.layers;
            layers.hides_trails ^= ui::switch(ui, "Trails", &mut !layers.hides_trails);
            layers.hides_laylines ^= ui::switch(ui, "Laylines", &mut !layers.hides_laylines);
            layers.hides_advantage ^=
                ui::switch(ui, "The leader's advantage line", &mut !layers.hides_advantage);
            let row = Row::new(icons::DIRECTOR, "Director").detail("Cuts to whatever is happening");
            if row.colour(bridge.sight.is_directed().then(|| Palette::of(ui).accent)).show(ui) {
                bridge.sight.find_a_boat();
                bridge.close();
            }
        }
        if bridge.is_away()
            && Row::new(icons::THREE_D, "On the table")
                .detail("A piece of the sea in your room")
                .show(ui)
        {
            bridge.lay_table();
        }
        for (mode, name) in CameraMode::ALL {
            let (icon, detail) = match mode {
                CameraMode::Follow => (icons::BOAT, "From the quarter, turning with the boat"),
                CameraMode::Orbit => (icons::ORBIT, "Holds a compass bearing"),
                CameraMode::Helm => (icons::HELM, "From where it is steered"),
                CameraMode::Masthead => (icons::MASTHEAD, "From aloft"),
                CameraMode::Overhead => (icons::OVERHEAD, "Straight down"),
                CameraMode::Underwater => (icons::DIVE, "Where it is deep enough"),
                CameraMode::Free => (icons::FREE, "Drag to fly over the sea"),
            };
            let colour = (mode == bridge.sight.rig.camera.mode && !bridge.sight.is_directed())
                .then(|| Palette::of(ui).accent);
            if Row::new(icon, &words::heading(name)).detail(detail).colour(colour).show(ui) {
                bridge.sight.set_camera(mode);
                bridge.close();
            }
        }
        ui::hint(
            ui,
            "Drag to look round, and pinch or scroll to zoom. The free camera turns with two fingers, or the right button.",
        );
    }
}
