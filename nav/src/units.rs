//! Quantities that are easy to confuse: knots with metres a second, degrees with radians.

use glam::DVec2;

const MPS_PER_KNOT: f64 = 1852.0 / 3600.0;

/// A finite speed, never negative.
#[derive(Debug, Clone, Copy, Default, PartialEq, PartialOrd)]
pub struct Speed(f64);

impl Speed {
    /// Returns `None` for NaN, infinite and negative values, which trackers send to mean "unknown".
    pub fn try_from_mps(mps: f64) -> Option<Self> {
        (mps.is_finite() && mps >= 0.0).then_some(Self(mps))
    }

    /// See [`Speed::try_from_mps`].
    pub fn try_from_knots(knots: f64) -> Option<Self> {
        Self::try_from_mps(knots * MPS_PER_KNOT)
    }

    /// For computed values: anything that is not a speed becomes zero.
    pub fn from_mps(mps: f64) -> Self {
        Self::try_from_mps(mps).unwrap_or_default()
    }

    /// See [`Speed::from_mps`].
    pub fn from_knots(knots: f64) -> Self {
        Self::from_mps(knots * MPS_PER_KNOT)
    }

    pub fn mps(self) -> f64 {
        self.0
    }

    pub fn knots(self) -> f64 {
        self.0 / MPS_PER_KNOT
    }
}

/// A direction clockwise from true north, in `0..360` degrees.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Bearing(f64);

impl Bearing {
    pub const NORTH: Self = Self(0.0);

    /// Returns `None` outside `0..=360`, which trackers send to mean "unknown".
    pub fn try_from_degrees(degrees: f64) -> Option<Self> {
        (0.0..=360.0).contains(&degrees).then(|| Self::from_degrees(degrees))
    }

    /// Wraps any angle. NaN and infinity become north.
    pub fn from_degrees(degrees: f64) -> Self {
        let wrapped = degrees.rem_euclid(360.0);
        // A tiny negative angle rounds up to 360 itself.
        Self(if wrapped < 360.0 { wrapped } else { 0.0 })
    }

    /// The direction of a vector given as (east, north).
    pub fn of(vector: DVec2) -> Self {
        Self::from_degrees(vector.x.atan2(vector.y).to_degrees())
    }

    pub fn degrees(self) -> f64 {
        self.0
    }

    pub fn radians(self) -> f64 {
        self.0.to_radians()
    }

    /// The unit vector as (east, north).
    pub fn unit(self) -> DVec2 {
        self.radians().sin_cos().into()
    }

    /// Positive turns are to starboard.
    pub fn turned(self, degrees: f64) -> Self {
        Self::from_degrees(self.0 + degrees)
    }

    /// The bearing that is part of the way round to another, by the shorter turn.
    pub fn blend(self, to: Self, share: f64) -> Self {
        self.turned(share * self.turn_to(to))
    }

    /// The shorter turn onto `other`, in `-180..180` degrees.
    pub fn turn_to(self, other: Self) -> f64 {
        (other.0 - self.0 + 180.0).rem_euclid(360.0) - 180.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_knot_is_a_nautical_mile_an_hour() {
        assert!((Speed::from_knots(1.0).mps() * 3600.0 - 1852.0).abs() < 1e-9);
    }

    #[test]
    fn placeholders_for_unknown_are_not_values() {
        assert_eq!(Speed::try_from_mps(-1.0), None);
        assert_eq!(Speed::try_from_knots(f64::NAN), None);
        assert_eq!(Bearing::try_from_degrees(-1.0), None);
        assert_eq!(Bearing::try_from_degrees(360.0), Some(Bearing::NORTH));
    }

    #[test]
    fn turns_take_the_short_way_through_north() {
        let (west, east) = (Bearing::from_degrees(350.0), Bearing::from_degrees(10.0));
        assert_eq!(west.turn_to(east), 20.0);
        assert_eq!(east.turn_to(west), -20.0);
        assert_eq!(Bearing::from_degrees(-1e-20), Bearing::NORTH);
    }
}
