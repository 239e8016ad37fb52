use glam::DVec2;

use crate::{LatLon, LocalFrame};

/// A flat map of the surroundings of an anchor, in metres east and north of it. Parallels and
/// meridians are straight on it, so the edges of tiles meet exactly.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct LocalProjection {
    anchor: LatLon,
    metres_a_degree: DVec2,
}

impl LocalProjection {
    /// The projection whose anchor is on the nearest whole degrees, so that viewers of one place
    /// mostly share one.
    pub fn near(place: LatLon) -> Self {
        let anchor = LatLon::new(place.lat().round().clamp(-89.0, 89.0), place.lon().round());
        let anchor = anchor.unwrap_or(place);
        Self { anchor, metres_a_degree: metres_a_degree(anchor) }
    }

    /// Whether the place is near enough to be mapped well. That holds for a way past where
    /// [`LocalProjection::near`] would choose another anchor, so a boat that sails along that line
    /// does not keep changing projections.
    pub fn serves(&self, place: LatLon) -> bool {
        (self.locate(place) / self.metres_a_degree).abs().max_element() <= 1.0
    }

    /// Where a place is on the map, in metres east and north of the anchor.
    pub fn locate(&self, place: LatLon) -> DVec2 {
        let east_deg = (place.lon() - self.anchor.lon() + 180.0).rem_euclid(360.0) - 180.0;
        DVec2::new(east_deg, place.lat() - self.anchor.lat()) * self.metres_a_degree
    }

    /// The longitude and latitude of a point on the map. The longitude is not wrapped.
    pub fn degrees(&self, point: DVec2) -> DVec2 {
        DVec2::new(self.anchor.lon(), self.anchor.lat()) + point / self.metres_a_degree
    }

    /// The reverse of [`LocalProjection::degrees`].
    pub fn point_at(&self, degrees: DVec2) -> DVec2 {
        (degrees - DVec2::new(self.anchor.lon(), self.anchor.lat())) * self.metres_a_degree
    }

    /// How many metres of the map make a real metre at this place, east and north.
    pub fn scale_at(&self, place: LatLon) -> DVec2 {
        (self.metres_a_degree / metres_a_degree(place)).min(DVec2::splat(2.0))
    }
}

fn metres_a_degree(place: LatLon) -> DVec2 {
    const STEP_DEG: f64 = 1e-4;
    let lat = place.lat().abs().min(89.9);
    let at = |lat, lon| LatLon::new(lat, lon).unwrap_or_default();
    LocalFrame::at(at(lat, 0.0)).locate(at(lat + STEP_DEG, STEP_DEG)).truncate() / STEP_DEG
}
