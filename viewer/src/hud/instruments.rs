//! The figures of the boat that is followed.

use eframe::egui::accesskit::Role;
use eframe::egui::{Rect, Sense, Ui, pos2};

use super::race_dials::{self, Dial};
use crate::format;
use crate::scene::Boat;
use crate::state::AppState;
use crate::ui::{self, Palette};

/// Slower than this, a course is only noise.
const LEAST_WAY_MPS: f64 = 0.15;
const DIAL_WIDTH: f32 = 104.0;

fn dials(state: &AppState) -> Vec<Dial> {
    let units = state.preferences.units;
    let wind = state.world.weather.wanted().wind;
    let (figure, unit) = units.speed_in(wind.speed);
    let [source, _] = state.world.weather.sources();
    let wind =
        [format!("Wind {}", format::bearing(wind.from)), format!("{figure:.0} {unit}"), source];
    if let Some(dials) = race_dials::dials(state) {
        return dials.into_iter().chain([wind]).collect();
    }
    let Some(boat) = state.followed_boat() else { return vec![wind] };
    let speed = boat.speed.filter(|_| boat.silent_s.is_none());
    let reported = state
        .world
        .stream
        .boats
        .get(&boat.id)
        .filter(|_| state.mode.trip().is_none())
        .and_then(|known| known.fix().cog);
    let course =
        speed.filter(|speed| speed.mps() > LEAST_WAY_MPS).and(reported.or(Some(boat.pose.heading)));
    let silence = boat.silent_s.map(|silent_s| format!("silent {}", format::duration(silent_s)));
    let or_dash = |figure: Option<String>| figure.unwrap_or("–".into());
    let speed = [
        "Speed".into(),
        or_dash(speed.map(|speed| units.speed(speed))),
        silence.unwrap_or("over ground".into()),
    ];
    let course = ["Course".into(), or_dash(course.map(format::bearing)), "true".into()];
    [speed, course, wind].into_iter().chain(waypoint(state, boat)).collect()
}

fn waypoint(state: &AppState, boat: &Boat) -> Option<Dial> {
    let (route, next) = state.world.routes.of(boat.id)?;
    let Some(&(mark, _)) = route.marks.get(next) else {
        return Some(["Route".into(), "Arrived".into(), String::new()]);
    };
    let here = boat.pose.position;
    let steering = state.world.stream.boats.get(&boat.id)?.steering.as_ref();
    let to_go = steering
        .and_then(|steering| steering.next_eta)
        .map(|eta| format::duration(eta.seconds_since(state.now())));
    let detail = format::joined([Some(format::bearing(here.bearing_to(mark))), to_go]);
    Some([
        format!("To {}", route.name(next)),
        state.preferences.units.distance(here.distance_m(mark)),
        detail,
    ])
}

pub(super) fn show(ui: &Ui, room: Rect, state: &AppState) {
    let dials = dials(state);
    let palette = Palette::of(ui);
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
