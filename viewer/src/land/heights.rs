//! The shape of the land and the sea bed, from the distance to the shore.

use glam::{DVec2, FloatExt};

use crate::noise::{ease, gradient};

/// Beyond this from the shore, neither the hills nor the depth grow any more.
pub(super) const FARTHEST_M: f64 = 6000.0;
/// Noise with this period as good as never repeats.
const ENDLESS: i32 = 1 << 20;

/// Returns noise with features of about this size, left out where points `spacing_m` apart could
/// not show it.
fn wobble(point: DVec2, size_m: f32, spacing_m: f32) -> f32 {
    let share = ease(1.5, 3.0, size_m / spacing_m);
    if share > 0.0 {
        share * gradient(point / f64::from(size_m), ENDLESS, size_m as i32)
    } else {
        0.0
    }
}

/// Returns how rocky a shore is, from 0 for a beach to 1 for rocks and cliffs.
pub(super) fn rockiness(point: DVec2) -> f32 {
    ease(-0.05, 0.3, wobble(point, 1700.0, 1.0) + 0.4 * wobble(point, 430.0, 1.0))
}

/// Returns the height and the distance inland. `measured_m` is the real height, if that is known.
pub(super) fn ground(
    point: DVec2,
    inland_m: f32,
    spacing_m: f32,
    measured_m: Option<f32>,
) -> [f32; 2] {
    if inland_m < -2000.0 {
        return [-70.0, inland_m];
    }
    let wobble = |size_m| wobble(point, size_m, spacing_m);
    let mut inland_m = inland_m;
    let mut rocky = 0.0;
    if inland_m < 2000.0 {
        rocky = rockiness(point);
        inland_m += 7.0 * wobble(110.0) + rocky * (6.0 * wobble(37.0) + 3.0 * wobble(13.0));
    }
    if inland_m < 0.0 {
        let slope = 0.022.lerp(0.1, rocky) * (1.0 + 0.45 * wobble(70.0));
        let shelf_m = -70.0 * (1.0 - (slope * inland_m / 70.0).exp());
        return [shelf_m.lerp(-70.0, ease(400.0, 2000.0, -inland_m)), inland_m];
    }
    let beach_m = 2.5 * (1.0 - (-inland_m / 45.0).exp());
    let crags = 1.0 + 0.35 * wobble(90.0) + 0.2 * wobble(31.0) + 0.1 * wobble(11.0);
    let height_m = match measured_m {
        Some(measured_m) => {
            measured_m.max(0.0) * ease(0.0, 80.0, inland_m)
                + 2.0 * rocky * crags * ease(0.0, 12.0, inland_m)
        }
        None => {
            let cliff_m = 13.0 * rocky * crags * (1.0 - (-inland_m / 28.0).exp());
            let rise = 1.0 - (-(inland_m - 50.0 * (1.0 - rocky)).max(0.0) / 2600.0).exp();
            cliff_m * (1.0 - ease(1000.0, 2000.0, inland_m)) + rise * hills_m(wobble)
        }
    };
    [beach_m + height_m, inland_m]
}

/// Returns the height of ridges, each roughened in proportion to the height of those that it stands
/// on.
fn hills_m(wobble: impl Fn(f32) -> f32) -> f32 {
    let mut height = 0.0;
    let mut size_m = 5200.0;
    let mut share = 1.0f32;
    for _ in 0..7 {
        let ridge = (1.0 - 1.3 * wobble(size_m).hypot(0.06)).max(0.0);
        height += share * ridge * ridge;
        size_m /= 2.13;
        share *= 0.25 + 0.33 * ridge;
    }
    height * (270.0 + 170.0 * wobble(19_000.0))
}
