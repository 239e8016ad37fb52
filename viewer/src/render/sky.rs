//! The sky, with its clouds, sun, moon and stars.

use glam::{Vec2, Vec4};

use super::bindings::{fill, halves};
use super::program::{Blend, Buffer, Gpu, Pass, Program, layout_of};
use crate::light::{ClearSky, Light};
use crate::scene::Stage;

const CODE: &str = include_str!("sky.wgsl");
pub const CLOUDS: Program = Program::covering("clouds", CODE, "cloud_fragment");
pub const DOME: Program = Program::covering("dome", CODE, "dome_fragment");
pub const SKY: Program = Program::covering("sky", CODE, "sky_fragment");
pub const STARS: Program = Program {
    name: "stars",
    code: CODE,
    entries: ["star_vertex", "star_fragment"],
    buffers: &[layout_of::<Vec4>(
        wgpu::VertexStepMode::Instance,
        &wgpu::vertex_attr_array![0 => Float32x4],
    )],
    blend: Blend::Screen,
};

/// The clear sky is worked out again for each such step in the sine of the sun's elevation.
const SUN_STEP: f32 = 1.0 / 4096.0;

#[derive(Debug)]
pub struct Sky {
    clear: Option<ClearSky>,
    stars: (Buffer, u32),
}

impl Sky {
    pub fn new(gpu: &Gpu) -> Self {
        let star = |line: &str| {
            let mut numbers = line.split(' ').map_while(|it| it.parse::<f32>().ok());
            let [round, up] =
                [numbers.next()?, numbers.next()?].map(|it| Vec2::from_angle(it.to_radians()));
            Some((round * up.x).extend(up.y).extend(numbers.next()?))
        };
        let stars: Vec<_> = include_str!("../../data/stars.txt").lines().filter_map(star).collect();
        Self { clear: None, stars: (Buffer::vertices(gpu, &stars), stars.len() as u32) }
    }

    pub fn update(&mut self, gpu: &Gpu, stage: &Stage<'_>, texture: &wgpu::Texture) -> Light {
        // Once twilight is over, it stays the same.
        let sine = (stage.sky.sun.unit().z.max(-0.35) as f32 / SUN_STEP).round() * SUN_STEP;
        self.clear.take_if(|it| it.sun_sine != sine);
        let clear = self.clear.get_or_insert_with(|| ClearSky::new(sine));
        let light = Light::new(&stage.sky, clear, &stage.scene.conditions, stage.view.forward);
        // Exposed first, because twilight is too dim for half floats.
        fill(
            &gpu.1,
            texture,
            0,
            &halves(clear.table.iter().map(|it| (it * light.sky_scale).extend(0.0).into())),
        );
        light
    }

    pub fn draw(&self, pass: &mut Pass<'_>, light: &Light) {
        pass.cover(&SKY);
        if light.darkness > 0.0 && !pass.workshop.variant.is_submerged {
            pass.draw(&STARS, &[&self.stars.0], None, 0..6, 0..self.stars.1);
        }
    }
}
