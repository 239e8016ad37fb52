//! Waves too small for the mesh: thousands of them, summed once by FFT into a film of slopes that
//! tiles and loops. It is used at several sizes, each played at the speed that suits its waves.

use std::f64::consts::TAU;
use std::sync::LazyLock;

use abeam_nav::Bearing;
use abeam_nav::sea::{GRAVITY, Wave};
use glam::{DVec2, Vec2, Vec4};
use microfft::Complex32;

use super::mipmaps::with_mipmaps;
use crate::scene::PlacedScene;

pub(super) const SIDE: u32 = 256;
/// The number of frames is not a multiple of six, which OpenGL would take for the faces of cubes.
pub(super) const FRAMES: u32 = 40;
/// There are four layers, each of which is two while the wind passes from one of its sectors to the
/// next.
pub(super) const MOST_LAYERS: usize = 8;

/// How many of its longest and of its shortest waves span a tile.
const WAVES_A_TILE: (f32, f32) = (5.0, 64.0);
/// How often the longest wave repeats in one loop. The others are rounded to whole numbers too.
const LEAST_CYCLES: f64 = 2.0;
/// Each layer's tile, and its share of the slope that the sea's own waves leave over. The larger
/// two also stand in for those waves, where the mesh is too coarse for them.
const LAYERS: [(f64, f64); 4] = [(347.0, 0.0), (67.0, 0.16), (13.1, 0.44), (2.3, 0.4)];
/// A pattern cannot be turned without sliding, so it is faded from one fixed bearing to the next.
const SECTOR_DEG: f64 = 30.0;

/// Each frame has its slopes in red and green, and the next frame's in blue and alpha. A step of 32
/// is one standard deviation. The wind blows along x.
pub(super) static LOOP: LazyLock<Vec<Vec<u8>>> = LazyLock::new(|| {
    const N: usize = SIDE as usize;
    let mut random = fastrand::Rng::with_seed(0x71b);
    let most = WAVES_A_TILE.1 as i32;
    let wavevectors = (-most..=most).flat_map(|y| (-most..=most).map(move |x| glam::ivec2(x, y)));
    let wave = |at: glam::IVec2| {
        let (direction, number) = at.as_vec2().normalize_and_length();
        let band = crate::noise::ease(0.7 * WAVES_A_TILE.0, 1.4 * WAVES_A_TILE.0, number)
            * crate::noise::ease(WAVES_A_TILE.1, 0.5 * WAVES_A_TILE.1, number);
        // The same slope in each octave, and most of it down the wind.
        let size = band * (0.06 + (0.5 + 0.5 * direction.x).powi(4)) / number
            * (-random.f32().max(1e-6).ln()).sqrt();
        let cycles = (LEAST_CYCLES * f64::from(number / WAVES_A_TILE.0).sqrt()
            + 0.6 * (random.f64() - 0.5))
            .round();
        (band > 0.0).then(|| (at, size * direction, TAU * random.f64(), cycles))
    };
    let waves: Vec<_> = wavevectors.filter_map(wave).collect();
    let deviation =
        (waves.iter().map(|(_, amplitude, ..)| amplitude.length_squared()).sum::<f32>() * 2.0)
            .sqrt();

    let slopes = |frame: u32| {
        // Slopes along x are the real part, and those along y the imaginary.
        let mut rows = vec![[Complex32::default(); N]; N];
        for &(at, slope, phase, cycles) in &waves {
            let turn = Vec2::from_angle(
                (phase + TAU * cycles * f64::from(frame) / f64::from(FRAMES)) as f32,
            );
            for (at, turn) in [(at, turn), (-at, turn * Vec2::new(1.0, -1.0))] {
                let value = slope.rotate(turn);
                rows[at.x as u8 as usize][at.y as u8 as usize] += Complex32::new(value.x, value.y);
            }
        }
        rows.iter_mut().for_each(|row| _ = microfft::complex::cfft_256(row));
        let byte = |slope: f32| (128.5 + 32.0 * slope / deviation) as u8;
        let across = |y: usize| {
            let mut row = std::array::from_fn(|x| rows[x][y]);
            microfft::complex::cfft_256(&mut row).map(|value| [byte(value.re), byte(value.im)])
        };
        (0..N).flat_map(across).collect::<Vec<_>>()
    };
    let frames: Vec<_> = (0..FRAMES).map(slopes).collect();
    let paired = |(now, next): (&Vec<[u8; 2]>, &Vec<[u8; 2]>)| {
        let texels: Vec<_> =
            now.iter().zip(next).map(|(now, next)| [now[0], now[1], next[0], next[1]]).collect();
        with_mipmaps(texels.into_flattened())
    };
    frames.iter().zip(frames.iter().cycle().skip(1)).map(paired).collect()
});

