//! Places the controls, and draws the buttons in the corner, the tools and the inset.

use eframe::egui::accesskit::Role;
use eframe::egui::{Align2, Rect, Sense, Stroke, StrokeKind, Ui, UiBuilder, vec2};

use super::badge::badge;
use super::layout::Layout;
use super::{dock, instruments, leaderboard, status, timeline};
use crate::chart::marks;
use crate::pages::{
    CameraPage, Commands, InboxPage, LoginPage, SearchPage, TablePage, WeatherPage,
};
use crate::state::{AppState, ModeCommand, ViewCommand, Viewpoint};
use crate::ui::{self, Button, CONTROL, GAP, Palette, icons};

/// Shows the controls that the layout has room for. `open` is the title of the page that the dock
/// has opened.
pub(crate) fn show_controls(
    ui: &mut Ui,
    layout: &Layout,
    state: &AppState,
    commands: &mut Commands,
    open: Option<String>,
    is_resting: bool,
) {
    status::pill(ui, layout.status, state, commands, is_resting);
    if layout.dock.is_some() {
        corner(ui, layout.corner, state, commands);
    }
    if let Some(rect) = layout.instruments {
        instruments::show(ui, rect, state);
    }
    tools(ui, layout, state, commands);
    layout.board.into_iter().for_each(|rect| leaderboard::show(ui, rect, state, commands));
    if let Some((rect, playback)) = layout.timeline.zip(state.mode.playback()) {
        timeline::show(ui, rect, &playback, commands);
    }
    if state.view.is_chart {
        marks::scale(ui, &state.view.map, layout.scale.left_bottom(), state.preferences.units);
    }
    if open.is_none() {
        status::explanation(ui, layout, state, commands);
    }
    if let Some(rect) = layout.dock {
        dock::show(ui, rect, state, commands, open.as_deref());
    }
}

fn corner(ui: &Ui, first: Rect, state: &AppState, commands: &mut Commands) {
    let second = first.translate(vec2(-CONTROL - GAP, 0.0));
    let place = if state.session.is_spectator { first } else { second };
    if state.mode.table().is_some() {
        if Button::floating(icons::CLOSE, "Leave the table").at(ui, place) {
            commands.add(ModeCommand::CloseTable);
        }
    } else if !state.mode.is_live() {
        let name = if state.mode.race().is_some() { "Leave the race" } else { "Leave the trip" };
        if Button::floating(icons::CLOSE, name).at(ui, place) {
            commands.add(ModeCommand::FollowLink(Viewpoint::default()));
        }
    } else if Button::floating(icons::SEARCH, "Find").at(ui, place) {
        commands.open_page(SearchPage::typing());
    }
    if state.session.is_logged_in() {
        if Button::floating(icons::INBOX, "Inbox").at(ui, first) {
            commands.open_page(InboxPage::default());
        }
        badge(ui, first.right_top() + vec2(-7.0, 7.0), state.account().unread());
    } else if !state.session.is_spectator
        && Button::floating(icons::ACCOUNT, "Log in or join").lit(true).at(ui, first)
    {
        commands.open_page(LoginPage::default());
    }
}

fn tools(ui: &Ui, layout: &Layout, state: &AppState, commands: &mut Commands) {
    let mut places =
        (0..).map(|index| layout.tool.translate(vec2(0.0, -(CONTROL + GAP) * index as f32)));
    let floor = layout
        .instruments
        .filter(|instruments| instruments.right() > layout.tool.left())
        .unwrap_or(layout.corner);
    // What little a page leaves of a narrow screen has no room for them.
    let floor = if layout.dock.is_some() { floor.bottom() } else { f32::INFINITY };
    // On a short screen, the last tools are left out.
    let mut is_tapped = |icon, name| {
        places
            .next()
            .is_some_and(|place| place.top() > floor && Button::floating(icon, name).at(ui, place))
    };
    if state.view.is_chart {
        if is_tapped(icons::LOCATE, "Go to the boat") {
            commands.add(ViewCommand::ReturnToBoat);
        }
        if is_tapped(icons::MINUS, "Zoom out") {
            commands.add(ViewCommand::Zoom(-1.0));
        }
        if is_tapped(icons::ADD, "Zoom in") {
            commands.add(ViewCommand::Zoom(1.0));
        }
    } else if state.mode.table().is_some() {
        if is_tapped(icons::THREE_D, "The table") {
            commands.open_page(TablePage::default());
        }
    } else {
        if state.mode.race().is_some()
            && !state.view.is_directed()
            && is_tapped(icons::DIRECTOR, "Back to the director")
        {
            commands.add(ViewCommand::FindBoat);
        }
        if is_tapped(icons::CAMERA, "Camera") {
            commands.open_page(CameraPage);
        }
        if is_tapped(icons::WEATHER, "Weather") {
            commands.open_page(WeatherPage);
        }
    }
}

/// Shows the other view in small, which is tapped to make it the main view. With no room, it is
/// only a button.
pub(crate) fn inset(
    ui: &mut Ui,
    rect: Rect,
    is_chart: bool,
    commands: &mut Commands,
    paint: impl FnOnce(&Ui, Rect),
) {
    let (icon, name) =
        if is_chart { (icons::THREE_D, "Show 3D") } else { (icons::CHART, "Show the chart") };
    let is_tapped = if rect.width() <= CONTROL {
        Button::floating(icon, name).at(ui, rect)
    } else {
        let palette = Palette::of(ui);
        ui::card(ui, rect, "inset");
        let mut inside = ui.new_child(UiBuilder::new().max_rect(rect));
        inside.set_clip_rect(rect.shrink(5.0));
        paint(&inside, rect.shrink(5.0));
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
        commands.add(ViewCommand::ShowChart(!is_chart));
    }
}
