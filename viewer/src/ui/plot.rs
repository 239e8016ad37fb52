//! Figures as pictures: a small plot against time, and a bar of progress.

use eframe::egui::accesskit::Role;
use eframe::egui::{Align2, Color32, Rect, Sense, Ui, lerp, pos2, vec2};

use super::{CORNER, Palette, describe, fitted, font, strip, strong};

const HEIGHT: f32 = 170.0;

#[derive(Debug)]
pub struct Curve {
    pub name: String,
    pub colour: Color32,
    /// Each is a share of the way across, and a figure that is not negative.
    pub points: Vec<(f32, f32)>,
}

/// `ends` are written under its left and its right.
pub fn plot(ui: &mut Ui, title: &str, curves: &[Curve], ends: [&str; 2]) {
    let (palette, response) = (Palette::of(ui), strip(ui, HEIGHT, Sense::hover()));
    let names: Vec<_> = curves.iter().map(|it| &*it.name).collect();
    describe(&response, Role::Image, &format!("{title}: {}", names.join(" and ")));
    let (painter, whole) = (ui.painter(), response.rect);
    let rect = Rect::from_min_max(whole.min + vec2(32.0, 34.0), whole.max - vec2(12.0, 24.0));
    painter.rect_filled(whole, CORNER, palette.well);

    let most = curves.iter().flat_map(|it| &it.points).map(|it| it.1).fold(1.0, f32::max);
    let step = [0.5, 1.0, 2.0, 5.0, 10.0, 20.0]
        .into_iter()
        .find(|it| 4.0 * it >= most)
        .unwrap_or((most / 4.0).ceil());
    let rules = (most / step).ceil();
    let y_of = |figure: f32| lerp(rect.bottom()..=rect.top(), figure / (rules * step));
    for figure in (0..=rules as u32).map(|it| it as f32 * step) {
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
    for Curve { name, colour, points } in curves {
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

/// How far some work has got.
pub fn progress(ui: &mut Ui, name: &str, percent: u32) {
    let (palette, response, text) =
        (Palette::of(ui), strip(ui, 44.0, Sense::hover()), format!("{name}, {percent}%"));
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
