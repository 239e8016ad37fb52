//! Rain and spray. Each drop is worked out from its number and the time, so none is stored.

use super::program::{BlendMode, DrawPass, ShaderProgram};
use crate::scene::PlacedScene;

pub(super) const RAIN: ShaderProgram = ShaderProgram {
    name: "rain",
    code: include_str!("drops.wgsl"),
    entries: ["rain_vertex", "rain_fragment"],
    buffers: &[],
    blend: BlendMode::Over,
};
pub(super) const SPRAY: ShaderProgram =
    ShaderProgram { name: "spray", entries: ["spray_vertex", "spray_fragment"], ..RAIN };

/// Spray begins at force 7, when the wind blows the tops off the waves.
const SPRAY_WIND_MPS: f64 = 14.0;

pub(super) fn draw(pass: &mut DrawPass<'_>, placed: &PlacedScene<'_>) {
    let conditions = &placed.scene.conditions;
    let quality = pass.pipelines.settings.quality;
    if conditions.wind.speed.mps() > SPRAY_WIND_MPS {
        pass.draw(&SPRAY, &[], None, 0..6, 0..quality.pick(0, 2500, 5000));
    }
    let drops =
        quality.pick(3000.0, 9000.0, 14_000.0) * (conditions.rain_mm_h / 25.0).min(1.0).powf(0.6);
    pass.draw(&RAIN, &[], None, 0..6, 0..drops as u32);
}
