//! The view in 3D: its scene, the gestures that move its camera, and what can be tapped in it.

use std::time::Duration;

use abeam_nav::coast::LocalProjection;
use abeam_nav::motion::Pose;
use abeam_nav::weather::Conditions;
use abeam_nav::{Bearing, LatLon, Time};
use eframe::egui::accesskit::Role;
use eframe::egui::{InputState, PointerButton, Pos2, Rect, Response, Sense, Ui, Vec2, vec2};
use glam::Vec3;
use web_time::Instant;

use super::chart_view::buoy_pin;
use super::scene_texture::SceneTexture;
use crate::chart::marks;
use crate::land::{Elevation, Land, LandBuilder};
use crate::pages::{BuoyEditorPage, Commands};
use crate::render::labels;
use crate::scene::{Boat, Camera, CameraMode, PlacedScene, Quality, Scene};
use crate::state::{AppState, ViewCommand};
use crate::ui::{self, Palette};

/// Scrolling this many points halves the camera's distance.
const SCROLL_TO_HALVE: f32 = 200.0;
/// Buoys further off than this are found on the chart, and a tap that is further off is on the sky.
const REACH_M: f32 = 1500.0;
const MOST_PINS: usize = 12;
/// A racing boat spans at least this angle, which is about 30 points on a laptop.
const LEAST_RACER_ANGLE: f32 = 0.038;

/// The scene that is in the texture, with how and when it was drawn.
struct DrawnScene {
    scene: Scene,
    quality: Quality,
    size: Vec2,
    at: Instant,
}

/// The sea in 3D, as the main view or as the inset.
pub(crate) struct SeaView {
    pub texture: SceneTexture,
    land_builder: Option<LandBuilder>,
    pub elevation: Option<Elevation>,
    drawn: Option<DrawnScene>,
    /// The bearing that a previewed boat is seen from.
    turntable: Bearing,
}

impl SeaView {
    pub(crate) fn new(texture: SceneTexture, elevation: Option<Elevation>) -> Self {
        Self {
            texture,
            land_builder: None,
            elevation,
            drawn: None,
            turntable: Bearing::from_degrees(35.0),
        }
    }

    /// Shows the sea, and draws it anew if the last picture is `gap` old. A `preview` boat is drawn
    /// in place of all that is real.
    pub(crate) fn paint(
        &mut self,
        ui: &Ui,
        rect: Rect,
        corner: f32,
        state: &mut AppState,
        preview: Option<&Boat>,
        gap: Duration,
    ) {
        let size = rect.size().max(Vec2::ONE);
        let age = self.drawn.as_ref().map_or(Duration::ZERO, |drawn| drawn.at.elapsed());
        let is_due =
            self.drawn.as_ref().is_none_or(|drawn| drawn.size != size || age >= gap.mul_f32(0.8));
        if is_due {
            if gap.is_zero() && state.preferences.quality.is_none() {
                self.texture.adaptive_quality.observe(age.as_secs_f32());
            }
            let scene = match preview {
                Some(boat) => self.preview_scene(boat, state.now()),
                None => self.scene(state, age.as_secs_f64()),
            };
            let quality =
                self.texture.draw(&scene, size, ui.pixels_per_point(), state.preferences.quality);
            self.drawn = Some(DrawnScene { scene, quality, size, at: Instant::now() });
        }
        self.texture.paint(ui.painter(), rect, corner, Palette::of(ui).tint);
        ui.ctx().request_repaint_after(if is_due { gap } else { gap.saturating_sub(age) });
    }

