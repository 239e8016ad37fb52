//! The view in 3D: its scene, the hand on its camera, and what can be tapped in it.

use std::time::Duration;

use abeam_nav::coast::Plat;
use abeam_nav::motion::Pose;
use abeam_nav::weather::Conditions;
use abeam_nav::{Bearing, LatLon, Time};
use eframe::egui::accesskit::Role;
use eframe::egui::{InputState, PointerButton, Pos2, Rect, Response, Sense, Ui, Vec2, vec2};
use glam::Vec3;
use web_time::Instant;

use super::canvas::Canvas;
use super::{Bridge, plotter};
use crate::chart::marks;
use crate::land::{Land, Surveyor};
use crate::pages::BuoyForm;
use crate::scene::{Boat, Camera, Scene, Stage};
use crate::ui::{self, Palette};
use crate::{CameraMode, Elevation, Quality, labels};

/// Scrolling this many points halves the camera's distance.
const SCROLL_TO_HALVE: f32 = 200.0;
/// Buoys further off than this are found on the chart, and a tap that is further off is on the sky.
const REACH_M: f32 = 1500.0;
const MOST_PINS: usize = 12;
/// A racing boat spans at least this, which is about 30 points on a laptop.
const LEAST_RACER_ANGLE: f32 = 0.038;

/// What is in the canvas.
struct Drawn {
    scene: Scene,
    quality: Quality,
    size: Vec2,
    at: Instant,
}

pub struct Seascape {
    pub canvas: Canvas,
    surveyor: Option<Surveyor>,
    pub elevation: Option<Elevation>,
    drawn: Option<Drawn>,
    /// The way that a boat on show is seen from.
    turntable: Bearing,
}

impl Seascape {
    pub fn new(canvas: Canvas, elevation: Option<Elevation>) -> Self {
        Self {
            canvas,
            surveyor: None,
            elevation,
            drawn: None,
            turntable: Bearing::from_degrees(35.0),
        }
    }

    /// Shows the sea, and draws it anew if the last picture is `gap` old. A boat that is on show is
    /// drawn in place of all that is real.
    pub fn paint(
        &mut self,
        ui: &Ui,
        rect: Rect,
        corner: f32,
        bridge: &mut Bridge,
        on_show: Option<&Boat>,
        gap: Duration,
    ) {
        let (size, age) = (
            rect.size().max(Vec2::ONE),
            self.drawn.as_ref().map_or(Duration::ZERO, |it| it.at.elapsed()),
        );
        let is_due =
            self.drawn.as_ref().is_none_or(|it| it.size != size || age >= gap.mul_f32(0.8));
        if is_due {
            if gap.is_zero() && bridge.preferences.quality.is_none() {
                self.canvas.governor.observe(age.as_secs_f32());
            }
            let scene = match on_show {
                Some(boat) => self.showroom(boat, bridge.now),
                None => self.scene(bridge, age.as_secs_f64()),
            };
            let quality =
                self.canvas.draw(&scene, size, ui.pixels_per_point(), bridge.preferences.quality);
            self.drawn = Some(Drawn { scene, quality, size, at: Instant::now() });
        }
        self.canvas.paint(ui.painter(), rect, corner, Palette::of(ui).tint);
        ui.ctx().request_repaint_after(if is_due { gap } else { gap.saturating_sub(age) });
    }

