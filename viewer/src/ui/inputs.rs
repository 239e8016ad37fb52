//! Widgets that hold a value.

use std::ops::RangeInclusive;

use eframe::egui::accesskit::Role;
use eframe::egui::style::ScrollAnimation;
use eframe::egui::{
    Align2, Color32, EventFilter, Key, Rect, Response, Sense, Ui, WidgetInfo, lerp, pos2,
    remap_clamp, vec2,
};

use super::text::fitted;
use super::theme::{Palette, font, strong};
use super::{CORNER, TARGET, highlight, strip};

/// Shows one tile for each name, in even rows. Returns the index of the one that was tapped.
fn tiles(ui: &mut Ui, names: &[(&str, bool)]) -> Option<usize> {
    let palette = Palette::of(ui);
    let gap = 6.0;
    let width = ui.available_width();
    let widest =
        names.iter().map(|name| fitted(ui, name.0, strong(14.0), palette.ink, width).size().x);
    let most =
        ((width + gap) / (widest.fold(TARGET - 14.0, f32::max) + 14.0 + gap)).max(1.0) as usize;
    let rows = names.len().div_ceil(most).max(1);
    let across = names.len().div_ceil(rows);
    let (id, all) = ui.allocate_space(vec2(width, rows as f32 * (TARGET + gap) - gap));
    let step = vec2((width + gap) / across as f32, TARGET + gap);
    let tile = |&(index, &(name, is_chosen)): &(usize, &(&str, bool))| {
        let corner = all.min + step * vec2((index % across) as f32, (index / across) as f32);
        let response = ui.interact(
            Rect::from_min_size(corner, step - vec2(gap, gap)),
            id.with(index),
            Sense::click(),
        );
        response.widget_info(|| WidgetInfo::selected(Role::RadioButton, true, is_chosen, name));
        let (fill, ink) =
            if is_chosen { (palette.accent, palette.card) } else { (palette.well, palette.ink) };
        ui.painter().rect_filled(response.rect, CORNER, fill);
        highlight(ui, &response, CORNER);
        ui.painter().text(response.rect.center(), Align2::CENTER_CENTER, name, strong(14.0), ink);
        response.clicked()
    };
    names.iter().enumerate().filter(tile).map(|(index, _)| index).max()
}

/// Offers a choice among a few values, and returns the one that was tapped.
pub(crate) fn chips<T: Copy>(
    ui: &mut Ui,
    options: &[(T, &str)],
    is_chosen: impl Fn(T) -> bool,
) -> Option<T> {
    let names: Vec<_> = options.iter().map(|&(value, name)| (name, is_chosen(value))).collect();
    tiles(ui, &names).map(|index| options[index].0)
}

/// Offers a choice of colours. `what` tells this row's colours from another's, for screen readers.
pub(crate) fn swatches(
    ui: &mut Ui,
    what: &str,
    colours: &[([u8; 3], &str)],
    chosen: Option<[u8; 3]>,
) -> Option<[u8; 3]> {
    let palette = Palette::of(ui);
    let across = (ui.available_width() / TARGET).clamp(1.0, 7.0) as usize;
    let mut tapped = None;
    for row in colours.chunks(across) {
        let (id, all) = ui.allocate_space(vec2(ui.available_width(), TARGET));
        for (index, &(colour, name)) in row.iter().enumerate() {
            let x = lerp(all.x_range(), (index as f32 + 0.5) / across as f32);
            let rect = Rect::from_center_size(pos2(x, all.center().y), [TARGET; 2].into());
            let response = ui.interact(rect, id.with(index), Sense::click());
            let is_chosen = chosen == Some(colour);
            response.widget_info(|| {
                WidgetInfo::selected(Role::RadioButton, true, is_chosen, format!("{name} {what}"))
            });
            highlight(ui, &response, TARGET / 2.0);
            let [red, green, blue] = colour;
            ui.painter().circle(
                rect.center(),
                16.0,
                Color32::from_rgb(red, green, blue),
                (1.0, palette.line),
            );
            if is_chosen {
                ui.painter().circle_stroke(rect.center(), 19.0, (2.5, palette.accent));
            }
            tapped = tapped.or(response.clicked().then_some(colour));
        }
    }
    tapped
}

