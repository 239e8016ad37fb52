//! The sea's surface as a sum of Gerstner waves: a pure function of conditions, place and time.
//!
//! The waves come from one fixed pool of plane waves that pass through the whole Earth. A place uses
//! those that run nearly level there, and the conditions set only their heights. So every viewer
//! sees the same crests with no origin to agree on, there is no seam at 180° or at the poles, and a
//! change of wind never makes phases race.

use std::f64::consts::{FRAC_PI_2, TAU};
use std::sync::LazyLock;

use glam::{DVec2, DVec3, FloatExt};

use crate::weather::{Conditions, Waves};
use crate::{LatLon, LocalFrame, Time};

/// The most waves that a sea has. It usually has 50 to 80.
pub const MOST_WAVES: usize = 96;
pub const GRAVITY: f64 = 9.81;

const POOL_SIZE: usize = 1100;
/// The pool's wavelengths run from ripples to the longest swell.
const WAVELENGTHS_M: (f64, f64) = (0.2, 1000.0);
/// The sine of the steepest tilt that is used. It puts a wave's speed out by 4%.
const MOST_TILT: f64 = 0.4;
/// The peak periods that the pool can serve.
const PERIODS_S: (f64, f64) = (0.9, 21.0);

/// One plane wave of the fixed pool.
struct PooledWave {
    /// The way that the wave travels, in [`LatLon::earth_centred`] coordinates.
    direction: DVec3,
    wavenumber: f64,
    phase_at_epoch: f64,
    /// A number from 0 to 1. Where fewer waves will do, those of low rank are kept.
    rank: f64,
}

/// Longest first. Irrational steps spread directions and ranks evenly among any run of neighbours.
static POOL: LazyLock<Vec<PooledWave>> = LazyLock::new(|| {
    let ((shortest, longest), mut random) = (WAVELENGTHS_M, fastrand::Rng::with_seed(0x5ea));
    let wave = |index: usize| {
        let [up, round, rank] =
            [0.819_172_513, 0.671_043_607, 0.549_700_478].map(|step| (index as f64 * step).fract());
        let up = 2.0 * up - 1.0;
        PooledWave {
            direction: (DVec2::from_angle(TAU * round) * (1.0 - up * up).sqrt()).extend(up),
            wavenumber: TAU
                / (longest * (shortest / longest).powf(index as f64 / POOL_SIZE as f64)),
            phase_at_epoch: TAU * random.f64(),
            rank,
        }
    };
    (0..POOL_SIZE).map(wave).collect()
});

/// One train of waves, at a sea's origin and time.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Wave {
    /// The way that it travels, as (east, north).
    pub direction: DVec2,
    /// Radians a metre.
    pub wavenumber: f64,
    pub amplitude_m: f64,
    /// The phase in radians, with a crest at 0. It is wrapped in f64, so that a GPU can go on from
    /// it in f32.
    pub phase: f64,
    pub radians_per_s: f64,
}

impl Wave {
    /// How much of it is left when waves shorter than `shortest_m` are smoothed away.
    fn share(&self, shortest_m: f64) -> f64 {
        1.0 - (2.0 * shortest_m * self.wavenumber / TAU - 1.0).clamp(0.0, 1.0)
    }
}

/// The waves round one place at one instant, longest first.
#[derive(Debug, Clone)]
pub struct Sea {
    waves: Vec<Wave>,
}

impl Sea {
    /// Horizontal over vertical motion of the water: what sharpens crests and flattens troughs.
    pub const CHOP: f64 = 1.15;

    pub fn at(origin: LatLon, time: Time, conditions: &Conditions) -> Self {
        let (local_from_earth, point) = (LocalFrame::at(origin).rotation(), origin.earth_centred());
        let mut weighed = Vec::new();
        for pooled in POOL.iter() {
            let local = local_from_earth * pooled.direction;
            let levelness = 1.0 - (local.z / MOST_TILT).powi(4);
            if levelness <= 0.0 {
                continue;
            }
            let radians_per_s = (GRAVITY * pooled.wavenumber).sqrt();
            let travelled = (radians_per_s * time.unix_s()).rem_euclid(TAU);
            let phase = pooled.wavenumber * pooled.direction.dot(point) - travelled;
            let wave = Wave {
                direction: local.truncate().normalize(),
                wavenumber: pooled.wavenumber * local.truncate().length(),
                amplitude_m: 0.0,
                phase: (phase + pooled.phase_at_epoch).rem_euclid(TAU),
                radians_per_s,
            };
            let weights = [
                wind_sea_weight(&wave, pooled.rank, conditions.wind_sea),
                swell_weight(&wave, pooled.rank, conditions.swell),
            ];
            weighed.push((wave, levelness * levelness * DVec2::from(weights)));
        }

        // Each system is scaled to its height: Hs = 4 √(Σ a²/2).
        let totals =
            weighed.iter().map(|weighted| weighted.1).sum::<DVec2>().max(DVec2::splat(1e-12));
        let heights_m = DVec2::new(conditions.wind_sea.height_m, conditions.swell.height_m);
        let scales = heights_m * heights_m / (8.0 * totals);
        let raise = |(wave, weights): (Wave, DVec2)| {
            let amplitude_m = weights.dot(scales).sqrt();
            (amplitude_m > 0.0).then_some(Wave { amplitude_m, ..wave })
        };
        let mut waves: Vec<_> = weighed.into_iter().filter_map(raise).collect();
        waves.truncate(MOST_WAVES);
        Self { waves }
    }

