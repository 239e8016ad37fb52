//! Where the table stands in the room, and how the user moves it.

use abeam_nav::LatLon;
use eframe::egui::{Response, Ui};
use glam::{Vec2, Vec3};

use crate::device::{DeviceCamera, DevicePose, UserFile};
use crate::scene::{Backdrop, Boat, Effects, SeaArea, TableCamera};

/// The water's radius at first, and the least and the most that it can be pinched to.
const RADII_M: [f32; 3] = [0.2, 0.04, 1.5];
const SEATED_TILT_DEG: f32 = 33.0;
const DEGREES_A_POINT: f32 = 0.35;

/// An area that is any wider is shown a piece at a time, round the boat.
const WIDEST_M: f64 = 25_000.0;

/// The least radius leaves room for the mark that a close fleet is rounding.
const NARROWEST_M: f64 = 150.0;

/// The switches on the table's page.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct TableOptions {
    pub effects: Effects,
    /// Whether to show only the water that the boats are on, in place of the whole course or track.
    pub follows_boats: bool,
}

/// A change that the user makes to the table.
#[derive(Debug)]
pub(crate) enum TableCommand {
    SetOptions(TableOptions),
    /// Stands the table in the room that this picture shows.
    UseBackdrop(UserFile),
    /// Starts WebXR, which holds the water in place on a real table.
    Anchor,
}

/// A race or a trip that is shown on a table. The device's camera is on until this is dropped.
pub(crate) struct Tabletop {
    pub options: TableOptions,
    pub room: Option<Backdrop>,
    camera: DeviceCamera,
    pub offers_anchor: bool,
    /// Why there is no picture from the camera, or no anchor.
    pub trouble: Option<String>,

    area: SeaArea,
    pose: DevicePose,
    /// The middle of the table, in metres from where the device started.
    middle: Vec3,
    radius_m: f32,
    /// Whether the device tells how it is held, and where it is, and has found a surface.
    senses: [bool; 3],
}

impl Tabletop {
    pub(crate) fn new(area: SeaArea, room: Option<Backdrop>, follows_boats: bool) -> Self {
        let seated = TableCamera::seated(SEATED_TILT_DEG);
        let radius_m = RADII_M[0];
        Self {
            options: TableOptions { effects: Effects::ALL, follows_boats },
            room,
            camera: DeviceCamera::open(),
            offers_anchor: false,
            trouble: None,
            area,
            pose: DevicePose { rotation: seated.rotation, tracking: None },
            middle: -seated.eye * radius_m,
            radius_m,
            senses: [false; 3],
        }
    }

    pub(crate) fn apply(&mut self, command: TableCommand) {
        match command {
            TableCommand::SetOptions(options) => self.options = options,
            TableCommand::UseBackdrop(UserFile { name, bytes }) => match Backdrop::read(&bytes) {
                Ok(room) => {
                    self.room = Some(room);
                    self.trouble = None;
                }
                Err(_) => {
                    self.trouble =
                        Some(format!("{name} is not a JPEG, PNG or WebP picture that can be read."))
                }
            },
            TableCommand::Anchor => self.camera.anchor(),
        }
    }

    pub(crate) fn table_camera(&self) -> TableCamera {
        let (position, half_height) =
            self.pose.tracking.map(|tracking| (tracking.position, tracking.half_height)).unzip();
        TableCamera {
            eye: (position.unwrap_or_default() - self.middle) / self.radius_m,
            rotation: self.pose.rotation,
            half_height,
        }
    }

    /// Returns the piece of the sea to show. `subject` is where the camera would be looking.
    pub(crate) fn area_round(&self, boats: &[Boat], subject: LatLon) -> SeaArea {
        let places: Vec<_> = boats.iter().map(|boat| boat.pose.position).collect();
        let area =
            SeaArea::round(&places).filter(|_| self.options.follows_boats).unwrap_or(self.area);
        let centre = if area.radius_m > WIDEST_M { subject } else { area.centre };
        SeaArea {
            centre,
            radius_m: area.radius_m.clamp(NARROWEST_M, WIDEST_M),
            ahead: self.area.ahead,
        }
    }

    /// Stands the water where a ray from the device meets the table. A ray that is too level is
    /// taken downwards.
    fn place(&mut self, ray: Vec3) {
        let tracking = self.pose.tracking;
        let from = tracking.map_or(Vec3::ZERO, |tracking| tracking.position);
        let seated_m = RADII_M[0] * TableCamera::seated(SEATED_TILT_DEG).eye.z;
        let drop_m = tracking
            .and_then(|tracking| tracking.surface_m)
            .map_or(seated_m, |surface_m| from.z - surface_m);
        let ray = ray.normalize();
        self.middle = from + ray.with_z(ray.z.min(-0.3)) * drop_m / -ray.z.min(-0.3);
    }

    /// Reads the device's camera and sensors, and returns any trouble that the user must be told
    /// of.
    pub(crate) fn sense(&mut self) -> Option<String> {
        let update = self.camera.read_update();
        self.room = update.picture.or(self.room.take());
        self.offers_anchor = update.offers_anchor;
        if let Some(pose) = DevicePose::read(&update.pose) {
            let has_surface = pose
                .tracking
                .is_some_and(|tracking| self.senses[2] || tracking.surface_m.is_some());
            let senses = [true, pose.tracking.is_some(), has_surface];
            self.pose = pose;
            if std::mem::replace(&mut self.senses, senses) != senses {
                self.place(pose.rotation * Vec3::NEG_Z);
            }
        }
        self.trouble = update.trouble.clone().or(self.trouble.take());
        update.trouble
    }

    /// A tap places the water, a drag or a twist turns it, and a pinch or the wheel sizes it.
    pub(crate) fn steer(&mut self, ui: &Ui, gesture: &Response, zoom: f32) {
        let turn_deg = match ui.multi_touch().filter(|touch| gesture.rect.contains(touch.start_pos))
        {
            Some(fingers) => -fingers.rotation_delta.to_degrees(),
            None => DEGREES_A_POINT * gesture.drag_delta().x,
        };
        self.area.ahead = self.area.ahead.turned(turn_deg.into());
        self.radius_m = (self.radius_m * zoom).clamp(RADII_M[1], RADII_M[2]);
        if let Some(at) = gesture.interact_pointer_pos().filter(|_| gesture.clicked()) {
            let at = (at - gesture.rect.center()) / (gesture.rect.size() / 2.0);
            let aside =
                Vec2::new(at.x, -at.y) * self.table_camera().half(gesture.rect.aspect_ratio());
            self.place(self.pose.rotation * aside.extend(-1.0));
        }
    }
}
