//! The renderer's picture as a texture that egui can show.

use eframe::egui::{Color32, Painter, Pos2, Rect, TextureId, pos2};
use eframe::egui_wgpu::RenderState;

use crate::render::{Quality, Renderer, Target};
use crate::scene::Stage;

pub struct Canvas {
    gpu: RenderState,
    renderer: Renderer,
    target: Target,
    texture: TextureId,
}

impl Canvas {
    pub fn new(gpu: RenderState, quality: Option<Quality>) -> Self {
        let quality = quality.unwrap_or_else(|| Quality::suiting(&gpu.adapter));
        let renderer = Renderer::new(&gpu.device, &gpu.queue, quality);
        let target = renderer.target([1, 1]);
        let texture = register(&gpu, &target);
        Self { gpu, renderer, target, texture }
    }

    pub fn paint(&mut self, painter: &Painter, picture: Rect, stage: &Stage<'_>) {
        let most = self.gpu.device.limits().max_texture_dimension_2d;
        let pixels = picture.size() * painter.pixels_per_point();
        let size = [pixels.x, pixels.y].map(|side| (side.round() as u32).clamp(1, most));
        if self.target.size() != size {
            self.gpu.renderer.write().free_texture(&self.texture);
            self.target = self.renderer.target(size);
            self.texture = register(&self.gpu, &self.target);
        }
        self.renderer.draw(stage, &self.target);
        let all = Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0));
        painter.image(self.texture, picture, all, Color32::WHITE);
    }
}

fn register(gpu: &RenderState, target: &Target) -> TextureId {
    let filter = wgpu::FilterMode::Nearest;
    gpu.renderer.write().register_native_texture(&gpu.device, &target.picture, filter)
}
