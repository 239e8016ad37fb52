//! A buoy in a scene.

use abeam_nav::LatLon;
use abeam_protocol::api::BuoyKind;
use abeam_protocol::stream::BuoyCard;
use glam::{Affine3A, Quat, Vec2, Vec3};

use super::water::WaterSurface;

/// Beyond this, a buoy's tilt cannot be seen.
const TILTING_M: f32 = 200.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Buoy {
    pub position: LatLon,
    /// The buoy's kind, or `None` for a kind from a later version.
    pub kind: Option<BuoyKind>,
}

impl Buoy {
    pub(crate) fn of(card: &BuoyCard) -> Option<Self> {
        Some(Self { position: LatLon::new(card.lat, card.lon).ok()?, kind: card.kind.parse().ok() })
    }

    pub(crate) fn paint(&self) -> [u8; 3] {
        match self.kind {
            Some(BuoyKind::WaterClarity) => [30, 190, 215],
            Some(BuoyKind::Jellyfish) => [225, 80, 190],
            Some(BuoyKind::Plastic) => [130, 90, 50],
            Some(BuoyKind::Crowding) => [245, 130, 20],
            Some(BuoyKind::Anchorage) => [30, 165, 70],
            Some(BuoyKind::Hazard) => [215, 30, 30],
            Some(BuoyKind::Photo) => [60, 90, 230],
            _ => [245, 205, 30],
        }
    }

    pub(crate) fn ride(place: Vec2, water: &WaterSurface<'_>) -> Affine3A {
        let height_m = water.height_m(place, 0.8);
        let slope = match place.distance(water.eye.truncate()) < TILTING_M {
            true => Vec2::from(
                [Vec2::X, Vec2::Y].map(|step| water.height_m(place + step, 0.8) - height_m),
            ),
            false => Vec2::ZERO,
        };
        let tilt = Quat::from_rotation_arc(Vec3::Z, (-0.8 * slope).extend(1.0).normalize());
        Affine3A::from_rotation_translation(tilt, place.extend(height_m))
    }
}
