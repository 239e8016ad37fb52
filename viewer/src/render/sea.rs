//! The surface of the sea.

use super::clipmap::{self, Clipmap};
use super::gpu::GpuContext;
use super::program::{BlendMode, DrawPass, ShaderProgram};
use crate::scene::{HORIZON_RADIUS_M, PlacedScene, Quality, WaterSurface};

pub(super) const SEA: ShaderProgram = ShaderProgram {
    name: "sea",
    code: include_str!("sea.wgsl"),
    entries: ["vertex", "fragment"],
    buffers: clipmap::BUFFERS,
    blend: BlendMode::Opaque,
};

#[derive(Debug)]
pub(super) struct SeaRenderer(pub Clipmap);

impl SeaRenderer {
    pub(super) fn new(gpu: &GpuContext, quality: Quality) -> Self {
        Self(Clipmap::new(gpu, quality.sea_cells()))
    }

    pub(super) fn update(&mut self, gpu: &GpuContext, placed: &PlacedScene<'_>) {
        let crest_m = 0.3 + 1.1 * placed.scene.conditions.wave_height_m() as f32;
        let horizon_m = (2.0 * HORIZON_RADIUS_M * (placed.view.eye.z.abs() + crest_m)).sqrt();
        let reach_m = if placed.is_submerged { 150.0 } else { 1.2 * horizon_m };
        let finest_m = 0.4 * placed.water.coarseness * WaterSurface::NEAREST_M;
        self.0.update(gpu, placed, [finest_m.into(), reach_m.into()], |_, _| {
            Some([-crest_m, crest_m])
        });
    }

    pub(super) fn draw(&self, pass: &mut DrawPass<'_>) {
        pass.pipelines.stats.sea_triangles = self.0.draw(pass, &SEA);
    }
}
