//! What changes with each frame, as every shader sees it. `frame.wgsl` declares the same layout.

use std::array::from_fn;

use abeam_nav::sea::{Sea, WAVE_COUNT};
use bytemuck::{Pod, Zeroable};
use glam::{DVec2, Mat4, Vec2, Vec4};

use super::light::Light;
use crate::scene::{HORIZON_RADIUS_M, Stage};

/// How many of the nearest boats stir the water.
const WASHES: usize = 8;
/// For each layer of the noise texture, its tile's size and its drift as a share of the wind.
/// They are fine ripples, coarse ripples, gusts and clouds. No size is a multiple of another.
const LAYERS: [(f64, f64); 4] = [(5.3, 0.07), (17.9, 0.13), (310.0, 0.5), (9000.0, 1.6)];

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Uniforms {
    clip_from_world: Mat4,
    eye_and_curvature: Vec4,
    forward_and_chop: Vec4,
    right_and_wind: Vec4,
    up_and_haze: Vec4,
    towards_sun_and_cloud: Vec4,
    zenith: Vec4,
    horizon: Vec4,
    glow: Vec4,
    sunlight: Vec4,
    layers: [Vec4; LAYERS.len()],
    washes: [Vec4; WASHES],
    wash_speeds: [Vec4; WASHES],
    waves: [Vec4; WAVE_COUNT],
}

impl Uniforms {
    fn of(stage: &Stage<'_>) -> Self {
        let Stage { scene, view, origin_m, towards_sun, .. } = *stage;
        let (wind, cloud) = (scene.conditions.wind, scene.conditions.cloud_cover as f32);
        // Koschmieder's law, with the 5% contrast by which visibility is reported.
        let haze_per_m = (2.996 / scene.conditions.visibility_m) as f32;
        let gloom = ((cloud - 0.55) / 0.45).max(haze_per_m * 300.0 - 0.1).clamp(0.0, 1.0);
        let light = Light::new(towards_sun.z.asin().to_degrees(), gloom);

        let layer = |(tile_m, drift): (f64, f64)| {
            let offset = (origin_m - drift * wind.velocity() * scene.time.unix_s()) / tile_m;
            offset.rem_euclid(DVec2::ONE).extend(tile_m.recip()).extend(0.0).as_vec4()
        };
        let wash = |index: usize| match stage.boats.get(index) {
            Some(it) => {
                (it.position(), it.boat.pose.heading.unit().as_vec2(), it.boat.pose.velocity)
            }
            None => (Vec2::splat(1e9), Vec2::X, DVec2::ZERO),
        };
        let washes: [_; WASHES] = from_fn(wash);
        Self {
            clip_from_world: view.clip_from_world(),
            eye_and_curvature: view.eye.extend((0.5 / HORIZON_RADIUS_M) as f32),
            forward_and_chop: view.forward.extend(Sea::CHOP as f32),
            right_and_wind: (view.right * view.half.x).extend(wind.speed.mps() as f32),
            up_and_haze: (view.up * view.half.y).extend(haze_per_m),
            towards_sun_and_cloud: towards_sun.extend(cloud),
            zenith: light.zenith.extend(0.0),
            horizon: light.horizon.extend(0.0),
            glow: light.glow.extend(0.0),
            sunlight: light.sun.extend(0.0),
            layers: LAYERS.map(layer),
            washes: washes.map(|(at, ahead, _)| Vec4::new(at.x, at.y, ahead.x, ahead.y)),
            wash_speeds: washes.map(|(_, _, velocity)| Vec4::splat(velocity.length() as f32)),
            waves: stage.sea.waves().map(|wave| {
                let phase = wave.phase(origin_m, scene.time);
                wave.wavevector.extend(wave.amplitude_m).extend(phase).as_vec4()
            }),
        }
    }
}

#[derive(Debug)]
pub struct Frame {
    pub layout: wgpu::BindGroupLayout,
    pub bindings: wgpu::BindGroup,
    uniforms: wgpu::Buffer,
}

impl Frame {
    pub fn new(device: &wgpu::Device, noise: &wgpu::TextureView, anisotropy_clamp: u16) -> Self {
        let label = Some("frame");
        let uniforms = device.create_buffer(&wgpu::BufferDescriptor {
            label,
            size: size_of::<Uniforms>() as u64,
            usage: wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST,
            mapped_at_creation: false,
        });
        let tiling = device.create_sampler(&wgpu::SamplerDescriptor {
            label: Some("tiling"),
            address_mode_u: wgpu::AddressMode::Repeat,
            address_mode_v: wgpu::AddressMode::Repeat,
            mag_filter: wgpu::FilterMode::Linear,
            min_filter: wgpu::FilterMode::Linear,
            mipmap_filter: wgpu::MipmapFilterMode::Linear,
            anisotropy_clamp,
            ..Default::default()
        });
        let types = [
            wgpu::BindingType::Buffer {
                ty: wgpu::BufferBindingType::Uniform,
                has_dynamic_offset: false,
                min_binding_size: wgpu::BufferSize::new(uniforms.size()),
            },
            wgpu::BindingType::Texture {
                sample_type: wgpu::TextureSampleType::Float { filterable: true },
                view_dimension: wgpu::TextureViewDimension::D2,
                multisampled: false,
            },
            wgpu::BindingType::Sampler(wgpu::SamplerBindingType::Filtering),
        ];
        let resources = [
            uniforms.as_entire_binding(),
            wgpu::BindingResource::TextureView(noise),
            wgpu::BindingResource::Sampler(&tiling),
        ];
        let visibility = wgpu::ShaderStages::VERTEX_FRAGMENT;
        let slot =
            |(binding, ty)| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None };
        let entries: &Vec<_> = &(0..).zip(types).map(slot).collect();
        let layout =
            device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label, entries });
        let entry = |(binding, resource)| wgpu::BindGroupEntry { binding, resource };
        let entries: &Vec<_> = &(0..).zip(resources).map(entry).collect();
        let bindings = device.create_bind_group(&wgpu::BindGroupDescriptor {
            label,
            layout: &layout,
            entries,
        });
        Self { layout, bindings, uniforms }
    }

    pub fn update(&self, queue: &wgpu::Queue, stage: &Stage<'_>) {
        queue.write_buffer(&self.uniforms, 0, bytemuck::bytes_of(&Uniforms::of(stage)));
    }
}