    pub fn waves(&self) -> &[Wave] {
        &self.waves
    }

    /// The surface's height, `offset_m` east and north of the origin.
    pub fn height_m(&self, offset_m: DVec2) -> f64 {
        self.smoothed_height_m(offset_m, 0.0, 1.0)
    }

    /// The surface's height without the waves that are shorter than `shortest_m`, and with the rest
    /// scaled by `exposure`, which is below 1 in the lee of a shore.
    pub fn smoothed_height_m(&self, offset_m: DVec2, shortest_m: f64, exposure: f64) -> f64 {
        // The water that is now at this place rests elsewhere: find where by iteration.
        let mut moved = DVec3::ZERO;
        for _ in 0..6 {
            let before = moved.truncate();
            moved = exposure * self.displacement(offset_m - before, shortest_m);
            if moved.truncate().distance(before) < 0.02 + shortest_m / 50.0 {
                break;
            }
        }
        moved.z
    }

    /// How far the water that rests at `offset_m` has moved, as (east, north, up).
    fn displacement(&self, offset_m: DVec2, shortest_m: f64) -> DVec3 {
        let mut moved = DVec3::ZERO;
        for wave in &self.waves {
            let share = wave.share(shortest_m);
            if share > 0.0 {
                let phase = wave.phase + wave.wavenumber * wave.direction.dot(offset_m);
                let (sin, cos) = (phase as f32).sin_cos();
                let sway = -Self::CHOP * f64::from(sin) * wave.direction;
                moved += share * wave.amplitude_m * sway.extend(cos.into());
            }
        }
        moved
    }
}

/// The wave's frequency over the peak's, and the angle in radians between their directions.
fn against(wave: &Wave, system: Waves) -> (f64, f64) {
    let period_s = system.period_s.clamp(PERIODS_S.0, PERIODS_S.1);
    let cosine = wave.direction.dot(-system.from.unit());
    (wave.radians_per_s * period_s / TAU, cosine.clamp(-1.0, 1.0).acos())
}

/// Falls smoothly from 1 at the middle to 0 at an `offset` of ±1, so that no wave starts with a jump.
fn bell(offset: f64) -> f64 {
    if offset.abs() < 1.0 { (FRAC_PI_2 * offset).cos().powi(2) } else { 0.0 }
}

/// Keeps a share of the pool, and gives it the energy of the whole.
fn thinned(rank: f64, share: f64) -> f64 {
    bell(((rank - share) / 0.15 + 1.0).max(0.0)) / share
}

/// JONSWAP with a peak enhancement of 2, for a band of constant relative width.
fn wind_sea_weight(wave: &Wave, rank: f64, sea: Waves) -> f64 {
    let (ratio, angle) = against(wave, sea);
    // Shorter waves than these are left to the renderer's ripples.
    let shortest_m = (TAU / wave.wavenumber * ratio * ratio / 5.0).min(1.3);
    let taper = bell((2.0 * shortest_m * wave.wavenumber / TAU - 1.0).max(0.0));
    let shortness = (ratio.log2() / 1.5).clamp(0.0, 1.0);
    let spread = bell(angle / 65f64.lerp(95.0, shortness).to_radians());
    let peak = 2f64.powf((-(ratio - 1.0).powi(2) / 0.013).exp());
    let spectrum =
        (ratio.powi(-4) * (-1.25 * ratio.powi(-4)).exp() - 1e-4 / ratio.powi(8)).max(0.0);
    spectrum * peak * spread * taper * thinned(rank, 0.95.lerp(0.42, shortness))
}

