//! How the sea and the wind set a boat on the water.

use abeam_nav::weather::Wind;
use glam::{Affine3A, Quat, Vec2, Vec3};

use super::{Boat, Water};
use crate::models::Particulars;
use crate::noise::ease;

/// The keel and the rig's inertia leave this share of a wave's slope as roll. A catamaran has all of it.
const ROLL: f32 = 0.45;
/// The apparent wind that gives three quarters of a boat's greatest heel when it is close-hauled.
const HEELING_WIND_MPS: f32 = 9.0;
/// Beyond this many of its lengths from the eye, a boat's pitching cannot be seen.
const PITCHING_LENGTHS: f32 = 70.0;

#[derive(Debug, Clone, Copy, Default)]
pub struct Trim {
    /// How far the boom is out, in radians. To port is positive.
    pub boom: f32,
    /// How full the sails are, from -1 for bellying to starboard to 1 for to port.
    pub belly: f32,
    /// How much of the working sails is set, and how much of the spinnaker.
    pub hoist: f32,
    pub kite: f32,
}

impl Trim {
    /// Also gives the heel that it causes, in radians, positive to port.
    fn to_suit(boat: &Boat, particulars: &Particulars, wind: Wind) -> (Self, f32) {
        let (ahead, apparent) =
            (boat.pose.heading.unit().as_vec2(), (wind.velocity() - boat.pose.velocity).as_vec2());
        // The angle off the bow that the apparent wind comes from, positive to starboard.
        let angle = apparent.dot(ahead.perp()).atan2(-apparent.dot(ahead));
        // Head to wind the sails empty, and dead downwind they cross over. Neither is a jump.
        let belly = (angle.sin() / 0.3).clamp(-1.0, 1.0);

        let is_sailing = particulars.has_sails() && boat.silent_s.is_none();
        let under_way = boat.speed.map_or(1.0, |speed| ease(0.05, 0.25, speed.mps() as f32));
        let (set, wind_mps) = (if is_sailing { under_way } else { 0.0 }, wind.speed.mps() as f32);
        let kite = if particulars.has_kite {
            set * ease(1.45, 1.55, angle.abs()) * ease(13.5, 12.5, wind_mps)
        } else {
            0.0
        };
        let boom = set * belly * (0.5 * (angle.abs() - 0.3)).clamp(0.08, 1.3);
        let pressure = set * (apparent.length() / HEELING_WIND_MPS).powi(2).tanh();
        let heel =
            particulars.most_heel_deg.to_radians() as f32 * pressure * belly * boom.cos().powi(2);
        (Self { boom, belly, hoist: set * (1.0 - 0.72 * ease(8.0, 32.0, wind_mps)), kite }, heel)
    }
}

/// A boat in world space.
#[derive(Debug)]
pub struct Floating<'a> {
    pub boat: &'a Boat,
    pub particulars: Particulars,
    pub world_from_boat: Affine3A,
    pub trim: Trim,
    /// From the eye.
    pub range_m: f32,
}

impl<'a> Floating<'a> {
    pub fn new(boat: &'a Boat, place: Vec2, water: &Water<'_>, wind: Wind) -> Self {
        let (particulars, ahead) = (boat.particulars(), boat.pose.heading.unit().as_vec2());
        let Particulars { length_m, beam_m, split_m, .. } = particulars;
        let range_m = place.extend(0.0).distance(water.eye);

        // The hull feels the water at its ends and at its sides, and spans the shortest waves.
        let reach_m = Vec2::new(0.36 * length_m, split_m + 0.45 * beam_m);
        let feel =
            |foot: Vec2| water.height_m(place + ahead.rotate(foot * reach_m), 0.25 * length_m);
        let [bow, stern, port, starboard] = match range_m < PITCHING_LENGTHS * length_m {
            true => [Vec2::X, Vec2::NEG_X, Vec2::Y, Vec2::NEG_Y].map(feel),
            false => [feel(Vec2::ZERO); 4],
        };

        let (trim, heel) = Trim::to_suit(boat, &particulars, wind);
        let heel = boat.heel_deg.map_or(heel, |measured| -measured.to_radians() as f32);
        let stiffness = if split_m > 0.0 { 1.0 } else { ROLL };
        let attitude = Quat::from_rotation_z(ahead.to_angle())
            * Quat::from_rotation_y(((stern - bow) / (2.0 * reach_m.x)).atan())
            * Quat::from_rotation_x(
                stiffness * ((port - starboard) / (2.0 * reach_m.y)).atan() - heel,
            );
        // A hull that heels rolls up onto its bilge.
        let height_m = (bow + stern + port + starboard) / 4.0 + 0.35 * beam_m * (1.0 - heel.cos());
        let world_from_boat = Affine3A::from_rotation_translation(attitude, place.extend(height_m));
        let range_m = place.extend(height_m).distance(water.eye);
        Self { boat, particulars, world_from_boat, trim, range_m }
    }

    pub fn magnify(&mut self, factor: f32) {
        self.world_from_boat.matrix3 *= factor;
    }

    /// As it is drawn.
    pub fn radius_m(&self) -> f32 {
        self.particulars.radius_m() * self.world_from_boat.z_axis.length()
    }

    pub fn position(&self) -> Vec3 {
        self.world_from_boat.translation.into()
    }

    pub fn masthead(&self) -> Vec3 {
        self.world_from_boat.transform_point3(self.particulars.masthead)
    }

    /// Whoever steers keeps to windward.
    pub fn helm(&self) -> Vec3 {
        self.world_from_boat
            .transform_point3(self.particulars.helm * Vec3::new(1.0, -self.trim.belly, 1.0))
    }
}
