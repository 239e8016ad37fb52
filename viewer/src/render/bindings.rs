//! The two sets of bindings that every shader has. `shared/frame.wgsl` declares them.

use wgpu::{BindingResource, BindingType, TextureFormat, TextureViewDimension as Dimension};

use super::frame::Uniforms;
use super::gpu::bind_group;
use super::light::SKY_TABLE_SIDE;
use super::targets::RenderTarget;
use super::{lettering, patterns, ripples};
use crate::land;
use crate::models::{MOST_PICTURES, PICTURE_SIDE};

#[derive(Debug)]
pub(super) struct Bindings {
    pub layouts: [wgpu::BindGroupLayout; 2],
    /// The first set of bindings. The second is the render targets of a frame.
    pub shared: wgpu::BindGroup,
    pub uniforms: wgpu::Buffer,
    pub clear_sky: wgpu::Texture,
    pub ground: wgpu::Texture,
    /// The letters of sail numbers, and then the pictures on the user's own model.
    pub pictures: wgpu::Texture,
    samplers: [wgpu::Sampler; 3],
    views: [wgpu::TextureView; 6],
}

impl Bindings {
    pub(super) fn new(device: &wgpu::Device, queue: &wgpu::Queue) -> Self {
        let uniforms = device.create_buffer(&wgpu::BufferDescriptor {
            label: Some("frame"),
            size: size_of::<Uniforms>() as u64,
            usage: wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST,
            mapped_at_creation: false,
        });
        let texture = |label, format, size| texture(device, label, format, size);
        let bytes = TextureFormat::Rgba8Unorm;
        let floats = TextureFormat::Rgba16Float;
        let noise = texture("noise", bytes, [patterns::FLAT_SIDE, patterns::FLAT_SIDE, 1]);
        let billows = texture("billows", TextureFormat::R8Unorm, [patterns::SOLID_SIDE; 3]);
        let ripples = texture("ripples", bytes, [ripples::SIDE, ripples::SIDE, ripples::FRAMES]);
        let clear_sky = texture(
            "clear sky",
            floats,
            [SKY_TABLE_SIDE, 2 * SKY_TABLE_SIDE, 1].map(|side| side as u32),
        );
        let ground = texture(
            "ground",
            floats,
            [land::SIDE, land::SIDE, land::LEVELS].map(|side| side as u32),
        );
        let pictures =
            texture("pictures", bytes, [PICTURE_SIDE, PICTURE_SIDE, 1 + MOST_PICTURES as u32]);
        fill(queue, &noise, 0, &patterns::FLAT);
        fill(queue, &billows, 0, &patterns::SOLID);
        (0..)
            .zip(ripples::LOOP.iter())
            .for_each(|(layer, frame)| fill(queue, &ripples, layer, frame));
        fill(queue, &pictures, 0, &lettering::atlas());

        let smooth = |address_mode, compare| {
            device.create_sampler(&wgpu::SamplerDescriptor {
                address_mode_u: address_mode,
                address_mode_v: address_mode,
                address_mode_w: address_mode,
                mag_filter: wgpu::FilterMode::Linear,
                min_filter: wgpu::FilterMode::Linear,
                mipmap_filter: wgpu::MipmapFilterMode::Linear,
                compare,
                ..Default::default()
            })
        };
        let samplers = [
            smooth(wgpu::AddressMode::Repeat, None),
            smooth(wgpu::AddressMode::ClampToEdge, None),
            smooth(wgpu::AddressMode::ClampToEdge, Some(wgpu::CompareFunction::GreaterEqual)),
        ];
        let views = [&noise, &billows, &ripples, &clear_sky, &ground, &pictures]
            .map(|texture| texture.create_view(&Default::default()));

        let texture_type = |sample_type, view_dimension| BindingType::Texture {
            sample_type,
            view_dimension,
            multisampled: false,
        };
        let filtered = |dimension| {
            texture_type(wgpu::TextureSampleType::Float { filterable: true }, dimension)
        };
        let buffer = BindingType::Buffer {
            ty: wgpu::BufferBindingType::Uniform,
            has_dynamic_offset: false,
            min_binding_size: None,
        };
        let [filtering, comparing] =
            [wgpu::SamplerBindingType::Filtering, wgpu::SamplerBindingType::Comparison]
                .map(BindingType::Sampler);
        let dimensions = [
            Dimension::D2,
            Dimension::D3,
            Dimension::D2Array,
            Dimension::D2,
            Dimension::D2Array,
            Dimension::D2Array,
        ];
        let shared =
            [buffer, filtering, filtering, comparing].into_iter().chain(dimensions.map(filtered));
        let targets =
            RenderTarget::ALL[..RenderTarget::Picture as usize].iter().map(|target| match target {
                RenderTarget::Shadow => texture_type(wgpu::TextureSampleType::Depth, Dimension::D2),
                _ => filtered(Dimension::D2),
            });
        let layouts = [layout(device, shared), layout(device, targets)];
        let shared = shared_group(device, &layouts[0], &uniforms, &samplers, &views);
        Self { layouts, shared, uniforms, clear_sky, ground, pictures, samplers, views }
    }

