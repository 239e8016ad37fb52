use eframe::egui::accesskit::Role;
use eframe::egui::{Align2, Rect, Sense, Ui, vec2};

use crate::app::Bridge;
use crate::pages::{Boats, Buoys, Friends, Menu, Routes, logbook, racing};
use crate::ui::{self, Palette, icons};

pub struct Item {
    icon: char,
    /// The title of its page too.
    name: &'static str,
    is_offered: fn(&Bridge) -> bool,
    pub open: fn(&mut Bridge),
}

impl Item {
    const fn new(icon: char, name: &'static str, open: fn(&mut Bridge)) -> Self {
        Self { icon, name, is_offered: |_| true, open }
    }

    const fn only(self, is_offered: fn(&Bridge) -> bool) -> Self {
        Self { is_offered, ..self }
    }
}

const MORE: Item = Item::new(icons::MENU, "More", |it| it.open(Menu));

const LOGBOOK: Item =
    Item::new(icons::HISTORY, "Logbook", |it| it.open(logbook::Logbook::default()))
        .only(Bridge::is_member);

const ON_A_TRIP: [Item; 5] = [
    Item::new(icons::ROUTE, "Trip", |it| it.open(logbook::TripPage::default())),
    Item::new(icons::DIRECTOR, "Film", |it| it.open(logbook::FilmPage::default())),
    Item::new(icons::THREE_D, "Table", Bridge::lay_table),
    LOGBOOK,
    MORE,
];

const AT_SEA: [Item; 7] = [
    Item::new(icons::BOAT, "My boats", |it| it.open(Boats)).only(|it| !it.is_spectator),
    Item::new(icons::FRIENDS, "Friends", |it| it.open(Friends::default()))
        .only(|it| !it.is_spectator),
    Item::new(icons::ROUTE, "Routes", |it| it.open(Routes::default())).only(|it| !it.is_spectator),
    Item::new(icons::BUOY, "Buoys", |it| it.open(Buoys::default())),
    Item::new(icons::TROPHY, "Races", |it| it.open(racing::Regattas::default())),
    LOGBOOK,
    MORE,
];

const AT_A_RACE: [Item; 6] = [
    Item::new(icons::RANKS, "Fleet", |it| it.open(racing::Fleet)),
    Item::new(icons::HISTORY, "Events", |it| it.open(racing::Events)),
    Item::new(icons::FINISH, "Results", |it| it.open(racing::Results::default())),
    Item::new(icons::SIGNAL, "Manage", |it| it.open(racing::Committee::default()))
        .only(Bridge::is_organiser),
    Item::new(icons::TROPHY, "Regatta", racing::open_regatta),
    MORE,
];

pub fn dock_items(bridge: &Bridge) -> Vec<&'static Item> {
    let all: &'static [Item] = match bridge.trip {
        Some(_) => &ON_A_TRIP,
        None if bridge.race.is_some() => &AT_A_RACE,
        None => &AT_SEA,
    };
    all.iter().filter(|item| (item.is_offered)(bridge)).collect()
}

pub fn show(ui: &Ui, rect: Rect, bridge: &mut Bridge, open: Option<&str>) {
    ui::card(ui, rect, "dock");
    let (palette, inside) = (Palette::of(ui), rect.shrink(4.0));
    let size = vec2(inside.width() / dock_items(bridge).len() as f32, inside.height());
    for (index, item) in dock_items(bridge).into_iter().enumerate() {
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
            ui::strong(if size.x < 57.0 { 10.5 } else { 11.5 }),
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
