//! Navigation lights, each seen only from its own sector.

use std::ops::Range;

use glam::{Vec3, Vec4, vec3};

use super::gpu::{GpuBuffer, GpuContext};
use super::light::Light;
use super::program::{BlendMode, DrawPass, ShaderProgram, layout_of};
use crate::models::BUOY_HEIGHT_M;
use crate::noise::ease;
use crate::scene::{FloatingBoat, PlacedScene};

pub(super) const LAMPS: ShaderProgram = ShaderProgram {
    name: "lamps",
    code: include_str!("lamps.wgsl"),
    entries: ["vertex", "fragment"],
    buffers: &[layout_of::<[Vec4; 2]>(
        wgpu::VertexStepMode::Instance,
        &wgpu::vertex_attr_array![0 => Float32x4, 1 => Float32x4],
    )],
    blend: BlendMode::Screen,
};

const RED: Vec3 = vec3(1.0, 0.02, 0.01);
const GREEN: Vec3 = vec3(0.01, 0.9, 0.25);
const WHITE: Vec3 = vec3(1.0, 0.9, 0.72);

/// A place on the boat, a colour, and the middle and half the width of its sector, in degrees to
/// port.
type Lamp = (Vec3, Vec3, [f32; 2]);

/// Returns a boat's lights, as the collision regulations have them for a small vessel.
fn carried_by(floating: &FloatingBoat<'_>) -> Vec<Lamp> {
    let dimensions = &floating.dimensions;
    let top = dimensions.masthead + 0.1 * Vec3::Z;
    if floating.boat.silent_s.is_some()
        || floating.boat.speed.is_some_and(|speed| speed.knots() < 0.3)
    {
        return vec![(top, WHITE, [0.0, 190.0])];
    }
    let side = |sign: f32| {
        vec3(
            0.44 * dimensions.length_m,
            sign * (dimensions.split_m + 0.2 * dimensions.beam_m),
            dimensions.freeboard_m + 0.6,
        )
    };
    let stern = vec3(-0.53 * dimensions.length_m, 0.0, dimensions.freeboard_m + 0.5);
    let always = [
        (side(1.0), RED, [56.25; 2]),
        (side(-1.0), GREEN, [-56.25, 56.25]),
        (stern, WHITE, [180.0, 67.5]),
    ];
    always
        .into_iter()
        .chain((!dimensions.has_sails()).then_some((top, WHITE, [0.0, 112.5])))
        .collect()
}

#[derive(Debug)]
pub(super) struct LampRenderer(GpuBuffer, Range<u32>);

impl LampRenderer {
    pub(super) fn new(gpu: &GpuContext) -> Self {
        Self(GpuBuffer::empty(gpu), 0..0)
    }

    pub(super) fn update(&mut self, gpu: &GpuContext, placed: &PlacedScene<'_>, light: &Light) {
        // Lights are shown from sunset to sunrise, and in fog.
        let lit = ease(0.5, -3.0, placed.sky.sun.elevation_deg as f32).max(ease(
            0.002,
            0.004,
            light.haze_per_m,
        ));
        let mut lamps = Vec::new();
        let mut add = |place: Vec3, water_m: f32, colour: Vec3| {
            lamps.push([place.extend(water_m), (lit * colour).extend(0.0)])
        };
        for floating in placed.boats.iter().filter(|_| lit > 0.0) {
            let towards_eye = (placed.view.eye - floating.position()).truncate();
            let off_the_bow =
                floating.world_from_boat.x_axis.truncate().angle_to(towards_eye).to_degrees();
            for (place, colour, [middle, half]) in carried_by(floating) {
                let outside =
                    ((off_the_bow - middle + 180.0).rem_euclid(360.0) - 180.0).abs() - half;
                if outside < 3.0 {
                    add(
                        floating.world_from_boat.transform_point3(place),
                        floating.position().z,
                        colour * ease(3.0, -1.0, outside),
                    );
                }
            }
        }
        for (buoy, transform) in placed.buoys.iter().filter(|_| lit > 0.0) {
            let colour =
                Vec3::from(buoy.paint().map(|channel| (f32::from(channel) / 255.0).powi(2)));
            add(
                transform.transform_point3((BUOY_HEIGHT_M + 0.1) * Vec3::Z),
                transform.translation.z,
                0.25 * colour,
            );
        }
        self.1 = self.0.write(gpu, &lamps);
    }

    pub(super) fn draw(&self, pass: &mut DrawPass<'_>) {
        pass.draw(&LAMPS, &[&self.0], None, 0..6, self.1.clone());
    }
}
