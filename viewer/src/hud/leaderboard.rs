//! The leaderboard, and the latest events under it.

use eframe::egui::accesskit::Role;
use eframe::egui::{Align2, Color32, Rect, Sense, Ui, vec2};

use super::layout::BOARD_ROW;
use crate::format;
use crate::pages::{Commands, FleetPage};
use crate::race::entry_paint;
use crate::render::labels::{BACKING, FAINT};
use crate::state::AppState;
use crate::ui::{self, Palette};

/// How long an event is on the screen, and how many are at once.
const NEWS: (f64, usize) = (10.0, 2);

pub(super) fn show(ui: &Ui, rect: Rect, state: &AppState, commands: &mut Commands) {
    let Some((info, frame)) = state.mode.race_info().zip(state.mode.race_frame()) else { return };
    let painter = ui.painter();
    let palette = Palette::of(ui);
    let racers = &frame.moment.racers;
    let ink = Color32::WHITE * palette.tint;
    let faint = FAINT * palette.tint;
    let followed = state.view.boat().and_then(|boat| info.entry_of(boat)).map(|entry| entry.number);

    // Before the start there is no order, and only the boats that are over the line are news.
    let mut shown: Vec<_> = racers
        .iter()
        .filter(|racer| frame.rank(racer.entry).is_some())
        .take((rect.height() / BOARD_ROW) as usize)
        .collect();
    let straggler =
        racers.iter().find(|racer| Some(racer.entry) == followed && !shown.contains(racer));
    shown.last_mut().zip(straggler).into_iter().for_each(|(last, racer)| *last = racer);
    if shown.is_empty() {
        return show_latest_events(ui, rect.with_max_y(rect.top() - 4.0), state);
    }

    painter.rect_filled(rect, 12.0, BACKING);
    let mut spoken = vec!["Leaderboard".to_owned()];
    for (index, racer) in shown.into_iter().enumerate() {
        let row = Rect::from_min_size(
            rect.min + vec2(4.0, 4.0 + BOARD_ROW * index as f32),
            vec2(rect.width() - 8.0, BOARD_ROW),
        );
        let rank = frame.rank(racer.entry);
        let name = info.name(racer.entry);
        let place = rank.map(|rank| rank.to_string()).unwrap_or_default();
        let gap = format::standing(racer, rank == Some(1), state.preferences.units);
        if Some(racer.entry) == followed {
            painter.rect_filled(row, 8.0, ink.gamma_multiply(0.18));
        }
        painter.text(
            row.left_center() + vec2(21.0, 0.0),
            Align2::RIGHT_CENTER,
            &place,
            ui::strong(12.5),
            ink,
        );
        let paint =
            info.entry(racer.entry).map_or(faint, |entry| palette.tinted(entry_paint(entry)));
        painter.rect_filled(
            Rect::from_center_size(row.left_center() + vec2(29.0, 0.0), vec2(4.0, 15.0)),
            2.0,
            paint,
        );
        let figure = painter.text(
            row.right_center() - vec2(6.0, 0.0),
            Align2::RIGHT_CENTER,
            &gap,
            ui::font(12.0),
            faint,
        );
        let text = ui::fitted(ui, name, ui::strong(13.0), ink, figure.left() - row.left() - 42.0);
        painter.galley(row.left_center() + vec2(37.0, -text.size().y / 2.0), text, ink);
        spoken.push(format!("{place} {name} {gap}"));
    }
    let response = ui.interact(rect, ui.scope_id().with("leaderboard"), Sense::click());
    ui::describe(&response, Role::Button, &spoken.join(", "));
    ui::highlight(ui, &response, 12.0);
    show_latest_events(ui, rect, state);
    if response.clicked() {
        commands.open_page(FleetPage);
    }
}

fn show_latest_events(ui: &Ui, under: Rect, state: &AppState) {
    let Some((race, info)) = state.mode.race().zip(state.mode.race_info()) else { return };
    let time = state.shown_time();
    let palette = Palette::of(ui);
    let mut corner = under.left_bottom();
    let is_news = |age_s| (0.0..NEWS.0 * race.timeline.speed().max(1.0)).contains(&age_s);
    let news =
        info.race.events.iter().rev().filter(|event| is_news(time.seconds_since(event.time)));
    for (index, event) in news.take(NEWS.1).enumerate() {
        let words = state.time_zone.within(&event.text, event.time);
        let text = ui::fitted(ui, &words, ui::strong(12.5), palette.ink, 250.0);
        let rect = Rect::from_min_size(corner + vec2(0.0, 5.0), vec2(text.size().x + 40.0, 26.0));
        ui::paint_raised(ui, rect, 13.0, palette.card);
        let icon = format::event_icon(event.kind);
        ui.painter().text(
            rect.left_center() + vec2(16.0, 0.0),
            Align2::CENTER_CENTER,
            icon,
            ui::font(16.0),
            palette.accent,
        );
        ui.painter().galley(
            rect.left_center() + vec2(29.0, -text.size().y / 2.0),
            text,
            palette.ink,
        );
        ui::describe(
            &ui.interact(rect, ui.scope_id().with(("news", index)), Sense::hover()),
            Role::Status,
            &words,
        );
        corner = rect.left_bottom();
    }
}
