//! The row of buttons along the foot of the screen, which open the main pages.

use eframe::egui::accesskit::Role;
use eframe::egui::{Align2, Rect, Sense, Ui, vec2};

use super::badge::badge;
use crate::pages::{
    BoatListPage, BuoyListPage, Commands, CommitteePage, FilmPage, FleetPage, FriendListPage,
    LogbookPage, MenuPage, Page, RaceEventsPage, RegattaListPage, ResultsPage, RouteListPage,
    TripPage, open_regatta,
};
use crate::state::{AppState, Mode, ModeCommand};
use crate::ui::{self, Palette, icons};

/// A button of the dock.
pub(crate) struct DockItem {
    icon: char,
    /// The page that the item opens has the same title, which is how the dock knows to light it.
    name: &'static str,
    is_offered: fn(&AppState) -> bool,
    pub open: fn(&AppState, &mut Commands),
}

impl DockItem {
    const fn new(icon: char, name: &'static str, open: fn(&AppState, &mut Commands)) -> Self {
        Self { icon, name, is_offered: |_| true, open }
    }

    const fn only(self, is_offered: fn(&AppState) -> bool) -> Self {
        Self { is_offered, ..self }
    }
}

fn open<P: Page + Default + 'static>(_: &AppState, commands: &mut Commands) {
    commands.open_page(P::default());
}

fn may_log_in(state: &AppState) -> bool {
    !state.session.is_spectator
}

const MORE: DockItem = DockItem::new(icons::MENU, "More", open::<MenuPage>);
const LOGBOOK: DockItem = DockItem::new(icons::HISTORY, "Logbook", open::<LogbookPage>)
    .only(|state| state.session.is_logged_in());
const ON_A_TRIP: [DockItem; 5] = [
    DockItem::new(icons::ROUTE, "Trip", open::<TripPage>),
    DockItem::new(icons::DIRECTOR, "Film", open::<FilmPage>),
    DockItem::new(icons::THREE_D, "Table", |_, commands| commands.add(ModeCommand::OpenTable)),
    LOGBOOK,
    MORE,
];
const AT_SEA: [DockItem; 7] = [
    DockItem::new(icons::BOAT, "My boats", open::<BoatListPage>).only(may_log_in),
    DockItem::new(icons::FRIENDS, "Friends", open::<FriendListPage>).only(may_log_in),
    DockItem::new(icons::ROUTE, "Routes", open::<RouteListPage>).only(may_log_in),
    DockItem::new(icons::BUOY, "Buoys", open::<BuoyListPage>),
    DockItem::new(icons::TROPHY, "Races", open::<RegattaListPage>),
    LOGBOOK,
    MORE,
];
const AT_A_RACE: [DockItem; 6] = [
    DockItem::new(icons::RANKS, "Fleet", open::<FleetPage>),
    DockItem::new(icons::HISTORY, "Events", open::<RaceEventsPage>),
    DockItem::new(icons::FINISH, "Results", open::<ResultsPage>),
    DockItem::new(icons::SIGNAL, "Manage", open::<CommitteePage>).only(AppState::is_organiser),
    DockItem::new(icons::TROPHY, "Regatta", open_regatta),
    MORE,
];

pub(crate) fn dock_items(state: &AppState) -> Vec<&'static DockItem> {
    let all: &'static [DockItem] = match state.mode {
        Mode::Live => &AT_SEA,
        Mode::Race { .. } => &AT_A_RACE,
        Mode::Trip { .. } => &ON_A_TRIP,
    };
    all.iter().filter(|item| (item.is_offered)(state)).collect()
}

pub(super) fn show(
    ui: &Ui,
    rect: Rect,
    state: &AppState,
    commands: &mut Commands,
    open: Option<&str>,
) {
    ui::card(ui, rect, "dock");
    let palette = Palette::of(ui);
    let inside = rect.shrink(4.0);
    let size = vec2(inside.width() / dock_items(state).len() as f32, inside.height());
    for (index, item) in dock_items(state).into_iter().enumerate() {
        let place = Rect::from_min_size(inside.min + vec2(size.x * index as f32, 0.0), size);
        let response = ui.interact(place, ui.scope_id().with(item.name), Sense::click());
        let is_open = open == Some(item.name);
        ui::describe(&response, Role::Button, item.name);
        if is_open {
            ui.painter().rect_filled(place, 12.0, palette.accent.gamma_multiply(0.12));
        }
        ui::highlight(ui, &response, 12.0);
        let ink = if is_open { palette.accent } else { palette.ink };
        let middle = place.center();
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
            badge(ui, middle + vec2(17.0, -15.0), state.account().requests());
        }
        if response.clicked() {
            (item.open)(state, commands);
        }
    }
}
