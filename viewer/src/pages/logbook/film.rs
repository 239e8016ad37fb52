//! Making a trip's film.

use eframe::egui::Ui;

use crate::film::Film;
use crate::pages::command::{Command, Commands};
use crate::pages::page::Page;
use crate::state::AppState;
use crate::ui::{self, Button, icons};

/// A preview is this many times as small, and lasts this many seconds. It is for a slow device.
const PREVIEW: (u32, f64) = (4, 6.0);

#[derive(Default)]
pub(crate) struct FilmPage {
    size: Option<[u32; 2]>,
    is_preview: bool,
}

impl FilmPage {
    /// Returns the size that was chosen, or else the one that has the shape of the screen.
    fn size(&self, ui: &Ui) -> [u32; 2] {
        self.size
            .unwrap_or(Film::SHAPES[usize::from(ui.ctx().content_rect().aspect_ratio() < 1.0)].0)
    }
}

impl Page for FilmPage {
    fn title(&self) -> String {
        "Film".into()
    }

    fn needs_login(&self) -> bool {
        false
    }

    fn show(&mut self, ui: &mut Ui, state: &AppState, _: &mut Commands) {
        if let Some(film) = &state.film {
            ui::progress(ui, "Filming", film.progress.percent());
            ui.ctx().request_repaint_after_secs(0.5);
            return ui::hint(
                ui,
                "You can go on using Abeam meanwhile. The film will be among your downloads.",
            );
        }
        ui::paragraph(
            ui,
            "Under half a minute of the route, the best moments and the photos, made on this device. Privacy zones are left out.",
        );
        let size = self.size(ui);
        self.size = ui::chips(ui, &Film::SHAPES, |shape| shape == size).or(self.size);
        ui::switch(ui, "A small preview", &mut self.is_preview);
    }

    fn footer(&mut self, ui: &mut Ui, state: &AppState, commands: &mut Commands) {
        if state.film.is_some() {
            if Button::plain("Cancel the film").show(ui) {
                commands.add(Command::CancelFilm);
            }
        } else if Button::primary("Make the film")
            .icon(icons::DIRECTOR)
            .enabled(state.mode.trip_data().is_some())
            .show(ui)
        {
            let size =
                self.size(ui).map(|side| if self.is_preview { side / PREVIEW.0 } else { side });
            commands
                .add(Command::StartFilm { size, seconds: self.is_preview.then_some(PREVIEW.1) });
        }
    }
}
