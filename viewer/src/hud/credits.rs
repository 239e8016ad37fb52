//! Whose data is on the screen. It is always shown, as their licences ask.

use std::sync::Arc;

use eframe::egui::accesskit::Role;
use eframe::egui::{CursorIcon, Galley, OpenUrl, Rect, Sense, Ui, vec2};

use crate::chart::ChartPainter;
use crate::state::AppState;
use crate::ui::{self, Palette};

const HEIGHTS: &str = "https://github.com/tilezen/joerd/blob/master/docs/attribution.md";
const LINE: f32 = 17.0;
const PADDING: f32 = 5.0;

/// The credits, wrapped into lines, each with its link.
pub(crate) struct Credits(Vec<Vec<(Arc<Galley>, String)>>);

impl Credits {
    pub(crate) fn of(
        ui: &Ui,
        width: f32,
        state: &AppState,
        chart: &ChartPainter,
        has_measured_land: bool,
    ) -> Self {
        let mut all = vec![("Not for navigation", "")];
        all.extend(state.world.weather.credit().map(|(text, url)| (text, url.unwrap_or_default())));
        let coast = if chart.lacks_coast { "The coast has not all loaded" } else { "Coast: GSHHG" };
        match state.view.is_chart {
            true => all.extend(
                chart.credits().map(|credit| (&*credit.text, &*credit.url)).chain([(coast, "")]),
            ),
            false => all
                .extend(has_measured_land.then_some(("Heights: Mapzen and its sources", HEIGHTS))),
        }
        let mut lines = Vec::<Vec<_>>::new();
        let mut used = f32::INFINITY;
        for (text, url) in all {
            let text =
                ui::fitted(ui, text, ui::font(10.5), Palette::of(ui).ink, width - 2.0 * PADDING);
            used += text.size().x + 2.0 * PADDING;
            if used > width {
                used = text.size().x + 2.0 * PADDING;
                lines.push(Vec::new());
            }
            lines.last_mut().into_iter().for_each(|line| line.push((text.clone(), url.to_owned())));
        }
        Self(lines)
    }

    pub(crate) fn height(&self) -> f32 {
        LINE * self.0.len() as f32
    }

    pub(crate) fn show(self, ui: &Ui, room: Rect) {
        let palette = Palette::of(ui);
        for (index, line) in self.0.into_iter().enumerate() {
            let width: f32 = line.iter().map(|(text, _)| text.size().x + 2.0 * PADDING).sum();
            let mut corner = room.right_top() + vec2(-width, LINE * index as f32);
            ui.painter().rect_filled(
                Rect::from_min_size(corner, vec2(width + 6.0, LINE)),
                4.0,
                palette.card.gamma_multiply(0.78),
            );
            for (text, url) in line {
                let rect = Rect::from_min_size(corner, vec2(text.size().x + 2.0 * PADDING, LINE));
                let is_link = url.starts_with("https://");
                let response = ui.interact(
                    rect,
                    ui.scope_id().with(text.text()),
                    if is_link { Sense::CLICK } else { Sense::hover() },
                );
                ui::describe(
                    &response,
                    if is_link { Role::Link } else { Role::Label },
                    text.text(),
                );
                if is_link && response.on_hover_cursor(CursorIcon::PointingHand).clicked() {
                    ui.ctx().open_url(OpenUrl::new_tab(url));
                }
                ui.painter().galley(rect.center() - text.size() / 2.0, text, palette.ink);
                corner.x = rect.right();
            }
        }
    }
}
