//! Each boat's name above its mast, and the words that describe a boat anywhere.

use abeam_protocol::BoatId;
use eframe::egui::text::LayoutJob;
use eframe::egui::{Color32, FontId, Painter, Pos2, Rect, TextFormat, Vec2, pos2, vec2};

use crate::scene::{Boat, Stage};

pub const BACKING: Color32 = Color32::from_rgba_premultiplied(8, 18, 30, 190);
pub const FAINT: Color32 = Color32::from_rgb(190, 205, 218);

/// More than this hide the boats that they name.
const MOST_LABELS: usize = 40;
/// How many labels a crowded one may climb over before it is left out.
const MOST_CLIMBS: usize = 4;
const PADDING: Vec2 = vec2(7.0, 4.0);
const NAUTICAL_MILE_M: f64 = 1852.0;

pub fn colour_of(boat: &Boat) -> Color32 {
    let [red, green, blue] = boat.paint();
    Color32::from_rgb(red, green, blue)
}

/// Such as "5.2 kn · 340 m · simulated".
pub fn details(boat: &Boat, range_m: Option<f64>) -> String {
    let state = match boat.silent_s {
        Some(silent_s) if silent_s < 120.0 => Some(format!("silent for {silent_s:.0} s")),
        Some(silent_s) => Some(format!("silent for {:.0} min", silent_s / 60.0)),
        None => boat.speed.map(|speed| format!("{:.1} kn", speed.knots())),
    };
    let range = range_m.map(|metres| match metres / NAUTICAL_MILE_M {
        ..0.5 => format!("{:.0} m", (metres / 5.0).round() * 5.0),
        miles @ ..100.0 => format!("{miles:.1} nmi"),
        miles => format!("{miles:.0} nmi"),
    });
    let simulated = boat.simulated.then(|| "simulated".to_owned());
    [state, range, simulated, boat.is_ais.then(|| "AIS".into())]
        .into_iter()
        .flatten()
        .collect::<Vec<_>>()
        .join(" · ")
}

/// Returns where each label went. Nearer boats have first choice.
pub fn paint(painter: &Painter, picture: Rect, stage: &Stage<'_>) -> Vec<(BoatId, Rect)> {
    let mut placed: Vec<(BoatId, Rect)> = Vec::new();
    let mut cards = Vec::new();
    for floating in stage.boats.iter().filter(|_| !stage.is_submerged) {
        if stage.scene.camera.mode.is_aboard() && floating.position().truncate().length() < 1.0 {
            continue;
        }
        let on_screen = stage.view.project(floating.masthead());
        let Some(at) = on_screen.filter(|at| at.x.abs() < 1.0 && at.y > -1.0) else { continue };
        if placed.len() == MOST_LABELS {
            break;
        }
        let masthead = picture.center() + vec2(at.x, -at.y) * picture.size() / 2.0;
        let boat = floating.boat;
        let range_m = stage.scene.camera.target.distance_m(boat.pose.position);
        let text = painter.layout_job(lines(boat, (range_m > 5.0).then_some(range_m)));
        let Some(card) = free_place(picture, masthead, text.size() + 2.0 * PADDING, &placed) else {
            continue;
        };
        painter.vline(
            masthead.x,
            card.bottom()..=masthead.y,
            (1.0, Color32::from_white_alpha(170)),
        );
        placed.push((boat.id, card));
        cards.push((card, text, colour_of(boat)));
    }
    for (card, text, colour) in cards {
        painter.rect_filled(card, 4.0, BACKING);
        painter.rect_filled(card.with_max_x(card.left() + 3.0), 1.5, colour);
        painter.galley(card.min + PADDING + vec2(1.0, 0.0), text, Color32::WHITE);
    }
    placed
}

fn lines(boat: &Boat, range_m: Option<f64>) -> LayoutJob {
    let style = |size, colour| TextFormat::simple(FontId::proportional(size), colour);
    let mut job = LayoutJob::single_section(boat.name.clone(), style(14.0, Color32::WHITE));
    let details = details(boat, range_m);
    if !details.is_empty() {
        job.append(&format!("\n{details}"), 0.0, style(11.0, FAINT));
    }
    job
}

fn free_place(
    picture: Rect,
    masthead: Pos2,
    size: Vec2,
    placed: &[(BoatId, Rect)],
) -> Option<Rect> {
    let left = (masthead.x - size.x / 2.0).min(picture.right() - size.x).max(picture.left());
    let mut bottom = (masthead.y - 8.0).max(picture.top() + size.y);
    for _ in 0..=MOST_CLIMBS {
        let card = Rect::from_min_size(pos2(left, bottom - size.y), size);
        match placed.iter().find(|(_, other)| other.intersects(card)) {
            Some((_, other)) => bottom = other.top() - 3.0,
            None => return Some(card),
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use abeam_nav::motion::Pose;
    use abeam_nav::{Bearing, LatLon, Speed};

    use super::*;

    #[test]
    fn a_stale_boat_shows_its_silence_in_place_of_its_speed() {
        let pose = Pose::new(LatLon::default(), Default::default(), Bearing::NORTH);
        let mut boat = Boat::new(BoatId(1), "Tern", pose);
        boat.speed = Some(Speed::from_knots(5.24));
        assert_eq!(details(&boat, Some(341.0)), "5.2 kn · 340 m");
        (boat.silent_s, boat.simulated) = (Some(250.0), true);
        assert_eq!(details(&boat, Some(3704.0)), "silent for 4 min · 2.0 nmi · simulated");
    }

    #[test]
    fn labels_of_boats_in_line_stack_without_touching() {
        let mut placed = Vec::new();
        while let Some(card) =
            free_place(Rect::EVERYTHING, pos2(100.0, 300.0), vec2(80.0, 30.0), &placed)
        {
            assert!(placed.iter().all(|(_, other): &(_, Rect)| !other.intersects(card)));
            placed.push((BoatId(0), card));
        }
        assert_eq!(placed.len(), MOST_CLIMBS + 1);
    }
}
