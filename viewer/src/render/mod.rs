//! Draws a [`Stage`] into a texture, within WebGL2's limits.
//!
//! Each drawable thing has a file, with its shader beside it. They share one set of bindings, in
//! `frame`, and the shader code in `frame.wgsl`.

mod boats;
mod frame;
mod light;
mod mesh;
mod noise;
mod pipeline;
mod sea;
mod sky;
mod sloop;
mod target;

use std::str::FromStr;

use self::boats::Boats;
use self::frame::Frame;
use self::pipeline::Workshop;
use self::sea::Sea;
use self::sky::Sky;
pub use self::target::{COLOUR_FORMAT, Target};
use crate::UnknownName;
use crate::scene::Stage;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quality {
    /// A coarse sea, and no antialiasing.
    Low,
    #[default]
    Medium,
    High,
}

impl Quality {
    /// What an adapter can keep moving.
    pub(crate) fn suiting(adapter: &wgpu::Adapter) -> Self {
        match adapter.get_info().device_type {
            wgpu::DeviceType::Cpu => Self::Low,
            wgpu::DeviceType::DiscreteGpu => Self::High,
            _ => Self::Medium,
        }
    }

    fn samples(self) -> u32 {
        if self == Self::Low { 1 } else { 4 }
    }

    fn anisotropy(self) -> u16 {
        if self == Self::High { 8 } else { 1 }
    }

    /// How many vertices are in each ring of the sea's mesh.
    fn sea_spokes(self) -> u32 {
        match self {
            Self::Low => 96,
            Self::Medium => 192,
            Self::High => 320,
        }
    }
}

impl FromStr for Quality {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, UnknownName> {
        match text {
            "low" => Ok(Self::Low),
            "medium" => Ok(Self::Medium),
            "high" => Ok(Self::High),
            _ => Err(UnknownName("low, medium, high")),
        }
    }
}

/// Asks for no more than WebGL2 has, so that what works here works in a browser.
pub fn device_descriptor(adapter: &wgpu::Adapter) -> wgpu::DeviceDescriptor<'static> {
    let limits = wgpu::Limits::downlevel_webgl2_defaults().using_resolution(adapter.limits());
    wgpu::DeviceDescriptor { label: Some("abeam"), required_limits: limits, ..Default::default() }
}

#[derive(Debug)]
pub struct Renderer {
    device: wgpu::Device,
    queue: wgpu::Queue,
    quality: Quality,
    frame: Frame,
    boats: Boats,
    sea: Sea,
    sky: Sky,
}

impl Renderer {
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue, quality: Quality) -> Self {
        let frame = Frame::new(device, &noise::draw(device, queue), quality.anisotropy());
        let workshop = Workshop::for_scene(device, &frame.layout, quality.samples());
        let (boats, sky) = (Boats::new(&workshop), Sky::new(&workshop));
        let sea = Sea::new(&workshop, quality.sea_spokes());
        Self { device: device.clone(), queue: queue.clone(), quality, frame, boats, sea, sky }
    }

    pub fn target(&self, size: [u32; 2]) -> Target {
        Target::new(&self.device, size, self.quality.samples())
    }

    pub fn draw(&mut self, stage: &Stage<'_>, target: &Target) {
        self.frame.update(&self.queue, stage);
        self.boats.update(&self.device, &self.queue, stage);
        let mut encoder = self.device.create_command_encoder(&Default::default());
        let mut pass = target.begin(&mut encoder);
        pass.set_bind_group(0, &self.frame.bindings, &[]);
        // Nearest first, so that the depth test spares the costly shaders.
        self.boats.draw(&mut pass);
        self.sea.draw(&mut pass);
        self.sky.draw(&mut pass);
        drop(pass);
        self.queue.submit([encoder.finish()]);
    }
}

#[cfg(test)]
mod tests {
    use naga::back::glsl;
    use naga::valid::{Capabilities, ValidationFlags, Validator};

    use super::*;

    #[test]
    fn every_shader_is_valid_and_translates_to_webgl2() {
        for shader in [boats::SHADER, noise::SHADER, sea::SHADER, sky::SHADER] {
            let source = shader.source();
            let module = naga::front::wgsl::parse_str(&source)
                .unwrap_or_else(|error| panic!("{}", error.emit_to_string(&source)));
            let info = Validator::new(ValidationFlags::all(), Capabilities::empty())
                .validate(&module)
                .unwrap_or_else(|error| panic!("{}", error.emit_to_string(&source)));
            let version = glsl::Version::Embedded { version: 300, is_webgl: true };
            let options = glsl::Options { version, ..Default::default() };
            for entry in &module.entry_points {
                let (shader_stage, entry_point) = (entry.stage, entry.name.clone());
                let stage = glsl::PipelineOptions { shader_stage, entry_point, multiview: None };
                let mut text = String::new();
                glsl::Writer::new(&mut text, &module, &info, &options, &stage, Default::default())
                    .and_then(|mut writer| writer.write())
                    .unwrap_or_else(|error| panic!("{}: {error}", shader.name));
            }
        }
    }
}
