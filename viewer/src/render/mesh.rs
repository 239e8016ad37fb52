use wgpu::util::{BufferInitDescriptor, DeviceExt};

/// Triangles on the GPU.
#[derive(Debug)]
pub struct Mesh {
    vertices: wgpu::Buffer,
    indices: wgpu::Buffer,
    count: u32,
}

impl Mesh {
    pub fn new(
        device: &wgpu::Device,
        label: &str,
        vertices: &[impl bytemuck::Pod],
        indices: &[u32],
    ) -> Self {
        let buffer = |contents, usage| {
            device.create_buffer_init(&BufferInitDescriptor { label: Some(label), contents, usage })
        };
        Self {
            vertices: buffer(bytemuck::cast_slice(vertices), wgpu::BufferUsages::VERTEX),
            indices: buffer(bytemuck::cast_slice(indices), wgpu::BufferUsages::INDEX),
            count: indices.len() as u32,
        }
    }

    pub fn draw(&self, pass: &mut wgpu::RenderPass<'_>, instances: u32) {
        pass.set_vertex_buffer(0, self.vertices.slice(..));
        pass.set_index_buffer(self.indices.slice(..), wgpu::IndexFormat::Uint32);
        pass.draw_indexed(0..self.count, 0, 0..instances);
    }
}

/// The triangles of a grid of vertices, which are laid out row by row from `first`.
pub fn grid_indices(first: u32, rows: u32, columns: u32) -> impl Iterator<Item = u32> {
    let corners =
        (0..rows - 1).flat_map(move |row| (0..columns - 1).map(move |c| row * columns + c));
    corners.flat_map(move |corner| {
        [0, 1, columns, 1, columns + 1, columns].map(|offset| first + corner + offset)
    })
}
