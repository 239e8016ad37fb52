//! The wind, the sky and the state of the sea, as plain numbers.

use glam::{DVec2, FloatExt};

use crate::{Bearing, Fix, LatLon, Speed, Time};

/// Probable significant wave height in the open sea, for Beaufort forces 0 to 12.
const BEAUFORT_HEIGHT_M: [f64; 13] =
    [0.0, 0.1, 0.2, 0.6, 1.0, 2.0, 3.0, 4.0, 5.5, 7.0, 9.0, 11.5, 14.0];
/// A growing sea's peak period is about this times the root of its height: a steepness of 1 in 23.
const PERIOD_S_AT_ONE_METRE: f64 = 3.8;
/// How far, and for how long, a boat's wind instrument speaks for the water round it.
const INSTRUMENT_REACH: (f64, f64) = (3000.0, 120.0);

/// The true wind, ten metres above the water.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Wind {
    pub from: Bearing,
    pub speed: Speed,
}

impl Wind {
    /// The mean wind of a force, 0.836 B^1.5 m/s.
    pub fn of_beaufort(force: f64, from: Bearing) -> Self {
        Self { from, speed: Speed::from_mps(0.836 * force.powf(1.5)) }
    }

    /// The sea breeze of Barcelona's afternoons, used wherever the wind is not known.
    pub fn fair() -> Self {
        Self::of_beaufort(3.6, Bearing::from_degrees(215.0))
    }

    /// The nearest fresh reading of any of these boats' instruments, if one is near enough.
    pub fn measured(fixes: impl IntoIterator<Item = Fix>, at: LatLon, time: Time) -> Option<Self> {
        let (reach_m, reach_s) = INSTRUMENT_REACH;
        let fresh = fixes.into_iter().filter(|fix| time.seconds_since(fix.time).abs() < reach_s);
        let readings =
            fresh.filter_map(|fix| Some((fix.readings.wind?, at.distance_m(fix.position))));
        let near = readings.filter(|&(_, distance_m)| distance_m < reach_m);
        near.min_by(|one, other| one.1.total_cmp(&other.1)).map(|(wind, _)| wind)
    }

    pub fn beaufort(self) -> f64 {
        (self.speed.mps() / 0.836).powf(2.0 / 3.0)
    }

    /// The way the air moves, in (east, north) metres a second.
    pub fn velocity(self) -> DVec2 {
        -self.from.unit() * self.speed.mps()
    }

    /// The wind that is part of the way to another. It veers or backs the short way round.
    pub fn blend(self, to: Self, share: f64) -> Self {
        let speed = Speed::from_mps(self.speed.mps().lerp(to.speed.mps(), share));
        Self { from: self.from.blend(to.from, share), speed }
    }
}

/// One system of waves: a wind sea, or a swell.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Waves {
    /// Significant height: the mean of the highest third.
    pub height_m: f64,
    /// The period at the peak of the spectrum.
    pub period_s: f64,
    pub from: Bearing,
}

impl Waves {
    /// Waves with the period that wind waves of that height usually have.
    pub fn of_height(height_m: f64, from: Bearing) -> Self {
        Self { height_m, period_s: PERIOD_S_AT_ONE_METRE * height_m.sqrt(), from }
    }

    /// Waves with the period that a swell of that height often has.
    pub fn swell(height_m: f64, from: Bearing) -> Self {
        Self { height_m, period_s: 6.0 + 3.0 * height_m.sqrt(), from }
    }

    /// The waves of a wind by the Beaufort table, because a fully developed spectrum fits that only
    /// at forces 4 to 6.
    pub fn in_open_sea(wind: Wind) -> Self {
        let force = wind.beaufort().min(12.0);
        let below = (force as usize).min(11);
        let [low, high] = [below, below + 1].map(|force| BEAUFORT_HEIGHT_M[force]);
        Self::of_height(low.lerp(high, force - below as f64), wind.from)
    }

    /// The waves of a wind that has only so much water to work on, by JONSWAP's law: Hs = 0.0016 U
    /// √(F/g).
    pub fn over_fetch(wind: Wind, fetch_m: f64) -> Self {
        let height_m = 0.0016 * wind.speed.mps() * (fetch_m / 9.81).sqrt();
        Self::of_height(height_m.min(Self::in_open_sea(wind).height_m), wind.from)
    }

    /// Waves of no height have no period or direction to blend from.
    pub fn blend(self, to: Self, share: f64) -> Self {
        let height_m = self.height_m.lerp(to.height_m, share);
        let weight = if height_m > 0.0 { share * to.height_m / height_m } else { share };
        let (period_s, from) =
            (self.period_s.lerp(to.period_s, weight), self.from.blend(to.from, weight));
        Self { height_m, period_s, from }
    }
}

