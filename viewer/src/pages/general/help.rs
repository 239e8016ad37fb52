//! The help page, with the shortcuts and the credits.

use eframe::egui::{Frame, Margin, RichText, Ui};

use crate::pages::command::Commands;
use crate::pages::page::{Page, PageHeight};
use crate::state::AppState;
use crate::ui::{self, Palette, Tone};

const CREDITS: &str = "The coast is GSHHG, by Wessel and Smith, under the LGPL. The type is Inter, under \
    the SIL Open Font License. The icons are Pictogrammers', under the Apache License.";

pub(crate) struct HelpPage;

impl Page for HelpPage {
    fn title(&self) -> String {
        "Help and shortcuts".into()
    }

    fn height(&self) -> PageHeight {
        PageHeight::Tall
    }

    fn needs_login(&self) -> bool {
        false
    }

    fn show(&mut self, ui: &mut Ui, _: &AppState, _: &mut Commands) {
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

/// The keyboard's shortcuts, in groups. `app/keys.rs` obeys them.
const SHORTCUTS: [(&str, &[(&str, &str)]); 5] = [
    (
        "Looking",
        &[
            ("M", "Switch between the chart and 3D"),
            ("+  −", "Zoom in and out"),
            ("C", "The next camera"),
            ("F", "Go back to the boat"),
            ("W A S D", "Move the chart, or the free camera"),
            ("N", "Night mode"),
        ],
    ),
    (
        "Pages",
        &[
            ("/", "Find a boat or a position"),
            ("1 to 7", "The pages along the foot"),
            ("T", "Time, weather and quality"),
            ("Tab", "The next control"),
            ("Esc", "Go back, or close"),
            ("?", "This page"),
        ],
    ),
    (
        "Your simulated boat",
        &[("←  →", "Steer"), ("↑  ↓", "More or less sail, or throttle"), ("P", "Follow the route")],
    ),
    (
        "A race or a trip",
        &[
            ("K", "Play or pause"),
            ("J  L", "Ten seconds back, or on"),
            ("<  >", "Slower or faster"),
            ("[  ]", "The last mark, or the next"),
        ],
    ),
    (
        "Drawing a route",
        &[("Ctrl Z", "Undo"), ("Ctrl Y", "Redo"), ("Delete", "Delete the chosen waypoint")],
    ),
];
