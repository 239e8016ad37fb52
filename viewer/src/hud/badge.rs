//! The count on the corner of a button.

use eframe::egui::{Pos2, Ui};

use crate::chart::marks;
use crate::ui::Palette;

/// Shows how many things are waiting behind a button.
pub(super) fn badge(ui: &Ui, at: Pos2, count: usize) {
    if count > 0 {
        marks::pin(ui, at, 9.0, Palette::of(ui).danger, &count.min(99).to_string());
    }
}
