//! The colours of the light, from the sun's height and the cloud.

use glam::Vec3;

/// Linear sRGB, already exposed as an eye would adapt, so that boats can still be seen at night.
#[derive(Debug, Clone, Copy)]
pub struct Light {
    pub zenith: Vec3,
    pub horizon: Vec3,
    /// What the low sky gains on the sun's side.
    pub glow: Vec3,
    /// What a white surface that faces the sun gains.
    pub sun: Vec3,
}

/// The sun's elevation in degrees, then zenith, horizon, glow and sun under a clear sky.
/// These are chosen by eye.
const CLEAR: [(f32, [[f32; 3]; 4]); 7] = [
    (-14.0, [[0.01, 0.018, 0.05], [0.04, 0.06, 0.11], [0.0; 3], [0.0; 3]]),
    (-7.0, [[0.016, 0.032, 0.1], [0.08, 0.09, 0.17], [0.22, 0.08, 0.02], [0.0; 3]]),
    (-1.0, [[0.04, 0.08, 0.21], [0.27, 0.21, 0.28], [1.1, 0.3, 0.0], [0.0; 3]]),
    (2.0, [[0.055, 0.12, 0.3], [0.46, 0.36, 0.37], [1.4, 0.48, 0.02], [1.0, 0.36, 0.1]]),
    (8.0, [[0.065, 0.17, 0.44], [0.6, 0.59, 0.6], [0.8, 0.42, 0.08], [1.45, 0.98, 0.56]]),
    (20.0, [[0.06, 0.2, 0.58], [0.56, 0.7, 0.88], [0.25, 0.18, 0.08], [1.5, 1.33, 1.08]]),
    (50.0, [[0.055, 0.2, 0.64], [0.55, 0.72, 0.95], [0.05, 0.04, 0.03], [1.5, 1.43, 1.3]]),
];

impl Light {
    /// `gloom` runs from 0 for sunshine to 1 for thick cloud or fog.
    pub fn new(sun_elevation_deg: f32, gloom: f32) -> Self {
        let upper =
            CLEAR.partition_point(|key| key.0 < sun_elevation_deg).clamp(1, CLEAR.len() - 1);
        let ((low_deg, low), (high_deg, high)) = (CLEAR[upper - 1], CLEAR[upper]);
        let along = ((sun_elevation_deg - low_deg) / (high_deg - low_deg)).clamp(0.0, 1.0);
        let [zenith, horizon, glow, sun] =
            std::array::from_fn(|i| Vec3::from(low[i]).lerp(high[i].into(), along));
        let grey = Vec3::new(0.64, 0.69, 0.75) * horizon.element_sum() / 3.0;
        Self {
            zenith: zenith.lerp(0.8 * grey, gloom),
            horizon: horizon.lerp(grey, gloom),
            glow: glow * (1.0 - 0.9 * gloom),
            sun: sun * (1.0 - gloom),
        }
    }
}
