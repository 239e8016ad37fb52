//! What stands on the ground. Each point of a level may have one thing, somewhere near it.

use glam::{DVec2, Vec3};

use super::{HeightGrid, LandObject, heights};
use crate::noise::{ease, gradient, random};

/// Rocks lie along rocky shores, a few of them out in the water.
pub(super) fn rock(level: &HeightGrid, point: DVec2, inland_m: f32) -> Option<LandObject> {
    let nearness =
        Some(1.0 - ease(4.0, 26.0, inland_m.abs())).filter(|&nearness| nearness > 0.0)?;
    let likelihood = nearness * (0.005 + 0.75 * heights::rockiness(point));
    let size_m =
        |bulk: f32, long: f32| (0.8 + 3.0 * bulk.powi(3)) * Vec3::new(1.0 + 0.6 * long, 1.0, 0.85);
    prop(level, point, likelihood, size_m)
}

/// Trees stand in groves, behind the beach.
pub(super) fn tree(level: &HeightGrid, point: DVec2, inland_m: f32) -> Option<LandObject> {
    let shelter = Some(ease(28.0, 60.0, inland_m)).filter(|&shelter| shelter > 0.0)?;
    let grove = ease(-0.15, 0.35, gradient(point / 170.0, 1 << 20, 5));
    let size_m = |bulk: f32, tall: f32| (2.0 + 3.5 * bulk) * Vec3::new(1.0, 1.0, 0.7 + 0.4 * tall);
    Some(LandObject {
        is_tree: true,
        ..prop(level, point, shelter * (0.08 + 0.85 * grove), size_m)?
    })
}

fn prop(
    level: &HeightGrid,
    point: DVec2,
    likelihood: f32,
    size_m: fn(f32, f32) -> Vec3,
) -> Option<LandObject> {
    let cell = (point / level.grid.spacing_m).round().as_ivec2();
    let [luck, east, north, one, other, chance] =
        [0, 1, 2, 3, 4, 5].map(|seed| random(cell.extend(seed)));
    let point = point + level.grid.spacing_m * (DVec2::new(east.into(), north.into()) - 0.5);
    let height_m = level.ground(point).x;
    (luck < likelihood).then(|| LandObject {
        is_tree: false,
        point,
        height_m,
        size_m: size_m(one, other),
        chance,
    })
}
