//! Web Mercator: the world as a square from 0 to 1, eastwards from 180° and southwards from the top.

use std::f64::consts::PI;

use glam::DVec2;

use crate::LatLon;

/// The side of the square, as measured along the equator.
pub const WORLD_M: f64 = 40_075_016.686;
/// The poles are at infinity. This is well outside the square, which ends at 85.05°.
const MOST_LATITUDE_DEG: f64 = 89.0;

/// Takes a longitude, which is not wrapped, and a latitude.
pub fn from_degrees(degrees: DVec2) -> DVec2 {
    let lat = degrees.y.clamp(-MOST_LATITUDE_DEG, MOST_LATITUDE_DEG).to_radians();
    DVec2::new((degrees.x + 180.0) / 360.0, (1.0 - lat.tan().asinh() / PI) / 2.0)
}

pub fn to_degrees(point: DVec2) -> DVec2 {
    DVec2::new(360.0 * point.x - 180.0, (PI * (1.0 - 2.0 * point.y)).sinh().atan().to_degrees())
}

pub fn point(place: LatLon) -> DVec2 {
    from_degrees(DVec2::new(place.lon(), place.lat()))
}

/// The square repeats to the east and the west.
pub fn place(point: DVec2) -> LatLon {
    let degrees = to_degrees(point.with_x(point.x.rem_euclid(1.0)));
    LatLon::new(degrees.y, degrees.x).unwrap_or_default()
}

/// Of all the repeats of a point, the one that is nearest to `other`.
pub fn beside(point: DVec2, other: DVec2) -> DVec2 {
    point.with_x(point.x - (point.x - other.x).round())
}

/// One of the squares that tile servers cut the world into.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Tile {
    pub zoom: u8,
    pub x: i32,
    pub y: i32,
}

impl Tile {
    /// `x` wraps round the world.
    pub fn new(zoom: u8, x: i32, y: i32) -> Self {
        Self { zoom, x: x.rem_euclid(1 << zoom), y }
    }

    pub fn side(self) -> f64 {
        0.5f64.powi(self.zoom.into())
    }

    pub fn north_west(self) -> DVec2 {
        DVec2::new(self.x.into(), self.y.into()) * self.side()
    }

    pub fn parent(self) -> Option<Self> {
        Some(Self { zoom: self.zoom.checked_sub(1)?, x: self.x / 2, y: self.y / 2 })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_place_is_in_its_well_known_tile_and_comes_back() {
        let barcelona: LatLon = "41.37,2.21".parse().unwrap();
        assert_eq!((point(barcelona) * 4096.0).floor(), DVec2::new(2073.0, 1530.0));
        assert!(place(point(barcelona) + 3.0 * DVec2::X).distance_m(barcelona) < 1e-6);
    }

    #[test]
    fn neighbours_across_180_are_side_by_side() {
        let [west, east] = ["-17,179.9", "-17,-179.9"].map(|text| point(text.parse().unwrap()));
        assert!(((beside(east, west) - west).x * 360.0 - 0.2).abs() < 1e-9);
    }
}
