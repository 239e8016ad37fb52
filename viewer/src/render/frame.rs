//! What changes with each frame, as every shader sees it.

use std::array::from_fn;
use std::f64::consts::TAU;

use abeam_nav::sea::{MOST_WAVES, Sea};
use bytemuck::{Pod, Zeroable};
use glam::{DVec2, DVec3, FloatExt, Mat4, Vec2, Vec3, Vec4};

use super::light::Light;
use super::ripples;
use crate::land::{self, LEVELS};
use crate::noise::ease;
use crate::scene::table::DEPTH;
use crate::scene::{HORIZON_RADIUS_M, PlacedScene, TableScene};

/// Whatever a shader animates must repeat in this time.
const CLOCK_S: f64 = 600.0;
/// For each layer of noise, its tile and its drift as a share of the wind: what lies still, hills,
/// foam, gusts, clouds, the billows on them, and cirrus. `frame.wgsl` names them.
const LAYERS: [(f64, f64); 7] = [
    (96.0, 0.0),
    (6100.0, 0.0),
    (23.0, 0.02),
    (900.0, 0.6),
    (34_000.0, 1.5),
    (2300.0, 1.3),
    (110_000.0, 2.5),
];
/// A tile of foam streaks is this long and this wide.
const STREAK_TILE_M: DVec2 = DVec2::new(420.0, 38.0);
/// The side of the box that rain falls through, again and again, and the speed of its fall.
const RAIN: (f64, f64) = (24.0, 8.0);

trait WgslType {
    fn name() -> String;
}

macro_rules! wgsl_names {
    ($($type:ty = $name:literal),*) => {$(
        impl WgslType for $type {
            fn name() -> String {
                $name.into()
            }
        }
    )*};
}

wgsl_names!(
    f32 = "f32",
    u32 = "u32",
    Vec2 = "vec2f",
    Vec3 = "vec3f",
    Vec4 = "vec4f",
    Mat4 = "mat4x4f"
);

impl<const N: usize> WgslType for [Vec4; N] {
    fn name() -> String {
        format!("array<vec4f, {N}>")
    }
}

