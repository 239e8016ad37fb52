//! The switches of the sea on a table.

use eframe::egui::Ui;

use crate::device::{Device, UserFile};
use crate::pages::command::{Command, Commands};
use crate::pages::page::{Page, PageHeight};
use crate::state::{AppState, TableCommand};
use crate::ui::{self, Button, Tone, icons};

#[derive(Default)]
pub(crate) struct TablePage {
    chosen: Option<UserFile>,
}

impl Page for TablePage {
    fn title(&self) -> String {
        "The table".into()
    }

    fn needs_login(&self) -> bool {
        false
    }

    fn height(&self) -> PageHeight {
        PageHeight::Low
    }

    fn take_file(&mut self, file: UserFile) -> Option<UserFile> {
        self.chosen = Some(file);
        None
    }

    fn show(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        let Some(table) = state.mode.table() else { return commands.back() };
        if let Some(file) = self.chosen.take() {
            commands.add(TableCommand::UseBackdrop(file));
        }
        table.trouble.iter().for_each(|trouble| ui::notice(ui, Tone::Caution, trouble));
        let mut options = table.options;
        ui::switch(ui, "Follow the boats", &mut options.follows_boats);
        ui::switch(ui, "Reflect the room", &mut options.effects.reflection);
        ui::switch(ui, "Refract the table", &mut options.effects.refraction);
        ui::switch(ui, "Caustics", &mut options.effects.caustics);
        if options != table.options {
            commands.add(TableCommand::SetOptions(options));
        }
        if table.offers_anchor
            && Button::primary("Anchor it to the table").icon(icons::ANCHOR).show(ui)
        {
            commands.add(TableCommand::Anchor);
        }
        if Device::IS_BROWSER && table.trouble.is_none() {
            ui::hint(ui, "The camera's picture never leaves this device.");
        } else if Button::plain("Use a picture of a room").icon(icons::PHOTO).show(ui) {
            commands.add(Command::ChooseFile(UserFile::PICTURES));
        }
    }
}
