//! Figures as pictures: a small plot against time, and a bar of progress.

use eframe::egui::accesskit::Role;
use eframe::egui::{Align2, Color32, Rect, Sense, Ui, lerp, pos2, vec2};

use super::text::fitted;
use super::theme::{Palette, font, strong};
use super::{CORNER, describe, strip};

const HEIGHT: f32 = 170.0;

#[derive(Debug)]
pub(crate) struct PlotCurve {
    pub name: String,
    pub colour: Color32,
    /// Each point is a share of the way across, and a figure that is not negative.
    pub points: Vec<(f32, f32)>,
}

/// Plots curves against time. `ends` are written under the left and the right of the plot.
pub(crate) fn plot(ui: &mut Ui, title: &str, curves: &[PlotCurve], ends: [&str; 2]) {
    let palette = Palette::of(ui);
    let response = strip(ui, HEIGHT, Sense::hover());
    let names: Vec<_> = curves.iter().map(|curve| &*curve.name).collect();
    describe(&response, Role::Image, &format!("{title}: {}", names.join(" and ")));
    let painter = ui.painter();
    let whole = response.rect;
    let rect = Rect::from_min_max(whole.min + vec2(32.0, 34.0), whole.max - vec2(12.0, 24.0));
    painter.rect_filled(whole, CORNER, palette.well);

    let most =
        curves.iter().flat_map(|curve| &curve.points).map(|&(_, value)| value).fold(1.0, f32::max);
    let step = [0.5, 1.0, 2.0, 5.0, 10.0, 20.0]
        .into_iter()
        .find(|step| 4.0 * step >= most)
        .unwrap_or((most / 4.0).ceil());
    let rules = (most / step).ceil();
    let y_of = |figure: f32| lerp(rect.bottom()..=rect.top(), figure / (rules * step));
    for figure in (0..=rules as u32).map(|rule| rule as f32 * step) {
        painter.hline(rect.x_range(), y_of(figure), (1.0, palette.line));
        painter.text(
            pos2(rect.left() - 6.0, y_of(figure)),
            Align2::RIGHT_CENTER,
            figure,
            font(11.0),
            palette.faint,
        );
    }
    painter.text(
        rect.left_bottom() + vec2(0.0, 5.0),
        Align2::LEFT_TOP,
        ends[0],
        font(11.0),
        palette.faint,
    );
    painter.text(
        rect.right_bottom() + vec2(0.0, 5.0),
        Align2::RIGHT_TOP,
        ends[1],
        font(11.0),
        palette.faint,
    );

    let mut key = whole.min + vec2(14.0, 16.0);
    for PlotCurve { name, colour, points } in curves {
        let line =
            points.iter().map(|&(across, figure)| pos2(lerp(rect.x_range(), across), y_of(figure)));
        painter.line(line.collect(), (2.2, *colour));
        painter.hline(key.x..=key.x + 14.0, key.y, (3.0, *colour));
        let text =
            fitted(ui, name, strong(12.5), palette.ink, whole.width() / curves.len() as f32 - 44.0);
        let width = text.size().x;
        painter.galley(key + vec2(19.0, -text.size().y / 2.0), text, palette.ink);
        key.x += width + 34.0;
    }
}

/// Shows how far some work has got.
pub(crate) fn progress(ui: &mut Ui, name: &str, percent: u32) {
    let palette = Palette::of(ui);
    let response = strip(ui, 44.0, Sense::hover());
    let text = format!("{name}, {percent}%");
    describe(&response, Role::Label, &text);
    let bar = response.rect.with_min_y(response.rect.bottom() - 12.0);
    ui.painter().text(response.rect.left_top(), Align2::LEFT_TOP, text, strong(15.0), palette.ink);
    ui.painter().rect_filled(bar, 6.0, palette.well);
    ui.painter().rect_filled(
        bar.with_max_x(lerp(bar.x_range(), percent as f32 / 100.0)),
        6.0,
        palette.accent,
    );
}
