//! Drawing with no window.

use std::time::Duration;

use abeam_client::platform;
use eframe::egui::{Context, Rect, Ui};
use image::RgbaImage;
use tokio::sync::oneshot;

use crate::Quality;
use crate::overlay::Overlay;
use crate::render::{Medium, Renderer, Target};
use crate::scene::{Scene, Stage};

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

/// A device to draw with.
#[derive(Debug, Clone)]
pub struct Easel(pub wgpu::Adapter, pub wgpu::Device, pub wgpu::Queue);

impl Easel {
    #[cfg(not(target_arch = "wasm32"))]
    pub async fn find() -> Result<Self, StillError> {
        let instance =
            wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
        let adapter = instance
            .request_adapter(&Default::default())
            .await
            .map_err(|_| StillError::NoAdapter)?;
        let (device, queue) = adapter
            .request_device(&crate::render::device_descriptor(&adapter))
            .await
            .map_err(driver)?;
        Ok(Self(adapter, device, queue))
    }
}

#[derive(Debug)]
pub struct Studio {
    device: wgpu::Device,
    queue: wgpu::Queue,
    overlay: Overlay,
    pub renderer: Renderer,
    pub target: Target,
}

impl Studio {
    /// Without `allows_floats`, it draws as a device that has only eight bits would.
    pub fn on(
        Easel(adapter, device, queue): Easel,
        size: [u32; 2],
        quality: Quality,
        allows_floats: bool,
    ) -> Result<Self, StillError> {
        let most = device.limits().max_texture_dimension_2d.min(MOST_PIXELS_A_SIDE);
        if size.iter().any(|side| !(1..=most).contains(side)) {
            return Err(StillError::Size(most));
        }
        let mut medium = Medium::of(&adapter, quality);
        medium.has_floats &= allows_floats;
        let renderer = Renderer::new(&device, &queue, medium);
        Ok(Self {
            target: renderer.target(size),
            overlay: Overlay::new(&device),
            device,
            queue,
            renderer,
        })
    }

    pub fn stage<'a>(&self, scene: &'a Scene) -> Stage<'a> {
        let [width, height] = self.target.size();
        scene.stage(width as f32 / height as f32, self.renderer.medium().quality)
    }

    /// For the textures that [`Studio::paint`] is to use.
    pub fn context(&self) -> &Context {
        &self.overlay.context
    }

    /// Over what has been drawn.
    pub fn paint(&mut self, pixels_per_point: f32, paint: impl Fn(&Ui, Rect)) {
        self.overlay.draw((&self.device, &self.queue), (&self.target, pixels_per_point), paint);
    }

    /// A browser cannot be made to wait for its device, so there this lets other work go on meanwhile.
    pub async fn pixels(&self) -> Result<RgbaImage, StillError> {
        let (texture, [width, height]) = (self.target.picture().texture(), self.target.size());
        let row_bytes = (4 * width).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let buffer = &self.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some("read back"),
            size: u64::from(row_bytes) * u64::from(height),
            usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
            mapped_at_creation: false,
        });
        let layout =
            wgpu::TexelCopyBufferLayout { bytes_per_row: Some(row_bytes), ..Default::default() };
        let mut encoder = self.device.create_command_encoder(&Default::default());
        encoder.copy_texture_to_buffer(
            texture.as_image_copy(),
            wgpu::TexelCopyBufferInfo { buffer, layout },
            texture.size(),
        );
        self.queue.submit([encoder.finish()]);

        // A failure to map shows as a failure to get the range.
        let (done, mut mapped) = oneshot::channel();
        buffer.map_async(wgpu::MapMode::Read, .., |_| _ = done.send(()));
        let patience = || {
            if cfg!(target_arch = "wasm32") {
                wgpu::PollType::Poll
            } else {
                wgpu::PollType::wait_indefinitely()
            }
        };
        while self.device.poll(patience()).map_err(driver).map(|_| mapped.try_recv())?
            == Err(oneshot::error::TryRecvError::Empty)
        {
            platform::sleep(Duration::from_millis(2)).await;
        }
        let rows = buffer.get_mapped_range(..).map_err(driver)?;
        let pixels: Vec<_> =
            rows.chunks(row_bytes as usize).map(|row| &row[..4 * width as usize]).collect();
        let picture = RgbaImage::from_raw(width, height, pixels.concat());
        drop(rows);
        buffer.destroy();
        picture.ok_or_else(|| driver("a picture came back short"))
    }
}

#[cfg(not(target_arch = "wasm32"))]
impl Studio {
    pub async fn new(
        size: [u32; 2],
        quality: Quality,
        allows_floats: bool,
    ) -> Result<Self, StillError> {
        Self::on(Easel::find().await?, size, quality, allows_floats)
    }

    /// Returns once the picture is finished.
    pub fn draw(&mut self, scene: &Scene, has_labels: bool) -> Result<crate::Tally, StillError> {
        let (stage, [width, height]) = (self.stage(scene), self.target.size());
        let tally = self.renderer.draw(&stage, &self.target);
        if has_labels {
            // Labels keep their share of the picture, as far as they stay legible.
            self.paint((width.min(height) as f32 / 720.0).max(0.8), |ui, picture| {
                crate::labels::paint(ui, picture, &stage, Default::default(), &mut Vec::new());
            });
        }
        self.device.poll(wgpu::PollType::wait_indefinitely()).map_err(driver)?;
        Ok(tally)
    }

    pub async fn picture(&self) -> Result<image::RgbImage, StillError> {
        Ok(image::DynamicImage::from(self.pixels().await?).into_rgb8())
    }
}

fn driver(error: impl ToString) -> StillError {
    StillError::Driver(error.to_string())
}
