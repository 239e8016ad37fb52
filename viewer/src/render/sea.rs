//! The sea's mesh: rings round the eye, each further apart than the last, out past the horizon.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3};

use super::mesh::{Mesh, grid_indices};
use super::pipeline::{Shader, Workshop, layout_of};

pub const SHADER: Shader = Shader { name: "sea", code: include_str!("sea.wgsl") };

/// The horizon from five kilometres up.
const REACH_M: f32 = 280_000.0;
/// Within this the rings are evenly spaced, and beyond that they spread ever faster.
const EVEN_M: f32 = 8.0;
const SPREADING_M: f32 = 2500.0;

#[derive(Debug)]
pub struct Sea {
    pipeline: wgpu::RenderPipeline,
    mesh: Mesh,
}

impl Sea {
    pub fn new(workshop: &Workshop<'_>, spokes: u32) -> Self {
        let angle = TAU / spokes as f32;
        let spacing =
            |radius: f32| angle * radius.max(EVEN_M) * (1.0 + radius / SPREADING_M).min(5.0);
        let radii = std::iter::successors(Some(0.0), |&r| (r < REACH_M).then(|| r + spacing(r)));
        // A vertex is its place and the distance to its neighbours. The last spoke repeats the first.
        let ring = |radius: f32| {
            let towards = move |spoke| Vec2::from_angle(angle * (spoke % spokes) as f32);
            (0..=spokes).map(move |spoke| (radius * towards(spoke)).extend(spacing(radius)))
        };
        let vertices: Vec<Vec3> = radii.flat_map(ring).collect();
        let rings = vertices.len() as u32 / (spokes + 1);
        let indices: Vec<_> = grid_indices(0, rings, spokes + 1).collect();

        let attributes = wgpu::vertex_attr_array![0 => Float32x2, 1 => Float32];
        let layout = layout_of::<Vec3>(wgpu::VertexStepMode::Vertex, &attributes);
        let mesh = Mesh::new(workshop.device, "sea", &vertices, &indices);
        Self { pipeline: workshop.pipeline(SHADER, &[layout]), mesh }
    }

    pub fn draw(&self, pass: &mut wgpu::RenderPass<'_>) {
        pass.set_pipeline(&self.pipeline);
        self.mesh.draw(pass, 1);
    }
}
