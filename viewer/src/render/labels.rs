//! Each boat's name above its mast.

use abeam_protocol::BoatId;
use eframe::egui::text::LayoutJob;
use eframe::egui::{Color32, Pos2, Rect, TextFormat, Ui, Vec2, pos2, vec2};
use glam::Vec3;

use crate::format::{self, Units};
use crate::scene::{Boat, CameraView, PlacedScene, RaceRank};
use crate::ui::{Palette, font, strong};

pub(crate) const BACKING: Color32 = Color32::from_rgba_premultiplied(8, 18, 30, 190);
pub(crate) const FAINT: Color32 = Color32::from_rgb(200, 214, 226);
/// More than one label for this much of the picture, in square points, hides the boats that they
/// name.
const ROOM_FOR_ONE: f32 = 80_000.0;
/// How many labels a crowded one may climb over before it is left out.
const MOST_CLIMBS: usize = 2;
const PADDING: Vec2 = vec2(8.0, 4.0);
/// Any racing boat that is nearer than this is named.
const NEAR_RACER_M: f32 = 90.0;

/// Returns where a point of world space is on the screen, if that is between the picture's sides
/// and above its foot.
pub(crate) fn on_screen(picture: Rect, view: &CameraView, point: Vec3) -> Option<Pos2> {
    let at = view.project(point).filter(|at| at.x.abs() < 1.0 && at.y > -1.0)?;
    Some(picture.center() + vec2(at.x, -at.y) * picture.size() / 2.0)
}

/// Returns where each label went, and adds that to what is `taken`. Nearer boats have first choice,
/// or in a race, the leaders.
pub(crate) fn paint(
    ui: &Ui,
    picture: Rect,
    placed: &PlacedScene<'_>,
    units: Units,
    taken: &mut Vec<Rect>,
) -> Vec<(BoatId, Rect)> {
    let painter = ui.painter();
    let palette = Palette::of(ui);
    let mut cards = Vec::new();
    let most = 3 + (picture.area() / ROOM_FOR_ONE) as usize;
    let mut boats: Vec<_> = placed.boats.iter().filter(|_| !placed.is_submerged).collect();
    boats.sort_by_key(|floating| {
        floating.boat.rank.map(|rank| (!rank.is_featured, !rank.is_named, rank.place))
    });
    for floating in boats {
        if placed.scene.camera.mode.is_aboard() && floating.position().truncate().length() < 1.0 {
            continue;
        }
        let Some(masthead) = on_screen(picture, &placed.view, floating.masthead()) else {
            continue;
        };
        // A mast may be too tall for the picture, but a boat that is above it has no label.
        if placed.view.project(floating.position()).is_none_or(|hull| hull.y > 1.0) {
            continue;
        }
        let boat = floating.boat;
        let style = |font, colour| TextFormat::simple(font, colour * palette.tint);
        if cards.len() >= if boat.rank.is_some() { 2 * most } else { most } {
            break;
        }
        let range_m = placed.scene.camera.target.distance_m(boat.pose.position);
        let (name, details, climbs) = match boat.rank {
            Some(rank) if rank.is_featured => {
                (rank.before(&boat.name), units.boat(boat, None), MOST_CLIMBS)
            }
            Some(rank) if rank.is_named || floating.range_m < NEAR_RACER_M => {
                (rank.before(&boat.name), String::new(), 1)
            }
            Some(RaceRank { place: Some(place), .. }) => (place.to_string(), String::new(), 0),
            Some(_) => continue,
            // Only the nearest few have more than their names.
            None if cards.len() < (most / 3).min(4) && placed.scene.table.is_none() => (
                boat.name.clone(),
                units.boat(boat, (range_m > 5.0).then(|| units.distance(range_m))),
                MOST_CLIMBS,
            ),
            None => (boat.name.clone(), format::provenance(boat).unwrap_or_default(), MOST_CLIMBS),
        };
        let size = if climbs == 0 { 11.0 } else { 13.5 };
        let mut job = LayoutJob::single_section(name, style(strong(size), Color32::WHITE));
        if !details.is_empty() {
            job.append(&format!("\n{details}"), 0.0, style(font(11.0), FAINT));
        }
        job.wrap.max_width = 240.0;
        let text = painter.layout_job(job);
        let Some(card) = free_place(picture, masthead, text.size() + 2.0 * PADDING, climbs, taken)
        else {
            continue;
        };
        painter.vline(
            masthead.x,
            card.bottom()..=masthead.y,
            (1.0, palette.tint.gamma_multiply(0.66)),
        );
        taken.push(card);
        cards.push((boat, card, text));
    }
    let draw = |(boat, card, text): (&Boat, Rect, _)| {
        painter.rect_filled(card, 6.0, BACKING);
        painter.rect_filled(
            card.with_max_x(card.left() + 3.0).shrink2(vec2(0.0, 3.0)),
            1.5,
            palette.tinted(boat.paint()),
        );
        painter.galley(card.min + PADDING + vec2(1.0, 0.0), text, Color32::WHITE);
        (boat.id, card)
    };
    cards.into_iter().map(draw).collect()
}

fn free_place(
    picture: Rect,
    masthead: Pos2,
    size: Vec2,
    climbs: usize,
    taken: &[Rect],
) -> Option<Rect> {
    let left = (masthead.x - size.x / 2.0).min(picture.right() - size.x).max(picture.left());
    let mut bottom = (masthead.y - 8.0).max(picture.top() + size.y);
    for _ in 0..=climbs {
        let card = Rect::from_min_size(pos2(left, bottom - size.y), size);
        match taken.iter().find(|other| other.intersects(card)) {
            Some(other) => bottom = other.top() - 3.0,
            None => return Some(card).filter(|card| card.top() >= picture.top()),
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_of_boats_in_line_stack_without_touching() {
        let mut placed = Vec::new();
        while let Some(card) =
            free_place(Rect::EVERYTHING, pos2(100.0, 300.0), vec2(80.0, 30.0), MOST_CLIMBS, &placed)
        {
            assert!(placed.iter().all(|other: &Rect| !other.intersects(card)));
            placed.push(card);
        }
        assert_eq!(placed.len(), MOST_CLIMBS + 1);
    }
}
