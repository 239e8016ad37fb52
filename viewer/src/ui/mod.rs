//! The look of the viewer, and the few widgets that all its screens are made of. None knows of boats.

mod button;
mod field;
pub mod icons;
mod inputs;
mod plot;
mod qr;
mod row;
mod text;
mod theme;

use eframe::egui::accesskit::Role;
use eframe::egui::{CursorIcon, Rect, Response, Sense, Stroke, StrokeKind, Ui, WidgetInfo, vec2};

pub use self::button::{Button, buttons};
pub use self::field::Field;
pub use self::inputs::{arrow_steps, chips, slider, swatches, switch};
pub use self::plot::{Curve, plot, progress};
pub use self::qr::qr_code;
pub use self::row::Row;
pub use self::text::{Tone, caption, empty, fitted, hint, notice, paragraph};
pub use self::theme::{Palette, dress, font, install, raise, strong};

/// The least that a finger can be sure to hit.
pub const TARGET: f32 = 44.0;
/// The height of a button.
pub const CONTROL: f32 = 48.0;
/// Between things that float over the sea.
pub const GAP: f32 = 10.0;
const CORNER: f32 = 12.0;

/// Paints a surface over the sea, and keeps the hand from reaching through it.
pub fn card(ui: &Ui, rect: Rect, name: &str) {
    ui.interact(rect, ui.scope_id().with(name), Sense::CLICK | Sense::DRAG);
    theme::raise(ui, rect, 16.0, Palette::of(ui).card);
}

/// Says what a widget is, for screen readers.
pub fn describe(response: &Response, role: Role, name: &str) {
    response.widget_info(|| WidgetInfo::labeled(role, response.enabled(), name));
}

/// The whole width, at this height.
fn strip(ui: &mut Ui, height: f32, sense: Sense) -> Response {
    ui.allocate_exact_size(vec2(ui.available_width(), height), sense).1
}

/// Shows that a widget is under the pointer, pressed, or where the keyboard is.
pub fn highlight(ui: &Ui, response: &Response, corner: f32) {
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
