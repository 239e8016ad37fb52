//! Text, and the boxes that give news or a warning.

use std::sync::Arc;

use eframe::egui::text::{LayoutJob, TextWrapping};
use eframe::egui::{
    Align2, Color32, FontId, Frame, Galley, Label, Margin, RichText, Sense, Ui, vec2,
};

use super::theme::{Palette, font, strong};
use super::{CORNER, icons, strip};

/// Whether a message is plain news, good news, a caution or trouble.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Tone {
    News,
    Good,
    Caution,
    Trouble,
}

impl Tone {
    pub(crate) fn look(self, palette: &Palette) -> (char, Color32) {
        match self {
            Self::News => (icons::INFO, palette.accent),
            Self::Good => (icons::DONE, palette.good),
            Self::Caution => (icons::HAZARD, palette.caution),
            Self::Trouble => (icons::TROUBLE, palette.danger),
        }
    }
}

/// Lays text out on one line, cut short if need be.
pub(crate) fn fitted(
    ui: &Ui,
    text: &str,
    font: FontId,
    colour: Color32,
    width: f32,
) -> Arc<Galley> {
    let mut job = LayoutJob::simple_singleline(text.replace(char::is_control, " "), font, colour);
    job.wrap = TextWrapping::truncate_at_width(width.max(1.0));
    ui.painter().layout_job(job)
}

/// Shows the heading of a part of a page.
pub(crate) fn caption(ui: &mut Ui, text: &str) {
    ui.add_space(6.0);
    ui.label(RichText::new(text).font(strong(13.0)).color(Palette::of(ui).faint));
}

pub(crate) fn paragraph(ui: &mut Ui, text: &str) {
    ui.add(Label::new(RichText::new(text).line_height(Some(21.0))).wrap());
}

pub(crate) fn hint(ui: &mut Ui, text: &str) {
    let text = RichText::new(text).size(13.0).line_height(Some(18.0));
    ui.add(Label::new(text.color(Palette::of(ui).faint)).wrap());
}

pub(crate) fn notice(ui: &mut Ui, tone: Tone, text: &str) {
    let (icon, colour) = tone.look(&Palette::of(ui));
    let margin = Margin { left: 42, ..Margin::same(12) };
    let frame =
        Frame::new().fill(colour.gamma_multiply(0.1)).corner_radius(CORNER).inner_margin(margin);
    let shown = frame.show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.add(Label::new(RichText::new(text).size(14.0).line_height(Some(19.0))).wrap());
    });
    let at = shown.response.rect.left_top() + vec2(22.0, 21.0);
    ui.painter().text(at, Align2::CENTER_CENTER, icon, font(20.0), colour);
}

/// Stands in for a list with nothing in it, and says how to get something there.
pub(crate) fn empty(ui: &mut Ui, icon: char, title: &str, advice: &str) {
    let palette = Palette::of(ui);
    let place = strip(ui, 52.0, Sense::hover()).rect;
    ui.painter().text(
        place.center_bottom(),
        Align2::CENTER_BOTTOM,
        icon,
        font(40.0),
        palette.accent,
    );
    ui.vertical_centered(|ui| {
        ui.label(RichText::new(title).font(strong(16.0)));
        hint(ui, advice);
    });
    ui.add_space(8.0);
}
