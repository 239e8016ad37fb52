//! Wakes and the rings round buoys, drawn from above into a texture that the sea then reads.

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3};

use super::frame::wake_focus_m;
use super::gpu::{GpuBuffer, GpuContext};
use super::program::{BlendMode, DrawPass, ShaderProgram, layout_of};
use crate::models::grid_indices;
use crate::scene::{PlacedScene, wake};

pub(super) const WAKES: ShaderProgram = ShaderProgram {
    name: "wakes",
    code: include_str!("wakes.wgsl"),
    entries: ["vertex", "fragment"],
    buffers: &[layout_of::<WakeVertex>(
        wgpu::VertexStepMode::Vertex,
        &wgpu::vertex_attr_array![0 => Float32x4, 1 => Float32x3, 2 => Float32x3],
    )],
    blend: BlendMode::Add,
};

const MOST_WAKES: usize = 64;
const MOST_RINGS: usize = 24;
/// How far from the origin the texture has room for a wake, in multiples of its focus.
const REACH: f32 = 14.0;
/// The tangent of Kelvin's angle, and a little more for the waves at its edge.
const SPREAD: f32 = 0.42;
/// A ribbon has this many vertices across it, because straight lines are bent on the texture.
const ACROSS: u32 = 7;
const RING_M: f32 = 4.5;

#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct WakeVertex {
    place: Vec2,
    /// Metres astern of the bow, and to port of the track.
    along: Vec2,
    /// Age in seconds, speed, and how far across the ribbon from -1 to 1.
    state: Vec3,
    /// Length, beam and split, as in `BoatDimensions`. A buoy has no length.
    hull: Vec3,
}

#[derive(Debug)]
pub(super) struct WakeRenderer {
    vertices: GpuBuffer,
    indices: GpuBuffer,
    corners: std::ops::Range<u32>,
}

impl WakeRenderer {
    pub(super) fn new(gpu: &GpuContext) -> Self {
        Self {
            vertices: GpuBuffer::empty(gpu),
            indices: GpuBuffer::indices(gpu, &[0]),
            corners: 0..0,
        }
    }

    pub(super) fn update(&mut self, gpu: &GpuContext, placed: &PlacedScene<'_>) {
        let mut vertices = Vec::new();
        let mut indices = Vec::new();
        let mut ribbon = |rows: usize, vertex: &dyn Fn(usize, f32) -> WakeVertex| {
            indices.extend(grid_indices(vertices.len() as u32, rows as u32, ACROSS));
            let sides = (0..ACROSS).map(|index| 2.0 * index as f32 / (ACROSS - 1) as f32 - 1.0);
            vertices
                .extend((0..rows).flat_map(|row| sides.clone().map(move |side| vertex(row, side))));
        };
        let reach_m = REACH * wake_focus_m(placed);
        for floating in placed
            .boats
            .iter()
            .filter(|floating| floating.position().length() < reach_m)
            .take(MOST_WAKES)
        {
            let wake_points = wake::wake_points(floating, &placed.frame, placed.scene.time);
            let hull = Vec3::new(
                floating.dimensions.length_m,
                floating.dimensions.beam_m,
                floating.dimensions.split_m,
            );
            // On the inside of a turn it is pinched, gradually, so that it does not fold over
            // itself.
            let limits: Vec<_> = wake_points
                .iter()
                .map(|wake_point| (wake_point.astern_m, wake_point.curvature))
                .filter(|&(_, curvature)| curvature.abs() > 0.01)
                .collect();
            let room_m = |astern_m: f32, side: f32| {
                let tight = limits.iter().filter(|(_, curvature)| curvature * side > 0.0);
                tight
                    .map(|(at_m, curvature)| 0.9 / curvature.abs() + (at_m - astern_m).abs())
                    .fold(f32::MAX, f32::min)
            };
            ribbon(wake_points.len(), &|row, side| {
                let wake_point = &wake_points[row];
                let hulls_m = hull.z + hull.y / 2.0 + 1.5;
                let to_port_m = side
                    * (hulls_m
                        + (SPREAD * wake_point.astern_m.max(0.0))
                            .min(room_m(wake_point.astern_m, side)));
                let place = wake_point.place + to_port_m * wake_point.ahead.perp();
                let along = Vec2::new(wake_point.astern_m, to_port_m);
                // The last row fades it out, however short the trail.
                let age_s = if row + 1 == wake_points.len() {
                    wake_point.age_s.max(abeam_nav::trail::TRAIL_S as f32)
                } else {
                    wake_point.age_s
                };
                WakeVertex {
                    place,
                    along,
                    state: Vec3::new(age_s, wake_point.speed_mps, side),
                    hull,
                }
            });
        }
        let buoys = placed.buoys.iter().map(|(_, transform)| transform.translation.truncate());
        for middle in buoys.filter(|middle| middle.length() < 0.2 * reach_m).take(MOST_RINGS) {
            ribbon(2, &|row, side| {
                let along = RING_M * Vec2::new(2.0 * row as f32 - 1.0, side);
                WakeVertex { place: middle + along, along, state: Vec3::ZERO, hull: Vec3::ZERO }
            });
        }
        self.vertices.write(gpu, &vertices);
        self.corners = self.indices.write(gpu, &indices);
    }

    pub(super) fn draw(&self, pass: &mut DrawPass<'_>) {
        pass.draw(&WAKES, &[&self.vertices], Some(&self.indices), self.corners.clone(), 0..1);
    }
}
