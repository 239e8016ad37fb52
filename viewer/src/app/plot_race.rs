//! A race on the chart.

use eframe::egui::{Color32, Rect, Shape, Ui};

use crate::chart::{Map, marks};
use crate::race::{Fairway, Picture};
use crate::scene::{Marking, Stroke};
use crate::ui::Palette;

/// The colours that show on the sea are too pale for the chart's paper.
fn plot_markings(ui: &Ui, map: &Map, markings: &[Marking], scale: f32) {
    let palette = Palette::of(ui);
    for Marking { stroke, places } in markings {
        let ink = stroke.ink();
        let colour: Color32 = match stroke {
            Stroke::Leg | Stroke::Gate => palette.faint,
            Stroke::Layline => palette.caution.gamma_multiply(0.7),
            Stroke::Advantage | Stroke::Track => palette.route,
            Stroke::Finish => palette.accent,
            Stroke::Start => palette.tinted(ink.colour),
            Stroke::Trail(paint, _) => palette
                .tinted(*paint)
                .lerp_to_gamma(palette.faint, 0.25)
                .gamma_multiply(0.75 * ink.opacity),
        };
        let pen = (0.8 * scale * ink.width, colour);
        for run in map.runs(places.iter().copied()) {
            // Dashes are made for all of a run, which may reach far off the screen.
            let is_short =
                run.windows(2).all(|it| it[0].distance(it[1]) < 4.0 * map.rect.size().max_elem());
            match ink.is_dashed && is_short {
                true => ui.painter().extend(Shape::dashed_line(&run, pen, 7.0, 6.0)),
                false => drop(ui.painter().add(Shape::line(run, pen))),
            }
        }
    }
}

fn plot_buoyage(ui: &Ui, map: &Map, fairway: &Fairway, scale: f32) {
    let palette = Palette::of(ui);
    for mark in fairway.laid() {
        ui.painter().circle(
            map.locate(mark.position),
            6.0 * scale,
            palette.tinted(mark.paint),
            (1.5 * scale, palette.card),
        );
    }
}

/// A course with no boats on it.
pub fn plot_fairway(ui: &Ui, map: &Map, fairway: &Fairway) {
    plot_markings(ui, map, &fairway.markings(true), 1.0);
    plot_buoyage(ui, map, fairway, 1.0);
}

/// With no list of what is `taken`, it is for the inset, and has no names.
pub fn plot_race(ui: &Ui, map: &Map, picture: &Picture, taken: Option<&mut Vec<Rect>>) {
    let scale = if taken.is_some() { 1.0 } else { 0.5 };
    plot_markings(ui, map, &picture.markings, scale);
    plot_buoyage(ui, map, &picture.fairway, scale);
    if let Some(taken) = taken {
        picture
            .captions
            .iter()
            .for_each(|(place, name)| marks::name(ui, map.locate(*place), name, taken));
    }
}
