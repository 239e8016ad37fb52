//! How the sea and the wind set a boat on the water.

use abeam_nav::weather::Wind;
use glam::{Affine3A, Quat, Vec2, Vec3};

use super::boat::Boat;
use super::water::WaterSurface;
use crate::models::BoatDimensions;
use crate::noise::ease;

/// The keel and the rig's inertia leave this share of a wave's slope as roll. A catamaran has all
/// of it.
const ROLL: f32 = 0.45;
/// The apparent wind that gives three quarters of a boat's greatest heel when it is close-hauled.
const HEELING_WIND_MPS: f32 = 9.0;
/// Beyond this many of its lengths from the eye, a boat's pitching cannot be seen.
const PITCHING_LENGTHS: f32 = 70.0;

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct SailTrim {
    /// How far the boom is out, in radians. To port is positive.
    pub boom: f32,
    /// How full the sails are, from -1 for bellying to starboard to 1 for to port.
    pub belly: f32,
    /// How much of the working sails is set, and how much of the spinnaker.
    pub hoist: f32,
    pub kite: f32,
}

impl SailTrim {
    /// Returns the trim that suits the wind, and the heel that it causes, in radians, positive to
    /// port.
    fn to_suit(boat: &Boat, dimensions: &BoatDimensions, wind: Wind) -> (Self, f32) {
        let ahead = boat.pose.heading.unit().as_vec2();
        let apparent = (wind.velocity() - boat.pose.velocity).as_vec2();
        // The angle off the bow that the apparent wind comes from, positive to starboard.
        let angle = apparent.dot(ahead.perp()).atan2(-apparent.dot(ahead));
        // Head to wind the sails empty, and dead downwind they cross over. Neither is a jump.
        let belly = (angle.sin() / 0.3).clamp(-1.0, 1.0);

        let is_sailing = dimensions.has_sails() && boat.silent_s.is_none();
        let under_way = boat.speed.map_or(1.0, |speed| ease(0.05, 0.25, speed.mps() as f32));
        let set = if is_sailing { under_way } else { 0.0 };
        let wind_mps = wind.speed.mps() as f32;
        let kite = if dimensions.has_kite {
            set * ease(1.45, 1.55, angle.abs()) * ease(13.5, 12.5, wind_mps)
        } else {
            0.0
        };
        let boom = set * belly * (0.5 * (angle.abs() - 0.3)).clamp(0.08, 1.3);
        let pressure = set * (apparent.length() / HEELING_WIND_MPS).powi(2).tanh();
        let heel =
            dimensions.most_heel_deg.to_radians() as f32 * pressure * belly * boom.cos().powi(2);
        (Self { boom, belly, hoist: set * (1.0 - 0.72 * ease(8.0, 32.0, wind_mps)), kite }, heel)
    }
}

/// A boat in world space.
#[derive(Debug)]
pub(crate) struct FloatingBoat<'a> {
    pub boat: &'a Boat,
    pub dimensions: BoatDimensions,
    pub world_from_boat: Affine3A,
    pub trim: SailTrim,
    /// The boat's distance from the eye.
    pub range_m: f32,
}

impl<'a> FloatingBoat<'a> {
    pub(crate) fn new(boat: &'a Boat, place: Vec2, water: &WaterSurface<'_>, wind: Wind) -> Self {
        let dimensions = boat.dimensions();
        let ahead = boat.pose.heading.unit().as_vec2();
        let BoatDimensions { length_m, beam_m, split_m, .. } = dimensions;
        let range_m = place.extend(0.0).distance(water.eye);

        // The hull feels the water at its ends and at its sides, and spans the shortest waves.
        let reach_m = Vec2::new(0.36 * length_m, split_m + 0.45 * beam_m);
        let feel =
            |foot: Vec2| water.height_m(place + ahead.rotate(foot * reach_m), 0.25 * length_m);
        let [bow, stern, port, starboard] = match range_m < PITCHING_LENGTHS * length_m {
            true => [Vec2::X, Vec2::NEG_X, Vec2::Y, Vec2::NEG_Y].map(feel),
            false => [feel(Vec2::ZERO); 4],
        };

        let (trim, heel) = SailTrim::to_suit(boat, &dimensions, wind);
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
        Self { boat, dimensions, world_from_boat, trim, range_m }
    }

    pub(crate) fn magnify(&mut self, factor: f32) {
        self.world_from_boat.matrix3 *= factor;
    }

    /// Returns the boat's radius as it is drawn, which may be larger than life.
    pub(crate) fn radius_m(&self) -> f32 {
        self.dimensions.radius_m() * self.world_from_boat.z_axis.length()
    }

    pub(crate) fn position(&self) -> Vec3 {
        self.world_from_boat.translation.into()
    }

    pub(crate) fn masthead(&self) -> Vec3 {
        self.world_from_boat.transform_point3(self.dimensions.masthead)
    }

    /// Returns the eye of whoever steers, who keeps to windward.
    pub(crate) fn helm(&self) -> Vec3 {
        self.world_from_boat
            .transform_point3(self.dimensions.helm * Vec3::new(1.0, -self.trim.belly, 1.0))
    }
}
