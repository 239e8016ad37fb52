//! The few controls that float over the sea.

mod board;
mod credits;
mod dock;
mod helm;
mod instruments;
mod race_dials;
mod status;
mod timeline;
mod toasts;

use eframe::egui::accesskit::Role;
use eframe::egui::{Align2, Pos2, Rect, Sense, Stroke, StrokeKind, Ui, UiBuilder, vec2};

pub use self::credits::Credits;
pub use self::dock::dock_items;
pub use self::helm::Helm;
pub use self::toasts::{Toasts, toasts};
use super::Bridge;
use super::layout::Layout;
use crate::chart::marks;
use crate::pages;
use crate::ui::{self, Button, CONTROL, GAP, Palette, icons};

/// `open` is the title of the page that the dock has opened.
pub fn show(
    ui: &mut Ui,
    layout: &Layout,
    bridge: &mut Bridge,
    open: Option<String>,
    is_resting: bool,
) {
    status::pill(ui, layout.status, bridge, is_resting);
    if layout.dock.is_some() {
        corner(ui, layout.corner, bridge);
    }
    if let Some(rect) = layout.instruments {
        instruments::show(ui, rect, bridge);
    }
    tools(ui, layout, bridge);
    layout.board.into_iter().for_each(|rect| board::show(ui, rect, bridge));
    if let Some((rect, mut deck)) = layout.timeline.zip(bridge.deck()) {
        timeline::show(ui, rect, &mut deck);
    }
    if bridge.sight.is_chart {
        marks::scale(ui, &bridge.sight.map, layout.scale.left_bottom(), bridge.preferences.units);
    }
    if open.is_none() {
        status::explanation(ui, layout, bridge);
    }
    if let Some(rect) = layout.dock {
        dock::show(ui, rect, bridge, open.as_deref());
    }
}

fn corner(ui: &Ui, first: Rect, bridge: &mut Bridge) {
    let second = first.translate(vec2(-CONTROL - GAP, 0.0));
    let place = if bridge.is_spectator { first } else { second };
    if bridge.table.is_some() {
        bridge.table.take_if(|_| Button::floating(icons::CLOSE, "Leave the table").at(ui, place));
    } else if bridge.is_away() {
        let name = if bridge.race.is_some() { "Leave the race" } else { "Leave the trip" };
        if Button::floating(icons::CLOSE, name).at(ui, place) {
            bridge.go_to(crate::Viewpoint::default());
        }
    } else if Button::floating(icons::SEARCH, "Find").at(ui, place) {
        bridge.open(pages::Search::typing());
    }
    if bridge.is_member() {
        if Button::floating(icons::INBOX, "Inbox").at(ui, first) {
            bridge.open(pages::Inbox::default());
        }
        badge(ui, first.right_top() + vec2(-7.0, 7.0), bridge.account.unread());
    } else if !bridge.is_spectator
        && Button::floating(icons::ACCOUNT, "Log in or join").lit(true).at(ui, first)
    {
        bridge.open(pages::Login::default());
    }
}

fn tools(ui: &Ui, layout: &Layout, bridge: &mut Bridge) {
    let mut places =
        (0..).map(|index| layout.tool.translate(vec2(0.0, -(CONTROL + GAP) * index as f32)));
    let floor =
        layout.instruments.filter(|it| it.right() > layout.tool.left()).unwrap_or(layout.corner);
    // What little a page leaves of a narrow screen has no room for them.
    let floor = if layout.dock.is_some() { floor.bottom() } else { f32::INFINITY };
    // On a short screen, the last are left out.
    let mut is_tapped = |icon, name| {
        places.next().is_some_and(|it| it.top() > floor && Button::floating(icon, name).at(ui, it))
    };
    if bridge.sight.is_chart {
        if is_tapped(icons::LOCATE, "Go to the boat") {
            bridge.sight.return_to_boat();
        }
        let zoom = f32::from(is_tapped(icons::MINUS, "Zoom out"));
        bridge.sight.zoom_by(f32::from(is_tapped(icons::ADD, "Zoom in")) - zoom);
    } else if bridge.table.is_some() {
        if is_tapped(icons::THREE_D, "The table") {
            bridge.open(pages::TablePage::default());
        }
    } else {
        if bridge.race.is_some()
            && !bridge.sight.is_directed()
            && is_tapped(icons::DIRECTOR, "Back to the director")
        {
            bridge.sight.find_a_boat();
        }
        if is_tapped(icons::CAMERA, "Camera") {
            bridge.open(pages::Cameras);
        }
        if is_tapped(icons::WEATHER, "Weather") {
            bridge.open(pages::Weather);
        }
    }
}

/// The other view, in small, which is tapped to change places. With no room, it is only a button.
pub fn inset(
    ui: &mut Ui,
    rect: Rect,
    bridge: &mut Bridge,
    paint: impl FnOnce(&Ui, Rect, &mut Bridge),
) {
    let (icon, name) = if bridge.sight.is_chart {
        (icons::THREE_D, "Show 3D")
    } else {
        (icons::CHART, "Show the chart")
    };
    let is_tapped = if rect.width() <= CONTROL {
        Button::floating(icon, name).at(ui, rect)
    } else {
        let palette = Palette::of(ui);
        ui::card(ui, rect, "inset");
        let mut inside = ui.new_child(UiBuilder::new().max_rect(rect));
        inside.set_clip_rect(rect.shrink(5.0));
        paint(&inside, rect.shrink(5.0), bridge);
        // The frame rounds the corners of what was painted.
        ui.painter().rect_stroke(
            rect.shrink(5.5),
            10.5,
            Stroke::new(5.0, palette.card),
            StrokeKind::Outside,
        );
        let tag = rect.left_bottom() + vec2(19.0, -19.0);
        ui.painter().circle_filled(tag, 14.0, palette.card);
        ui.painter().text(tag, Align2::CENTER_CENTER, icon, ui::font(19.0), palette.ink);
        let response = ui.interact(rect, ui.scope_id().with(name), Sense::click());
        ui::describe(&response, Role::Button, name);
        ui::highlight(ui, &response, 16.0);
        response.clicked()
    };
    if is_tapped {
        bridge.sight.show_chart(!bridge.sight.is_chart);
    }
}

/// How many things are waiting behind a button.
fn badge(ui: &Ui, at: Pos2, count: usize) {
    if count > 0 {
        marks::pin(ui, at, 9.0, Palette::of(ui).danger, &count.min(99).to_string());
    }
}
