//! The graphics device, and the buffers of meshes on it.

use std::ops::Range;

/// A graphics device to draw with. Clones share it.
#[derive(Debug, Clone)]
pub(crate) struct GpuContext {
    pub adapter: wgpu::Adapter,
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
}

/// A buffer of vertices, instances or indices, which grows to fit.
#[derive(Debug)]
pub(super) struct GpuBuffer(pub(super) wgpu::Buffer);

impl GpuBuffer {
    pub(super) fn vertices(gpu: &GpuContext, items: &[impl bytemuck::Pod]) -> Self {
        Self::holding(gpu, wgpu::BufferUsages::VERTEX, bytemuck::cast_slice(items))
    }

    pub(super) fn indices(gpu: &GpuContext, indices: &[u32]) -> Self {
        Self::holding(gpu, wgpu::BufferUsages::INDEX, bytemuck::cast_slice(indices))
    }

    pub(super) fn empty(gpu: &GpuContext) -> Self {
        Self::vertices(gpu, &[0u32])
    }

    /// Replaces what the buffer holds, and returns the range of the items.
    pub(super) fn write(&mut self, gpu: &GpuContext, items: &[impl bytemuck::Pod]) -> Range<u32> {
        let bytes: &[u8] = bytemuck::cast_slice(items);
        if bytes.len() as u64 > self.0.size() {
            *self = Self::holding(gpu, self.0.usage(), bytes);
        } else {
            gpu.queue.write_buffer(&self.0, 0, bytes);
        }
        0..items.len() as u32
    }

    fn holding(
        GpuContext { device, queue, .. }: &GpuContext,
        usage: wgpu::BufferUsages,
        bytes: &[u8],
    ) -> Self {
        let size = bytes.len().max(4).next_power_of_two() as u64;
        let usage = usage | wgpu::BufferUsages::COPY_DST;
        let buffer = device.create_buffer(&wgpu::BufferDescriptor {
            label: Some("mesh"),
            size,
            usage,
            mapped_at_creation: false,
        });
        queue.write_buffer(&buffer, 0, bytes);
        Self(buffer)
    }
}

/// Binds resources in their order.
pub(super) fn bind_group<'a>(
    device: &wgpu::Device,
    layout: &wgpu::BindGroupLayout,
    resources: impl Iterator<Item = wgpu::BindingResource<'a>>,
) -> wgpu::BindGroup {
    let entry = |(binding, resource)| wgpu::BindGroupEntry { binding, resource };
    let entries: &Vec<_> = &(0..).zip(resources).map(entry).collect();
    device.create_bind_group(&wgpu::BindGroupDescriptor { label: Some("frame"), layout, entries })
}
