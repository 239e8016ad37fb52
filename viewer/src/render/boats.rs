//! Every boat in one instanced draw.

use bytemuck::{Pod, Zeroable};
use glam::{Mat4, Vec4};

use super::mesh::Mesh;
use super::pipeline::{Shader, Workshop, layout_of};
use super::sloop::{Sloop, Vertex};
use crate::scene::{Floating, Stage};

pub const SHADER: Shader = Shader { name: "boats", code: include_str!("boats.wgsl") };

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Instance {
    /// The top three rows.
    world_from_boat: [Vec4; 3],
    paint: [u8; 4],
    boom: f32,
    belly: f32,
    /// 1 with sails set, and 0 with none.
    hoist: f32,
}

impl From<&Floating<'_>> for Instance {
    fn from(floating: &Floating<'_>) -> Self {
        let (matrix, [red, green, blue]) =
            (Mat4::from(floating.world_from_boat), floating.boat.paint());
        Self {
            world_from_boat: [0, 1, 2].map(|row| matrix.row(row)),
            paint: [red, green, blue, 255],
            boom: floating.boom,
            belly: floating.belly,
            hoist: if floating.boat.is_under_sail() { 1.0 } else { 0.0 },
        }
    }
}

#[derive(Debug)]
pub struct Boats {
    pipeline: wgpu::RenderPipeline,
    mesh: Mesh,
    instances: wgpu::Buffer,
    count: u32,
}

impl Boats {
    pub fn new(workshop: &Workshop<'_>) -> Self {
        let vertex =
            wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3, 2 => Float32x2, 3 => Uint32];
        let instance = wgpu::vertex_attr_array![
            4 => Float32x4, 5 => Float32x4, 6 => Float32x4, 7 => Unorm8x4, 8 => Float32x3
        ];
        let layouts = [
            layout_of::<Vertex>(wgpu::VertexStepMode::Vertex, &vertex),
            layout_of::<Instance>(wgpu::VertexStepMode::Instance, &instance),
        ];
        let sloop = Sloop::build();
        Self {
            pipeline: workshop.pipeline(SHADER, &layouts),
            mesh: Mesh::new(workshop.device, "sloop", &sloop.vertices, &sloop.indices),
            instances: instance_buffer(workshop.device, 1),
            count: 0,
        }
    }

    pub fn update(&mut self, device: &wgpu::Device, queue: &wgpu::Queue, stage: &Stage<'_>) {
        let instances: Vec<Instance> = stage.boats.iter().map(Instance::from).collect();
        if size_of_val(&instances[..]) as u64 > self.instances.size() {
            self.instances = instance_buffer(device, instances.len().next_power_of_two());
        }
        queue.write_buffer(&self.instances, 0, bytemuck::cast_slice(&instances));
        self.count = instances.len() as u32;
    }

    pub fn draw(&self, pass: &mut wgpu::RenderPass<'_>) {
        pass.set_pipeline(&self.pipeline);
        pass.set_vertex_buffer(1, self.instances.slice(..));
        self.mesh.draw(pass, self.count);
    }
}

fn instance_buffer(device: &wgpu::Device, boats: usize) -> wgpu::Buffer {
    device.create_buffer(&wgpu::BufferDescriptor {
        label: Some("boats"),
        size: (boats * size_of::<Instance>()) as u64,
        usage: wgpu::BufferUsages::VERTEX | wgpu::BufferUsages::COPY_DST,
        mapped_at_creation: false,
    })
}
