//! The land and the sea bed, and the clearings that keep boats out of it.

use std::ops::Range;
use std::sync::Arc;

use glam::Vec4;

use super::bindings::{fill, halves};
use super::lattice::{self, Lattice};
use super::program::{Blend, Buffer, Gpu, Pass, Program, layout_of};
use crate::Quality;
use crate::land::{FINEST_SPACING_M, LEVELS, Level, REACH, SIDE};
use crate::scene::Stage;

const CODE: &str = include_str!("terrain.wgsl");
pub const TERRAIN: Program = Program {
    name: "terrain",
    code: CODE,
    entries: ["vertex", "fragment"],
    buffers: lattice::BUFFERS,
    blend: Blend::Opaque,
};
pub const CLEARINGS: Program = Program {
    name: "clearings",
    code: CODE,
    entries: ["clearing_vertex", "clearing_fragment"],
    buffers: &[layout_of::<Vec4>(
        wgpu::VertexStepMode::Instance,
        &wgpu::vertex_attr_array![0 => Float32x4],
    )],
    blend: Blend::Greatest,
};

#[derive(Debug)]
pub struct Terrain {
    lattice: Lattice,
    /// What each layer of the texture holds, coarsest first.
    loaded: [Option<Arc<Level>>; LEVELS],
    clearings: (Buffer, Range<u32>),
}

impl Terrain {
    pub fn new(gpu: &Gpu, quality: Quality) -> Self {
        let lattice = Lattice::new(gpu, quality.pick(24, 48, 96));
        Self { lattice, loaded: Default::default(), clearings: (Buffer::empty(gpu), 0..0) }
    }

    pub fn update(&mut self, gpu: &Gpu, stage: &Stage<'_>, texture: &wgpu::Texture) {
        let land = &stage.scene.land;
        for (index, (level, loaded)) in land.levels.iter().zip(&mut self.loaded).enumerate() {
            if loaded.replace(Arc::clone(level)).is_none_or(|it| !Arc::ptr_eq(&it, level)) {
                fill(&gpu.1, texture, (LEVELS - 1 - index) as u32, &texels(level));
            }
        }
        // From above, the sea draws its own bed.
        let sight_m = (1.5 * stage.scene.conditions.visibility_m)
            .min(0.97 * REACH * FINEST_SPACING_M * f64::from(1 << (LEVELS - 1)));
        let (reach_m, deepest_m) = if stage.is_submerged {
            (150.0, -45.0)
        } else {
            (sight_m, -0.3 - 0.2 * stage.scene.conditions.wave_height_m() as f32)
        };
        let heights = |corner, side_m| {
            let peak_m = Some(land.peak_m(corner, side_m)).filter(|&it| it > deepest_m)?;
            // Its reflection may be in the picture when it is not.
            Some([deepest_m.min(-peak_m), peak_m.max(0.0)])
        };
        self.lattice.update(gpu, stage, [FINEST_SPACING_M, reach_m], heights);

        let clearings: Vec<_> = stage
            .water
            .clearings
            .iter()
            .map(|it| it.middle.extend(it.radius_m).extend(0.0))
            .collect();
        self.clearings.1 = self.clearings.0.write(gpu, &clearings);
    }

    pub fn draw_clearings(&self, pass: &mut Pass<'_>) {
        pass.draw(&CLEARINGS, &[&self.clearings.0], None, 0..6, self.clearings.1.clone());
    }

    pub fn draw(&self, pass: &mut Pass<'_>) {
        self.lattice.draw(pass, &TERRAIN);
    }
}

/// Height, distance inland, and the slope to the east and to the north.
fn texels(level: &Level) -> Vec<u8> {
    halves(level.points.iter().enumerate().map(|(at, point)| {
        let height_m = |index: usize| level.points.get(index).unwrap_or(point).x;
        let slope = |step| {
            (height_m(at + step) - height_m(at.wrapping_sub(step)))
                / (2.0 * level.grid.spacing_m as f32)
        };
        [point.x, point.y, slope(1), slope(SIDE)]
    }))
}