    fn scene(&mut self, bridge: &mut Bridge, elapsed_s: f64) -> Scene {
        let (time, mut camera) = (bridge.shown_time(), bridge.sight.rig.camera);
        camera.distance_m *=
            bridge.followed().map_or(1.0, |boat| Camera::room_for(&boat.particulars()));
        let (conditions, air_run_m) = bridge.climate.advance(time, elapsed_s);
        let waters = bridge.table.as_ref().map(|it| it.waters_round(&bridge.boats, camera.target));
        if self.surveyor.is_none() {
            self.surveyor = bridge.coast.clone().map(|coast| Surveyor::new(coast, None));
        }
        let land = match &mut self.surveyor {
            Some(surveyor) => {
                surveyor.use_elevation(&mut self.elevation);
                surveyor.glance(waters.map_or(camera.eye(), |it| it.centre))
            }
            None => Land::absent(Plat::near(camera.target)),
        };
        let ahead = |boat: &Boat| {
            bridge.courses.of(boat.id).map(|(course, next)| course.ahead(next, boat.pose.position))
        };
        let on_table = bridge.voyage().filter(|_| waters.is_some()).map(|it| it.markings_at(time));
        let scene = Scene {
            sky_time: time.plus_seconds(3600.0 * bridge.climate.sun_shift_h),
            air_run_m,
            boats: bridge.boats.clone(),
            buoys: bridge.connection.buoys.values().map(|it| it.0).collect(),
            route: bridge.followed().and_then(ahead).unwrap_or_default(),
            marks: bridge.picture().iter().flat_map(|it| it.fairway.laid()).collect(),
            markings: bridge
                .picture()
                .map(|it| it.markings.clone())
                .or(on_table)
                .unwrap_or_default(),
            least_angle: if bridge.race.is_some() { LEAST_RACER_ANGLE } else { 0.0 },
            ..Scene::new(time, conditions, camera, land)
        };
        match bridge.table.as_ref().zip(waters) {
            Some((table, waters)) => {
                scene.on_table(waters, table.lens(), table.room.clone(), table.effects)
            }
            None => scene,
        }
    }

    /// A fair afternoon in the open Mediterranean.
    fn showroom(&self, boat: &Boat, now: Time) -> Scene {
        let (place, conditions) =
            (LatLon::new(40.5, 5.0).unwrap_or_default(), Conditions::default());
        let heading = conditions.wind.from.turned(70.0);
        let speed = abeam_nav::sailing::speed_on(heading, conditions.wind);
        let pose = Pose::new(place, heading.unit() * speed.mps(), heading);
        let mut camera = Camera::new(CameraMode::Orbit, place, self.turntable);
        (camera.distance_m, camera.tilt_deg) =
            (2.5 * f64::from(boat.particulars().radius_m()), 4.0);
        Scene {
            sky_time: "2026-06-21T15:30:00Z".parse().unwrap_or(now),
            boats: vec![Boat { pose, speed: Some(speed), ..boat.clone() }],
            ..Scene::new(now, conditions, camera, Land::absent(Plat::near(place)))
        }
    }

    pub fn has_measured_land(&self) -> bool {
        self.drawn.as_ref().is_some_and(|it| it.scene.land.is_measured)
    }

    pub fn turn_show(&mut self, hand: &Response) {
        self.turntable = self.turntable.turned(0.4 * f64::from(hand.drag_delta().x));
    }

    /// Takes the hand, and lays the labels and pins over the picture.
    pub fn handle(
        &self,
        ui: &Ui,
        hand: &Response,
        bridge: &mut Bridge,
        mut taken: Vec<Rect>,
        is_page_at_work: bool,
    ) {
        steer(ui, hand, bridge);
        let (Some(Drawn { scene, quality, size, .. }), picture) = (&self.drawn, hand.rect) else {
            return;
        };
        let stage = scene.stage(size.x / size.y, *quality);
        for (id, label) in labels::paint(ui, picture, &stage, bridge.preferences.units, &mut taken)
        {
            let target =
                Rect::from_center_size(label.center(), label.size().max(Vec2::splat(ui::TARGET)));
            let response = ui.interact(target, ui.scope_id().with(id), Sense::CLICK);
            ui::describe(&response, Role::Button, bridge.boat(id).map_or("", |boat| &boat.name));
            if response.clicked() {
                bridge.sight.follow(id);
            }
        }
        if scene.table.is_some() {
            return;
        }
        for (place, name) in bridge.picture().iter().flat_map(|it| &it.captions) {
            let point = stage.frame.locate(*place).as_vec3();
            if let Some(at) = labels::on_screen(picture, &stage.view, point)
                .filter(|_| f64::from(point.length()) < 2.0 * scene.camera.distance_m)
            {
                marks::name(ui, at, name, &mut taken);
            }
        }
        if is_page_at_work {
            return;
        }
        if !stage.is_submerged {
            pins(ui, picture, &stage, bridge, &mut taken);
        }
        if let Some(at) = hand
            .interact_pointer_pos()
            .filter(|_| hand.double_clicked() && !bridge.is_spectator && !bridge.is_away())
        {
            let within = (at - picture.center()) / (picture.size() / 2.0);
            match stage
                .view
                .sea_at(glam::vec2(within.x, -within.y))
                .filter(|it| it.length() < REACH_M)
            {
                Some(point) => {
                    bridge.open(BuoyForm::at(scene.camera.target.offset(point.as_dvec2())))
                }
                None => bridge.tell(ui::Tone::News, "To drop a buoy, double-tap the water nearby."),
            }
        }
    }
}

