use eframe::egui::accesskit::Role;
use eframe::egui::{Align2, Rect, Sense, Ui, vec2};

use crate::app::Bridge;
use crate::pages::{Boats, Buoys, Friends, Menu, Routes};
use crate::ui::{self, Palette, icons};

pub struct Item {
    icon: char,
    /// The title of its page too.
    name: &'static str,
    pub is_for_spectators: bool,
    pub open: fn(&mut Bridge),
}

pub const DOCK: [Item; 5] = [
    Item {
        icon: icons::BOAT,
        name: "My boats",
        is_for_spectators: false,
        open: |it| it.open(Boats),
    },
    Item {
        icon: icons::FRIENDS,
        name: "Friends",
        is_for_spectators: false,
        open: |it| it.open(Friends::default()),
    },
    Item {
        icon: icons::ROUTE,
        name: "Routes",
        is_for_spectators: false,
        open: |it| it.open(Routes::default()),
    },
    Item {
        icon: icons::BUOY,
        name: "Buoys",
        is_for_spectators: true,
        open: |it| it.open(Buoys::default()),
    },
    Item { icon: icons::MENU, name: "More", is_for_spectators: true, open: |it| it.open(Menu) },
];

pub fn dock_items(bridge: &Bridge) -> impl Iterator<Item = &'static Item> + use<> {
    let is_spectator = bridge.is_spectator;
    DOCK.iter().filter(move |item| item.is_for_spectators || !is_spectator)
}

pub fn show(ui: &Ui, rect: Rect, bridge: &mut Bridge, open: Option<&str>) {
    ui::card(ui, rect, "dock");
    let (palette, inside) = (Palette::of(ui), rect.shrink(4.0));
    let size = vec2(inside.width() / dock_items(bridge).count() as f32, inside.height());
    for (index, item) in dock_items(bridge).enumerate() {
        let place = Rect::from_min_size(inside.min + vec2(size.x * index as f32, 0.0), size);
        let (response, is_open) = (
            ui.interact(place, ui.scope_id().with(item.name), Sense::click()),
            open == Some(item.name),
        );
        ui::describe(&response, Role::Button, item.name);
        if is_open {
            ui.painter().rect_filled(place, 12.0, palette.accent.gamma_multiply(0.12));
        }
        ui::highlight(ui, &response, 12.0);
        let (ink, middle) = (if is_open { palette.accent } else { palette.ink }, place.center());
        ui.painter().text(
            middle - vec2(0.0, 9.0),
            Align2::CENTER_CENTER,
            item.icon,
            ui::font(24.0),
            ink,
        );
        ui.painter().text(
            middle + vec2(0.0, 14.0),
            Align2::CENTER_CENTER,
            item.name,
            ui::strong(11.5),
            ink,
        );
        if item.icon == icons::FRIENDS {
            super::badge(ui, middle + vec2(17.0, -15.0), bridge.account.requests());
        }
        if response.clicked() {
            (item.open)(bridge);
        }
    }
}
