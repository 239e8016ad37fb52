//! A race on the chart.

use eframe::egui::{Color32, Rect, Shape, Ui};

use super::frame::RaceFrame;
use super::laid_course::LaidCourse;
use crate::chart::{MapViewport, marks};
use crate::scene::{CourseLine, CourseLineKind};
use crate::ui::Palette;

/// Draws a course's lines in darker colours, because those that show on the sea are too pale for
/// the chart.
fn draw_lines(ui: &Ui, map: &MapViewport, course_lines: &[CourseLine], scale: f32) {
    let palette = Palette::of(ui);
    for CourseLine { kind, places } in course_lines {
        let style = kind.style();
        let colour: Color32 = match kind {
            CourseLineKind::Leg | CourseLineKind::Gate => palette.faint,
            CourseLineKind::Layline => palette.caution.gamma_multiply(0.7),
            CourseLineKind::Advantage | CourseLineKind::Track => palette.route,
            CourseLineKind::Finish => palette.accent,
            CourseLineKind::Start => palette.tinted(style.colour),
            CourseLineKind::Trail(paint, _) => palette
                .tinted(*paint)
                .lerp_to_gamma(palette.faint, 0.25)
                .gamma_multiply(0.75 * style.opacity),
        };
        let pen = (0.8 * scale * style.width, colour);
        for run in map.runs(places.iter().copied()) {
            // Dashes are made for all of a run, which may reach far off the screen.
            let is_short = run
                .windows(2)
                .all(|ends| ends[0].distance(ends[1]) < 4.0 * map.rect.size().max_elem());
            match style.is_dashed && is_short {
                true => ui.painter().extend(Shape::dashed_line(&run, pen, 7.0, 6.0)),
                false => drop(ui.painter().add(Shape::line(run, pen))),
            }
        }
    }
}

fn draw_marks(ui: &Ui, map: &MapViewport, laid_course: &LaidCourse, scale: f32) {
    let palette = Palette::of(ui);
    for mark in laid_course.laid() {
        ui.painter().circle(
            map.locate(mark.position),
            6.0 * scale,
            palette.tinted(mark.paint),
            (1.5 * scale, palette.card),
        );
    }
}

/// Draws a course with no boats on it.
pub(crate) fn draw_course(ui: &Ui, map: &MapViewport, laid_course: &LaidCourse) {
    draw_lines(ui, map, &laid_course.course_lines(true), 1.0);
    draw_marks(ui, map, laid_course, 1.0);
}

/// Draws a race's lines and marks. With no list of what is `taken`, it draws for the inset, with no
/// names.
pub(crate) fn draw_race(
    ui: &Ui,
    map: &MapViewport,
    frame: &RaceFrame,
    taken: Option<&mut Vec<Rect>>,
) {
    let scale = if taken.is_some() { 1.0 } else { 0.5 };
    draw_lines(ui, map, &frame.course_lines, scale);
    draw_marks(ui, map, &frame.laid_course, scale);
    if let Some(taken) = taken {
        frame
            .captions
            .iter()
            .for_each(|(place, name)| marks::name(ui, map.locate(*place), name, taken));
    }
}
