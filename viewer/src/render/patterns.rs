//! The tiling noise behind clouds, foam, caustics and the texture of land.

use std::sync::LazyLock;

use glam::{DVec2, IVec3, Vec3};

use super::mipmaps::with_mipmaps;
use crate::noise::{CellularNoise, gradient};

pub(super) const FLAT_SIDE: u32 = 512;
pub(super) const SOLID_SIDE: u32 = 48;

/// Red is patches of cloud, green is plain noise of every size, and blue is the lace of foam: each
/// is spread evenly, so a threshold at 0.7 leaves 30%. Alpha is the bright net of caustics.
pub(super) static FLAT: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let cells =
        [9, 21, 53, 14].map(|count| CellularNoise::new(IVec3::new(count, count, 1), count as u64));
    let texel = |index: u32| {
        let place = DVec2::new((index % FLAT_SIDE).into(), (index / FLAT_SIDE).into())
            / f64::from(FLAT_SIDE);
        let octaves = |first: i32, shares: &[f32], seed| -> f32 {
            let octave = |(octave, share): (i32, &f32)| {
                share * gradient(place * f64::from(first << octave), first << octave, seed + octave)
            };
            (0..).zip(shares).map(octave).sum()
        };
        let bend = glam::vec2(
            octaves(16, &[0.016, 0.007, 0.003], 20),
            octaves(16, &[0.016, 0.007, 0.003], 30),
        );
        let [large, middling, small, net] =
            cells.each_ref().map(|noise| noise.distances((place.as_vec2() + bend).extend(0.0)));
        let plain = octaves(4, &[1.0, 0.8, 0.62, 0.48, 0.36, 0.27, 0.2], 10);
        let wall = |[nearest, next]: [f32; 2]| (-5.0 * (next - nearest)).exp();
        [
            octaves(4, &[0.5, 0.5, 0.3, 0.14], 0)
                - 0.5 * large[0]
                - 0.75 * middling[0]
                - 0.2 * small[0],
            plain,
            0.6 * wall(large) + 0.6 * wall(middling) + 0.5 * wall(small) + 0.5 * plain,
            wall(net).powi(2) * (0.7 + 0.5 * net[0]),
        ]
    };
    let texels: Vec<_> = (0..FLAT_SIDE * FLAT_SIDE).map(texel).collect();
    let sorted = [0, 1, 2].map(|channel| {
        let mut sample: Vec<_> = texels.iter().step_by(61).map(|texel| texel[channel]).collect();
        sample.sort_by(f32::total_cmp);
        sample
    });
    let byte = |texel: &[f32; 4], channel: usize| match sorted.get(channel) {
        Some(sample) => {
            (255 * sample.partition_point(|&value| value < texel[channel]) / sample.len()) as u8
        }
        None => (255.0 * texel[channel]) as u8,
    };
    with_mipmaps(
        texels.iter().flat_map(|texel| [0, 1, 2, 3].map(|channel| byte(texel, channel))).collect(),
    )
});

/// The cauliflower of a cumulus: 0 in the middle of each bulge, and 1 in the folds between them.
pub(super) static SOLID: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let cells = [(4, 0.72), (9, 0.4)]
        .map(|(count, share)| (CellularNoise::new(IVec3::splat(count), 1), share));
    let texel = |index: u32| {
        let place = Vec3::from(
            [1, SOLID_SIDE, SOLID_SIDE * SOLID_SIDE]
                .map(|stride| (index / stride % SOLID_SIDE) as f32),
        );
        let fold = |(cells, share): &(CellularNoise, f32)| {
            share * cells.distances(place / SOLID_SIDE as f32)[0].powi(2)
        };
        (400.0 * cells.iter().map(fold).sum::<f32>()) as u8
    };
    (0..SOLID_SIDE.pow(3)).map(texel).collect()
});
