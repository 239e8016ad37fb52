//! Sunlight scattered by a clear atmosphere, after Hillaire (2020), with the figures of Bruneton's
//! (2017). Distances are in kilometres, and a white surface that faces the sun in space gives 1.

use std::f32::consts::{FRAC_PI_2, PI};
use std::sync::LazyLock;

use glam::{Vec2, Vec3};

/// The table of the sky's light has this many texels a side.
pub(super) const SIDE: usize = 32;

const GROUND_KM: f32 = 6360.0;
const TOP_KM: f32 = 80.0;
const RAYLEIGH: Vec3 = Vec3::new(5.8e-3, 13.56e-3, 33.1e-3);
/// The absorption by ozone is wider than Bruneton's, to suit a screen's primaries. It is what keeps
/// twilight blue.
const OZONE: Vec3 = Vec3::new(1.9e-3, 2.55e-3, 0.1e-3);
/// The scattering by haze is four times the usual figure for land, because of the salt in sea air.
const MIE: f32 = 0.016;
const STEPS: usize = 20;

/// Returns what molecules and haze scatter, and what is lost in all, for each kilometre at this
/// height.
fn medium(height_km: f32) -> (Vec3, f32, Vec3) {
    let rayleigh = RAYLEIGH * (-height_km / 8.0).exp();
    let mie = MIE * (-height_km / 1.2).exp();
    let ozone = OZONE * (1.0 - (height_km - 25.0).abs() / 15.0).max(0.0);
    (rayleigh, mie, rayleigh + 1.11 * mie + ozone)
}

/// Returns the middle and the length of each step along a ray, which are short at first where the
/// air is thick.
fn steps(height_km: f32, towards: Vec3) -> impl Iterator<Item = (Vec3, f32)> {
    let start = Vec3::Z * (GROUND_KM + height_km);
    let to_sphere = |level_km: f32| {
        (start.z * towards.z).powi(2) + (level_km - height_km) * (start.z + GROUND_KM + level_km)
    };
    let length_km = match to_sphere(0.0) {
        square if towards.z < 0.0 && square > 0.0 => -square.sqrt(),
        _ => to_sphere(TOP_KM).max(0.0).sqrt(),
    } - start.z * towards.z;
    (0..STEPS).map(move |step| {
        let [near, far] =
            [step, step + 1].map(|end| length_km * (end as f32 / STEPS as f32).powi(2));
        (start + towards * (near + far) / 2.0, far - near)
    })
}

/// Something that varies with height and with the sine of the sun's elevation, most of all near 0.
struct LookupTable(Vec<Vec3>);

impl LookupTable {
    const COLUMNS: usize = 64;
    const ROWS: usize = 16;

    fn new(value: impl Fn(f32, f32) -> Vec3) -> Self {
        let entry = |index: usize| {
            let across = 2.0 * (index % Self::COLUMNS) as f32 / (Self::COLUMNS - 1) as f32 - 1.0;
            let up = (index / Self::COLUMNS) as f32 / (Self::ROWS - 1) as f32;
            value(0.01 + (TOP_KM - 0.1) * up * up, across * across.abs())
        };
        Self((0..Self::COLUMNS * Self::ROWS).map(entry).collect())
    }

    fn at(&self, height_km: f32, sine: f32) -> Vec3 {
        let place = Vec2::new(
            0.5 + 0.5 * sine.abs().sqrt().copysign(sine),
            (height_km.max(0.0) / TOP_KM).sqrt(),
        );
        let place = place.min(Vec2::splat(0.9999))
            * Vec2::new(Self::COLUMNS as f32 - 1.0, Self::ROWS as f32 - 1.0);
        let first = place.y as usize * Self::COLUMNS + place.x as usize;
        let row = |start: usize| self.0[start].lerp(self.0[start + 1], place.x.fract());
        row(first).lerp(row(first + Self::COLUMNS), place.y.fract())
    }
}

static TRANSMITTANCE: LazyLock<LookupTable> = LazyLock::new(|| {
    LookupTable::new(|height_km, sine| {
        let dip = (2.0 * height_km / GROUND_KM).sqrt();
        let path = steps(height_km, inclined(sine.max(-0.98 * dip)));
        let depth: Vec3 = path.map(|(point, km)| medium(point.length() - GROUND_KM).2 * km).sum();
        // The Earth's shadow, with a soft edge because the sun is a disc and air bends its light.
        (-depth).exp() * crate::noise::ease(-0.02, 0.0, sine + dip)
    })
});

