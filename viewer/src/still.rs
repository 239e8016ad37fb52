//! One picture, with no window.

use abeam_nav::motion::{Motion, Pose};
use abeam_nav::{Bearing, LatLon, Time, sailing};
use abeam_protocol::BoatId;
use abeam_protocol::stream::Sighting;
use eframe::{egui, egui_wgpu};
use image::RgbImage;

use crate::render::{COLOUR_FORMAT, Renderer, Target, device_descriptor};
use crate::scene::{Boat, Camera, Scene, Stage};
use crate::{CameraMode, Conditions, Quality, labels};

const BIRDS: [&str; 8] =
    ["Tern", "Petrel", "Gannet", "Fulmar", "Skua", "Puffin", "Avocet", "Curlew"];

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum StillError {
    #[error("no graphics driver was found; on Debian or Ubuntu, install mesa-vulkan-drivers")]
    NoAdapter,
    #[error("each side of the picture must be from 1 to {0} pixels")]
    Size(u32),
    #[error("the graphics driver failed: {0}")]
    Driver(String),
}

/// What to draw. The same still always gives the same picture on one driver.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Still {
    pub at: LatLon,
    pub time: Time,
    /// Width and height in pixels.
    pub size: [u32; 2],
    /// The way that the camera looks.
    pub heading: Bearing,
    pub camera: CameraMode,
    pub conditions: Conditions,
    pub quality: Quality,
    /// How many made-up boats to add. The first is at `at`.
    pub simulated_boats: usize,
    /// Real boats, each drawn at its fix.
    pub sightings: Vec<Sighting>,
}

impl Still {
    /// Eight times as many pixels as 4K, in about 2 GB with antialiasing.
    pub const MOST_PIXELS_A_SIDE: u32 = 8192;

    pub fn new(at: LatLon, time: Time) -> Self {
        Self {
            at,
            time,
            size: [1280, 720],
            heading: Bearing::NORTH,
            camera: CameraMode::Orbit,
            conditions: Conditions::default(),
            quality: Quality::default(),
            simulated_boats: 0,
            sightings: Vec::new(),
        }
    }

    pub fn draw(&self) -> Result<RgbImage, StillError> {
        let instance =
            wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
        let adapter = pollster::block_on(instance.request_adapter(&Default::default()));
        let adapter = adapter.map_err(|_| StillError::NoAdapter)?;
        let most = adapter.limits().max_texture_dimension_2d.min(Self::MOST_PIXELS_A_SIDE);
        if self.size.iter().any(|side| !(1..=most).contains(side)) {
            return Err(StillError::Size(most));
        }
        let opened = pollster::block_on(adapter.request_device(&device_descriptor(&adapter)));
        let (device, queue) = opened.map_err(driver)?;

        let mut renderer = Renderer::new(&device, &queue, self.quality);
        let (target, scene) = (renderer.target(self.size), self.scene());
        let stage = scene.stage(self.size[0] as f32 / self.size[1] as f32);
        renderer.draw(&stage, &target);
        draw_labels(&device, &queue, &stage, &target);
        read_back(&device, &queue, &target)
    }

    fn scene(&self) -> Scene {
        let real = self.sightings.iter().map(|seen| {
            Boat::moving(&seen.card, &Motion::new(seen.fix, seen.fix.time), seen.fix.time)
        });
        Scene {
            time: self.time,
            anchor: self.at,
            conditions: self.conditions,
            camera: Camera::new(self.camera, self.at, self.heading),
            boats: real.chain((0..self.simulated_boats).map(|index| self.made_up(index))).collect(),
        }
    }

