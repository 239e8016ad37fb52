//! Choosing a grade, a rating or an audience.

use abeam_protocol::api::Visibility;
use eframe::egui::Ui;

use crate::{format, ui};

/// Offers a choice of grades. Tapping the one that is chosen leaves the grade unsaid.
pub(crate) fn grades<T: Copy + PartialEq + ToString>(
    ui: &mut Ui,
    caption: &str,
    all: &[T],
    value: &mut Option<T>,
) {
    let names: Vec<_> = all.iter().map(|grade| format::heading(&grade.to_string())).collect();
    let options: Vec<_> = all.iter().copied().zip(names.iter().map(String::as_str)).collect();
    ui::caption(ui, caption);
    if let Some(tapped) = ui::chips(ui, &options, |grade| Some(grade) == *value) {
        *value = Some(tapped).filter(|_| Some(tapped) != *value);
    }
}

pub(crate) fn rating(ui: &mut Ui, name: &str, value: &mut Option<u8>) {
    let shown = value.map_or("Not rated".into(), |score| format!("{score} of 10"));
    if let Some(new) = ui::slider(ui, name, &shown, value.unwrap_or(0).into(), 0.0..=10.0, 1.0) {
        *value = Some(new as u8).filter(|&score| score > 0);
    }
}

/// Offers a choice of who sees something, and returns the choice that was tapped.
pub(crate) fn audience_chips(ui: &mut Ui, caption: &str, now: Visibility) -> Option<Visibility> {
    ui::caption(ui, caption);
    ui::chips(ui, &format::AUDIENCES, |visibility| visibility == now)
}
