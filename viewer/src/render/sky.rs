//! The sky, with its clouds, sun, moon and stars.

use glam::{Vec2, Vec4};

use super::bindings::{fill, halves};
use super::gpu::{GpuBuffer, GpuContext};
use super::light::{ClearSky, Light};
use super::program::{BlendMode, DrawPass, ShaderProgram, layout_of};
use crate::scene::PlacedScene;

const CODE: &str = include_str!("sky.wgsl");
pub(super) const CLOUDS: ShaderProgram = ShaderProgram::covering("clouds", CODE, "cloud_fragment");
pub(super) const DOME: ShaderProgram = ShaderProgram::covering("dome", CODE, "dome_fragment");
pub(super) const SKY: ShaderProgram = ShaderProgram::covering("sky", CODE, "sky_fragment");
pub(super) const STARS: ShaderProgram = ShaderProgram {
    name: "stars",
    code: CODE,
    entries: ["star_vertex", "star_fragment"],
    buffers: &[layout_of::<Vec4>(
        wgpu::VertexStepMode::Instance,
        &wgpu::vertex_attr_array![0 => Float32x4],
    )],
    blend: BlendMode::Screen,
};

/// The clear sky is worked out again for each such step in the sine of the sun's elevation.
const SUN_STEP: f32 = 1.0 / 4096.0;

#[derive(Debug)]
pub(super) struct SkyRenderer {
    clear: Option<ClearSky>,
    stars: (GpuBuffer, u32),
}

impl SkyRenderer {
    pub(super) fn new(gpu: &GpuContext) -> Self {
        let star = |line: &str| {
            let mut numbers = line.split(' ').map_while(|word| word.parse::<f32>().ok());
            let [round, up] = [numbers.next()?, numbers.next()?]
                .map(|degrees| Vec2::from_angle(degrees.to_radians()));
            Some((round * up.x).extend(up.y).extend(numbers.next()?))
        };
        let stars: Vec<_> = include_str!("../../data/stars.txt").lines().filter_map(star).collect();
        Self { clear: None, stars: (GpuBuffer::vertices(gpu, &stars), stars.len() as u32) }
    }

    pub(super) fn update(
        &mut self,
        gpu: &GpuContext,
        placed: &PlacedScene<'_>,
        texture: &wgpu::Texture,
    ) -> Light {
        // Once twilight is over, the clear sky stays the same.
        let sine = (placed.sky.sun.unit().z.max(-0.35) as f32 / SUN_STEP).round() * SUN_STEP;
        self.clear.take_if(|clear| clear.sun_sine != sine);
        let clear = self.clear.get_or_insert_with(|| ClearSky::new(sine));
        let light = Light::new(&placed.sky, clear, &placed.scene.conditions, placed.view.forward);
        // Exposed first, because twilight is too dim for half floats.
        fill(
            &gpu.queue,
            texture,
            0,
            &halves(clear.table.iter().map(|colour| (colour * light.sky_scale).extend(0.0).into())),
        );
        light
    }

    pub(super) fn draw(&self, pass: &mut DrawPass<'_>, light: &Light) {
        pass.cover(&SKY);
        if light.darkness > 0.0 && !pass.pipelines.variant.is_submerged {
            pass.draw(&STARS, &[&self.stars.0], None, 0..6, 0..self.stars.1);
        }
    }
}
