//! Drawing with no window.

use eframe::{egui, egui_wgpu};
use image::RgbImage;

use crate::render::{Medium, PICTURE_FORMAT, Renderer, Tally, Target, device_descriptor};
use crate::scene::{Scene, Stage};
use crate::{Quality, labels};

/// Eight times as many pixels as 4K, in about 5 GB with antialiasing.
pub const MOST_PIXELS_A_SIDE: u32 = 8192;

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

#[derive(Debug)]
pub struct Studio {
    device: wgpu::Device,
    queue: wgpu::Queue,
    pub renderer: Renderer,
    pub target: Target,
}

impl Studio {
    /// Without `allows_floats`, it draws as a device that has only eight bits would.
    pub async fn new(
        size: [u32; 2],
        quality: Quality,
        allows_floats: bool,
    ) -> Result<Self, StillError> {
        let instance =
            wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
        let adapter = instance
            .request_adapter(&Default::default())
            .await
            .map_err(|_| StillError::NoAdapter)?;
        let most = adapter.limits().max_texture_dimension_2d.min(MOST_PIXELS_A_SIDE);
        if size.iter().any(|side| !(1..=most).contains(side)) {
            return Err(StillError::Size(most));
        }
        let (device, queue) =
            adapter.request_device(&device_descriptor(&adapter)).await.map_err(driver)?;
        let mut medium = Medium::of(&adapter, quality);
        medium.has_floats &= allows_floats;
        let renderer = Renderer::new(&device, &queue, medium);
        Ok(Self { target: renderer.target(size), device, queue, renderer })
    }

    pub fn stage<'a>(&self, scene: &'a Scene) -> Stage<'a> {
        let [width, height] = self.target.size();
        scene.stage(width as f32 / height as f32, self.renderer.medium().quality)
    }

    /// Returns once the picture is finished.
    pub fn draw(&mut self, scene: &Scene, has_labels: bool) -> Result<Tally, StillError> {
        let stage = self.stage(scene);
        let tally = self.renderer.draw(&stage, &self.target);
        if has_labels {
            draw_labels(&self.device, &self.queue, &stage, &self.target);
        }
        self.device.poll(wgpu::PollType::wait_indefinitely()).map_err(driver)?;
        Ok(tally)
    }

    pub fn picture(&self) -> Result<RgbImage, StillError> {
        read_back(&self.device, &self.queue, &self.target)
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
    crate::ui::install(&context);
    let paint = |ui: &mut egui::Ui| {
        drop(labels::paint(ui, picture, stage, Default::default(), &mut Vec::new()))
    };
    let mut output = context.run_ui(input, paint);

    let mut painter = egui_wgpu::Renderer::new(device, PICTURE_FORMAT, Default::default());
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
            view: target.picture(),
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
    let (texture, [width, height]) = (target.picture().texture(), target.size());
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
