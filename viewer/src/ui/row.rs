//! The rows of a list.

use eframe::egui::accesskit::Role;
use eframe::egui::{Align2, Color32, Rect, Sense, Ui, pos2, vec2};

use super::button::Button;
use super::text::fitted;
use super::theme::{Palette, font, strong};
use super::{CORNER, TARGET, describe, highlight, icons};

const HEIGHT: f32 = 56.0;
const BADGE: f32 = 19.0;

/// A line of a list: an icon, a title and a detail.
#[derive(Debug)]
#[must_use]
pub(crate) struct Row<'a> {
    /// An icon, or a number.
    face: String,
    title: &'a str,
    detail: String,
    colour: Option<Color32>,
    is_inert: bool,
}

impl<'a> Row<'a> {
    pub(crate) fn new(icon: char, title: &'a str) -> Self {
        Self { face: icon.into(), title, detail: String::new(), colour: None, is_inert: false }
    }

    /// Puts a number in place of the row's icon, if there is one.
    pub(crate) fn numbered(self, number: Option<usize>) -> Self {
        Self { face: number.map_or(self.face, |number| number.to_string()), ..self }
    }

    pub(crate) fn detail(self, detail: impl Into<String>) -> Self {
        Self { detail: detail.into(), ..self }
    }

    pub(crate) fn colour(self, colour: impl Into<Option<Color32>>) -> Self {
        Self { colour: colour.into(), ..self }
    }

    /// Makes a row that leads nowhere when it is tapped.
    pub(crate) fn inert(self, is_inert: bool) -> Self {
        Self { is_inert, ..self }
    }

    /// Shows the row, and returns whether it was tapped.
    pub(crate) fn show(self, ui: &mut Ui) -> bool {
        self.show_with(ui, []).0
    }

    /// Shows the row with buttons at its end. Returns whether the row was tapped, and whether each
    /// button was.
    pub(crate) fn show_with<const N: usize>(
        self,
        ui: &mut Ui,
        ends: [Button<'_>; N],
    ) -> (bool, [bool; N]) {
        // Rows touch one another.
        let (id, rect) =
            ui.allocate_space(vec2(ui.available_width(), HEIGHT - ui.spacing().item_spacing.y));
        let rect = rect.expand2(vec2(6.0, ui.spacing().item_spacing.y / 2.0));
        let palette = Palette::of(ui);
        let body = rect.with_max_x(rect.right() - TARGET * N as f32);
        let response =
            ui.interact(body, id, if self.is_inert { Sense::hover() } else { Sense::click() });
        let name = [self.title, &self.detail].join(if self.detail.is_empty() { "" } else { ", " });
        describe(&response, if self.is_inert { Role::Label } else { Role::Button }, &name);
        highlight(ui, &response, CORNER);

        let painter = ui.painter();
        let badge = pos2(rect.left() + 6.0 + BADGE, rect.center().y);
        let ink = match self.colour {
            Some(colour) if colour.intensity() > 0.62 => Color32::from_gray(25),
            Some(_) if ui.visuals().dark_mode => palette.ink,
            Some(_) => palette.card,
            None => palette.accent,
        };
        painter.circle_filled(badge, BADGE, self.colour.unwrap_or(palette.well));
        let face = if self.face.is_ascii() { strong(15.0) } else { font(21.0) };
        painter.text(badge, Align2::CENTER_CENTER, &self.face, face, ink);
        let has_chevron = N == 0 && !self.is_inert;
        if has_chevron {
            painter.text(
                body.right_center(),
                Align2::RIGHT_CENTER,
                icons::RIGHT,
                font(22.0),
                palette.faint,
            );
        }
        let left = badge.x + BADGE + 12.0;
        let width = body.right() - left - if has_chevron { 22.0 } else { 2.0 };
        let title = fitted(ui, self.title, strong(15.0), palette.ink, width);
        let detail = fitted(ui, &self.detail, font(13.0), palette.faint, width);
        let height =
            title.size().y + if self.detail.is_empty() { 0.0 } else { detail.size().y + 1.0 };
        let top = rect.center().y - height / 2.0;
        painter.galley(pos2(left, top + title.size().y + 1.0), detail, palette.faint);
        painter.galley(pos2(left, top), title, palette.ink);

        let mut place = Rect::from_center_size(
            body.right_center() - vec2(TARGET / 2.0, 0.0),
            [TARGET; 2].into(),
        );
        let tapped = ends.map(|button| {
            place = place.translate(vec2(TARGET, 0.0));
            button.at_as(ui, place, id.with(place.left() as i32))
        });
        (response.clicked(), tapped)
    }
}
