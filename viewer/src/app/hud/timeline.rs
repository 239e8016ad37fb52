//! The controls of a race's time, or a trip's.

use eframe::egui::accesskit::Role;
use eframe::egui::{Align2, Rect, Sense, Ui, WidgetInfo, lerp, pos2, remap_clamp, vec2};

use crate::race::{Deck, words};
use crate::ui::{self, Button, Palette, TARGET, icons};

const SPEED_WIDTH: f32 = 46.0;
const LIVE_WIDTH: f32 = 58.0;

pub fn show(ui: &Ui, rect: Rect, deck: &mut Deck<'_>) {
    let span = deck.span;
    ui::card(ui, rect, "timeline");
    let inside = rect.shrink2(vec2(6.0, 2.0));
    let width = 5.0 * TARGET + SPEED_WIDTH + if span.is_open { LIVE_WIDTH } else { 0.0 };
    let (track, row) = match inside.height() < 2.0 * TARGET {
        true => inside.split_left_right_at_x(inside.right() - width),
        false => inside.split_top_bottom_at_fraction(0.5),
    };
    scrubber(ui, track, deck);
    buttons(ui, row, width, deck);
}

fn buttons(ui: &Ui, row: Rect, width: f32, deck: &mut Deck<'_>) {
    let span = deck.span;
    let squeeze = (row.width() / width).min(1.0);
    let mut left = row.center().x - squeeze * width / 2.0;
    let mut next = |width: f32| {
        left += squeeze * width;
        Rect::from_center_size(
            pos2(left - squeeze * width / 2.0, row.center().y),
            vec2(width, TARGET),
        )
    };
    let jump = |deck: &mut Deck<'_>, place, (icon, name), is_later| {
        let time = deck.neighbouring_highlight(is_later);
        if Button::bare(icon, name).enabled(time.is_some()).at(ui, place) {
            time.into_iter().for_each(|it| deck.watch(it));
        }
    };
    let shift = |deck: &mut Deck<'_>, place, (icon, name), gears| {
        if Button::bare(icon, name).enabled(deck.timeline.can_shift(gears)).at(ui, place) {
            deck.timeline.shift(gears);
        }
    };

    jump(deck, next(TARGET), (icons::PREVIOUS, "The last highlight"), false);
    let (icon, name) =
        if deck.timeline.is_paused() { (icons::PLAY, "Play") } else { (icons::PAUSE, "Pause") };
    if Button::bare(icon, name).enabled(span.seconds() > 0.0).at(ui, next(TARGET)) {
        deck.play_or_pause();
    }
    jump(deck, next(TARGET), (icons::NEXT, "The next highlight"), true);

    shift(deck, next(TARGET), (icons::MINUS, "Play slower"), -1);
    let (place, speed) = (next(SPEED_WIDTH), format!("{}×", deck.timeline.speed()));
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
    shift(deck, next(TARGET), (icons::ADD, "Play faster"), 1);

    if span.is_open && Button::plain("Live").lit(deck.timeline.is_live()).at(ui, next(LIVE_WIDTH)) {
        *deck.timeline = crate::race::Timeline::live(span.until);
    }
}

fn scrubber(ui: &Ui, rect: Rect, deck: &mut Deck<'_>) {
    let span = deck.span;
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
        .map(|it| deck.timeline.time().plus_seconds(it * seconds / 100.0));
    let wanted = wanted.or(stepped);

    let time = wanted.unwrap_or(deck.timeline.time());
    let shown = words::race_time(time.seconds_since(deck.start));
    response.widget_info(|| {
        WidgetInfo::slider(true, share_of(time).into(), format!("Timeline, {shown}"))
    });
    let (track, x) = (
        Rect::from_x_y_ranges(xs, y - 3.0..=y + 3.0),
        lerp(xs, if deck.timeline.is_live() { 1.0 } else { share_of(time) }),
    );
    painter.rect_filled(track, 3.0, palette.line);
    painter.rect_filled(track.with_max_x(x), 3.0, palette.accent);
    for &(time, icon) in &deck.highlights {
        painter.text(
            pos2(lerp(xs, share_of(time)), y - 4.0),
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
        deck.timeline.seek(time);
        ui.ctx().request_repaint();
    }
}
