//! The lines on a race's water. Each is a strip that rides the waves and keeps its width on the
//! screen.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3};

use super::gpu::{GpuBuffer, GpuContext};
use super::program::{BlendMode, DrawPass, ShaderProgram, layout_of};
use crate::scene::{CourseLine, LineStyle, PlacedScene};

pub(super) const RIBBONS: ShaderProgram = ShaderProgram {
    name: "ribbons",
    code: include_str!("ribbons.wgsl"),
    entries: ["vertex", "fragment"],
    buffers: &[layout_of::<LineSegment>(
        wgpu::VertexStepMode::Instance,
        &wgpu::vertex_attr_array![0 => Float32x4, 1 => Float32x4, 2 => Unorm8x4, 3 => Float32],
    )],
    blend: BlendMode::Over,
};

const SIGHT_M: f32 = 15_000.0;
/// The shortest piece, and how much of its distance from the eye one may span and still follow the
/// waves.
const FINEST: (f32, f32) = (1.2, 0.03);
/// The angle that a point spans, in a picture that is 720 points across its narrower field of view.
const POINT_ANGLE: f32 = 0.001_24;

#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct LineSegment {
    /// Each end is a place, how far along the line that is, and the opacity there.
    ends: [[f32; 4]; 2],
    /// The colour, and then 255 if the line is dashed.
    colour: [u8; 4],
    half_angle: f32,
}

#[derive(Debug)]
pub(super) struct LineRenderer(GpuBuffer, Range<u32>);

/// A place, how far along its line that is, and the opacity there.
type LinePoint = (Vec3, Vec2);

fn cut(
    placed: &PlacedScene<'_>,
    style: &LineStyle,
    (from, to): (LinePoint, LinePoint),
    pieces: &mut Vec<LineSegment>,
) {
    let middle = (from.0.midpoint(to.0), from.1.midpoint(to.1));
    let length_m = from.0.distance(to.0);
    let range_m = middle.0.distance(placed.view.eye) - length_m / 2.0;
    if range_m > SIGHT_M
        || length_m < 0.01
        || !placed.view.sees(middle.0, Vec3::splat(length_m / 2.0 + 8.0))
    {
        return;
    }
    if length_m > FINEST.0.max(FINEST.1 * range_m) * 2.0 {
        return [(from, middle), (middle, to)]
            .into_iter()
            .for_each(|half| cut(placed, style, half, pieces));
    }
    let [red, green, blue] = style.colour;
    pieces.push(LineSegment {
        ends: [from, to].map(|(place, along)| [place.x, place.y, along.x, along.y]),
        colour: [red, green, blue, 255 * u8::from(style.is_dashed)],
        half_angle: POINT_ANGLE * style.width / 2.0,
    });
}

impl LineRenderer {
    pub(super) fn new(gpu: &GpuContext) -> Self {
        Self(GpuBuffer::empty(gpu), 0..0)
    }

    pub(super) fn update(&mut self, gpu: &GpuContext, placed: &PlacedScene<'_>) {
        let mut pieces = Vec::new();
        for CourseLine { kind, places } in &placed.scene.course_lines {
            let style = kind.style();
            let mut last = None::<LinePoint>;
            for (index, &place) in places.iter().enumerate() {
                let place = placed.frame.locate(place).as_vec3();
                let share = if style.fades_in {
                    index as f32 / (places.len() - 1).max(1) as f32
                } else {
                    1.0
                };
                let along_m =
                    last.map_or(0.0, |(previous, along)| along.x + previous.distance(place));
                let knot = (place, Vec2::new(along_m, style.opacity * share));
                last.replace(knot)
                    .into_iter()
                    .for_each(|last| cut(placed, &style, (last, knot), &mut pieces));
            }
        }
        self.1 = self.0.write(gpu, &pieces);
    }

    /// Draws the lines. The sea must have been drawn first.
    pub(super) fn draw(&self, pass: &mut DrawPass<'_>) {
        pass.draw(&RIBBONS, &[&self.0], None, 0..6, self.1.clone());
    }
}