    fn scene(&mut self, state: &mut AppState, elapsed_s: f64) -> Scene {
        let time = state.shown_time();
        let mut camera = state.view.controller.camera;
        camera.distance_m *=
            state.followed_boat().map_or(1.0, |boat| Camera::room_for(&boat.dimensions()));
        let (conditions, air_run_m) = state.world.weather.advance(time, elapsed_s);
        let area =
            state.mode.table().map(|table| table.area_round(&state.world.boats, camera.target));
        if self.land_builder.is_none() {
            self.land_builder =
                state.scenery.coast.clone().map(|coast| LandBuilder::new(coast, None));
        }
        let land = match &mut self.land_builder {
            Some(land_builder) => {
                land_builder.use_elevation(&mut self.elevation);
                land_builder.build_next(area.map_or(camera.eye(), |area| area.centre))
            }
            None => Land::absent(LocalProjection::near(camera.target)),
        };
        let ahead = |boat: &Boat| {
            state
                .world
                .routes
                .of(boat.id)
                .map(|(route, next)| route.ahead(next, boat.pose.position))
        };
        let on_table =
            state.mode.trip_data().filter(|_| area.is_some()).map(|trip| trip.track_lines_at(time));
        let scene = Scene {
            sky_time: time.plus_seconds(3600.0 * state.world.weather.sun_shift_h),
            air_run_m,
            boats: state.world.boats.clone(),
            buoys: state.world.stream.buoys.values().map(|&(buoy, _)| buoy).collect(),
            route: state.followed_boat().and_then(ahead).unwrap_or_default(),
            marks: state
                .mode
                .race_frame()
                .iter()
                .flat_map(|frame| frame.laid_course.laid())
                .collect(),
            course_lines: state
                .mode
                .race_frame()
                .map(|frame| frame.course_lines.clone())
                .or(on_table)
                .unwrap_or_default(),
            least_angle: if state.mode.race().is_some() { LEAST_RACER_ANGLE } else { 0.0 },
            ..Scene::new(time, conditions, camera, land)
        };
        match state.mode.table().zip(area) {
            Some((table, area)) => scene.on_table(
                area,
                table.table_camera(),
                table.room.clone(),
                table.options.effects,
            ),
            None => scene,
        }
    }

    /// Returns a scene of one boat, on a fair afternoon in the open Mediterranean.
    fn preview_scene(&self, boat: &Boat, now: Time) -> Scene {
        let place = LatLon::new(40.5, 5.0).unwrap_or_default();
        let conditions = Conditions::default();
        let heading = conditions.wind.from.turned(70.0);
        let speed = abeam_nav::sailing::speed_on(heading, conditions.wind);
        let pose = Pose::new(place, heading.unit() * speed.mps(), heading);
        let mut camera = Camera::new(CameraMode::Orbit, place, self.turntable);
        camera.distance_m = 2.5 * f64::from(boat.dimensions().radius_m());
        camera.tilt_deg = 4.0;
        Scene {
            sky_time: "2026-06-21T15:30:00Z".parse().unwrap_or(now),
            boats: vec![Boat { pose, speed: Some(speed), ..boat.clone() }],
            ..Scene::new(now, conditions, camera, Land::absent(LocalProjection::near(place)))
        }
    }

    pub(crate) fn has_measured_land(&self) -> bool {
        self.drawn.as_ref().is_some_and(|drawn| drawn.scene.land.is_measured)
    }

    pub(crate) fn turn_preview(&mut self, gesture: &Response) {
        self.turntable = self.turntable.turned(0.4 * f64::from(gesture.drag_delta().x));
    }

    /// Lays the labels and the pins over the picture, and handles taps on them and on the water.
    pub(crate) fn show_overlay(
        &self,
        ui: &Ui,
        gesture: &Response,
        state: &AppState,
        commands: &mut Commands,
        mut taken: Vec<Rect>,
        is_page_at_work: bool,
    ) {
        let Some(DrawnScene { scene, quality, size, .. }) = &self.drawn else {
            return;
        };
        let picture = gesture.rect;
        let placed = scene.lay_out(size.x / size.y, *quality);
        for (id, label) in labels::paint(ui, picture, &placed, state.preferences.units, &mut taken)
        {
            let target =
                Rect::from_center_size(label.center(), label.size().max(Vec2::splat(ui::TARGET)));
            let response = ui.interact(target, ui.scope_id().with(id), Sense::CLICK);
            ui::describe(
                &response,
                Role::Button,
                state.world.boat(id).map_or("", |boat| &boat.name),
            );
            if response.clicked() {
                commands.add(ViewCommand::Follow(id));
            }
        }
        if scene.table.is_some() {
            return;
        }
        for (place, name) in state.mode.race_frame().iter().flat_map(|frame| &frame.captions) {
            let point = placed.frame.locate(*place).as_vec3();
            if let Some(at) = labels::on_screen(picture, &placed.view, point)
                .filter(|_| f64::from(point.length()) < 2.0 * scene.camera.distance_m)
            {
                marks::name(ui, at, name, &mut taken);
            }
        }
        if is_page_at_work {
            return;
        }
        if !placed.is_submerged {
            pins(ui, picture, &placed, state, commands, &mut taken);
        }
        if let Some(at) = gesture.interact_pointer_pos().filter(|_| {
            gesture.double_clicked() && !state.session.is_spectator && state.mode.is_live()
        }) {
            let within = (at - picture.center()) / (picture.size() / 2.0);
            match placed
                .view
                .sea_at(glam::vec2(within.x, -within.y))
                .filter(|point| point.length() < REACH_M)
            {
                Some(point) => commands
                    .open_page(BuoyEditorPage::at(scene.camera.target.offset(point.as_dvec2()))),
                None => {
                    commands.notify(ui::Tone::News, "To drop a buoy, double-tap the water nearby.")
                }
            }
        }
    }
}