/// A swell has sorted itself on its way into a narrow band of periods and directions.
fn swell_weight(wave: &Wave, rank: f64, swell: Waves) -> f64 {
    let (ratio, angle) = against(wave, swell);
    bell(ratio.ln() / 0.28) * bell(angle / 35f64.to_radians()) * thinned(rank, 0.8)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Bearing;
    use crate::weather::Wind;

    const PLACES: [&str; 4] = ["41.37,2.2", "-16.5,179.9", "89.999,40", "0,-30"];

    fn force(force: f64, from_deg: f64) -> Conditions {
        Conditions::default().with_wind(Wind::of_beaufort(force, Bearing::from_degrees(from_deg)))
    }

    fn today() -> Time {
        "2026-06-01T12:00:00Z".parse().unwrap()
    }

    /// Four times the deviation of the surface, over a square kilometre and an hour.
    fn sampled_height_m(place: &str, conditions: &Conditions) -> f64 {
        let mut random = fastrand::Rng::with_seed(1);
        let at_one_time = |minute: u8| {
            let time = today().plus_seconds(61.0 * f64::from(minute));
            let sea = Sea::at(place.parse().unwrap(), time, conditions);
            [(); 25].map(|()| sea.height_m(1e3 * DVec2::new(random.f64(), random.f64())))
        };
        let heights: Vec<_> = (0..60).flat_map(at_one_time).collect();
        let mean = heights.iter().sum::<f64>() / 1500.0;
        4.0 * (heights.iter().map(|height_m| (height_m - mean).powi(2)).sum::<f64>() / 1500.0)
            .sqrt()
    }

    #[test]
    fn sampled_heights_match_the_beaufort_table() {
        let table = [0.0, 0.1, 0.2, 0.6, 1.0, 2.0, 3.0, 4.0, 5.5, 7.0, 9.0, 11.5, 14.0];
        for ((number, table_m), place) in (0u8..).zip(table).zip(PLACES.iter().cycle()) {
            let sampled_m =
                sampled_height_m(place, &force(number.into(), 50.0 * f64::from(number)));
            assert!((sampled_m - table_m).abs() <= 0.1 * table_m, "force {number}: {sampled_m}");
        }
    }

    #[test]
    fn sampled_heights_match_a_forecast_of_sea_and_swell() {
        for (wind_sea_m, swell_m, period_s) in [(0.0, 2.0, 14.0), (0.6, 0.8, 7.0), (3.0, 4.0, 25.0)]
        {
            let mut forecast = force(3.0, 0.0);
            forecast.wind_sea = Waves::of_height(wind_sea_m, Bearing::NORTH);
            forecast.swell =
                Waves { height_m: swell_m, period_s, from: Bearing::from_degrees(250.0) };
            for place in PLACES {
                let ratio = sampled_height_m(place, &forecast) / f64::hypot(wind_sea_m, swell_m);
                assert!((0.9..1.1).contains(&ratio), "{place}, {period_s} s: {ratio}");
            }
        }
    }

    #[test]
    fn dozens_of_waves_run_downwind_and_none_is_cut_off() {
        for (place, number) in
            PLACES.into_iter().flat_map(|place| [3.0, 7.0, 12.0].map(|n| (place, n)))
        {
            let sea = Sea::at(place.parse().unwrap(), today(), &force(number, 270.0));
            assert!((36..MOST_WAVES).contains(&sea.waves().len()), "{}", sea.waves().len());
            let push: DVec2 =
                sea.waves().iter().map(|wave| wave.direction * wave.amplitude_m).sum();
            assert!(Bearing::of(push).turn_to(Bearing::from_degrees(90.0)).abs() < 20.0);
        }
    }

    #[test]
    fn seas_with_different_origins_agree_even_across_180_and_years_on() {
        for (place, days) in [("41.37,2.2", 0.0), ("-16.5,179.9999", 7.0), ("89.9999,0", 9000.0)] {
            let (spot, time): (LatLon, _) =
                (place.parse().unwrap(), today().plus_seconds(days * 86_400.0));
            let seen_from = |offset: DVec2| {
                let origin = spot.offset(offset);
                let mut conditions = force(5.0, 10.0);
                // Near a pole, the same wind has another bearing a few metres away.
                let turn =
                    LocalFrame::at(origin).rotation() * LocalFrame::at(spot).rotation().transpose();
                let from = Bearing::of((turn * conditions.wind.from.unit().extend(0.0)).truncate());
                conditions = conditions.with_wind(Wind { from, ..conditions.wind });
                let offset_m = LocalFrame::at(origin).locate(spot).truncate();
                Sea::at(origin, time, &conditions).height_m(offset_m)
            };
            let (one, other) =
                (seen_from(DVec2::new(-30.0, 4.0)), seen_from(DVec2::new(150.0, 90.0)));
            assert!(one.abs() > 0.01 && (one - other).abs() < 0.005, "{place}: {one}, {other}");
        }
    }

    #[test]
    fn a_change_of_weather_never_makes_the_surface_jump() {
        let (calm, gale) = (force(2.0, 200.0), force(8.0, 320.0));
        let height_m = |step: u16| {
            let conditions = calm.blend(&gale, f64::from(step) / 1200.0);
            Sea::at(PLACES[0].parse().unwrap(), today(), &conditions).height_m(DVec2::ZERO)
        };
        let heights: Vec<_> = (0..=1200).map(height_m).collect();
        let steepest = heights.windows(2).map(|pair| (pair[1] - pair[0]).abs()).fold(0.0, f64::max);
        assert!(steepest < 0.05, "{steepest} m in one frame of twenty seconds");
    }

    #[test]
    fn height_is_that_of_the_displaced_surface() {
        let sea = Sea::at(PLACES[0].parse().unwrap(), today(), &force(6.0, 0.0));
        for step in 0..300 {
            let rest = DVec2::new(f64::from(step) * 1.3, 40.0);
            let moved = sea.displacement(rest, 0.0);
            let height_m = sea.height_m(rest + moved.truncate());
            assert!((height_m - moved.z).abs() < 0.015, "{height_m} against {}", moved.z);
        }
    }
}
