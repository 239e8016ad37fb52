//! The figures of the boat that is followed.

use eframe::egui::accesskit::Role;
use eframe::egui::{Rect, Sense, Ui, pos2};

use crate::app::Bridge;
use crate::scene::Boat;
use crate::ui::{self, Palette};
use crate::words;

/// Slower than this, a course is only noise.
const LEAST_WAY_MPS: f64 = 0.15;
const DIAL_WIDTH: f32 = 104.0;

/// What it measures, the figure, and a small line under that.
pub type Dial = [String; 3];

fn dials(bridge: &Bridge) -> Vec<Dial> {
    let (units, wind) = (bridge.preferences.units, bridge.climate.wanted().wind);
    let ((figure, unit), [source, _]) = (units.speed_in(wind.speed), bridge.climate.sources());
    let wind =
        [format!("Wind {}", words::bearing(wind.from)), format!("{figure:.0} {unit}"), source];
    if let Some(dials) = super::race_dials::dials(bridge) {
        return dials.into_iter().chain([wind]).collect();
    }
    let Some(boat) = bridge.followed() else { return vec![wind] };
    let speed = boat.speed.filter(|_| boat.silent_s.is_none());
    let reported = bridge
        .connection
        .boats
        .get(&boat.id)
        .filter(|_| bridge.trip.is_none())
        .and_then(|known| known.fix().cog);
    let course =
        speed.filter(|it| it.mps() > LEAST_WAY_MPS).and(reported.or(Some(boat.pose.heading)));
    let silence = boat.silent_s.map(|it| format!("silent {}", words::duration(it)));
    let or_dash = |figure: Option<String>| figure.unwrap_or("–".into());
    let speed = [
        "Speed".into(),
        or_dash(speed.map(|it| units.speed(it))),
        silence.unwrap_or("over ground".into()),
    ];
    let course = ["Course".into(), or_dash(course.map(words::bearing)), "true".into()];
    [speed, course, wind].into_iter().chain(waypoint(bridge, boat)).collect()
}

fn waypoint(bridge: &Bridge, boat: &Boat) -> Option<Dial> {
    let (course, next) = bridge.courses.of(boat.id)?;
    let Some(&(mark, _)) = course.marks.get(next) else {
        return Some(["Route".into(), "Arrived".into(), String::new()]);
    };
    let (here, steering) =
        (boat.pose.position, bridge.connection.boats.get(&boat.id)?.steering.as_ref());
    let to_go = steering
        .and_then(|it| it.next_eta)
        .map(|eta| words::duration(eta.seconds_since(bridge.now)));
    let detail = words::joined([Some(words::bearing(here.bearing_to(mark))), to_go]);
    Some([
        format!("To {}", course.name(next)),
        bridge.preferences.units.distance(here.distance_m(mark)),
        detail,
    ])
}

pub fn show(ui: &Ui, room: Rect, bridge: &Bridge) {
    let (dials, palette) = (dials(bridge), Palette::of(ui));
    let width = DIAL_WIDTH.min(room.width() / dials.len() as f32);
    let rect =
        Rect::from_center_size(room.center(), [width * dials.len() as f32, room.height()].into());
    ui::card(ui, rect, "instruments");
    for (index, dial) in dials.iter().enumerate() {
        let left = rect.left() + width * index as f32;
        let cell = Rect::from_x_y_ranges(left..=left + width, rect.y_range());
        ui::describe(
            &ui.interact(cell, ui.scope_id().with(("dial", index)), Sense::hover()),
            Role::Label,
            &dial.join(", "),
        );
        if index > 0 {
            ui.painter().vline(left, cell.y_range().shrink(12.0), (1.0, palette.line));
        }
        let figure = ui::strong(if dial[1].len() > 8 { 16.5 } else { 19.0 });
        let lines = [
            (ui::strong(11.0), palette.faint, 12.5),
            (figure, palette.ink, 31.0),
            (ui::font(10.5), palette.faint, 49.5),
        ];
        for (text, (font, colour, down)) in dial.iter().zip(lines) {
            let text = ui::fitted(ui, text, font, colour, width - 6.0);
            ui.painter().galley(
                pos2(cell.center().x, cell.top() + down) - text.size() / 2.0,
                text,
                colour,
            );
        }
    }
}
