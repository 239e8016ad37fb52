//! News that shows for a moment.

use eframe::egui::accesskit::Role;
use eframe::egui::{Align2, Rect, Sense, Ui, pos2, vec2};

use super::layout::Layout;
use crate::pages::{BuoyPage, Commands};
use crate::state::AppState;
use crate::ui::{self, CONTROL, GAP, Palette};

/// The time that it takes to notice a toast, and then to read each letter.
const READING_S: (f64, f64) = (3.0, 0.06);

pub(crate) fn show_toasts(ui: &Ui, layout: &Layout, state: &AppState, commands: &mut Commands) {
    let palette = Palette::of(ui);
    let now_s = ui.input(|input| input.time);
    let all = state.relay().toasts.clone();
    // Over a page that is raised, they keep clear of its first fields and of its footer.
    let mut top = match layout.is_hidden {
        true => layout.page.bottom() - 4.0 * CONTROL,
        false => layout.instruments.unwrap_or(layout.status).bottom() + GAP,
    };
    all.retain(|toast| {
        let until_s = *toast
            .until_s
            .get_or_insert(now_s + READING_S.0 + READING_S.1 * toast.text.len().min(200) as f64);
        let words = toast.text.chars().take(200).collect();
        let text = ui.painter().layout(
            words,
            ui::font(14.5),
            palette.ink,
            layout.clear.width().min(440.0) - 80.0,
        );
        let size = vec2(text.size().x + 60.0, (text.size().y + 24.0).max(CONTROL));
        let rect = Rect::from_min_size(
            pos2(layout.instruments.unwrap_or(layout.clear).center().x - size.x / 2.0, top),
            size,
        );
        top = rect.bottom() + GAP / 2.0;
        ui::paint_raised(ui, rect, 16.0, palette.card);
        // Only a toast that leads somewhere takes taps.
        let response = ui.interact(
            rect,
            ui.scope_id().with(&toast.text),
            if toast.buoy.is_some() { Sense::CLICK } else { Sense::hover() },
        );
        ui::describe(&response, Role::Status, &toast.text);
        let (icon, colour) = toast.tone.look(&palette);
        ui.painter().text(
            rect.left_center() + vec2(24.0, 0.0),
            Align2::CENTER_CENTER,
            icon,
            ui::font(21.0),
            colour,
        );
        ui.painter().galley(
            rect.left_center() + vec2(44.0, -text.size().y / 2.0),
            text,
            palette.ink,
        );
        if let Some(buoy) = toast.buoy.filter(|_| response.clicked()) {
            commands.open_page(BuoyPage::going_to(buoy));
        }
        ui.ctx().request_repaint_after_secs((until_s - now_s).max(0.0) as f32);
        now_s < until_s && !response.clicked()
    });
}
