//! Where the sun, the moon and the stars are.
//!
//! The sun is from the Astronomical Almanac's short series, and the moon from the largest terms of
//! Meeus's. Within a century of the year 2000 they are good to about 0.02° and 0.1°.

use glam::{DMat3, DVec3};

use crate::{Bearing, LatLon, LocalFrame, Time};

/// Noon on 1 January 2000, in Unix seconds.
const J2000_S: f64 = 946_728_000.0;
const PRECESSION_DEG_A_DAY: f64 = 50.29 / 3600.0 / 365.25;

/// Multiples of the moon's elongation, the sun's anomaly, the moon's anomaly and its distance from
/// its node; then how much the sine or cosine of their sum adds.
type Term = ([i8; 4], f64);

const MOON_LONGITUDE_DEG: [Term; 13] = [
    ([0, 0, 1, 0], 6.2888),
    ([2, 0, -1, 0], 1.2740),
    ([2, 0, 0, 0], 0.6583),
    ([0, 0, 2, 0], 0.2136),
    ([0, 1, 0, 0], -0.1851),
    ([0, 0, 0, 2], -0.1143),
    ([2, 0, -2, 0], 0.0588),
    ([2, -1, -1, 0], 0.0571),
    ([2, 0, 1, 0], 0.0533),
    ([2, -1, 0, 0], 0.0458),
    ([0, 1, -1, 0], -0.0409),
    ([1, 0, 0, 0], -0.0347),
    ([0, 1, 1, 0], -0.0304),
];
const MOON_LATITUDE_DEG: [Term; 7] = [
    ([0, 0, 0, 1], 5.1281),
    ([0, 0, 1, 1], 0.2806),
    ([0, 0, 1, -1], 0.2777),
    ([2, 0, 0, -1], 0.1732),
    ([2, 0, -1, 1], 0.0554),
    ([2, 0, -1, -1], 0.0463),
    ([2, 0, 0, 1], 0.0326),
];
const MOON_DISTANCE_KM: [Term; 4] = [
    ([0, 0, 0, 0], 385_001.0),
    ([0, 0, 1, 0], -20_905.0),
    ([2, 0, -1, 0], -3699.0),
    ([2, 0, 0, 0], -2956.0),
];

/// A direction in the sky. It is geometric: refraction is left out.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SkyPosition {
    pub azimuth: Bearing,
    pub elevation_deg: f64,
}

impl SkyPosition {
    /// The direction of a vector that is given as (east, north, up).
    pub fn of(direction: DVec3) -> Self {
        let level = direction.truncate();
        Self {
            azimuth: Bearing::of(level),
            elevation_deg: direction.z.atan2(level.length()).to_degrees(),
        }
    }

    /// The unit vector as (east, north, up).
    pub fn unit(self) -> DVec3 {
        let (up, level) = self.elevation_deg.to_radians().sin_cos();
        (self.azimuth.unit() * level).extend(up)
    }
}

/// The sky over one place at one time.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Sky {
    pub sun: SkyPosition,
    /// The moon as seen from the place, which is up to a degree from where the Earth's centre sees
    /// it.
    pub moon: SkyPosition,
    /// The share of the moon's disc that is lit.
    pub moon_lit: f64,
    pub is_moon_waxing: bool,
    /// Turns a catalogue's J2000 direction into (east, north, up).
    pub local_from_stars: DMat3,
}

