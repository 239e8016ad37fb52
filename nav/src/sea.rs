//! The sea's surface as a sum of Gerstner waves: a pure function of wind, place and time.
//!
//! The renderer draws these same waves, so boats float on what is seen.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};

use crate::{Bearing, Speed, Time};

pub const WAVE_COUNT: usize = 48;

const GRAVITY: f64 = 9.81;

/// From ripples to the longest storm waves. The set is fixed, so a change of wind alters
/// amplitudes and never makes phases race.
const WAVELENGTHS_M: (f64, f64) = (0.35, 420.0);

/// Probable significant wave height in the open sea, for Beaufort forces 0 to 12.
const BEAUFORT_HEIGHT_M: [f64; 13] =
    [0.0, 0.1, 0.2, 0.6, 1.0, 2.0, 3.0, 4.0, 5.5, 7.0, 9.0, 11.5, 14.0];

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

    pub fn beaufort(self) -> f64 {
        (self.speed.mps() / 0.836).powf(2.0 / 3.0)
    }

    /// The way the air moves, in (east, north) metres a second.
    pub fn velocity(self) -> DVec2 {
        -self.from.unit() * self.speed.mps()
    }

    fn significant_height_m(self) -> f64 {
        let force = self.beaufort().min(12.0);
        let below = (force as usize).min(11);
        let (low, high) = (BEAUFORT_HEIGHT_M[below], BEAUFORT_HEIGHT_M[below + 1]);
        low + (high - low) * (force - below as f64)
    }
}

/// One train of waves.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Wave {
    /// Radians a metre, as (east, north), pointing the way the wave travels.
    pub wavevector: DVec2,
    pub amplitude_m: f64,
    radians_per_s: f64,
    phase_at_epoch: f64,
}

impl Wave {
    /// Wrapped here in f64, so that a GPU can go on from it in f32 with small offsets.
    pub fn phase(&self, place_m: DVec2, time: Time) -> f64 {
        let travelled = (self.radians_per_s * time.unix_s()).rem_euclid(TAU);
        (self.wavevector.dot(place_m) - travelled + self.phase_at_epoch).rem_euclid(TAU)
    }
}

/// The waves that one wind raises, longest first.
#[derive(Debug, Clone)]
pub struct Sea {
    waves: [Wave; WAVE_COUNT],
}

impl Sea {
    /// Horizontal over vertical motion of the water: what sharpens crests and flattens troughs.
    pub const CHOP: f64 = 0.8;

    pub fn raised_by(wind: Wind) -> Self {
        let height_m = wind.significant_height_m();
        // Pierson-Moskowitz ties the peak to the height: Hs = 0.209 U²/g and ωp = 0.877 g/U.
        // Its own height fits the Beaufort table only at forces 4 to 6, so the table's is used.
        let peak = 0.877 * (0.209 * GRAVITY / height_m.max(0.01)).sqrt();
        // A fixed seed: every viewer raises the same waves.
        let mut random = fastrand::Rng::with_seed(0x5ea);
        let (shortest, longest) = WAVELENGTHS_M;

        let mut waves: [Wave; WAVE_COUNT] = std::array::from_fn(|index| {
            let step = (index as f64 + 0.8 * random.f64()) / WAVE_COUNT as f64;
            let wavenumber = TAU / (longest * (shortest / longest).powf(step));
            let radians_per_s = (GRAVITY * wavenumber).sqrt();
            // The spectrum is ω⁻⁵ exp(-1.25 (ωp/ω)⁴), and each wave stands for a band ∝ ω.
            let ratio = (peak / radians_per_s).powi(4);
            // Golden-ratio steps spread neighbours evenly; short waves stray further off the wind.
            let side = 2.0 * (index as f64 * 0.618_034).fract() - 1.0;
            let towards = wind.from.turned(180.0 + side * (35.0 + 45.0 * step));
            Wave {
                wavevector: towards.unit() * wavenumber,
                amplitude_m: (ratio * (-1.25 * ratio).exp()).sqrt(),
                radians_per_s,
                phase_at_epoch: TAU * random.f64(),
            }
        });

        let variance: f64 = waves.iter().map(|wave| wave.amplitude_m.powi(2) / 2.0).sum();
        for wave in &mut waves {
            wave.amplitude_m *= height_m / (4.0 * variance.sqrt());
        }
        Self { waves }
    }

    pub fn waves(&self) -> &[Wave; WAVE_COUNT] {
        &self.waves
    }

    /// How far the water that rests at `place_m` has moved, as (east, north, up).
    pub fn displacement(&self, place_m: DVec2, time: Time) -> DVec3 {
        let of_wave = |wave: &Wave| {
            let (sin, cos) = wave.phase(place_m, time).sin_cos();
            wave.amplitude_m * (-Self::CHOP * sin * wave.wavevector.normalize()).extend(cos)
        };
        self.waves.iter().map(of_wave).sum()
    }

    /// The surface's height over a fixed place.
    pub fn height_m(&self, place_m: DVec2, time: Time) -> f64 {
        // The water now at this place rests elsewhere: find where by fixed-point iteration.
        let mut moved = DVec3::ZERO;
        for _ in 0..4 {
            moved = self.displacement(place_m - moved.truncate(), time);
        }
        moved.z
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sea(force: f64) -> Sea {
        Sea::raised_by(Wind::of_beaufort(force, Bearing::from_degrees(270.0)))
    }

    fn today() -> Time {
        "2026-06-01T12:00:00Z".parse().unwrap()
    }

    #[test]
    fn sampled_heights_match_the_beaufort_table() {
        for (force, table_m) in [(0.0, 0.0), (2.0, 0.2), (4.0, 1.0), (7.0, 4.0), (12.0, 14.0)] {
            let sea = sea(force);
            let square = |i: i64| sea.height_m(DVec2::ZERO, today().plus_ms(i * 3701)).powi(2);
            let sampled_m = 4.0 * ((0..1000).map(square).sum::<f64>() / 1000.0).sqrt();
            assert!((sampled_m - table_m).abs() <= 0.1 * table_m, "force {force}: {sampled_m}");
        }
    }

    #[test]
    fn waves_run_downwind() {
        assert!(sea(5.0).waves().iter().all(|wave| wave.wavevector.x > 0.0));
    }

    #[test]
    fn height_is_that_of_the_displaced_surface() {
        let sea = sea(5.0);
        for step in 0..200 {
            let rest = DVec2::new(f64::from(step) * 7.3, 90_000.0);
            let moved = sea.displacement(rest, today());
            let height_m = sea.height_m(rest + moved.truncate(), today());
            assert!((height_m - moved.z).abs() < 0.02, "{height_m} against {}", moved.z);
        }
    }
}
