//! A boat in a scene, and how the sea and the wind set it on the water.

use abeam_nav::motion::{Motion, Pose};
use abeam_nav::{Speed, Time};
use abeam_protocol::BoatId;
use abeam_protocol::stream::BoatCard;
use glam::{Affine3A, DVec2, Quat, Vec2, Vec3};

use super::{HORIZON_RADIUS_M, Stage};

/// Beyond this, no wave moves a boat by as much as a pixel.
const BOBBING_M: f64 = 1500.0;
/// Where the hull feels the water: this far ahead and astern, and to either side.
const FOOTING_M: DVec2 = DVec2::new(3.2, 1.5);
/// The keel and the rig's inertia leave this share of a wave's slope as roll.
const ROLL: f64 = 0.45;
const MOST_HEEL_DEG: f64 = 24.0;
/// The apparent wind that heels the boat by three quarters of that when close-hauled.
const HEELING_WIND_MPS: f64 = 8.5;
const MASTHEAD: Vec3 = Vec3::new(0.7, 0.0, 15.0);

/// Hull paints, in sRGB, that can be told apart at a distance.
const PAINTS: [[u8; 3]; 8] = [
    [200, 45, 40],
    [25, 70, 160],
    [240, 180, 30],
    [15, 130, 100],
    [235, 110, 30],
    [110, 60, 150],
    [40, 165, 205],
    [215, 75, 135],
];

#[derive(Debug, Clone, PartialEq)]
pub struct Boat {
    pub id: BoatId,
    pub name: String,
    pub pose: Pose,
    pub speed: Option<Speed>,
    pub simulated: bool,
    pub is_ais: bool,
    /// As its own instrument gives it, positive with the starboard side down.
    pub heel_deg: Option<f64>,
    /// How long it has been silent, once that makes it stale.
    pub silent_s: Option<f64>,
}

impl Boat {
    pub fn new(id: BoatId, name: &str, pose: Pose) -> Self {
        Self {
            id,
            name: name.into(),
            pose,
            speed: None,
            simulated: false,
            is_ais: false,
            heel_deg: None,
            silent_s: None,
        }
    }

    pub fn moving(card: &BoatCard, motion: &Motion, now: Time) -> Self {
        let (speed, simulated) = (motion.speed(), card.simulated);
        let (is_ais, heel_deg) = (card.mmsi.is_some(), motion.heel_deg(now));
        Self {
            speed,
            simulated,
            is_ais,
            heel_deg,
            ..Self::new(card.id, &card.name, motion.pose(now))
        }
    }

    /// Nothing says that an AIS vessel has sails.
    pub fn is_under_sail(&self) -> bool {
        self.silent_s.is_none() && !self.is_ais
    }

    /// Every viewer paints a boat the same. A stale one is grey, and an AIS vessel is dark.
    pub fn paint(&self) -> [u8; 3] {
        match self.silent_s {
            Some(_) => [135, 140, 145],
            None if self.is_ais => [45, 52, 62],
            None => PAINTS[(self.id.0 % PAINTS.len() as u64) as usize],
        }
    }
}

/// A boat in world space. Its own space has x to the bow, y to port, and z up from the waterline.
#[derive(Debug)]
pub struct Floating<'a> {
    pub boat: &'a Boat,
    pub world_from_boat: Affine3A,
    /// How far the boom is out, in radians. To port is positive.
    pub boom: f32,
    /// How full the sails are, from -1 for bellying to starboard to 1 for to port.
    pub belly: f32,
}

impl<'a> Floating<'a> {
    /// `place_m` is from the scene's anchor.
    pub fn new(boat: &'a Boat, place_m: DVec2, stage: &Stage<'_>) -> Self {
        let (offset_m, ahead) = (place_m - stage.origin_m, boat.pose.heading.unit());
        let footing = [ahead * FOOTING_M.x, ahead.perp() * FOOTING_M.y];
        let [bow, port, stern, starboard] = if offset_m.length() < BOBBING_M {
            [footing[0], footing[1], -footing[0], -footing[1]]
                .map(|foot| stage.sea.height_m(place_m + foot, stage.scene.time))
        } else {
            [0.0; 4]
        };
        let curve_m = offset_m.length_squared() / (2.0 * HORIZON_RADIUS_M);
        let position = offset_m.extend((bow + port + stern + starboard) / 4.0 - curve_m);

        // The angle off the bow that the apparent wind comes from, positive to starboard.
        let apparent = stage.scene.conditions.wind.velocity() - boat.pose.velocity;
        let angle = apparent.dot(ahead.perp()).atan2(-apparent.dot(ahead));
        // Head to wind the sails empty, and dead downwind they cross over. Neither is a jump.
        let belly = (angle.sin() / 0.25).clamp(-1.0, 1.0);
        let boom = belly * (0.55 * (angle.abs() - 0.25)).clamp(0.08, 1.35);
        let pressure = (apparent.length() / HEELING_WIND_MPS).powi(2).tanh();
        let heel = MOST_HEEL_DEG.to_radians() * pressure * belly * boom.cos().powi(2);
        let heel = boat
            .heel_deg
            .map_or(if boat.is_under_sail() { heel } else { 0.0 }, |it| -it.to_radians());

        let pitch = ((stern - bow) / (2.0 * FOOTING_M.x)).atan();
        let roll = ROLL * ((port - starboard) / (2.0 * FOOTING_M.y)).atan() - heel;
        let attitude = Quat::from_rotation_z(ahead.to_angle() as f32)
            * Quat::from_rotation_y(pitch as f32)
            * Quat::from_rotation_x(roll as f32);
        let world_from_boat = Affine3A::from_rotation_translation(attitude, position.as_vec3());
        Self { boat, world_from_boat, boom: boom as f32, belly: belly as f32 }
    }

    pub fn position(&self) -> Vec2 {
        self.world_from_boat.translation.truncate()
    }

    pub fn range_m(&self) -> f32 {
        self.position().length()
    }

    pub fn masthead(&self) -> Vec3 {
        self.world_from_boat.transform_point3(MASTHEAD)
    }
}
