//! A clipmap: square rings round the eye, each with cells twice the size of those inside it.
//!
//! Vertices are pinned to the land's projection, so nothing swims. Towards a ring's outer edge,
//! every other vertex slides onto its neighbour, so that it meets the next ring with no crack and
//! no pop.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use glam::{DVec2, IVec2, Vec2, Vec3};

use super::gpu::{GpuBuffer, GpuContext};
use super::program::{DrawPass, ShaderProgram, layout_of};
use crate::models::grid_indices;
use crate::scene::PlacedScene;

/// A ring is eight patches across, with a hole of four.
const PATCHES: i32 = 4;

pub(super) const BUFFERS: &[Option<wgpu::VertexBufferLayout<'static>>] = &[
    layout_of::<Vec2>(wgpu::VertexStepMode::Vertex, &wgpu::vertex_attr_array![0 => Float32x2]),
    layout_of::<ClipmapPatch>(
        wgpu::VertexStepMode::Instance,
        &wgpu::vertex_attr_array![1 => Float32x4, 2 => Float32x2],
    ),
];

#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct ClipmapPatch {
    /// The patch's corner on the land's projection, from the origin.
    corner: Vec2,
    cell_m: f32,
    /// How far the patch's ring reaches from the eye.
    reach_m: f32,
    /// This is 1 if the patch's first vertex is one of those that slide.
    parity: Vec2,
}

#[derive(Debug)]
pub(super) struct Clipmap {
    /// How many cells there are from the eye to the edge of a ring.
    cells: i32,
    vertices: GpuBuffer,
    indices: GpuBuffer,
    patches: GpuBuffer,
    shown: Range<u32>,
}

impl Clipmap {
    /// `cells` must be a multiple of 8.
    pub(super) fn new(gpu: &GpuContext, cells: u32) -> Self {
        let side = cells / PATCHES as u32 + 1;
        let vertices: Vec<_> = (0..side * side)
            .map(|index| Vec2::new((index % side) as f32, (index / side) as f32))
            .collect();
        let indices: Vec<_> = grid_indices(0, side, side).collect();
        let vertices = GpuBuffer::vertices(gpu, &vertices);
        let indices = GpuBuffer::indices(gpu, &indices);
        Self { cells: cells as i32, vertices, indices, patches: GpuBuffer::empty(gpu), shown: 0..0 }
    }

    /// Lays rings from cells of `finest_m` out to `reach_m`. `heights` gives the span of a square
    /// of the land, by its corner and its side, or `None` if there is nothing to draw in it.
    pub(super) fn update(
        &mut self,
        gpu: &GpuContext,
        placed: &PlacedScene<'_>,
        [finest_m, reach_m]: [f64; 2],
        heights: impl Fn(DVec2, f64) -> Option<[f32; 2]>,
    ) {
        let water = &placed.water;
        let mut patches = Vec::new();
        let eye = water.origin + water.eye.truncate().as_dvec2() * water.scale;
        let cells = f64::from(self.cells);
        let patch_cells = self.cells / PATCHES;
        // From high up, the finest rings would have slid away to nothing.
        let first = (f64::from(water.eye.z.abs()) / (cells * finest_m)).log2().ceil().max(0.0);
        for ring in 0.. {
            let cell_m = finest_m * (first + f64::from(ring)).exp2();
            let middle = (eye / cell_m).floor();
            for index in 0..4 * PATCHES * PATCHES {
                let at = IVec2::new(index % (2 * PATCHES), index / (2 * PATCHES)) - PATCHES;
                let first_vertex = middle + (at * patch_cells).as_dvec2();
                let corner = first_vertex * cell_m;
                let side_m = f64::from(patch_cells) * cell_m;
                let is_in_hole = ring > 0 && (2 * at + 1).abs().max_element() < PATCHES;
                let Some([low_m, high_m]) =
                    (!is_in_hole).then(|| heights(corner, side_m)).flatten()
                else {
                    continue;
                };
                let place = water.place_of(corner + side_m / 2.0);
                // Waves carry the water sideways about as far as they lift it.
                let half_m = (side_m / 2.0 + cell_m) as f32 / water.scale.min_element() as f32
                    + (high_m - low_m).min(30.0);
                let half_size =
                    Vec3::new(half_m, half_m, (high_m - low_m) / 2.0 + 2.0 * water.fall_m(place));
                if placed.view.sees(place.extend((low_m + high_m) / 2.0), half_size) {
                    let corner = (corner - water.origin).as_vec2();
                    let parity = first_vertex.rem_euclid(DVec2::splat(2.0)).as_vec2();
                    patches.push(ClipmapPatch {
                        corner,
                        cell_m: cell_m as f32,
                        reach_m: (cells * cell_m) as f32,
                        parity,
                    });
                }
            }
            if (cells - 2.0) * cell_m > reach_m {
                break;
            }
        }
        self.shown = self.patches.write(gpu, &patches);
    }

    /// Draws the rings, and returns how many triangles they had.
    pub(super) fn draw(&self, pass: &mut DrawPass<'_>, program: &ShaderProgram) -> u32 {
        let corners = 6 * (self.cells / PATCHES).pow(2) as u32;
        pass.draw(
            program,
            &[&self.vertices, &self.patches],
            Some(&self.indices),
            0..corners,
            self.shown.clone(),
        );
        corners / 3 * self.shown.end
    }
}
