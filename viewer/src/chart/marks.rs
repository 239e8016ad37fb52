//! The symbols of the chart.

use std::collections::BTreeMap;

use abeam_nav::weather::Wind;
use abeam_nav::{Bearing, LatLon, mercator};
use eframe::egui::accesskit::Role;
use eframe::egui::emath::Rot2;
use eframe::egui::{
    Align2, Color32, Pos2, Rect, Response, Sense, Shape, Stroke, Ui, Vec2, pos2, vec2,
};

use super::map::MapViewport;
use crate::format::Units;
use crate::ui::{Palette, TARGET, describe, fitted, font, strong};

pub(crate) const PIN_RADIUS: f32 = 14.0;
/// The outline of a hull, bow up.
const HULL: [[f32; 2]; 9] = [
    [0.0, -14.0],
    [3.4, -9.0],
    [5.6, -3.0],
    [6.0, 3.0],
    [4.6, 11.0],
    [-4.6, 11.0],
    [-6.0, 3.0],
    [-5.6, -3.0],
    [-3.4, -9.0],
];

pub(crate) fn boat(ui: &Ui, at: Pos2, heading: Bearing, paint: Color32, scale: f32) {
    let turn = Rot2::from_angle(heading.radians() as f32);
    let palette = Palette::of(ui);
    let hull: Vec<_> = HULL.iter().map(|&point| at + turn * (scale * Vec2::from(point))).collect();
    ui.painter().add(Shape::convex_polygon(
        hull.clone(),
        palette.card,
        Stroke::new(4.0, palette.card),
    ));
    ui.painter().add(Shape::convex_polygon(hull, paint, Stroke::new(1.2, palette.ink)));
}

/// Draws a disc with an icon or a number on it.
pub(crate) fn pin(ui: &Ui, at: Pos2, radius: f32, fill: Color32, face: &str) {
    let palette = Palette::of(ui);
    ui.painter().circle_filled(at + vec2(0.0, 1.0), radius + 2.5, Color32::from_black_alpha(45));
    ui.painter().circle(at, radius, fill, (2.0, palette.card));
    let ink = if fill.intensity() > 0.62 { Color32::from_gray(25) } else { palette.card };
    let size = if face.is_ascii() { 12.5 } else { 1.25 * radius };
    ui.painter().text(at, Align2::CENTER_CENTER, face, strong(size), ink);
}

/// Makes a spot on the chart something that the user can tap or drag.
pub(crate) fn handle(ui: &Ui, at: Pos2, name: &str) -> Response {
    let response = ui.interact(
        Rect::from_center_size(at, Vec2::splat(TARGET)),
        ui.scope_id().with(name),
        Sense::CLICK | Sense::DRAG,
    );
    describe(&response, Role::Button, name);
    response
}

pub(crate) fn line(
    ui: &Ui,
    map: &MapViewport,
    places: impl IntoIterator<Item = LatLon>,
    stroke: impl Into<Stroke>,
) {
    let stroke = stroke.into();
    ui.painter().extend(map.runs(places).into_iter().map(|run| Shape::line(run, stroke)));
}

pub(crate) fn circle(ui: &Ui, map: &MapViewport, centre: LatLon, radius_m: f64, colour: Color32) {
    let radius = (radius_m / map.metres_a_point(centre)) as f32;
    ui.painter().circle_filled(map.locate(centre), radius, colour.gamma_multiply(0.12));
    let rim =
        (0..=72).map(|step| centre.travel(Bearing::from_degrees(5.0 * f64::from(step)), radius_m));
    line(ui, map, rim, (2.0, colour));
}

/// Writes a name beside a mark, on whichever side is free, or not at all.
pub(crate) fn name(ui: &Ui, at: Pos2, text: &str, taken: &mut Vec<Rect>) {
    let palette = Palette::of(ui);
    let text = fitted(ui, text, strong(12.5), palette.ink, 160.0);
    let sides =
        [Align2::LEFT_CENTER, Align2::RIGHT_CENTER, Align2::CENTER_BOTTOM, Align2::CENTER_TOP];
    let size = text.size() + vec2(10.0, 4.0);
    let places = sides.map(|side| side.anchor_size(at - 18.0 * side.to_sign(), size));
    let is_free = |room: &Rect| {
        ui.clip_rect().contains_rect(*room) && !taken.iter().any(|other| other.intersects(*room))
    };
    if let Some(place) = places.into_iter().find(is_free) {
        ui.painter().rect_filled(place, 6.0, palette.card.gamma_multiply(0.88));
        ui.painter().galley(place.min + vec2(5.0, 2.0), text, palette.ink);
        taken.push(place);
    }
}

