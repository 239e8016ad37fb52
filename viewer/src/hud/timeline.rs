//! The controls of a race's time, or a trip's.

use eframe::egui::accesskit::Role;
use eframe::egui::{Align2, Rect, Sense, Ui, WidgetInfo, lerp, pos2, remap_clamp, vec2};

use crate::format;
use crate::pages::Commands;
use crate::playback::{Playback, PlaybackCommand};
use crate::ui::{self, Button, Palette, TARGET, icons};

const SPEED_WIDTH: f32 = 46.0;
const LIVE_WIDTH: f32 = 58.0;

pub(super) fn show(ui: &Ui, rect: Rect, playback: &Playback, commands: &mut Commands) {
    let span = playback.span;
    ui::card(ui, rect, "timeline");
    let inside = rect.shrink2(vec2(6.0, 2.0));
    let width = 5.0 * TARGET + SPEED_WIDTH + if span.is_open { LIVE_WIDTH } else { 0.0 };
    let (track, row) = match inside.height() < 2.0 * TARGET {
        true => inside.split_left_right_at_x(inside.right() - width),
        false => inside.split_top_bottom_at_fraction(0.5),
    };
    scrubber(ui, track, playback, commands);
    buttons(ui, row, width, playback, commands);
}

fn buttons(ui: &Ui, row: Rect, width: f32, playback: &Playback, commands: &mut Commands) {
    let span = playback.span;
    let squeeze = (row.width() / width).min(1.0);
    let mut left = row.center().x - squeeze * width / 2.0;
    let mut next = |width: f32| {
        left += squeeze * width;
        Rect::from_center_size(
            pos2(left - squeeze * width / 2.0, row.center().y),
            vec2(width, TARGET),
        )
    };
    let jump = |commands: &mut Commands, place, (icon, name), is_later| {
        let time = playback.neighbouring_highlight(is_later);
        if Button::bare(icon, name).enabled(time.is_some()).at(ui, place) {
            time.into_iter().for_each(|event| commands.add(PlaybackCommand::PlayEvent(event)));
        }
    };
    let shift = |commands: &mut Commands, place, (icon, name), steps| {
        if Button::bare(icon, name).enabled(playback.timeline.can_shift(steps)).at(ui, place) {
            commands.add(PlaybackCommand::ShiftSpeed(steps));
        }
    };

    jump(commands, next(TARGET), (icons::PREVIOUS, "The last highlight"), false);
    let (icon, name) =
        if playback.timeline.is_paused() { (icons::PLAY, "Play") } else { (icons::PAUSE, "Pause") };
    if Button::bare(icon, name).enabled(span.seconds() > 0.0).at(ui, next(TARGET)) {
        commands.add(PlaybackCommand::PlayOrPause);
    }
    jump(commands, next(TARGET), (icons::NEXT, "The next highlight"), true);

    shift(commands, next(TARGET), (icons::MINUS, "Play slower"), -1);
    let place = next(SPEED_WIDTH);
    let speed = format!("{}×", playback.timeline.speed());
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
    shift(commands, next(TARGET), (icons::ADD, "Play faster"), 1);

    if span.is_open
        && Button::plain("Live").lit(playback.timeline.is_live()).at(ui, next(LIVE_WIDTH))
    {
        commands.add(PlaybackCommand::GoLive);
    }
}

fn scrubber(ui: &Ui, rect: Rect, playback: &Playback, commands: &mut Commands) {
    let span = playback.span;
    let palette = Palette::of(ui);
    let painter = ui.painter();
    let seconds = span.seconds().max(1.0);
    let xs = rect.x_range().shrink(14.0);
    let y = rect.center().y;
    let share_of =
        |time: abeam_nav::Time| (time.seconds_since(span.from) / seconds).clamp(0.0, 1.0) as f32;
    let response = ui.interact(rect, ui.scope_id().with("scrubber"), Sense::click_and_drag());

    let pointer =
        response.interact_pointer_pos().filter(|_| response.dragged() || response.clicked());
    let wanted = pointer
        .map(|at| span.from.plus_seconds(seconds * f64::from(remap_clamp(at.x, xs, 0.0..=1.0))));
    let stepped = ui::arrow_steps(ui, &response)
        .map(|steps| playback.timeline.time().plus_seconds(steps * seconds / 100.0));
    let wanted = wanted.or(stepped);

    let time = wanted.unwrap_or(playback.timeline.time());
    let shown = format::race_time(time.seconds_since(playback.start));
    response.widget_info(|| {
        WidgetInfo::slider(true, share_of(time).into(), format!("Timeline, {shown}"))
    });
    let track = Rect::from_x_y_ranges(xs, y - 3.0..=y + 3.0);
    let x = lerp(xs, if playback.timeline.is_live() { 1.0 } else { share_of(time) });
    painter.rect_filled(track, 3.0, palette.line);
    painter.rect_filled(track.with_max_x(x), 3.0, palette.accent);
    for &(time, icon) in &playback.highlights {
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
        commands.add(PlaybackCommand::Seek(time));
    }
}