/// Moves the camera, or the table, by the user's drag, pinch or wheel.
pub(crate) fn steer_camera(ui: &Ui, gesture: &Response, state: &mut AppState) {
    let zoom = |input: &InputState| {
        input.zoom_delta() * (input.smooth_scroll_delta.y / SCROLL_TO_HALVE).exp2()
    };
    let controller = &mut state.view.controller;
    let pinch = ui.multi_touch().filter(|touch| gesture.rect.contains(touch.start_pos));
    let zoom = if gesture.hovered() || pinch.is_some() { ui.input(zoom) } else { 1.0 };
    if let Some(table) = state.mode.table_mut() {
        return table.steer(ui, gesture, zoom);
    }
    let mut turn = pinch.map_or(gesture.drag_delta(), |touch| touch.translation_delta);
    if controller.camera.mode == CameraMode::Free
        && pinch.is_none()
        && gesture.dragged_by(PointerButton::Primary)
    {
        controller
            .fly(std::mem::take(&mut turn) * vec2(-1.0, 3.0) / gesture.rect.size().min_elem());
    }
    controller.steer(turn, zoom);
}

/// Draws pins over the nearest buoys, and the waypoint ahead.
fn pins(
    ui: &Ui,
    picture: Rect,
    placed: &PlacedScene<'_>,
    state: &AppState,
    commands: &mut Commands,
    taken: &mut Vec<Rect>,
) {
    let mut room_over = |point: Vec3| {
        let foot = labels::on_screen(picture, &placed.view, point + 2.6 * Vec3::Z)?;
        let room =
            Rect::from_center_size(foot - vec2(0.0, 22.0), Vec2::splat(2.4 * marks::PIN_RADIUS));
        (!taken.iter().any(|other| other.intersects(room))).then(|| taken.push(room))?;
        ui.painter().vline(foot.x, room.center().y..=foot.y, (1.0, Palette::of(ui).tint));
        Some::<Pos2>(room.center())
    };
    let locate = |place| placed.frame.locate(place).as_vec3();
    if let Some((route, next)) = state.view.boat().and_then(|boat| state.world.routes.of(boat))
        && let Some(at) =
            route.marks.get(next).and_then(|mark| room_over(locate(mark.0).with_z(0.0)))
    {
        marks::pin(ui, at, marks::PIN_RADIUS, Palette::of(ui).route, &(next + 1).to_string());
        let response =
            ui.interact(Rect::from_pos(at), ui.scope_id().with("waypoint"), Sense::hover());
        ui::describe(&response, Role::Image, &format!("{} on the water", route.name(next)));
    }
    let buoys = state.world.stream.buoys.iter().map(|(&id, entry)| (id, locate(entry.0.position)));
    let mut near: Vec<_> = buoys.filter(|(_, point)| point.length() < REACH_M).collect();
    near.sort_by_key(|(_, point)| point.distance(placed.view.eye) as u32);
    for (id, at) in
        near.into_iter().filter_map(|(id, point)| Some((id, room_over(point)?))).take(MOST_PINS)
    {
        buoy_pin(ui, at, id, Sense::CLICK, state, commands);
    }
}
