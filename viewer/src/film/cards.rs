//! A film's flat pictures: its words, its chart and its photos.

use abeam_nav::{LatLon, Speed};
use abeam_protocol::api::{Conditions, DataSource};
use eframe::egui::text::LayoutJob;
use eframe::egui::{
    Align, Align2, Color32, FontId, Mesh, Pos2, Rect, TextureHandle, Ui, Vec2, pos2, vec2,
};

use super::script::SeaShot;
use crate::chart::{MapViewport, marks};
use crate::format::{self, Units};
use crate::trip::TripData;
use crate::ui::{Palette, font, icons, strong};

/// Whatever its pixels, a film is this many points across its narrower side.
pub(super) const POINTS: f32 = 480.0;

const MARGIN: f32 = 26.0;
const NAVY: Color32 = Palette::DAY.ink;
const PALE: Color32 = Color32::from_rgb(205, 222, 236);
const WHOLE: Rect = Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0));

/// Writes text in at most two lines, and returns where they went.
fn write(
    ui: &Ui,
    (at, anchor): (Pos2, Align2),
    text: &str,
    (font, colour): (FontId, Color32),
    width: f32,
) -> Rect {
    let mut job = LayoutJob::simple(text.into(), font, colour, width);
    job.wrap.max_rows = 2;
    job.halign = if anchor.x() == Align::Center { Align::Center } else { Align::LEFT };
    let galley = ui.painter().layout_job(job);
    let rect = anchor.anchor_size(at, galley.size());
    ui.painter().galley(rect.min - galley.rect.min.to_vec2(), galley, colour);
    rect
}

/// Draws a shadow for words to stand on, which fades from one edge of `rect` to the other.
fn shade(ui: &Ui, rect: Rect, [top, bottom]: [f32; 2]) {
    let mut mesh = Mesh::default();
    for (corner, opacity) in [
        (rect.left_top(), top),
        (rect.right_top(), top),
        (rect.left_bottom(), bottom),
        (rect.right_bottom(), bottom),
    ] {
        mesh.colored_vertex(corner, NAVY.gamma_multiply(opacity));
    }
    mesh.add_triangle(0, 1, 2);
    mesh.add_triangle(1, 2, 3);
    ui.painter().add(mesh);
}

pub(super) fn title(ui: &Ui, picture: Rect, sea_shot: &SeaShot) {
    shade(ui, picture.with_max_y(picture.center().y + 30.0), [0.7, 0.0]);
    let width = picture.width() - 2.0 * MARGIN;
    let size = if sea_shot.heading.chars().count() > 30 { 28.0 } else { 42.0 };
    let top = pos2(picture.center().x, 0.11 * picture.height());
    let name = write(
        ui,
        (top, Align2::CENTER_TOP),
        &sea_shot.heading,
        (strong(size), Color32::WHITE),
        width,
    );
    write(
        ui,
        (name.center_bottom() + vec2(0.0, 6.0), Align2::CENTER_TOP),
        &sea_shot.detail,
        (font(20.0), Color32::WHITE),
        width,
    );
}

pub(super) fn caption(ui: &Ui, picture: Rect, sea_shot: &SeaShot) {
    shade(ui, picture.with_min_y(picture.bottom() - 150.0), [0.0, 0.65]);
    let mut foot = picture.left_bottom() + vec2(MARGIN, -MARGIN);
    let width = picture.width() - 2.0 * MARGIN;
    if !sea_shot.detail.is_empty() {
        foot = write(ui, (foot, Align2::LEFT_BOTTOM), &sea_shot.detail, (font(17.0), PALE), width)
            .left_top();
    }
    write(
        ui,
        (foot, Align2::LEFT_BOTTOM),
        &sea_shot.heading,
        (strong(28.0), Color32::WHITE),
        width,
    );
}

/// Draws the whole photo, coming slowly nearer, over a blur of itself.
pub(super) fn photo(
    ui: &Ui,
    picture: Rect,
    [sharp, blurred]: &[TextureHandle; 2],
    caption: &str,
    share: f32,
) {
    ui.painter().image(blurred.id(), picture, WHOLE, Color32::from_gray(95));
    let room = picture
        .shrink(10.0)
        .with_max_y(picture.bottom() - if caption.is_empty() { 10.0 } else { 62.0 });
    let size = sharp.resolution_vec2() * (room.size() / sharp.resolution_vec2()).min_elem();
    ui.painter().image(
        sharp.id(),
        Rect::from_center_size(room.center(), size * (0.95 + 0.05 * share)),
        WHOLE,
        Color32::WHITE,
    );
    let under = room.center() + vec2(0.0, size.y / 2.0 + 31.0);
    let size = if caption.chars().count() > 40 { 15.0 } else { 22.0 };
    write(
        ui,
        (under, Align2::CENTER_CENTER),
        caption,
        (strong(size), Color32::WHITE),
        picture.width() - MARGIN,
    );
}

/// The coast round a whole trip.
pub(super) struct TripChart {
    pub map: MapViewport,
    pub tiles: Vec<(TextureHandle, Rect)>,
}

