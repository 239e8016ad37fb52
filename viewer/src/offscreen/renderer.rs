//! Drawing with no window.

use std::time::Duration;

use abeam_client::platform;
use eframe::egui::{Context, Rect, Ui};
use image::RgbaImage;
use tokio::sync::oneshot;

use super::overlay::UiOverlay;
use crate::render::{FrameTextures, GpuContext, RenderSettings, Renderer};
use crate::scene::{PlacedScene, Quality, Scene};

/// A square of this side has eight times as many pixels as 4K, and takes about 5 GB with
/// antialiasing.
pub(super) const MOST_PIXELS_A_SIDE: u32 = 8192;

/// Why a picture could not be drawn.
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

/// Opens a graphics device that has no window.
#[cfg(not(target_arch = "wasm32"))]
pub(crate) async fn open_gpu() -> Result<GpuContext, StillError> {
    let instance =
        wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let adapter =
        instance.request_adapter(&Default::default()).await.map_err(|_| StillError::NoAdapter)?;
    let (device, queue) = adapter
        .request_device(&crate::render::device_descriptor(&adapter))
        .await
        .map_err(driver_error)?;
    Ok(GpuContext { adapter, device, queue })
}

/// A renderer with textures of its own to draw into and to read back.
#[derive(Debug)]
pub(crate) struct OffscreenRenderer {
    device: wgpu::Device,
    queue: wgpu::Queue,
    overlay: UiOverlay,
    pub renderer: Renderer,
    pub textures: FrameTextures,
}

impl OffscreenRenderer {
    /// Without `allows_floats`, the renderer draws as a device that has only eight bits would.
    pub(crate) fn on(
        gpu: GpuContext,
        size: [u32; 2],
        quality: Quality,
        allows_floats: bool,
    ) -> Result<Self, StillError> {
        let most = gpu.device.limits().max_texture_dimension_2d.min(MOST_PIXELS_A_SIDE);
        if size.iter().any(|side| !(1..=most).contains(side)) {
            return Err(StillError::Size(most));
        }
        let mut settings = RenderSettings::of(&gpu.adapter, quality);
        settings.has_floats &= allows_floats;
        let renderer = Renderer::new(&gpu, settings);
        let GpuContext { device, queue, .. } = gpu;
        Ok(Self {
            textures: renderer.textures(size),
            overlay: UiOverlay::new(&device),
            device,
            queue,
            renderer,
        })
    }

    pub(crate) fn lay_out<'a>(&self, scene: &'a Scene) -> PlacedScene<'a> {
        let [width, height] = self.textures.size();
        scene.lay_out(width as f32 / height as f32, self.renderer.settings().quality)
    }

    /// Returns the context in which to load the textures that [`OffscreenRenderer::paint`] is to
    /// use.
    pub(crate) fn context(&self) -> &Context {
        &self.overlay.context
    }

    /// Paints text and flat shapes over what has been drawn.
    pub(crate) fn paint(&mut self, pixels_per_point: f32, paint: impl Fn(&Ui, Rect)) {
        self.overlay.draw((&self.device, &self.queue), (&self.textures, pixels_per_point), paint);
    }

    /// Reads the picture back. A browser cannot be made to wait for its device, so there this lets
    /// other work go on meanwhile.
    pub(crate) async fn pixels(&self) -> Result<RgbaImage, StillError> {
        let texture = self.textures.picture().texture();
        let [width, height] = self.textures.size();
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
        while self.device.poll(patience()).map_err(driver_error).map(|_| mapped.try_recv())?
            == Err(oneshot::error::TryRecvError::Empty)
        {
            platform::sleep(Duration::from_millis(2)).await;
        }
        let rows = buffer.get_mapped_range(..).map_err(driver_error)?;
        let pixels: Vec<_> =
            rows.chunks(row_bytes as usize).map(|row| &row[..4 * width as usize]).collect();
        let picture = RgbaImage::from_raw(width, height, pixels.concat());
        drop(rows);
        buffer.destroy();
        picture.ok_or_else(|| driver_error("a picture came back short"))
    }
}

#[cfg(not(target_arch = "wasm32"))]
impl OffscreenRenderer {
    pub(crate) async fn new(
        size: [u32; 2],
        quality: Quality,
        allows_floats: bool,
    ) -> Result<Self, StillError> {
        Self::on(open_gpu().await?, size, quality, allows_floats)
    }

    /// Draws a scene, and returns once the picture is finished.
    pub(crate) fn draw(
        &mut self,
        scene: &Scene,
        has_labels: bool,
    ) -> Result<crate::render::FrameStats, StillError> {
        let placed = self.lay_out(scene);
        let [width, height] = self.textures.size();
        let stats = self.renderer.draw(&placed, &self.textures);
        if has_labels {
            // Labels keep their share of the picture, as far as they stay legible.
            self.paint((width.min(height) as f32 / 720.0).max(0.8), |ui, picture| {
                crate::render::labels::paint(
                    ui,
                    picture,
                    &placed,
                    Default::default(),
                    &mut Vec::new(),
                );
            });
        }
        self.device.poll(wgpu::PollType::wait_indefinitely()).map_err(driver_error)?;
        Ok(stats)
    }

    pub(crate) async fn picture(&self) -> Result<image::RgbImage, StillError> {
        Ok(image::DynamicImage::from(self.pixels().await?).into_rgb8())
    }
}

fn driver_error(error: impl ToString) -> StillError {
    StillError::Driver(error.to_string())
}