/// Gathers things whose pins would overlap. The groups depend on the zoom and not on the panning,
/// so they hold still. Each comes with where its pin goes.
pub(crate) fn clusters<T>(
    map: &MapViewport,
    things: impl IntoIterator<Item = (LatLon, T)>,
) -> Vec<(Pos2, Vec<T>)> {
    const CELL: f32 = 64.0;
    let across = map.zoom().floor().exp2() * 256.0 / f64::from(CELL);
    let mut cells = BTreeMap::<_, Vec<(Pos2, T)>>::new();
    for (place, thing) in things {
        let at = map.locate(place);
        if map.rect.expand(2.0 * CELL).contains(at) {
            cells
                .entry((mercator::point(place) * across).as_i64vec2().to_array())
                .or_default()
                .push((at, thing));
        }
    }
    let mut groups = Vec::<(Pos2, Vec<T>)>::new();
    for cell in cells.into_values() {
        // A few are kept apart if there is room. More are a crowd.
        let middle = (cell.iter().fold(Vec2::ZERO, |sum, (at, _)| sum + at.to_vec2())
            / cell.len() as f32)
            .to_pos2();
        let is_crowd = cell.len() > 3;
        for (at, thing) in cell {
            let at = if is_crowd { middle } else { at };
            match groups.iter_mut().rev().find(|group| group.0.distance(at) < 2.4 * PIN_RADIUS) {
                Some(group) => group.1.push(thing),
                None => groups.push((at, vec![thing])),
            }
        }
    }
    groups.retain(|(at, _)| map.rect.expand(PIN_RADIUS).contains(*at));
    groups
}

/// Draws faint arrows that fly with the wind, longer when it is stronger. The wind is known only
/// for the middle of the chart.
pub(crate) fn wind(ui: &Ui, map: &MapViewport, wind: Wind) {
    let along = Rot2::from_angle(wind.from.radians() as f32) * Vec2::DOWN;
    let half = along * (6.0 + 2.2 * wind.beaufort() as f32);
    let stroke = Stroke::new(1.5, Palette::of(ui).accent.gamma_multiply(0.28));
    for (_, cell) in map.tiles(map.zoom().ceil() as u8) {
        let at = cell.center();
        let barb = 6.0 * along;
        ui.painter().line_segment([at - half, at + half], stroke);
        let head = [-0.6, 0.6].map(|side| at + half - barb + side * barb.rot90());
        ui.painter().line(vec![head[0], at + half, head[1]], stroke);
    }
}

/// Draws a bar of a round length, to the right of `foot`.
pub(crate) fn scale(ui: &Ui, map: &MapViewport, foot: Pos2, units: Units) {
    let metres_a_point = map.metres_a_point(map.centre());
    let ink = Palette::of(ui).ink;
    let most_m = 110.0 * metres_a_point;
    let mile = units.mile();
    let (unit_m, unit) = if most_m < mile.0 { (1.0, "m") } else { mile };
    let decade = 10f64.powf((most_m / unit_m).log10().floor());
    let length = [5.0, 2.0]
        .map(|multiple| multiple * decade)
        .into_iter()
        .find(|length| length * unit_m <= most_m)
        .unwrap_or(decade);
    let end = pos2(foot.x + (length * unit_m / metres_a_point) as f32, foot.y);
    ui.painter()
        .line(vec![foot - vec2(0.0, 6.0), foot, end, end - vec2(0.0, 6.0)], Stroke::new(1.5, ink));
    ui.painter().text(
        foot + vec2(6.0, -4.0),
        Align2::LEFT_BOTTOM,
        format!("{length} {unit}"),
        font(12.5),
        ink,
    );
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pins_never_overlap_and_part_as_the_chart_zooms_in() {
        let centre = "-17,180".parse::<LatLon>().unwrap();
        let mut random = fastrand::Rng::with_seed(6);
        let mut scatter = || {
            centre.travel(Bearing::from_degrees(360.0 * random.f64()), 300.0 * random.f64().sqrt())
        };
        let places: Vec<_> = (0..60).map(|_| (scatter(), ())).collect();
        let count_at = |zoom| {
            let map = MapViewport::new(
                centre,
                zoom,
                Rect::from_min_size(Pos2::ZERO, vec2(1400.0, 1400.0)),
            );
            let groups = clusters(&map, places.clone());
            assert_eq!(groups.iter().map(|(_, members)| members.len()).sum::<usize>(), 60);
            for (index, (at, _)) in groups.iter().enumerate() {
                assert!(
                    groups[..index].iter().all(|other| other.0.distance(*at) > 2.0 * PIN_RADIUS)
                );
            }
            groups.len()
        };
        let counts = [9.0, 15.5, 18.0].map(count_at);
        assert!(counts[0] == 1 && (5..30).contains(&counts[1]) && counts[2] > 50, "{counts:?}");
    }
}
