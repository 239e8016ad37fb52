//! Making a trip's film.

use eframe::egui::Ui;

use crate::Film;
use crate::app::Bridge;
use crate::pages::Page;
use crate::ui::{self, Button, icons};

/// A preview is so many times as small, and lasts so many seconds. It is for a slow device.
const PREVIEW: (u32, f64) = (4, 6.0);

#[derive(Default)]
pub struct FilmPage {
    size: Option<[u32; 2]>,
    is_preview: bool,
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
        ui::switch(ui, "A small preview", &mut self.is_preview);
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
            let size =
                self.size(ui).map(|side| if self.is_preview { side / PREVIEW.0 } else { side });
            bridge.start_filming(size, self.is_preview.then_some(PREVIEW.1));
        }
    }
}