fn steer(ui: &Ui, hand: &Response, bridge: &mut Bridge) {
    let zoom = |input: &InputState| {
        input.zoom_delta() * (input.smooth_scroll_delta.y / SCROLL_TO_HALVE).exp2()
    };
    let (rig, pinch) =
        (&mut bridge.sight.rig, ui.multi_touch().filter(|it| hand.rect.contains(it.start_pos)));
    let zoom = if hand.hovered() || pinch.is_some() { ui.input(zoom) } else { 1.0 };
    if let Some(table) = &mut bridge.table {
        return table.steer(ui, hand, zoom);
    }
    let mut turn = pinch.map_or(hand.drag_delta(), |it| it.translation_delta);
    if rig.camera.mode == CameraMode::Free
        && pinch.is_none()
        && hand.dragged_by(PointerButton::Primary)
    {
        rig.fly(std::mem::take(&mut turn) * vec2(-1.0, 3.0) / hand.rect.size().min_elem());
    }
    rig.steer(turn, zoom);
}

/// Over the nearest buoys, and the waypoint ahead.
fn pins(ui: &Ui, picture: Rect, stage: &Stage<'_>, bridge: &mut Bridge, taken: &mut Vec<Rect>) {
    let mut room_over = |point: Vec3| {
        let foot = labels::on_screen(picture, &stage.view, point + 2.6 * Vec3::Z)?;
        let room =
            Rect::from_center_size(foot - vec2(0.0, 22.0), Vec2::splat(2.4 * marks::PIN_RADIUS));
        (!taken.iter().any(|it| it.intersects(room))).then(|| taken.push(room))?;
        ui.painter().vline(foot.x, room.center().y..=foot.y, (1.0, Palette::of(ui).tint));
        Some::<Pos2>(room.center())
    };
    let locate = |place| stage.frame.locate(place).as_vec3();
    if let Some((course, next)) = bridge.sight.boat().and_then(|boat| bridge.courses.of(boat))
        && let Some(at) =
            course.marks.get(next).and_then(|mark| room_over(locate(mark.0).with_z(0.0)))
    {
        marks::pin(ui, at, marks::PIN_RADIUS, Palette::of(ui).route, &(next + 1).to_string());
        let response =
            ui.interact(Rect::from_pos(at), ui.scope_id().with("waypoint"), Sense::hover());
        ui::describe(&response, Role::Image, &format!("{} on the water", course.name(next)));
    }
    let buoys = bridge.connection.buoys.iter().map(|(&id, it)| (id, locate(it.0.position)));
    let mut near: Vec<_> = buoys.filter(|(_, point)| point.length() < REACH_M).collect();
    near.sort_by_key(|(_, point)| point.distance(stage.view.eye) as u32);
    for (id, at) in
        near.into_iter().filter_map(|(id, point)| Some((id, room_over(point)?))).take(MOST_PINS)
    {
        plotter::buoy_pin(ui, at, id, Sense::CLICK, bridge);
    }
}
