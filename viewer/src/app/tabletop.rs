//! Where the table stands in the room, and the hand on it.

use abeam_nav::LatLon;
use eframe::egui::{Response, Ui};
use glam::{Vec2, Vec3};

use super::Bridge;
use crate::device::{Camera, Stance};
use crate::scene::{Boat, Lens, Waters};
use crate::ui::Tone;
use crate::{Backdrop, Effects};

/// The water's radius at first, and the least and the most that it can be pinched to.
const RADII_M: [f32; 3] = [0.2, 0.04, 1.5];
const SEATED_TILT_DEG: f32 = 33.0;
const DEGREES_A_POINT: f32 = 0.35;

/// Waters that are any wider are shown a piece at a time, round the boat.
const WIDEST_M: f64 = 25_000.0;

/// It leaves room for the mark that a close fleet is rounding.
const NARROWEST_M: f64 = 150.0;

pub struct Tabletop {
    pub effects: Effects,
    pub room: Option<Backdrop>,
    pub camera: Camera,
    pub offers_anchor: bool,
    /// Why there is no picture from the camera, or no anchor.
    pub trouble: Option<String>,
    /// Shows only the water that the boats are on, in place of the whole course or track.
    pub follows_boats: bool,
    waters: Waters,
    stance: Stance,
    /// In metres from where the device started.
    middle: Vec3,
    radius_m: f32,
    /// Whether the device tells how it is held, and where it is, and has found a surface.
    senses: [bool; 3],
}

impl Tabletop {
    pub fn lens(&self) -> Lens {
        let (position, half_height) =
            self.stance.tracking.map(|it| (it.position, it.half_height)).unzip();
        Lens {
            eye: (position.unwrap_or_default() - self.middle) / self.radius_m,
            rotation: self.stance.rotation,
            half_height,
        }
    }

    /// The piece to show. `subject` is where the camera would be looking.
    pub fn waters_round(&self, boats: &[Boat], subject: LatLon) -> Waters {
        let places: Vec<_> = boats.iter().map(|it| it.pose.position).collect();
        let it = Waters::round(&places).filter(|_| self.follows_boats).unwrap_or(self.waters);
        let centre = if it.radius_m > WIDEST_M { subject } else { it.centre };
        Waters {
            centre,
            radius_m: it.radius_m.clamp(NARROWEST_M, WIDEST_M),
            ahead: self.waters.ahead,
        }
    }

    /// Stands it where a ray from the device meets the table. One that is too level is taken downwards.
    fn place(&mut self, ray: Vec3) {
        let tracking = self.stance.tracking;
        let from = tracking.map_or(Vec3::ZERO, |it| it.position);
        let seated_m = RADII_M[0] * Lens::seated(SEATED_TILT_DEG).eye.z;
        let drop_m = tracking.and_then(|it| it.surface_m).map_or(seated_m, |it| from.z - it);
        let ray = ray.normalize();
        self.middle = from + ray.with_z(ray.z.min(-0.3)) * drop_m / -ray.z.min(-0.3);
    }

    /// Gives what the user must be told.
    fn sense(&mut self) -> Option<String> {
        let glimpse = self.camera.look();
        (self.room, self.offers_anchor) =
            (glimpse.picture.or(self.room.take()), glimpse.offers_anchor);
        if let Some(stance) = Stance::read(&glimpse.stance) {
            let has_surface =
                stance.tracking.is_some_and(|it| self.senses[2] || it.surface_m.is_some());
            let senses = [true, stance.tracking.is_some(), has_surface];
            self.stance = stance;
            if std::mem::replace(&mut self.senses, senses) != senses {
                self.place(stance.rotation * Vec3::NEG_Z);
            }
        }
        self.trouble = glimpse.trouble.clone().or(self.trouble.take());
        glimpse.trouble
    }

    /// A tap places it, a drag or a twist turns it, and a pinch or the wheel sizes it.
    pub fn steer(&mut self, ui: &Ui, hand: &Response, zoom: f32) {
        let turn_deg = match ui.multi_touch().filter(|it| hand.rect.contains(it.start_pos)) {
            Some(fingers) => -fingers.rotation_delta.to_degrees(),
            None => DEGREES_A_POINT * hand.drag_delta().x,
        };
        self.waters.ahead = self.waters.ahead.turned(turn_deg.into());
        self.radius_m = (self.radius_m * zoom).clamp(RADII_M[1], RADII_M[2]);
        if let Some(at) = hand.interact_pointer_pos().filter(|_| hand.clicked()) {
            let at = (at - hand.rect.center()) / (hand.rect.size() / 2.0);
            let aside = Vec2::new(at.x, -at.y) * self.lens().half(hand.rect.aspect_ratio());
            self.place(self.stance.rotation * aside.extend(-1.0));
        }
    }
}

impl Bridge {
    /// Puts the race or the trip on the table. The camera is on until it is left.
    pub fn lay_table(&mut self) {
        let marks = self.picture().map(|it| it.fairway.marks.clone());
        let Some(waters) =
            Waters::round(&marks.or(self.voyage().map(|it| it.places())).unwrap_or_default())
        else {
            return;
        };
        self.sight.show_chart(false);
        self.close();
        if self.table.is_none() {
            let (seated, radius_m) = (Lens::seated(SEATED_TILT_DEG), RADII_M[0]);
            self.table = Some(Tabletop {
                effects: Effects::ALL,
                room: self.backdrop.clone(),
                camera: Camera::open(),
                offers_anchor: false,
                trouble: None,
                follows_boats: self.race.is_some(),
                waters,
                stance: Stance { rotation: seated.rotation, tracking: None },
                middle: -seated.eye * radius_m,
                radius_m,
                senses: [false; 3],
            });
            self.tell(Tone::News, "Tap to place it, drag to turn it, and pinch to size it.");
        }
    }

    pub(super) fn refresh_table(&mut self) {
        if let Some(trouble) = self.table.as_mut().and_then(Tabletop::sense) {
            self.tell(Tone::Caution, trouble);
        }
    }
}
