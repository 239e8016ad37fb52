//! The card that pages are shown on, one at a time, with the way back.

use eframe::egui::accesskit::{self, Role};
use eframe::egui::{Align2, Margin, Rect, ScrollArea, Sense, Ui, UiBuilder, Vec2, pos2, vec2};

use super::layout::Layout;
use crate::pages::{Commands, Page, PageHeight, PageStack};
use crate::state::AppState;
use crate::ui::{self, Button, CONTROL, Palette, icons};

const HEADER: f32 = 60.0;
/// A page with a footer is no shorter than this, so that its buttons hold still while it fills.
const STEADY_HEIGHT: f32 = 560.0;
const MARGIN: f32 = 16.0;

/// The card that shows the top page.
#[derive(Default)]
pub(crate) struct PagePanel {
    /// On a narrow screen, whether the panel has been raised to cover nearly all.
    is_raised: bool,
    /// Whether a phone's keyboard is up. The panel then rises, or the keyboard would cover the
    /// field.
    pub has_keyboard: bool,
    /// The heights of the page's body and its footer, as of the last frame.
    measured: (f32, f32),
}

impl PagePanel {
    pub(crate) fn is_raised(&self) -> bool {
        self.is_raised || self.has_keyboard
    }

    /// Gives the panel the height that a page starts with, once that page has come to the top.
    pub(crate) fn reset_for(&mut self, page: Option<&dyn Page>) {
        self.is_raised = page.is_some_and(|page| page.height() == PageHeight::Tall);
    }

    pub(crate) fn show(
        &mut self,
        ui: &mut Ui,
        layout: &Layout,
        pages: &mut PageStack,
        state: &AppState,
        commands: &mut Commands,
    ) {
        let has_back = pages.can_go_back();
        let Some((id, page)) = pages.top_with_id() else { return };
        let (body_height, footer_height) = self.measured;
        let mut rect = layout.page;
        if !layout.is_narrow {
            let least = if footer_height > 0.0 { STEADY_HEIGHT } else { 0.0 };
            rect.set_height((HEADER + body_height + footer_height).max(least).min(rect.height()));
        }
        ui::card(
            ui,
            rect.with_max_y(rect.bottom() + if layout.is_narrow { 20.0 } else { 0.0 }),
            "page",
        );
        let (header, rest) = rect.split_top_bottom_at_y(rect.top() + HEADER);
        if layout.is_narrow {
            self.is_raised = grip(ui, header, self.is_raised);
        }
        heading(ui, header, &page.title(), has_back, commands);

        let (body, footer) = rest.split_top_bottom_at_y(rest.bottom() - footer_height);
        let builder =
            UiBuilder::new().scope_id(id).max_rect(body).accessibility_role(Role::ScrollView);
        let shown = ui.scope_builder(builder, |ui| {
            ui.set_clip_rect(body);
            let margin = Margin { top: 2, ..(MARGIN as i8).into() };
            let area = ScrollArea::vertical()
                .auto_shrink(false)
                .min_scrolled_height(0.0)
                .content_margin(margin);
            area.show(ui, |ui| page.show(ui, state, commands)).content_size.y
        });
        ui.ctx().accesskit_node_builder(shown.response.id, |node| node.set_bounds(bounds(body)));
        let inside = footer
            .shrink2(vec2(MARGIN, 0.0))
            .with_min_y(footer.top() + 10.0)
            .with_max_y(f32::INFINITY);
        let mut foot = ui.new_child(UiBuilder::new().scope_id(id.with("footer")).max_rect(inside));
        page.footer(&mut foot, state, commands);
        let used = foot.min_rect().height();
        if used > 0.0 {
            ui.painter().hline(footer.x_range(), footer.top(), (1.0, Palette::of(ui).line));
        }

        let measured = (shown.inner.ceil(), if used > 0.0 { used.ceil() + 22.0 } else { 0.0 });
        if std::mem::replace(&mut self.measured, measured) != measured {
            ui.ctx().request_repaint();
        }
    }
}

fn bounds(Rect { min, max }: Rect) -> accesskit::Rect {
    accesskit::Rect::new(min.x.into(), min.y.into(), max.x.into(), max.y.into())
}

/// Draws the handle at the top of the panel, and returns whether the panel is to be raised.
fn grip(ui: &Ui, header: Rect, is_raised: bool) -> bool {
    let response = ui.interact(header, ui.scope_id().with("grip"), Sense::CLICK | Sense::DRAG);
    ui::describe(
        &response,
        Role::Button,
        if is_raised { "Lower the page" } else { "Raise the page" },
    );
    let bar = Rect::from_center_size(header.center_top() + vec2(0.0, 8.0), vec2(40.0, 4.0));
    ui.painter().rect_filled(bar, 2.0, Palette::of(ui).line);
    match response.total_drag_delta() {
        Some(moved) if moved.y.abs() > 16.0 => moved.y < 0.0,
        _ => is_raised ^ response.clicked(),
    }
}

fn heading(ui: &Ui, header: Rect, title: &str, has_back: bool, commands: &mut Commands) {
    let ink = Palette::of(ui).ink;
    let row = header.shrink2(vec2(6.0, 0.0)).translate(vec2(0.0, 1.0));
    let end = |side: Align2| side.align_size_within_rect(Vec2::splat(CONTROL), row);
    if has_back && Button::bare(icons::BACK, "Back").at(ui, end(Align2::LEFT_CENTER)) {
        commands.back();
    }
    let left = if has_back { row.left() + CONTROL + 2.0 } else { header.left() + MARGIN };
    let text = ui::fitted(ui, title, ui::strong(19.0), ink, row.right() - CONTROL - left);
    let place = Align2::LEFT_CENTER.anchor_size(pos2(left, row.center().y), text.size());
    ui.painter().galley(place.min, text, ink);
    ui::describe(
        &ui.interact(place, ui.scope_id().with("title"), Sense::hover()),
        Role::Heading,
        title,
    );
    if Button::bare(icons::CLOSE, "Close").at(ui, end(Align2::RIGHT_CENTER)) {
        commands.close_pages();
    }
}