/// Light that has been scattered more than once, which is taken to come evenly from all round.
static DIFFUSE: LazyLock<LookupTable> = LazyLock::new(|| {
    const RAYS: usize = 24;
    LookupTable::new(|height_km, sine| {
        let sun = inclined(sine);
        let mut once = Vec3::ZERO;
        let mut again = Vec3::ZERO;
        for ray in 0..RAYS {
            let up = (2 * ray + 1) as f32 / RAYS as f32 - 1.0;
            let towards = (Vec2::from_angle(2.4 * ray as f32) * (1.0 - up * up).sqrt()).extend(up);
            march(height_km, towards, sun, |rayleigh, mie, height_km, sine| {
                once += (rayleigh + mie) * TRANSMITTANCE.at(height_km, sine) / 4.0;
                again += rayleigh + mie;
            });
        }
        once / (RAYS as f32 - again)
    })
});

fn inclined(sine: f32) -> Vec3 {
    Vec3::new((1.0 - sine * sine).max(0.0).sqrt(), 0.0, sine)
}

/// Gives `visit` what each step scatters to the eye by molecules and by haze, its height, and the
/// sine of the sun's elevation there.
fn march(height_km: f32, towards: Vec3, sun: Vec3, mut visit: impl FnMut(Vec3, Vec3, f32, f32)) {
    let mut clearness = Vec3::ONE;
    for (point, km) in steps(height_km, towards) {
        let radius_km = point.length();
        let (rayleigh, mie, loss) = medium((radius_km - GROUND_KM).max(0.0));
        let passed = (-loss * km).exp();
        let weight = clearness * (1.0 - passed) / loss.max(Vec3::splat(1e-9));
        visit(weight * rayleigh, weight * mie, radius_km - GROUND_KM, point.dot(sun) / radius_km);
        clearness *= passed;
    }
}

/// Returns the share of a light's beam that gets down to this height, by the sine of its elevation.
pub(super) fn transmittance(height_km: f32, sine: f32) -> Vec3 {
    TRANSMITTANCE.at(height_km, sine)
}

/// The clear sky from sea level, for one height of the sun.
#[derive(Debug)]
pub(crate) struct ClearSky {
    pub sun_sine: f32,
    /// The table is two squares. Columns go from the sun's bearing round to its opposite, and rows
    /// by the root of the elevation. The second is the haze's light, to be multiplied by its sharp
    /// phase function.
    pub table: Vec<Vec3>,
    /// What a level white surface gives back.
    pub ambient: Vec3,
}

impl ClearSky {
    pub(crate) fn new(sun_sine: f32) -> Self {
        let sun = inclined(sun_sine);
        let mut table = vec![Vec3::ZERO; 2 * SIDE * SIDE];
        let mut sum = Vec3::ZERO;
        let mut weights = 0.0;
        for index in 0..SIDE * SIDE {
            let [round, root] =
                [index % SIDE, index / SIDE].map(|cell| cell as f32 / (SIDE - 1) as f32);
            let (up, level) = (FRAC_PI_2 * root * root).sin_cos();
            let towards = (Vec2::from_angle(PI * round) * level).extend(up);
            let phase = 3.0 / 16.0 * (1.0 + towards.dot(sun).powi(2));
            march(0.02, towards, sun, |rayleigh, mie, height_km, sine| {
                let direct = TRANSMITTANCE.at(height_km, sine);
                table[index] +=
                    rayleigh * phase * direct + (rayleigh + mie) * DIFFUSE.at(height_km, sine);
                table[index + SIDE * SIDE] += mie * direct;
            });
            let weight = root * level * (up + 0.3);
            sum += weight * (table[index] + table[index + SIDE * SIDE] / 4.0);
            weights += weight;
        }
        Self { sun_sine, table, ambient: sum / weights }
    }

    /// Returns the light a few degrees above the horizon, on a bearing.
    pub(crate) fn low_towards(&self, towards: Vec3, sun: Vec3) -> Vec3 {
        let [towards, sun] =
            [towards, sun].map(|direction| direction.truncate().normalize_or(Vec2::X));
        let column = towards.angle_to(sun).abs() / PI * (SIDE as f32 - 1.001);
        let at = |index: usize| {
            self.table[index]
                + self.table[index + SIDE * SIDE] * (1.0 + towards.dot(sun)).powi(2) / 8.0
        };
        let first = SIDE * SIDE / 4 + column as usize;
        at(first).lerp(at(first + 1), column.fract())
    }
}
