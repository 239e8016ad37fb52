//! One small tiling texture, drawn at start-up, behind ripples, clouds and foam.

use super::pipeline::{Shader, Workshop};
use super::target::COLOUR_FORMAT;

pub const SHADER: Shader = Shader { name: "noise", code: include_str!("noise.wgsl") };

const SIZE: u32 = 256;

pub fn draw(device: &wgpu::Device, queue: &wgpu::Queue) -> wgpu::TextureView {
    let texture = device.create_texture(&wgpu::TextureDescriptor {
        label: Some("noise"),
        size: wgpu::Extent3d { width: SIZE, height: SIZE, depth_or_array_layers: 1 },
        mip_level_count: SIZE.ilog2() + 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: COLOUR_FORMAT,
        usage: wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
    });
    let pipeline = Workshop::for_textures(device).pipeline(SHADER, &[]);
    let mut encoder = device.create_command_encoder(&Default::default());
    // The shader leaves out what is too fine for its target, so each level is drawn afresh.
    for base_mip_level in 0..texture.mip_level_count() {
        let level = wgpu::TextureViewDescriptor {
            base_mip_level,
            mip_level_count: Some(1),
            ..Default::default()
        };
        let view = &texture.create_view(&level);
        let ops = Default::default();
        let level =
            wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops };
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("noise"),
            color_attachments: &[Some(level)],
            ..Default::default()
        });
        pass.set_pipeline(&pipeline);
        pass.draw(0..3, 0..1);
    }
    queue.submit([encoder.finish()]);
    texture.create_view(&Default::default())
}