    /// Returns the first set for a table. WebGL2 has room for no more textures, so the room takes
    /// the place of the clear sky, and the table's shore that of the ground.
    pub(super) fn table_group(
        &self,
        device: &wgpu::Device,
        room: &wgpu::Texture,
        shore: &wgpu::Texture,
    ) -> wgpu::BindGroup {
        let mut views = self.views.clone();
        [views[3], views[4]] =
            [room, shore].map(|texture| texture.create_view(&Default::default()));
        shared_group(device, &self.layouts[0], &self.uniforms, &self.samplers, &views)
    }
}

fn shared_group(
    device: &wgpu::Device,
    layout: &wgpu::BindGroupLayout,
    uniforms: &wgpu::Buffer,
    samplers: &[wgpu::Sampler],
    views: &[wgpu::TextureView],
) -> wgpu::BindGroup {
    let resources = [uniforms.as_entire_binding()]
        .into_iter()
        .chain(samplers.iter().map(BindingResource::Sampler));
    bind_group(device, layout, resources.chain(views.iter().map(BindingResource::TextureView)))
}

pub(super) fn texture(
    device: &wgpu::Device,
    label: &str,
    format: TextureFormat,
    [width, height, depth_or_array_layers]: [u32; 3],
) -> wgpu::Texture {
    let is_solid = format == TextureFormat::R8Unorm;
    device.create_texture(&wgpu::TextureDescriptor {
        label: Some(label),
        size: wgpu::Extent3d { width, height, depth_or_array_layers },
        mip_level_count: if format == TextureFormat::Rgba8Unorm { width.ilog2() + 1 } else { 1 },
        sample_count: 1,
        dimension: if is_solid { wgpu::TextureDimension::D3 } else { wgpu::TextureDimension::D2 },
        format,
        usage: wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST,
        view_formats: &[],
    })
}

fn layout(
    device: &wgpu::Device,
    types: impl Iterator<Item = BindingType>,
) -> wgpu::BindGroupLayout {
    let visibility = wgpu::ShaderStages::VERTEX_FRAGMENT;
    let slot = |(binding, ty)| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None };
    let entries: &Vec<_> = &(0..).zip(types).map(slot).collect();
    device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
        label: Some("frame"),
        entries,
    })
}

/// Writes one layer, or all of a solid. `bytes` holds each of its mipmaps in turn.
pub(super) fn fill(queue: &wgpu::Queue, texture: &wgpu::Texture, layer: u32, mut bytes: &[u8]) {
    let depth_or_array_layers = if texture.dimension() == wgpu::TextureDimension::D3 {
        texture.depth_or_array_layers()
    } else {
        1
    };
    for mip_level in 0..texture.mip_level_count() {
        let size = wgpu::Extent3d {
            width: texture.width() >> mip_level,
            height: texture.height() >> mip_level,
            depth_or_array_layers,
        };
        let row_bytes = size.width * texture.format().block_copy_size(None).unwrap_or(4);
        let layout = wgpu::TexelCopyBufferLayout {
            offset: 0,
            bytes_per_row: Some(row_bytes),
            rows_per_image: Some(size.height),
        };
        let place = wgpu::TexelCopyTextureInfo {
            mip_level,
            origin: wgpu::Origin3d { x: 0, y: 0, z: layer },
            ..texture.as_image_copy()
        };
        let level = bytes.split_off(..(row_bytes * size.height * depth_or_array_layers) as usize);
        queue.write_texture(place, level.unwrap_or_default(), layout, size);
    }
}

pub(super) fn halves(numbers: impl Iterator<Item = [f32; 4]>) -> Vec<u8> {
    numbers
        .flatten()
        .flat_map(|number| half::f16::from_f32(number.min(6e4)).to_le_bytes())
        .collect()
}