/// Returns the one or two fixed bearings near the wind's, each as (east, north) with its share.
pub(super) fn sectors(downwind: Bearing, offset: f64) -> impl Iterator<Item = (DVec2, f64)> {
    let place = downwind.degrees() / SECTOR_DEG - offset;
    let share = f64::from(crate::noise::ease(0.4, 0.6, (place - place.floor()) as f32));
    let sector = move |(step, share): (f64, f64)| {
        (Bearing::from_degrees((place.floor() + step + offset) * SECTOR_DEG).unit(), share)
    };
    [(0.0, 1.0 - share), (1.0, share)].into_iter().filter(|&(_, share)| share > 0.0).map(sector)
}

/// Returns where `origin` is in a tiling whose x axis is `along`, with tiles of that size.
pub(super) fn offset_in_tiles(origin: DVec2, along: DVec2, tile_m: DVec2) -> DVec2 {
    (DVec2::new(origin.dot(along), origin.dot(along.perp())) / tile_m).rem_euclid(DVec2::ONE)
}

/// Returns two rows for each layer: its x axis in tiles a metre, and its offset; then its frame,
/// the variance of its own slope, that of the sea's waves of its size, and their length.
pub(super) fn layers(placed: &PlacedScene<'_>, slope_variance: f64) -> Vec<[Vec4; 2]> {
    let conditions = &placed.scene.conditions;
    let mut layers = Vec::new();
    for (index, (tile_m, share)) in LAYERS.into_iter().enumerate() {
        let longest_m = tile_m / f64::from(WAVES_A_TILE.0);
        let loop_s = LEAST_CYCLES * TAU / (GRAVITY * TAU / longest_m).sqrt();
        let frame = (placed.scene.time.unix_s() / loop_s).rem_euclid(1.0) * f64::from(FRAMES);
        // A light air raises no long waves.
        let grown = ((conditions.wind.speed.mps().powi(2) + conditions.rain_mm_h.min(0.6))
            / (1.2 * longest_m))
            .min(1.0)
            .powi(2);
        let band = longest_m / 6.0..longest_m * if index == 0 { 99.0 } else { 0.86 };
        let own_size = |wave: &&Wave| index < 2 && band.contains(&(TAU / wave.wavenumber));
        let stood_for: f64 = placed
            .water
            .sea
            .waves()
            .iter()
            .filter(own_size)
            .map(|wave| (wave.amplitude_m * wave.wavenumber).powi(2) / 2.0)
            .sum();
        for (along, part) in sectors(conditions.wind.from.turned(180.0), index as f64 / 4.0) {
            let offset = offset_in_tiles(placed.water.origin, along, DVec2::splat(tile_m));
            let state = glam::dvec4(
                frame,
                slope_variance * share * grown * part,
                stood_for * part,
                longest_m / 2.5,
            );
            layers.push([
                (along / tile_m).extend(offset.x).extend(offset.y).as_vec4(),
                state.as_vec4(),
            ]);
        }
    }
    layers
}
