//! The light of a scene: from the sun or the moon, through the air, the cloud and any fog.

mod air;

use abeam_nav::sky::Sky;
use abeam_nav::weather::Conditions;
use glam::{FloatExt, Vec3};

pub(super) use self::air::ClearSky;
use crate::noise::ease;

/// The clear sky's texture is this many texels wide.
pub(super) const SKY_TABLE_SIDE: usize = air::SIDE;
const LUMINANCE: Vec3 = Vec3::new(0.2126, 0.7152, 0.0722);
/// The sky is made brighter than life against the sun, as a photographer's print would have it.
const SKY_GAIN: f32 = 2.1;
/// A full moon is really a hundredth of this. Eyes that are used to the dark see its light as blue.
const MOONLIGHT: Vec3 = Vec3::new(1.3e-4, 1.7e-4, 2.5e-4);
/// The night sky with no moon, and what each unit of moonlight adds to it.
const STARLIGHT: Vec3 = Vec3::new(3e-6, 5e-6, 11e-6);
const MOONLIT_SKY: Vec3 = Vec3::new(0.04, 0.065, 0.1);
/// The brightness of a noon scene, and how it is shown.
const NOON: (f32, f32) = (0.35, 0.47);
/// The power of a scene's brightness that is left once the eye has adapted to it.
const ADAPTATION: f32 = 0.23;

/// Every colour is linear sRGB, already exposed: what a white surface gives back.
#[derive(Debug, Clone, Copy)]
pub(super) struct Light {
    /// The direction to the sun, or at night to the moon.
    pub towards: Vec3,
    /// The light's beam at sea level, where no single cloud is in the way.
    pub beam: Vec3,
    /// The light's beam at the height of the clouds, and of the cirrus.
    pub aloft: [Vec3; 2],
    pub sun_disc: Vec3,
    pub moon_disc: Vec3,
    /// The ambient light from a clear sky, and from the sky as it is.
    pub clear_ambient: Vec3,
    pub ambient: Vec3,
    pub night_sky: Vec3,
    /// What a [`ClearSky`] is multiplied by.
    pub sky_scale: f32,
    /// The colour of a grey day, and how much of the horizon has it.
    pub mist: Vec3,
    pub mistiness: f32,
    /// `overcast` runs from 0 for broken cloud to 1 for an unbroken deck, and `storminess` from 0
    /// for a thin deck to 1 for a storm's.
    pub overcast: f32,
    pub storminess: f32,
    /// The share of light that is lost in each metre.
    pub haze_per_m: f32,
    /// The darkness runs from 0 by day to 1 at night.
    pub darkness: f32,
}

impl Light {
    /// `forward` is the way that the eye looks, and so what it adapts to.
    pub(super) fn new(sky: &Sky, clear: &ClearSky, conditions: &Conditions, forward: Vec3) -> Self {
        let sun = sky.sun.unit().as_vec3();
        let moon = sky.moon.unit().as_vec3();
        let rain_mm_h = conditions.rain_mm_h as f32;
        let wind_mps = conditions.wind.speed.mps() as f32;
        // The handover is made while neither gives any light.
        let darkness = ease(-0.1, -0.17, sun.z);
        let moonlight = MOONLIGHT * (sky.moon_lit as f32).powi(2);
        let (towards, source) =
            if sun.z > -0.1 { (sun, Vec3::ONE) } else { (moon, moonlight * darkness) };
        let [direct, low, high] =
            [0.0, 1.6, 8.0].map(|km| source * air::transmittance(km, towards.z));

        let night_sky = STARLIGHT + moonlight * MOONLIT_SKY * ease(-0.1, 0.35, moon.z);
        let clear_ambient = SKY_GAIN * clear.ambient + 1.4 * night_sky;
        let overcast = ease(0.65, 1.0, conditions.cloud_cover as f32);
        let storminess =
            overcast * (ease(0.0, 9.0, rain_mm_h) + ease(10.0, 24.0, wind_mps)).min(1.0);
        // Koschmieder's law, with the 5% contrast by which visibility is reported.
        let haze_per_m = (2.996 / conditions.visibility_m) as f32;
        let fog = ease(6000f32.ln(), 500f32.ln(), (conditions.visibility_m as f32).ln());

        let daylight = clear_ambient + direct * (0.08 + towards.z.max(0.0));
        let grey = daylight.dot(LUMINANCE) * Vec3::new(0.85, 1.02, 1.18);
        let mist = grey.lerp(daylight, 0.15) * 0.55.lerp(0.36, overcast).lerp(0.13, storminess);
        let mistiness =
            overcast.max(ease(30_000f32.ln(), 1500f32.ln(), (conditions.visibility_m as f32).ln()));
        let beam = direct * (1.0 - overcast) * (1.0 - 0.93 * fog);
        let whitened = clear_ambient.lerp(mist, 0.6 * conditions.cloud_cover as f32);
        let ambient = whitened.lerp(mist, overcast.max(fog));

        // A storm is left looking dark.
        let glare = SKY_GAIN * clear.low_towards(forward, sun) * (1.0 - mistiness);
        let brightness =
            (0.68 * ambient + 0.22 * beam + 0.32 * glare).dot(LUMINANCE) * (1.0 + 0.4 * storminess);
        let exposure = NOON.1 * (brightness / NOON.0).powf(ADAPTATION) / brightness;
        Self {
            towards,
            beam: exposure * beam,
            aloft: [exposure * low, exposure * high],
            sun_disc: exposure * air::transmittance(0.0, sun.z.max(0.0)),
            moon_disc: air::transmittance(0.0, moon.z.max(0.02)).powf(0.5)
                * Vec3::new(0.9, 1.0, 1.15)
                * (0.35 + 1.8 * darkness),
            clear_ambient: exposure * clear_ambient,
            ambient: exposure * ambient,
            night_sky: 0.55 * exposure * night_sky,
            sky_scale: exposure * SKY_GAIN,
            mist: exposure * mist,
            mistiness,
            overcast,
            storminess,
            haze_per_m,
            darkness,
        }
    }
}