    /// The fleet fans out beyond the first boat, and reaches across the wind.
    fn made_up(&self, index: usize) -> Boat {
        let (wind, nth) = (self.conditions.wind, index as f64);
        let aside = 2.0 * (0.5 + nth * 0.618_034).fract() - 1.0;
        let position = self.at.travel(self.heading.turned(44.0 * aside), 38.0 * nth.powf(0.7));
        let course = match self.camera {
            CameraMode::Follow => self.heading.turned(-Camera::QUARTER_DEG),
            _ => wind.from.turned(65.0),
        };
        let heading = course.turned(7.0 * aside);
        let speed = sailing::speed_on(heading, wind);
        let name = match (BIRDS[index % BIRDS.len()], index / BIRDS.len()) {
            (bird, 0) => bird.to_owned(),
            (bird, round) => format!("{bird} {}", round + 1),
        };
        let pose = Pose::new(position, heading.unit() * speed.mps(), heading);
        Boat { speed: Some(speed), simulated: true, ..Boat::new(BoatId(index as u64), &name, pose) }
    }
}

fn driver(error: impl ToString) -> StillError {
    StillError::Driver(error.to_string())
}

fn draw_labels(device: &wgpu::Device, queue: &wgpu::Queue, stage: &Stage<'_>, target: &Target) {
    let size = target.size();
    // Labels keep their share of the picture, as far as they stay legible.
    let pixels_per_point = (size[0].min(size[1]) as f32 / 720.0).max(0.8);
    let points = egui::vec2(size[0] as f32, size[1] as f32) / pixels_per_point;
    let picture = egui::Rect::from_min_size(egui::Pos2::ZERO, points);
    let mut input = egui::RawInput { screen_rect: Some(picture), ..Default::default() };
    input.viewports.entry(input.viewport_id).or_default().native_pixels_per_point =
        Some(pixels_per_point);
    let context = egui::Context::default();
    let mut output = context.run_ui(input, |ui| drop(labels::paint(ui.painter(), picture, stage)));

    let mut painter = egui_wgpu::Renderer::new(device, COLOUR_FORMAT, Default::default());
    for (&id, changes) in &output.textures_delta.set {
        changes.iter().for_each(|change| painter.update_texture(device, queue, id, change));
    }
    output.textures_delta.clear();
    let shapes = context.tessellate(std::mem::take(&mut output.shapes), pixels_per_point);
    let screen = egui_wgpu::ScreenDescriptor { size_in_pixels: size, pixels_per_point };
    let mut encoder = device.create_command_encoder(&Default::default());
    painter.update_buffers(device, queue, &mut encoder, &shapes, &screen);
    let pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        label: Some("labels"),
        color_attachments: &[Some(wgpu::RenderPassColorAttachment {
            view: &target.picture,
            depth_slice: None,
            resolve_target: None,
            ops: wgpu::Operations { load: wgpu::LoadOp::Load, store: wgpu::StoreOp::Store },
        })],
        ..Default::default()
    });
    painter.render(&mut pass.forget_lifetime(), &shapes, &screen);
    queue.submit([encoder.finish()]);
}

fn read_back(
    device: &wgpu::Device,
    queue: &wgpu::Queue,
    target: &Target,
) -> Result<RgbImage, StillError> {
    let (texture, [width, height]) = (target.picture.texture(), target.size());
    let row_bytes = (4 * width).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
    let buffer = &device.create_buffer(&wgpu::BufferDescriptor {
        label: Some("read back"),
        size: u64::from(row_bytes) * u64::from(height),
        usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
        mapped_at_creation: false,
    });
    let layout =
        wgpu::TexelCopyBufferLayout { bytes_per_row: Some(row_bytes), ..Default::default() };
    let mut encoder = device.create_command_encoder(&Default::default());
    let destination = wgpu::TexelCopyBufferInfo { buffer, layout };
    encoder.copy_texture_to_buffer(texture.as_image_copy(), destination, texture.size());
    queue.submit([encoder.finish()]);

    // A failure to map shows as a failure to get the range.
    buffer.map_async(wgpu::MapMode::Read, .., drop);
    device.poll(wgpu::PollType::wait_indefinitely()).map_err(driver)?;
    let bytes = buffer.get_mapped_range(..).map_err(driver)?;
    let bytes: &[u8] = &bytes;
    Ok(RgbImage::from_fn(width, height, |x, y| {
        let at = (y * row_bytes + 4 * x) as usize;
        [bytes[at], bytes[at + 1], bytes[at + 2]].into()
    }))
}
