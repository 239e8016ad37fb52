//! The land and the sea bed, and the clearings that keep boats out of it.

use std::ops::Range;
use std::sync::Arc;

use glam::Vec4;

use super::bindings::{fill, halves};
use super::clipmap::{self, Clipmap};
use super::gpu::{GpuBuffer, GpuContext};
use super::program::{BlendMode, DrawPass, ShaderProgram, layout_of};
use crate::land::{FINEST_SPACING_M, HeightGrid, LEVELS, REACH, SIDE};
use crate::scene::{PlacedScene, Quality};

const CODE: &str = include_str!("terrain.wgsl");
pub(super) const TERRAIN: ShaderProgram = ShaderProgram {
    name: "terrain",
    code: CODE,
    entries: ["vertex", "fragment"],
    buffers: clipmap::BUFFERS,
    blend: BlendMode::Opaque,
};
pub(super) const CLEARINGS: ShaderProgram = ShaderProgram {
    name: "clearings",
    code: CODE,
    entries: ["clearing_vertex", "clearing_fragment"],
    buffers: &[layout_of::<Vec4>(
        wgpu::VertexStepMode::Instance,
        &wgpu::vertex_attr_array![0 => Float32x4],
    )],
    blend: BlendMode::Greatest,
};

#[derive(Debug)]
pub(super) struct TerrainRenderer {
    clipmap: Clipmap,
    /// What each layer of the texture holds, coarsest first.
    loaded: [Option<Arc<HeightGrid>>; LEVELS],
    clearings: (GpuBuffer, Range<u32>),
}

impl TerrainRenderer {
    pub(super) fn new(gpu: &GpuContext, quality: Quality) -> Self {
        let clipmap = Clipmap::new(gpu, quality.pick(24, 48, 96));
        Self { clipmap, loaded: Default::default(), clearings: (GpuBuffer::empty(gpu), 0..0) }
    }

    pub(super) fn update(
        &mut self,
        gpu: &GpuContext,
        placed: &PlacedScene<'_>,
        texture: &wgpu::Texture,
    ) {
        let land = &placed.scene.land;
        for (index, (level, loaded)) in land.levels.iter().zip(&mut self.loaded).enumerate() {
            if loaded.replace(Arc::clone(level)).is_none_or(|before| !Arc::ptr_eq(&before, level)) {
                fill(&gpu.queue, texture, (LEVELS - 1 - index) as u32, &texels(level));
            }
        }
        // From above, the sea draws its own bed.
        let sight_m = (1.5 * placed.scene.conditions.visibility_m)
            .min(0.97 * REACH * FINEST_SPACING_M * f64::from(1 << (LEVELS - 1)));
        let (reach_m, deepest_m) = if placed.is_submerged {
            (150.0, -45.0)
        } else {
            (sight_m, -0.3 - 0.2 * placed.scene.conditions.wave_height_m() as f32)
        };
        let heights = |corner, side_m| {
            let peak_m = Some(land.peak_m(corner, side_m)).filter(|&peak_m| peak_m > deepest_m)?;
            // Its reflection may be in the picture when it is not.
            Some([deepest_m.min(-peak_m), peak_m.max(0.0)])
        };
        self.clipmap.update(gpu, placed, [FINEST_SPACING_M, reach_m], heights);

        let clearings: Vec<_> = placed
            .water
            .clearings
            .iter()
            .map(|clearing| clearing.middle.extend(clearing.radius_m).extend(0.0))
            .collect();
        self.clearings.1 = self.clearings.0.write(gpu, &clearings);
    }

    pub(super) fn draw_clearings(&self, pass: &mut DrawPass<'_>) {
        pass.draw(&CLEARINGS, &[&self.clearings.0], None, 0..6, self.clearings.1.clone());
    }

    pub(super) fn draw(&self, pass: &mut DrawPass<'_>) {
        self.clipmap.draw(pass, &TERRAIN);
    }
}

/// Returns each point's height, its distance inland, and the slope to the east and to the north.
fn texels(level: &HeightGrid) -> Vec<u8> {
    halves(level.points.iter().enumerate().map(|(at, point)| {
        let height_m = |index: usize| level.points.get(index).unwrap_or(point).x;
        let slope = |step| {
            (height_m(at + step) - height_m(at.wrapping_sub(step)))
                / (2.0 * level.grid.spacing_m as f32)
        };
        [point.x, point.y, slope(1), slope(SIDE)]
    }))
}
