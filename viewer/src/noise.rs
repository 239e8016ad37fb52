//! Noise that is the same for every viewer.

use glam::{DVec2, IVec3, Vec3};

/// Returns a number from 0 to 1 for a cell, by multiplying and folding its bits.
#[inline]
pub(crate) fn random(cell: IVec3) -> f32 {
    let [x, y, z] = cell.to_array().map(i32::cast_unsigned);
    let mut bits =
        x.wrapping_mul(0x9e37_79b1) ^ y.wrapping_mul(0x85eb_ca6b) ^ z.wrapping_mul(0xc2b2_ae35);
    bits = (bits ^ (bits >> 15)).wrapping_mul(0x2c1b_3c6d);
    bits = (bits ^ (bits >> 12)).wrapping_mul(0x297a_2d39);
    ((bits ^ (bits >> 15)) >> 8) as f32 / 16_777_216.0
}

/// Returns Perlin's noise, within about ±1, with a feature in each unit. It repeats after `period`,
/// a power of two.
#[inline]
pub(crate) fn gradient(point: DVec2, period: i32, seed: i32) -> f32 {
    let cell = point.floor().as_ivec2();
    let inside = point.fract_gl().as_vec2();
    let corner = |x: i32, y: i32| {
        let chance =
            random(IVec3::new((cell.x + x) & (period - 1), (cell.y + y) & (period - 1), seed));
        let slope_x = chance - 0.5;
        let slope_y = (chance * 4096.0).fract() - 0.5;
        slope_x * (inside.x - x as f32) + slope_y * (inside.y - y as f32)
    };
    let eased = inside * inside * inside * (inside * (6.0 * inside - 15.0) + 10.0);
    let row = |y| corner(0, y) * (1.0 - eased.x) + corner(1, y) * eased.x;
    3.4 * (row(0) * (1.0 - eased.y) + row(1) * eased.y)
}

/// Worley's noise: a point in each cell of a square or a cube that repeats.
pub(crate) struct CellularNoise {
    counts: IVec3,
    points: Vec<Vec3>,
}

impl CellularNoise {
    /// With a count of 1 along z, the noise is flat.
    pub(crate) fn new(counts: IVec3, seed: u64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let depth = if counts.z > 1 { 1.0 } else { 0.0 };
        let point = |_| Vec3::new(random.f32(), random.f32(), depth * random.f32());
        Self { counts, points: (0..counts.element_product()).map(point).collect() }
    }

    /// Returns the distances to the nearest point and to the next, in cells. `place` runs from 0 to
    /// 1 across all of them.
    pub(crate) fn distances(&self, place: Vec3) -> [f32; 2] {
        let place = place * self.counts.as_vec3();
        let home = place.floor().as_ivec3();
        let layers = i32::from(self.counts.z > 1);
        let mut nearest = 9f32;
        let mut next = 9f32;
        for z in home.z - layers..home.z + layers + 1 {
            for y in home.y - 1..home.y + 2 {
                for x in home.x - 1..home.x + 2 {
                    let cell = IVec3::new(x, y, z);
                    let wrapped = cell.rem_euclid(self.counts);
                    let index = (wrapped.z * self.counts.y + wrapped.y) * self.counts.x + wrapped.x;
                    let square =
                        place.distance_squared(cell.as_vec3() + self.points[index as usize]);
                    (nearest, next) = (nearest.min(square), next.min(nearest.max(square)));
                }
            }
        }
        [nearest.sqrt(), next.sqrt()]
    }
}

/// Returns 0 up to `from` and 1 beyond `to`, with no corner at either.
#[inline]
pub(crate) fn ease(from: f32, to: f32, value: f32) -> f32 {
    let along = ((value - from) / (to - from)).clamp(0.0, 1.0);
    along * along * (3.0 - 2.0 * along)
}