/// Declares the struct in both languages. Fields must fill whole rows of 16 bytes.
macro_rules! uniforms {
    ($($(#[$meta:meta])* $field:ident: $type:ty,)*) => {
        #[derive(Clone, Copy, Pod, Zeroable)]
        #[repr(C)]
        pub(super) struct Uniforms {
            $($(#[$meta])* $field: $type,)*
        }

        impl Uniforms {
            pub(super) fn wgsl() -> String {
                let fields = [$(format!("{}: {},", stringify!($field), <$type>::name())),*];
                format!("struct Frame {{ {} }}\n", fields.concat())
            }
        }
    };
}

// The colours and shares of light are those of `Light`, and the water's figures those of
// `WaterSurface`.
uniforms! {
    clip_from_world: Mat4,
    shadow_from_world: Mat4,
    world_from_stars: Mat4,
    eye: Vec3,
    /// The sea falls by this times the square of the distance.
    curvature_per_m: f32,
    forward: Vec3,
    /// The angle that a pixel spans.
    pixel: f32,
    /// These two reach the picture's edges from `forward`.
    right: Vec3,
    clock_s: f32,
    up: Vec3,
    shadow_texel_m: f32,
    towards_sun: Vec3,
    sky_scale: f32,
    towards_moon: Vec3,
    darkness: f32,
    towards_light: Vec3,
    haze_per_m: f32,
    beam: Vec3,
    cloud_cover: f32,
    cloud_beam: Vec3,
    overcast: f32,
    cirrus_beam: Vec3,
    storminess: f32,
    sun_disc: Vec3,
    /// The rain, from 0 for none to 1 for a downpour.
    rain: f32,
    moon_disc: Vec3,
    wave_height_m: f32,
    clear_ambient: Vec3,
    coarseness: f32,
    ambient: Vec3,
    lee_m: f32,
    night_sky: Vec3,
    /// This is 1 for clear water, and more for water that hides its bed sooner.
    turbidity: f32,
    mist: Vec3,
    mistiness: f32,
    /// What deep water gives back of the light that falls on it.
    water_colour: Vec3,
    /// The slope's variance in waves that are smaller than any ripple that is drawn.
    roughness: f32,
    /// Where the raindrops' box has got to.
    rainfall: Vec3,
    /// How many standard deviations a crest must be squeezed by to break.
    breaking: f32,
    wind: Vec2,
    /// How many of the land projection's metres there are in one metre of world space.
    plat_scale: Vec2,
    /// Half of the wakes' texture is given to what is within this of the origin.
    wake_focus_m: f32,
    /// The share of the beam that gets over the hills to the origin.
    over_hills: f32,
    /// The lushness runs from 0 for dry country to 1 for green. Above the snowline there is snow.
    lushness: f32,
    snowline_m: f32,
    wave_count: u32,
    ripple_count: u32,
    /// The finest level of land that has been built.
    first_level: u32,
    /// The share of the surface that is white.
    whitecaps: f32,
    /// For a table, and otherwise 0: the water's radius and depth, and the share of the room's
    /// picture in view.
    table: Vec4,
    /// Each layer of noise has an offset in tiles, and then its tiles a metre.
    layers: [Vec4; LAYERS.len()],
    /// Where the origin is in each level of the ground's texture, and its scale.
    levels: [Vec4; LEVELS],
    /// Each set of streaks has two rows: an axis and an offset, and then a share.
    streaks: [Vec4; 4],
    /// The nearest pieces of the route, each from one end to the other, and then zeros.
    route: [Vec4; 6],
    /// Each layer of ripples has two rows, as `ripples::layers` gives them.
    ripples: [Vec4; 2 * ripples::MOST_LAYERS],
    /// Each wave has three rows: a wavevector, an amplitude and a phase; then what the cosine and
    /// the sine of the phase add to the squeeze of the surface now, and at three earlier times.
    waves: [Vec4; 3 * MOST_WAVES],
}

impl Uniforms {
    pub(super) fn of(
        placed: &PlacedScene<'_>,
        light: &Light,
        picture_height: u32,
        shadow_side: u32,
    ) -> Self {
        let PlacedScene { scene, view, water, sky, .. } = placed;
        let conditions = &scene.conditions;
        let lat_deg = scene.camera.target.lat().abs() as f32;
        // The far south is colder than the far north.
        let lat_deg = lat_deg + 16.0 * ease(-52.0, -62.0, scene.camera.target.lat() as f32);
        let wind_mps = conditions.wind.speed.mps();
        let rain = (conditions.rain_mm_h / 25.0).min(1.0).powf(0.6);

        // Cox and Munk's slope, of which the mesh's waves have about half. Rain roughens a calm.
        let slope_variance =
            0.0026 * wind_mps.min(17.0) * f64::from(ease(0.0, 3.0, wind_mps as f32));
        let ripples = ripples::layers(placed, slope_variance + 0.006 * rain);
        // Monahan's share of whitecaps, from force 3, and how far out in a normal distribution it
        // lies.
        let whitecaps = (3.84e-6 * wind_mps.powf(3.41) - 1.5e-4).clamp(1e-9, 0.4);
        let tail = (-2.0 * whitecaps.ln()).sqrt();
        let breaking =
            tail - (2.307_53 + 0.270_61 * tail) / (1.0 + 0.992_29 * tail + 0.044_81 * tail * tail);

        let layer = |(tile_m, drift): (f64, f64)| {
            let offset = (water.origin - drift * scene.air_run_m) / tile_m;
            offset.rem_euclid(DVec2::ONE).extend(tile_m.recip()).extend(0.0).as_vec4()
        };
        let level = |index: usize| {
            let Some(level) = scene.land.levels.get(LEVELS - 1 - index) else { return Vec4::ZERO };
            let side_m = level.grid.spacing_m * land::SIDE as f64;
            let origin = (water.origin - level.grid.first + level.grid.spacing_m / 2.0) / side_m;
            origin.extend(side_m.recip()).extend(0.0).as_vec4()
        };
        let streaks = ripples::sectors(conditions.wind.from, 0.5).flat_map(|(along, share)| {
            let offset = ripples::offset_in_tiles(
                water.origin - 0.03 * scene.air_run_m,
                along,
                STREAK_TILE_M,
            );
            let per_m = STREAK_TILE_M.recip();
            [
                along.extend(offset.x).extend(offset.y).as_vec4(),
                per_m.extend(share).extend(0.0).as_vec4(),
            ]
        });
        let fallen =
            (scene.air_run_m - water.origin).extend(-RAIN.1 * scene.time.unix_s()) / RAIN.0;
        // Warm seas are poor in plankton, and so bluer.
        let plankton = ease(43.0, 54.0, lat_deg);
        let shadow_reach_m = shadow_reach_m(placed);
        Self {
            clip_from_world: view.clip_from_world(),
            shadow_from_world: shadow_from_world(light.towards, shadow_reach_m),
            world_from_stars: Mat4::from_mat3(sky.local_from_stars.as_mat3()),
            eye: view.eye,
            curvature_per_m: 0.5 / HORIZON_RADIUS_M,
            forward: view.forward,
            pixel: 2.0 * view.half.y / picture_height as f32,
            right: view.right * view.half.x,
            clock_s: scene.time.unix_s().rem_euclid(CLOCK_S) as f32,
            up: view.up * view.half.y,
            shadow_texel_m: 2.0 * shadow_reach_m / shadow_side as f32,
            towards_sun: sky.sun.unit().as_vec3(),
            sky_scale: light.sky_scale,
            towards_moon: sky.moon.unit().as_vec3(),
            darkness: light.darkness,
            towards_light: light.towards,
            haze_per_m: light.haze_per_m,
            beam: light.beam,
            cloud_cover: conditions.cloud_cover as f32,
            cloud_beam: light.aloft[0],
            overcast: light.overcast,
            cirrus_beam: light.aloft[1],
            storminess: light.storminess,
            sun_disc: light.sun_disc,
            rain: rain as f32,
            moon_disc: light.moon_disc,
            wave_height_m: conditions.wave_height_m() as f32,
            clear_ambient: light.clear_ambient,
            coarseness: water.coarseness,
            ambient: light.ambient,
            lee_m: water.lee_m,
            night_sky: light.night_sky,
            // A heavy sea stirs up the bed.
            turbidity: 1.0
                + 2.5 * plankton
                + 7.0 * ease(0.8, 5.0, conditions.wave_height_m() as f32),
            mist: light.mist,
            mistiness: light.mistiness,
            water_colour: Vec3::new(0.002, 0.024, 0.062)
                .lerp(Vec3::new(0.008, 0.036, 0.042), plankton),
            roughness: (0.00012 + 0.08 * slope_variance + 0.008 * rain) as f32,
            rainfall: fallen.rem_euclid(DVec3::ONE).as_vec3(),
            breaking: breaking as f32,
            wind: conditions.wind.velocity().as_vec2(),
            plat_scale: water.scale.as_vec2(),
            wake_focus_m: wake_focus_m(placed),
            over_hills: water.clear_of_land(light.towards),
            lushness: ease(22.0, 12.0, lat_deg)
                + ease(28.0, 52.0, lat_deg) * ease(76.0, 62.0, lat_deg),
            snowline_m: 5000.0.lerp(-200.0, ease(25.0, 80.0, lat_deg)),
            wave_count: water.sea.waves().len() as u32,
            ripple_count: ripples.len() as u32,
            first_level: (LEVELS - scene.land.levels.len()) as u32,
            whitecaps: whitecaps as f32,
            table: table_row(placed),
            layers: LAYERS.map(layer),
            levels: from_fn(level),
            streaks: padded(streaks),
            route: padded(route(placed)),
            ripples: padded(ripples.into_iter().flatten()),
            waves: padded(waves(&water.sea, conditions.wind_sea.period_s)),
        }
    }
}

/// Shadows are cast by what is within this of the origin.
pub(super) fn shadow_reach_m(placed: &PlacedScene<'_>) -> f32 {
    24.0 + 0.7 * placed.scene.camera.distance_m.min(300.0) as f32
}

pub(super) fn wake_focus_m(placed: &PlacedScene<'_>) -> f32 {
    35.0 + 0.5 * placed.scene.camera.distance_m as f32
}

/// Depth is reversed here too: 1 is nearest to the light.
fn shadow_from_world(towards_light: Vec3, reach_m: f32) -> Mat4 {
    let across = towards_light.cross(Vec3::Z).normalize_or(Vec3::X);
    let [x, y] = [across, towards_light.cross(across)].map(|axis| (axis / reach_m).extend(0.0));
    Mat4::from_cols(x, y, (towards_light / (12.0 * reach_m)).extend(0.5), Vec4::W).transpose()
}

/// Foam keeps no history. Where the water was squeezed a moment ago follows from the same phases.
fn waves(sea: &Sea, period_s: f64) -> impl Iterator<Item = Vec4> {
    // Whitecaps are made by waves that are somewhat shorter than the largest.
    let weight = move |wave: &abeam_nav::sea::Wave| {
        let shortness = wave.radians_per_s * period_s / TAU;
        wave.amplitude_m * wave.wavenumber / (1.0 + (shortness / 3.0).powi(4))
    };
    let deviation =
        (sea.waves().iter().map(|wave| weight(wave).powi(2)).sum::<f64>() / 2.0).sqrt().max(1e-9);
    sea.waves().iter().flat_map(move |wave| {
        let since =
            [0.0, 0.06, 0.13, 0.22].map(|share| (wave.radians_per_s * period_s * share) as f32);
        let weight = (weight(wave) / deviation) as f32;
        let shape = (wave.direction * wave.wavenumber).extend(wave.amplitude_m).extend(wave.phase);
        [
            shape.as_vec4(),
            weight * Vec4::from(since.map(f32::cos)),
            -weight * Vec4::from(since.map(f32::sin)),
        ]
    })
}

fn route(placed: &PlacedScene<'_>) -> impl Iterator<Item = Vec4> {
    const SIGHT_M: f64 = 8000.0;
    let points: Vec<_> =
        placed.scene.route.iter().map(|&place| placed.frame.locate(place)).collect();
    let piece = |ends: &[DVec3]| {
        let from = ends[0];
        let along = ends[1] - ends[0];
        let share = (-from.dot(along) / along.length_squared()).clamp(0.0, 1.0);
        let range_m = (from + share * along).length();
        let row = Vec4::from((from.truncate().as_vec2(), ends[1].truncate().as_vec2()));
        (range_m < SIGHT_M && along.length() > 0.1).then_some((range_m as u32, row))
    };
    let mut pieces: Vec<_> = points.windows(2).filter_map(piece).collect();
    pieces.sort_by_key(|&(range_m, _)| range_m);
    pieces.into_iter().map(|(_, row)| row)
}

fn padded<const N: usize>(mut rows: impl Iterator<Item = Vec4>) -> [Vec4; N] {
    from_fn(|_| rows.next().unwrap_or_default())
}

/// Returns the row `table` of the shaders' `Frame`.
fn table_row(placed: &PlacedScene<'_>) -> Vec4 {
    let Some(TableScene { radius_m, room, .. }) = &placed.scene.table else { return Vec4::ZERO };
    let seen = room.as_ref().map_or(Vec2::ZERO, |backdrop| {
        placed.view.half / Vec2::new(backdrop.0.width() as f32, backdrop.0.height() as f32)
    });
    let seen = seen / seen.max_element().max(1e-9);
    Vec4::new(*radius_m, DEPTH * radius_m, seen.x, seen.y)
}