/// All that the weather does to a picture.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Conditions {
    pub wind: Wind,
    /// From 0 for a clear sky to 1 for overcast.
    pub cloud_cover: f64,
    pub rain_mm_h: f64,
    pub visibility_m: f64,
    pub wind_sea: Waves,
    pub swell: Waves,
}

impl Default for Conditions {
    /// A fine day with a [fair](Wind::fair) wind.
    fn default() -> Self {
        let (wind, none) = (Wind::fair(), Waves::default());
        let (wind_sea, swell) = (none, none);
        Self { wind, cloud_cover: 0.3, rain_mm_h: 0.0, visibility_m: 60_000.0, wind_sea, swell }
            .with_wind(wind)
    }
}

impl Conditions {
    /// The conditions with that wind, and the sea that the Beaufort table gives it. A little of
    /// that sea is swell.
    pub fn with_wind(self, wind: Wind) -> Self {
        let whole = Waves::in_open_sea(wind);
        let wind_sea = Waves { height_m: 0.96 * whole.height_m, ..whole };
        let (period_s, from) = (4.0 + whole.period_s, wind.from.turned(-35.0));
        Self {
            wind,
            wind_sea,
            swell: Waves { height_m: 0.28 * whole.height_m, period_s, from },
            ..self
        }
    }

    /// The conditions with that rain, and at least the cloud and the haze that come with it.
    pub fn with_rain(self, rain_mm_h: f64) -> Self {
        if rain_mm_h <= 0.0 {
            return Self { rain_mm_h, ..self };
        }
        let cloud_cover = self.cloud_cover.max((0.85 + 0.1 * rain_mm_h).min(1.0));
        let visibility_m = self.visibility_m.min(14_000.0 / rain_mm_h.powf(0.6));
        Self { rain_mm_h, cloud_cover, visibility_m, ..self }
    }

    /// The significant height of wind sea and swell together.
    pub fn wave_height_m(&self) -> f64 {
        self.wind_sea.height_m.hypot(self.swell.height_m)
    }

    /// `share` runs from 0 for `self` to 1 for `to`.
    pub fn blend(&self, to: &Self, share: f64) -> Self {
        Self {
            wind: self.wind.blend(to.wind, share),
            cloud_cover: self.cloud_cover.lerp(to.cloud_cover, share),
            rain_mm_h: self.rain_mm_h.lerp(to.rain_mm_h, share),
            // The eye judges fog by ratios.
            visibility_m: self.visibility_m.ln().lerp(to.visibility_m.ln(), share).exp(),
            wind_sea: self.wind_sea.blend(to.wind_sea, share),
            swell: self.swell.blend(to.swell, share),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Readings;

    fn wind(from_deg: f64, mps: f64) -> Wind {
        Wind { from: Bearing::from_degrees(from_deg), speed: Speed::from_mps(mps) }
    }

    #[test]
    fn a_wind_that_veers_through_north_does_not_drop_or_go_round_by_south() {
        assert_eq!(wind(340.0, 4.0).blend(wind(40.0, 8.0), 0.5), wind(10.0, 6.0));
    }

    #[test]
    fn a_new_swell_grows_in_with_its_own_period_and_direction() {
        let swell = Waves { height_m: 2.0, period_s: 12.0, from: Bearing::from_degrees(90.0) };
        assert_eq!(Waves::default().blend(swell, 0.25), Waves { height_m: 0.5, ..swell });
    }

    #[test]
    fn a_lake_has_smaller_waves_than_the_sea() {
        assert!((Waves::over_fetch(wind(0.0, 10.0), 10_000.0).height_m - 0.51).abs() < 0.01);
        assert!(Waves::in_open_sea(wind(0.0, 10.0)).height_m > 2.0);
    }

    #[test]
    fn only_a_near_and_fresh_instrument_counts() {
        let (here, now) = (LatLon::default(), Time::UNIX_EPOCH);
        let boat = |distance_m: f64, age_s: f64| {
            Fix::new(now.plus_seconds(-age_s), here.travel(Bearing::NORTH, distance_m))
                .with_readings(Readings::new(Some(wind(0.0, distance_m / 100.0)), None, None, None))
        };
        let boats = [boat(5000.0, 0.0), boat(100.0, 600.0), boat(900.0, 5.0), boat(700.0, 5.0)];
        assert_eq!(Wind::measured(boats, here, now), Some(wind(0.0, 7.0)));
        assert_eq!(Wind::measured(boats[..2].to_vec(), here, now), None);
    }
}
