//! Wakes and the rings round buoys, drawn from above into a sheet that the sea then reads.

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3};

use super::frame::wake_focus_m;
use super::program::{Blend, Buffer, Gpu, Pass, Program, layout_of};
use crate::models::grid_indices;
use crate::scene::{Stage, wake};

pub const WAKES: Program = Program {
    name: "wakes",
    code: include_str!("wakes.wgsl"),
    entries: ["vertex", "fragment"],
    buffers: &[layout_of::<Vertex>(
        wgpu::VertexStepMode::Vertex,
        &wgpu::vertex_attr_array![0 => Float32x4, 1 => Float32x3, 2 => Float32x3],
    )],
    blend: Blend::Add,
};

const MOST_WAKES: usize = 64;
const MOST_RINGS: usize = 24;
/// How far from the origin the sheet has room for a wake, in multiples of its focus.
const REACH: f32 = 14.0;
/// The tangent of Kelvin's angle, and a little more for the waves at its edge.
const SPREAD: f32 = 0.42;
/// A ribbon has so many vertices across it, because straight lines are bent on the sheet.
const ACROSS: u32 = 7;
const RING_M: f32 = 4.5;

#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Vertex {
    place: Vec2,
    /// Metres astern of the bow, and to port of the track.
    along: Vec2,
    /// Age in seconds, speed, and how far across the ribbon from -1 to 1.
    state: Vec3,
    /// Length, beam and split, as in `Particulars`. A buoy has no length.
    hull: Vec3,
}

#[derive(Debug)]
pub struct Wakes {
    vertices: Buffer,
    indices: Buffer,
    corners: std::ops::Range<u32>,
}

impl Wakes {
    pub fn new(gpu: &Gpu) -> Self {
        Self { vertices: Buffer::empty(gpu), indices: Buffer::indices(gpu, &[0]), corners: 0..0 }
    }

    pub fn update(&mut self, gpu: &Gpu, stage: &Stage<'_>) {
        let (mut vertices, mut indices) = (Vec::new(), Vec::new());
        let mut ribbon = |rows: usize, vertex: &dyn Fn(usize, f32) -> Vertex| {
            indices.extend(grid_indices(vertices.len() as u32, rows as u32, ACROSS));
            let sides = (0..ACROSS).map(|it| 2.0 * it as f32 / (ACROSS - 1) as f32 - 1.0);
            vertices
                .extend((0..rows).flat_map(|row| sides.clone().map(move |side| vertex(row, side))));
        };
        let reach_m = REACH * wake_focus_m(stage);
        for floating in
            stage.boats.iter().filter(|it| it.position().length() < reach_m).take(MOST_WAKES)
        {
            let stations = wake::stations(floating, &stage.frame, stage.scene.time);
            let hull = Vec3::new(
                floating.particulars.length_m,
                floating.particulars.beam_m,
                floating.particulars.split_m,
            );
            // On the inside of a turn it is pinched, gradually, so that it does not fold over itself.
            let limits: Vec<_> = stations
                .iter()
                .map(|it| (it.astern_m, it.curvature))
                .filter(|it| it.1.abs() > 0.01)
                .collect();
            let room_m = |astern_m: f32, side: f32| {
                let tight = limits.iter().filter(|(_, curvature)| curvature * side > 0.0);
                tight
                    .map(|(at_m, curvature)| 0.9 / curvature.abs() + (at_m - astern_m).abs())
                    .fold(f32::MAX, f32::min)
            };
            ribbon(stations.len(), &|row, side| {
                let it = &stations[row];
                let hulls_m = hull.z + hull.y / 2.0 + 1.5;
                let to_port_m = side
                    * (hulls_m + (SPREAD * it.astern_m.max(0.0)).min(room_m(it.astern_m, side)));
                let (place, along) =
                    (it.place + to_port_m * it.ahead.perp(), Vec2::new(it.astern_m, to_port_m));
                // The last row fades it out, however short the trail.
                let age_s = if row + 1 == stations.len() {
                    it.age_s.max(abeam_nav::trail::TRAIL_S as f32)
                } else {
                    it.age_s
                };
                Vertex { place, along, state: Vec3::new(age_s, it.speed_mps, side), hull }
            });
        }
        let buoys = stage.buoys.iter().map(|(_, it)| it.translation.truncate());
        for middle in buoys.filter(|it| it.length() < 0.2 * reach_m).take(MOST_RINGS) {
            ribbon(2, &|row, side| {
                let along = RING_M * Vec2::new(2.0 * row as f32 - 1.0, side);
                Vertex { place: middle + along, along, state: Vec3::ZERO, hull: Vec3::ZERO }
            });
        }
        self.vertices.write(gpu, &vertices);
        self.corners = self.indices.write(gpu, &indices);
    }

    pub fn draw(&self, pass: &mut Pass<'_>) {
        pass.draw(&WAKES, &[&self.vertices], Some(&self.indices), self.corners.clone(), 0..1);
    }
}