impl TripChart {
    /// Draws the chart with this share of the route. The route grows at an even pace, so a stop
    /// takes no time.
    pub(super) fn route(&self, ui: &Ui, trip_data: &TripData, share: f64) {
        let Self { map, tiles } = self;
        let palette = Palette::DAY;
        ui.painter().rect_filled(map.rect, 0.0, palette.sea);
        tiles.iter().for_each(|(tile, rect)| {
            _ = ui.painter().image(tile.id(), *rect, WHOLE, Color32::WHITE)
        });

        let mut run_m = 0.0;
        let steps = trip_data.track.runs().iter().flat_map(|run| run.windows(2));
        let steps: Vec<_> = steps
            .filter(|ends| trip_data.stop_at(ends[1].time).is_none())
            .map(|ends| {
                let step_m =
                    ends[0].position.earth_centred().distance(ends[1].position.earth_centred());
                run_m += step_m;
                (ends, step_m, run_m)
            })
            .collect();
        let now = steps
            .iter()
            .find(|&&(_, _, reached_m)| reached_m >= share * run_m)
            .or(steps.last())
            .map_or(trip_data.details.trip.to, |(ends, step_m, reached_m)| {
                let short = ((reached_m - share * run_m) / step_m.max(1e-3)).clamp(0.0, 1.0);
                ends[1].time.plus_seconds(-short * ends[1].time.seconds_since(ends[0].time))
            });
        let boat = trip_data.boats_at(now, None).into_iter().next();
        for run in trip_data.track.runs() {
            let head =
                boat.as_ref().filter(|_| run[0].time <= now && now < run[run.len() - 1].time);
            let places = run.iter().take_while(|fix| fix.time <= now).map(|fix| fix.position);
            marks::line(
                ui,
                map,
                places.chain(head.map(|boat| boat.pose.position)),
                (2.6, palette.route),
            );
        }
        for first in trip_data.track.fixes().take(1) {
            ui.painter().circle(
                map.locate(first.position),
                5.0,
                Color32::WHITE,
                (2.5, palette.route),
            );
        }
        for stop in trip_data.details.stops.iter().filter(|stop| stop.from <= now) {
            let at = map.locate(LatLon::new(stop.lat, stop.lon).unwrap_or_default());
            marks::pin(ui, at, 12.0, palette.accent, &icons::ANCHOR.to_string());
        }
        if let Some(boat) = boat {
            marks::boat(
                ui,
                map.locate(boat.pose.position),
                boat.pose.heading,
                palette.tinted(boat.paint()),
                1.1,
            );
        }
    }

    pub(super) fn odometer(&self, ui: &Ui, trip_data: &TripData, share: f64, units: Units) {
        let distance_m =
            trip_data.details.trip.figures.as_ref().map_or(0.0, |figures| figures.distance_m);
        let plate =
            Rect::from_min_size(self.map.rect.min + Vec2::splat(MARGIN - 8.0), vec2(150.0, 46.0));
        ui.painter().rect_filled(plate, 12.0, NAVY);
        ui.painter().text(
            plate.center(),
            Align2::CENTER_CENTER,
            units.distance(share * distance_m),
            strong(25.0),
            Color32::WHITE,
        );
        marks::scale(ui, &self.map, self.map.rect.left_bottom() + vec2(MARGIN, -MARGIN), units);
    }
}

/// Draws the closing card, with the trip's figures and the credits, over the chart.
pub(super) fn closing(
    ui: &Ui,
    picture: Rect,
    trip_data: &TripData,
    units: Units,
    has_measured_land: bool,
) {
    ui.painter().rect_filled(picture, 0.0, NAVY.gamma_multiply(0.88));
    let details = &trip_data.details;
    let width = picture.width() - 2.0 * MARGIN;
    let figures = details.trip.figures.clone().unwrap_or_default();
    let speed = |knots| units.speed(Speed::from_knots(knots));
    let cells = [
        (units.distance(figures.distance_m), "sailed"),
        (format::duration(figures.under_way_s), "under way"),
        (speed(figures.mean_speed_kn), "on average"),
        (figures.top_speed_kn.map_or("–".into(), speed), "at best"),
    ];
    let middle = picture.center() - vec2(0.0, 20.0);
    write(
        ui,
        (middle - vec2(0.0, 112.0), Align2::CENTER_BOTTOM),
        &trip_data.title(),
        (strong(25.0), Color32::WHITE),
        width,
    );
    for (index, (figure, name)) in cells.iter().enumerate() {
        let at = middle
            + vec2(
                if index % 2 == 0 { -112.0 } else { 112.0 },
                if index < 2 { -32.0 } else { 62.0 },
            );
        ui.painter().text(at, Align2::CENTER_BOTTOM, figure, strong(38.0), Color32::WHITE);
        ui.painter().text(at, Align2::CENTER_TOP, name, font(17.0), PALE);
    }
    let company =
        details.meetings.iter().map(|meeting| &*meeting.boat.name).collect::<Vec<_>>().join(", ");
    let extras = [
        (!details.stops.is_empty()).then(|| format::count(details.stops.len(), "stop")),
        (!company.is_empty()).then(|| format!("With {company}")),
    ];
    write(
        ui,
        (middle + vec2(0.0, 108.0), Align2::CENTER_TOP),
        &format::joined(extras),
        (font(17.0), Color32::WHITE),
        width,
    );

    let is_made_up = |conditions: &Conditions| conditions.weather.source == DataSource::Simulated;
    let simulated = match details
        .weather
        .iter()
        .any(|conditions| conditions.weather.wind_source == DataSource::Measured)
    {
        true => "Wind measured on board, other weather simulated",
        false => "Weather simulated",
    };
    let credits = [
        Some("Made with Abeam".into()),
        details.trip.boat.simulated.then(|| "Simulated boat".into()),
        details
            .weather
            .iter()
            .find_map(|conditions| Some(conditions.credit.as_ref()?.text.clone())),
        details.weather.iter().all(is_made_up).then(|| simulated.into()),
        Some("Coast: GSHHG".into()),
        has_measured_land.then(|| "Heights: Mapzen and its sources".into()),
        Some("Not for navigation".into()),
    ];
    write(
        ui,
        (picture.center_bottom() - vec2(0.0, 18.0), Align2::CENTER_BOTTOM),
        &format::joined(credits),
        (font(11.0), PALE),
        width,
    );
}
