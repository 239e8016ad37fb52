use std::fmt;
use std::str::FromStr;

use crate::LatLon;

/// The smallest radius of curvature of the ellipsoid, so that angles made from it are never too small.
const LEAST_RADIUS_M: f64 = 6_335_000.0;

/// A box of latitude and longitude, edges included. If `west` is greater than `east`, it crosses 180°.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Bounds {
    pub west: f64,
    pub south: f64,
    pub east: f64,
    pub north: f64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("expected WEST,SOUTH,EAST,NORTH in degrees, with south no further north than north")]
pub struct BoundsError;

impl Bounds {
    pub const EARTH: Self = Self { west: -180.0, south: -90.0, east: 180.0, north: 90.0 };

    /// Longitudes may run past ±180°, as those of a map that has been panned do.
    pub fn new(west: f64, south: f64, east: f64, north: f64) -> Result<Self, BoundsError> {
        let latitudes = -90.0 <= south && south <= north && north <= 90.0;
        if !latitudes || ![west, east].iter().all(|lon| lon.abs() <= 540.0) {
            return Err(BoundsError);
        }
        if east - west >= 360.0 {
            return Ok(Self { south, north, ..Self::EARTH });
        }
        let wrapped = |lon: f64| if lon.abs() > 180.0 { lon - 360f64.copysign(lon) } else { lon };
        Ok(Self { west: wrapped(west), south, east: wrapped(east), north })
    }

    /// A box that holds a circle.
    pub fn around(centre: LatLon, radius_m: f64) -> Self {
        let angle = radius_m / LEAST_RADIUS_M;
        let [south, north] =
            [-angle, angle].map(|offset| (centre.lat() + offset.to_degrees()).clamp(-90.0, 90.0));
        let reach = match south == -90.0 || north == 90.0 {
            true => 181.0,
            false => (angle.sin() / centre.lat().to_radians().cos()).asin().to_degrees(),
        };
        Self::new(centre.lon() - reach, south, centre.lon() + reach, north).unwrap_or(Self::EARTH)
    }

    /// The box itself, or if it crosses 180°, its two halves on either side.
    pub fn parts(self) -> Vec<Self> {
        if self.west <= self.east {
            return vec![self];
        }
        vec![Self { east: 180.0, ..self }, Self { west: -180.0, ..self }]
    }

    pub fn contains(self, place: LatLon) -> bool {
        (self.south..=self.north).contains(&place.lat())
            && self.parts().iter().any(|part| (part.west..=part.east).contains(&place.lon()))
    }
}

impl FromStr for Bounds {
    type Err = BoundsError;

    fn from_str(text: &str) -> Result<Self, BoundsError> {
        let numbers: Option<Vec<f64>> =
            text.split(',').map(|part| part.trim().parse().ok()).collect();
        match numbers.as_deref() {
            Some(&[west, south, east, north]) => Self::new(west, south, east, north),
            _ => Err(BoundsError),
        }
    }
}

impl fmt::Display for Bounds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{},{},{},{}", self.west, self.south, self.east, self.north)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::Bearing;

    #[test]
    fn a_box_across_the_date_line_can_be_written_either_way() {
        let fiji: Bounds = "177,-19,-178,-16".parse().unwrap();
        assert_eq!("177,-19,182,-16".parse(), Ok(fiji));
        let holds = |lon| fiji.contains(LatLon::new(-17.0, lon).unwrap());
        assert_eq!([179.0, -179.0, 0.0].map(holds), [true, true, false]);
        for bad in ["1,2,3", "0,10,1,5", "0,0,NaN,1", "0,-91,1,1"] {
            assert_eq!(bad.parse::<Bounds>(), Err(BoundsError), "{bad}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(3), ..Default::default() })]

        #[test]
        fn a_circle_is_within_its_box(
            (lat, lon, bearing) in (-90.0..=90.0, -180.0..=180.0, 0.0..360.0),
            radius_m in (0.0..7.3f64).prop_map(|power| 10f64.powf(power)),
        ) {
            let centre = LatLon::new(lat, lon).unwrap();
            let rim = centre.travel(Bearing::from_degrees(bearing), radius_m);
            prop_assert!(Bounds::around(centre, radius_m).contains(rim));
            prop_assert!(LatLon::from_earth_centred(rim.earth_centred()).distance_m(rim) < 0.001);
        }
    }
}
