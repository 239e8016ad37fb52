//! The lines on a race's water. Each is a strip that rides the waves and keeps its width on the screen.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3};

use super::program::{Blend, Buffer, Gpu, Pass, Program, layout_of};
use crate::scene::{Ink, Marking, Stage};

pub const RIBBONS: Program = Program {
    name: "ribbons",
    code: include_str!("ribbons.wgsl"),
    entries: ["vertex", "fragment"],
    buffers: &[layout_of::<Piece>(
        wgpu::VertexStepMode::Instance,
        &wgpu::vertex_attr_array![0 => Float32x4, 1 => Float32x4, 2 => Unorm8x4, 3 => Float32],
    )],
    blend: Blend::Over,
};

const SIGHT_M: f32 = 15_000.0;
/// The shortest piece, and how much of its distance from the eye one may span and still follow the waves.
const FINEST: (f32, f32) = (1.2, 0.03);
/// A point, in a picture that is 720 points across its narrower field of view.
const POINT_ANGLE: f32 = 0.001_24;

#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Piece {
    /// Each is a place, how far along the line that is, and the opacity there.
    ends: [[f32; 4]; 2],
    /// Then 255 if it is dashed.
    colour: [u8; 4],
    half_angle: f32,
}

#[derive(Debug)]
pub struct Ribbons(Buffer, Range<u32>);

/// A place, how far along its line that is, and the opacity there.
type Knot = (Vec3, Vec2);

fn cut(stage: &Stage<'_>, ink: &Ink, (from, to): (Knot, Knot), pieces: &mut Vec<Piece>) {
    let (middle, length_m) =
        ((from.0.midpoint(to.0), from.1.midpoint(to.1)), from.0.distance(to.0));
    let range_m = middle.0.distance(stage.view.eye) - length_m / 2.0;
    if range_m > SIGHT_M
        || length_m < 0.01
        || !stage.view.sees(middle.0, Vec3::splat(length_m / 2.0 + 8.0))
    {
        return;
    }
    if length_m > FINEST.0.max(FINEST.1 * range_m) * 2.0 {
        return [(from, middle), (middle, to)]
            .into_iter()
            .for_each(|half| cut(stage, ink, half, pieces));
    }
    let [red, green, blue] = ink.colour;
    pieces.push(Piece {
        ends: [from, to].map(|(place, along)| [place.x, place.y, along.x, along.y]),
        colour: [red, green, blue, 255 * u8::from(ink.is_dashed)],
        half_angle: POINT_ANGLE * ink.width / 2.0,
    });
}

impl Ribbons {
    pub fn new(gpu: &Gpu) -> Self {
        Self(Buffer::empty(gpu), 0..0)
    }

    pub fn update(&mut self, gpu: &Gpu, stage: &Stage<'_>) {
        let mut pieces = Vec::new();
        for Marking { stroke, places } in &stage.scene.markings {
            let (ink, mut last) = (stroke.ink(), None::<Knot>);
            for (index, &place) in places.iter().enumerate() {
                let place = stage.frame.locate(place).as_vec3();
                let share = if ink.fades_in {
                    index as f32 / (places.len() - 1).max(1) as f32
                } else {
                    1.0
                };
                let along_m = last.map_or(0.0, |it| it.1.x + it.0.distance(place));
                let knot = (place, Vec2::new(along_m, ink.opacity * share));
                last.replace(knot)
                    .into_iter()
                    .for_each(|last| cut(stage, &ink, (last, knot), &mut pieces));
            }
        }
        self.1 = self.0.write(gpu, &pieces);
    }

    /// After the sea.
    pub fn draw(&self, pass: &mut Pass<'_>) {
        pass.draw(&RIBBONS, &[&self.0], None, 0..6, self.1.clone());
    }
}
