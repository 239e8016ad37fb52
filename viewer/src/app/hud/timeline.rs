//! The controls of a race's time.

use abeam_protocol::api::RaceEventKind;
use eframe::egui::accesskit::Role;
use eframe::egui::{Align2, Rect, Sense, Ui, WidgetInfo, lerp, pos2, remap_clamp, vec2};

use crate::race::{Span, Spectacle, words};
use crate::ui::{self, Button, Palette, TARGET, icons};

const SPEED_WIDTH: f32 = 46.0;
const LIVE_WIDTH: f32 = 58.0;

pub fn show(ui: &Ui, rect: Rect, race: &mut Spectacle) {
    let Some(span) = race.span else { return };
    ui::card(ui, rect, "timeline");
    let inside = rect.shrink2(vec2(6.0, 2.0));
    let width = 5.0 * TARGET + SPEED_WIDTH + if span.is_open { LIVE_WIDTH } else { 0.0 };
    let (track, row) = match inside.height() < 2.0 * TARGET {
        true => inside.split_left_right_at_x(inside.right() - width),
        false => inside.split_top_bottom_at_fraction(0.5),
    };
    scrubber(ui, track, span, race);
    buttons(ui, row, width, span, race);
}

fn buttons(ui: &Ui, row: Rect, width: f32, span: Span, race: &mut Spectacle) {
    let squeeze = (row.width() / width).min(1.0);
    let mut left = row.center().x - squeeze * width / 2.0;
    let mut next = |width: f32| {
        left += squeeze * width;
        Rect::from_center_size(
            pos2(left - squeeze * width / 2.0, row.center().y),
            vec2(width, TARGET),
        )
    };
    let jump = |race: &mut Spectacle, place, (icon, name), is_later| {
        let time = race.neighbouring_highlight(is_later);
        if Button::bare(icon, name).enabled(time.is_some()).at(ui, place) {
            time.into_iter().for_each(|it| race.watch_event(it));
        }
    };
    let shift = |race: &mut Spectacle, place, (icon, name), gears| {
        if Button::bare(icon, name).enabled(race.timeline.can_shift(gears)).at(ui, place) {
            race.timeline.shift(gears);
        }
    };

    jump(race, next(TARGET), (icons::PREVIOUS, "The last highlight"), false);
    let (icon, name) =
        if race.timeline.is_paused() { (icons::PLAY, "Play") } else { (icons::PAUSE, "Pause") };
    if Button::bare(icon, name).enabled(span.seconds() > 0.0).at(ui, next(TARGET)) {
        race.play_or_pause();
    }
    jump(race, next(TARGET), (icons::NEXT, "The next highlight"), true);

    shift(race, next(TARGET), (icons::MINUS, "Play slower"), -1);
    let (place, speed) = (next(SPEED_WIDTH), format!("{}×", race.timeline.speed()));
    ui.painter().text(
        place.center(),
        Align2::CENTER_CENTER,
        &speed,
        ui::strong(14.5),
        Palette::of(ui).ink,
    );
    ui::describe(
        &ui.interact(place, ui.scope_id().with("speed"), Sense::hover()),
        Role::Label,
        &format!("Speed {speed}"),
    );
    shift(race, next(TARGET), (icons::ADD, "Play faster"), 1);

    if span.is_open && Button::plain("Live").lit(race.timeline.is_live()).at(ui, next(LIVE_WIDTH)) {
        race.timeline = crate::race::Timeline::live(span.until);
    }
}

fn scrubber(ui: &Ui, rect: Rect, span: Span, race: &mut Spectacle) {
    let Some(programme) = race.programme() else { return };
    let (palette, painter, seconds) = (Palette::of(ui), ui.painter(), span.seconds().max(1.0));
    let (xs, y) = (rect.x_range().shrink(14.0), rect.center().y);
    let share_of =
        |time: abeam_nav::Time| (time.seconds_since(span.from) / seconds).clamp(0.0, 1.0) as f32;
    let response = ui.interact(rect, ui.scope_id().with("scrubber"), Sense::click_and_drag());

    let pointer =
        response.interact_pointer_pos().filter(|_| response.dragged() || response.clicked());
    let wanted = pointer
        .map(|at| span.from.plus_seconds(seconds * f64::from(remap_clamp(at.x, xs, 0.0..=1.0))));
    let stepped = ui::arrow_steps(ui, &response)
        .map(|it| race.timeline.time().plus_seconds(it * seconds / 100.0));
    let wanted = wanted.or(stepped);

    let time = wanted.unwrap_or(race.timeline.time());
    let shown = words::race_time(time.seconds_since(programme.race.start_time));
    response.widget_info(|| {
        WidgetInfo::slider(true, share_of(time).into(), format!("Timeline, {shown}"))
    });
    let (track, x) = (
        Rect::from_x_y_ranges(xs, y - 3.0..=y + 3.0),
        lerp(xs, if race.timeline.is_live() { 1.0 } else { share_of(time) }),
    );
    painter.rect_filled(track, 3.0, palette.line);
    painter.rect_filled(track.with_max_x(x), 3.0, palette.accent);
    for event in programme.highlights() {
        let icon = if event.kind == RaceEventKind::Rounding {
            '•'
        } else {
            words::event_icon(event.kind)
        };
        painter.text(
            pos2(lerp(xs, share_of(event.time)), y - 4.0),
            Align2::CENTER_BOTTOM,
            icon,
            ui::font(13.0),
            palette.faint,
        );
    }
    painter.circle(
        pos2(x, y),
        9.0,
        palette.accent,
        (2.0, if response.has_focus() { palette.ink } else { palette.card }),
    );
    if let Some(time) = wanted {
        race.timeline.seek(time);
        ui.ctx().request_repaint();
    }
}
