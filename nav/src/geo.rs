//! Positions on the WGS 84 ellipsoid.

use std::fmt;
use std::str::FromStr;
use std::sync::LazyLock;

use geographiclib_rs::{DirectGeodesic, Geodesic, InverseGeodesic};
use glam::{DMat3, DVec2, DVec3};

use crate::Bearing;

const EQUATORIAL_RADIUS_M: f64 = 6_378_137.0;
const ECCENTRICITY_SQUARED: f64 = 6.694_379_990_14e-3;

static WGS84: LazyLock<Geodesic> = LazyLock::new(Geodesic::wgs84);

/// A place on Earth. It is always valid: no NaN, no latitude 91.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct LatLon {
    lat: f64,
    lon: f64,
}

#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum PositionError {
    #[error("latitude {0} is not between -90 and 90")]
    Latitude(f64),
    #[error("longitude {0} is not between -180 and 180")]
    Longitude(f64),
    #[error("expected LAT,LON in decimal degrees, such as 41.37,2.21")]
    Syntax,
}

impl LatLon {
    pub fn new(lat: f64, lon: f64) -> Result<Self, PositionError> {
        if !(-90.0..=90.0).contains(&lat) {
            return Err(PositionError::Latitude(lat));
        }
        if !(-180.0..=180.0).contains(&lon) {
            return Err(PositionError::Longitude(lon));
        }
        Ok(Self { lat, lon })
    }

    pub fn lat(self) -> f64 {
        self.lat
    }

    pub fn lon(self) -> f64 {
        self.lon
    }

    /// The length of the shortest path over the sea's surface.
    pub fn distance_m(self, to: Self) -> f64 {
        WGS84.inverse(self.lat, self.lon, to.lat, to.lon)
    }

    /// The initial bearing of the shortest path.
    pub fn bearing_to(self, to: Self) -> Bearing {
        let (initial, _, _): (f64, f64, f64) = WGS84.inverse(self.lat, self.lon, to.lat, to.lon);
        Bearing::from_degrees(initial)
    }

    /// Where the shortest path that starts on `bearing` is after `distance_m`.
    pub fn travel(self, bearing: Bearing, distance_m: f64) -> Self {
        let (lat, lon) = WGS84.direct(self.lat, self.lon, bearing.degrees(), distance_m);
        Self::new(lat, lon).unwrap_or(self)
    }

    /// [`LatLon::travel`] by a vector of (east, north) metres.
    pub fn offset(self, metres: DVec2) -> Self {
        self.travel(Bearing::of(metres), metres.length())
    }

    /// Metres from the Earth's centre: x to 0°N 0°E, y to 0°N 90°E, z to the North Pole.
    /// These coordinates have no seam at 180° and nothing special at the poles.
    pub fn earth_centred(self) -> DVec3 {
        let up = self.up();
        let radius = EQUATORIAL_RADIUS_M / (1.0 - ECCENTRICITY_SQUARED * up.z * up.z).sqrt();
        radius * up * DVec3::new(1.0, 1.0, 1.0 - ECCENTRICITY_SQUARED)
    }

    /// The place on the surface below or above a point that is given as in [`LatLon::earth_centred`].
    pub fn from_earth_centred(point: DVec3) -> Self {
        let lat = point.z.atan2(point.truncate().length() * (1.0 - ECCENTRICITY_SQUARED));
        Self::new(lat.to_degrees(), point.y.atan2(point.x).to_degrees()).unwrap_or_default()
    }

    fn up(self) -> DVec3 {
        let (sin_lat, cos_lat) = self.lat.to_radians().sin_cos();
        let (sin_lon, cos_lon) = self.lon.to_radians().sin_cos();
        DVec3::new(cos_lat * cos_lon, cos_lat * sin_lon, sin_lat)
    }
}

impl FromStr for LatLon {
    type Err = PositionError;

    fn from_str(text: &str) -> Result<Self, PositionError> {
        let number = |part: &str| part.trim().parse().map_err(|_| PositionError::Syntax);
        let (lat, lon) = text.split_once(',').ok_or(PositionError::Syntax)?;
        Self::new(number(lat)?, number(lon)?)
    }
}

impl fmt::Display for LatLon {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.6},{:.6}", self.lat, self.lon)
    }
}

/// Metres east, north and up from one place on the surface.
#[derive(Debug, Clone, Copy)]
pub struct LocalFrame {
    origin: DVec3,
    east: DVec3,
    north: DVec3,
    up: DVec3,
}

impl LocalFrame {
    pub fn at(place: LatLon) -> Self {
        let (sin_lon, cos_lon) = place.lon.to_radians().sin_cos();
        let (east, up) = (DVec3::new(-sin_lon, cos_lon, 0.0), place.up());
        Self { origin: place.earth_centred(), east, north: up.cross(east), up }
    }

    /// Turns a direction that is given as in [`LatLon::earth_centred`] into (east, north, up).
    pub fn rotation(&self) -> DMat3 {
        DMat3::from_cols(self.east, self.north, self.up).transpose()
    }

    /// `z` is negative away from the origin, because the sea curves away.
    pub fn locate(&self, place: LatLon) -> DVec3 {
        let offset = place.earth_centred() - self.origin;
        DVec3::new(offset.dot(self.east), offset.dot(self.north), offset.dot(self.up))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at(lat: f64, lon: f64) -> LatLon {
        LatLon::new(lat, lon).unwrap()
    }

    #[test]
    fn impossible_positions_are_named() {
        assert_eq!(LatLon::new(91.0, 0.0), Err(PositionError::Latitude(91.0)));
        assert_eq!(LatLon::new(0.0, -181.0), Err(PositionError::Longitude(-181.0)));
        assert!("NaN,2".parse::<LatLon>().is_err());
        assert_eq!("41.3".parse::<LatLon>(), Err(PositionError::Syntax));
        assert_eq!("-36.8, 174.8".parse(), Ok(at(-36.8, 174.8)));
    }

    #[test]
    fn the_date_line_is_no_obstacle() {
        let (west, east) = (at(0.0, 179.999), at(0.0, -179.999));
        assert!((west.distance_m(east) - 222.639).abs() < 0.001);
        assert!((west.bearing_to(east).degrees() - 90.0).abs() < 1e-6);
        assert!((LocalFrame::at(west).locate(east).x - 222.639).abs() < 0.001);
    }

    #[test]
    fn a_local_frame_undoes_an_offset_anywhere() {
        for origin in [at(41.37, 2.2), at(-89.9999, 10.0), at(90.0, 0.0), at(-16.0, 180.0)] {
            let offset = DVec2::new(300.0, -400.0);
            let local = LocalFrame::at(origin).locate(origin.offset(offset));
            assert!(local.truncate().distance(offset) < 0.001, "{origin}: {local}");
            assert!((local.z + 0.0196).abs() < 0.001, "the sea falls 2 cm in 500 m");
        }
    }
}
