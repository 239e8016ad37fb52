//! The switches of the sea on a table.

use eframe::egui::Ui;

use super::{Height, Page};
use crate::Backdrop;
use crate::app::Bridge;
use crate::device::{Device, File};
use crate::ui::{self, Button, Tone, icons};

#[derive(Default)]
pub struct TablePage {
    chosen: Option<File>,
}

impl Page for TablePage {
    fn title(&self) -> String {
        "The table".into()
    }

    fn is_for_members(&self) -> bool {
        false
    }

    fn height(&self) -> Height {
        Height::Low
    }

    fn take_file(&mut self, file: File) -> Option<File> {
        self.chosen = Some(file);
        None
    }

    fn show(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        let Some(table) = &mut bridge.table else { return bridge.back() };
        match self.chosen.take().map(|it| (Backdrop::read(&it.bytes), it.name)) {
            Some((Ok(room), _)) => (table.room, table.trouble) = (Some(room), None),
            Some((Err(_), name)) => {
                table.trouble =
                    Some(format!("{name} is not a JPEG, PNG or WebP picture that can be read."))
            }
            None => {}
        }
        table.trouble.iter().for_each(|it| ui::notice(ui, Tone::Caution, it));
        ui::switch(ui, "Follow the boats", &mut table.follows_boats);
        ui::switch(ui, "Reflect the room", &mut table.effects.reflection);
        ui::switch(ui, "Refract the table", &mut table.effects.refraction);
        ui::switch(ui, "Caustics", &mut table.effects.caustics);
        if table.offers_anchor
            && Button::primary("Anchor it to the table").icon(icons::ANCHOR).show(ui)
        {
            table.camera.anchor();
        }
        if Device::IS_BROWSER && table.trouble.is_none() {
            ui::hint(ui, "The camera's picture never leaves this device.");
        } else if Button::plain("Use a picture of a room").icon(icons::PHOTO).show(ui) {
            bridge.wanted_file = Some(&["jpg", "jpeg", "png", "webp"]);
        }
    }
}
