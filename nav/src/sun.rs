//! Where the sun is, from the low-precision series of the Astronomical Almanac.
//! It is good to about 0.02° within a century of the year 2000.

use glam::DVec3;

use crate::{Bearing, LatLon, Time};

/// Noon on 1 January 2000, in Unix seconds.
const J2000_S: f64 = 946_728_000.0;

/// A direction in the sky. It is geometric: refraction is left out.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SkyPosition {
    pub azimuth: Bearing,
    pub elevation_deg: f64,
}

impl SkyPosition {
    /// The unit vector as (east, north, up).
    pub fn unit(self) -> DVec3 {
        let (up, level) = self.elevation_deg.to_radians().sin_cos();
        (self.azimuth.unit() * level).extend(up)
    }
}

pub fn position(observer: LatLon, time: Time) -> SkyPosition {
    let days = (time.unix_s() - J2000_S) / 86_400.0;
    let anomaly = (357.529 + 0.985_600_28 * days).to_radians();
    let mean_longitude_deg = 280.459 + 0.985_647_36 * days;
    let longitude =
        (mean_longitude_deg + 1.915 * anomaly.sin() + 0.020 * (2.0 * anomaly).sin()).to_radians();
    let obliquity = (23.439 - 3.6e-7 * days).to_radians();
    let right_ascension = (obliquity.cos() * longitude.sin()).atan2(longitude.cos());
    let (sin_dec, cos_dec) = (obliquity.sin() * longitude.sin()).asin().sin_cos();

    let sidereal_deg = 280.460_618_37 + 360.985_647_366_29 * days + observer.lon();
    let (sin_hour, cos_hour) = (sidereal_deg.to_radians() - right_ascension).sin_cos();
    let (sin_lat, cos_lat) = observer.lat().to_radians().sin_cos();
    let direction = DVec3::new(
        -cos_dec * sin_hour,
        cos_lat * sin_dec - sin_lat * cos_dec * cos_hour,
        sin_lat * sin_dec + cos_lat * cos_dec * cos_hour,
    );
    SkyPosition {
        azimuth: Bearing::of(direction.truncate()),
        elevation_deg: direction.z.clamp(-1.0, 1.0).asin().to_degrees(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The expected angles are from PyEphem, with no atmosphere.
    #[test]
    fn the_sun_agrees_with_an_independent_ephemeris() {
        for (place, time, azimuth_deg, elevation_deg) in [
            ("41.37,2.2", "2026-06-21T11:00:00Z", 144.212, 68.920),
            ("53.545,9.805", "2023-07-01T10:58:00Z", 167.997, 59.146),
            ("-36.82,174.83", "2021-01-15T02:15:00Z", 297.337, 62.329),
            ("78.2,15.6", "2026-12-20T23:00:00Z", 1.293, -35.234),
        ] {
            let sun = position(place.parse().unwrap(), time.parse().unwrap());
            let expected =
                SkyPosition { azimuth: Bearing::from_degrees(azimuth_deg), elevation_deg };
            let error_deg = sun.unit().angle_between(expected.unit()).to_degrees();
            assert!(error_deg < 0.02, "{place} at {time}: {error_deg}°");
        }
    }
}
