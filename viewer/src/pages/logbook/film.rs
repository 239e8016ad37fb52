//! Making a trip's film.

use eframe::egui::Ui;

use crate::Film;
use crate::app::Bridge;
use crate::pages::Page;
use crate::ui::{self, Button, icons};

#[derive(Default)]
pub struct FilmPage {
    size: Option<[u32; 2]>,
}

impl FilmPage {
    /// By default, the shape of the screen.
    fn size(&self, ui: &Ui) -> [u32; 2] {
        self.size
            .unwrap_or(Film::SHAPES[usize::from(ui.ctx().content_rect().aspect_ratio() < 1.0)].0)
    }
}

impl Page for FilmPage {
    fn title(&self) -> String {
        "Film".into()
    }

    fn is_for_members(&self) -> bool {
        false
    }

    fn show(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        if let Some(filming) = &bridge.filming {
            ui::progress(ui, "Filming", filming.progress.percent());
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
        self.size = ui::chips(ui, &Film::SHAPES, |it| it == size).or(self.size);
    }

    fn footer(&mut self, ui: &mut Ui, bridge: &mut Bridge) {
        if let Some(filming) = &bridge.filming {
            if Button::plain("Cancel the film").show(ui) {
                filming.progress.cancel();
            }
        } else if Button::primary("Make the film")
            .icon(icons::DIRECTOR)
            .enabled(bridge.voyage().is_some())
            .show(ui)
        {
            bridge.start_filming(self.size(ui));
        }
    }
}
