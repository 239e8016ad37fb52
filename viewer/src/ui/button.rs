//! Buttons, alone or in a row.

use eframe::egui::accesskit::Role;
use eframe::egui::{Align2, Color32, Id, Rect, Sense, Ui, WidgetInfo, pos2, vec2};

use super::text::fitted;
use super::theme::{self, Palette, font, strong};
use super::{CONTROL, CORNER, highlight};

/// How long a button that cannot be undone waits for its second tap.
const SECOND_THOUGHTS_S: f64 = 6.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum ButtonStyle {
    Primary,
    Plain,
    Drastic,
    /// An icon with no ground of its own.
    Bare,
    /// An icon over the sea.
    Floating,
}

#[derive(Debug, Clone, Copy)]
#[must_use]
pub(crate) struct Button<'a> {
    kind: ButtonStyle,
    name: &'a str,
    icon: Option<char>,
    is_enabled: bool,
    is_lit: bool,
    needs_second_tap: bool,
}

impl<'a> Button<'a> {
    pub(crate) fn primary(name: &'a str) -> Self {
        Self {
            kind: ButtonStyle::Primary,
            name,
            icon: None,
            is_enabled: true,
            is_lit: false,
            needs_second_tap: false,
        }
    }

    pub(crate) fn plain(name: &'a str) -> Self {
        Self { kind: ButtonStyle::Plain, ..Self::primary(name) }
    }

    /// Makes a button for what cannot be undone.
    pub(crate) fn drastic(name: &'a str) -> Self {
        Self { kind: ButtonStyle::Drastic, ..Self::primary(name).twice() }
    }

    /// Makes the button need two taps.
    pub(crate) fn twice(self) -> Self {
        Self { needs_second_tap: true, ..self }
    }

    /// Makes a button that is only an icon. Its name is shown only to a pointer that waits, and to
    /// screen readers.
    pub(crate) fn bare(icon: char, name: &'a str) -> Self {
        Self { kind: ButtonStyle::Bare, ..Self::primary(name).icon(icon) }
    }

    pub(crate) fn floating(icon: char, name: &'a str) -> Self {
        Self { kind: ButtonStyle::Floating, ..Self::bare(icon, name) }
    }

    pub(crate) fn icon(self, icon: char) -> Self {
        Self { icon: Some(icon), ..self }
    }

    pub(crate) fn enabled(self, is_enabled: bool) -> Self {
        Self { is_enabled, ..self }
    }

    /// Marks the button as switched on.
    pub(crate) fn lit(self, is_lit: bool) -> Self {
        Self { is_lit, ..self }
    }

    /// Shows the button across the whole width, and returns whether it was tapped.
    pub(crate) fn show(self, ui: &mut Ui) -> bool {
        let [was_tapped] = buttons(ui, [self]);
        was_tapped
    }

    pub(crate) fn at(self, ui: &Ui, rect: Rect) -> bool {
        self.at_as(ui, rect, ui.scope_id().with(self.name))
    }

    pub(super) fn at_as(self, ui: &Ui, rect: Rect, id: Id) -> bool {
        let palette = Palette::of(ui);
        let now_s = ui.input(|input| input.time);
        let response =
            ui.interact(rect, id, if self.is_enabled { Sense::click() } else { Sense::hover() });
        let armed_s = ui.data(|data| data.get_temp::<f64>(id));
        let is_armed = armed_s.is_some_and(|since_s| now_s - since_s < SECOND_THOUGHTS_S);
        let name = if is_armed { "Tap again to confirm" } else { self.name };
        response.widget_info(|| WidgetInfo::labeled(Role::Button, self.is_enabled, name));

        let (fill, ink) = match self.kind {
            ButtonStyle::Bare if !self.is_enabled => (Color32::TRANSPARENT, palette.line),
            _ if !self.is_enabled => (palette.well, palette.faint.gamma_multiply(0.6)),
            _ if is_armed => (palette.danger, palette.card),
            _ if self.is_lit => (palette.accent, palette.card),
            ButtonStyle::Primary => (palette.accent, palette.card),
            ButtonStyle::Plain => (palette.well, palette.ink),
            ButtonStyle::Drastic => (palette.well, palette.danger),
            ButtonStyle::Bare => (Color32::TRANSPARENT, palette.ink),
            ButtonStyle::Floating => (palette.card, palette.ink),
        };
        let is_round = matches!(self.kind, ButtonStyle::Bare | ButtonStyle::Floating);
        let corner = if is_round { rect.height() / 2.0 } else { CORNER };
        if self.kind == ButtonStyle::Floating {
            theme::paint_raised(ui, rect, corner, fill);
        } else {
            ui.painter().rect_filled(rect, corner, fill);
        }
        highlight(ui, &response, corner);
        let was_tapped = response.clicked();
        match self.icon {
            Some(icon) if is_round && !is_armed => {
                ui.painter().text(rect.center(), Align2::CENTER_CENTER, icon, font(24.0), ink);
                response.on_hover_text(name);
            }
            Some(_) if is_round => {
                ui.painter().text(rect.center(), Align2::CENTER_CENTER, "Sure?", strong(12.5), ink);
            }
            icon => face(ui, rect, icon.filter(|_| !is_armed), name, ink),
        }
        if was_tapped && self.needs_second_tap {
            ui.data_mut(|data| data.insert_temp(id, if is_armed { f64::MIN } else { now_s }));
            return is_armed;
        }
        was_tapped
    }
}

fn face(ui: &Ui, rect: Rect, icon: Option<char>, name: &str, ink: Color32) {
    let icon_width = if icon.is_some() { 27.0 } else { 0.0 };
    let text = fitted(ui, name, strong(15.0), ink, rect.width() - icon_width - 12.0);
    let left = rect.center().x - (text.size().x + icon_width) / 2.0;
    if let Some(icon) = icon {
        ui.painter().text(pos2(left, rect.center().y), Align2::LEFT_CENTER, icon, font(20.0), ink);
    }
    ui.painter().galley(pos2(left + icon_width, rect.center().y - text.size().y / 2.0), text, ink);
}

/// Shows buttons side by side, and returns which were tapped. Icons take their own width, and the
/// rest share what is left.
pub(crate) fn buttons<const N: usize>(ui: &mut Ui, row: [Button<'_>; N]) -> [bool; N] {
    let (id, strip) = ui.allocate_space(vec2(ui.available_width(), CONTROL));
    let gap = 6.0;
    let icons = row.iter().filter(|button| button.kind == ButtonStyle::Bare).count() as f32;
    let share = (strip.width() - gap * (N as f32 - 1.0) - icons * CONTROL) / (N as f32 - icons);
    let mut left = strip.left();
    row.map(|button| {
        let width = if button.kind == ButtonStyle::Bare { CONTROL } else { share };
        let rect = Rect::from_x_y_ranges(left..=left + width, strip.y_range());
        left += width + gap;
        button.at_as(ui, rect, id.with(button.name))
    })
}
