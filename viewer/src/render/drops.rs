//! Rain and spray. Each drop is worked out from its number and the time, so none is stored.

use super::program::{Blend, Pass, Program};
use crate::scene::Stage;

pub const RAIN: Program = Program {
    name: "rain",
    code: include_str!("drops.wgsl"),
    entries: ["rain_vertex", "rain_fragment"],
    buffers: &[],
    blend: Blend::Over,
};
pub const SPRAY: Program =
    Program { name: "spray", entries: ["spray_vertex", "spray_fragment"], ..RAIN };

/// Force 7, when the wind begins to blow the tops off.
const SPRAY_WIND_MPS: f64 = 14.0;

pub fn draw(pass: &mut Pass<'_>, stage: &Stage<'_>) {
    let (conditions, quality) = (&stage.scene.conditions, pass.workshop.medium.quality);
    if conditions.wind.speed.mps() > SPRAY_WIND_MPS {
        pass.draw(&SPRAY, &[], None, 0..6, 0..quality.pick(0, 2500, 5000));
    }
    let drops =
        quality.pick(3000.0, 9000.0, 14_000.0) * (conditions.rain_mm_h / 25.0).min(1.0).powf(0.6);
    pass.draw(&RAIN, &[], None, 0..6, 0..drops as u32);
}
