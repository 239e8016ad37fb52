//! The look of the viewer, and the few widgets that all its screens are made of. None knows of
//! boats.

mod button;
mod field;
pub(crate) mod icons;
mod inputs;
mod plot;
mod qr;
mod row;
mod text;
mod theme;

use eframe::egui::accesskit::Role;
use eframe::egui::{CursorIcon, Rect, Response, Sense, Stroke, StrokeKind, Ui, WidgetInfo, vec2};

pub(crate) use self::button::{Button, buttons};
pub(crate) use self::field::Field;
pub(crate) use self::inputs::{arrow_steps, chips, slider, swatches, switch};
pub(crate) use self::plot::{PlotCurve, plot, progress};
pub(crate) use self::qr::qr_code;
pub(crate) use self::row::Row;
pub(crate) use self::text::{Tone, caption, empty, fitted, hint, notice, paragraph};
pub(crate) use self::theme::{Palette, font, install, paint_raised, set_theme, strong};

/// The least size that a finger can be sure to hit.
pub(crate) const TARGET: f32 = 44.0;
/// The height of a button.
pub(crate) const CONTROL: f32 = 48.0;
/// The gap between things that float over the sea.
pub(crate) const GAP: f32 = 10.0;
const CORNER: f32 = 12.0;

/// Paints a surface over the sea, and keeps taps and drags from reaching through it.
pub(crate) fn card(ui: &Ui, rect: Rect, name: &str) {
    ui.interact(rect, ui.scope_id().with(name), Sense::CLICK | Sense::DRAG);
    theme::paint_raised(ui, rect, 16.0, Palette::of(ui).card);
}

/// Says what a widget is, for screen readers.
pub(crate) fn describe(response: &Response, role: Role, name: &str) {
    response.widget_info(|| WidgetInfo::labeled(role, response.enabled(), name));
}

/// Allocates the whole width, at this height.
fn strip(ui: &mut Ui, height: f32, sense: Sense) -> Response {
    ui.allocate_exact_size(vec2(ui.available_width(), height), sense).1
}

/// Shows that a widget is under the pointer, pressed, or where the keyboard is.
pub(crate) fn highlight(ui: &Ui, response: &Response, corner: f32) {
    let palette = Palette::of(ui);
    if response.hovered() && response.sense.senses_click() {
        let depth = if response.is_pointer_button_down_on() { 0.14 } else { 0.06 };
        ui.painter().rect_filled(response.rect, corner, palette.ink.gamma_multiply(depth));
        ui.ctx().set_cursor_icon(CursorIcon::PointingHand);
    }
    if response.has_focus() {
        let ring = Stroke::new(2.5, palette.ink);
        ui.painter().rect_stroke(response.rect, corner, ring, StrokeKind::Inside);
    }
    if response.gained_focus() {
        response.scroll_to_me(None);
    }
}