pub(crate) fn switch(ui: &mut Ui, name: &str, is_on: &mut bool) -> bool {
    let palette = Palette::of(ui);
    let response = strip(ui, TARGET, Sense::click());
    *is_on ^= response.clicked();
    response.widget_info(|| WidgetInfo::selected(Role::Switch, true, *is_on, name));
    highlight(ui, &response, CORNER);
    let track = Align2::RIGHT_CENTER.align_size_within_rect(vec2(48.0, 28.0), response.rect);
    let text = fitted(ui, name, font(15.0), palette.ink, response.rect.width() - 56.0);
    ui.painter().galley(
        response.rect.left_center() - vec2(0.0, text.size().y / 2.0),
        text,
        palette.ink,
    );
    ui.painter().rect_filled(track, 14.0, if *is_on { palette.accent } else { palette.line });
    let x = lerp(track.shrink(14.0).x_range(), ui.ctx().animate_bool(response.id, *is_on));
    ui.painter().circle_filled(
        pos2(x, track.center().y),
        11.0,
        if *is_on { palette.card } else { palette.faint },
    );
    response.clicked()
}

/// Returns how far the arrow keys move something that slides, if it has the keyboard.
pub(crate) fn arrow_steps(ui: &Ui, response: &Response) -> Option<f64> {
    response.has_focus().then_some(())?;
    let arrows = EventFilter { horizontal_arrows: true, ..Default::default() };
    ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, arrows));
    let presses = |key| ui.input(|input| input.num_presses(key)) as f64;
    Some(presses(Key::ArrowRight) - presses(Key::ArrowLeft)).filter(|&steps| steps != 0.0)
}

/// Shows a slider, with `shown` as its value in words. Returns the new value, which is a whole
/// number of steps along.
pub(crate) fn slider(
    ui: &mut Ui,
    name: &str,
    shown: &str,
    value: f64,
    range: RangeInclusive<f64>,
    step: f64,
) -> Option<f64> {
    let palette = Palette::of(ui);
    let response = strip(ui, 52.0, Sense::click_and_drag());
    let rect = response.rect;
    let painter = ui.painter();
    let xs = f64::from(rect.left() + 12.0)..=f64::from(rect.right() - 12.0);
    let y = rect.bottom() - 15.0;
    // A finger that moves up or down was meant to scroll the page.
    let moved = response.total_drag_delta().unwrap_or_default();
    let is_sliding = response.clicked() || response.dragged() && moved.x.abs() > moved.y.abs();
    if response.dragged() && !is_sliding {
        ui.scroll_with_delta_animation(vec2(0.0, response.drag_delta().y), ScrollAnimation::none());
    }
    let pointer = response.interact_pointer_pos().filter(|_| is_sliding);
    let mut wanted = pointer.map(|at| remap_clamp(at.x.into(), xs.clone(), range.clone()));
    wanted = wanted.or(arrow_steps(ui, &response).map(|steps| value + step * steps));
    let stepped = |raw: f64| range.start() + ((raw - range.start()) / step).round() * step;
    let wanted = wanted.map(|raw| stepped(raw).clamp(*range.start(), *range.end()));

    response.widget_info(|| WidgetInfo::slider(true, value, format!("{name}, {shown}")));
    painter.text(rect.left_top(), Align2::LEFT_TOP, name, font(14.0), palette.ink);
    painter.text(rect.right_top(), Align2::RIGHT_TOP, shown, strong(14.0), palette.ink);
    let x = remap_clamp(wanted.unwrap_or(value), range, xs) as f32;
    let track = Rect::from_x_y_ranges(rect.x_range(), y - 3.0..=y + 3.0);
    painter.rect_filled(track, 3.0, palette.line);
    painter.rect_filled(track.with_max_x(x), 3.0, palette.accent);
    let ring = if response.has_focus() { palette.ink } else { palette.card };
    painter.circle(pos2(x, y), 10.0, palette.accent, (2.0, ring));
    wanted.filter(|&wanted| wanted != value)
}
