//! Choosing a camera, and which lines of a race to show.

use eframe::egui::Ui;

use crate::format;
use crate::pages::command::Commands;
use crate::pages::page::Page;
use crate::race::RaceCommand;
use crate::scene::CameraMode;
use crate::state::{AppState, ModeCommand, ViewCommand};
use crate::ui::{self, Palette, Row, icons};

pub(crate) struct CameraPage;

impl Page for CameraPage {
    fn title(&self) -> String {
        "Camera".into()
    }

    fn needs_login(&self) -> bool {
        false
    }

    fn show(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        if let Some(race) = state.mode.race() {
            let mut overlays = race.overlays;
            overlays.hides_trails ^= ui::switch(ui, "Trails", &mut !overlays.hides_trails);
            overlays.hides_laylines ^= ui::switch(ui, "Laylines", &mut !overlays.hides_laylines);
            overlays.hides_advantage ^=
                ui::switch(ui, "The leader's advantage line", &mut !overlays.hides_advantage);
            if overlays != race.overlays {
                commands.add(RaceCommand::SetOverlays(overlays));
            }
            let row = Row::new(icons::DIRECTOR, "Director").detail("Cuts to whatever is happening");
            if row.colour(state.view.is_directed().then(|| Palette::of(ui).accent)).show(ui) {
                commands.add(ViewCommand::FindBoat);
                commands.close_pages();
            }
        }
        if !state.mode.is_live()
            && Row::new(icons::THREE_D, "On the table")
                .detail("A piece of the sea in your room")
                .show(ui)
        {
            commands.add(ModeCommand::OpenTable);
        }
        for mode in CameraMode::MENU {
            let (icon, detail) = match mode {
                CameraMode::Follow => (icons::BOAT, "From the quarter, turning with the boat"),
                CameraMode::Orbit => (icons::ORBIT, "Holds a compass bearing"),
                CameraMode::Helm => (icons::HELM, "From where it is steered"),
                CameraMode::Masthead => (icons::MASTHEAD, "From aloft"),
                CameraMode::Overhead => (icons::OVERHEAD, "Straight down"),
                CameraMode::Underwater => (icons::DIVE, "Where it is deep enough"),
                CameraMode::Free => (icons::FREE, "Drag to fly over the sea"),
            };
            let colour = (mode == state.view.controller.camera.mode && !state.view.is_directed())
                .then(|| Palette::of(ui).accent);
            if Row::new(icon, &format::heading(mode.name())).detail(detail).colour(colour).show(ui)
            {
                commands.add(ViewCommand::SetCamera(mode));
                commands.close_pages();
            }
        }
        ui::hint(
            ui,
            "Drag to look round, and pinch or scroll to zoom. The free camera turns with two fingers, or the right button.",
        );
    }
}
