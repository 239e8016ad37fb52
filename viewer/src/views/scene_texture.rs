//! The renderer's picture as a texture that egui can show.

use eframe::egui::{Color32, Painter, Pos2, Rect, TextureId, Vec2, pos2};
use eframe::egui_wgpu::RenderState;
use eframe::epaint::RectShape;

use super::adaptive_quality::AdaptiveQuality;
use crate::render::{FrameTextures, GpuContext, RenderSettings, Renderer};
use crate::scene::{Quality, Scene};

/// A software driver can draw this many pixels several times a second.
const MOST_SOFTWARE_PIXELS: f32 = 450_000.0;
/// A phone's screen has three pixels to a point, which is finer than waves need.
const MOST_PIXELS_A_POINT: f32 = 2.0;

/// Returns the device that egui draws with.
pub(crate) fn gpu_of(egui: &RenderState) -> GpuContext {
    GpuContext {
        adapter: egui.adapter.clone(),
        device: egui.device.clone(),
        queue: egui.queue.clone(),
    }
}

pub(crate) struct SceneTexture {
    gpu: RenderState,
    pub adaptive_quality: AdaptiveQuality,
    /// The renderer is made when it is first needed, which for a chart with no inset is never.
    renderer: Option<Renderer>,
    textures: Option<(FrameTextures, TextureId)>,
}

impl SceneTexture {
    pub(crate) fn new(gpu: RenderState) -> Self {
        let adaptive_quality = AdaptiveQuality::starting_on(gpu.adapter.get_info().device_type);
        Self { gpu, adaptive_quality, renderer: None, textures: None }
    }

    pub(crate) fn is_software(&self) -> bool {
        self.gpu.adapter.get_info().device_type == wgpu::DeviceType::Cpu
    }

    /// Draws a scene, and returns the quality that it used. With none `chosen`, the quality adapts
    /// to the frame rate.
    pub(crate) fn draw(
        &mut self,
        scene: &Scene,
        points: Vec2,
        pixels_a_point: f32,
        chosen: Option<Quality>,
    ) -> Quality {
        let (quality, share) =
            chosen.map_or(self.adaptive_quality.setting(), |quality| (quality, 1.0));
        // A table is cheap to draw, and its small boats need smooth edges.
        let quality =
            quality.max(if scene.table.is_some() { Quality::Medium } else { Quality::Low });
        let mut pixels = points * pixels_a_point.min(MOST_PIXELS_A_POINT) * share;
        if self.is_software() && chosen.is_none() {
            pixels *= (MOST_SOFTWARE_PIXELS / (pixels.x * pixels.y)).sqrt().min(1.0);
        }
        let RenderState { device, adapter, renderer: egui_renderer, .. } = &self.gpu;
        let size = [pixels.x, pixels.y]
            .map(|side| (side.round() as u32).clamp(1, device.limits().max_texture_dimension_2d));
        let is_new_quality =
            self.renderer.take_if(|renderer| renderer.settings().quality != quality).is_some();
        let renderer = self.renderer.get_or_insert_with(|| {
            Renderer::new(&gpu_of(&self.gpu), RenderSettings::of(adapter, quality))
        });
        if let Some((_, texture)) =
            self.textures.take_if(|(textures, _)| is_new_quality || textures.size() != size)
        {
            egui_renderer.write().free_texture(&texture);
        }
        let (textures, _) = self.textures.get_or_insert_with(|| {
            let textures = renderer.textures(size);
            let texture = egui_renderer.write().register_native_texture(
                device,
                textures.picture(),
                wgpu::FilterMode::Linear,
            );
            (textures, texture)
        });
        renderer.draw(&scene.lay_out(points.x / points.y, quality), textures);
        quality
    }

    /// Shows what was last drawn.
    pub(crate) fn paint(&self, painter: &Painter, rect: Rect, corner: f32, tint: Color32) {
        if let Some((_, texture)) = self.textures {
            let whole = Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0));
            painter.add(RectShape::filled(rect, corner, tint).with_texture(texture, whole));
        }
    }
}
