use eframe::egui::{Frame, Margin, RichText, Ui};

use super::{Height, Page};
use crate::app::{Bridge, SHORTCUTS};
use crate::ui::{self, Palette, Tone};

const CREDITS: &str = "The coast is GSHHG, by Wessel and Smith, under the LGPL. The type is Inter, under \
    the SIL Open Font License. The icons are Pictogrammers', under the Apache License.";

pub struct Help;

impl Page for Help {
    fn title(&self) -> String {
        "Help and shortcuts".into()
    }

    fn height(&self) -> Height {
        Height::Tall
    }

    fn is_for_members(&self) -> bool {
        false
    }

    fn show(&mut self, ui: &mut Ui, _: &mut Bridge) {
        ui::paragraph(
            ui,
            "Tap a boat to follow it, and the small picture to switch between the chart and 3D. Double-tap the water to drop a buoy.",
        );
        let palette = Palette::of(ui);
        for (group, shortcuts) in SHORTCUTS {
            ui::caption(ui, group);
            for (keys, effect) in shortcuts {
                ui.horizontal(|ui| {
                    let cap = Frame::new()
                        .fill(palette.well)
                        .corner_radius(6.0)
                        .inner_margin(Margin::symmetric(7, 3));
                    let width = cap
                        .show(ui, |ui| ui.label(RichText::new(*keys).font(ui::strong(13.0))))
                        .response
                        .rect
                        .width();
                    ui.add_space((76.0 - width).max(0.0));
                    ui.label(RichText::new(*effect).size(14.0));
                });
            }
        }
        ui.add_space(6.0);
        ui::notice(
            ui,
            Tone::Caution,
            "Abeam is not for navigation. The weather is a forecast, the shoreline is rough, and depths are made up.",
        );
        ui::hint(ui, &format!("Abeam {}. {CREDITS}", env!("CARGO_PKG_VERSION")));
    }
}