impl Sky {
    pub fn over(place: LatLon, time: Time) -> Self {
        let days = (time.unix_s() - J2000_S) / 86_400.0;
        let angle = |at_epoch: f64, a_day: f64| (at_epoch + a_day * days).to_radians();
        let arguments = [
            angle(297.8502, 12.190_749_12),
            angle(357.5291, 0.985_600_28),
            angle(134.9634, 13.064_992_95),
            angle(93.2721, 13.229_350_24),
        ];
        let sum = |terms: &[Term], wave: fn(f64) -> f64| -> f64 {
            let phase = |times: [i8; 4]| (0..4).map(|i| f64::from(times[i]) * arguments[i]).sum();
            terms.iter().map(|&(times, size)| size * wave(phase(times))).sum()
        };
        let ecliptic = |longitude: f64, latitude: f64| {
            (glam::DVec2::from_angle(longitude) * latitude.cos()).extend(latitude.sin())
        };

        let centre_deg = sum(&[([0, 1, 0, 0], 1.915), ([0, 2, 0, 0], 0.020)], f64::sin);
        let sun = ecliptic(angle(280.459 + centre_deg, 0.985_647_36), 0.0);
        let moon = ecliptic(
            angle(218.3164 + sum(&MOON_LONGITUDE_DEG, f64::sin), 13.176_396_48),
            sum(&MOON_LATITUDE_DEG, f64::sin).to_radians(),
        );

        let tilt = DMat3::from_rotation_x(angle(23.439, -3.6e-7));
        let spin = DMat3::from_rotation_z(-angle(280.460_618_37, 360.985_647_366_29));
        let precession = DMat3::from_rotation_z(angle(0.0, PRECESSION_DEG_A_DAY));
        let local_from_earth = LocalFrame::at(place).rotation();
        let local_from_ecliptic = local_from_earth * spin * tilt;
        let moon_m = local_from_ecliptic * moon * 1000.0 * sum(&MOON_DISTANCE_KM, f64::cos);
        Self {
            sun: SkyPosition::of(local_from_ecliptic * sun),
            moon: SkyPosition::of(moon_m - local_from_earth * place.earth_centred()),
            moon_lit: (1.0 - sun.dot(moon)) / 2.0,
            is_moon_waxing: sun.cross(moon).z > 0.0,
            local_from_stars: local_from_ecliptic * precession * tilt.transpose(),
        }
    }
}

/// The expected figures are from PyEphem, with no atmosphere.
#[cfg(test)]
mod tests {
    use super::*;

    fn sky(place: &str, time: &str) -> Sky {
        Sky::over(place.parse().unwrap(), time.parse().unwrap())
    }

    fn error_deg(direction: DVec3, [azimuth_deg, elevation_deg]: [f64; 2]) -> f64 {
        let expected = SkyPosition { azimuth: Bearing::from_degrees(azimuth_deg), elevation_deg };
        direction.angle_between(expected.unit()).to_degrees()
    }

    #[test]
    fn the_sun_agrees_with_an_independent_ephemeris() {
        for (place, time, expected) in [
            ("41.37,2.2", "2026-06-21T11:00:00Z", [144.212, 68.920]),
            ("53.545,9.805", "2023-07-01T10:58:00Z", [167.997, 59.146]),
            ("-36.82,174.83", "2021-01-15T02:15:00Z", [297.337, 62.329]),
            ("78.2,15.6", "2026-12-20T23:00:00Z", [1.293, -35.234]),
        ] {
            let error_deg = error_deg(sky(place, time).sun.unit(), expected);
            assert!(error_deg < 0.02, "{place} at {time}: {error_deg}°");
        }
    }

    #[test]
    fn so_do_the_moon_and_its_phase() {
        for (place, time, expected, lit, is_waxing) in [
            ("41.37,2.2", "2026-06-21T19:00:00Z", [206.762, 42.878], 0.489, true),
            ("53.545,9.805", "2023-07-01T22:58:00Z", [194.889, 7.540], 0.966, true),
            ("-36.82,174.83", "2021-01-15T02:15:00Z", [358.528, 72.264], 0.044, true),
            ("78.2,15.6", "2026-12-20T23:00:00Z", [232.821, 28.006], 0.862, true),
            ("0,179.9", "2031-03-14T17:20:00Z", [205.450, 66.684], 0.674, false),
            ("-55,-67", "1998-10-02T03:00:00Z", [320.273, 42.994], 0.818, true),
        ] {
            let sky = sky(place, time);
            let error_deg = error_deg(sky.moon.unit(), expected);
            assert!(error_deg < 0.1, "{place} at {time}: {error_deg}°");
            assert!(
                (sky.moon_lit - lit).abs() < 0.01 && sky.is_moon_waxing == is_waxing,
                "{sky:?}"
            );
        }
    }

    #[test]
    fn so_does_sirius() {
        let (hours, declination) = (6.7525f64, (-16.7161f64).to_radians());
        let along = glam::DVec2::from_angle((15.0 * hours).to_radians());
        let sirius = (along * declination.cos()).extend(declination.sin());
        let seen = sky("0,179.9", "2031-03-14T17:20:00Z").local_from_stars * sirius;
        assert!(error_deg(seen, [238.620, -56.359]) < 0.05);
    }
}
